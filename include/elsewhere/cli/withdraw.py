"""`elsewhere withdraw`"""

from argparse import Namespace

from elsewhere.jobs.refresh import refresh
from elsewhere.journal_metrics.imports import withdraw_metrics
from elsewhere.register.withdrawal import withdraw_import
from elsewhere.runs.cores import usable_cores
from elsewhere.settings import Settings
from elsewhere.store.home import Home


def run(arguments: Namespace, settings: Settings) -> int:
    if table := withdraw_metrics(Home.of(settings), arguments.name):
        refresh(settings, cores=usable_cores())
        print(f"{table['file']} is withdrawn, with its {table['holds']}.")
        return 0
    entry, effect = withdraw_import(settings, arguments.name)
    refresh(settings, "withdrawal", usable_cores())
    name = entry["file"] or entry["import_id"]
    if entry["withdrawn_on"]:
        print(f"{name} was already withdrawn on {entry['withdrawn_on']}.")
    else:
        counts = f"{effect.added:,} tracked again, {effect.updated:,} changed, {effect.stopped:,} no longer tracked"
        print(f"{name} is withdrawn. Manuscripts: {counts}.")
    print("The inbox will not read it again. To bring it back, give it to `elsewhere track` or upload it.")
    return 0

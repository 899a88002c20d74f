"""`elsewhere withdraw`"""

from argparse import Namespace

from elsewhere.cli.journal_metrics import publish_with_figures
from elsewhere.jobs.republish import republish_everything
from elsewhere.journal_metrics.imports import withdraw_metrics
from elsewhere.register.imports import withdraw_import
from elsewhere.runs.cores import usable_cores
from elsewhere.settings import Settings
from elsewhere.store.home import Home


def run(arguments: Namespace, settings: Settings) -> int:
    if table := withdraw_metrics(Home.of(settings), arguments.name):
        publish_with_figures(settings)
        print(f"{table['file']} is withdrawn, with its {table['holds']}.")
        return 0
    entry, effect = withdraw_import(settings, arguments.name)
    republish_everything(settings, "withdrawal", usable_cores())
    name = entry["file"] or entry["import_id"]
    if entry["withdrawn_on"]:
        print(f"{name} was already withdrawn on {entry['withdrawn_on']}.")
    else:
        counts = f"{effect.added:,} tracked again, {effect.updated:,} changed, {effect.stopped:,} no longer tracked"
        print(f"{name} is withdrawn. Manuscripts: {counts}.")
    print("The inbox will not read it again. To bring it back, give it to `elsewhere track` or upload it.")
    return 0

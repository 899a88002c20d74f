"""Runs `elsewhere imports`, which lists the imports and what each of them changed."""

from argparse import Namespace

from elsewhere.register.log import import_log
from elsewhere.reports.reading import what_it_did
from elsewhere.settings import Settings
from elsewhere.store.home import Home


def run(arguments: Namespace, settings: Settings) -> int:
    log = import_log(Home.of(settings))
    if not log:
        print(f"Nothing has been imported into {settings.home}.")
    width = max((len(entry["file"] or "") for entry in log), default=0)
    for entry in log:
        file = entry["file"] or ""
        line = f"{entry['import_id']:20}  {entry['imported_on']}  {file:{width}}  {what_it_did(entry)}"
        if entry["imported_by"]:
            line += f"  by {entry['imported_by']}"
        print(line)
    return 0

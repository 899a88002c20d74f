"""`elsewhere imports`"""

from argparse import Namespace

from elsewhere.register.effect import Effect
from elsewhere.register.log import import_log
from elsewhere.settings import Settings
from elsewhere.store.home import Home
from elsewhere.store.migration import EARLIER_IMPORTS
from elsewhere.store.table import Row
from elsewhere.text.plain import counted


def _what_it_did(entry: Row) -> str:
    if entry["withdrawn_on"]:
        return f"withdrawn on {entry['withdrawn_on']}"
    if entry["import_id"] == EARLIER_IMPORTS:
        return "all that an earlier release imported, as one"
    if entry["added"] is None:
        return f"{entry['changed']:,} added or updated" + ("" if entry["reading"] else f"; part of {EARLIER_IMPORTS}")
    effect = Effect(*(entry[name] for name in ("changed", "added", "updated", "stopped", "erased")))
    return f"{counted(entry['rows'], 'row')}: {effect}"


def run(arguments: Namespace, settings: Settings) -> int:
    log = import_log(Home.of(settings))
    if not log:
        print(f"Nothing has been imported into {settings.home}.")
    width = max((len(entry["file"] or "") for entry in log), default=0)
    for entry in log:
        who = f"  by {entry['imported_by']}" if entry["imported_by"] else ""
        named = f"{entry['import_id']:20}  {entry['imported_on']}  {entry['file'] or '':{width}}"
        print(f"{named}  {_what_it_did(entry)}{who}")
    return 0

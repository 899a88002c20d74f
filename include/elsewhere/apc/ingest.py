"""Imports sheets of charges into the ledger, and withdraws them."""

import logging

import pyarrow.compute as pc

from elsewhere.apc.records import NotYours, writing
from elsewhere.apc.sheets.reader import Charges, read_charges
from elsewhere.errors import InputError
from elsewhere.records import digest, import_id
from elsewhere.settings import Settings
from elsewhere.store import facts
from elsewhere.store.areas import LEDGER
from elsewhere.store.home import Home, stamp
from elsewhere.store.inbox import sweep_inbox
from elsewhere.store.schemas.apc import APC_IMPORT_LOG, RECORDS
from elsewhere.store.table import Row
from elsewhere.text.json_text import to_json

log = logging.getLogger(__name__)


def store_charges(settings: Settings, charges: Charges, data: bytes, owner: str = "", is_admin: bool = True) -> int:
    """Stores a sheet's records, and returns how many. A file that is read differently replaces its own records."""
    identifier = import_id(data)
    documents = {place: to_json(document).decode() for place, document in charges.records.items()}
    options = digest(*documents.values())
    with writing(settings) as home:
        for earlier in facts.read(home, APC_IMPORT_LOG, where=("import_id", [identifier])).to_pylist():
            if earlier["withdrawn"]:
                continue
            if earlier["options"] == options:
                return 0
            if earlier["owner"] != owner and not is_admin:
                raise NotYours("Someone else has imported this file. Only they or an administrator may change it.")
            owner = earlier["owner"]
        about = {"import_id": identifier, "file": charges.file, "owner": owner or None, "stamp": stamp()}
        records = [
            about
            | {"record_id": digest(identifier, sheet, row), "sheet": sheet or None, "row": row}
            | {"document": document, "created": about["stamp"]}
            for (sheet, row), document in documents.items()
        ]
        facts.append(home, RECORDS, records)
        problems = [remark._asdict() | {"sheet": remark.sheet or None} for remark in charges.remarks]
        counts = {"rows": charges.rows, "records": len(records), "problems": problems, "withdrawn": False}
        facts.append(home, APC_IMPORT_LOG, [about | counts | {"imported_on": settings.today, "options": options}])
        for table in (RECORDS, APC_IMPORT_LOG):
            facts.compact(home, table)
    return len(records)


def _named_import(home: Home, name: str) -> Row:
    imports = facts.read(home, APC_IMPORT_LOG).filter(~pc.field("withdrawn")).sort_by("stamp").to_pylist()
    named = [row for row in imports if name.strip() and name in (row["file"], row["import_id"])]
    if len(named) != 1:
        listed = "; ".join(f"{row['import_id']} ({row['file']}, {row['imported_on']})" for row in named or imports)
        raise InputError(f"{len(named) or 'No'} imports are called {name}. Give one of: {listed or 'there are none'}.")
    return dict(named[0])


def withdraw(settings: Settings, name: str) -> int:
    """Deletes the records of one import, named by its file or its id. Returns how many there were."""
    with writing(settings) as home:
        entry = _named_import(home, name)
        gone = {"document": None, "stamp": stamp()}
        records = facts.read(home, RECORDS, where=("import_id", [entry["import_id"]])).to_pylist()
        living = [record for record in records if record["document"]]
        facts.append(home, RECORDS, [record | gone for record in living])
        facts.append(home, APC_IMPORT_LOG, [{**entry, **gone, "withdrawn": True, "problems": []}])
    return len(living)


def ingest_inbox(
    settings: Settings, institution: str = "", period: str = "", currency: str = "", decimal_mark: str = ""
) -> tuple[int, int]:
    """Imports the new sheets. Returns how many records came in, and how many files were set aside.

    A file is read once, even if it is withdrawn afterwards.
    """
    home = Home.of(settings, LEDGER)
    added: list[int] = []
    if not home.sizes("inbox"):
        return 0, 0
    known = set(facts.read(home, APC_IMPORT_LOG, ["import_id"])["import_id"].to_pylist())

    def take(name: str, data: bytes) -> None:
        if import_id(data) not in known:
            charges = read_charges(name, data, settings, institution, period, currency, decimal_mark)
            added.append(store_charges(settings, charges, data))
            if charges.lines("doubt"):
                log.warning("Import %s has amounts that are hard to believe. See apc_problems.", import_id(data))

    refused = sweep_inbox(home, "inbox", take)
    return sum(added), len(refused)

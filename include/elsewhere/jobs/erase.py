"""Removes erased manuscripts from a home's facts and from the users' files in its inbox.

An erasure is first noted as a fact. The next refresh then calls this, and derives the tables again.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum

from elsewhere.errors import InputError
from elsewhere.linking.merged_ids import erase_records, ids_in_source
from elsewhere.lookup.titles import references_titled
from elsewhere.records import import_id
from elsewhere.register.erasure import erase_from_imports, erased_ids_by_import
from elsewhere.register.imports import find_import, prepare_export
from elsewhere.register.inbox import INBOX, ingest_inbox, note_bad_file
from elsewhere.reports.report import remove_monthly_reports
from elsewhere.settings import Settings
from elsewhere.sheets.encodings import decode
from elsewhere.sheets.reader import cell_text, read_sheets
from elsewhere.store import facts
from elsewhere.store.areas import LOOKUP
from elsewhere.store.home import Home, stamp
from elsewhere.store.inbox import reason_path, users_files
from elsewhere.store.locks import Lock
from elsewhere.store.rows import title_key
from elsewhere.store.schemas.facts import ERASURES, REFERENCES
from elsewhere.store.schemas.linking import FOUND_WORKS, OWN_MANUSCRIPTS
from elsewhere.store.table import Row, without
from elsewhere.tracking.erasure import erase_from_tracking, unneeded_dois

_LONGEST_CELL = 2000
_DELETED_UNREAD = "It could not be imported, and an erasure deleted it. Export its other manuscripts again."


class OtherRows(Enum):
    """What becomes of a file's other manuscripts when an erasure deletes it, as that is told to a person."""

    IMPORTED = "These files go too. Their other manuscripts stay imported"
    WITHDRAWN = "These files go too. They were withdrawn, and can then no longer be imported again"
    LOST = (
        "These files go too, and could not be imported. Their other manuscripts are LOST, unless you export them again"
    )


@dataclass(frozen=True)
class InboxFile:
    """A file under `inbox/` that holds a manuscript which is to be erased."""

    path: str
    import_id: str


def _texts_in(name: str, data: bytes) -> set[str]:
    """Returns every cell of a file, whether or not it can be read as an export."""
    texts: set[str] = set()
    with suppress(InputError):
        sheets, _ = read_sheets(name, data, lambda row: min(len(row), 3), "")  # any row of three cells is a header
        for sheet in sheets:
            texts.update(cell_text(cell) for row in (sheet.header, *sheet.rows) for cell in row)
    with suppress(InputError):  # a broken file may still be legible, and a title in it is mostly quoted
        texts.update(decode(name, data)[0].split('"'))
    return {text for text in texts if 0 < len(text) < _LONGEST_CELL}


def inbox_files_holding(home: Home, tombstone: Row) -> list[InboxFile]:
    """Returns the files under the inbox, set aside or not, that hold any of the manuscripts."""
    imports = erased_ids_by_import(home, tombstone)
    titles = set(tombstone["title_keys"])
    found = []
    for path in home.walk(INBOX):
        with suppress(FileNotFoundError):  # another job has just moved it
            data = home.read(path)
            if import_id(data) in imports or not titles.isdisjoint(map(title_key, _texts_in(path, data))):
                found.append(InboxFile(path, import_id(data)))
    return found


def _can_be_imported(settings: Settings, path: str) -> bool:
    """Says whether the inbox would import this file, which must be waiting directly in it."""
    home = Home.of(settings)
    name = path.removeprefix(f"{INBOX}/")
    if name not in users_files(home, INBOX):
        return False
    try:
        prepare_export(settings, name, home.read(path))
    except (InputError, FileNotFoundError):
        return False
    return True


def _fate_of_other_rows(settings: Settings, file: InboxFile) -> OtherRows:
    if entry := find_import(Home.of(settings), file.import_id):
        return OtherRows.WITHDRAWN if entry["withdrawn_on"] else OtherRows.IMPORTED
    return OtherRows.IMPORTED if _can_be_imported(settings, file.path) else OtherRows.LOST


def sentences_on_files(settings: Settings, files: Sequence[InboxFile]) -> dict[str, list[str]]:
    """Sorts the files' paths under the sentences that say what becomes of their other rows, before or after erasing."""
    paths: dict[str, list[str]] = {}
    for file in files:
        paths.setdefault(_fate_of_other_rows(settings, file).value, []).append(file.path)
    return paths


def import_inbox_before_erasure(settings: Settings, tombstones: Sequence[Row]) -> None:
    """Imports what waits in the inbox, and then deletes the files there that hold an erased manuscript.

    One that could not be imported is noted in `ingest_problems`, since its other rows go with it.
    """
    home = Home.of(settings)
    with home.lock(Lock.INBOX):
        if home.sizes(INBOX):
            ingest_inbox(settings)
        for tombstone in tombstones:
            for file in inbox_files_holding(home, tombstone):
                if not find_import(home, file.import_id):
                    note_bad_file(home, file.path.rpartition("/")[2], _DELETED_UNREAD)
                home.remove(reason_path(file.path))
                home.remove(file.path)


def _erase_from_lookups(home: Home, tombstone: Row) -> Row:
    """Erases the references with the same titles, since an export may have been given to `lookup` as well.

    Returns the tombstone with their keys added, by which a look-up that is going knows not to store their searches.
    """
    lookups = Home(home.url, LOOKUP)
    keys = references_titled(lookups, tombstone["title_keys"])
    if keys:
        tombstone = {**tombstone, "keys": sorted({*tombstone["keys"], *keys})}
        facts.append(home, ERASURES, [{**tombstone, "stamp": stamp()}])
        erase_from_tracking(lookups, keys)
        facts.rewrite(lookups, REFERENCES, lambda rows: without(rows, "manuscript_key", keys))
    lookups.sweep(older_than=0)
    return tombstone


def erase_from_home(home: Home, tombstone: Row) -> Row:
    """Rewrites the facts without the manuscripts, and deletes the copies that cannot be derived again.

    Returns the tombstone as it is now. Hold the locks LINKING, TABLES, ERASURE and REGISTER.
    """
    erase_from_tracking(home, tombstone["keys"])
    erase_records(home, OWN_MANUSCRIPTS, tombstone["keys"])
    erase_records(home, FOUND_WORKS, unneeded_dois(home, ids_in_source(home, FOUND_WORKS)))
    erase_from_imports(home, tombstone)
    home.remove_folder("editions")
    remove_monthly_reports(home)
    home.sweep(older_than=0)
    return _erase_from_lookups(home, tombstone)


def note_finished(home: Home, tombstones: Sequence[Row]) -> None:
    facts.append(home, ERASURES, [{**tombstone, "finished": True, "stamp": stamp()} for tombstone in tombstones])
    facts.compact(home, ERASURES)

"""Erasing manuscripts from a whole home. It is noted first, so that one which is interrupted is finished later."""

from contextlib import suppress
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.errors import InputError
from elsewhere.jobs.republish import republish, republish_everything
from elsewhere.lookup.areas import JOBS
from elsewhere.records import import_id
from elsewhere.register.erasure import ErasurePlan, erase_from_imports, imports_holding
from elsewhere.register.inbox import ingest_inbox
from elsewhere.settings import Settings
from elsewhere.sheets.encodings import decode
from elsewhere.sheets.reader import cell_text, read_sheets
from elsewhere.store import facts
from elsewhere.store.home import Home, stamp
from elsewhere.store.rows import title_key
from elsewhere.store.schemas.facts import ERASURES, REFERENCES
from elsewhere.store.table import Row, without
from elsewhere.tracking.erasure import erase_from_tracking

_LONGEST_CELL = 2000


def _texts_in(name: str, data: bytes) -> set[str]:
    """Every cell of a file, whether or not it can be read as an export."""
    texts: set[str] = set()
    with suppress(InputError):
        for sheet in read_sheets(name, data, lambda row: min(len(row), 3), "")[0]:
            texts.update(cell_text(cell) for row in (sheet.header, *sheet.rows) for cell in row)
    with suppress(InputError):  # a broken file may still be legible
        texts.update(decode(name, data)[0].split('"'))
    return {text for text in texts if 0 < len(text) < _LONGEST_CELL}


def kept_inputs(home: Home, tombstone: Row) -> list[str]:
    """The files in the inbox, set aside or not, that hold any of the manuscripts."""
    imports, titles, found = imports_holding(home, tombstone), set(tombstone["title_keys"]), []
    for path in home.walk("inbox"):
        data = home.read(path)
        if import_id(data) in imports or not titles.isdisjoint(map(title_key, _texts_in(path, data))):
            found.append(path)
    return found


def _erase_references(area: Settings, titles: set[str], cores: int) -> None:
    """An export may have been given to `lookup` as well."""
    home = Home.of(area)
    stored = facts.read(home, REFERENCES, ["title"]).to_pylist()
    if keys := {row["manuscript_key"] for row in stored if title_key(row["title"]) in titles}:
        erase_from_tracking(home, keys)
        facts.rewrite(home, REFERENCES, lambda rows: without(rows, "manuscript_key", keys))
    if home.sizes("tables"):
        home.remove_folder("work")
        republish(area, "erasure", cores)


def _remove_copies(home: Home) -> None:
    """Reports of earlier months cannot be written again, and the others are derived."""
    for folder in ("work", "editions"):
        home.remove_folder(folder)
    for name in home.sizes("reports"):
        if name.startswith("report-"):
            home.remove(f"reports/{name}")
    with home.lock("publish"), home.lock("ingest"), home.lock("link"), home.lock("findings"):
        home.sweep(older_than=0)


def _carry_out(settings: Settings, tombstone: Row, cores: int) -> None:
    home = Home.of(settings)
    if home.sizes("inbox"):
        ingest_inbox(settings)  # what else its files hold must not go with them
    for path in kept_inputs(home, tombstone):
        home.remove(f"{path}.reason.txt")
        home.remove(path)
    with home.lock("publish"):
        erase_from_tracking(home, tombstone["keys"])
        erase_from_imports(home, tombstone)
    _remove_copies(home)
    _erase_references(replace(settings, area=JOBS["lookup"]), set(tombstone["title_keys"]), cores)
    republish_everything(settings, "erasure", cores)
    facts.append(home, ERASURES, [{**tombstone, "finished": True, "stamp": stamp()}])


def finish_erasures(settings: Settings, cores: int = 1) -> int:
    """Returns how many were unfinished."""
    home = Home.of(settings)

    def unfinished() -> pa.Table:
        return facts.read(home, ERASURES, ["finished"]).filter(~pc.field("finished"))["made"]

    if not len(unfinished()):
        return 0
    with home.lock("search"):
        tombstones = facts.read(home, ERASURES, where=("made", unfinished())).to_pylist()
        for tombstone in tombstones:
            _carry_out(settings, tombstone, cores)
        facts.compact(home, ERASURES)
    return len(tombstones)


def note_erasure(settings: Settings, plan: ErasurePlan) -> None:
    made = stamp()
    facts.append(Home.of(settings), ERASURES, [{**plan.tombstone, "made": made, "finished": False, "stamp": made}])


def erase(settings: Settings, plan: ErasurePlan, cores: int = 1) -> None:
    note_erasure(settings, plan)
    finish_erasures(settings, cores)

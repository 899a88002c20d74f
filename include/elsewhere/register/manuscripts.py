"""Reads the register of manuscripts, and derives it again first if the imports have changed."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.records import digest
from elsewhere.register.derivation import derive_register
from elsewhere.register.log import import_log, in_force, read_rows, renamings
from elsewhere.settings import Settings
from elsewhere.store import derived, facts
from elsewhere.store.areas import MAIN, Area
from elsewhere.store.code_version import CODE_VERSION
from elsewhere.store.home import Home
from elsewhere.store.home_settings import with_home_settings
from elsewhere.store.locks import Lock
from elsewhere.store.schemas.facts import IMPORT_LOG, REFERENCES, REGISTER, RENAMINGS
from elsewhere.store.table import Where, with_columns


def tracked_decisions(settings: Settings, area: Area = MAIN) -> list[str]:
    """Returns the decisions whose manuscripts are searched for."""
    if area.holds_references:
        return ["reference"]
    return ["rejected", "accepted"] if with_home_settings(settings).track_accepted else ["rejected"]


def register_version(home: Home) -> str:
    """Returns a digest that changes whenever the register might."""
    return digest(CODE_VERSION, *facts.parts(home, IMPORT_LOG), *facts.parts(home, RENAMINGS))


def save_register(home: Home, register: pa.Table) -> None:
    """Stores the register for the facts as they are now. Call it within `changing_register`."""
    with derived.edition(home, REGISTER, name=register_version(home)) as new:
        new.add(REGISTER, register)


def _is_current(home: Home) -> bool:
    return derived.edition_of(home, REGISTER) == register_version(home)


def update_register(home: Home) -> None:
    """Derives the register again, unless it is current."""
    with home.lock(Lock.REGISTER):
        if not _is_current(home):
            entries = in_force(import_log(home))
            renamed = renamings(home)
            rows = read_rows(home, entries, renamed)
            save_register(home, derive_register(rows, entries, renamed).register)


@contextmanager
def changing_register(home: Home) -> Iterator[None]:
    """Lets one job at a time change the imports or renamings. It finds the register up to date."""
    with home.lock(Lock.REGISTER):
        update_register(home)
        yield


def _read_references(home: Home, columns: Sequence[str] | None, where: Where | None) -> pa.Table:
    """Returns a look-up's references as rows of a register. Their keys stand for their content."""
    stored = [name for name in columns or REGISTER.schema.names if name in REFERENCES.schema.names]
    references = facts.read(home, REFERENCES, stored, where)
    return REGISTER.conformed(with_columns(references, content=references["manuscript_key"]), columns)


def read_manuscripts(home: Home, columns: Sequence[str] | None = None, where: Where | None = None) -> pa.Table:
    """Returns the area's manuscripts as the facts have them now."""
    if home.area.holds_references:
        return _read_references(home, columns, where)
    if not facts.parts(home, IMPORT_LOG):
        return REGISTER.empty(columns)
    if _is_current(home):
        rows = derived.read(home, REGISTER, columns, where)
        if len(rows) or _is_current(home):  # an erasure removes the file for a moment
            return rows
    with changing_register(home):
        return derived.read(home, REGISTER, columns, where)


def key_aliases(manuscripts: pa.Table) -> dict[str, str]:
    """Maps each former key to the present one. It needs the columns `manuscript_key` and `other_keys`."""
    merged = manuscripts.select(["manuscript_key", "other_keys"]).filter(pc.field("other_keys").is_valid())
    return {old: row["manuscript_key"] for row in merged.to_pylist() for old in row["other_keys"]}


def under_present_keys(rows: pa.Table, aliases: dict[str, str]) -> pa.Table:
    """Returns the rows with each former `manuscript_key` replaced by the present one."""
    if not aliases:
        return rows
    places = pc.index_in(rows["manuscript_key"], value_set=pa.array(list(aliases)))
    present_keys = pa.array(list(aliases.values())).take(places)
    return with_columns(rows, manuscript_key=pc.coalesce(present_keys, rows["manuscript_key"]))

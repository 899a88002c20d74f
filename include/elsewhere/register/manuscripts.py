"""Reading the register, which is derived again whenever the imports have changed."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.records import digest
from elsewhere.register.derivation import derive_register
from elsewhere.register.log import import_log, in_force, read_rows, renamings
from elsewhere.settings import Settings
from elsewhere.store import derived, facts
from elsewhere.store.home import Home
from elsewhere.store.home_settings import with_home_settings
from elsewhere.store.migration import migrate
from elsewhere.store.schemas.facts import IMPORT_LOG, REFERENCES, REGISTER, RENAMINGS
from elsewhere.store.table import Where, with_columns

RULES = 1  # raise it with any change to who is who or to the latest state


def tracked_decisions(settings: Settings) -> list[str]:
    if settings.area:
        return ["reference"]
    migrate(settings.home)
    return ["rejected", "accepted"] if with_home_settings(settings).track_accepted else ["rejected"]


def register_state(home: Home) -> str:
    """Changes whenever the register might."""
    return digest(RULES, *facts.parts(home, IMPORT_LOG), *facts.parts(home, RENAMINGS))


def save_register(home: Home, register: pa.Table) -> None:
    with derived.edition(home, REGISTER, name=register_state(home)) as new:
        new.add(REGISTER, register)


def _is_current(home: Home) -> bool:
    return derived.edition_of(home, REGISTER) == register_state(home)


@contextmanager
def changing_register(home: Home) -> Iterator[None]:
    """One writer at a time, who finds the register up to date."""
    migrate(home.url)
    with home.lock("ingest"):
        if not _is_current(home):
            entries, renamed = in_force(import_log(home)), renamings(home)
            save_register(home, derive_register(read_rows(home, entries, renamed), entries, renamed).register)
        yield


def read_manuscripts(home: Home, columns: Sequence[str] | None = None, where: Where | None = None) -> pa.Table:
    """A side job's references are named by their content, so nothing has to be derived for them."""
    if home.area:
        stored = [name for name in columns or REGISTER.schema.names if name in REFERENCES.schema.names]
        references = facts.read(home, REFERENCES, stored, where)
        return REGISTER.conformed(with_columns(references, content=references["manuscript_key"]), columns)
    if not _is_current(home) and (facts.parts(home, IMPORT_LOG) or facts.parts(home, REFERENCES)):
        with changing_register(home):
            pass
    return derived.read(home, REGISTER, columns, where)


def key_aliases(manuscripts: pa.Table) -> dict[str, str]:
    """From each former key to the present one. It needs the columns `manuscript_key` and `other_keys`."""
    merged = manuscripts.select(["manuscript_key", "other_keys"]).filter(pc.field("other_keys").is_valid())
    return {old: row["manuscript_key"] for row in merged.to_pylist() for old in row["other_keys"]}


def under_present_keys(rows: pa.Table, aliases: dict[str, str]) -> pa.Table:
    if not aliases:
        return rows
    places = pc.index_in(rows["manuscript_key"], value_set=pa.array(list(aliases)))
    keys = pc.coalesce(pa.array(list(aliases.values())).take(places), rows["manuscript_key"])
    return with_columns(rows, manuscript_key=keys)

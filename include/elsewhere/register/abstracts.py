"""Reads manuscripts' own abstracts. The register holds only their keys, since the texts outweigh all else in it."""

import pyarrow as pa

from elsewhere.register.log import import_log, in_force, rows_path
from elsewhere.store import facts
from elsewhere.store.home import Home
from elsewhere.store.locks import Lock
from elsewhere.store.schemas.facts import IMPORT_ROWS, REFERENCES
from elsewhere.store.table import with_columns

_COLUMNS = ["abstract_key", "abstract"]


def _by_key(rows: pa.Table) -> dict[str, str]:
    return dict(zip(*(rows[name].to_pylist() for name in _COLUMNS), strict=True))


def _imported_texts(home: Home, keys: set[str]) -> dict[str, str]:
    """Returns the abstracts by key. The newest import is read first, since it often has them all."""
    texts: dict[str, str] = {}
    for entry in reversed(in_force(import_log(home))):
        if missing := keys - texts.keys():
            texts |= _by_key(IMPORT_ROWS.read(home, rows_path(entry["reading"]), _COLUMNS, ("abstract_key", missing)))
    return texts


def _texts(home: Home, keys: set[str]) -> dict[str, str]:
    if home.area.holds_references:
        return _by_key(facts.read(home, REFERENCES, _COLUMNS, ("abstract_key", keys)))
    try:
        return _imported_texts(home, keys)
    except FileNotFoundError:  # an import was read again meanwhile, and has a new part
        with home.lock(Lock.REGISTER):
            return _imported_texts(home, keys)


def with_abstracts(home: Home, manuscripts: pa.Table) -> pa.Table:
    """Returns rows of the register with the column `abstract` added."""
    keys = manuscripts["abstract_key"].to_pylist()
    texts = _texts(home, set(filter(None, keys))) if any(keys) else {}
    return with_columns(manuscripts, abstract=pa.array(map(texts.get, keys), pa.large_string()))

"""Tells which manuscripts are being erased, so that a job that read them earlier does not store them again."""

from collections.abc import Iterator
from contextlib import contextmanager

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.store import facts
from elsewhere.store.home import Home, stamp
from elsewhere.store.locks import Lock
from elsewhere.store.schemas.facts import ERASURES
from elsewhere.store.table import Row


def erasures_since(home: Home, began: str) -> pa.Table:
    """Returns the erasures that were not yet finished at this stamp, with their `keys`."""
    erasures = facts.read(home.main_area, ERASURES, ["keys", "finished"])
    return erasures.filter(~pc.field("finished") | (pc.field("stamp") > began))


def keys_erased_since(home: Home, began: str) -> set[str]:
    return set(pc.list_flatten(erasures_since(home, began)["keys"]).to_pylist())


def keys_being_erased(home: Home) -> set[str]:
    return keys_erased_since(home, stamp())


def unfinished_erasures(home: Home) -> list[Row]:
    """Returns the tombstones of the erasures that were asked for and have not been carried through."""
    states = facts.read(home, ERASURES, ["finished"])
    unfinished = states.filter(~pc.field("finished"))["made"]
    return list(facts.read(home, ERASURES, where=("made", unfinished)).to_pylist()) if len(unfinished) else []


@contextmanager
def holding_off_erasures(home: Home, began: str) -> Iterator[set[str]]:
    """Gives the keys that were erased since the caller read its manuscripts. It must store nothing under them.

    No erasure rewrites a file meanwhile. So what is stored within either comes before an erasure, which then removes
    it, or comes after it, and knows of it.
    """
    with home.lock(Lock.ERASURE):
        yield keys_erased_since(home, began)

"""Stores institutions' records one by one. One lock keeps the changes in order, and none is lost."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pyarrow.compute as pc

from elsewhere.apc.documents import fields_of, parse
from elsewhere.errors import InputError
from elsewhere.settings import Settings
from elsewhere.store import facts
from elsewhere.store.areas import LEDGER
from elsewhere.store.home import Home, stamp
from elsewhere.store.locks import Lock
from elsewhere.store.schemas.apc import RECORDS

Record = dict[str, Any]


class NoSuchRecord(InputError):
    pass


class NotYours(InputError):
    pass


class LocalIdTaken(InputError):
    pass


def has_ledger(settings: Settings) -> bool:
    return bool(facts.parts(Home.of(settings, LEDGER), RECORDS))


@contextmanager
def writing(settings: Settings) -> Iterator[Home]:
    """Gives the ledger's area of the home to one writer at a time."""
    home = Home.of(settings, LEDGER)
    with home.lock(Lock.APC_RECORDS):
        yield home


def _living(settings: Settings, column: str, value: str) -> list[Record]:
    """Returns the records with this value in a column, unless they were deleted."""
    # The id is looked up first: a filter on another column could return a record's superseded version.
    home = Home.of(settings, LEDGER)
    ids = [value] if column == "record_id" else facts.read(home, RECORDS, [column], (column, [value]))["record_id"]
    return [row for row in facts.read(home, RECORDS, where=("record_id", ids)).to_pylist() if row["document"]]


def by_id(settings: Settings, record_id: str) -> Record:
    for record in _living(settings, "record_id", record_id):
        return record
    raise NoSuchRecord("There is no such record.")


def by_local_id(settings: Settings, owner: str, local_id: str) -> Record:
    for record in _living(settings, "local_id", local_id):
        if record["owner"] == owner:
            return record
    raise NoSuchRecord("None of your records has that local id.")


def _checked(body: bytes) -> str:
    try:
        text = body.decode("utf-8-sig")
    except UnicodeError:
        raise InputError("Send the record in UTF-8.") from None
    fields = fields_of(parse(text))
    if not any(fields[name] for name in ("doi", "pmid", "pmcid", "title", "payments")):
        raise InputError("A record needs a dc:identifier, a dc:title or a payment in jm:apc.")
    return text


def create(settings: Settings, body: bytes, owner: str, local_id: str = "") -> str:
    record = {"record_id": uuid.uuid4().hex, "owner": owner, "local_id": local_id or None, "document": _checked(body)}
    with writing(settings) as home:
        for taken in _living(settings, "local_id", local_id) if local_id else ():
            if taken["owner"] == owner:
                raise LocalIdTaken(f"Your record {taken['record_id']} has that local id. Change it with PUT.")
        facts.append(home, RECORDS, [record | dict.fromkeys(("created", "stamp"), stamp())])
        facts.compact(home, RECORDS)
    return str(record["record_id"])


def change(settings: Settings, record_id: str, body: bytes | None, who: str, is_admin: bool) -> None:
    """Replaces a record, or deletes it if there is no body."""
    by_id(settings, record_id)  # before the lock, which would create the home's folder
    with writing(settings) as home:
        record = by_id(settings, record_id)
        if record["owner"] != who and not is_admin:
            raise NotYours("Only its owner or an administrator may change this record.")
        facts.append(home, RECORDS, [record | {"document": None if body is None else _checked(body), "stamp": stamp()}])
        facts.compact(home, RECORDS)


def changes(settings: Settings, first: str, last: str, start: int, size: int) -> tuple[int, list[Record]]:
    """Returns how many records last changed between two times, and a page of them, oldest first, deletions included.

    `first` and `last` are beginnings of stamps.
    """
    home = Home.of(settings, LEDGER)
    within = facts.read(home, RECORDS, ["record_id"]).filter(
        (pc.field("stamp") >= first) & (pc.field("stamp") < f"{last}~")
    )
    order = [("stamp", "ascending"), ("record_id", "ascending")]
    page = within.sort_by(order)[start : start + size]["record_id"]
    return len(within), facts.read(home, RECORDS, where=("record_id", page)).sort_by(order).to_pylist()

"""Stores tables of journals' metrics and the ISSNs that people give, and takes them back."""

import pyarrow as pa

from elsewhere.errors import InputError
from elsewhere.journal_metrics.reading import MetricTable
from elsewhere.records import import_id
from elsewhere.register.withdrawal import entries_named
from elsewhere.store import facts
from elsewhere.store.home import Home, stamp
from elsewhere.store.locks import Lock
from elsewhere.store.schemas.journal_metrics import GIVEN_ISSNS, METRIC_IMPORTS, METRIC_ROWS
from elsewhere.store.table import Row
from elsewhere.text.issns import has_right_check_digit, issns_in
from elsewhere.text.journals import journal_key


def _path(reading: str) -> str:
    return f"facts/{METRIC_ROWS.name}/{reading}.parquet"


def metric_imports(home: Home) -> list[Row]:
    """Returns the imports of metrics that are in force, in order of arrival."""
    return [entry for entry in facts.read(home, METRIC_IMPORTS).sort_by("arrived").to_pylist() if entry["reading"]]


def imported_metrics(home: Home) -> list[pa.Table]:
    with home.lock(Lock.METRICS):
        return [METRIC_ROWS.read(home, _path(entry["reading"])) for entry in metric_imports(home)]


def _log(home: Home, entry: Row) -> None:
    """Writes an entry of the log. That comes last, and only then do the rows count or stop counting."""
    facts.append(home, METRIC_IMPORTS, [{**entry, "stamp": stamp()}])
    facts.compact(home, METRIC_IMPORTS)
    for path in facts.parts(home, METRIC_ROWS).keys() - {_path(one["reading"]) for one in metric_imports(home)}:
        home.remove(path)


def import_metrics(home: Home, table: MetricTable, data: bytes, who: str) -> None:
    """Stores a table. The same file again takes the place of its earlier reading, and is no newer for it."""
    with home.lock(Lock.METRICS):
        entry = {"import_id": import_id(data), "file": table.file, "imported_by": who or None, "arrived": stamp()}
        known = next((one for one in metric_imports(home) if one["import_id"] == entry["import_id"]), entry)
        reading = stamp()
        METRIC_ROWS.write(home, _path(reading), table.rows)
        _log(home, {**known, "holds": table.holds, "journals": table.journals, "reading": reading})


def withdraw_metrics(home: Home, name: str) -> Row | None:
    """Withdraws the table with this file, file name or id, and returns its entry. None if there is no such table."""
    with home.lock(Lock.METRICS):
        named = entries_named(metric_imports(home), name)
        if len(named) > 1:
            listed = "; ".join(f"{entry['import_id']} ({entry['holds']})" for entry in named)
            raise InputError(f"{len(named)} tables are called {name}. Give one of their ids: {listed}.")
        for entry in named:
            _log(home, {**entry, "reading": None})
    return next(iter(named), None)


def given_issns(home: Home) -> dict[str, list[str]]:
    """Returns the ISSNs that people have given, by the comparable form of the journal's name."""
    return {row["name_key"]: row["issns"] for row in facts.read(home, GIVEN_ISSNS).to_pylist() if row["issns"]}


def give_issns(home: Home, journal: str, text: str) -> list[str]:
    """Gives a journal these ISSNs in place of any earlier ones. An empty text, or `none`, takes those back."""
    issns = issns_in(text)
    if not journal_key(journal):
        raise InputError("Name the journal.")
    if (not issns and text.strip().lower() not in ("", "none")) or not all(map(has_right_check_digit, issns)):
        raise InputError("That is not an ISSN, or a digit of it is wrong. Write it like 1234-5679.")
    facts.append(home, GIVEN_ISSNS, [{"name_key": journal_key(journal), "issns": issns, "stamp": stamp()}])
    facts.compact(home, GIVEN_ISSNS)
    return issns

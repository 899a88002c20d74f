"""Storing tables of figures and given ISSNs, and taking them back."""

from pathlib import Path

import pyarrow as pa

from elsewhere.errors import InputError
from elsewhere.journal_metrics.reading import MetricTable
from elsewhere.records import import_id
from elsewhere.sheets.reader import read_file
from elsewhere.store import facts
from elsewhere.store.home import Home, stamp
from elsewhere.store.schemas.journal_metrics import GIVEN_ISSNS, METRIC_IMPORTS, METRIC_ROWS
from elsewhere.store.table import Row
from elsewhere.text.issns import has_right_check_digit, issns_in
from elsewhere.text.journals import journal_key


def _path(reading: str) -> str:
    return f"facts/{METRIC_ROWS.name}/{reading}.parquet"


def metric_imports(home: Home) -> list[Row]:
    """Those that stand, in order of arrival."""
    return [entry for entry in facts.read(home, METRIC_IMPORTS).sort_by("arrived").to_pylist() if entry["reading"]]


def imported_metrics(home: Home) -> list[pa.Table]:
    with home.lock("figures"):
        return [METRIC_ROWS.read(home, _path(entry["reading"])) for entry in metric_imports(home)]


def _log(home: Home, entry: Row) -> None:
    """The log is written last, and only then do the rows count or stop counting."""
    facts.append(home, METRIC_IMPORTS, [{**entry, "stamp": stamp()}])
    facts.compact(home, METRIC_IMPORTS)
    for path in facts.parts(home, METRIC_ROWS).keys() - {_path(one["reading"]) for one in metric_imports(home)}:
        home.remove(path)


def import_metrics(home: Home, table: MetricTable, data: bytes, who: str) -> None:
    """The same file again takes the place of its earlier reading, and is no newer for it."""
    with home.lock("figures"):
        entry = {"import_id": import_id(data), "file": table.file, "imported_by": who or None, "arrived": stamp()}
        known = next((one for one in metric_imports(home) if one["import_id"] == entry["import_id"]), entry)
        METRIC_ROWS.write(home, _path(reading := stamp()), table.rows)
        _log(home, {**known, "holds": table.holds, "journals": table.journals, "reading": reading})


def withdraw_metrics(home: Home, name: str) -> Row | None:
    """`name` is a file, a file's name or an import's id. None if it is no table of figures."""
    identifier = import_id(read_file(Path(name))) if Path(name).is_file() else name
    with home.lock("figures"):
        in_force = metric_imports(home)
        named = [entry for entry in in_force if entry["import_id"] == identifier]
        named = named or [entry for entry in in_force if entry["file"] == Path(name).name]
        if len(named) > 1:
            listed = "; ".join(f"{entry['import_id']} ({entry['holds']})" for entry in named)
            raise InputError(f"{len(named)} tables are called {name}. Give one of their ids: {listed}.")
        for entry in named:
            _log(home, {**entry, "reading": None})
    return next(iter(named), None)


def given_issns(home: Home) -> dict[str, list[str]]:
    """By folded name."""
    return {row["name_key"]: row["issns"] for row in facts.read(home, GIVEN_ISSNS).to_pylist() if row["issns"]}


def give_issns(home: Home, journal: str, text: str) -> list[str]:
    """They replace any that were given before. An empty text, or `none`, takes those back."""
    issns = issns_in(text)
    if not journal_key(journal):
        raise InputError("Name the journal.")
    if (not issns and text.strip().lower() not in ("", "none")) or not all(map(has_right_check_digit, issns)):
        raise InputError("That is not an ISSN, or a digit of it is wrong. Write it like 1234-5679.")
    facts.append(home, GIVEN_ISSNS, [{"name_key": journal_key(journal), "issns": issns, "stamp": stamp()}])
    facts.compact(home, GIVEN_ISSNS)
    return issns

"""Reads an export as manuscripts, and accounts for every row.

The steps, and the modules that take them:

1. Find the tables in the file (`elsewhere.sheets`), and which column holds what (`layout`).
2. Set aside blank lines, repeated headers and totals (`data_rows`).
3. Settle what only whole columns can show: which gives the decision (`decisions`), whether dates begin with the day
   (`date_order`), and how names are written (`name_column`).
4. Read each row as one version of a manuscript (`versions`, `rows`, `row_turns`).
5. Merge the versions of each manuscript (`merging`), and work out when the journal had it (`spells`).
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from elsewhere.errors import InputError
from elsewhere.exports.authors import AuthorColumns
from elsewhere.exports.data_rows import NumberedRows, data_rows
from elsewhere.exports.date_order import infer_date_order
from elsewhere.exports.decisions import choose_decision_columns
from elsewhere.exports.layout import Layout, read_layout, recognised
from elsewhere.exports.merging import group_by_paper, merge_versions
from elsewhere.exports.result import NEEDS_ATTENTION, Problem, Reading
from elsewhere.exports.rows import RowReader, date_cells
from elsewhere.exports.taught import Lesson
from elsewhere.exports.unread import unread_columns, unread_names
from elsewhere.exports.versions import Version, read_versions
from elsewhere.exports.vocabulary import Vocabulary, load_vocabulary
from elsewhere.exports.wrong_files import doubt_about, refuse_own_results
from elsewhere.settings import Settings
from elsewhere.sheets.advice import Advice, Remedy
from elsewhere.sheets.header_row import count_filled
from elsewhere.sheets.reader import NoHeader, Sheet, read_sheets

__all__ = [
    "NEEDS_ATTENTION",
    "NO_TITLES",
    "READER_VERSION",
    "NoTitleColumn",
    "Problem",
    "Reading",
    "headings_in",
    "read_export",
]

# Raise it when some file would be read differently, so that those in an inbox are read again.
READER_VERSION = 5
NO_TITLES = 'has no title column. Head it "Title", or name its heading in a vocabulary file (--vocabulary).'
# The fields that the user is shown under another name, or as not used.
_SHOWN_AS = {
    "year": "",
    "doi": "",
    "group": "",
    "is_group": "",
    "possible_decision": "stage",
    "first_decided": "first_decision_date",
}
_OJS_FILE = re.compile(r"articles-(?P<journal>.+)-\d{8}\b")
_TOO_MANY_SOLE_AUTHORS = 10  # manuscripts; so many without any co-author are no coincidence


class NoTitleColumn(InputError):
    """No heading of a file is known as the title's, which is the one column that an export must have."""


@dataclass(frozen=True)
class _Table:
    """One sheet of the export, with what its columns hold and its rows of data."""

    sheet: Sheet
    layout: Layout
    rows: NumberedRows
    people: AuthorColumns


def read_export(
    name: str, data: bytes, settings: Settings, journal: str = "", lessons: Sequence[Lesson] = ()
) -> Reading:
    """Reads the file `name`, whose content is `data`. Rows that name no journal are given `journal`."""
    vocabulary = load_vocabulary(settings.vocabulary, lessons)
    recognise = partial(recognised, vocabulary=vocabulary)
    try:
        sheets, notes = read_sheets(name, data, recognise, NO_TITLES, settings.encoding)
    except NoHeader as error:
        raise NoTitleColumn(str(error)) from None
    refuse_own_results(name, sheets)

    reading = Reading(name, notes=notes)
    tables = [_prepare_table(sheet, vocabulary, reading) for sheet in sheets]
    date_order, reading.dates = infer_date_order(name, _dates_of_rows(tables), settings.date_order)
    journal = journal or _journal_in_file_name(name)

    versions_by_key: dict[str, list[Version]] = defaultdict(list)
    for table in tables:
        reader = RowReader(table.layout, table.people, vocabulary, date_order, journal)
        versions = list(read_versions(table.sheet, table.rows, reader, reading))
        for version in versions:
            versions_by_key[version.manuscript.key].append(version)
        _describe_columns(table, reading)
        _note_unread_columns(table, versions, vocabulary, reading)

    for namesakes in versions_by_key.values():
        for versions_of_paper in group_by_paper(namesakes):
            merge_versions(versions_of_paper, reading)

    reading.doubt = doubt_about(sheets, [table.layout for table in tables], reading.manuscripts)
    _note_what_is_missing(tables, reading)
    reading.problems.sort()
    return reading


def headings_in(name: str, data: bytes, settings: Settings) -> list[str]:
    """Returns the likely headings of a file in which none is known: the cells of the fullest row near its top."""
    sheets, _ = read_sheets(name, data, count_filled, NO_TITLES, settings.encoding)
    return list(dict.fromkeys(heading for heading in sheets[0].header if heading))


def _prepare_table(sheet: Sheet, vocabulary: Vocabulary, reading: Reading) -> _Table:
    layout = read_layout(sheet.header, vocabulary)
    rows = list(data_rows(sheet, layout, reading))
    cells = [row for _, row in rows]
    note = choose_decision_columns(layout, cells, vocabulary)
    if note and note not in reading.notes:
        reading.notes.append(note)
    return _Table(sheet, layout, rows, AuthorColumns(layout, cells))


def _dates_of_rows(tables: list[_Table]) -> Iterator[tuple[int, list[Any]]]:
    for table in tables:
        for number, row in table.rows:
            yield number, date_cells(table.layout, row)


def _journal_in_file_name(name: str) -> str:
    """Returns the journal's acronym from a name like `articles-EXJ-20260101.csv`, as OJS gives its exports."""
    found = _OJS_FILE.match(name)
    return found["journal"] if found else ""


def _describe_columns(table: _Table, reading: Reading) -> None:
    header = table.sheet.header
    for at, heading in enumerate(header):
        if heading:
            taken_for = table.layout.taken.get(at, "")
            reading.columns[heading] = _SHOWN_AS.get(taken_for, taken_for)
    for at, style in table.people.styles.items():
        reading.names[header[at]] = str(style)


def _note_unread_columns(table: _Table, versions: list[Version], vocabulary: Vocabulary, reading: Reading) -> None:
    without_authors = {version.row for version in versions if not version.manuscript.authors and not version.fault}
    rows_without_authors = [(number, row) for number, row in table.rows if number in without_authors]
    reading.unread += unread_names(reading.file, table.sheet, table.people.columns, rows_without_authors)
    reading.unread += unread_columns(reading.file, table.sheet, table.layout, table.rows, vocabulary)


def _names_only_some_authors(tables: list[_Table], reading: Reading) -> bool:
    team_sizes = [len(manuscript.authors) for manuscript in reading.manuscripts if manuscript.authors]
    if not team_sizes:
        return False
    if not any(table.people.lists_everyone for table in tables):
        return True
    # A column in which nobody has a co-author holds first authors, whatever its heading.
    return len(team_sizes) >= _TOO_MANY_SOLE_AUTHORS and max(team_sizes) == 1


def _note_what_is_missing(tables: list[_Table], reading: Reading) -> None:
    """Adds a note for missing co-authors, decisions and journals. Missing co-authors are recorded for matching too."""
    if _names_only_some_authors(tables, reading):
        reading.manuscripts = [replace(manuscript, all_authors=False) for manuscript in reading.manuscripts]
        reading.notes.append("The file names only some authors of each manuscript, which makes matching harder.")
    if not any("decision" in table.layout.columns for table in tables):
        reading.notes.append("There is no decision column, so every row counts as a rejection.")
    if any(not manuscript.journal for manuscript in reading.manuscripts):
        reading.notes.append(Advice.of("No journal is named.", Remedy.NAME_JOURNAL))

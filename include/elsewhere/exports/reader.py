"""An export as Manuscripts, with an account of every row."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from elsewhere.exports.authors import AuthorColumns
from elsewhere.exports.data_rows import data_rows
from elsewhere.exports.date_order import infer_date_order
from elsewhere.exports.decisions import choose_decision_columns
from elsewhere.exports.layout import read_layout, recognised
from elsewhere.exports.merging import group_by_paper, merge_versions
from elsewhere.exports.result import FATES, NEEDS_ATTENTION, Problem, Reading
from elsewhere.exports.rows import RowReader, date_cells
from elsewhere.exports.taught import Lesson
from elsewhere.exports.unread import unread_columns, unread_names
from elsewhere.exports.versions import Version, read_versions
from elsewhere.exports.vocabulary import Vocabulary, load_vocabulary
from elsewhere.exports.wrong_files import doubt_about, refuse_own_results
from elsewhere.settings import Settings
from elsewhere.sheets.reader import Sheet, read_sheets

__all__ = [
    "FATES",
    "NEEDS_ATTENTION",
    "NO_TITLES",
    "READER_VERSION",
    "Problem",
    "Reading",
    "headings_in",
    "read_export",
]

# Raise it when some file would be read differently, so that those in an inbox are read again.
READER_VERSION = 4
NO_TITLES = 'has no title column. Head it "Title", or name its heading in a vocabulary file (--vocabulary).'
_SHOWN_AS = {
    "year": "", "doi": "", "group": "", "is_group": "", "possible_decision": "stage",
    "first_decided": "first_decision_date",
}  # fmt: skip
_OJS_FILE = re.compile(r"articles-(.+)-\d{8}\b")


def headings_in(name: str, data: bytes, settings: Settings) -> list[str]:
    """Those of the fullest row near the top, for a file in which none is known."""
    sheets, _ = read_sheets(name, data, lambda row: sum(map(bool, row)), NO_TITLES, settings.encoding)
    return list(dict.fromkeys(filter(None, sheets[0].header)))


def read_export(
    name: str, data: bytes, settings: Settings, journal: str = "", lessons: Sequence[Lesson] = ()
) -> Reading:
    """`journal` stands in where the file names none."""
    vocabulary = load_vocabulary(settings.vocabulary, lessons)
    sheets, notes = read_sheets(name, data, lambda row: recognised(row, vocabulary), NO_TITLES, settings.encoding)
    return read_manuscripts(name, sheets, notes, vocabulary, settings.date_order, journal)


def read_manuscripts(
    name: str, sheets: list[Sheet], notes: list[str], vocabulary: Vocabulary, date_order: str, journal: str
) -> Reading:
    refuse_own_results(name, sheets)
    reading = Reading(name, notes=notes)
    layouts = [read_layout(sheet.header, vocabulary) for sheet in sheets]
    tables = [list(data_rows(sheet, layout, reading)) for sheet, layout in zip(sheets, layouts, strict=True)]
    for layout, rows in zip(layouts, tables, strict=True):
        note = choose_decision_columns(layout, [row for _, row in rows], vocabulary)
        reading.notes += [note] if note and note not in reading.notes else []
    dated = ((n, date_cells(layout, row)) for layout, rows in zip(layouts, tables, strict=True) for n, row in rows)
    order, reading.dates = infer_date_order(name, dated, date_order)
    acronym = _OJS_FILE.match(name)
    journal = journal or (acronym[1] if acronym else "")
    versions: dict[str, list[Version]] = defaultdict(list)
    lists_everyone = False
    for sheet, layout, rows in zip(sheets, layouts, tables, strict=True):
        people = AuthorColumns(layout, [row for _, row in rows])
        lists_everyone |= people.lists_everyone
        reading.columns |= {heading: layout.taken.get(at, "") for at, heading in enumerate(sheet.header) if heading}
        reading.names |= {sheet.header[at]: str(style) for at, style in people.styles.items()}
        authorless = set()
        for version in read_versions(sheet, rows, RowReader(layout, people, vocabulary, order, journal), reading):
            versions[version.manuscript.key].append(version)
            if not (version.manuscript.authors or version.fault):
                authorless.add(version.row)
        reading.unread += unread_names(name, sheet, people.columns, [one for one in rows if one[0] in authorless])
        reading.unread += unread_columns(name, sheet, layout, rows, vocabulary)
    for namesakes in versions.values():
        for rows_of_one in group_by_paper(namesakes):
            merge_versions(rows_of_one, reading)
    reading.doubt = doubt_about(sheets, layouts, reading.manuscripts)
    # A column in which nobody has a co-author holds first authors, whatever its heading.
    teams = [len(manuscript.authors) for manuscript in reading.manuscripts if manuscript.authors]
    if teams and (not lists_everyone or (len(teams) >= 10 and max(teams) == 1)):
        reading.manuscripts = [replace(manuscript, all_authors=False) for manuscript in reading.manuscripts]
        reading.notes.append("The file names only some authors of each manuscript, which makes matching harder.")
    if not any("decision" in layout.columns for layout in layouts):
        reading.notes.append("There is no decision column, so every row counts as a rejection.")
    if any(not manuscript.journal for manuscript in reading.manuscripts):
        reading.notes.append("No journal is named. Name it with --journal, now or by giving this file again.")
    reading.columns = {heading: _SHOWN_AS.get(name, name) for heading, name in reading.columns.items()}
    reading.problems.sort()
    return reading

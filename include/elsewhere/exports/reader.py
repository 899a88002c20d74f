"""An export as Manuscripts, with an account of every row."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from rapidfuzz.fuzz import token_set_ratio

from elsewhere.exports.authors import AuthorColumns, without_repeats
from elsewhere.exports.date_order import infer_date_order
from elsewhere.exports.decisions import choose_decision_columns
from elsewhere.exports.layout import Layout, read_layout, recognised
from elsewhere.exports.revisions import followed_by, sequence
from elsewhere.exports.rows import BadRow, RowReader, date_cells
from elsewhere.exports.same_paper import is_same_under_one_id, is_same_without_id
from elsewhere.exports.taught import Lesson
from elsewhere.exports.unread import unread_columns, unread_names
from elsewhere.exports.vocabulary import Vocabulary, load_vocabulary
from elsewhere.exports.wrong_files import doubt_about, refuse_own_results
from elsewhere.records import Manuscript
from elsewhere.settings import Settings
from elsewhere.sheets.reader import Sheet, cell_text, read_sheets, row_place
from elsewhere.text.headings import squeezed

# Raise it when some file would be read differently, so that those in an inbox are read again.
READER_VERSION = 4
# Why a row is not a tracked manuscript of its own.
FATES = {
    "accepted": "accepted",
    "withdrawn": "withdrawn",
    "open": "still open, or never submitted",
    "merged": "further rows of a manuscript (revisions, authors, reviews)",
    "not_data": "blank lines, headings and notes",
    "unknown_decision": "with a decision word that is not known",
    "bad_row": "cannot be read",
}
NEEDS_ATTENTION = ("bad_row", "unknown_decision")
NO_TITLES = 'has no title column. Head it "Title", or name its heading in a vocabulary file (--vocabulary).'
_SHOWN_AS = {
    "year": "", "doi": "", "group": "", "is_group": "", "possible_decision": "stage",
    "first_decided": "first_decision_date",
}  # fmt: skip
_NAMESAKES = 50  # a column of the wrong kind can give thousands of rows one id
_OJS_FILE = re.compile(r"articles-(.+)-\d{8}\b")
FOOTER = re.compile(r"(?:grand )?(?:totals?|sum|count)\b[\W\d]*(?:(?:rows|records|manuscripts)[\W\d]*)?$", re.I)


class Problem(NamedTuple):
    sheet: str
    row: int
    manuscript_id: str
    kind: str
    message: str

    def place(self, file: str) -> str:
        return row_place(file, self.sheet, self.row)


class _Version(NamedTuple):
    manuscript: Manuscript
    sheet: str
    row: int
    fault: str = ""


@dataclass
class Reading:
    """Each of the `rows` is a rejected manuscript or has one entry in `problems`. A long blank run is one row."""

    file: str
    manuscripts: list[Manuscript] = field(default_factory=list)  # whatever their decision
    problems: list[Problem] = field(default_factory=list)
    rows: int = 0
    columns: dict[str, str] = field(default_factory=dict)  # heading -> what it was taken for, or nothing
    names: dict[str, str] = field(default_factory=dict)  # heading -> how its names were read
    dates: str = ""
    notes: list[str] = field(default_factory=list)
    unknown_words: Counter[str] = field(default_factory=Counter)
    unread: list[str] = field(default_factory=list)  # a complaint for each filled column that gave nothing
    doubt: str = ""  # why the file seems to be no export

    @property
    def rejected(self) -> list[Manuscript]:
        return [manuscript for manuscript in self.manuscripts if manuscript.decision == "rejected"]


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
    tables = [list(_data_rows(sheet, layout, reading)) for sheet, layout in zip(sheets, layouts, strict=True)]
    for layout, rows in zip(layouts, tables, strict=True):
        note = choose_decision_columns(layout, [row for _, row in rows], vocabulary)
        reading.notes += [note] if note and note not in reading.notes else []
    dated = ((n, date_cells(layout, row)) for layout, rows in zip(layouts, tables, strict=True) for n, row in rows)
    order, reading.dates = infer_date_order(name, dated, date_order)
    acronym = _OJS_FILE.match(name)
    journal = journal or (acronym[1] if acronym else "")
    versions: dict[str, list[_Version]] = defaultdict(list)
    lists_everyone = False
    for sheet, layout, rows in zip(sheets, layouts, tables, strict=True):
        people = AuthorColumns(layout, [row for _, row in rows])
        lists_everyone |= people.lists_everyone
        reading.columns |= {heading: layout.taken.get(at, "") for at, heading in enumerate(sheet.header) if heading}
        reading.names |= {sheet.header[at]: str(style) for at, style in people.styles.items()}
        authorless = set()
        for version in _versions(sheet, rows, RowReader(layout, people, vocabulary, order, journal), reading):
            versions[version.manuscript.key].append(version)
            if not (version.manuscript.authors or version.fault):
                authorless.add(version.row)
        reading.unread += unread_names(name, sheet, people.columns, [one for one in rows if one[0] in authorless])
        reading.unread += unread_columns(name, sheet, layout, rows, vocabulary)
    for namesakes in versions.values():
        for rows_of_one in _by_paper(namesakes):
            _settle(rows_of_one, reading)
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


def _data_rows(sheet: Sheet, layout: Layout, reading: Reading) -> Iterator[tuple[int, list[Any]]]:
    def leave_out(number: int, kind: str, message: str) -> None:
        reading.problems.append(Problem(sheet.name, number, "", kind, message))

    reading.rows += len(sheet.above) + len(sheet.rows)
    for number in sheet.above:
        leave_out(number, "not_data", "It stands above the header.")
    title_at = layout.columns["title"][0]
    filled = [sum([cell not in ("", " ", None) for cell in row]) for row in sheet.rows]
    # Lone cells below the last full row are a footer, unless lone titles are what the file is made of.
    full = [at for at, count in enumerate(filled) if count > 1]
    end = full[-1] if full and "manuscript_id" in layout.columns else len(filled)
    end = full[-1] if full and min(filled[full[-1] :]) == 0 and len(full) > len(filled) / 2 else end
    author_columns = layout.columns.get("authors", []) + layout.columns.get("family", [])
    for at, (number, row) in enumerate(sheet.numbered()):
        if fault := sheet.fault(row):
            leave_out(number, "bad_row", fault)
            continue
        row = sheet.padded(row)
        title = cell_text(row[title_at])
        if not title and not any(map(cell_text, row)):
            following = sheet.numbers[min(at + 1, len(filled) - 1)]
            run = f", and so are those up to row {following - 1}" if following > number + 1 else ""
            leave_out(number, "not_data", f"It is blank{run}.")
        elif len(title) < 60 and squeezed(title) == squeezed(sheet.header[title_at]):
            leave_out(number, "not_data", "It repeats the header.")
        elif (at > end and not any(row[i] for i in author_columns if i)) or FOOTER.match(cell_text(row[0])):
            leave_out(number, "not_data", "It is a total, or a note below the table.")
        else:
            yield number, row


def _filled_cells(row: list[Any]) -> int:
    return sum(bool(cell_text(cell)) for cell in row)


def _versions(
    sheet: Sheet, rows: list[tuple[int, list[Any]]], reader: RowReader, reading: Reading
) -> Iterator[_Version]:
    above: _Version | None = None
    for (previous, _), (number, row) in pairwise([(0, []), *rows]):
        known = reader.identify(row)
        if known.manuscript_id.casefold() == "draft":
            reading.problems.append(Problem(sheet.name, number, "draft", "open", "It was never submitted."))
            continue
        try:
            version = reader.read(row, known)
        except BadRow as fault:
            above = _Version(known, sheet.name, number, str(fault))
            yield above
            continue
        has_title = any(map(str.isalpha, known.title))
        # With merged cells, an author's row holds nothing but the name.
        only_a_name = version.authors and not known.title and not version.submitted
        # After a blank line, a lone cell is more likely a signature.
        if (
            above
            and only_a_name
            and (above.row == number - 1 or (above.row == previous and _filled_cells(row) > 1))
            and known.manuscript_id in ("", above.manuscript.manuscript_id)
        ):
            above = above._replace(manuscript=replace(above.manuscript, authors=version.authors), row=number)
            yield above
        elif has_title or (known.manuscript_id and not known.title):
            above = _Version(version, sheet.name, number)
            yield above
        elif _filled_cells(row) == 1:
            reading.problems.append(Problem(sheet.name, number, "", "not_data", "It is a note."))
        else:
            reading.problems.append(Problem(sheet.name, number, "", "bad_row", "It has no title. Add one."))


def _by_paper(versions: list[_Version]) -> list[list[_Version]]:
    """Rows with one id, or with none and one title, may still be several papers."""
    if len(versions) == 1:
        return [versions]
    is_same = is_same_under_one_id if versions[0].manuscript.has_id else is_same_without_id
    papers: list[tuple[list[Manuscript], list[_Version]]] = []
    for version in versions:
        # A lone name may be one of a row for each author.
        one = replace(version.manuscript, all_authors=len(version.manuscript.authors) > 1)
        for seen, rows in papers[-_NAMESAKES:]:
            if any(is_same(one, other) for other in seen[-_NAMESAKES:]):
                seen.append(one)
                rows.append(version)
                break
        else:
            papers.append(([one], [version]))
    return [rows for _, rows in papers]


def _settle(versions: list[_Version], reading: Reading) -> None:
    """Make one manuscript of its rows, and account for each of them."""

    def account(version: _Version, kind: str, message: str) -> None:
        reading.problems.append(Problem(version.sheet, version.row, version.manuscript.manuscript_id, kind, message))

    good = sorted((version for version in versions if not version.fault), key=lambda v: sequence(v.manuscript))
    steps, used = [], []
    for _, group in groupby(good, key=lambda version: sequence(version.manuscript)):
        first, *others = group
        authors, abstract = list(first.manuscript.authors), first.manuscript.abstract
        for other in others:  # a row for each author, or for each review
            if other.manuscript.title and token_set_ratio(first.manuscript.title, other.manuscript.title) < 60:
                account(other, "bad_row", f"Row {first.row} has the same id and another title. Correct one id.")
                continue
            authors += [author for author in other.manuscript.authors if author not in authors]
            abstract = abstract or other.manuscript.abstract
            used.append(other)
        used.append(first)
        step = first.manuscript
        steps.append(replace(step, authors=without_repeats(authors), abstract=abstract) if others else step)
    for version in versions:
        if version.fault:
            account(version, "bad_row", version.fault)
    if not good:
        return
    *earlier, last = used
    for version in earlier:
        account(version, "merged", f"It is part of the manuscript in row {last.row}.")
    manuscript = reduce(followed_by, steps)
    if not manuscript.title:
        manuscript = replace(manuscript, title=next((step.title for step in reversed(steps) if step.title), ""))
    if later := [v.row for v in versions if v.fault and v.manuscript.revision > manuscript.revision]:
        account(last, "bad_row", f"Its later revision in row {later[0]} cannot be read. Correct that row.")
    elif not manuscript.title:
        account(last, "bad_row", "It has no title. Add one.")
    elif manuscript.decision == "unknown":
        reading.unknown_words[manuscript.decision_text] += 1
        remedy = "Add it to a vocabulary file (--vocabulary)."
        account(last, "unknown_decision", f'The decision "{manuscript.decision_text}" is not known. {remedy}')
    else:
        reading.manuscripts.append(manuscript)
        if manuscript.decision != "rejected":
            account(last, manuscript.decision, f"It is {FATES[manuscript.decision]}.")

"""Reads rows as versions of manuscripts."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

from elsewhere.exports.result import Problem, Reading
from elsewhere.exports.rows import BadRow, RowReader
from elsewhere.records import Manuscript
from elsewhere.sheets.reader import Sheet, cell_text


class Version(NamedTuple):
    manuscript: Manuscript
    sheet: str
    row: int
    fault: str = ""


def _filled_cells(row: list[Any]) -> int:
    return sum(bool(cell_text(cell)) for cell in row)


def read_versions(
    sheet: Sheet, rows: list[tuple[int, list[Any]]], reader: RowReader, reading: Reading
) -> Iterator[Version]:
    above: Version | None = None
    for (previous, _), (number, row) in pairwise([(0, []), *rows]):
        known = reader.identify(row)
        if known.manuscript_id.casefold() == "draft":
            reading.problems.append(Problem(sheet.name, number, "draft", "open", "It was never submitted."))
            continue
        try:
            version = reader.read(row, known)
        except BadRow as fault:
            above = Version(known, sheet.name, number, str(fault))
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
            above = Version(version, sheet.name, number)
            yield above
        elif _filled_cells(row) == 1:
            reading.problems.append(Problem(sheet.name, number, "", "not_data", "It is a note."))
        else:
            reading.problems.append(Problem(sheet.name, number, "", "bad_row", "It has no title. Add one."))

"""Reads a sheet's rows of data, from top to bottom, as versions of manuscripts.

An export may have a row for each revision, author or review of a manuscript. A version is what one such row says.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from elsewhere.exports.data_rows import NumberedRows
from elsewhere.exports.result import Problem, Reading
from elsewhere.exports.rows import BadRow, RowReader
from elsewhere.exports.turns import Turns
from elsewhere.records import Manuscript
from elsewhere.sheets.reader import Sheet, cell_text

NO_TITLE = "It has no title. Add one."


class Version(NamedTuple):
    """What one row says of a manuscript, and where that row is."""

    manuscript: Manuscript
    sheet: str
    row: int
    fault: str = ""  # why the row cannot be read; `manuscript` then has only what identifies it
    turns: Turns = ()  # empty where `manuscript` says all that the row does
    tells_of_transfer: bool = False


def read_versions(sheet: Sheet, rows: NumberedRows, reader: RowReader, reading: Reading) -> Iterator[Version]:
    """Yields a version for each row that tells of a manuscript. Every other row gets a problem in `reading`."""
    above: Version | None = None
    for at, (number, row) in enumerate(rows):
        identity = reader.identify(row)
        if identity.manuscript_id.casefold() == "draft":  # ScholarOne's id for what was never submitted
            reading.problems.append(Problem(sheet.name, number, "draft", "open", "It was never submitted."))
            continue
        tells_of_transfer = reader.past.tells_of_transfer(row)
        try:
            manuscript = reader.read(row, identity)
        except BadRow as fault:
            above = Version(identity, sheet.name, number, str(fault), tells_of_transfer=tells_of_transfer)
            yield above
            continue

        has_title = any(map(str.isalpha, manuscript.title))
        has_only_id = manuscript.manuscript_id and not manuscript.title  # another row may give the title
        if above and _is_further_author(manuscript, above.manuscript) and _comes_next(above, rows, at):
            with_this_author = replace(above.manuscript, authors=manuscript.authors)
            above = above._replace(manuscript=with_this_author, row=number)
            yield above
        elif has_title or has_only_id:
            turns = reader.past.turns(row, manuscript)
            above = Version(manuscript, sheet.name, number, turns=turns, tells_of_transfer=tells_of_transfer)
            yield above
        elif _filled_cells(row) == 1:
            reading.problems.append(Problem(sheet.name, number, "", "not_data", "It is a note."))
        else:
            reading.problems.append(Problem(sheet.name, number, "", "bad_row", NO_TITLE))


def _is_further_author(manuscript: Manuscript, above: Manuscript) -> bool:
    """Tells whether a row only adds a name, as when a report merges the other cells over all of a team's rows."""
    if manuscript.title or manuscript.submitted or not manuscript.authors:
        return False
    return manuscript.manuscript_id in ("", above.manuscript_id)


def _comes_next(above: Version, rows: NumberedRows, at: int) -> bool:
    """Tells whether `rows[at]` is the next row of data after `above`.

    After a blank line it must fill several cells, because a lone name there is more likely a signature.
    """
    number, row = rows[at]
    if above.row == number - 1:
        return True
    previous_number, _ = rows[at - 1]
    return above.row == previous_number and _filled_cells(row) > 1


def _filled_cells(row: list[Any]) -> int:
    return sum(1 for cell in row if cell_text(cell))

"""Holds the rows of one table, without the emptiness that a stray cell far below or beside it would bring."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from elsewhere.sheets import limits

_LONGEST_KEPT_GAP = 10  # blank rows

Cells = dict[int, Any]  # the filled cells of a row, by column


@dataclass
class Grid:
    """The rows of a table whose header has not been found yet. Of a long run of blank rows, only the first is kept."""

    rows: list[list[Any]] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)  # what a spreadsheet program shows beside each row

    def add_blanks(self, before: int) -> None:
        """Adds the blank rows between the last row so far and the row numbered `before`."""
        last_number = self.numbers[-1] if self.numbers else 0
        gap = range(last_number + 1, before)
        if len(gap) > _LONGEST_KEPT_GAP:
            gap = gap[:1]
        for number in gap:
            self.rows.append([])
            self.numbers.append(number)


def _is_blank(row: list[Any]) -> bool:
    if row.count("") == len(row):  # the usual kind, and much quicker to see
        return True
    return all(isinstance(cell, str) and not cell.strip() for cell in row)


def grid_of_rows(rows: Iterable[tuple[int, list[Any]]]) -> Grid:
    """Builds a grid from numbered rows in rising order. Numbers that are skipped count as blank rows."""
    grid = Grid()
    number = 0
    for number, row in rows:
        if not _is_blank(row):
            grid.add_blanks(before=number)
            grid.rows.append(row)
            grid.numbers.append(number)
    grid.add_blanks(before=number + 1)
    return grid


def grid_of_cells(name: str, rows: dict[int, Cells]) -> Grid:
    """Builds a grid from the filled cells of the file `name`, by row number. Wholly empty columns are left out."""
    columns = sorted({column for cells in rows.values() for column in cells})
    limits.check_table(name, len(rows), len(columns))

    def as_row(cells: Cells) -> list[Any]:
        return [cells.get(column, "") for column in columns]

    return grid_of_rows((number, as_row(rows[number])) for number in sorted(rows))

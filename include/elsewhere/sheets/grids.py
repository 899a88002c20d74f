"""The rows of one table, without the emptiness that a stray cell leaves around it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from elsewhere.sheets import limits

_SHORT_GAP = 10

Cells = dict[int, Any]  # the filled cells of a row, by column


@dataclass
class Grid:
    """A long run of blank rows stands as its first."""

    rows: list[list[Any]] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)  # what a spreadsheet program shows beside each row

    def add_blanks(self, before: int) -> None:
        gap = range(self.numbers[-1] + 1 if self.numbers else 1, before)
        for number in gap if len(gap) <= _SHORT_GAP else gap[:1]:
            self.rows.append([])
            self.numbers.append(number)


def _is_blank(row: list[Any]) -> bool:
    return row.count("") == len(row) or all(isinstance(cell, str) and not cell.strip() for cell in row)


def grid_of_rows(rows: Iterable[tuple[int, list[Any]]]) -> Grid:
    grid, number = Grid(), 0
    for number, row in rows:
        if not _is_blank(row):
            grid.add_blanks(before=number)
            grid.rows.append(row)
            grid.numbers.append(number)
    grid.add_blanks(before=number + 1)
    return grid


def grid_of_cells(name: str, rows: dict[int, Cells]) -> Grid:
    """Columns that are empty throughout are left out."""
    columns = sorted({column for cells in rows.values() for column in cells})
    limits.check_table(name, len(rows), len(columns))
    filled = ((number, [cells.get(column, "") for column in columns]) for number, cells in sorted(rows.items()))
    return grid_of_rows(filled)

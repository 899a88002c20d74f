"""Rewrites an xlsx workbook so that stray cells, far from its table, lie next to the table.

The parser makes room for the whole rectangle around a sheet's cells: 900 MB for one cell at Z1048576. So the empty
rows and columns are closed up first, by changing each cell's address in the XML.
"""

import io
import re
import zipfile

_SHEET = re.compile(r"xl/worksheets/[^/]+\.xml", re.I)
# A cell's start tag, such as <c r="B7" t="s">.
_CELL = re.compile(
    rb"""(?P<before><(?:\w+:)?c\s[^<>]*?\br=["'])(?P<column>[A-Z]{1,3})(?P<row>[0-9]{1,9})(?P<after>["'][^<>]*>)"""
)
_WIDE_COLUMN = re.compile(rb""" r=["']([A-Z]{2,3})[0-9]""")
_SMALL_AREA = 100_000  # cells


def without_gaps(data: bytes) -> tuple[bytes, list[int]]:
    """Returns the workbook without empty rows and columns, and the number that each remaining row had before.

    A workbook that has no far cells is returned as it is, with no numbers.
    """
    source = zipfile.ZipFile(io.BytesIO(data))
    sheets = [name for name in source.namelist() if _SHEET.fullmatch(name)]
    if not any(_is_sparse(source.read(name)) for name in sheets):
        return data, []

    filled_columns = set()
    filled_rows = set()
    for name in sheets:
        for cell in _CELL.finditer(source.read(name)):
            if _is_filled(cell):
                filled_columns.add(cell["column"])
                filled_rows.add(cell["row"])
    old_columns = sorted(filled_columns, key=_column_number)
    old_rows = sorted(filled_rows, key=int)
    new_column = {old: _column_letters(number) for number, old in enumerate(old_columns, 1)}
    new_row = {old: b"%d" % number for number, old in enumerate(old_rows, 1)}

    def moved(cell: re.Match[bytes]) -> bytes:
        if not _is_filled(cell):
            return b""
        return cell["before"] + new_column[cell["column"]] + new_row[cell["row"]] + cell["after"]

    rewritten = io.BytesIO()
    with zipfile.ZipFile(rewritten, "w") as target:
        for name in source.namelist():
            content = source.read(name)
            target.writestr(name, _CELL.sub(moved, content) if name in sheets else content)
    return rewritten.getvalue(), [int(old) for old in old_rows]


def _is_sparse(sheet: bytes) -> bool:
    """Tells whether a sheet's rectangle has more cells than its XML has bytes.

    That can be seen without parsing the cells, so an ordinary sheet costs little.
    """
    last_address_at = max(sheet.rfind(b' r="'), sheet.rfind(b" r='")) + len(b' r="')
    last_row = re.match(rb"[A-Z]*([0-9]+)", sheet[last_address_at : last_address_at + 12])
    if not last_row:
        return False
    columns_after_z = {found[1] for found in _WIDE_COLUMN.finditer(sheet)}
    width = max(map(_column_number, columns_after_z), default=26)
    return int(last_row[1]) * width > max(len(sheet), _SMALL_AREA)


def _is_filled(cell: re.Match[bytes]) -> bool:
    """Tells whether a cell has content. One that only has a format closes its own tag."""
    return not cell["after"].endswith(b"/>")


def _column_number(letters: bytes) -> int:
    """Returns 1 for A, and 27 for AA."""
    number = 0
    for letter in letters:
        number = number * 26 + letter - ord("A") + 1
    return number


def _column_letters(number: int) -> bytes:
    """Returns A for 1, and AA for 27."""
    letters = b""
    while number:
        number, last = divmod(number - 1, 26)
        letters = bytes([ord("A") + last]) + letters
    return letters

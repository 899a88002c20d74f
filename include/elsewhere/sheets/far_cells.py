"""An xlsx workbook with its stray cells moved up to the table.

The parser makes room for the whole rectangle around a sheet's cells: 900 MB for one cell at Z1048576.
"""

import io
import re
import zipfile

_SHEET = re.compile(r"xl/worksheets/[^/]+\.xml", re.I)
_CELL = re.compile(rb"""(<(?:\w+:)?c\s[^<>]*?\br=["'])([A-Z]{1,3})([0-9]{1,9})(["'][^<>]*>)""")
_WIDE_COLUMN = re.compile(rb""" r=["']([A-Z]{2,3})[0-9]""")
_SMALL_AREA = 100_000


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _column_letters(number: int) -> bytes:
    ahead, last = divmod(number - 1, 26)
    return (_column_letters(ahead) if ahead else b"") + bytes([ord("A") + last])


def _is_sparse(sheet: bytes) -> bool:
    """Its rectangle has more cells than its text has bytes. This is quick to see, and spares a full sheet the rest."""
    last_reference = max(sheet.rfind(b' r="'), sheet.rfind(b" r='"))
    last_row = re.match(rb"[A-Z]*([0-9]+)", sheet[last_reference + 4 : last_reference + 16])
    width = max(map(_column_number, {found[1] for found in _WIDE_COLUMN.finditer(sheet)}), default=26)
    return bool(last_row and int(last_row[1]) * width > max(len(sheet), _SMALL_AREA))


def _is_filled(cell: re.Match[bytes]) -> bool:
    return not cell[4].endswith(b"/>")


def without_gaps(data: bytes) -> tuple[bytes, list[int]]:
    """The workbook, and the true number of each of its rows; no numbers if nothing was moved."""
    source = zipfile.ZipFile(io.BytesIO(data))
    sheets = list(filter(_SHEET.fullmatch, source.namelist()))
    if not any(_is_sparse(source.read(name)) for name in sheets):
        return data, []
    columns, rows = set(), set()
    for name in sheets:
        for cell in filter(_is_filled, _CELL.finditer(source.read(name))):
            columns.add(cell[2])
            rows.add(cell[3])
    new_column = {old: _column_letters(new) for new, old in enumerate(sorted(columns, key=_column_number), 1)}
    new_row = {old: b"%d" % new for new, old in enumerate(sorted(rows, key=int), 1)}

    def moved(cell: re.Match[bytes]) -> bytes:
        return cell[1] + new_column[cell[2]] + new_row[cell[3]] + cell[4] if _is_filled(cell) else b""

    with zipfile.ZipFile(packed := io.BytesIO(), "w") as target:
        for name in source.namelist():
            target.writestr(name, _CELL.sub(moved, source.read(name)) if name in sheets else source.read(name))
    return packed.getvalue(), sorted(map(int, rows))

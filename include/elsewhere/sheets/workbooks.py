"""Cells of an xlsx, xls or ods workbook.

The parser of xlsx and xls is native code, and a damaged or hostile file can make it abort or ask for all memory.
It therefore runs in a child process, which is this module run as a program.
"""

import io
import pickle
import subprocess
import sys
import zipfile
import zlib
from contextlib import suppress
from itertools import count

from elsewhere.errors import InputError
from elsewhere.sheets import limits
from elsewhere.sheets.far_cells import without_gaps
from elsewhere.sheets.grids import Grid, grid_of_rows
from elsewhere.sheets.xml_sheets import read_open_document

_MEMORY = 8 * 2**30
_SECONDS = 900
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, subprocess.SubprocessError)


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def _check_unpacked(name: str, archive: zipfile.ZipFile) -> None:
    unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > limits.MAX_UNPACKED_BYTES:
        sizes = f"{unpacked:,} bytes once unpacked, where the limit is {limits.MAX_UNPACKED_BYTES:,}"
        raise limits.too_large(name, sizes)


def read_workbook(name: str, data: bytes) -> dict[str, Grid]:
    """The rows of each visible sheet."""
    try:
        if data.startswith(b"PK"):
            archive = zipfile.ZipFile(io.BytesIO(data))
            _check_unpacked(name, archive)
            if "content.xml" in archive.namelist():
                return read_open_document(name, archive.read("content.xml"))
        child = [sys.executable, "-P", "-m", __name__]
        answer = subprocess.run(child, input=data, capture_output=True, check=True, timeout=_SECONDS)
    except _DAMAGE:
        raise InputError(
            f"{name} cannot be opened as a workbook: it is damaged, has a password, or is another kind of file. "
            "Open it in a spreadsheet program and save the table as .xlsx or CSV."
        ) from None
    return pickle.loads(answer.stdout)  # written by `_serve`, not by the user


def _serve() -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with suppress(ImportError, ValueError, OSError):  # macOS cannot limit memory
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    data = sys.stdin.buffer.read()
    data, true_numbers = without_gaps(data) if data.startswith(b"PK") else (data, [])
    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(data)), {}
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet = book.get_sheet_by_name(about.name)
            rows = sheet.iter_rows() if sheet.start else ()  # from row 1, and from the first filled column
            sheets[about.name] = grid_of_rows(zip(true_numbers or count(1), rows, strict=False))
    pickle.dump(sheets, sys.stdout.buffer)


if __name__ == "__main__":
    _serve()

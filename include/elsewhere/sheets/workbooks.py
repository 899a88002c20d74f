"""Reads the sheets of an xlsx, xls or ods workbook.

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

_ZIP_START = b"PK\x03\x04"  # xlsx and ods
_XLS_START = b"\xd0\xcf\x11\xe0"
_CHILD_MEMORY = 8 * 2**30
_CHILD_SECONDS = 900
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, subprocess.SubprocessError)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP_START, _XLS_START))


def _check_unpacked(name: str, archive: zipfile.ZipFile) -> None:
    unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > limits.MAX_UNPACKED_BYTES:
        sizes = f"{unpacked:,} bytes once unpacked, where the limit is {limits.MAX_UNPACKED_BYTES:,}"
        raise limits.too_large(name, sizes)


def read_workbook(name: str, data: bytes) -> dict[str, Grid]:
    """Returns the grid of each visible sheet, by its title."""
    try:
        if data.startswith(_ZIP_START):
            archive = zipfile.ZipFile(io.BytesIO(data))
            _check_unpacked(name, archive)
            if "content.xml" in archive.namelist():  # an ods
                return read_open_document(name, archive.read("content.xml"))
        child = [sys.executable, "-P", "-m", __name__]
        answer = subprocess.run(child, input=data, capture_output=True, check=True, timeout=_CHILD_SECONDS)
    except _DAMAGE:
        raise InputError(
            f"{name} cannot be opened as a workbook: it is damaged, has a password, or is another kind of file. "
            "Open it in a spreadsheet program and save the table as .xlsx or CSV."
        ) from None
    return pickle.loads(answer.stdout)  # written by `_run_as_child`, not by the user


def _restrict_child() -> None:
    """Caps this process's memory, and forbids a core dump, which would hold the user's file."""
    with suppress(ImportError, ValueError, OSError):  # macOS cannot limit memory
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_CHILD_MEMORY, _CHILD_MEMORY))


def _run_as_child() -> None:
    """Parses the workbook on standard input, and writes its pickled grids to standard output."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    _restrict_child()
    data = sys.stdin.buffer.read()
    true_numbers: list[int] = []
    if data.startswith(_ZIP_START):
        data, true_numbers = without_gaps(data)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    grids = {}
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet = book.get_sheet_by_name(about.name)
            rows = sheet.iter_rows() if sheet.start else ()  # from row 1, and from the first filled column
            numbers = true_numbers or count(1)
            grids[about.name] = grid_of_rows(zip(numbers, rows, strict=False))
    pickle.dump(grids, sys.stdout.buffer)


if __name__ == "__main__":
    _run_as_child()

"""Cells of an xlsx, xls or ods workbook.

The parser is native code, and a damaged or hostile file can make it abort or ask for all memory. It therefore
runs in a child process, which is this module run as a program.
"""

import io
import pickle
import subprocess
import sys
import zipfile
from contextlib import suppress
from typing import Any

from elsewhere.errors import InputError
from elsewhere.exports import limits

_MEMORY = 8 * 2**30
_SECONDS = 900


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_workbook(name: str, data: bytes) -> dict[str, list[list[Any]]]:
    """The rows of each visible sheet, from row 1."""
    unreadable = InputError(
        f"{name} cannot be opened as a workbook: it is damaged, has a password, has cells far outside its table, "
        "or is another kind of file. Open it in a spreadsheet program and save the table as .xlsx or CSV."
    )
    try:
        if data.startswith(b"PK"):
            unpacked = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
            if unpacked > limits.MAX_UNPACKED_BYTES:
                sizes = f"{unpacked:,} bytes once unpacked, where the limit is {limits.MAX_UNPACKED_BYTES:,}"
                raise limits.too_large(name, sizes)
        child = [sys.executable, "-P", "-m", __name__]
        answer = subprocess.run(child, input=data, capture_output=True, check=True, timeout=_SECONDS)
    except (zipfile.BadZipFile, NotImplementedError, ValueError, subprocess.SubprocessError):
        raise unreadable from None
    sheets: dict[str, list[list[Any]]] = pickle.loads(answer.stdout)  # written by `_serve`, not by the user
    limits.check_rows(name, sum(map(len, sheets.values())))
    return sheets


def _serve() -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with suppress(ImportError, ValueError):  # not every system can limit memory
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = {
        sheet.name: book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
    }
    pickle.dump(sheets, sys.stdout.buffer)


if __name__ == "__main__":
    _serve()

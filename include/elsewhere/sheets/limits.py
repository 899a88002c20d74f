"""Refuses files that are too large to read safely. Each limit is well above an export of a million rows."""

from elsewhere.errors import InputError

MAX_BYTES = 2**30
MAX_UNPACKED_BYTES = 2 * 2**30
MAX_ROWS = 2_000_000
MAX_COLUMNS = 16_384
MAX_CELLS = 100_000_000


def too_large(name: str, what: str) -> InputError:
    return InputError(f"{name} is too large: {what}. Split it, for example by journal or by year.")


def check_bytes(name: str, size: int) -> None:
    if size > MAX_BYTES:
        raise too_large(name, f"{size:,} bytes, where the limit is {MAX_BYTES:,}")


def check_rows(name: str, rows: int) -> None:
    if rows > MAX_ROWS:
        raise too_large(name, f"over {MAX_ROWS:,} rows")


def check_table(name: str, rows: int, columns: int) -> None:
    """Checks a table's size before it is built, because a few bytes of markup can claim any number of cells."""
    check_rows(name, rows)
    if columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise too_large(name, f"over {MAX_COLUMNS:,} columns or {MAX_CELLS:,} cells")

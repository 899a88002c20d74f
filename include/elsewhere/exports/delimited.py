"""Rows of separated text, whether or not its writer quoted them properly."""

import csv
import re
from collections.abc import Iterator

SEPARATORS = ",;\t|"
NO_SEPARATOR = "\x1f"
csv.field_size_limit(2**24)  # the authors of a large collaboration pass the default


def split_lines(text: str) -> list[str]:
    # Not str.splitlines, which also breaks at the control characters that titles can hold.
    return re.findall(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+", text.replace("\x00", "").rstrip("\x1a"))


def _loosely(line: str, separator: str) -> list[str]:
    """Quotes count only where they wrap a whole cell."""
    mark = re.escape(separator)
    cell = re.compile(rf'{mark}(?: *"((?:[^"]|"")*+)" *(?={mark}|$)|([^{mark}]*))')
    cells = cell.finditer(separator + line.rstrip("\r\n"))
    return [found[2] if found[1] is None else found[1].replace('""', '"') for found in cells]


def _swallowed_rows(record: list[str], lines: list[str], separator: str) -> bool:
    """A stray opening quote runs on to the next quote, and makes one cell of the rows between."""
    full = max(len(record) - 1, 2)
    if separator == ",":  # an abstract's paragraphs have commas too
        return False
    return all(line.count(separator) >= full for line in lines if line.strip())


def read_rows(lines: list[str], separator: str) -> Iterator[list[str]]:
    start = 0
    while start < len(lines):
        rest = map(lines.__getitem__, range(start, len(lines)))
        reader = csv.reader(rest, delimiter=separator, strict=True, skipinitialspace=True)
        taken = 0
        try:
            for record in reader:
                spans_lines = reader.line_num - taken > 1
                if spans_lines and _swallowed_rows(record, lines[start + taken : start + reader.line_num], separator):
                    break
                yield record
                taken = reader.line_num
            else:
                return
        except csv.Error:
            pass
        yield _loosely(lines[start + taken], separator)
        start += taken + 1

"""Rows of separated text, whether or not its writer quoted them properly."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress

SEPARATORS = ",;\t|"
NO_SEPARATOR = "\x1f"
_BLANK_RUN = re.compile(r"(?:[,;\t| ]*+(?:\r\n?|\n)){50,}+")
_LONGEST_RECORD = 100  # lines
csv.field_size_limit(2**24)  # the authors of a large collaboration pass the default


def split_lines(text: str) -> list[str]:
    """A long run of blank lines stays in one piece."""
    # Not str.splitlines, which also breaks at the control characters that titles can hold.
    line = rf"{_BLANK_RUN.pattern}|[^\r\n]*(?:\r\n?|\n)|[^\r\n]+"
    return re.findall(line, text.replace("\x00", "").rstrip("\x1a"))


def _loosely(line: str, separator: str) -> list[str]:
    """Quotes count only where they wrap a whole cell. Inside it they are doubled, or open and close a quotation."""
    mark = re.escape(separator)
    doubled, paired = r'(?:[^"]|"")*+', r'(?:[^"]|(?<![\w.,?!])"[^"]*+")*?'
    cell = re.compile(rf'{mark}(?: *"(?:({doubled})|({paired}))" *(?={mark}|$)|([^{mark}]*))')
    cells = cell.findall(separator + line.rstrip("\r\n"))
    return [escaped.replace('""', '"') or unescaped or bare for escaped, unescaped, bare in cells]


def _all_quoted(lines: list[str], start: int, separator: str, width: int) -> tuple[list[str], int] | None:
    """eJournalPress wraps every cell in quotes, and doubles none inside. The cells, and how many lines they take."""
    if width < 2 or not lines[start].startswith('"'):
        return None
    mark = re.escape(separator)
    between = rf'"{mark}"(?!{mark}"|$)'  # a cell may itself end in a quote and a comma
    text = ""
    for taken, line in enumerate(lines[start : start + _LONGEST_RECORD], 1):
        if text and re.match(rf'"(?!{mark}|\s*$)', line):  # the next row
            break
        text += line
        cells = re.split(between, text.rstrip()[1:])
        if len(cells) > width:
            break
        if len(cells) == width and cells[-1].endswith('"'):
            return [*cells[:-1], cells[-1][:-1]], taken
    return None


def _swallowed_rows(record: list[str], lines: list[str], separator: str) -> bool:
    """A stray opening quote runs on to the next quote, and makes one cell of the rows between."""
    full = max(len(record) - 1, 2)
    if separator == ",":  # an abstract's paragraphs have commas too
        return False
    return all(line.count(separator) >= full for line in lines if line.strip())


def read_rows(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each row with the number that a spreadsheet program would give it."""
    start, number, width = 0, 1, 0
    while start < len(lines):
        rest = map(lines.__getitem__, range(start, len(lines)))
        reader, first = csv.reader(rest, delimiter=separator, strict=True, skipinitialspace=True), start
        with suppress(csv.Error):
            for record in reader:
                end = first + reader.line_num
                if end - start > 1 and _swallowed_rows(record, lines[start:end], separator):
                    break
                if not record and _BLANK_RUN.fullmatch(lines[start]):
                    break
                if len(record) > width and _all_quoted(lines, start, separator, width):
                    break
                yield number, record
                start, number, width = end, number + 1, max(width, len(record))
            else:
                return
        line = lines[start]
        if _BLANK_RUN.fullmatch(line):
            start, number = start + 1, number + line.count("\n") + line.count("\r") - line.count("\r\n")
            continue
        record, taken = _all_quoted(lines, start, separator, width) or (_loosely(line, separator), 1)
        yield number, record
        start, number = start + taken, number + 1

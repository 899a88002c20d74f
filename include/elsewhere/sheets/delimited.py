"""Reads CSV and other separated text into rows, whether or not its writer quoted the cells properly.

Python's `csv` reads for as long as the text is well formed. Where it fails, or gives a row that shows signs of a stray
quote, that one row is read by more forgiving rules, and `csv` starts again after it.
"""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress

SEPARATORS = ",;\t|"
NO_SEPARATOR = "\x1f"  # a character that no file has, for reading each line as one cell
_BLANK_RUN = re.compile(r"(?:[,;\t| ]*+(?:\r\n?|\n)){50,}+")
_LONGEST_RECORD = 100  # lines
csv.field_size_limit(2**24)  # the authors of a large collaboration pass the default


def split_lines(text: str) -> list[str]:
    """Splits text into lines, with their line ends. A long run of blank lines stays in one piece, to be skipped."""
    text = text.replace("\x00", "").rstrip("\x1a")  # DOS ends a file with that
    # Not str.splitlines, which also breaks at the control characters that titles can hold.
    line = rf"{_BLANK_RUN.pattern}|[^\r\n]*(?:\r\n?|\n)|[^\r\n]+"
    return re.findall(line, text)


def read_rows(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    """Yields each row with the number that a spreadsheet program would give it. `lines` come from `split_lines`."""
    start = 0  # the line at which the next row starts
    number = 1
    width = 0  # of the widest well-formed row so far
    while start < len(lines):
        for cells, end in _well_formed_rows(lines, start, separator, width):
            yield number, cells
            start = end
            number += 1
            width = max(width, len(cells))
        if start == len(lines):
            return

        line = lines[start]
        if _BLANK_RUN.fullmatch(line):
            start += 1
            number += _count_line_ends(line)
            continue
        if quoted := _read_all_quoted(lines, start, separator, width):
            cells, start = quoted
        else:
            cells = _read_loosely(line, separator)
            start += 1
        yield number, cells
        number += 1


def _well_formed_rows(lines: list[str], first: int, separator: str, width: int) -> Iterator[tuple[list[str], int]]:
    """Yields the rows that `csv` reads from line `first` on, each with the index of the line after it.

    It stops before a long blank run, and before any row that `csv` cannot read or seems to have misread.
    """
    rest = map(lines.__getitem__, range(first, len(lines)))  # a slice would copy them all at every restart
    reader = csv.reader(rest, delimiter=separator, strict=True, skipinitialspace=True)
    start = first
    with suppress(csv.Error):
        for cells in reader:
            end = first + reader.line_num
            if end - start > 1 and _has_swallowed_rows(cells, lines[start:end], separator):
                return
            if not cells and _BLANK_RUN.fullmatch(lines[start]):
                return
            if len(cells) > width:
                if _read_all_quoted(lines, start, separator, width):  # an undoubled quote has split a cell
                    return
                width = len(cells)
            yield cells, end
            start = end


def _count_line_ends(text: str) -> int:
    return text.count("\n") + text.count("\r") - text.count("\r\n")


def _has_swallowed_rows(cells: list[str], lines: list[str], separator: str) -> bool:
    """Tells whether a row that spans several lines is really several rows, each with a full set of separators.

    A stray opening quote runs on to the next quote, and makes one cell of the rows between.
    """
    if separator == ",":  # an abstract's paragraphs have commas too
        return False
    full_set = max(len(cells) - 1, 2)
    return all(line.count(separator) >= full_set for line in lines if line.strip())


def _read_all_quoted(lines: list[str], start: int, separator: str, width: int) -> tuple[list[str], int] | None:
    """Reads a row as eJournalPress writes it: every cell is in quotes, and those inside a cell are not doubled.

    Returns the cells and the index of the line after them, or None if that does not give exactly `width` cells.
    """
    if width < 2 or not lines[start].startswith('"'):
        return None
    sep = re.escape(separator)
    between_cells = rf'"{sep}"(?!{sep}"|$)'  # a cell may itself end in a quote and a comma
    start_of_row = rf'"(?!{sep}|\s*$)'
    text = ""
    for end, line in enumerate(lines[start : start + _LONGEST_RECORD], start + 1):
        if text and re.match(start_of_row, line):
            return None
        text += line
        cells = re.split(between_cells, text.rstrip().removeprefix('"'))
        if len(cells) > width:
            return None
        if len(cells) == width and cells[-1].endswith('"'):
            cells[-1] = cells[-1].removesuffix('"')
            return cells, end
    return None


def _read_loosely(line: str, separator: str) -> list[str]:
    """Reads one line as a row, taking quotes for markup only where they wrap a whole cell."""
    sep = re.escape(separator)
    # Inside a wrapped cell, quotes are either all doubled, or they open and close quotations.
    with_doubled_quotes = r'(?:[^"]|"")*+'
    with_quotations = r'(?:[^"]|(?<![\w.,?!])"[^"]*+")*?'
    wrapped = rf' *"(?:({with_doubled_quotes})|({with_quotations}))" *(?={sep}|$)'
    unwrapped = rf"([^{sep}]*)"
    found = re.findall(rf"{sep}(?:{wrapped}|{unwrapped})", separator + line.rstrip("\r\n"))
    return [doubled.replace('""', '"') or quoting or bare for doubled, quoting, bare in found]

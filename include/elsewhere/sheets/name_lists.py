"""Turns the lists of names that programs write, in JSON or printed into a cell by Python or R, into plain text."""

import ast
import json
import re
import warnings
from contextlib import suppress
from typing import Any

_QUOTED = r"""u?(?:'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+")"""
# ['A', 'B'], ('A', 'B'), {'A', 'B'}, or R's c("A", "B")
_LIST_OF_STRINGS = re.compile(rf"(?:[\[({{]|c\()\s*(?:(?:{_QUOTED}|None|null|nan)[\s,;]*+)++[\])}}]", re.S)
_START_OF_LITERAL = re.compile(r"""[\[{]\s*['"{\[]""")
_IN_SQUARE_BRACKETS = re.compile(r"\[[^\[\]]*\]")
_REMARK = re.compile(r"\b(?:authors?|redacted|removed|blinded|hidden|anonymi[sz]ed|object|not)\b", re.I)
_LONGEST_LITERAL = 1_000_000


def as_cell(value: Any) -> Any:
    """Returns a JSON value as one cell. A list becomes its items with semicolons between them."""
    if isinstance(value, list):
        return "; ".join(str(as_cell(item)) for item in value if not isinstance(item, list))
    if isinstance(value, dict):
        if "value" not in value:
            return _name_of(value)
        wrapped = value["value"]  # OpenReview wraps every field like this
        return "" if isinstance(wrapped, dict) else as_cell(wrapped)
    is_nan = value != value
    return "" if value is None or is_nan else value


def _name_of(author: dict[Any, Any]) -> str:
    """Returns the name in an object with keys such as `family` and `given`, `lastName` and `firstName`, or `name`."""
    parts = {}
    for key, part in author.items():
        if isinstance(part, str):
            kind = re.sub(r"[_ ]?name$", "", str(key).lower())  # "surname" gives "sur", and "name" nothing
            parts[kind] = part
    family = parts.get("family") or parts.get("last") or parts.get("sur")
    given = parts.get("given") or parts.get("first")
    if family or given:
        return ", ".join(part for part in (family, given) if part)
    return parts.get("") or parts.get("full", "")


def unlisted(cell: str) -> str:
    """Returns the names of a printed list with semicolons between them. Any other cell is returned as it is."""
    if not cell.startswith(("[", "(", "{", "c(")) or len(cell) > _LONGEST_LITERAL:
        return cell
    if _LIST_OF_STRINGS.fullmatch(cell):  # taken one by one, because NumPy prints no commas
        strings = re.findall(_QUOTED, cell, re.S)
        return "; ".join(map(_unquoted, strings))
    value = _parse_literal(cell)
    if isinstance(value, list | dict):
        with suppress(RecursionError):
            return str(as_cell(value))
    if _START_OF_LITERAL.match(cell):  # but it was cut short or damaged, so no name in it can be trusted
        return ""
    # "[Ada Aldermoor, Na Li]" is a list without quotes, and "[Authors removed]" is a remark.
    is_remark = cell.islower() or _REMARK.search(cell)
    if _IN_SQUARE_BRACKETS.fullmatch(cell) and not is_remark:
        return cell[1:-1]
    return cell


def _parse_literal(text: str) -> Any:
    """Parses text as JSON or as a Python literal. Returns None if it is neither."""
    with suppress(ValueError, RecursionError):
        return json.loads(text, strict=False)
    with suppress(ValueError, TypeError, SyntaxError, RecursionError, MemoryError), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Python warns of a backslash that escapes nothing
        return ast.literal_eval(text)
    return None


def _unquoted(string: str) -> str:
    unescaped = _parse_literal(string) if "\\" in string else None
    return unescaped or string.removeprefix("u")[1:-1]

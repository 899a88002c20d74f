"""Lists of names as programs write them: in JSON, or printed into a cell by Python or R."""

import ast
import json
import re
import warnings
from contextlib import suppress
from typing import Any

_QUOTED = r"""u?(?:'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+")"""
_OF_STRINGS = re.compile(rf"(?:[\[({{]|c\()\s*(?:(?:{_QUOTED}|None|null|nan)[\s,;]*+)++[\])}}]", re.S)
_REMARK = re.compile(r"\b(?:authors?|redacted|removed|blinded|hidden|anonymi[sz]ed|object|not)\b", re.I)
_LONGEST_LITERAL = 1_000_000


def as_cell(value: Any) -> Any:
    """A JSON value as one cell, with semicolons between the names of a list."""
    if isinstance(value, list):
        return "; ".join(str(as_cell(item)) for item in value if not isinstance(item, list))
    if isinstance(value, dict) and "value" in value:  # as OpenReview wraps every field
        return "" if isinstance(value["value"], dict) else as_cell(value["value"])
    if isinstance(value, dict):  # an author
        parts = {re.sub(r"[_ ]?name$", "", str(k).lower()): part for k, part in value.items() if isinstance(part, str)}
        family = parts.get("family") or parts.get("last") or parts.get("sur")
        given = parts.get("given") or parts.get("first")
        return ", ".join(filter(None, [family, given])) or parts.get("") or parts.get("full", "")
    return "" if value is None or value != value else value


def _literal(text: str) -> Any:
    with suppress(ValueError, RecursionError):
        return json.loads(text, strict=False)
    with suppress(ValueError, TypeError, SyntaxError, RecursionError, MemoryError), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Python warns of a backslash that escapes nothing
        return ast.literal_eval(text)
    return None


def _unquoted(string: str) -> str:
    unescaped = _literal(string) if "\\" in string else None
    return unescaped or string.removeprefix("u")[1:-1]


def unlisted(cell: str) -> str:
    """The names of a printed list with semicolons between them, and any other cell as it is."""
    if not cell.startswith(("[", "(", "{", "c(")) or len(cell) > _LONGEST_LITERAL:
        return cell
    if _OF_STRINGS.fullmatch(cell):  # taken one by one, because NumPy prints no commas
        return "; ".join(map(_unquoted, re.findall(_QUOTED, cell, re.S)))
    if isinstance(value := _literal(cell), list | dict):
        with suppress(RecursionError):
            return str(as_cell(value))
    if re.match(r"""[\[{]\s*['"{\[]""", cell):  # cut short, or damaged
        return ""
    is_bare_list = re.fullmatch(r"\[[^\[\]]*\]", cell) and not cell.islower() and not _REMARK.search(cell)
    return cell[1:-1] if is_bare_list else cell

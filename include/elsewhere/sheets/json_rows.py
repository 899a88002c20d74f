"""Reads JSON and JSON Lines as a table, with a row for each object and a column for each key."""

import json
import re
from typing import Any

from elsewhere.errors import InputError
from elsewhere.sheets import limits
from elsewhere.sheets.delimited import split_lines
from elsewhere.sheets.name_lists import as_cell

# JSON can spell half of a character, as when a system cuts a title short. No table or terminal can hold one.
_HALF_CHARACTER = re.compile("[\ud800-\udfff]")
# An object or a list of them. A comment or a code fence may come first, so that such a file is refused as JSON.
_JSON_START = re.compile(r'(?:\s*(?://|```).*\n)?\s*(?:\{\s*["}]|\[\s*[{\]])')
_MOST_COLUMNS = 2000


class Unreadable(list[Any]):
    """An empty row in place of a line that is not a JSON object, so that the line keeps its number and is reported."""


def is_json(text: str) -> bool:
    return bool(_JSON_START.match(text))


def read_json(name: str, text: str) -> list[list[Any]]:
    """Returns the header, followed by a row for each record."""
    records = _read_records(name, text)
    limits.check_rows(name, len(records))
    records = [_with_content_lifted(record) for record in records]
    keys = dict.fromkeys(key for record in records if isinstance(record, dict) for key in record)
    header = list(keys)[:_MOST_COLUMNS]

    rows = [[_without_half_characters(key) for key in header]]
    for record in records:
        if isinstance(record, dict):
            rows.append([_without_half_characters(as_cell(record.get(key))) for key in header])
        else:
            rows.append(Unreadable())
    return rows


def _read_records(name: str, text: str) -> Any:
    try:
        document = json.loads(text, strict=False)
    except (ValueError, RecursionError) as error:
        lines = split_lines(text)
        first_line = next(line for line in lines if line.strip())
        is_json_lines = isinstance(_parse_line(first_line), dict)
        if is_json_lines:
            return [_parse_line(line) for line in lines]
        number = getattr(error, "lineno", 1)
        raise InputError(
            f"{name}, line {number}: the JSON is broken, cut short, or has comments. Export it again."
        ) from None
    return _unwrapped(document) if isinstance(document, dict) else document


def _parse_line(line: str) -> Any:
    if not line.strip():
        return {}
    try:
        return json.loads(line, strict=False)
    except (ValueError, RecursionError):
        return Unreadable()


def _unwrapped(document: dict[str, Any]) -> list[Any]:
    """Returns the records in a wrapper such as {"articles": [...]}. Any other object is itself the only record."""
    for key, value in document.items():
        is_list_of_objects = isinstance(value, list) and value and isinstance(value[0], dict)
        if is_list_of_objects and "author" not in key.lower():
            return list(value)
    return [document]


def _with_content_lifted(record: Any) -> Any:
    """Adds the keys under `content` to a record's own, because OpenReview keeps the title and authors there."""
    if isinstance(record, dict) and isinstance(record.get("content"), dict):
        return record | record["content"]
    return record


def _without_half_characters(cell: Any) -> Any:
    if isinstance(cell, str) and not cell.isascii():
        return _HALF_CHARACTER.sub("", cell)
    return cell

"""JSON and JSON Lines as a header and rows."""

import json
import re
from typing import Any

from elsewhere.errors import InputError
from elsewhere.sheets import limits
from elsewhere.sheets.delimited import split_lines
from elsewhere.sheets.name_lists import as_cell

# JSON can spell half of a character, as when a system cuts a title short. No table or terminal can hold one.
_HALF_CHARACTER = re.compile("[\ud800-\udfff]")


class Unreadable(list[Any]):
    """Stands for a line that is not a JSON object, so that it keeps its place and is reported."""


def is_json(text: str) -> bool:
    return bool(re.match(r'(?:\s*(?://|```).*\n)?\s*(?:\{\s*["}]|\[\s*[{\]])', text))


def _parsed(text: str) -> Any:
    try:
        return json.loads(text, strict=False)
    except (ValueError, RecursionError):
        return Unreadable()


def _whole(cell: Any) -> Any:
    return _HALF_CHARACTER.sub("", cell) if isinstance(cell, str) and not cell.isascii() else cell


def _with_content(record: Any) -> Any:
    """OpenReview keeps a submission's title and authors one level down."""
    is_note = isinstance(record, dict) and isinstance(record.get("content"), dict)
    return record | record["content"] if is_note else record


def read_json(name: str, text: str) -> list[list[Any]]:
    try:
        records = json.loads(text, strict=False)
    except (ValueError, RecursionError) as error:
        lines = split_lines(text)
        if not isinstance(_parsed(next(line for line in lines if line.strip())), dict):
            line = getattr(error, "lineno", 1)
            raise InputError(
                f"{name}, line {line}: the JSON is broken, cut short, or has comments. Export it again."
            ) from None
        records = [_parsed(line) if line.strip() else {} for line in lines]
    if isinstance(records, dict):  # one record, or a wrapper such as {"articles": [...]}
        lists = [v for k, v in records.items() if v and isinstance(v, list) and "author" not in k.lower()]
        records = next((found for found in lists if isinstance(found[0], dict)), [records])
    limits.check_rows(name, len(records))
    records = list(map(_with_content, records))
    header = list(dict.fromkeys(key for record in records if isinstance(record, dict) for key in record))[:2000]
    rows = [[_whole(as_cell(r.get(key))) for key in header] if isinstance(r, dict) else Unreadable() for r in records]
    return [list(map(_whole, header)), *rows]

"""Crossref's bulk files: JSON Lines or `{"items": [...]}`, gzipped or not."""

import gzip
import zlib
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path
from typing import Any

import orjson

from elsewhere.errors import InputError

_ENDINGS = (".json", ".jsonl", ".ndjson")


def data_files(path: Path) -> list[Path]:
    if not path.exists():
        raise InputError(f"{path} does not exist. Give a Crossref data file, or a folder of them.")
    if path.is_file():
        return [path]
    files = [f for f in path.rglob("[!.]*") if f.is_file() and f.name.removesuffix(".gz").endswith(_ENDINGS)]
    if not files:
        raise InputError(f"{path} holds no .json, .jsonl or .gz data files. Unpack a tar archive first.")
    return sorted(files, key=lambda file: (file.parent, len(file.name), file.name))  # 2.jsonl before 10.jsonl


def _records_in(value: object) -> list[Any]:
    if isinstance(value, dict) and "DOI" not in value:
        value = value.get("message", value)
        if isinstance(value, dict):
            value = value.get("items", value)
    return value if isinstance(value, list) else [value]


def read_records(file: Path, complain: Callable[[str], None]) -> Iterator[dict[str, Any]]:
    """Every record with a DOI. A bad line is passed to `complain`; a bad file raises."""
    try:
        with file.open("rb") as raw:
            lines = gzip.GzipFile(fileobj=raw) if raw.peek(2)[:2] == b"\x1f\x8b" else raw
            first = lines.readline().removeprefix(b"\xef\xbb\xbf")
            is_one_document = first.strip().endswith((b"{", b"["))
            for number, line in enumerate([first + lines.read()] if is_one_document else chain([first], lines), 1):
                try:
                    records = _records_in(orjson.loads(line))
                except ValueError:
                    records = [None] if line.strip() else []
                for record in records:
                    if isinstance(record, dict) and isinstance(record.get("DOI"), str):
                        yield record
                    else:
                        complain(f"{file}, line {number}: not a Crossref record, so left out")
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{file} cannot be read ({error}). Download it again, then repeat the command.") from None

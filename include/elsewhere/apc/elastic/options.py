"""Checking a request. Whatever is not understood is refused by its name, and never ignored."""

from typing import Any

from elsewhere.errors import InputError

DEEPEST, MOST_CLAUSES, MOST_TERMS = 10, 100, 1000
_EXACT_ENDINGS = (".keyword", ".exact", ".raw")


class BadQuery(InputError):
    """It is answered in Elasticsearch's format."""


def unsupported(what: str, name: object) -> BadQuery:
    return BadQuery(f"The {what} [{str(name)[:80]}] is not supported.")


def options_of(given: Any, what: str, *allowed: str) -> dict[str, Any]:
    if not isinstance(given, dict):
        raise BadQuery(f"[{what}] must be an object.")
    for name in given.keys() - set(allowed):
        raise unsupported(f"option of [{what}]", name)
    return given


def only_entry(given: Any, what: str) -> tuple[str, Any]:
    if not isinstance(given, dict) or len(given) != 1:
        raise BadQuery(f"[{what}] must be an object with exactly one key.")
    [(name, value)] = given.items()
    return name, value


def as_list(given: Any) -> list[Any]:
    return given if isinstance(given, list) else [given]


def whole_number(given: Any, what: str, most: int) -> int:
    if isinstance(given, bool) or not str(given).isdecimal() or len(str(given)) > 9 or int(given) > most:
        raise BadQuery(f"[{what}] must be a whole number from 0 to {most:,}.")
    return int(given)


def one_of(given: Any, what: str, *allowed: str) -> str:
    if str(given).lower() not in allowed:
        raise unsupported(f"value of [{what}]", given)
    return str(given).lower()


def field_path(field: Any) -> tuple[str, bool]:
    """Its path in a record, and whether only the whole value is meant."""
    if not isinstance(field, str) or not field or "*" in field:
        raise unsupported("field", field)
    is_exact = field.endswith(_EXACT_ENDINGS)
    return field.rpartition(".")[0] if is_exact else field, is_exact

"""Checks the parts of a request. Whatever is not understood is refused by its name, and never ignored."""

from typing import Any, NamedTuple

from elsewhere.errors import InputError

DEEPEST = 10  # levels of queries within queries
MOST_CLAUSES = 100
MOST_TERMS = 1000
_EXACT_ENDINGS = (".keyword", ".exact", ".raw")


class BadQuery(InputError):
    """A request that cannot be carried out. The web route reports it in Elasticsearch's format for errors."""


def unsupported(what: str, name: object) -> BadQuery:
    return BadQuery(f"The {what} [{str(name)[:80]}] is not supported.")


def options_of(given: Any, what: str, *allowed: str) -> dict[str, Any]:
    """Returns `given` if it is an object with only allowed keys. Here and below, `what` names it in the error."""
    if not isinstance(given, dict):
        raise BadQuery(f"[{what}] must be an object.")
    if unknown := given.keys() - set(allowed):
        raise unsupported(f"option of [{what}]", unknown.pop())
    return given


def only_entry(given: Any, what: str) -> tuple[str, Any]:
    """Returns the key and the value of an object that must have exactly one, such as {"term": …}."""
    if not isinstance(given, dict) or len(given) != 1:
        raise BadQuery(f"[{what}] must be an object with exactly one key.")
    [(name, value)] = given.items()
    return name, value


def as_list(given: Any) -> list[Any]:
    return given if isinstance(given, list) else [given]


def whole_number(given: Any, what: str, most: int) -> int:
    """Reads a number from 0 to `most`, which may also be sent as text."""
    text = str(given)
    if not text.isdecimal() or len(text) > 9 or int(given) > most:
        raise BadQuery(f"[{what}] must be a whole number from 0 to {most:,}.")
    return int(given)


def one_of(given: Any, what: str, *allowed: str) -> str:
    """Returns `given` in lower case, if it is one of the allowed words."""
    if str(given).lower() not in allowed:
        raise unsupported(f"value of [{what}]", given)
    return str(given).lower()


def is_descending(order: Any) -> bool:
    return one_of(order, "order", "asc", "desc") == "desc"


class Field(NamedTuple):
    path: str  # in a record, such as "jm:apc.name"
    is_exact: bool  # only the whole value is meant, and not a word of it


def read_field(name: Any) -> Field:
    """Reads a field's name, which may end in `.keyword` or the like to ask for whole values."""
    if not isinstance(name, str) or not name or "*" in name:
        raise unsupported("field", name)
    if name.endswith(_EXACT_ENDINGS):
        path, _, _ = name.rpartition(".")
        return Field(path, is_exact=True)
    return Field(name, is_exact=False)

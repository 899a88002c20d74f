"""One name for each publisher, journal, funder or institution, however it was spelt."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from functools import lru_cache

from elsewhere.text.titles import words

_ACRONYM = re.compile(r"\s*\(([A-Z][A-Za-z]*[A-Z][a-z]?)\)$")
_LEGAL_FORMS = {"ltd", "limited", "inc", "llc", "plc", "bv", "gmbh", "ag", "sa", "co", "corporation", "company"}
_TRADES = {"publishing", "publications", "publishers", "publisher", "group", "media", "journals"}
# Science Publications and Science Publishing Group are two firms.
_TOO_PLAIN = {"science", "scientific", "academic", "medical", "research", "open", "global", "international"}


@lru_cache(maxsize=100_000)
def name_key(name: str) -> str:
    return "".join(word for word in words(_ACRONYM.sub("", name)) if word not in ("the", "and")) or name


@lru_cache(maxsize=100_000)
def publisher_key(name: str) -> str:
    parts = [word for word in words(_ACRONYM.sub("", name).replace(".", "")) if word not in ("the", "and")]
    while len(parts) > 1 and (parts[-1] in _LEGAL_FORMS or (parts[-1] in _TRADES and parts[-2] not in _TOO_PLAIN)):
        parts.pop()
    return "".join(parts) or name


def journal_key(name: str) -> str:
    """Brackets are kept: `Medicine (Baltimore)` and `Sensors (IEEE)` are journals of their own."""
    return name_key(name.replace("(", " "))


def usual_spellings(names: Iterable[str], key: Callable[[str], str] = name_key) -> dict[str, str]:
    """Each spelling's commonest form. A bare acronym joins the one name that has it in brackets."""
    counts, spelt_out = Counter(filter(None, names)), defaultdict(set)
    for name in counts:
        if (acronym := _ACRONYM.search(name)) and key(name) == key(name[: acronym.start()]):
            spelt_out[key(acronym[1])].add(key(name))
    keys = {name: min(full) if len(full := spelt_out[key(name)]) == 1 else key(name) for name in counts}
    usual: dict[str, str] = {}
    for name in sorted(counts, key=lambda name: (name.isupper() and len(name) > 6, -counts[name], name)):
        usual.setdefault(keys[name], name)
    return {name: usual[keys[name]] for name in counts} | {"": ""}

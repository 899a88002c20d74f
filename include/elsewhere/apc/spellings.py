"""Finds one name for each publisher, journal, funder or institution, however the sheets spelt it.

A key is the form in which names are compared: two spellings with one key name the same thing.
"""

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


def _telling_words(name: str) -> list[str]:
    return [word for word in words(name) if word not in ("the", "and")]


@lru_cache(maxsize=100_000)
def name_key(name: str) -> str:
    """Returns a name's key: its words run together, without "the", "and", or a closing acronym in brackets."""
    return "".join(_telling_words(_ACRONYM.sub("", name))) or name


@lru_cache(maxsize=100_000)
def publisher_key(name: str) -> str:
    """Returns a publisher's key, which also drops endings such as "Publishing Group Ltd"."""
    parts = _telling_words(_ACRONYM.sub("", name).replace(".", ""))
    while len(parts) > 1:
        is_legal_form = parts[-1] in _LEGAL_FORMS
        is_needless_trade = parts[-1] in _TRADES and parts[-2] not in _TOO_PLAIN
        if not (is_legal_form or is_needless_trade):
            break
        parts.pop()
    return "".join(parts) or name


def journal_key(name: str) -> str:
    """Returns a journal's key, which keeps what is in brackets: `Sensors (IEEE)` is not `Sensors`."""
    return name_key(name.replace("(", " "))


def _keys_of_acronyms(names: Iterable[str], key: Callable[[str], str]) -> dict[str, str]:
    """Maps the key of an acronym to that of its full name, if exactly one name has the acronym in brackets."""
    full_keys = defaultdict(set)
    for name in names:
        acronym = _ACRONYM.search(name)
        # For a journal the brackets are part of the key, and so hold no acronym.
        if acronym and key(name) == key(name[: acronym.start()]):
            full_keys[key(acronym[1])].add(key(name))
    return {short: keys.pop() for short, keys in full_keys.items() if len(keys) == 1}


def _is_shouted(name: str) -> bool:
    """Tells whether a name is all in capitals, and too long to be an acronym."""
    return name.isupper() and len(name) > 6


def usual_spellings(names: Iterable[str], key: Callable[[str], str] = name_key) -> dict[str, str]:
    """Maps each spelling to the commonest spelling of the same name, avoiding one that is all in capitals.

    A bare acronym counts as a spelling of the one name that has it in brackets.
    """
    counts = Counter(filter(None, names))
    spelt_out = _keys_of_acronyms(counts, key)
    keys = {name: spelt_out.get(key(name), key(name)) for name in counts}
    usual: dict[str, str] = {}
    for name in sorted(counts, key=lambda name: (_is_shouted(name), -counts[name], name)):
        usual.setdefault(keys[name], name)
    return {name: usual[keys[name]] for name in counts} | {"": ""}

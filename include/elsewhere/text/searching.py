"""Turns a word that someone types into a pattern that finds it, whatever its accents."""

from collections import defaultdict
from functools import cache

from elsewhere.text.titles import fold

_ACCENTED = (range(0xC0, 0x530), range(0x1E00, 0x2000))  # Latin, Greek and Cyrillic
_COMBINING_ACCENTS = r"\p{Mn}*"


@cache
def _spellings() -> dict[str, str]:
    """Returns, for one or two plain letters, the accented characters and ligatures that fold to them."""
    found = defaultdict[str, str](str)
    for character in (chr(point) for block in _ACCENTED for point in block):
        if character.isalpha() and fold(character) != character:
            found[fold(character)] += character
    return dict(found)


def _any_of(characters: str) -> str:
    escaped = "".join(rf"\x{{{ord(character):x}}}" for character in characters)
    return f"[{escaped}]"


def _letters(text: str) -> str:
    """Returns a pattern for these letters, each with or without an accent."""
    return "".join(_any_of(letter + _spellings().get(letter, "")) + _COMBINING_ACCENTS for letter in text)


def word_pattern(word: str) -> str:
    """Returns a pattern for RE2, to be used ignoring case. Nothing in the word is itself read as a pattern."""
    rest = fold(word)
    parts = []
    while rest:
        pair = rest[:2]
        if len(pair) == 2 and pair in _spellings():  # a ligature may stand for both, as ß does for ss
            parts.append(f"(?:{_letters(pair)}|{_any_of(_spellings()[pair])})")
            rest = rest[2:]
        else:
            parts.append(_letters(rest[0]))
            rest = rest[1:]
    return "".join(parts)

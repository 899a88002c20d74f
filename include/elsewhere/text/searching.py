"""A word that someone types, as a pattern that finds it whatever its accents."""

from collections import defaultdict
from functools import cache

from elsewhere.text.titles import fold

_ACCENTED = (range(0xC0, 0x530), range(0x1E00, 0x2000))  # Latin, Greek and Cyrillic
_MARKS = r"\p{Mn}*"


@cache
def _spellings() -> dict[str, str]:
    """For one or two plain letters, the characters that fold to them."""
    found = defaultdict[str, str](str)
    for character in (chr(point) for block in _ACCENTED for point in block):
        if character.isalpha() and fold(character) != character:
            found[fold(character)] += character
    return dict(found)


def _any_of(characters: str) -> str:
    return "[" + "".join(rf"\x{{{ord(character):x}}}" for character in characters) + "]"


def _letters(text: str) -> str:
    return "".join(_any_of(letter + _spellings().get(letter, "")) + _MARKS for letter in text)


def word_pattern(word: str) -> str:
    """For RE2, ignoring case. Nothing in the word is read as a pattern."""
    rest, parts = fold(word), []
    while rest:
        if ligatures := len(rest) > 1 and _spellings().get(rest[:2]):  # as ß is for ss
            parts.append(f"(?:{_letters(rest[:2])}|{_any_of(ligatures)})")
        else:
            parts.append(_letters(rest[0]))
        rest = rest[2 if ligatures else 1 :]
    return "".join(parts)

"""Tells whether two lists of authors that do not match could be one team, whose names a publisher garbled."""

import re

from anyascii import anyascii
from rapidfuzz import fuzz

from elsewhere.records import Author
from elsewhere.text.names import PARTICLES

# Placeholders, institutions and broken characters, which publishers deposit in place of a name.
_NOT_A_NAME = re.compile(
    r"\b(?:anon\w*|admin\w*|unknown|authors?|editor\w*|et\.? al|n/?a|none|null|dkk|journal|jurnal|revista"
    r"|universi\w+|department|faculty|school|hospital|college)\b|[\d@?\ufffd]",
    re.I,
)
_OTHER_SCRIPT = re.compile("[\u0370-\u1dff\u3040-\ud7af]")
_MOST_AUTHORS = 30
_SHORT_WORD = 3  # letters; so short a word resembles another by chance
_MISSPELT = 80  # edit ratio, out of 100


def _has_other_script(authors: tuple[Author, ...]) -> bool:
    return any(_OTHER_SCRIPT.search(author.family) for author in authors)


def _is_no_name(author: Author) -> bool:
    return bool(_NOT_A_NAME.search(str(author))) or len(author.family.strip(". ")) < 2


def _name_words(authors: tuple[Author, ...]) -> set[str]:
    text = anyascii(" ".join(map(str, authors))).lower()
    return set(re.findall(r"[a-z]{2,}", text)) - PARTICLES


def _are_alike(ours: str, theirs: str) -> bool:
    if ours == theirs:
        return True
    short, long = sorted((ours, theirs), key=len)
    return len(short) > _SHORT_WORD and (short in long or fuzz.ratio(ours, theirs) >= _MISSPELT)


def may_be_garbled(ours: tuple[Author, ...], theirs: tuple[Author, ...]) -> bool:
    """Returns whether their names are in another script than ours, are no names at all, or resemble ours in a word."""
    ours = ours[:_MOST_AUTHORS]
    theirs = theirs[:_MOST_AUTHORS]
    if _has_other_script(ours) != _has_other_script(theirs):
        return True  # there are too many ways to transliterate a name
    if all(map(_is_no_name, theirs)):
        return True
    # Given names in the family name's place, whole names in one field, or names that were cut or run together.
    their_words = _name_words(theirs)
    return any(_are_alike(word, other) for word in _name_words(ours) for other in their_words)

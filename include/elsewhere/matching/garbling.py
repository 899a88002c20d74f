"""Whether two lists of names that do not match could still be one team, as a publisher deposited it."""

import re

from anyascii import anyascii
from rapidfuzz import fuzz

from elsewhere.records import Author
from elsewhere.text.names import PARTICLES

_NOT_A_NAME = re.compile(
    r"\b(?:anon\w*|admin\w*|unknown|authors?|editor\w*|et\.? al|n/?a|none|null|dkk|journal|jurnal|revista"
    r"|universi\w+|department|faculty|school|hospital|college)\b|[\d@?\ufffd]",
    re.I,
)
_OTHER_SCRIPT = re.compile("[\u0370-\u1dff\u3040-\ud7af]")
_MOST = 30


def _words(authors: tuple[Author, ...]) -> set[str]:
    return set(re.findall(r"[a-z]{2,}", anyascii(" ".join(map(str, authors))).lower())) - PARTICLES


def _are_alike(ours: str, theirs: str) -> bool:
    short, long = sorted((ours, theirs), key=len)
    return ours == theirs or (len(short) > 3 and (short in long or fuzz.ratio(ours, theirs) >= 80))


def may_be_garbled(ours: tuple[Author, ...], theirs: tuple[Author, ...]) -> bool:
    ours, theirs = ours[:_MOST], theirs[:_MOST]
    if len({any(_OTHER_SCRIPT.search(author.family) for author in team) for team in (ours, theirs)}) == 2:
        return True  # there are too many ways to transliterate a name
    if all(_NOT_A_NAME.search(str(author)) or len(author.family.strip(". ")) < 2 for author in theirs):
        return True
    # Given names in the family name's place, whole names in one field, or names that were cut or run together.
    their_words = _words(theirs)
    return any(_are_alike(word, other) for word in _words(ours) for other in their_words)

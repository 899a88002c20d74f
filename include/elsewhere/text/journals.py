"""Journals' names in comparable form."""

import re
from functools import lru_cache

from rapidfuzz.distance import OSA

from elsewhere.text.plain import plain
from elsewhere.text.titles import fold


@lru_cache(maxsize=100_000)
def journal_key(name: str) -> str:
    """Case, accents, punctuation, `&` for `and` and a leading `The` do not make another journal."""
    folded = fold(plain(name)).replace("&", "and")
    return re.sub(r"^the\s+|[\W_]+", "", folded)


def is_misspelt(a: str, b: str) -> bool:
    """By one slip in one word. A short word may be what tells two journals apart, as in `Physical Review B`."""
    ours, theirs = (fold(plain(name)).split() for name in (a, b))
    differing = [(x, y) for x, y in zip(ours, theirs, strict=False) if x != y]
    if len(ours) != len(theirs) or len(differing) != 1:
        return False
    return min(map(len, differing[0])) >= 4 and OSA.distance(*differing[0]) == 1

"""Tells whether two spellings are one journal's name."""

import re
from functools import lru_cache

from rapidfuzz.distance import OSA

from elsewhere.text.plain import plain
from elsewhere.text.titles import fold

_SHORTEST_MISSPELT = 4  # letters


@lru_cache(maxsize=100_000)
def journal_key(name: str) -> str:
    """Returns a form of the name that ignores case, accents, punctuation, `&` for `and`, and a leading `The`."""
    folded = fold(plain(name)).replace("&", "and")
    return re.sub(r"^the\s+|[\W_]+", "", folded)


def is_misspelt(a: str, b: str) -> bool:
    """Returns whether two names differ by just one slip of the keyboard, in one word.

    A short word does not count, since it may be what tells two journals apart, as in `Physical Review B`.
    """
    words_of_a = fold(plain(a)).split()
    words_of_b = fold(plain(b)).split()
    if len(words_of_a) != len(words_of_b):
        return False
    differing = [(word, other) for word, other in zip(words_of_a, words_of_b, strict=True) if word != other]
    if len(differing) != 1:
        return False
    word, other = differing[0]
    return min(len(word), len(other)) >= _SHORTEST_MISSPELT and OSA.distance(word, other) == 1

"""Journals' names in comparable form."""

import re
from functools import lru_cache

from elsewhere.text.plain import plain
from elsewhere.text.titles import fold


@lru_cache(maxsize=100_000)
def journal_key(name: str) -> str:
    """Case, accents, punctuation, `&` for `and` and a leading `The` do not make another journal."""
    folded = fold(plain(name)).replace("&", "and")
    return re.sub(r"^the\s+|[\W_]+", "", folded)

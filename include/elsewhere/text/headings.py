"""Brings a column's heading, or a decision's wording, into a form in which it can be looked up."""

import re
from functools import lru_cache

from elsewhere.text.plain import plain
from elsewhere.text.titles import fold

_LONGEST = 200  # characters


@lru_cache(maxsize=4096)
def squeezed(label: str) -> str:
    """Returns only the letters and digits, in lower case and without accents: `Date & Time` gives `dateandtime`."""
    folded = fold(plain(label[:_LONGEST])).replace("&", "and")
    return re.sub(r"[\W_]+", "", folded)

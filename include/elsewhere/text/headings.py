"""Headings and decision words in comparable form."""

import re
from functools import lru_cache

from elsewhere.text.plain import plain
from elsewhere.text.titles import fold


@lru_cache(maxsize=4096)
def squeezed(label: str) -> str:
    return re.sub(r"[\W_]+", "", fold(plain(label[:200])).replace("&", "and"))

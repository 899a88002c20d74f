"""Shows in a terminal where a manuscript and a candidate differ, and what their abstracts share."""

import textwrap

from elsewhere.reports.comparison import Marked
from elsewhere.text.passages import Passage

LEGEND = "Words and names in [brackets] differ. Passages in «quotes» are in both abstracts."


def marked(parts: Marked, between: str) -> str:
    return between.join(f"[{text}]" if differs else text for text, differs in parts) or "(not given)"


def show_abstract(passages: list[Passage]) -> None:
    text = "".join(f"«{text}»" if is_shared else text for text, is_shared in passages)
    if text:
        print(textwrap.fill(text, 100, initial_indent="    Abstract  ", subsequent_indent=" " * 14))

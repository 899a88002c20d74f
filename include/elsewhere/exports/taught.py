"""What people have said on the upload page about headings and decision words."""

from collections.abc import Iterable
from typing import NamedTuple

from elsewhere.records import digest
from elsewhere.text.headings import squeezed

# What a column can be said to hold, and what a decision word can be said to mean, in an editor's words.
FIELDS = {
    "manuscript_id": "Manuscript id",
    "title": "Title",
    "journal": "Journal",
    "authors": "All authors",
    "first_author": "First author",
    "corresponding_author": "Corresponding author",
    "co_authors": "Co-authors",
    "submitted": "Date of submission",
    "decided": "Date of decision",
    "decision": "Decision",
    "editor": "Editor",
    "article_type": "Article type",
    "section": "Section",
    "abstract": "Abstract",
    "country": "Country",
    "": "Not used",
}
MEANINGS = {
    "rejected": "Rejected",
    "rejected_before_review": "Rejected at the desk",
    "rejected_after_review": "Rejected after peer review",
    "accepted": "Accepted",
    "withdrawn": "Withdrawn",
    "open": "Not decided yet",
}
_SAME_LAYOUT = 2 / 3  # of the headings


class Lesson(NamedTuple):
    kind: str  # heading or decision
    word: str
    meaning: str
    header: tuple[str, ...] = ()

    def suits(self, header: tuple[str, ...]) -> bool:
        """One system's "Name" is the title and another's the author, so a heading is known only among its own."""
        return len(set(self.header) & set(header)) >= _SAME_LAYOUT * len(self.header)


def header_digests(headings: Iterable[str]) -> tuple[str, ...]:
    """Digests, because a row that was taken for the header may hold a manuscript."""
    return tuple(sorted({digest(key)[:8] for key in map(squeezed, headings) if key}))

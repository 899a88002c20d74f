"""Defines a lesson: what a person has said on the upload page about one heading or decision word."""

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
_SAME_LAYOUT = 2 / 3  # the share of a lesson's header that another header must have


class Lesson(NamedTuple):
    kind: str  # heading or decision
    word: str
    meaning: str  # a key of FIELDS for a heading, or of MEANINGS for a decision
    header: tuple[str, ...] = ()  # the `header_digests` of the file on which a heading was taught

    def suits(self, header: tuple[str, ...]) -> bool:
        """Tells whether the lesson applies to a file with these `header_digests`.

        One system's "Name" is the title and another's the author, so most of the other headings must be the same.
        """
        shared = set(self.header) & set(header)
        return len(shared) >= _SAME_LAYOUT * len(self.header)


def header_digests(headings: Iterable[str]) -> tuple[str, ...]:
    """Returns a short digest of each heading. The text is not kept, as a row of data may be mistaken for a header."""
    keys = map(squeezed, headings)
    return tuple(sorted({digest(key)[:8] for key in keys if key}))

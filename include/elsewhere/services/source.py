"""What every source of published works offers."""

from collections.abc import Sequence
from datetime import date
from typing import Protocol

from elsewhere.records import Manuscript, Work
from elsewhere.text.names import is_group
from elsewhere.text.spans import Span

ROWS = 20
QUERY_NAMES = 15
# Figures, data sets and review reports often carry their paper's title, and would crowd it out of the results.
PAPER_TYPES = (
    "journal-article", "proceedings-article", "posted-content", "book-chapter", "book-section", "book-part",
    "book", "monograph", "report", "other",
)  # fmt: skip
PREPRINT_TYPES = ("posted-content", "report")
ARTICLE_TYPES = tuple(kind for kind in PAPER_TYPES if kind not in PREPRINT_TYPES)


class Source(Protocol):
    """`search` and `fetch` raise RequestFailed or SourceDown rather than answer with less than there is."""

    threads: int
    version: str  # changes when what the source holds may have, other than by the passing of time

    def complete_until(self, today: date) -> date:
        """The last day whose registrations the source holds, and never one after today."""

    def gaps(self, today: date) -> list[Span]:
        """The days before that whose registrations it is known to lack."""

    def search(self, manuscript: Manuscript, types: Sequence[str] = PAPER_TYPES) -> list[Work]:
        """The works most like this title and these authors, by one search."""

    def fetch(self, dois: Sequence[str]) -> dict[str, Work]:
        """The records of those DOIs that exist, under the DOI that was asked for."""


def query_names(manuscript: Manuscript) -> list[str]:
    people = [author.family for author in manuscript.authors[: 2 * QUERY_NAMES] if not is_group(author.family)]
    return people[:QUERY_NAMES] or [author.family for author in manuscript.authors[:1]]

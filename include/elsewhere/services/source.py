"""Declares what a source of published works offers. Crossref's API and the snapshot are the two sources."""

import re
from collections.abc import Sequence
from datetime import date
from typing import Protocol

from elsewhere.records import Manuscript, Work
from elsewhere.text.names import is_group
from elsewhere.text.spans import Span

ROWS = 20  # results of one search
QUERY_NAMES = 15  # the most family names in one search
# Figures, data sets and review reports often carry their paper's title, and would crowd it out of the results.
# A reference entry is a paper only where `is_cochrane_review` says so.
PAPER_TYPES = (
    "journal-article", "proceedings-article", "posted-content", "book-chapter", "book-section", "book-part",
    "book", "monograph", "report", "other", "reference-entry",
)  # fmt: skip
PREPRINT_TYPES = ("posted-content", "report")
ARTICLE_TYPES = tuple(kind for kind in PAPER_TYPES if kind not in PREPRINT_TYPES)
_COCHRANE_DOI = "10.1002/14651858"
_COCHRANE_SERIES = re.compile(r"cochrane (?:database|library)|database of systematic reviews", re.I)


class Source(Protocol):
    """Finds published works. It raises RequestFailed or SourceDown rather than answer with less than there is."""

    threads: int  # how many it is worth asking from at once
    version: str  # changes when what the source holds may have, other than by the passing of time

    def complete_until(self, today: date) -> date:
        """Returns the last day whose registrations the source holds, and never one after today."""

    def gaps(self, today: date) -> list[Span]:
        """Returns the days before `complete_until` whose registrations the source is known to lack."""

    def search(self, manuscript: Manuscript, types: Sequence[str] = PAPER_TYPES) -> list[Work]:
        """Returns the works of these types that are most like the manuscript's title and authors, best first."""

    def fetch(self, dois: Sequence[str]) -> dict[str, Work]:
        """Returns the works of those DOIs that exist, each under the DOI that was asked for."""


def is_cochrane_review(work_type: str, doi: str, journal: str) -> bool:
    """Returns whether a record is a systematic review that is typed like an encyclopedia's entry."""
    return work_type == "reference-entry" and (doi.startswith(_COCHRANE_DOI) or bool(_COCHRANE_SERIES.search(journal)))


def query_names(manuscript: Manuscript) -> list[str]:
    """Returns the family names to search by. A group's name is used only if no person is among the first authors."""
    families = [author.family for author in manuscript.authors[: 2 * QUERY_NAMES]]
    people = [family for family in families if not is_group(family)]
    return people[:QUERY_NAMES] or families[:1]

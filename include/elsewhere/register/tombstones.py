"""Recognises an erased manuscript when a later export brings it back, perhaps under another journal, title or id.

Nothing legible of the manuscript may be kept. An erasure therefore stores signatures: digests of several combinations
of its fields. A row that shares any one of them is the erased manuscript. The digests are stored, so neither their
parts nor the order of those may change.
"""

from collections.abc import Iterator, Sequence

import pyarrow.compute as pc

from elsewhere.records import Manuscript, digest
from elsewhere.store import facts
from elsewhere.store.home import Home
from elsewhere.store.rows import title_key
from elsewhere.store.schemas.facts import ERASURES
from elsewhere.text.journals import journal_key
from elsewhere.text.names import comparable_name

_MOST_AUTHORS = 20  # who get signatures of their own
# Earlier releases took these placeholders for dates, so an erasure of theirs may know an undated row by one of them.
_FORMER_DATES = (
    "1960-01-01", "1969-12-31", "1970-01-01", "1970-01-02", "1980-01-01", "2001-01-01", "2069-12-31", "2079-06-06",
    "2099-01-01", "2099-12-31", "2100-01-01", "2100-12-31",
)  # fmt: skip


def _id_signatures(manuscript: Manuscript) -> Iterator[str]:
    """Yields digests of the id together with other fields. The id alone will not do, as another paper may have it."""
    if not manuscript.has_id:
        return
    identifier = manuscript.manuscript_id.casefold()
    journal = journal_key(manuscript.journal)
    families = sorted(comparable_name(author).family for author in manuscript.authors)

    yield digest("title", identifier, title_key(manuscript.title))
    if families:
        yield digest("team", identifier, *families)
    for family in families[:_MOST_AUTHORS]:
        if manuscript.journal:
            yield digest("author", identifier, journal, family)
        if manuscript.submitted:
            yield digest("day", identifier, manuscript.submitted, family)
    if manuscript.submitted and manuscript.journal:
        yield digest("submission", identifier, journal, manuscript.submitted)


def _text_signatures(manuscript: Manuscript, erased_had_id: bool, if_undated: Sequence[str] = ("",)) -> Iterator[str]:
    """Yields a digest of the title and the first author with each of the dates, or with none if it has none."""
    title = title_key(manuscript.title)
    family = comparable_name(manuscript.authors[0]).family if manuscript.authors else ""
    days = [str(day) for day in (manuscript.submitted, manuscript.decided) if day]
    for day in days or if_undated:
        yield digest("text", erased_had_id, title, family, day)


def signatures_of(manuscript: Manuscript) -> set[str]:
    """Returns the signatures to store when a manuscript is erased."""
    return {*_id_signatures(manuscript), *_text_signatures(manuscript, erased_had_id=manuscript.has_id)}


def is_erased(manuscript: Manuscript, signatures: set[str]) -> bool:
    """Tells whether a row is one of the erased manuscripts whose `signatures` are given.

    The text counts only if the row or the erased manuscript has no id. Two ids are two manuscripts, whatever the text.
    """
    has_an_erased_id = not signatures.isdisjoint(_id_signatures(manuscript))

    def has_erased_text(erased_had_id: bool) -> bool:
        return not signatures.isdisjoint(_text_signatures(manuscript, erased_had_id, ("", *_FORMER_DATES)))

    if has_an_erased_id or has_erased_text(erased_had_id=False):
        return True
    return not manuscript.has_id and has_erased_text(erased_had_id=True)


def erased_signatures(home: Home) -> set[str]:
    """Returns the signatures of everything that has been erased from a home."""
    erasures = facts.read(home, ERASURES, ["marks"])
    return set(pc.list_flatten(erasures["marks"]).to_pylist())

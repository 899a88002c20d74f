"""Digests by which an erased manuscript is known again, under another journal name, title or id."""

from collections.abc import Iterator

import pyarrow.compute as pc

from elsewhere.records import Manuscript, digest
from elsewhere.store import facts
from elsewhere.store.home import Home
from elsewhere.store.rows import title_key
from elsewhere.store.schemas.facts import ERASURES
from elsewhere.text.journals import journal_key
from elsewhere.text.names import comparable_name


def _by_id(manuscript: Manuscript) -> Iterator[str]:
    """Never the id alone, which another paper may have."""
    if manuscript.has_id:
        identifier = manuscript.manuscript_id.casefold()
        yield digest("title", identifier, title_key(manuscript.title))
        if families := sorted(comparable_name(author).family for author in manuscript.authors):
            yield digest("team", identifier, *families)
        if manuscript.journal:
            journal = journal_key(manuscript.journal)
            yield from (digest("author", identifier, journal, family) for family in families[:20])
        if manuscript.submitted and families:
            yield from (digest("day", identifier, manuscript.submitted, family) for family in families[:20])
        if manuscript.submitted and manuscript.journal:
            yield digest("submission", identifier, journal_key(manuscript.journal), manuscript.submitted)


def _by_text(manuscript: Manuscript, erased_had_id: bool) -> Iterator[str]:
    family = comparable_name(manuscript.authors[0]).family if manuscript.authors else ""
    for day in [str(day) for day in (manuscript.submitted, manuscript.decided) if day] or [""]:
        yield digest("text", erased_had_id, title_key(manuscript.title), family, day)


def signatures_of(manuscript: Manuscript) -> set[str]:
    return {*_by_id(manuscript), *_by_text(manuscript, manuscript.has_id)}


def is_erased(manuscript: Manuscript, signatures: set[str]) -> bool:
    """Two rows with different ids are two manuscripts, whatever their text."""
    signs = [*_by_id(manuscript), *_by_text(manuscript, False)]
    return not signatures.isdisjoint(signs if manuscript.has_id else [*signs, *_by_text(manuscript, True)])


def erased_signatures(home: Home) -> set[str]:
    return set(pc.list_flatten(facts.read(home, ERASURES, ["marks"])["marks"]).to_pylist())

"""Stores the references whose DOIs are wanted, and reads what was found. Tracking's own steps search for them."""

from collections.abc import Collection, Sequence
from datetime import date
from typing import Any

from elsewhere.records import Author, Manuscript, author_list, digest
from elsewhere.settings import Settings
from elsewhere.store import facts
from elsewhere.store.areas import Area
from elsewhere.store.home import Home, stamp
from elsewhere.store.locks import Lock
from elsewhere.store.rows import abstract_columns, manuscript_row, query_of, title_key
from elsewhere.store.schemas.facts import REFERENCES
from elsewhere.text.plain import plain
from elsewhere.tracking.current import current_outcomes

ANSWER = ["doi", "status", "probability", "match_title"]


def reference(
    title: str,
    authors: tuple[Author, ...],
    year: int | None,
    journal: str,
    all_authors: bool = True,
    abstract: str = "",
) -> Manuscript | None:
    """Returns a title to look up as a manuscript, or None if it has no letter.

    Its id stands for its content, so that a search or a verdict holds for the same row in any later sheet.
    """
    title = plain(title)
    journal = plain(journal)
    if not any(map(str.isalpha, title)):
        return None
    identifier = f"title-{digest(title, author_list(authors), year, all_authors)[:12]}"
    dated = date(year, 1, 1) if year else None
    all_authors = all_authors and len(authors) != 1
    return Manuscript(
        identifier, title, authors, journal, dated, decision="reference", all_authors=all_authors, abstract=abstract
    )


def store_references(settings: Settings, area: Area, references: Sequence[Manuscript]) -> None:
    """Stores those that are new, or bring a new abstract. One without an abstract keeps any that another row gave."""
    home = Home.of(settings, area)
    by_key = {one.key: one for one in references} | {one.key: one for one in references if one.abstract}
    with home.lock(Lock.ERASURE):  # an erasure by title must find all of them or none
        stored = facts.read(home, REFERENCES, ["abstract_key"], ("manuscript_key", by_key)).to_pylist()
        known = {row["manuscript_key"]: row["abstract_key"] for row in stored}
        about = {"imported_on": settings.today, "stamp": stamp()}
        rows = [
            manuscript_row(one) | abstract_columns(one) | {"query": query_of(one)} | about
            for key, one in by_key.items()
            if key not in known or abstract_columns(one)["abstract_key"] not in (None, known[key])
        ]
        facts.append(home, REFERENCES, rows)


def references_titled(home: Home, title_keys: Collection[str]) -> set[str]:
    """Returns the keys of the stored references whose titles have these digests."""
    wanted = set(title_keys)
    stored = facts.read(home, REFERENCES, ["title"]).to_pylist()
    return {row["manuscript_key"] for row in stored if title_key(row["title"]) in wanted}


def answers(settings: Settings, area: Area) -> dict[str, dict[str, Any]]:
    """Returns what was found for each reference, by its key, with the latest verdicts."""
    outcomes = current_outcomes(settings, ["manuscript_key", *ANSWER], area=area)
    return {row.pop("manuscript_key"): row for row in outcomes.to_pylist()}

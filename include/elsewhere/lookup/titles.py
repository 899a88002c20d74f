"""Find the DOIs of references, by the main job's steps in an area of their own."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from elsewhere.records import Author, Manuscript, author_list, digest
from elsewhere.settings import Settings
from elsewhere.store import facts
from elsewhere.store.home import Home, stamp
from elsewhere.store.rows import abstract_columns, manuscript_row, query_of
from elsewhere.store.schemas.facts import REFERENCES
from elsewhere.text.plain import plain
from elsewhere.tracking.plan import Scope
from elsewhere.tracking.review import current_outcomes
from elsewhere.tracking.run import Run, run_tracking

ANSWER = ["doi", "status", "probability", "match_title"]


def reference(
    title: str,
    authors: tuple[Author, ...],
    year: int | None,
    journal: str,
    all_authors: bool = True,
    abstract: str = "",
) -> Manuscript | None:
    """Named by its content, so that a search or a verdict holds for the same row in any later sheet."""
    title, journal = plain(title), plain(journal)
    if not any(map(str.isalpha, title)):
        return None
    identifier = f"title-{digest(title, author_list(authors), year, all_authors)[:12]}"
    dated = date(year, 1, 1) if year else None
    all_authors = all_authors and len(authors) != 1
    return Manuscript(
        identifier, title, authors, journal, dated, decision="reference", all_authors=all_authors, abstract=abstract
    )


def _store_references(area: Settings, references: Sequence[Manuscript]) -> None:
    """A row without an abstract keeps the one that another row, or an earlier sheet, gave."""
    home = Home.of(area)
    by_key = {one.key: one for one in references} | {one.key: one for one in references if one.abstract}
    with home.lock("ingest"):
        stored = facts.read(home, REFERENCES, ["abstract_key"], ("manuscript_key", by_key)).to_pylist()
        known = {row["manuscript_key"]: row["abstract_key"] for row in stored}
        about = {"imported_on": area.today, "stamp": stamp()}
        rows = [
            manuscript_row(one) | abstract_columns(one) | {"query": query_of(one)} | about
            for key, one in by_key.items()
            if key not in known or abstract_columns(one)["abstract_key"] not in (None, known[key])
        ]
        facts.append(home, REFERENCES, rows)


def look_up(
    area: Settings, references: Sequence[Manuscript], search_again: bool = False, show_bar: bool = False, cores: int = 1
) -> Run:
    _store_references(area, references)
    return run_tracking(area, Scope(search_again=search_again, keys={one.key for one in references}), show_bar, cores)


def answers(area: Settings) -> dict[str, dict[str, Any]]:
    """By key, with the latest verdicts."""
    return {row.pop("manuscript_key"): row for row in current_outcomes(area, ["manuscript_key", *ANSWER]).to_pylist()}

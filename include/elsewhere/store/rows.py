"""Turns manuscripts and works into table rows, and back."""

import re
from collections.abc import Iterable
from datetime import date
from typing import Any

import orjson

from elsewhere.exports.decision_words import speaks_of_transfer
from elsewhere.exports.spells import spells_of
from elsewhere.exports.turns import Turn, Turns, turn_of
from elsewhere.matching.timing import published_on
from elsewhere.records import Author, Manuscript, Work, author_list, digest
from elsewhere.services.source import query_names
from elsewhere.store.table import Row
from elsewhere.text.names import comparable_name
from elsewhere.text.titles import comparable

_TEXTS = (
    "manuscript_id",
    "journal",
    "title",
    "decision",
    "decision_text",
    "stage",
    "editor",
    "article_type",
    "section",
)
_RANKING = re.compile(r'"search_(?:rank|score)":[^,}]*')
_AS_THEY_ARE = ("submitted", "decided", "revision", "all_authors")


def author_details(authors: Iterable[Author]) -> list[dict[str, str | None]]:
    return [{"family": a.family, "given": a.given or None, "orcid": a.orcid or None} for a in authors]


def authors_from(details: Iterable[Row]) -> tuple[Author, ...]:
    return tuple(Author(a["family"], a["given"] or "", a["orcid"] or "") for a in details)


def manuscript_row(manuscript: Manuscript) -> dict[str, Any]:
    return {
        **{name: getattr(manuscript, name) or None for name in _TEXTS},
        **{name: getattr(manuscript, name) for name in _AS_THEY_ARE},
        "authors": author_list(manuscript.authors),
        "author_details": author_details(manuscript.authors),
        "manuscript_key": manuscript.key,
        "country": manuscript.country or None,
    }


def manuscript_from(row: Row) -> Manuscript:
    """Returns the manuscript in a row. A submission always has a spell, even if the row stores no turns."""
    fields = _manuscript_fields(row)
    manuscript = Manuscript(**fields)
    if not manuscript.is_submission:
        return manuscript
    return Manuscript(**fields, spells=spells_of(manuscript, turns_from(row, manuscript)))


def manuscript_without_spells(row: Row) -> Manuscript:
    return Manuscript(**_manuscript_fields(row))


def _manuscript_fields(row: Row) -> dict[str, Any]:
    fields: dict[str, Any] = {name: row[name] or "" for name in _TEXTS} | {name: row[name] for name in _AS_THEY_ARE}
    fields |= {"first_revision": row.get("first_revision") or 0, "given_key": row["manuscript_key"] or ""}
    fields["country"] = row.get("country") or ""
    fields["was_transferred"] = row.get("was_transferred") or speaks_of_transfer(fields["decision_text"])
    return fields | {"authors": authors_from(row["author_details"]), "abstract": row.get("abstract") or ""}


def turns_from(row: Row, manuscript: Manuscript) -> Turns:
    """Returns the turns that are stored in a row, or else the one that its `manuscript` tells of."""
    if not row.get("turns"):
        return (turn_of(manuscript, is_status_date=bool(row.get("has_status_date"))),)
    return tuple(
        Turn(revision, _day_from(submitted), _day_from(decided), *rest)
        for revision, submitted, decided, *rest in orjson.loads(row["turns"])
    )


def _day_from(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None


def _past_columns(manuscript: Manuscript, turns: Turns) -> dict[str, Any]:
    """Returns those of the `PAST_COLUMNS` that say more than the manuscript's other columns do."""
    columns: dict[str, Any] = {}
    if manuscript.was_transferred and not speaks_of_transfer(manuscript.decision_text):
        columns["was_transferred"] = True
    if not turns or turns == (turn_of(manuscript),):
        return columns
    if turns == (turn_of(manuscript, is_status_date=True),):
        return columns | {"has_status_date": True}
    return columns | {"turns": orjson.dumps(turns, default=list).decode()}


def query_of(manuscript: Manuscript) -> str:
    """Returns a digest of what a search for the manuscript asks: its title and family names."""
    return digest(manuscript.title, *query_names(manuscript))


def title_key(title: str) -> str:
    return digest(comparable(title))


def abstract_columns(manuscript: Manuscript) -> dict[str, str | None]:
    """Returns the abstract and its key. They are not in `manuscript_row`, from which published tables are made."""
    text = manuscript.abstract
    return {"abstract_key": digest(text) if text else None, "abstract": text or None}


def import_row(manuscript: Manuscript, turns: Turns = ()) -> dict[str, Any]:
    """Returns the manuscript as a row of `import_rows`, which has no key yet."""
    row = manuscript_row(manuscript) | {"first_revision": manuscript.first_revision, "manuscript_key": None}
    return row | {
        **abstract_columns(manuscript),
        **_past_columns(manuscript, turns),
        # An empty country is left out, so that the digest of a row without one equals that in older homes.
        "content": digest(*(value for name, value in row.items() if value or name != "country")),
        "query": query_of(manuscript),
        "title_key": title_key(manuscript.title),
        "first_family": comparable_name(manuscript.authors[0]).family if manuscript.authors else None,
    }


def checksum(works: str) -> int:
    """Returns a number that stands for `works_json`, and is small enough for thousands to be added up.

    It leaves out the ranks and scores, which move as a source grows.
    """
    return int(digest(_RANKING.sub("", works))[:12], 16)


def works_json(works: Iterable[Work]) -> str:
    return orjson.dumps(list(works), default=list).decode()


def works_from(text: str | None) -> list[Work]:
    return [Work.from_dict(stored) for stored in orjson.loads(text or "[]")]


def work_row(work: Work) -> dict[str, Any]:
    texts = {
        "doi": work.doi,
        "title": work.full_title,
        "authors": author_list(work.authors),
        "type": work.type,
        "journal": work.journal,
        "publisher": work.publisher,
        "issns": " ".join(work.issns),
        "published_on": published_on(work),
        "registered_on": work.created,
        "preprint_of": " ".join(work.preprint_of),
        "preprints": " ".join(work.preprints),
    }
    return {name: text or None for name, text in texts.items()} | {
        "citations": work.citations,
        "retracted": work.retracted,
        "withdrawn": work.withdrawn,
    }

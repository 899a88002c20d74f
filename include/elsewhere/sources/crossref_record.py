"""A Crossref JSON record as a Work, whatever it lacks."""

from functools import lru_cache
from typing import Any

from elsewhere.records import Author, Work
from elsewhere.text.dois import clean_doi
from elsewhere.text.names import orcid
from elsewhere.text.periods import from_parts
from elsewhere.text.plain import plain
from elsewhere.text.titles import has_retracted_label

# All that `parse_work` reads. Each is one that the API's `select` allows.
FIELDS = (
    "DOI", "type", "title", "subtitle", "author", "container-title", "publisher", "ISSN", "issue", "page", "issued",
    "published-online", "created", "is-referenced-by-count", "relation", "updated-by", "update-to", "score",
)  # fmt: skip
_NOT_NOTICES = {"new_version", "new_edition"}


_plain = lru_cache(maxsize=100_000)(plain)  # names, journals and publishers recur


def first_text(value: object) -> str:
    if not value:
        return ""
    if isinstance(value, list):
        value = value[0] or next(filter(None, value), "")
    return _plain(value) if isinstance(value, str) else ""


def objects(value: object) -> list[dict[str, Any]]:
    return [item for item in value if isinstance(item, dict)] if value and isinstance(value, list) else []


def _period(value: object) -> str:
    parts = value.get("date-parts") if isinstance(value, dict) else None
    return from_parts(parts[0]) if parts and isinstance(parts, list) else ""


def registered_on(record: dict[str, Any]) -> str:
    return _period(record.get("created"))


def _authors(value: object) -> tuple[Author, ...]:
    authors = []
    for person in objects(value):
        family, given = first_text(person.get("family") or person.get("name")), first_text(person.get("given"))
        if family or given:
            identifier = orcid(str(person["ORCID"])) if "ORCID" in person else ""
            authors.append(Author(family or given, given if family else "", identifier))
    return tuple(authors)


def _related(record: dict[str, Any], relation: str) -> tuple[str, ...]:
    relations = record.get("relation")
    if not relations or not isinstance(relations, dict):
        return ()
    dois = (clean_doi(str(link.get("id"))) for link in objects(relations.get(relation)))
    return tuple(dict.fromkeys(filter(None, dois)))


def parse_work(record: dict[str, Any], search_rank: int | None = None) -> Work:
    doi, title = str(record["DOI"]).strip().lower(), first_text(record.get("title"))
    updates = objects(record.get("update-to"))
    # Some retracted papers carry the notice themselves, pointing at their own DOI.
    own = [update for update in updates if str(update.get("DOI")).lower() == doi]
    received = {str(update.get("type")) for update in objects(record.get("updated-by")) + own}
    citations, issns = record.get("is-referenced-by-count"), record.get("ISSN")
    retracted = "retraction" in received or has_retracted_label(title)
    return Work(
        doi=doi,
        title=title,
        subtitle=first_text(record.get("subtitle")),
        authors=_authors(record.get("author")),
        type=first_text(record.get("type")),
        journal=first_text(record.get("container-title")),
        publisher=first_text(record.get("publisher")),
        issns=tuple(map(first_text, issns)) if isinstance(issns, list) else (),
        issue=first_text(record.get("issue")),
        page=first_text(record.get("page")),
        issued=_period(record.get("issued")),
        online=_period(record.get("published-online")),
        created=registered_on(record),
        citations=citations if isinstance(citations, int) and 0 <= citations < 2**31 else None,
        retracted=retracted,
        is_notice=not own and any(str(update.get("type")) not in _NOT_NOTICES for update in updates),
        preprint_of=_related(record, "is-preprint-of"),
        preprints=_related(record, "has-preprint"),
        search_rank=search_rank,
        search_score=float(record["score"]) if search_rank and isinstance(record.get("score"), int | float) else None,
    )

"""Reads a Crossref JSON record into a Work. Any field but the DOI may be missing, or of an unexpected type."""

from functools import lru_cache
from itertools import zip_longest
from typing import Any, NamedTuple

from elsewhere.records import Author, Work
from elsewhere.services.assertions import asserted_days
from elsewhere.text.abstracts import clean_abstract
from elsewhere.text.dois import clean_doi
from elsewhere.text.names import orcid
from elsewhere.text.notices import FATES, judged_alone
from elsewhere.text.periods import from_parts, last_day
from elsewhere.text.plain import plain

# All that `parse_work` reads. Each is one that the API's `select` allows.
FIELDS = (
    "DOI", "type", "title", "subtitle", "author", "container-title", "publisher", "ISSN", "issue", "page", "issued",
    "published-online", "created", "is-referenced-by-count", "relation", "updated-by", "update-to", "score",
    "original-title", "abstract", "assertion",
)  # fmt: skip
FETCHED_ON = "fetched-on"  # our own field, on a record that a sync has fetched
_NOT_NOTICES = {"new_version", "new_edition"}  # types of update that are works in their own right

_cached_plain = lru_cache(maxsize=100_000)(plain)  # names, journals and publishers recur


class _Update(NamedTuple):
    """Links a paper with a notice about it, such as a retraction."""

    type: str
    doi: str  # of the other end


def first_text(value: object) -> str:
    """Returns a field's text without markup. Of a list it takes the first item that is not empty."""
    if not value:
        return ""
    if isinstance(value, list):
        value = value[0] or next(filter(None, value), "")
    return _cached_plain(value) if isinstance(value, str) else ""


def _texts(value: object) -> list[str]:
    """Returns all of a field's texts without markup, whether it holds one or a list."""
    texts = value if isinstance(value, list) else [value]
    return [plain(text) for text in texts if text and isinstance(text, str)]


def objects(value: object) -> list[dict[str, Any]]:
    """Returns the JSON objects in a field that should be a list of them, and leaves out anything else."""
    if not value or not isinstance(value, list):
        return []
    return [item for item in value if isinstance(item, dict)]


def _period(value: object) -> str:
    """Returns a date field as an ISO year, month or day, as precise as it is given, or an empty text."""
    parts = value.get("date-parts") if isinstance(value, dict) else None
    return from_parts(parts[0]) if parts and isinstance(parts, list) else ""


def registered_on(record: dict[str, Any]) -> str:
    return _period(record.get("created"))


def published_or_registered(record: dict[str, Any]) -> str:
    return _period(record.get("issued")) or registered_on(record)


def _authors(value: object) -> tuple[Author, ...]:
    authors = []
    for person in objects(value):
        family = first_text(person.get("family") or person.get("name"))  # a group has only `name`
        given = first_text(person.get("given"))
        identifier = orcid(str(person["ORCID"])) if "ORCID" in person else ""
        if family:
            authors.append(Author(family, given, identifier))
        elif given:  # a person's only name is compared as a family name
            authors.append(Author(given, "", identifier))
    return tuple(authors)


def _related_dois(record: dict[str, Any], relation: str) -> tuple[str, ...]:
    relations = record.get("relation")
    if not relations or not isinstance(relations, dict):
        return ()
    dois = (clean_doi(str(link.get("id"))) for link in objects(relations.get(relation)))
    return tuple(dict.fromkeys(doi for doi in dois if doi))


def titles_of(record: dict[str, Any]) -> list[str]:
    """Returns a record's distinct titles, each with its subtitle. It can have one for each language."""
    titles = _texts(record.get("title"))
    if not record.get("subtitle") and not record.get("original-title"):  # most records
        return list(dict.fromkeys(titles))
    # Subtitles beyond the titles belong to none, but one may stand in for a missing title.
    subtitles = _texts(record.get("subtitle"))[: max(len(titles), 1)]
    full_titles = [": ".join(filter(None, parts)) for parts in zip_longest(titles, subtitles)]
    return list(dict.fromkeys(full_titles + _texts(record.get("original-title"))))


def _other_titles(record: dict[str, Any], main_title: str) -> tuple[str, ...]:
    titles = record.get("title")
    has_several = isinstance(titles, list) and len(titles) > 1
    if not has_several and not record.get("original-title"):
        return ()
    all_titles = titles_of(record)
    return tuple(all_titles[1:] if main_title else all_titles)


def _updates(record: dict[str, Any], field: str) -> list[_Update]:
    return [
        _Update(type=str(update.get("type")).lower().replace("-", "_"), doi=str(update.get("DOI")).strip().lower())
        for update in objects(record.get(field))
    ]


def _notice_fields(record: dict[str, Any], doi: str) -> dict[str, Any]:
    """Returns the fields of a Work that say whether it is retracted or withdrawn, or is a notice about others."""
    if "update-to" not in record and "updated-by" not in record:
        return {}
    given = _updates(record, "update-to")
    to_others = [update for update in given if update.doi != doi and update.type not in _NOT_NOTICES]
    # Some retracted papers carry the notice themselves, pointing at their own DOI.
    to_itself = [update for update in given if update.doi == doi]
    received_types = {update.type for update in _updates(record, "updated-by") + to_itself}

    fates = {FATES[name] for name in received_types if name in FATES}
    if "reinstatement" in received_types:
        fates = set()
    fates_of_others = [f"{FATES[update.type]} {update.doi}" for update in to_others if update.type in FATES]
    return {
        "retracted": "retracted" in fates,
        "withdrawn": fates == {"withdrawn"},
        "has_update": bool(fates),
        "is_notice": bool(to_others),
        "updates": tuple(dict.fromkeys(fates_of_others)),
    }


def _review_days(record: dict[str, Any]) -> dict[str, Any]:
    """Returns the days `received` and `accepted`, if the record gives a believable day of receipt.

    A receipt after the acceptance or the publication is a slip, and says nothing.
    """
    days = asserted_days(record.get("assertion"))
    if "received" not in days:
        return {}
    published = [_period(record.get("issued")), _period(record.get("published-online"))]
    if not any(published):
        published = [registered_on(record)]
    for later_step in [days.get("accepted"), *published]:
        if later_step and days["received"] > last_day(later_step).isoformat():
            return {}
    return days


def _citations(record: dict[str, Any]) -> int | None:
    count = record.get("is-referenced-by-count")
    return count if isinstance(count, int) and 0 <= count < 2**31 else None  # it is stored in 32 bits


def parse_work(record: dict[str, Any], search_rank: int | None = None) -> Work:
    """Returns the Work that a record describes. `search_rank` is its place among a search's results, from 1."""
    doi = str(record["DOI"]).strip().lower()
    title = first_text(record.get("title"))
    issns = record.get("ISSN")
    abstract = record.get("abstract")
    score = record.get("score")
    work = Work(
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
        citations=_citations(record),
        counted_on=record.get(FETCHED_ON, ""),
        other_titles=_other_titles(record, title),
        abstract=clean_abstract(abstract, title) if isinstance(abstract, str) else "",
        twins=_related_dois(record, "is-identical-to"),
        **_notice_fields(record, doi),
        **_review_days(record),
        preprint_of=_related_dois(record, "is-preprint-of"),
        preprints=_related_dois(record, "has-preprint"),
        search_rank=search_rank,
        search_score=float(score) if search_rank and isinstance(score, int | float) else None,
    )
    return judged_alone(work)

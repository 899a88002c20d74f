"""Reads a Crossref JSON record into a Work. Any field but the DOI may be missing, or of an unexpected type."""

import re
from dataclasses import replace
from functools import lru_cache
from itertools import zip_longest
from typing import Any, NamedTuple

from elsewhere.records import Author, Work
from elsewhere.services.assertions import asserted_days
from elsewhere.text.abstracts import clean_abstract
from elsewhere.text.dois import clean_doi
from elsewhere.text.names import orcid
from elsewhere.text.notices import FATES, Update, judged_alone, with_own_updates
from elsewhere.text.periods import from_parts, last_day, real_period, real_publication_dates
from elsewhere.text.plain import plain

# All that `parse_work` reads. Each is one that the API's `select` allows.
FIELDS = (
    "DOI", "type", "title", "subtitle", "author", "container-title", "publisher", "ISSN", "issue", "page", "issued",
    "published-online", "created", "is-referenced-by-count", "relation", "updated-by", "update-to", "score",
    "original-title", "abstract", "assertion", "references-count", "volume", "article-number", "group-title",
)  # fmt: skip
FETCHED_ON = "fetched-on"  # our own field, on a record that a sync has fetched
# The groups under which abstracts and posters are posted. A preprint's group is its subject or its server.
MEETING_GROUP = re.compile(
    r"^(?:oral|display|pico|posters?|talks?|slides|presentations?)$|\b(?:oral|poster) (?:presentation|session)"
    r"|\babstracts?$|\b(?:general assembly|meeting|congress)\b",
    re.I,
)
_VERSION_UPDATES = {"new_version", "new_edition"}  # types of update that are works in their own right
_VERSION_RELATIONS = (
    "is-version-of", "has-version", "replaces", "is-replaced-by", "is-translation-of", "has-translation",
)  # fmt: skip

_cached_plain = lru_cache(maxsize=100_000)(plain)  # names, journals and publishers recur


class _Update(NamedTuple):
    """Links a paper with a notice about it, such as a retraction."""

    type: str
    doi: str  # of the other end
    day: str  # a period, or "" if it has none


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
    return real_period(_period(record.get("created")))


def published_or_registered(record: dict[str, Any]) -> str:
    issued, _ = _publication_dates(record)
    return issued or registered_on(record)


def _publication_dates(record: dict[str, Any]) -> tuple[str, str]:
    """Returns the periods `issued` and `published-online`. Each is empty where it is missing or a placeholder."""
    issued = _period(record.get("issued"))
    online = _period(record.get("published-online"))
    return real_publication_dates(issued, online, registered_on(record))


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
        _Update(
            type=re.sub("[- ]", "_", str(update.get("type")).lower()),
            doi=str(update.get("DOI") or "").strip().lower(),
            day=real_period(_period(update.get("updated"))),
        )
        for update in objects(record.get(field))
    ]


def _with_updates(work: Work, record: dict[str, Any]) -> Work:
    """Returns the work with what its record's updates say: its own fate, and whether it is a notice about others."""
    if "update-to" not in record and "updated-by" not in record:
        return work
    given = _updates(record, "update-to")
    to_others = [update for update in given if update.doi != work.doi and update.type not in _VERSION_UPDATES]
    announced = [Update(FATES[update.type], update.doi, update.day) for update in to_others if update.type in FATES]
    work = replace(work, is_notice=bool(to_others), updates=tuple(dict.fromkeys(map(str, announced))))

    # Some retracted papers carry the notice themselves, pointing at their own DOI.
    received = _updates(record, "updated-by") + [update for update in given if update.doi == work.doi]
    own = [Update(FATES[update.type], work.doi, update.day) for update in received if update.type in FATES]
    return with_own_updates(work, own)


def _other_versions(record: dict[str, Any], doi: str) -> tuple[str, ...]:
    """Returns the DOIs that a record declares to be earlier or later versions of itself, or translations."""
    updates = _updates(record, "update-to") + _updates(record, "updated-by")
    versions = [update.doi for update in updates if update.type in _VERSION_UPDATES]
    for relation in _VERSION_RELATIONS:
        versions += _related_dois(record, relation)
    return tuple(version for version in dict.fromkeys(versions) if version and version != doi)


def _review_days(record: dict[str, Any]) -> dict[str, Any]:
    """Returns the days `received` and `accepted`, if the record gives a believable day of receipt.

    A receipt after the acceptance or the publication is a slip, and says nothing.
    """
    days = asserted_days(record.get("assertion"))
    days = {name: day for name, day in days.items() if real_period(day)}
    if "received" not in days:
        return {}
    published = list(_publication_dates(record))
    if not any(published):
        published = [registered_on(record)]
    for later_step in [days.get("accepted"), *published]:
        if later_step and days["received"] > last_day(later_step).isoformat():
            return {}
    return days


def _count(value: object) -> int | None:
    return value if isinstance(value, int) and 0 <= value < 2**31 else None  # it is stored in 32 bits


def _container(record: dict[str, Any]) -> str:
    """Returns the journal or series. A posted abstract has none, so the meeting's group stands in."""
    if journal := first_text(record.get("container-title")):
        return journal
    group = first_text(record.get("group-title"))
    return group if MEETING_GROUP.search(group) else ""


def _issue(record: dict[str, Any]) -> str:
    """Returns the issue, or the volume where that names a supplement, as "35 Suppl 1" does."""
    volume = first_text(record.get("volume"))
    return volume if "suppl" in volume.lower() else first_text(record.get("issue"))


def _pages(record: dict[str, Any]) -> str:
    """Returns the pages, or an empty text where a bare number only repeats the article number."""
    page = first_text(record.get("page"))
    return "" if page.isdigit() and page == first_text(record.get("article-number")) else page


def parse_work(record: dict[str, Any], search_rank: int | None = None) -> Work:
    """Returns the Work that a record describes. `search_rank` is its place among a search's results, from 1."""
    doi = str(record["DOI"]).strip().lower()
    title = first_text(record.get("title"))
    issns = record.get("ISSN")
    abstract = record.get("abstract")
    score = record.get("score")
    issued, online = _publication_dates(record)
    work = Work(
        doi=doi,
        title=title,
        subtitle=first_text(record.get("subtitle")),
        authors=_authors(record.get("author")),
        type=first_text(record.get("type")),
        journal=_container(record),
        publisher=first_text(record.get("publisher")),
        issns=tuple(map(first_text, issns)) if isinstance(issns, list) else (),
        issue=_issue(record),
        page=_pages(record),
        issued=issued,
        online=online,
        created=registered_on(record),
        citations=_count(record.get("is-referenced-by-count")),
        reference_count=_count(record.get("references-count")),
        counted_on=record.get(FETCHED_ON, ""),
        other_titles=_other_titles(record, title),
        abstract=clean_abstract(abstract, title) if isinstance(abstract, str) else "",
        twins=_related_dois(record, "is-identical-to"),
        version_of=_other_versions(record, doi),
        **_review_days(record),
        preprint_of=_related_dois(record, "is-preprint-of"),
        preprints=_related_dois(record, "has-preprint"),
        search_rank=search_rank,
        search_score=float(score) if search_rank and isinstance(score, int | float) else None,
    )
    return judged_alone(_with_updates(work, record))

"""A Crossref JSON record as a Work, whatever it lacks."""

from functools import lru_cache
from itertools import zip_longest
from typing import Any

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


def published_or_registered(record: dict[str, Any]) -> str:
    return _period(record.get("issued")) or registered_on(record)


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


def titles_of(record: dict[str, Any]) -> list[str]:
    """Every title with its subtitle. A list holds one for each language."""
    if not record.get("subtitle") and not record.get("original-title"):  # most records
        return list(dict.fromkeys(_texts(record.get("title"))))
    titles, subtitles, originals = (_texts(record.get(name)) for name in ("title", "subtitle", "original-title"))
    paired = (": ".join(filter(None, pair)) for pair in zip_longest(titles, subtitles[: len(titles) or 1]))
    return list(dict.fromkeys([*paired, *originals]))


def _texts(value: object) -> list[str]:
    texts = value if isinstance(value, list) else [value]
    return [plain(text) for text in texts if text and isinstance(text, str)]


def _updates(record: dict[str, Any], field: str) -> list[tuple[str, str]]:
    """Each one's type and DOI."""
    return [
        (str(update.get("type")).lower().replace("-", "_"), str(update.get("DOI")).strip().lower())
        for update in objects(record.get(field))
    ]


def _standing(record: dict[str, Any], doi: str) -> dict[str, Any]:
    """What the deposits say. Some retracted papers carry the notice themselves, pointing at their own DOI."""
    if "update-to" not in record and "updated-by" not in record:
        return {}
    given = _updates(record, "update-to")
    others = [(kind, target) for kind, target in given if target != doi and kind not in _NOT_NOTICES]
    received = {kind for kind, _ in _updates(record, "updated-by")} | {kind for kind, target in given if target == doi}
    fates = set() if "reinstatement" in received else {FATES[kind] for kind in received & FATES.keys()}
    return {
        "retracted": "retracted" in fates,
        "withdrawn": fates == {"withdrawn"},
        "has_update": bool(fates),
        "is_notice": bool(others),
        "updates": tuple(dict.fromkeys(f"{FATES[kind]} {target}" for kind, target in others if kind in FATES)),
    }


def _review_days(record: dict[str, Any]) -> dict[str, Any]:
    """A receipt after the acceptance or the publication is a slip, and says nothing."""
    days = asserted_days(record.get("assertion"))
    if "received" not in days:
        return {}
    published = [period for name in ("issued", "published-online") if (period := _period(record.get(name)))]
    later_steps = filter(None, [days.get("accepted"), *(published or [registered_on(record)])])
    return days if all(days["received"] <= last_day(step).isoformat() for step in later_steps) else {}


def parse_work(record: dict[str, Any], search_rank: int | None = None) -> Work:
    doi, title = str(record["DOI"]).strip().lower(), first_text(record.get("title"))
    citations, issns = record.get("is-referenced-by-count"), record.get("ISSN")
    has_more_titles = record.get("original-title") or (isinstance(record.get("title"), list) and record["title"][1:])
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
        citations=citations if isinstance(citations, int) and 0 <= citations < 2**31 else None,
        counted_on=record.get(FETCHED_ON, ""),
        other_titles=tuple(titles_of(record)[bool(title) :]) if has_more_titles else (),
        abstract=clean_abstract(record["abstract"], title) if isinstance(record.get("abstract"), str) else "",
        twins=_related(record, "is-identical-to"),
        **_standing(record, doi),
        **_review_days(record),
        preprint_of=_related(record, "is-preprint-of"),
        preprints=_related(record, "has-preprint"),
        search_rank=search_rank,
        search_score=float(record["score"]) if search_rank and isinstance(record.get("score"), int | float) else None,
    )
    return judged_alone(work)

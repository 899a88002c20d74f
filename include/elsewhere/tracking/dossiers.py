"""Gathers a dossier for each manuscript: the works that were found for it, and the verdicts that people gave.

A work may have been seen many times, in searches, in verdicts and in refreshes. A dossier holds it once, in its
newest form.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from typing import NamedTuple

import orjson
import pyarrow as pa

from elsewhere.exports.same_paper import resembles
from elsewhere.matching.timing import as_of
from elsewhere.records import Manuscript, Review, Work
from elsewhere.register.abstracts import with_abstracts
from elsewhere.register.manuscripts import key_aliases, read_manuscripts, under_present_keys
from elsewhere.runs.candidates import select_candidates
from elsewhere.store import facts
from elsewhere.store.home import Home
from elsewhere.store.rows import authors_from, manuscript_from, works_from
from elsewhere.store.schemas.facts import ABSTRACTS, REFRESHES, REVIEWS, SEARCHES
from elsewhere.store.table import Row, among
from elsewhere.text.labels import read_label
from elsewhere.text.notices import is_reinstated, with_fate_of
from elsewhere.text.periods import last_day, with_real_dates
from elsewhere.tracking.fetched_abstracts import read_fetched, with_fetched

_READ_AT_ONCE = 50_000  # manuscripts whose facts are held as columns
_BATCH_SIZE = 400  # manuscripts held as Python objects, which take far more memory


class _Sighting(NamedTuple):
    """A work as one search, verdict or refresh saw it."""

    stamp: str
    work: Work
    complete_until: date | None  # the day up to which its source was complete


@dataclass(frozen=True)
class Dossier:
    """All that is stored about one manuscript, and that its outcome is decided from."""

    manuscript: Manuscript
    works: list[Work]
    reviews: list[Review]
    other_journals: tuple[str, ...] = ()
    in_last_search: frozenset[str] = frozenset()  # the DOIs that the latest search found
    counted_on: dict[str, date | None] = field(default_factory=dict)  # by DOI: the day of its citation count
    latest_date: date | None = None  # of the works' cover dates, as the records have them
    bare_dois: tuple[str, ...] = ()  # the works that take a fetched abstract, if there is one


def _still_applies(verdict: Row, manuscript: Row) -> bool:
    """Tells whether a verdict was given on this paper, and not on another that had its key at the time."""
    known_queries = (manuscript["query"], *(manuscript["other_queries"] or ()))
    if verdict["query"] is None or verdict["query"] in known_queries:
        return True
    judged = Manuscript("", verdict["title"], authors_from(verdict["author_details"]))
    return resembles(judged, manuscript_from(manuscript))


def _reviews_of(home: Home, manuscripts: pa.Table) -> dict[str, list[Review]]:
    """Returns the verdicts on these manuscripts by manuscript key, oldest first."""
    aliases = key_aliases(manuscripts)
    stored_keys = [*manuscripts["manuscript_key"].to_pylist(), *aliases]
    verdicts = facts.read(home, REVIEWS, where=("manuscript_key", stored_keys))
    verdicts = under_present_keys(verdicts, aliases).sort_by("stamp")
    judged = among(manuscripts, "manuscript_key", verdicts["manuscript_key"])
    judged_by_key = {row["manuscript_key"]: row for row in judged.to_pylist()}
    reviews: dict[str, list[Review]] = defaultdict(list)
    for row in verdicts.to_pylist():
        key = row["manuscript_key"]
        if _still_applies(row, judged_by_key[key]):
            work = next(map(with_real_dates, works_from(row["works"])), None)
            in_spot_check = bool(row["in_spot_check"])
            reviews[key].append(Review(row["verdict"], row["doi"] or "", row["who"], row["stamp"], work, in_spot_check))
    return dict(reviews)


def read_reviews(home: Home) -> dict[str, list[Review]]:
    """Returns the verdicts on all the manuscripts in the register, by manuscript key, oldest first."""
    aliases = key_aliases(read_manuscripts(home, ["manuscript_key", "other_keys"]))
    verdicts = under_present_keys(facts.read(home, REVIEWS, ["manuscript_key"]), aliases)
    judged = read_manuscripts(home, where=("manuscript_key", verdicts["manuscript_key"]))
    return _reviews_of(home, judged)


def _answered_searches(home: Home, keys: list[str], aliases: dict[str, str]) -> pa.Table:
    """Reads the searches that succeeded for these manuscripts, also under keys that they had before."""
    columns = ["works", "searched_on", "complete_until"]
    searches = facts.read(home, SEARCHES, columns, ("manuscript_key", [*keys, *aliases]))
    return under_present_keys(searches.filter(searches["works"].is_valid()), aliases)


def _searches_by_key(searches: pa.Table, manuscripts: pa.Table) -> dict[str, list[Row]]:
    """Returns the searches for each of these manuscripts, oldest first."""
    theirs = among(searches, "manuscript_key", manuscripts["manuscript_key"])
    by_key = defaultdict(list)
    for search in theirs.sort_by("stamp").to_pylist():
        by_key[search["manuscript_key"]].append(search)
    return by_key


def _dois_in(searches: pa.Table, reviews: dict[str, list[Review]]) -> set[str]:
    dois = {review.doi for verdicts in reviews.values() for review in verdicts}
    for chunk in searches["works"].chunks:
        dois.update(work["doi"] for text in chunk.to_pylist() for work in orjson.loads(text or "[]"))
    return dois


def _refreshes_by_doi(home: Home, dois: set[str]) -> dict[str, list[Row]]:
    refreshes = facts.read(home, REFRESHES, ["works", "refreshed_on", "complete_until"], ("doi", dois))
    by_doi = defaultdict(list)
    for row in refreshes.to_pylist():
        by_doi[row["doi"]].append(row)
    return by_doi


def _has_fate(work: Work) -> bool:
    """Tells whether a work's record or a label in its title says that it was retracted, withdrawn or reinstated."""
    if work.retracted or work.withdrawn or is_reinstated(work):
        return True
    return read_label(work.full_title).fate in ("retracted", "withdrawn")


def _updated(earlier: Work, later: Work) -> Work:
    """Returns the later form of a work, unless a notice has overwritten it.

    A publisher that retracts a paper may replace its title and authors. It is still the paper, so the earlier form
    is kept, with the fate and the citations of the later.
    """
    if not _has_fate(later) or earlier.is_notice:
        return later
    if not later.is_notice and later.authors and read_label(earlier.full_title).title in later.full_title:
        return later
    return replace(with_fate_of(earlier, later), citations=later.citations, counted_on=later.counted_on)


def _newest_by_doi(sightings: list[_Sighting]) -> dict[str, _Sighting]:
    newest: dict[str, _Sighting] = {}
    for sighting in sorted(sightings, key=lambda sighting: sighting.stamp):
        doi = sighting.work.doi
        if doi in newest:
            newest[doi] = sighting._replace(work=_updated(newest[doi].work, sighting.work))
        else:
            newest[doi] = sighting
    return newest


def _seen_in_search(search: Row) -> list[_Sighting]:
    complete_until = search["complete_until"] or search["searched_on"]
    return [_Sighting(search["stamp"], work, complete_until) for work in works_from(search["works"])]


def _seen_in_refresh(refresh: Row, doi: str) -> list[_Sighting]:
    """Returns the refreshed record under the DOI that was asked for, which may be an alias of its own."""
    complete_until = refresh["complete_until"] or refresh["refreshed_on"]
    works = works_from(refresh["works"])
    return [_Sighting(refresh["stamp"], replace(work, doi=doi), complete_until) for work in works]


def _counted_on(sighting: _Sighting) -> date | None:
    """Returns the day on which a work's citations were counted."""
    if sighting.work.counted_on:
        return date.fromisoformat(sighting.work.counted_on)
    return sighting.complete_until


def _latest_date(works: list[Work]) -> date | None:
    periods = [period for work in works for period in (work.issued, work.online, work.created) if period]
    return max(map(last_day, periods), default=None)


def _dossier(
    row: Row, searches: list[Row], reviews: list[Review], refreshes: dict[str, list[Row]], today: date
) -> Dossier:
    """Builds the dossier of one row of the register. `searches` are its own, oldest first."""
    manuscript = manuscript_from(row)
    # What was found for an earlier title serves only until the present one has been searched.
    searches = [search for search in searches if search["query"] == row["query"]] or searches
    answers = [_seen_in_search(search) for search in searches]
    last_answer = answers[-1] if answers else []

    sightings = [sighting for answer in answers for sighting in answer]
    # Without a stamp, the record that is stored with a verdict gives way to any other.
    sightings += [_Sighting("", review.work, None) for review in reviews if review.work]
    for doi in {sighting.work.doi for sighting in sightings} & refreshes.keys():
        for refresh in refreshes[doi]:
            sightings += _seen_in_refresh(refresh, doi)

    newest = _newest_by_doi(sightings)
    works = [with_real_dates(newest[doi].work) for doi in sorted(newest)]
    if len(answers) > 1:  # keep what a single search would have kept, so that their number makes no difference
        kept = {work.doi for work in select_candidates(manuscript, works)} | {review.doi for review in reviews}
        works = [work for work in works if work.doi in kept]
    return Dossier(
        manuscript=manuscript,
        works=[as_of(work, today) for work in works],
        reviews=reviews,
        other_journals=tuple(row["other_journals"] or ()),
        in_last_search=frozenset(sighting.work.doi for sighting in last_answer),
        counted_on={doi: _counted_on(sighting) for doi, sighting in newest.items()},
        latest_date=_latest_date(works),
    )


def _with_fetched_abstracts(dossier: Dossier, fetched: dict[str, str]) -> Dossier:
    """Gives the works their fetched abstracts, if the manuscript has one of its own to compare them with."""
    if not dossier.manuscript.abstract:
        return dossier
    bare_dois = tuple(work.doi for work in dossier.works if not work.abstract)
    return replace(dossier, works=with_fetched(dossier.works, fetched), bare_dois=bare_dois)


def _batches(home: Home, keys: list[str], today: date, abstracts: bool) -> Iterator[list[Dossier]]:
    """Reads the facts on these manuscripts at once, and yields their dossiers a batch at a time."""
    manuscripts = read_manuscripts(home, where=("manuscript_key", keys))
    aliases = key_aliases(manuscripts)
    reviews = _reviews_of(home, manuscripts)
    if abstracts:
        manuscripts = with_abstracts(home, manuscripts)
    searches = _answered_searches(home, keys, aliases)
    # Listing the DOIs means parsing every answer, which is wasted if nothing is stored by DOI.
    has_facts_by_doi = facts.parts(home, REFRESHES) or facts.parts(home, ABSTRACTS)
    dois = _dois_in(searches, reviews) if has_facts_by_doi else set()
    refreshes = _refreshes_by_doi(home, dois)
    fetched = read_fetched(home, dois) if abstracts else {}

    for start in range(0, len(manuscripts), _BATCH_SIZE):
        rows = manuscripts[start : start + _BATCH_SIZE]
        searches_by_key = _searches_by_key(searches, rows)
        batch = []
        for row in rows.to_pylist():
            key = row["manuscript_key"]
            dossier = _dossier(row, searches_by_key.get(key, []), reviews.get(key, []), refreshes, today)
            batch.append(_with_fetched_abstracts(dossier, fetched))
        yield batch


def dossiers(home: Home, keys: Collection[str], today: date, abstracts: bool = True) -> Iterator[list[Dossier]]:
    """Yields the dossiers of the manuscripts with these keys, in batches.

    A work that was found once stays, even if its source has since lost it. With `abstracts` off, neither the
    manuscripts' abstracts nor the fetched ones are read.
    """
    keys = list(keys)
    for start in range(0, len(keys), _READ_AT_ONCE):
        yield from _batches(home, keys[start : start + _READ_AT_ONCE], today, abstracts)

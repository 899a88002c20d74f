"""All that is stored about some manuscripts: the works that were found, and what people decided."""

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
from elsewhere.text.notices import with_fate
from elsewhere.text.periods import last_day
from elsewhere.tracking.fetched_abstracts import read_fetched, with_fetched

_LOADED, _UNPACKED = 50_000, 400  # manuscripts held as columns, and as Python objects


class _Sighting(NamedTuple):
    stamp: str
    work: Work
    complete_until: date | None


@dataclass(frozen=True)
class Dossier:
    manuscript: Manuscript
    works: list[Work]
    reviews: list[Review]
    other_journals: tuple[str, ...] = ()
    in_last_search: frozenset[str] = frozenset()
    counted_on: dict[str, date | None] = field(default_factory=dict)  # by DOI: the day of its citation count
    latest_date: date | None = None  # of the works' cover dates, as the records have them
    bare_dois: tuple[str, ...] = ()  # the works that take a fetched abstract, if there is one


def _concerns(verdict: Row, manuscript: Row) -> bool:
    if verdict["query"] in (None, manuscript["query"], *(manuscript["other_queries"] or ())):
        return True
    judged = Manuscript("", verdict["title"], authors_from(verdict["author_details"]))
    return resembles(judged, manuscript_from(manuscript))


def _reviews_of(home: Home, manuscripts: pa.Table) -> dict[str, list[Review]]:
    aliases = key_aliases(manuscripts)
    stored = facts.read(home, REVIEWS, where=("manuscript_key", [*manuscripts["manuscript_key"].to_pylist(), *aliases]))
    stored = under_present_keys(stored, aliases).sort_by("stamp")
    judged = {
        row["manuscript_key"]: row for row in among(manuscripts, "manuscript_key", stored["manuscript_key"]).to_pylist()
    }
    reviews: dict[str, list[Review]] = defaultdict(list)
    for row in stored.to_pylist():
        if _concerns(row, judged[row["manuscript_key"]]):
            work = next(iter(works_from(row["works"])), None)
            reviews[row["manuscript_key"]].append(
                Review(row["verdict"], row["doi"] or "", row["who"], row["stamp"], work)
            )
    return dict(reviews)


def read_reviews(home: Home) -> dict[str, list[Review]]:
    """Those of the manuscripts in the register, oldest first."""
    aliases = key_aliases(read_manuscripts(home, ["manuscript_key", "other_keys"]))
    keys = under_present_keys(facts.read(home, REVIEWS, ["manuscript_key"]), aliases)["manuscript_key"]
    return _reviews_of(home, read_manuscripts(home, where=("manuscript_key", keys)))


def _dois_in(searches: pa.Table, reviews: dict[str, list[Review]]) -> set[str]:
    dois = {review.doi for verdicts in reviews.values() for review in verdicts}
    for chunk in searches["works"].chunks:
        dois.update(work["doi"] for text in chunk.to_pylist() for work in orjson.loads(text or "[]"))
    return dois


def _refreshes(home: Home, dois: set[str]) -> dict[str, list[Row]]:
    found = defaultdict(list)
    for row in facts.read(home, REFRESHES, ["works", "refreshed_on", "complete_until"], ("doi", dois)).to_pylist():
        found[row["doi"]].append(row)
    return found


def _as_it_was_known(earlier: Work, work: Work) -> Work:
    """A publisher that retracts a paper may overwrite its title and authors, and it is still the paper."""
    fate = "retracted" if work.retracted else "withdrawn" if work.withdrawn else read_label(work.full_title).fate
    if not fate or earlier.is_notice:
        return work
    if not work.is_notice and work.authors and read_label(earlier.full_title).title in work.full_title:
        return work
    return replace(with_fate(earlier, fate), citations=work.citations, counted_on=work.counted_on, has_update=True)


def _counted_on(sighting: _Sighting) -> date | None:
    return date.fromisoformat(sighting.work.counted_on) if sighting.work.counted_on else sighting.complete_until


def _dossier(
    row: Row, searches: list[Row], reviews: list[Review], refreshes: dict[str, list[Row]], today: date
) -> Dossier:
    manuscript = manuscript_from(row)
    # What was found for an earlier title serves only until the present one has been searched.
    searches = [search for search in searches if search["query"] == row["query"]] or searches
    results = [(search, works_from(search["works"])) for search in searches]
    sightings = [
        _Sighting(s["stamp"], w, s["complete_until"] or s["searched_on"]) for s, works in results for w in works
    ]
    sightings += [_Sighting("", review.work, None) for review in reviews if review.work]
    for doi in {one.work.doi for one in sightings} & refreshes.keys():
        sightings += [
            _Sighting(refresh["stamp"], replace(work, doi=doi), refresh["complete_until"] or refresh["refreshed_on"])
            for refresh in refreshes[doi]
            for work in works_from(refresh["works"])
        ]
    newest: dict[str, _Sighting] = {}
    for one in sorted(sightings, key=lambda one: one.stamp):
        earlier = newest.get(one.work.doi)
        newest[one.work.doi] = one._replace(work=_as_it_was_known(earlier.work, one.work)) if earlier else one
    works = [newest[doi].work for doi in sorted(newest)]
    if len(results) > 1:  # as one search would have chosen, however many it took
        kept = {work.doi for work in select_candidates(manuscript, works)} | {review.doi for review in reviews}
        works = [work for work in works if work.doi in kept]
    return Dossier(
        manuscript,
        [as_of(work, today) for work in works],
        reviews,
        tuple(row["other_journals"] or ()),
        frozenset(work.doi for _, last in results[-1:] for work in last),
        {doi: _counted_on(one) for doi, one in newest.items()},
        max(
            (last_day(period) for work in works for period in (work.issued, work.online, work.created) if period),
            default=None,
        ),
    )


def _with_fetched_abstracts(dossier: Dossier, fetched: dict[str, str]) -> Dossier:
    """Only beside the manuscript's own, with which they are to be compared."""
    if not dossier.manuscript.abstract:
        return dossier
    bare = tuple(work.doi for work in dossier.works if not work.abstract)
    return replace(dossier, works=with_fetched(dossier.works, fetched), bare_dois=bare)


def dossiers(home: Home, keys: Collection[str], today: date, abstracts: bool = True) -> Iterator[list[Dossier]]:
    """In batches. Every work is in its newest form, and a source that has lost it takes nothing away."""
    keys = list(keys)
    for start in range(0, len(keys), _LOADED):
        loaded = keys[start : start + _LOADED]
        manuscripts = read_manuscripts(home, where=("manuscript_key", loaded))
        aliases, reviews = key_aliases(manuscripts), _reviews_of(home, manuscripts)
        if abstracts:
            manuscripts = with_abstracts(home, manuscripts)
        columns = ["works", "searched_on", "complete_until"]
        searches = facts.read(home, SEARCHES, columns, ("manuscript_key", [*loaded, *aliases]))
        searches = under_present_keys(searches.filter(searches["works"].is_valid()), aliases)
        has_later_facts = facts.parts(home, REFRESHES) or facts.parts(home, ABSTRACTS)
        dois = _dois_in(searches, reviews) if has_later_facts else set()
        refreshes, fetched = _refreshes(home, dois), read_fetched(home, dois) if abstracts else {}
        for at in range(0, len(manuscripts), _UNPACKED):
            batch, found = manuscripts[at : at + _UNPACKED], defaultdict(list)
            for search in among(searches, "manuscript_key", batch["manuscript_key"]).sort_by("stamp").to_pylist():
                found[search["manuscript_key"]].append(search)
            plain = [
                _dossier(row, found[row["manuscript_key"]], reviews.get(row["manuscript_key"], []), refreshes, today)
                for row in batch.to_pylist()
            ]
            yield [_with_fetched_abstracts(dossier, fetched) for dossier in plain]

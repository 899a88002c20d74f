"""All that is stored about some manuscripts: the works that were found, and what people decided."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

import orjson
import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.records import Manuscript, Review, Work
from elsewhere.store import facts
from elsewhere.store.home import Home
from elsewhere.store.rows import manuscript_from, works_from
from elsewhere.store.schemas import REFRESHES, REGISTER, REVIEWS, SEARCHES
from elsewhere.store.table import value_set

_LOADED, _UNPACKED = 50_000, 400  # manuscripts held as columns, and as Python objects


@dataclass(frozen=True)
class Dossier:
    manuscript: Manuscript
    works: list[Work]
    reviews: list[Review]


def read_reviews(home: Home, keys: Collection[str] | None = None) -> dict[str, list[Review]]:
    reviews: dict[str, list[Review]] = defaultdict(list)
    where = None if keys is None else ("manuscript_key", keys)
    for row in facts.read(home, REVIEWS, where=where).sort_by("stamp").to_pylist():
        work = next(iter(works_from(row["works"])), None)
        reviews[row["manuscript_key"]].append(Review(row["verdict"], row["doi"] or "", row["who"], row["stamp"], work))
    return dict(reviews)


def _rows_for(data: pa.Table, keys: list[str]) -> list[dict]:
    return list(data.filter(pc.is_in(data["manuscript_key"], value_set=value_set(keys))).to_pylist())


def dossiers(home: Home, keys: list[str]) -> Iterator[list[Dossier]]:
    """In batches. A work that any search found stays a candidate, in its newest form."""
    for start in range(0, len(keys), _LOADED):
        loaded = keys[start : start + _LOADED]
        manuscripts = facts.read(home, REGISTER, where=("manuscript_key", loaded))
        searches = facts.read(home, SEARCHES, ["works"], ("manuscript_key", loaded))
        reviews = read_reviews(home, loaded)
        refreshes = _refreshes(home, searches, reviews)
        for at in range(0, len(loaded), _UNPACKED):
            batch = loaded[at : at + _UNPACKED]
            seen: dict[str, list[tuple[str, Work]]] = defaultdict(list)
            for row in _rows_for(searches, batch):
                seen[row["manuscript_key"]] += [(row["stamp"], work) for work in works_from(row["works"])]
            found = []
            for row in _rows_for(manuscripts, batch):
                key = row["manuscript_key"]
                records = seen[key] + [(review.when, review.work) for review in reviews.get(key, ()) if review.work]
                for doi in {work.doi for _, work in records} & refreshes.keys():
                    when, stored = refreshes[doi]
                    records += [(when, replace(work, doi=doi)) for work in works_from(stored)]
                newest = {work.doi: work for _, work in sorted(records, key=lambda record: record[0])}
                found.append(
                    Dossier(manuscript_from(row), [newest[doi] for doi in sorted(newest)], reviews.get(key, []))
                )
            yield found


def _refreshes(home: Home, searches: pa.Table, reviews: dict[str, list[Review]]) -> dict[str, tuple[str, str]]:
    if not home.sizes(f"facts/{REFRESHES.name}"):
        return {}
    dois = {review.doi for verdicts in reviews.values() for review in verdicts}
    for chunk in searches["works"].chunks:
        dois.update(work["doi"] for text in chunk.to_pylist() for work in orjson.loads(text or "[]"))
    rows = facts.read(home, REFRESHES, ["works"], ("doi", dois)).to_pylist()
    return {row["doi"]: (row["stamp"], row["works"]) for row in rows}

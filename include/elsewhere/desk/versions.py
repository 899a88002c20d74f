"""Describes the versions of a paper other than the one that its outcome names, and finds papers that came out twice."""

from collections.abc import Collection
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.store import derived
from elsewhere.store.home import Home
from elsewhere.store.schemas.tracking import WORKS
from elsewhere.store.table import Row

# For each column of `outcomes` that describes its paper, the column of `works` that describes any other version.
_IN_WORKS = {
    "doi": "doi",
    "match_title": "title",
    "match_journal": "journal",
    "match_type": "type",
    "published_on": "published_on",
}
TWICE_COLUMNS = ["manuscript_key", "manuscript_id", "journal", "title", "also_published_as", *_IN_WORKS]


class PublishedTwice(NamedTuple):
    """A manuscript that came out in more than one journal. Each row has the columns of `outcomes`."""

    outcome: Row
    others: list[Row]


def read_versions(home: Home, dois: Collection[str]) -> dict[str, Row]:
    """Returns each of these works under the column names of `outcomes`. Of one that is not listed, only the DOI."""
    if not dois:
        return {}
    listed = derived.read(home, WORKS, list(_IN_WORKS.values()), ("doi", dois))
    works = {work["doi"]: work for work in listed.to_pylist()}
    versions: dict[str, Row] = {}
    for doi in dois:
        work = works.get(doi, {"doi": doi})
        versions[doi] = {name: work.get(column) for name, column in _IN_WORKS.items()} | {"received_on": None}
    return versions


def published_twice(home: Home, outcomes: pa.Table) -> list[PublishedTwice]:
    """Returns those of these manuscripts that came out more than once, in the order of their ids."""
    twice = outcomes.select(TWICE_COLUMNS).filter(pc.field("also_published_as").is_valid())
    rows = twice.sort_by([("manuscript_id", "ascending"), ("manuscript_key", "ascending")]).to_pylist()
    versions = read_versions(home, {doi for row in rows for doi in row["also_published_as"].split()})
    return [PublishedTwice(row, [versions[doi] for doi in row["also_published_as"].split()]) for row in rows]

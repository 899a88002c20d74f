"""Turns the home's manuscripts and found works into records to link, with what is known of their links."""

from collections.abc import Callable, Iterator
from itertools import pairwise

import pyarrow as pa

from elsewhere.exports.name_column import NameStyle
from elsewhere.linking.findings import all_outcomes
from elsewhere.linking.normal_forms import prepared
from elsewhere.matching.decision import verdicts
from elsewhere.register.manuscripts import read_manuscripts
from elsewhere.store import derived
from elsewhere.store.home import Home
from elsewhere.store.rows import authors_from
from elsewhere.store.schemas.linking import FOUND_WORKS, LINKS, OWN_MANUSCRIPTS, PATHS, PREPARED
from elsewhere.store.schemas.tracking import WORKS
from elsewhere.store.table import Row
from elsewhere.tracking.dossiers import read_reviews

# All that linking reads of the outcomes and of the works.
OF_AN_OUTCOME = ["manuscript_key", "status", "doi", "preprint_doi"]
OF_A_WORK = ["doi", "title", "authors", "type", "published_on", "preprints", "preprint_of"]
_BATCH = 10_000
IdPairs = list[tuple[str, str]]


def _links(source: str, other_source: str, ids: IdPairs) -> pa.Table:
    return LINKS.build([{"source": source, "id": a, "other_source": other_source, "other_id": b} for a, b in ids])


def _manuscript_record(row: Row) -> Row:
    fields = {"id": row["manuscript_key"], "type": "manuscript", "year": str(row["submitted"] or row["decided"] or "")}
    fields |= {name: row[name] or "" for name in ("title", "authors")}
    return prepared(OWN_MANUSCRIPTS, fields, authors_from(row["author_details"]))


def _work_record(row: Row) -> Row:
    fields = {name: row[name] or "" for name in ("doi", "title", "authors", "type")}
    fields |= {"id": row["doi"], "year": row["published_on"] or ""}
    return prepared(FOUND_WORKS, fields, tuple(NameStyle(inverted=True).read(fields["authors"])))


def _records(rows: pa.Table, as_record: Callable[[Row], Row]) -> Iterator[pa.Table]:
    for batch in rows.to_batches(_BATCH):
        yield PREPARED.build([as_record(row) for row in batch.to_pylist()])


def _matches(home: Home) -> IdPairs:
    """Returns each manuscript's key with the DOI of its published version, and with that of its preprint."""
    outcomes = all_outcomes(home, OF_AN_OUTCOME).to_pylist()
    published = [(row["manuscript_key"], row["doi"]) for row in outcomes if row["status"] == "published"]
    preprints = [(row["manuscript_key"], row["preprint_doi"]) for row in outcomes if row["preprint_doi"]]
    return published + preprints


def _deposited_relations(works: pa.Table) -> IdPairs:
    return [
        (row["doi"], other)
        for row in works.select(["doi", "preprints", "preprint_of"]).to_pylist()
        for other in f"{row['preprints'] or ''} {row['preprint_of'] or ''}".split()
    ]


def _resubmissions(home: Home) -> IdPairs:
    steps = derived.read(home, PATHS, ["path", "manuscript_key"]).to_pylist()
    return [(a["manuscript_key"], b["manuscript_key"]) for a, b in pairwise(steps) if a["path"] == b["path"]]


def own_records(home: Home) -> tuple[pa.Table, pa.Table]:
    """Returns the records, and the links between them that the matcher accepted or a publisher deposited."""
    matches = _matches(home)
    dois = {doi for _, doi in matches}
    works = derived.read(home, WORKS, OF_A_WORK, ("doi", dois))
    # A deposited preprint may be known by its DOI alone.
    bare_works = WORKS.build([{"doi": doi} for doi in sorted(dois - set(works["doi"].to_pylist()))])
    records = [
        PREPARED.empty(),
        *_records(read_manuscripts(home), _manuscript_record),
        *_records(works, _work_record),
        *_records(bare_works, _work_record),
    ]
    links = [
        _links(OWN_MANUSCRIPTS, FOUND_WORKS, matches),
        _links(FOUND_WORKS, FOUND_WORKS, _deposited_relations(works)),
        _links(OWN_MANUSCRIPTS, OWN_MANUSCRIPTS, _resubmissions(home)),
    ]
    return pa.concat_tables(records), pa.concat_tables(links)


def refusals(home: Home) -> pa.Table:
    """Returns the matches that a person refused in review, which are never linked."""
    refused: IdPairs = []
    for key, reviews in read_reviews(home).items():
        _, refused_dois = verdicts(reviews)
        refused += [(key, doi) for doi in refused_dois]
    return _links(OWN_MANUSCRIPTS, FOUND_WORKS, refused)

"""The home's manuscripts and found works as records to link, and what is known of their links."""

from itertools import pairwise

import pyarrow as pa

from elsewhere.exports.name_column import NameStyle
from elsewhere.linking.findings import MANUSCRIPTS, all_outcomes
from elsewhere.linking.normal_forms import prepared
from elsewhere.matching.decision import verdicts
from elsewhere.register.manuscripts import read_manuscripts
from elsewhere.store import derived
from elsewhere.store.home import Home
from elsewhere.store.rows import authors_from
from elsewhere.store.schemas.linking import LINKS, PATHS, PREPARED
from elsewhere.store.schemas.tracking import WORKS
from elsewhere.store.table import Row
from elsewhere.tracking.dossiers import read_reviews

FOUND_WORKS = "elsewhere/works"
_BATCH = 10_000


def _pairs(source: str, other_source: str, ids: list[tuple[str, str]]) -> pa.Table:
    return LINKS.build([{"source": source, "id": a, "other_source": other_source, "other_id": b} for a, b in ids])


def _manuscript(row: Row) -> Row:
    fields = {"id": row["manuscript_key"], "type": "manuscript", "year": str(row["submitted"] or row["decided"] or "")}
    fields |= {name: row[name] or "" for name in ("title", "authors")}
    return prepared(MANUSCRIPTS, fields, authors_from(row["author_details"]))


def _work(row: Row) -> Row:
    fields = {name: row[name] or "" for name in ("doi", "title", "authors", "type")}
    fields |= {"id": row["doi"], "year": row["published_on"] or ""}
    return prepared(FOUND_WORKS, fields, tuple(NameStyle(inverted=True).read(fields["authors"])))


def own_records(home: Home) -> tuple[pa.Table, pa.Table]:
    """The records, and the links that the matcher accepted or a publisher deposited."""
    outcomes = all_outcomes(home, ["manuscript_key", "status", "doi", "preprint_doi"]).to_pylist()
    matched = [(row["manuscript_key"], row["doi"]) for row in outcomes if row["status"] == "published"]
    matched += [(row["manuscript_key"], row["preprint_doi"]) for row in outcomes if row["preprint_doi"]]
    dois = {doi for _, doi in matched}
    works = derived.read(home, WORKS, where=("doi", dois))
    # A deposited preprint is known by its DOI alone.
    bare = WORKS.build([{"doi": doi} for doi in dois - set(works["doi"].to_pylist())])
    deposited = [
        (row["doi"], other)
        for row in works.select(["doi", "preprints", "preprint_of"]).to_pylist()
        for other in f"{row['preprints'] or ''} {row['preprint_of'] or ''}".split()
    ]
    steps = derived.read(home, PATHS, ["path", "manuscript_key"]).to_pylist()
    resubmitted = [(a["manuscript_key"], b["manuscript_key"]) for a, b in pairwise(steps) if a["path"] == b["path"]]
    records = [
        PREPARED.build(list(map(convert, batch.to_pylist())))
        for rows, convert in ((read_manuscripts(home), _manuscript), (works, _work), (bare, _work))
        for batch in rows.to_batches(_BATCH)
    ]
    links = [
        _pairs(MANUSCRIPTS, FOUND_WORKS, matched),
        _pairs(FOUND_WORKS, FOUND_WORKS, deposited),
        _pairs(MANUSCRIPTS, MANUSCRIPTS, resubmitted),
    ]
    return pa.concat_tables([PREPARED.empty(), *records]), pa.concat_tables(links)


def refusals(home: Home) -> pa.Table:
    """What a person refused in review is never linked."""
    refused = [(key, doi) for key, reviews in read_reviews(home).items() for doi in verdicts(reviews)[1]]
    return _pairs(MANUSCRIPTS, FOUND_WORKS, refused)

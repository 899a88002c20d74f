"""Outcomes in the columns and spellings of SAGE's tracker."""

from typing import Any

import pyarrow as pa
from rapidfuzz import fuzz

from elsewhere.matching.teams import Team, overlap
from elsewhere.matching.timing import published_on
from elsewhere.records import Author, Manuscript, Match, Work
from elsewhere.settings import Settings
from elsewhere.store.home import Home
from elsewhere.text.periods import first_day
from elsewhere.tracking.dossiers import dossiers

_MATCH_FIELDS = (
    "doi", "type", "title", "authors", "publisher", "journal", "pub_date", "earliest_date", "similarity", "one", "all",
    "crossref_score", "crossref_cites", "rank", "total_decision_days",
)  # fmt: skip


def similarity(manuscript: Manuscript, work: Work) -> int:
    return round(max(fuzz.ratio(manuscript.title.lower(), title.lower()) for title in (work.title, work.full_title)))


def _names(authors: tuple[Author, ...]) -> str:
    return ", ".join(f"{author.given}+{author.family}" for author in authors)


def _match_values(manuscript: Manuscript, work: Work) -> tuple[Any, ...]:
    shared, period = overlap(Team(manuscript.authors), Team(work.authors)), published_on(work)
    return (
        work.doi, work.type, work.full_title, _names(work.authors), work.publisher or None, work.journal,
        "-".join(part.lstrip("0") for part in (work.issued or period).split("-")),
        period and f"{first_day(period)}T00:00:00Z",
        similarity(manuscript, work), int(bool(shared.pairs)), int(shared.share == 1),
        work.search_score, work.citations or 0, work.search_rank,
        (first_day(period) - manuscript.decided).days if period and manuscript.decided else 0,
    )  # fmt: skip


def sage_row(manuscript: Manuscript, match: Match) -> dict[str, Any]:
    work = match.work if match.status == "published" else None
    # SAGE has no word for a search that has not succeeded, and "No Match" would be a false one.
    nothing = "Pending" if match.status == "pending" else "No Match"
    values = _match_values(manuscript, work) if work else [nothing] * len(_MATCH_FIELDS)
    return {
        "manuscript_id": manuscript.manuscript_id,
        "raw_manuscript_id": manuscript.manuscript_id,
        "journal_name": manuscript.journal,
        "manuscript_title": manuscript.title,
        "submission_date": str(manuscript.submitted or ""),
        "decision_date": str(manuscript.decided or ""),
        "authors": _names(manuscript.authors),
        "text_sub_date": str(manuscript.submitted or ""),
        "final_decision": manuscript.decision_text,
        "classifier_score": match.probability if work else None,
        **{f"match_{name}": value for name, value in zip(_MATCH_FIELDS, values, strict=True)},
    }


def sage_table(settings: Settings, outcomes: pa.Table) -> pa.Table:
    """The `match_` columns are text, since each may say "No Match"."""
    by_key = {
        row["manuscript_key"]: row
        for row in outcomes.select(["manuscript_key", "status", "doi", "probability"]).to_pylist()
    }
    rows = {}
    for batch in dossiers(Home.of(settings), by_key, settings.today, abstracts=False):
        for dossier in batch:
            outcome = by_key[dossier.manuscript.key]
            work = next((work for work in dossier.works if work.doi == outcome["doi"]), None)
            row = sage_row(dossier.manuscript, Match(outcome["status"], "", work, outcome["probability"]))
            rows[dossier.manuscript.key] = {
                k: v if v is None or k == "classifier_score" else str(v) for k, v in row.items()
            }
    names = sage_row(Manuscript("", ""), Match("pending", ""))
    schema = pa.schema((name, pa.float64() if name == "classifier_score" else pa.string()) for name in names)
    return pa.Table.from_pylist([rows[key] for key in by_key], schema)

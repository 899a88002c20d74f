"""Writes outcomes in the columns and spellings of SAGE's rejected article tracker."""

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

_MATCH_COLUMNS = (
    "match_doi", "match_type", "match_title", "match_authors", "match_publisher", "match_journal", "match_pub_date",
    "match_earliest_date", "match_similarity", "match_one", "match_all", "match_crossref_score",
    "match_crossref_cites", "match_rank", "match_total_decision_days",
)  # fmt: skip
_SCORE = "classifier_score"


def similarity(manuscript: Manuscript, work: Work) -> int:
    """Returns the edit ratio of the two titles, from 0 to 100. The work's subtitle counts if that raises it."""
    ratios = [fuzz.ratio(manuscript.title.lower(), title.lower()) for title in (work.title, work.full_title)]
    return round(max(ratios))


def _names(authors: tuple[Author, ...]) -> str:
    return ", ".join(f"{author.given}+{author.family}" for author in authors)


def _without_leading_zeros(period: str) -> str:
    """Writes 2021-09-03 as 2021-9-3."""
    return "-".join(part.lstrip("0") for part in period.split("-"))


def _match_columns(manuscript: Manuscript, work: Work) -> dict[str, Any]:
    """Returns the value of each of `_MATCH_COLUMNS` for a manuscript that was published as this work."""
    shared_authors = overlap(Team(manuscript.authors), Team(work.authors))
    published = published_on(work)
    days_since_decision = (first_day(published) - manuscript.decided).days if published and manuscript.decided else 0
    return {
        "match_doi": work.doi,
        "match_type": work.type,
        "match_title": work.full_title,
        "match_authors": _names(work.authors),
        "match_publisher": work.publisher or None,
        "match_journal": work.journal,
        "match_pub_date": _without_leading_zeros(work.issued or published),
        "match_earliest_date": f"{first_day(published)}T00:00:00Z" if published else "",
        "match_similarity": similarity(manuscript, work),
        "match_one": 1 if shared_authors.pairs else 0,
        "match_all": 1 if shared_authors.share == 1 else 0,
        "match_crossref_score": work.search_score,
        "match_crossref_cites": work.citations or 0,
        "match_rank": work.search_rank,
        "match_total_decision_days": days_since_decision,
    }


def sage_row(manuscript: Manuscript, match: Match) -> dict[str, Any]:
    """Returns a manuscript and its match as a row of SAGE's output. Only a published paper counts as a match."""
    work = match.work if match.status == "published" else None
    if work:
        match_columns = _match_columns(manuscript, work)
    elif match.status == "pending":
        # SAGE has no word for a search that has not succeeded, and "No Match" would be a false one.
        match_columns = dict.fromkeys(_MATCH_COLUMNS, "Pending")
    else:
        match_columns = dict.fromkeys(_MATCH_COLUMNS, "No Match")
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
        _SCORE: match.probability if work else None,
        **match_columns,
    }


def _schema() -> pa.Schema:
    """Returns SAGE's columns. All but the score are text, since any `match_` column may say "No Match"."""
    names = sage_row(Manuscript("", ""), Match("pending", "")).keys()
    return pa.schema((name, pa.float64() if name == _SCORE else pa.string()) for name in names)


def _as_text(row: dict[str, Any]) -> dict[str, Any]:
    return {name: value if value is None or name == _SCORE else str(value) for name, value in row.items()}


def sage_table(settings: Settings, outcomes: pa.Table) -> pa.Table:
    """Returns rows of `outcomes` in SAGE's columns, in the same order, without any that was withdrawn meanwhile."""
    needed = outcomes.select(["manuscript_key", "status", "doi", "probability"])
    outcome_by_key = {row["manuscript_key"]: row for row in needed.to_pylist()}
    row_by_key = {}
    for batch in dossiers(Home.of(settings), outcome_by_key, settings.today, abstracts=False):
        for dossier in batch:
            outcome = outcome_by_key[dossier.manuscript.key]
            work = next((work for work in dossier.works if work.doi == outcome["doi"]), None)
            match = Match(outcome["status"], "", work, outcome["probability"])
            row_by_key[dossier.manuscript.key] = _as_text(sage_row(dossier.manuscript, match))
    return pa.Table.from_pylist([row_by_key[key] for key in outcome_by_key if key in row_by_key], _schema())

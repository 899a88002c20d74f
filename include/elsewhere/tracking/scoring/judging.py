"""Dossiers into matches, and matches into table rows."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any

import pyarrow as pa

from elsewhere.matching.decision import decide, score
from elsewhere.matching.features import NAMES, Candidate, compare, matrix
from elsewhere.matching.kinds import kind_of
from elsewhere.matching.model import Model
from elsewhere.matching.reasons import evidence
from elsewhere.matching.timing import UNDER_REVIEW, appeared_about, flags, overlap_in_words
from elsewhere.matching.titles import title_of
from elsewhere.records import Manuscript, Match, Work
from elsewhere.store.home import moment
from elsewhere.store.rows import manuscript_row, work_row
from elsewhere.store.schemas.tracking import CANDIDATES
from elsewhere.text.periods import first_day, is_day
from elsewhere.text.spans import Span
from elsewhere.tracking.dossiers import Dossier
from elsewhere.tracking.in_house import OwnJournals

_NONE_LISTED = OwnJournals("")
_LONG_REVIEW = timedelta(days=365)
_NO_ARTICLE = ("not_found", "preprint_only")


@dataclass(frozen=True)
class Judged:
    dossier: Dossier
    candidates: list[Candidate]
    match: Match

    @property
    def manuscript(self) -> Manuscript:
        return self.dossier.manuscript


def _is_in_house(dossier: Dossier, work: Work, own: OwnJournals) -> bool:
    manuscript = dossier.manuscript
    return own.hold(work, (manuscript.journal, *dossier.other_journals) if manuscript.is_submission else ())


def _works_to_judge(dossier: Dossier, own: OwnJournals) -> list[Work]:
    """An in-house journal's day of receipt accuses nobody, so the decision must not see it."""
    return [
        replace(work, received="") if work.received and _is_in_house(dossier, work, own) else work
        for work in dossier.works
    ]


def _decide(dossier: Dossier, candidates: list[Candidate], model: Model) -> Match:
    match = decide(dossier.manuscript, candidates, model, dossier.reviews)
    if match.work and UNDER_REVIEW in match.flags:
        return replace(match, reason=f"{match.reason}; {overlap_in_words(dossier.manuscript, match.work)}")
    return match


def judge(batch: list[Dossier], model: Model, own: OwnJournals = _NONE_LISTED) -> list[Judged]:
    compared = [compare(dossier.manuscript, _works_to_judge(dossier, own)) for dossier in batch]
    score([candidate for candidates in compared for candidate in candidates], model)
    return [
        Judged(dossier, candidates, _decide(dossier, candidates, model))
        for dossier, candidates in zip(batch, compared, strict=True)
    ]


def pending_if_unsearched(match: Match, searched_on: date | None, error: str | None) -> Match:
    """Only a search that succeeded can say that there is no article."""
    if match.status not in _NO_ARTICLE or (searched_on and not error):
        return match
    why = f"the search failed ({error}); the next run tries again" if error else "not yet searched"
    return replace(match, status="pending", reason=why, probability=None)


def _earliest_registration(manuscript: Manuscript) -> date:
    """Its paper may have appeared while it was still under review here."""
    if manuscript.submitted or not manuscript.decided:
        return manuscript.submitted or date.min
    return manuscript.decided - _LONG_REVIEW


def pending_if_in_gap(match: Match, manuscript: Manuscript, gaps: list[Span]) -> Match:
    """Nor can a snapshot say so that lacks days on which the article may have been registered."""
    earliest = _earliest_registration(manuscript)
    gap = next((gap for gap in gaps if gap.last >= earliest), None)
    if match.status not in _NO_ARTICLE or not gap:
        return match
    first = max(gap.first, earliest)
    remedy = f"run `elsewhere sync --from {first}`" if first > date.min else "give it a date, or index the data file"
    why = f"the snapshot has a gap: it lacks what was registered {gap}; {remedy}"
    return replace(match, status="pending", reason=why, probability=None)


def _received_on(dossier: Dossier, doi: str | None) -> date | None:
    """From the dossier, which has an in-house journal's too."""
    return next((first_day(work.received) for work in dossier.works if work.doi == doi and work.received), None)


def _would_flag(manuscript: Manuscript, match: Match) -> bool | None:
    if match.status != "review" or not match.work:
        return None
    is_article = kind_of(match.work, title_of(manuscript.title)) == "article"
    return is_article and bool(flags(manuscript, match.work))


def outcome_row(dossier: Dossier, match: Match, own: OwnJournals, today: date) -> dict[str, Any]:
    manuscript, found = dossier.manuscript, work_row(match.work or Work(""))
    in_house = match.status == "published" and match.work and _is_in_house(dossier, match.work, own)
    appeared = match.work and appeared_about(match.work)
    period = found["published_on"] or ""
    return manuscript_row(manuscript) | {
        "status": match.status,
        "probability": match.probability,
        "reason": match.reason,
        "flags": " ".join([*match.flags, "in_house"] if in_house else match.flags) or None,
        **{name: found[name] for name in ("doi", "published_on", "citations")},
        **{f"match_{name}": found[name] for name in ("title", "authors", "journal", "publisher", "type", "issns")},
        "days_to_publication": (first_day(period) - manuscript.decided).days
        if is_day(period) and manuscript.decided
        else None,
        "preprint_doi": match.preprint and match.preprint.doi,
        "appeared_about": appeared and min(appeared, today),
        "citations_on": dossier.counted_on.get(found["doi"]),
        "reviewed_by": match.review and match.review.who,
        "reviewed_at": match.review and moment(match.review.when),
        "would_flag": _would_flag(manuscript, match),
        "received_on": _received_on(dossier, found["doi"]),
    }


def candidate_rows(batch: list[Judged], model: Model) -> pa.Table:
    rows: list[dict[str, Any]] = []
    candidates = []
    for judged in batch:
        manuscript = judged.manuscript
        about = {
            "manuscript_id": manuscript.manuscript_id,
            "journal": manuscript.journal or None,
            "manuscript_key": manuscript.key,
        }
        for candidate in sorted(judged.candidates, key=lambda candidate: -candidate.probability):
            candidates.append(candidate)
            rows.append(
                about
                | {
                    "doi": candidate.work.doi,
                    "probability": candidate.probability,
                    "kind": candidate.kind,
                    "conflict": candidate.conflict or None,
                    "evidence": evidence(manuscript, candidate),
                    "model_version": model.version,
                }
            )
    table = pa.Table.from_pylist(rows, pa.schema(field for field in CANDIDATES.schema if field.name not in NAMES))
    for name, values in zip(NAMES, matrix(candidates).T, strict=True):
        table = table.append_column(name, pa.array(values, from_pandas=True))
    return table

"""Dossiers into matches, and matches into table rows."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import pyarrow as pa

from elsewhere.matching.decision import decide, score
from elsewhere.matching.features import NAMES, Candidate, compare, matrix
from elsewhere.matching.model import Model
from elsewhere.matching.reasons import evidence
from elsewhere.matching.timing import appeared_about
from elsewhere.records import Manuscript, Match, Work
from elsewhere.store.home import moment
from elsewhere.store.rows import manuscript_row, work_row
from elsewhere.store.schemas import CANDIDATES
from elsewhere.text.periods import first_day, is_day
from elsewhere.tracking.dossiers import Dossier
from elsewhere.tracking.in_house import OwnJournals


@dataclass(frozen=True)
class Judged:
    dossier: Dossier
    candidates: list[Candidate]
    match: Match

    @property
    def manuscript(self) -> Manuscript:
        return self.dossier.manuscript


def judge(batch: list[Dossier], model: Model) -> list[Judged]:
    compared = [compare(dossier.manuscript, dossier.works) for dossier in batch]
    score([candidate for candidates in compared for candidate in candidates], model)
    return [
        Judged(dossier, candidates, decide(dossier.manuscript, candidates, model, dossier.reviews))
        for dossier, candidates in zip(batch, compared, strict=True)
    ]


def mark_pending(match: Match, searched_on: date | None, error: str | None) -> Match:
    """Only a search that succeeded can say that there is no article."""
    if match.status not in ("not_found", "preprint_only") or (searched_on and not error):
        return match
    why = f"the search failed ({error}); the next run tries again" if error else "not yet searched"
    return replace(match, status="pending", reason=why, probability=None)


def outcome_row(dossier: Dossier, match: Match, own: OwnJournals, today: date) -> dict[str, Any]:
    manuscript, found = dossier.manuscript, work_row(match.work or Work(""))
    rejecting = (manuscript.journal, *dossier.other_journals) if manuscript.is_submission else ()
    in_house = match.status == "published" and match.work and own.hold(match.work, rejecting)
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

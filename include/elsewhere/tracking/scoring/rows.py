"""Turns judged manuscripts into rows of `outcomes` and `candidates`."""

from datetime import date
from typing import Any

import pyarrow as pa

from elsewhere.matching.features import NAMES, matrix
from elsewhere.matching.model import Model
from elsewhere.matching.reasons import evidence
from elsewhere.matching.timing import appeared_about
from elsewhere.records import Manuscript, Match, Work
from elsewhere.store.home import moment
from elsewhere.store.rows import manuscript_row, work_row
from elsewhere.store.schemas.tracking import CANDIDATES
from elsewhere.text.periods import first_day, is_day
from elsewhere.tracking.in_house import OwnJournals
from elsewhere.tracking.scoring.judging import Judged, findings_if_accepted, is_in_house


def _would_flag(one: Judged, match: Match, own: OwnJournals) -> bool | None:
    """Says, for a doubtful match, whether accepting it would raise a flag."""
    if match.status != "review" or not match.work:
        return None
    candidate = next((candidate for candidate in one.candidates if candidate.work.doi == match.work.doi), None)
    if not candidate or candidate.kind != "article":
        return False
    is_taken_back = candidate.work.retracted or candidate.work.withdrawn
    return is_taken_back or any(finding.is_proven for finding in findings_if_accepted(one, candidate, own))


def _flag_columns(one: Judged, match: Match, own: OwnJournals) -> dict[str, str | None]:
    """Returns the flags and the questions, each with the version that it is about."""
    flags = list(match.flags)
    if match.status == "published" and match.work and is_in_house(one.dossier, match.work, own):
        flags.append("in_house")
    reported = match.work.doi if match.work else ""
    raised_by = {finding.flag: finding.subject for finding in one.findings if finding.is_proven}
    questions = [finding for finding in one.findings if finding.is_question]
    lists = {
        "flags": flags,
        "flag_dois": [raised_by.get(flag, reported) for flag in flags],
        "questions": [question.flag for question in questions],
        "question_dois": [question.subject for question in questions],
        "also_published_as": list(match.also_published_as),
    }
    return {name: " ".join(values) or None for name, values in lists.items()}


def _days_to_publication(manuscript: Manuscript, published_on: str) -> int | None:
    if not is_day(published_on) or not manuscript.decided:
        return None
    return (first_day(published_on) - manuscript.decided).days


def outcome_row(one: Judged, match: Match, own: OwnJournals, today: date) -> dict[str, Any]:
    """Returns a judged manuscript's row. `match` is its match, or `pending` in the place of that."""
    dossier = one.dossier
    manuscript = dossier.manuscript
    found = work_row(match.work or Work(""))
    appeared = appeared_about(match.work) if match.work else None
    return manuscript_row(manuscript) | {
        "status": match.status,
        "probability": match.probability,
        "reason": match.reason,
        **_flag_columns(one, match, own),
        **{name: found[name] for name in ("doi", "published_on", "citations")},
        **{f"match_{name}": found[name] for name in ("title", "authors", "journal", "publisher", "type", "issns")},
        "days_to_publication": _days_to_publication(manuscript, found["published_on"] or ""),
        "preprint_doi": match.preprint.doi if match.preprint else None,
        "appeared_about": min(appeared, today) if appeared else None,
        "citations_on": dossier.counted_on.get(found["doi"]),
        "reviewed_by": match.review.who if match.review else None,
        "reviewed_at": moment(match.review.when) if match.review else None,
        "would_flag": _would_flag(one, match, own),
        "received_on": first_day(match.work.received) if match.work and match.work.received else None,
    }


def candidate_rows(batch: list[Judged], model: Model) -> pa.Table:
    """Returns each manuscript's candidates, the likeliest first, with their features."""
    pairs = [
        (judged.manuscript, candidate)
        for judged in batch
        for candidate in sorted(judged.candidates, key=lambda candidate: -candidate.probability)
    ]
    rows = [
        {
            "manuscript_id": manuscript.manuscript_id,
            "journal": manuscript.journal or None,
            "manuscript_key": manuscript.key,
            "doi": candidate.work.doi,
            "probability": candidate.probability,
            "kind": candidate.kind,
            "conflict": candidate.conflict or None,
            "evidence": evidence(manuscript, candidate),
            "model_version": model.version,
        }
        for manuscript, candidate in pairs
    ]
    table = pa.Table.from_pylist(rows, pa.schema(field for field in CANDIDATES.schema if field.name not in NAMES))
    features = matrix([candidate for _, candidate in pairs])
    for name, values in zip(NAMES, features.T, strict=True):
        table = table.append_column(name, pa.array(values, from_pandas=True))
    return table

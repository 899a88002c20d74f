"""Turns judged manuscripts into rows of `outcomes` and `candidates`."""

from datetime import date
from typing import Any

import pyarrow as pa

from elsewhere.matching.features import NAMES, matrix
from elsewhere.matching.kinds import kind_of
from elsewhere.matching.model import Model
from elsewhere.matching.reasons import evidence
from elsewhere.matching.timing import appeared_about, flags
from elsewhere.matching.titles import title_of
from elsewhere.records import Manuscript, Match, Work
from elsewhere.store.home import moment
from elsewhere.store.rows import manuscript_row, work_row
from elsewhere.store.schemas.tracking import CANDIDATES
from elsewhere.text.periods import first_day, is_day
from elsewhere.tracking.dossiers import Dossier
from elsewhere.tracking.in_house import OwnJournals
from elsewhere.tracking.scoring.judging import Judged, is_in_house


def _received_on(dossier: Dossier, doi: str | None) -> date | None:
    """Returns when the paper's journal received it. The dossier has that for an in-house journal too."""
    return next((first_day(work.received) for work in dossier.works if work.doi == doi and work.received), None)


def _would_flag(manuscript: Manuscript, match: Match) -> bool | None:
    """Says, for a doubtful match, whether accepting it would raise a flag."""
    if match.status != "review" or not match.work:
        return None
    is_article = kind_of(match.work, title_of(manuscript.title)) == "article"
    return is_article and bool(flags(manuscript, match.work))


def _flags(dossier: Dossier, match: Match, own: OwnJournals) -> str | None:
    names = list(match.flags)
    if match.status == "published" and match.work and is_in_house(dossier, match.work, own):
        names.append("in_house")
    return " ".join(names) or None


def _days_to_publication(manuscript: Manuscript, published_on: str) -> int | None:
    if not is_day(published_on) or not manuscript.decided:
        return None
    return (first_day(published_on) - manuscript.decided).days


def outcome_row(dossier: Dossier, match: Match, own: OwnJournals, today: date) -> dict[str, Any]:
    manuscript = dossier.manuscript
    found = work_row(match.work or Work(""))
    appeared = appeared_about(match.work) if match.work else None
    return manuscript_row(manuscript) | {
        "status": match.status,
        "probability": match.probability,
        "reason": match.reason,
        "flags": _flags(dossier, match, own),
        **{name: found[name] for name in ("doi", "published_on", "citations")},
        **{f"match_{name}": found[name] for name in ("title", "authors", "journal", "publisher", "type", "issns")},
        "days_to_publication": _days_to_publication(manuscript, found["published_on"] or ""),
        "preprint_doi": match.preprint.doi if match.preprint else None,
        "appeared_about": min(appeared, today) if appeared else None,
        "citations_on": dossier.counted_on.get(found["doi"]),
        "reviewed_by": match.review.who if match.review else None,
        "reviewed_at": moment(match.review.when) if match.review else None,
        "would_flag": _would_flag(manuscript, match),
        "received_on": _received_on(dossier, found["doi"]),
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

"""Measure a model, and the peers, against known answers. Nothing is stored."""

import hashlib
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from elsewhere.errors import ElsewhereError, InputError, RequestFailed
from elsewhere.matching.model import Model
from elsewhere.records import Manuscript, Work
from elsewhere.runs.candidates import gather_candidates
from elsewhere.runs.progress import Progress
from elsewhere.services.abstract_services import AbstractServices
from elsewhere.services.asking import ask_each
from elsewhere.services.source import Source
from elsewhere.sheets.reader import cell_text, read_file, read_sheets
from elsewhere.tracking.dossiers import Dossier
from elsewhere.tracking.enrichment import judge_with_fetched
from elsewhere.tracking.scoring.judging import judge
from elsewhere.training.measures import GradedPrediction, measure
from elsewhere.training.peers import ARTICLE_TYPES, PEERS, Prediction

OURS = "Elsewhere"


@dataclass(frozen=True)
class Answer:
    dois: frozenset[str]
    groups: tuple[str, ...]

    def holds(self, doi: str) -> bool:
        """An answer may hide its DOI as the start of a SHA-256 hash."""
        return not self.dois.isdisjoint({doi, f"sha256:{hashlib.sha256(doi.encode()).hexdigest()[:16]}"})


def read_answers(path: Path) -> dict[str, Answer]:
    complaint = "needs the columns manuscript_id and dois (empty where nothing was published)."
    sheets, _ = read_sheets(path.name, read_file(path), lambda row: {"manuscript_id", "dois"} <= set(row), complaint)
    answers = {}
    for cells in sheets[0].rows:
        row = defaultdict(str, zip(sheets[0].header, map(cell_text, cells), strict=False))
        groups = ("all", row["set"] and f"set {row['set']}", row["title_change"] and f"title {row['title_change']}")
        answers[row["manuscript_id"]] = Answer(frozenset(row["dois"].lower().split()), tuple(filter(None, groups)))
    return answers


def predict(
    source: Source, model: Model, manuscripts: list[Manuscript], progress: Progress, services: AbstractServices
) -> dict[str, dict[str, Prediction]]:
    """By method and manuscript id, from one search each."""

    def search(manuscript: Manuscript) -> tuple[list[Work], list[Work]]:
        results = source.search(manuscript)
        return results, gather_candidates(source, manuscript, results)

    predictions: dict[str, dict[str, Prediction]] = {name: {} for name in (OURS, *PEERS)}
    judged = []
    for answers in ask_each(search, manuscripts, source.threads):
        batch = []
        for manuscript, found in answers:
            if isinstance(found, RequestFailed):
                raise ElsewhereError(f"A search failed ({found}), which would distort the figures. Try again.")
            batch.append(Dossier(manuscript, sorted(found[1], key=lambda work: work.doi), []))
            for name, method in PEERS.items():
                predictions[name][manuscript.manuscript_id] = method(
                    manuscript, [w for w in found[0] if w.type in ARTICLE_TYPES]
                )
        judged += judge(batch, model)
        progress(len(answers))
    for one in judge_with_fetched(judged, model, services):
        doi = one.match.work.doi if one.match.work else ""
        predictions[OURS][one.manuscript.manuscript_id] = (one.match.status, doi)
    return predictions


def with_answers(manuscripts: list[Manuscript], answers: dict[str, Answer]) -> list[Manuscript]:
    answered = [manuscript for manuscript in manuscripts if manuscript.manuscript_id in answers]
    if not answered:
        raise InputError("No rejected manuscript of the export is among the answers. Check that their ids agree.")
    return answered


def measure_methods(
    predictions: dict[str, dict[str, Prediction]], answers: dict[str, Answer]
) -> list[dict[str, object]]:
    rows: list[dict[str, object]] = []
    for method, predicted in predictions.items():
        groups = defaultdict(list)
        for identifier, (status, doi) in predicted.items():
            for group in answers[identifier].groups:
                groups[group].append(
                    GradedPrediction(status, answers[identifier].holds(doi), bool(answers[identifier].dois))
                )
        rows += [{"group": group, "method": method, **measure(graded)} for group, graded in groups.items()]
    return sorted(rows, key=lambda row: str(row["group"]))

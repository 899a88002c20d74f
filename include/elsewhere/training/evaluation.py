"""Measures a model, and the published methods in peers.py, against known answers. Nothing is stored."""

import hashlib
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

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
_HASH_LENGTH = 16  # hexadecimal digits

Predictions = dict[str, dict[str, Prediction]]  # by method, and then by manuscript id


@dataclass(frozen=True)
class Answer:
    """What is known to have become of one manuscript."""

    dois: frozenset[str]  # of its published versions; none if it was not published
    groups: tuple[str, ...]  # the rows of the measures in which it counts

    def holds(self, doi: str) -> bool:
        """Returns whether this DOI is right. An answer may hide a DOI as the start of its SHA-256 hash."""
        hidden = "sha256:" + hashlib.sha256(doi.encode()).hexdigest()[:_HASH_LENGTH]
        return doi in self.dois or hidden in self.dois


class _Found(NamedTuple):
    results: list[Work]  # as the search returned them, for the peers
    candidates: list[Work]  # as Elsewhere would store them


def read_answers(path: Path) -> dict[str, Answer]:
    """Reads a sheet of answers, by manuscript id. The optional columns `set` and `title_change` form groups."""

    def is_header(row: list[str]) -> bool:
        return "manuscript_id" in row and "dois" in row

    complaint = "needs the columns manuscript_id and dois (empty where nothing was published)."
    sheets, _ = read_sheets(path.name, read_file(path), is_header, complaint)
    sheet = sheets[0]
    answers = {}
    for cells in sheet.rows:
        row = defaultdict(str, zip(sheet.header, map(cell_text, cells), strict=False))
        groups = ["all"]
        if row["set"]:
            groups.append(f"set {row['set']}")
        if row["title_change"]:
            groups.append(f"title {row['title_change']}")
        dois = frozenset(row["dois"].lower().split())
        answers[row["manuscript_id"]] = Answer(dois, tuple(groups))
    return answers


def with_answers(manuscripts: list[Manuscript], answers: dict[str, Answer]) -> list[Manuscript]:
    """Returns the manuscripts that have an answer, and raises if none has."""
    answered = [manuscript for manuscript in manuscripts if manuscript.manuscript_id in answers]
    if not answered:
        raise InputError("No rejected manuscript of the export is among the answers. Check that their ids agree.")
    return answered


def predict(
    source: Source, model: Model, manuscripts: list[Manuscript], progress: Progress, services: AbstractServices
) -> Predictions:
    """Searches once for each manuscript, and returns what Elsewhere and each peer make of the same results."""

    def search(manuscript: Manuscript) -> _Found:
        results = source.search(manuscript)
        return _Found(results, gather_candidates(source, manuscript, results))

    predictions: Predictions = {name: {} for name in (OURS, *PEERS)}
    judged = []
    for searches in ask_each(search, manuscripts, source.threads):
        dossiers = []
        for manuscript, found in searches:
            if isinstance(found, RequestFailed):
                raise ElsewhereError(f"A search failed ({found}), which would distort the figures. Try again.")
            candidates = sorted(found.candidates, key=lambda work: work.doi)
            dossiers.append(Dossier(manuscript, candidates, []))
            articles = [work for work in found.results if work.type in ARTICLE_TYPES]
            for name, method in PEERS.items():
                predictions[name][manuscript.manuscript_id] = method(manuscript, articles)
        judged += judge(dossiers, model)
        progress(len(searches))
    for one in judge_with_fetched(judged, model, services):
        doi = one.match.work.doi if one.match.work else ""
        predictions[OURS][one.manuscript.manuscript_id] = Prediction(one.match.status, doi)
    return predictions


def measure_methods(predictions: Predictions, answers: dict[str, Answer]) -> list[dict[str, object]]:
    """Returns a row of measures for each group of answers and each method."""
    rows: list[dict[str, object]] = []
    for method, by_manuscript in predictions.items():
        by_group = defaultdict(list)
        for manuscript_id, (status, doi) in by_manuscript.items():
            answer = answers[manuscript_id]
            graded = GradedPrediction(status, is_right=answer.holds(doi), has_answer=bool(answer.dois))
            for group in answer.groups:
                by_group[group].append(graded)
        for group, its_predictions in by_group.items():
            rows.append({"group": group, "method": method, **measure(its_predictions)})
    return sorted(rows, key=lambda row: str(row["group"]))

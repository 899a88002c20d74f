"""The interface of SAGE's `rejected-article-tracker`, on Elsewhere's matcher. Nothing is stored.

from elsewhere.sage import ScholarOneRejectedArticlesMatch

results = []
ScholarOneRejectedArticlesMatch(articles=rows, config={"threshold": 0.7}, email=address, results=results).match()
"""

import warnings
from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

from elsewhere.errors import InputError, RequestFailed
from elsewhere.exports.authors import AuthorColumns
from elsewhere.exports.date_order import infer_date_order
from elsewhere.exports.layout import read_layout
from elsewhere.exports.rows import BadRow, RowReader, date_cells
from elsewhere.exports.vocabulary import load_vocabulary
from elsewhere.matching.model import THRESHOLDS
from elsewhere.records import Manuscript, Work
from elsewhere.runs.candidates import gather_candidates
from elsewhere.services.asking import ask_each
from elsewhere.services.source import PAPER_TYPES, ROWS
from elsewhere.settings import Settings
from elsewhere.snapshot.opening import open_source
from elsewhere.store.models import Models
from elsewhere.tracking.dossiers import Dossier
from elsewhere.tracking.sage_format import sage_row, similarity
from elsewhere.tracking.scoring.judging import judge

__all__ = ["RejectedArticlesMatch", "ScholarOneRejectedArticlesMatch"]


class RejectedArticlesMatch:
    """Articles have the keys `journal_name`, `manuscript_id`, `manuscript_title`, `authors`, `submission_date`,
    `decision_date` and `final_decision`, and perhaps `abstract`. Each gets one result, whatever its decision.

    `config` may hold `threshold` (an integer: the least title similarity out of 100; a float up to 1: the least
    probability), `max_results_per_article` (search results to consider) and `article_types` (Crossref's names).
    """

    def __init__(
        self,
        articles: Iterable[Mapping[str, Any]],
        config: Mapping[str, Any] | None = None,
        email: str = "",
        results: list[dict[str, Any]] | None = None,
    ) -> None:
        self.results = [] if results is None else results
        self._articles, config = list(articles), config or {}
        self._settings = Settings.load(mailto=email)
        self._model, self._least_similarity = copy(Models(self._settings).current()), 0
        threshold = config.get("threshold")
        if isinstance(threshold, Integral) and 0 <= int(threshold) <= 100:
            self._least_similarity = int(threshold)
        elif isinstance(threshold, Real) and 0 <= float(threshold) <= 1:
            for name in THRESHOLDS:
                setattr(self._model, name, float(threshold))
        elif threshold is not None:
            raise InputError(
                "threshold must be an integer up to 100 (title similarity) or a float up to 1 (probability)."
            )
        self._rows = config.get("max_results_per_article") or ROWS
        if not isinstance(self._rows, int) or self._rows < 1:
            raise InputError("max_results_per_article must be a whole number above 0.")
        types = config.get("article_types") or ()
        self._types = (types,) if isinstance(types, str) else tuple(types)

    def match(self) -> list[dict[str, Any]]:
        """Appends to `results` as searches finish. A failed search raises at the end, and is never "No Match"."""
        source, articles = open_source(self._settings), self._manuscripts()

        def search(at: int) -> list[Work]:
            results = source.search(articles[at][1], self._types or PAPER_TYPES)[: self._rows]
            works = gather_candidates(source, articles[at][1], results)
            return [work for work in works if not self._types or work.type in self._types]

        finished: dict[int, dict[str, Any] | None] = {}
        appended, failures = 0, []
        try:
            for answers in ask_each(search, range(len(articles)), source.threads):
                for at, found in answers:
                    failures += [found] if isinstance(found, RequestFailed) else []
                    finished[at] = None if isinstance(found, RequestFailed) else self._result(*articles[at], found)
                while appended in finished:  # in the order of the articles
                    self.results += filter(None, [finished.pop(appended)])
                    appended += 1
        finally:
            self.results += filter(None, (finished[at] for at in sorted(finished)))
        if failures:
            raise RequestFailed(f"{len(failures)} searches failed ({failures[0]}). `results` holds all the others.")
        return self.results

    def _manuscripts(self) -> list[tuple[str, Manuscript]]:
        header = list(dict.fromkeys(key for article in self._articles for key in article))
        # Rows from pandas hold NaN and NaT, which differ from themselves.
        rows = [
            ["" if str(cell) in ("nan", "NaT", "<NA>") else cell for cell in map(a.get, header)] for a in self._articles
        ]
        vocabulary = load_vocabulary(self._settings.vocabulary)
        layout = read_layout(list(map(str, header)), vocabulary)
        if rows and "title" not in layout.columns:
            raise InputError('The articles have no title. Give it as "manuscript_title" or "Manuscript Title".')
        dated = ((number, date_cells(layout, row)) for number, row in enumerate(rows, 1))
        order, _ = infer_date_order("articles", dated, self._settings.date_order)
        reader, manuscripts = RowReader(layout, AuthorColumns(layout, rows), vocabulary, order, ""), []
        for number, row in enumerate(rows, 1):
            try:
                manuscript = reader.read(row, reader.identify(row))
                if not manuscript.title or manuscript.manuscript_id.casefold() == "draft":
                    raise BadRow("It is a draft, or has no title.")
                manuscripts.append((layout.text(row, "manuscript_id"), manuscript))
            except BadRow as fault:
                warnings.warn(f"Article {number} is left out. {fault}", stacklevel=3)
        return manuscripts

    def _result(self, given_id: str, manuscript: Manuscript, works: list[Work]) -> dict[str, Any]:
        works = [work for work in works if similarity(manuscript, work) >= self._least_similarity]
        match = judge([Dossier(manuscript, works, [])], self._model)[0].match
        if match.status == "preprint_only" and "posted-content" in self._types:
            match = replace(match, status="published", work=match.preprint)
        return sage_row(manuscript, match) | {"manuscript_id": given_id}


class ScholarOneRejectedArticlesMatch(RejectedArticlesMatch):
    """Articles have ScholarOne's headings: `Journal Name`, `Manuscript ID`, `Manuscript Title`, `Author Names`,
    `Submission Date`, `Decision Date` and `Accept or Reject Final Decision`."""

"""Offers the interface of SAGE's `rejected-article-tracker`, on Elsewhere's matcher. Nothing is stored.

from elsewhere.sage import ScholarOneRejectedArticlesMatch

results = []
ScholarOneRejectedArticlesMatch(articles=rows, config={"threshold": 0.7}, email=address, results=results).match()
"""

import warnings
from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import replace
from numbers import Integral, Real
from typing import Any, NamedTuple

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

_EMPTY_IN_PANDAS = ("nan", "NaT", "<NA>")  # as text, since these values do not equal themselves


class _Article(NamedTuple):
    given_id: str  # as the caller wrote it, with any revision's suffix
    manuscript: Manuscript


def _cell(value: object) -> object:
    return "" if str(value) in _EMPTY_IN_PANDAS else value


class RejectedArticlesMatch:
    """Finds where rejected articles were published.

    Articles have the keys `journal_name`, `manuscript_id`, `manuscript_title`, `authors`, `submission_date`,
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
        self._articles = list(articles)
        self._settings = Settings.load(mailto=email)
        self._model = copy(Models(self._settings).current())  # a copy, since its thresholds may be changed
        self._least_similarity = 0

        config = config or {}
        self._set_threshold(config.get("threshold"))
        self._most_results = config.get("max_results_per_article") or ROWS
        if not isinstance(self._most_results, int) or self._most_results < 1:
            raise InputError("max_results_per_article must be a whole number above 0.")
        types = config.get("article_types") or ()
        self._types = (types,) if isinstance(types, str) else tuple(types)

    def _set_threshold(self, threshold: object) -> None:
        if isinstance(threshold, Integral) and 0 <= int(threshold) <= 100:
            self._least_similarity = int(threshold)
        elif isinstance(threshold, Real) and 0 <= float(threshold) <= 1:
            for name in THRESHOLDS:
                setattr(self._model, name, float(threshold))
        elif threshold is not None:
            raise InputError(
                "threshold must be an integer up to 100 (title similarity) or a float up to 1 (probability)."
            )

    def match(self) -> list[dict[str, Any]]:
        """Searches for each article, appends its result to `results` in the articles' order, and returns that list.

        A failed search raises at the end, and is never reported as "No Match".
        """
        source = open_source(self._settings)
        articles = self._read_articles()

        def search(place: int) -> list[Work]:
            manuscript = articles[place].manuscript
            results = source.search(manuscript, self._types or PAPER_TYPES)[: self._most_results]
            works = gather_candidates(source, manuscript, results)
            return [work for work in works if not self._types or work.type in self._types]

        # Searches finish in any order, so a result waits here for those before it. A failed search leaves None.
        waiting: dict[int, dict[str, Any] | None] = {}
        next_place = 0
        failures = []
        try:
            for searches in ask_each(search, range(len(articles)), source.threads):
                for place, found in searches:
                    if isinstance(found, RequestFailed):
                        failures.append(found)
                        waiting[place] = None
                    else:
                        waiting[place] = self._result(articles[place], found)
                while next_place in waiting:
                    self._append(waiting.pop(next_place))
                    next_place += 1
        finally:  # an interruption loses nothing that has finished
            for place in sorted(waiting):
                self._append(waiting[place])
        if failures:
            raise RequestFailed(f"{len(failures)} searches failed ({failures[0]}). `results` holds all the others.")
        return self.results

    def _append(self, result: dict[str, Any] | None) -> None:
        if result:
            self.results.append(result)

    def _read_articles(self) -> list[_Article]:
        """Reads the articles as the rows of an export, and warns of each that cannot be used."""
        header = list(dict.fromkeys(key for article in self._articles for key in article))
        rows = [[_cell(article.get(key)) for key in header] for article in self._articles]
        vocabulary = load_vocabulary(self._settings.vocabulary)
        layout = read_layout(list(map(str, header)), vocabulary)
        if rows and "title" not in layout.columns:
            raise InputError('The articles have no title. Give it as "manuscript_title" or "Manuscript Title".')
        dated = ((number, date_cells(layout, row)) for number, row in enumerate(rows, 1))
        order, _ = infer_date_order("articles", dated, self._settings.date_order)
        reader = RowReader(layout, AuthorColumns(layout, rows), vocabulary, order, "")

        articles = []
        for number, row in enumerate(rows, 1):
            try:
                manuscript = reader.read(row, reader.identify(row))
                if not manuscript.title or manuscript.manuscript_id.casefold() == "draft":
                    raise BadRow("It is a draft, or has no title.")
                articles.append(_Article(layout.text(row, "manuscript_id"), manuscript))
            except BadRow as fault:
                warnings.warn(f"Article {number} is left out. {fault}", stacklevel=3)
        return articles

    def _result(self, article: _Article, works: list[Work]) -> dict[str, Any]:
        """Decides one article, and returns its row in SAGE's format."""
        manuscript = article.manuscript
        works = [work for work in works if similarity(manuscript, work) >= self._least_similarity]
        [judged] = judge([Dossier(manuscript, works, [])], self._model)
        match = judged.match
        if match.status == "preprint_only" and "posted-content" in self._types:  # the caller asked for preprints
            match = replace(match, status="published", work=match.preprint)
        return sage_row(manuscript, match) | {"manuscript_id": article.given_id}


class ScholarOneRejectedArticlesMatch(RejectedArticlesMatch):
    """Finds where rejected articles were published, given as the rows of a ScholarOne export.

    Articles have the keys `Journal Name`, `Manuscript ID`, `Manuscript Title`, `Author Names`, `Submission Date`,
    `Decision Date` and `Accept or Reject Final Decision`.
    """

"""Finds the preprints of an article, or the article that a preprint became.

A link counts if either record declares it to Crossref, or if the matcher is sure of it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.errors import RequestFailed, SourceDown
from elsewhere.matching.decision import is_sure, score
from elsewhere.matching.features import Candidate, compare
from elsewhere.matching.kinds import is_preprint, kind_of
from elsewhere.matching.model import Model
from elsewhere.matching.shortlist import shortlist
from elsewhere.matching.timing import appeared_about
from elsewhere.matching.titles import title_of
from elsewhere.records import Manuscript, Work
from elsewhere.runs.progress import Progress, no_progress
from elsewhere.services.asking import ask_each
from elsewhere.services.source import ARTICLE_TYPES, PREPRINT_TYPES, Source
from elsewhere.settings import Settings
from elsewhere.snapshot.opening import open_source
from elsewhere.store import facts
from elsewhere.store.home import Home, stamp
from elsewhere.store.models import Models
from elsewhere.store.rows import works_from, works_json
from elsewhere.store.schemas.linking import PREPRINT_LINKS, PREPRINT_SEARCHES
from elsewhere.text.periods import with_real_dates

# How far below the best probability a link may be. An early version can be worded further from the article.
CLOSE = 0.1
_EARLY_TYPES = (*PREPRINT_TYPES, "journal-article")  # SSRN and Copernicus register their preprints as articles
_DOIS_PER_FETCH = 50
# These say whether the team has other papers like this one, which shows only among a search's results.
# Each has its name with the article on the manuscript's side, and then with the preprint there.
_FEATURES_OF_THE_SEARCH = {
    "words_distinctive": "words_distinctive",
    "team_candidates": "team_candidates",
    "team_formula": "team_formula",
    "team_lead": "team_lead",
    "own_words_kept": "own_words_inherited",
    "own_words_inherited": "own_words_kept",
}
_LINKABLE_KINDS = ("article", "preprint", "reply", "book_review")  # a reply or a review can have a preprint too

_Link = tuple[str, str]  # the preprint's DOI, and the article's


@dataclass
class Found:
    """The links that were found for a list of DOIs, and the DOIs of which nothing can be said."""

    links: pa.Table
    unknown: list[str] = field(default_factory=list)  # the source has no record of these
    unanswered: list[str] = field(default_factory=list)  # their search failed, or was never made
    stopped: str = ""  # why the searching ended early, if it did


class _Pair(NamedTuple):
    preprint: Work
    article: Work
    comparison: Candidate


def _as_manuscript(work: Work) -> Manuscript:
    return Manuscript(work.doi, work.full_title, work.authors, submitted=appeared_about(work), decision="preprint")


def _counterparts(source: Source, work: Work) -> list[Work]:
    """Returns the works that may be other versions of this one: those that are like it, and those that are declared."""
    manuscript = _as_manuscript(work)
    types = ARTICLE_TYPES if is_preprint(work) else _EARLY_TYPES
    results = source.search(manuscript, types) if manuscript.title else []
    of_other_kind = [result for result in results if is_preprint(result) != is_preprint(work)]
    kept = {result.doi: result for result in shortlist(manuscript, of_other_kind)}

    declared = {*work.preprints, *work.preprint_of}
    for result in results:
        if result.doi in declared or work.doi in (*result.preprints, *result.preprint_of):
            kept[result.doi] = result
    for fetched in source.fetch(sorted(declared - kept.keys())).values():
        kept[fetched.doi] = fetched
    return [other for other in kept.values() if other.doi != work.doi]


def _search(settings: Settings, dois: list[str], progress: Progress) -> None:
    """Stores an answer for each DOI: its own record and then its counterparts, or no works if it has no record.

    Nothing is stored for a DOI whose request fails, so the next run asks again.
    """
    home = Home.of(settings)
    source = open_source(settings)

    def store(answers: Sequence[tuple[str, list[Work]]]) -> None:
        rows = [
            {"doi": doi, "works": works_json(works), "searched_on": settings.today, "stamp": stamp()}
            for doi, works in answers
        ]
        facts.append(home, PREPRINT_SEARCHES, rows)
        progress(len(rows))

    def own_records() -> Iterator[tuple[str, Work]]:
        for start in range(0, len(dois), _DOIS_PER_FETCH):
            batch = dois[start : start + _DOIS_PER_FETCH]
            try:
                found = source.fetch(batch)
            except RequestFailed:
                continue
            store([(doi, []) for doi in batch if doi not in found])
            yield from found.items()

    def ask(own_record: tuple[str, Work]) -> list[Work]:
        _, work = own_record
        return _counterparts(source, work)

    for answers in ask_each(ask, own_records(), source.threads):
        store([(doi, [work, *others]) for (doi, work), others in answers if not isinstance(others, RequestFailed)])


def _pairs(work: Work, others: list[Work]) -> list[_Pair]:
    """Compares a preprint with each article among `others`, or an article with each preprint.

    The preprint always takes the manuscript's side, since that is how the model was trained.
    """
    if kind_of(work, title_of(work.full_title)) not in ("article", "preprint"):
        return []
    candidates = compare(_as_manuscript(work), others)
    if is_preprint(work):
        return [_Pair(work, candidate.work, candidate) for candidate in candidates if candidate.kind == "article"]
    pairs = []
    for candidate in candidates:
        if candidate.kind == "preprint":
            [comparison] = compare(_as_manuscript(candidate.work), [work])
            for name, turned_round in _FEATURES_OF_THE_SEARCH.items():
                if name in candidate.features:
                    comparison.features[turned_round] = candidate.features[name]
            pairs.append(_Pair(candidate.work, work, comparison))
    return pairs


def _matched_links(work: Work, others: list[Work], model: Model) -> dict[_Link, float]:
    """Returns the probability of each link that the matcher is sure of, and that is close to the best."""
    pairs = _pairs(work, others)
    score([pair.comparison for pair in pairs], model)
    sure = {
        (pair.preprint.doi, pair.article.doi): pair.comparison.probability
        for pair in pairs
        if is_sure(_as_manuscript(pair.preprint), pair.comparison, model)
    }
    best = max(sure.values(), default=0.0)
    return {link: probability for link, probability in sure.items() if probability >= best - CLOSE}


def _joins_papers(link: _Link, by_doi: dict[str, Work]) -> bool:
    """Returns whether both ends of a link may be papers. Data, figures and abstracts are declared as preprints too."""
    preprint, article = (by_doi.get(doi) for doi in link)
    for end, other_end in ((preprint, article), (article, preprint)):
        other_title = title_of(other_end.full_title if other_end else "")
        if end and kind_of(end, other_title) not in _LINKABLE_KINDS:
            return False
    return True


def links_of(work: Work, others: list[Work], model: Model) -> list[dict[str, Any]]:
    """Returns a row of `PREPRINT_LINKS` for each of a work's links, whether it is declared or matched."""
    matched = _matched_links(work, others, model)
    records = [work, *others]
    by_article = {(preprint, record.doi) for record in records for preprint in record.preprints}
    by_preprint = {(record.doi, article) for record in records for article in record.preprint_of}
    by_doi = {record.doi: record for record in records}
    declared = {link for link in by_article | by_preprint if work.doi in link}
    return [
        {
            "preprint_doi": preprint,
            "article_doi": article,
            "deposited_by_article": (preprint, article) in by_article,
            "deposited_by_preprint": (preprint, article) in by_preprint,
            "probability": matched.get((preprint, article)),
        }
        for preprint, article in sorted(matched.keys() | declared)
        if preprint != article and _joins_papers((preprint, article), by_doi)
    ]


def _add_link(links: dict[_Link, dict[str, Any]], row: dict[str, Any]) -> None:
    """Adds a link's row. If the link was already found from its other end, this only fills in what that lacks."""
    known = links.setdefault((row["preprint_doi"], row["article_doi"]), row)
    for name, value in row.items():
        if value and not known[name]:
            known[name] = value


def find_preprints(
    settings: Settings, dois: list[str], search_again: bool = False, progress: Progress = no_progress
) -> Found:
    """Finds the links of each DOI, which may be an article's or a preprint's.

    A stored answer serves for `watch_days`, unless `search_again` is set. So an interrupted run goes on where it was.
    """
    home = Home.of(settings)
    found = Found(PREPRINT_LINKS.empty())
    is_fresh = pc.field("stamp") > stamp()  # what this run stores
    if not search_again:
        is_fresh |= pc.field("searched_on") > settings.today - timedelta(days=settings.watch_days)

    def fresh_answers() -> pa.Table:
        return facts.read(home, PREPRINT_SEARCHES, where=("doi", dois)).filter(is_fresh)

    answered = set(fresh_answers()["doi"].to_pylist())
    progress(len(answered))
    due = [doi for doi in dois if doi not in answered]
    try:
        if due:
            _search(settings, due, progress)
    except SourceDown as error:
        found.stopped = str(error)
    facts.compact(home, PREPRINT_SEARCHES)

    answers = {row["doi"]: row["works"] for row in fresh_answers().to_pylist()}
    model = Models(settings).current()
    links: dict[_Link, dict[str, Any]] = {}
    for doi in dois:
        works = list(map(with_real_dates, works_from(answers.get(doi))))
        if works:
            own_record, *counterparts = works
            for row in links_of(own_record, counterparts, model):
                _add_link(links, row)
        elif doi in answers:
            found.unknown.append(doi)
        else:
            found.unanswered.append(doi)
    found.links = PREPRINT_LINKS.build(list(links.values()))
    return found

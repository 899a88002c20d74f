"""From an article to its preprints, or from a preprint to its article."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from itertools import product
from typing import Any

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

CLOSE = 0.1  # of the best probability: an early version can be worded further from the article than the last
_EARLY_TYPES = (*PREPRINT_TYPES, "journal-article")  # as SSRN and Copernicus type theirs
_BATCH = 50


@dataclass
class Found:
    links: pa.Table
    unknown: list[str] = field(default_factory=list)
    unanswered: list[str] = field(default_factory=list)
    stopped: str = ""


def _as_manuscript(work: Work) -> Manuscript:
    return Manuscript(work.doi, work.full_title, work.authors, submitted=appeared_about(work), decision="preprint")


def _counterparts(source: Source, work: Work) -> list[Work]:
    """What one search finds, and the records that either side has declared."""
    ours, types = _as_manuscript(work), ARTICLE_TYPES if is_preprint(work) else _EARLY_TYPES
    results = source.search(ours, types) if ours.title else []
    declared = {*work.preprints, *work.preprint_of}
    kept = {one.doi: one for one in shortlist(ours, [one for one in results if is_preprint(one) != is_preprint(work)])}
    kept |= {one.doi: one for one in results if one.doi in declared or work.doi in (*one.preprints, *one.preprint_of)}
    kept |= {one.doi: one for one in source.fetch(sorted(declared - kept.keys())).values()}
    return [one for one in kept.values() if one.doi != work.doi]


def _search(settings: Settings, dois: list[str], progress: Progress) -> None:
    home, source = Home.of(settings), open_source(settings)

    def store(answers: Sequence[tuple[str, list[Work]]]) -> None:
        rows = [{"doi": doi, "works": works_json(works)} for doi, works in answers]
        facts.append(home, PREPRINT_SEARCHES, [r | {"searched_on": settings.today, "stamp": stamp()} for r in rows])
        progress(len(rows))

    def records() -> Iterator[tuple[str, Work]]:
        for start in range(0, len(dois), _BATCH):
            try:
                found = source.fetch(batch := dois[start : start + _BATCH])
            except RequestFailed:
                continue
            store([(doi, []) for doi in batch if doi not in found])
            yield from found.items()

    for answers in ask_each(lambda asked: _counterparts(source, asked[1]), records(), source.threads):
        store([(doi, [work, *others]) for (doi, work), others in answers if not isinstance(others, RequestFailed)])


def _pairs(work: Work, others: list[Work]) -> list[tuple[Work, Work, Candidate]]:
    """Preprint, article and their comparison, which runs from the early version, as the model was trained."""
    seen_from_here = compare(_as_manuscript(work), others)
    if is_preprint(work):
        return [(work, one.work, one) for one in seen_from_here if one.kind == "article"]
    pairs = []
    for one in seen_from_here:
        if one.kind == "preprint":
            [forward] = compare(_as_manuscript(one.work), [work])
            # Whether the team has other papers like it shows only among the search results.
            forward.features |= {k: v for k, v in one.features.items() if k in ("words_distinctive", "team_candidates")}
            pairs.append((one.work, work, forward))
    return pairs


def links_of(work: Work, others: list[Work], model: Model) -> list[dict[str, Any]]:
    pairs = _pairs(work, others) if kind_of(work, title_of(work.full_title)) in ("article", "preprint") else []
    score([candidate for _, _, candidate in pairs], model)
    sure = {(p.doi, a.doi): c.probability for p, a, c in pairs if is_sure(_as_manuscript(p), c, model)}
    close = {pair: probability for pair, probability in sure.items() if probability >= max(sure.values()) - CLOSE}
    by_article = {pair for one in (work, *others) for pair in product(one.preprints, [one.doi]) if work.doi in pair}
    by_preprint = {pair for one in (work, *others) for pair in product([one.doi], one.preprint_of) if work.doi in pair}
    return [
        {
            "preprint_doi": pair[0],
            "article_doi": pair[1],
            "deposited_by_article": pair in by_article,
            "deposited_by_preprint": pair in by_preprint,
            "probability": close.get(pair),
        }
        for pair in sorted(close.keys() | by_article | by_preprint)
        if pair[0] != pair[1]
    ]


def find_preprints(
    settings: Settings, dois: list[str], search_again: bool = False, progress: Progress = no_progress
) -> Found:
    """Answers are kept for `watch_days`, so an interrupted run goes on where it was."""
    home, found, begun = Home.of(settings), Found(PREPRINT_LINKS.empty()), stamp()
    is_fresh = pc.field("stamp") > begun
    if not search_again:
        is_fresh |= pc.field("searched_on") > settings.today - timedelta(days=settings.watch_days)

    def answered() -> pa.Table:
        return facts.read(home, PREPRINT_SEARCHES, where=("doi", dois)).filter(is_fresh)

    known = set(answered()["doi"].to_pylist())
    progress(len(known))
    try:
        if due := [doi for doi in dois if doi not in known]:
            _search(settings, due, progress)
    except SourceDown as error:
        found.stopped = str(error)
    facts.compact(home, PREPRINT_SEARCHES)
    stored, model = {row["doi"]: row["works"] for row in answered().to_pylist()}, Models(settings).current()
    links: dict[tuple[str, str], dict[str, Any]] = {}
    for doi in dois:
        if not (works := works_from(stored.get(doi))):
            (found.unknown if doi in stored else found.unanswered).append(doi)
            continue
        for link in links_of(works[0], works[1:], model):
            both_ways = links.setdefault((link["preprint_doi"], link["article_doi"]), link)
            both_ways |= {name: value for name, value in link.items() if not both_ways[name] and value}
    found.links = PREPRINT_LINKS.build(list(links.values()))
    return found

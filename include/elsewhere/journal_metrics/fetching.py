"""Fetches OpenAlex's open metrics, where `ELSEWHERE_ENRICH` names it. Only ISSNs and found papers' DOIs are sent."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from datetime import timedelta
from typing import TypeVar

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.errors import RequestFailed, SourceDown
from elsewhere.journal_metrics.moves import Standing
from elsewhere.services.batches import BatchTooLarge, ask_in_halves, batches
from elsewhere.services.openalex import OpenAlex
from elsewhere.settings import Settings
from elsewhere.store import derived, facts
from elsewhere.store.home import Home, stamp
from elsewhere.store.schemas.journal_metrics import OPENALEX_JOURNALS, OPENALEX_PAPERS
from elsewhere.store.schemas.tracking import ACCEPTED_OUTCOMES, OUTCOMES
from elsewhere.store.table import Table, among

Answer = TypeVar("Answer")
_FRESH = timedelta(days=89)
_COLUMNS = ["manuscript_key", "journal", "submitted", "decided", "status", "doi", "match_journal", "match_issns"]


@dataclass(frozen=True)
class Fetched:
    answers: int = 0
    trouble: str = ""


def _due(settings: Settings, table: Table, values: Collection[str]) -> list[str]:
    asked = facts.read(Home.of(settings), table, ["asked_on"])
    fresh = asked.filter(pc.field("asked_on") > settings.today - _FRESH)[table.identity[0]]
    return sorted(set(values) - set(fresh.to_pylist()))


def _answers(
    values: list[str], takes: Callable[[list[str]], bool], ask: Callable[[list[str]], Answer]
) -> Iterator[tuple[list[str], Answer]]:
    for batch in batches((value for value in values if takes([value])), takes):
        for part, answer in ask_in_halves(ask, batch):
            if not isinstance(answer, RequestFailed):
                yield part, answer
            elif not isinstance(answer, BatchTooLarge):  # which is one value that it cannot read
                raise SourceDown(f"OpenAlex left a request unanswered ({answer}).")


def fetch_from_openalex(settings: Settings, issns: Collection[str], dois: Collection[str] = ()) -> Fetched:
    """Asks for these journals and papers, and keeps each answer for three months. A failure raises nothing."""
    if OpenAlex.name not in settings.enrich:
        return Fetched()
    home = Home.of(settings)
    openalex = OpenAlex(settings)
    day = {"asked_on": settings.today}
    count = 0
    try:
        for part, found in _answers(_due(settings, OPENALEX_JOURNALS, issns), openalex.takes_issns, openalex.journals):
            rows = [{**found.get(issn, {}), "issn": issn, "year": settings.today.year - 1} for issn in part]
            facts.append(home, OPENALEX_JOURNALS, [row | day | {"stamp": stamp()} for row in rows])
            count += len(found)
        for part, impacts in _answers(_due(settings, OPENALEX_PAPERS, dois), openalex.takes, openalex.field_impacts):
            rows = [{"doi": doi, "fwci": impacts.get(doi)} for doi in part]
            facts.append(home, OPENALEX_PAPERS, [row | day | {"stamp": stamp()} for row in rows])
            count += len(impacts)
    except SourceDown as error:
        return Fetched(count, f"{error} The run went on without those figures, and the next one asks again.")
    finally:
        for table in (OPENALEX_JOURNALS, OPENALEX_PAPERS):
            facts.compact(home, table)
    return Fetched(count)


def fetch_for_outcomes(settings: Settings, keys: Collection[str] | None = None) -> Fetched:
    """Asks for the journals and papers that the published outcomes name: these manuscripts', or all."""
    if OpenAlex.name not in settings.enrich:
        return Fetched()
    home = Home.of(settings)
    outcomes = pa.concat_tables(derived.read(home, table, _COLUMNS) for table in (OUTCOMES, ACCEPTED_OUTCOMES))
    outcomes = outcomes if keys is None else among(outcomes, "manuscript_key", keys)
    standing = Standing(home, outcomes)
    issns = {issn for journal in (*standing.own.values(), *standing.destinations.values()) for issn in journal.issns}
    return fetch_from_openalex(settings, issns, among(outcomes, "status", ["published"])["doi"].to_pylist())


def list_prices(home: Home) -> dict[str, float]:
    """Returns each journal's list price for an article, in US dollars, by ISSN."""
    answers = facts.read(home, OPENALEX_JOURNALS).sort_by("stamp").to_pylist()
    latest = {issn: row["list_price"] for row in answers for issn in row["issns"] or ()}
    return {issn: price for issn, price in latest.items() if price}

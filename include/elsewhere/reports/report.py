"""The editor's report."""

from datetime import date, timedelta
from typing import Any

import pyarrow as pa

from elsewhere.desk.flags import flags_on
from elsewhere.desk.news import CHANGE_NAMES, changes_since, count_changes, since_text
from elsewhere.reports.abstract_advice import abstract_advice
from elsewhere.reports.captions import captions
from elsewhere.reports.charges import charges_elsewhere
from elsewhere.reports.charts import report_charts
from elsewhere.reports.figures import Choice, Figures
from elsewhere.reports.flow import flow_of
from elsewhere.reports.listing import Listing
from elsewhere.reports.rendering import render
from elsewhere.reports.repeat_visits import repeat_visits
from elsewhere.reports.sentences import opening
from elsewhere.reports.statistics import publish_statistics
from elsewhere.settings import Settings
from elsewhere.store import derived
from elsewhere.store.home import Home
from elsewhere.store.schemas.analytics import (
    AUDIT,
    DESTINATIONS,
    FATE,
    FIELD_CITATIONS,
    GOT_AWAY,
    INTEGRITY,
    MOVES,
    UNKNOWN,
)
from elsewhere.store.schemas.tracking import OUTCOMES

LISTED = [
    "manuscript_id",
    "journal",
    "title",
    "authors",
    "decided",
    "status",
    "doi",
    "preprint_doi",
    "match_journal",
    "published_on",
    "reason",
    "flags",
    "manuscript_key",
]
REPORT = "reports/report.html"
_BREAKDOWNS = {"stage": "Kind of rejection", "article_type": "Article type", "editor": "Editor", "country": "Country"}
_SEGMENTS, _NEWS = 25, timedelta(days=31)
_HIGHEST = 10
_OF_A_MOVE = [
    "manuscript_key", "manuscript_id", "journal", "submitted", "decided", "doi", "match_title", "match_journal",
    "journal_figure", "match_figure", "figure_year",
]  # fmt: skip
_ON_A_PAGE = 200  # rows of a long list; a file has them all


def _breakdowns(figures: Figures) -> list[dict[str, Any]]:
    tables = []
    for breakdown, heading in _BREAKDOWNS.items():
        rows = sorted(figures.rows(FATE, breakdown), key=lambda row: (-row["manuscripts"], row["segment"]))
        if any(row["segment"] != UNKNOWN for row in rows):
            destinations: dict[str, Any] = {}
            for row in figures.rows(DESTINATIONS, breakdown, kind="journal"):
                if row["destination"] != UNKNOWN:
                    destinations.setdefault(row["segment"], row)
            most_cited = {row["segment"]: row for row in figures.rows(GOT_AWAY, breakdown, rank=1)}
            moves = {row["segment"]: row for row in figures.rows(MOVES, breakdown)}
            for row in rows[:_SEGMENTS]:
                row["moves"] = moves.get(row["segment"])
                row["within_a_year"] = figures.share_after(12, breakdown, row["segment"])
                row["citation_rate"] = figures.citation_rate("rejected", breakdown, row["segment"])
                row["destination"], row["most_cited"] = destinations.get(row["segment"]), most_cited.get(row["segment"])
            tables.append(
                {"name": breakdown, "heading": heading, "rows": rows[:_SEGMENTS], "more": len(rows[_SEGMENTS:])}
            )
    return tables


def _went_higher(home: Home, choice: Choice) -> list[dict[str, Any]]:
    rows = choice.of_manuscripts(derived.read(home, OUTCOMES, _OF_A_MOVE, ("moved", ["up"])))
    return list(rows.sort_by([("match_figure", "descending"), ("manuscript_key", "ascending")])[:_HIGHEST].to_pylist())


def _news(home: Home, chosen: pa.Table, since: date) -> list[tuple[str, str, int]]:
    counts = count_changes(changes_since(home, since), chosen)
    return [(change, name, counts[change]) for change, name in CHANGE_NAMES.items() if counts[change]]


def report_html(
    settings: Settings, choice: Choice = Choice(), site: dict[str, Any] | None = None, since: date | None = None
) -> str:
    home, figures = Home.of(settings), Figures.published(settings, choice)
    columns = ["manuscript_key", "journal", "submitted", "decided"] if site else [*LISTED, "submitted"]
    chosen = choice.of_manuscripts(derived.read(home, OUTCOMES, columns))
    most, since = _ON_A_PAGE if site else None, since or settings.today - _NEWS
    listing, integrity = Listing(choice.journal, choice.cohort), figures.rows(INTEGRITY)
    flagged = derived.read(
        home, OUTCOMES, where=("manuscript_key", [row["manuscript_key"] for row in integrity[:most]])
    )
    return render(
        "report.html",
        site,
        figures=figures,
        listing=listing,
        sentences=opening(figures),
        abstract_advice=abstract_advice(settings, chosen["manuscript_key"]),
        since=since_text(since),
        news=_news(home, chosen, since),
        charts=report_charts(figures, listing),
        captions=captions(figures),
        journals=figures.across(FATE, "journal"),
        flow=flow_of(stages, choice.journal or "All rejected", listing)
        if (stages := figures.rows(FATE, "stage"))
        else None,
        moves=next(iter(figures.rows(MOVES)), None),
        went_higher=_went_higher(home, choice),
        impacts={row["decision"]: row for row in figures.rows(FIELD_CITATIONS)},
        got_away=figures.rows(GOT_AWAY),
        breakdowns=_breakdowns(figures),
        integrity=integrity,
        flags={(flag.name.key, flag.name.flag): flag for flag in flags_on(home, flagged)},
        audit=next(iter(figures.rows(AUDIT)), None),
        visits=repeat_visits(home, choice, most),
        charges=charges_elsewhere(home, choice, most),
        most=most,
        manuscripts=None if site else chosen.select(LISTED[:-1]).to_pylist(),
    )


def publish_report(settings: Settings) -> str:
    """The analytics tables, and the report as `report.html` and under its month. Returns where it is."""
    home = Home.of(settings)
    with home.lock("report"):  # two DAGs write it, and the last to write must be the last to have read
        publish_statistics(settings)
        page = report_html(settings).encode()
        for path in (f"reports/report-{settings.today:%Y-%m}.html", REPORT):
            home.write(path, page)
    return f"{home.url}/{REPORT}"

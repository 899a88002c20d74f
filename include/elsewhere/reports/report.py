"""Writes the editor's report, as a page or as a file."""

import re
from datetime import date, timedelta
from typing import Any

import pyarrow as pa

from elsewhere.desk.flags import FLAG_EVIDENCE, dismissed_flags
from elsewhere.desk.news import CHANGE_NAMES, changes_since, count_changes, since_text
from elsewhere.desk.versions import TWICE_COLUMNS, published_twice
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
from elsewhere.settings import Settings
from elsewhere.store import derived
from elsewhere.store.home import Home
from elsewhere.store.schemas.analytics import (
    AUDIT,
    DESTINATIONS,
    FATE,
    FIELD_CITATIONS,
    GOT_AWAY,
    MOVES,
    UNKNOWN,
)
from elsewhere.store.schemas.tracking import OUTCOMES
from elsewhere.tracking.current import current_outcomes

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
_MONTHLY_REPORT = re.compile(r"report-.+")  # with any copies that people have made of one
_BREAKDOWNS = {"stage": "Kind of rejection", "article_type": "Article type", "editor": "Editor", "country": "Country"}
_SEGMENTS = 25  # rows of a breakdown
_NEWS = timedelta(days=31)
_HIGHEST = 10
_OF_A_MOVE = [
    "manuscript_key", "manuscript_id", "journal", "submitted", "decided", "doi", "match_title", "match_journal",
    "journal_figure", "match_figure", "figure_year",
]  # fmt: skip
_ON_A_PAGE = 200  # rows of a long list; a file has them all


def _breakdown_rows(figures: Figures, breakdown: str, fates: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Adds to each segment's fate its other figures."""
    top_destinations: dict[str, Any] = {}
    for row in figures.rows(DESTINATIONS, breakdown, kind="journal"):
        if row["destination"] != UNKNOWN:
            top_destinations.setdefault(row["segment"], row)
    most_cited = {row["segment"]: row for row in figures.rows(GOT_AWAY, breakdown, rank=1)}
    moves = {row["segment"]: row for row in figures.rows(MOVES, breakdown)}
    return [
        {
            **fate,
            "moves": moves.get(fate["segment"]),
            "within_a_year": figures.share_after(12, breakdown, fate["segment"]),
            "citation_rate": figures.citation_rate("rejected", breakdown, fate["segment"]),
            "destination": top_destinations.get(fate["segment"]),
            "most_cited": most_cited.get(fate["segment"]),
        }
        for fate in fates
    ]


def _breakdowns(figures: Figures) -> list[dict[str, Any]]:
    """Returns a table for each breakdown that the exports have anything for, with its largest segments."""
    tables = []
    for breakdown, heading in _BREAKDOWNS.items():
        fates = sorted(figures.rows(FATE, breakdown), key=lambda row: (-row["manuscripts"], row["segment"]))
        if any(row["segment"] != UNKNOWN for row in fates):
            rows = _breakdown_rows(figures, breakdown, fates[:_SEGMENTS])
            tables.append({"name": breakdown, "heading": heading, "rows": rows, "more": len(fates) - len(rows)})
    return tables


def _went_higher(home: Home, choice: Choice) -> list[dict[str, Any]]:
    rows = choice.of_manuscripts(derived.read(home, OUTCOMES, _OF_A_MOVE, ("moved", ["up"])))
    return list(rows.sort_by([("match_figure", "descending"), ("manuscript_key", "ascending")])[:_HIGHEST].to_pylist())


def _news(home: Home, chosen: pa.Table, since: date) -> list[tuple[str, str, int]]:
    counts = count_changes(changes_since(home, since), chosen)
    return [(change, name, counts[change]) for change, name in CHANGE_NAMES.items() if counts[change]]


def _rows_to_list(home: Home, chosen: pa.Table) -> list[dict[str, Any]]:
    """Returns the rows for a file's own list of manuscripts, without the flags that are dismissed."""
    dismissed = dismissed_flags(home, chosen)
    rows: list[dict[str, Any]] = chosen.select(LISTED).to_pylist()
    for row in rows:
        if names := dismissed.get(row.pop("manuscript_key")):
            row["flags"] = " ".join(flag for flag in row["flags"].split() if flag not in names)
    return rows


def report_html(
    settings: Settings, choice: Choice = Choice(), site: dict[str, Any] | None = None, since: date | None = None
) -> str:
    """Returns the report. With a `site` it is a page, and otherwise a file that lists every manuscript itself."""
    home = Home.of(settings)
    figures = Figures.published(settings, choice)
    columns = list(dict.fromkeys([*FLAG_EVIDENCE, *TWICE_COLUMNS, *([] if site else LISTED)]))
    chosen = choice.of_manuscripts(current_outcomes(settings, columns))
    most = _ON_A_PAGE if site else None
    since = since or settings.today - _NEWS
    listing = Listing(choice.journal, choice.cohort)
    flags = [flag for flag in figures.flags if not flag.is_dismissed]
    stages = figures.rows(FATE, "stage")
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
        flow=flow_of(stages, choice.journal or "All rejected", listing) if stages else None,
        moves=next(iter(figures.rows(MOVES)), None),
        went_higher=_went_higher(home, choice),
        impacts={row["decision"]: row for row in figures.rows(FIELD_CITATIONS)},
        got_away=figures.rows(GOT_AWAY),
        breakdowns=_breakdowns(figures),
        flagged_papers=[flag for flag in flags if not flag.is_on_pair],
        flagged_pairs=[flag for flag in flags if flag.is_on_pair],
        twice=published_twice(home, chosen),
        spot_check=choice.spot_check(settings),
        audit=next(iter(figures.rows(AUDIT)), None),
        visits=repeat_visits(settings, choice, most),
        charges=charges_elsewhere(home, choice, most),
        most=most,
        manuscripts=None if site else _rows_to_list(home, chosen),
    )


def publish_report(settings: Settings) -> None:
    """Writes the report into the home, as `report.html` and under its month."""
    home = Home.of(settings)
    page = report_html(settings).encode()
    home.write(f"reports/report-{settings.today:%Y-%m}.html", page)
    home.write(REPORT, page)


def remove_monthly_reports(home: Home) -> None:
    for name in home.sizes("reports"):
        if _MONTHLY_REPORT.fullmatch(name):
            home.remove(f"reports/{name}")

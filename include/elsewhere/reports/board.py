"""Writes the report for an editorial board.

It is meant to be handed round, so it is made from the analytics tables alone and names no manuscript, DOI or person.
"""

from typing import Any

from elsewhere.errors import InputError
from elsewhere.journal_metrics.catalogue import OPENALEX
from elsewhere.journal_metrics.headings import PUBLISHED_SOURCES
from elsewhere.reports.board_figures import (
    FEWEST_PAPERS,
    SMALLEST_GROUP,
    Share,
    groups_by,
    pooled,
    share,
    split_by_size,
)
from elsewhere.reports.figures import Choice, Figures, Rows
from elsewhere.reports.flow import flow_of
from elsewhere.reports.rendering import render
from elsewhere.settings import Settings
from elsewhere.store.schemas.analytics import (
    AUDIT,
    CITATION_RATES,
    FIELD_CITATIONS,
    MOVES,
    TIME_TO_PUBLICATION,
    UNKNOWN,
)

# Each breakdown's heading, and how many rows of it fit the pages. There is none by editor, since editors are people.
_BREAKDOWNS = {
    "cohort": ("Year of rejection", 8),
    "journal": ("Journal", 8),
    "stage": ("Kind of rejection", 3),
    "article_type": ("Article type", 5),
    "country": ("Corresponding author's country", 8),
}
_MOST_STAGES = 3
_MOST_DESTINATIONS = 10
_MILESTONE_MONTHS = (6, 12, 24, 36)
_PLOT_WIDTH = 400
_PLOT_HEIGHT = 170
_PLOT_MONTHS = 36
_PLOT_STEP_MONTHS = 3  # a step of one month could be one paper


def _breakdowns(figures: Figures) -> dict[str, Rows]:
    """Returns the rows of each breakdown by its heading, leaving out any that would have a single row."""
    tables = {}
    for name, (heading, most_rows) in _BREAKDOWNS.items():
        rows = pooled(groups_by(figures, name), most_rows)
        if name == "cohort":
            rows.sort(key=lambda row: row["segment"])
        if len(rows) > 1:
            tables[heading] = rows
    return tables


def _stages(figures: Figures) -> Rows:
    """Returns a row for each kind of rejection, or one row for them all if any kind is too small to show."""
    large, small = split_by_size(groups_by(figures, "stage"), _MOST_STAGES)
    if small:
        return [figures.total]
    return sorted(large, key=lambda row: row["segment"])


def _last_month_to_show(curve: Rows) -> int:
    """Returns the last month of the time-to-publication curve in which enough manuscripts were still watched."""
    return max((step["month"] for step in curve if step["at_risk"] >= SMALLEST_GROUP), default=0)


def _step_at(curve: Rows, month: int) -> dict[str, Any] | None:
    """Returns the step of the curve that is in force in a month, or None before the first."""
    return next((step for step in reversed(curve) if step["month"] <= month), None)


def _published_within(curve: Rows) -> dict[int, Share]:
    """Returns the share that is published by each milestone that the curve reaches."""
    last_month = _last_month_to_show(curve)
    shares = {}
    for months in _MILESTONE_MONTHS:
        step = _step_at(curve, months)
        if months <= last_month and step and step["low"] is not None:
            shares[months] = Share(step["share_published"], step["low"], step["high"])
    return shares


def _plot_points(curve: Rows, column: str, last_month: int) -> list[str]:
    """Returns one column of the curve as SVG points. The estimate stands in for a bound that is missing."""
    points = []
    for month in range(0, last_month + 1, _PLOT_STEP_MONTHS):
        step = _step_at(curve, month) or {"share_published": 0}
        value = step["share_published"] if step.get(column) is None else step[column]
        x = _PLOT_WIDTH * month / _PLOT_MONTHS
        y = _PLOT_HEIGHT * (1 - value)
        points.append(f"{x:.0f},{y:.1f}")
    return points


def _plot(curve: Rows) -> dict[str, str] | None:
    """Returns the SVG points of the estimate's line and of its interval's band, or None if the curve is too short."""
    last_month = min(_last_month_to_show(curve), _PLOT_MONTHS)
    if last_month < _PLOT_STEP_MONTHS:
        return None
    line = _plot_points(curve, "share_published", last_month)
    upper_edge = _plot_points(curve, "high", last_month)
    lower_edge = _plot_points(curve, "low", last_month)
    return {"line": " ".join(line), "band": " ".join([*upper_edge, *reversed(lower_edge)])}


def _moves(figures: Figures) -> dict[str, Any] | None:
    """Returns how many went to journals of higher, like and lower standing, if enough can be compared."""
    moves = next((row for row in figures.rows(MOVES) if row["compared"] >= SMALLEST_GROUP), None)
    if not moves:
        return None
    # A home-made sheet goes by its file's name, which may be a person's.
    known = (*PUBLISHED_SOURCES, OPENALEX)
    sources = {source if source in known else "the publisher's own table" for source in moves["source"].split("; ")}
    return moves | {"source": " and ".join(sorted(sources))}


def _large_enough_by_decision(rows: Rows) -> dict[str, dict[str, Any]]:
    return {row["decision"]: row for row in rows if row["papers"] >= SMALLEST_GROUP}


def board_html(settings: Settings, choice: Choice = Choice()) -> str:
    """Renders the board's report as one file. Raises InputError if too few manuscripts have been searched."""
    figures = Figures.published(settings, choice)
    if figures.searched < SMALLEST_GROUP:
        raise InputError(
            f"Fewer than {SMALLEST_GROUP} of these manuscripts have been searched, and figures on so few could "
            "identify an author. Choose more journals or years."
        )
    curve = figures.rows(TIME_TO_PUBLICATION)
    destinations = [row for row in figures.leading_destinations("journal") if row["papers"] >= FEWEST_PAPERS]
    return render(
        "board.html",
        figures=figures,
        years=[row["segment"] for row in groups_by(figures, "cohort") if row["segment"] != UNKNOWN],
        flow=flow_of(_stages(figures), "All rejected"),
        within=_published_within(curve),
        plot=_plot(curve),
        destinations=destinations[:_MOST_DESTINATIONS],
        moves=_moves(figures),
        rates=_large_enough_by_decision(figures.rows(CITATION_RATES)),
        impacts=_large_enough_by_decision(figures.rows(FIELD_CITATIONS)),
        audit=next((row for row in figures.rows(AUDIT) if row["accepted"] >= SMALLEST_GROUP), None),
        spot_check=choice.spot_check(settings, SMALLEST_GROUP),
        breakdowns=_breakdowns(figures),
        share=share,
        SMALLEST_GROUP=SMALLEST_GROUP,
        FEWEST_PAPERS=FEWEST_PAPERS,
    )

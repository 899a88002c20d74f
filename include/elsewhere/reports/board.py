"""A report for a board. It is made from the analytics tables alone, and holds no manuscript, DOI or person."""

from typing import Any

from elsewhere.errors import InputError
from elsewhere.journal_metrics.catalogue import OPENALEX
from elsewhere.journal_metrics.headings import PUBLISHED_SOURCES
from elsewhere.reports.board_figures import FEWEST_PAPERS, OTHERS, SMALLEST_GROUP, Share, groups_by, pooled, share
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

# Each breakdown's heading, and how many rows of it fit the pages. Editors are people, and have none.
_BREAKDOWNS = {
    "cohort": ("Year of rejection", 8),
    "journal": ("Journal", 8),
    "stage": ("Kind of rejection", 3),
    "article_type": ("Article type", 5),
    "country": ("Corresponding author's country", 8),
}
_DESTINATIONS, _MONTHS = 10, (6, 12, 24, 36)
_PLOT_WIDTH, _PLOT_HEIGHT, _PLOT_MONTHS = 400, 170, 36


def _breakdowns(figures: Figures) -> dict[str, Rows]:
    tables = {}
    for name, (heading, most) in _BREAKDOWNS.items():
        rows = pooled(groups_by(figures, name), most)
        if len(rows) > 1:
            tables[heading] = sorted(rows, key=lambda row: row["segment"]) if name == "cohort" else rows
    return tables


def _stages(figures: Figures) -> Rows:
    """All together, unless each kind is large enough to show."""
    stages = pooled(groups_by(figures, "stage"), 3)
    return (
        [figures.total]
        if any(row["segment"] == OTHERS for row in stages)
        else sorted(stages, key=lambda row: row["segment"])
    )


def _published_within(curve: Rows) -> dict[int, Share]:
    """Only for as long as enough manuscripts had been watched."""
    last = max((step["month"] for step in curve if step["at_risk"] >= SMALLEST_GROUP), default=0)
    steps = {months: [step for step in curve if step["month"] <= months] for months in _MONTHS if months <= last}
    return {
        months: Share(its[-1]["share_published"], its[-1]["low"], its[-1]["high"])
        for months, its in steps.items()
        if its and its[-1]["low"] is not None
    }


def _plot(curve: Rows) -> dict[str, str] | None:
    """The points of the estimate, and of its interval. By the quarter, since a month's step can be one paper."""
    last = min(max((step["month"] for step in curve if step["at_risk"] >= SMALLEST_GROUP), default=0), _PLOT_MONTHS)
    lines: dict[str, list[str]] = {"share_published": [], "low": [], "high": []}
    for month in range(0, last + 1, 3):
        step = next((step for step in reversed(curve) if step["month"] <= month), {"share_published": 0})
        for name, points in lines.items():
            value = step["share_published"] if step.get(name) is None else step[name]
            points.append(f"{_PLOT_WIDTH * month / _PLOT_MONTHS:.0f},{_PLOT_HEIGHT * (1 - value):.1f}")
    band = " ".join(lines["high"] + lines["low"][::-1])
    return {"line": " ".join(lines["share_published"]), "band": band} if last >= 3 else None


def _moves(figures: Figures) -> dict[str, Any] | None:
    moves = next((row for row in figures.rows(MOVES) if row["compared"] >= SMALLEST_GROUP), None)
    if not moves:
        return None
    # A home-made sheet goes by its file's name, which may be a person's.
    known = (*PUBLISHED_SOURCES, OPENALEX)
    sources = {source if source in known else "the publisher's own table" for source in moves["source"].split("; ")}
    return moves | {"source": " and ".join(sorted(sources))}


def _by_decision(rows: Rows) -> dict[str, dict[str, Any]]:
    return {row["decision"]: row for row in rows if row["papers"] >= SMALLEST_GROUP}


def board_html(settings: Settings, choice: Choice = Choice()) -> str:
    figures = Figures.published(settings, choice)
    if figures.searched < SMALLEST_GROUP:
        raise InputError(
            f"Fewer than {SMALLEST_GROUP} of these manuscripts have been searched, and figures on so few could "
            "identify an author. Choose more journals or years."
        )
    curve, named = figures.rows(TIME_TO_PUBLICATION), figures.leading_destinations("journal")
    return render(
        "board.html",
        figures=figures,
        years=[row["segment"] for row in groups_by(figures, "cohort") if row["segment"] != UNKNOWN],
        flow=flow_of(_stages(figures), "All rejected"),
        within=_published_within(curve),
        plot=_plot(curve),
        destinations=[row for row in named if row["papers"] >= FEWEST_PAPERS][:_DESTINATIONS],
        moves=_moves(figures),
        rates=_by_decision(figures.rows(CITATION_RATES)),
        impacts=_by_decision(figures.rows(FIELD_CITATIONS)),
        audit=next((row for row in figures.rows(AUDIT) if row["accepted"] >= SMALLEST_GROUP), None),
        breakdowns=_breakdowns(figures),
        share=share,
        SMALLEST_GROUP=SMALLEST_GROUP,
        FEWEST_PAPERS=FEWEST_PAPERS,
    )

"""The workbook's sheets for a meeting: an overview with charts, the destinations, and the flags, in plain words."""

from typing import Any

import pyarrow as pa

from elsewhere.desk.flags import Flag, state_row
from elsewhere.reports.figures import Figures
from elsewhere.reports.files.workbook import Block, Workbook
from elsewhere.reports.sentences import opening
from elsewhere.reports.tally import FLAG_NAMES, MOVE_NAMES, STATUS_LABELS
from elsewhere.store.schemas.analytics import DESTINATIONS, FATE, MOVES

_FLAG_COLUMNS = {
    "manuscript_id": "Manuscript id",
    "title": "Title",
    "flag": "Flag",
    "state": "State",
    "note": "Note",
    "noted_by": "Noted by",
    "journal": "Your journal",
    "submitted": "Submitted",
    "decided": "Decided",
    "published_on": "Appeared",
    "match_journal": "Other journal",
    "doi": "DOI",
    "remark": "Remark",
}


def _blocks(figures: Figures) -> list[Block]:
    years = [[row["cohort"], *(row[status] for status in STATUS_LABELS)] for row in figures.across(FATE, "cohort")]
    leading = [[row["destination"], row["papers"]] for row in figures.leading_destinations("journal")]
    blocks = [
        Block("What became of them, by year of rejection", ["Year", *STATUS_LABELS.values()], years, "column"),
        Block("Where they went", ["Journal", "Papers"], leading, "bar"),
    ]
    for moves in figures.rows(MOVES):
        rows = [[name, moves[moved]] for moved, name in MOVE_NAMES.items()]
        blocks.append(
            Block(f"Standing, by {moves['kind']} ({moves['source']})", ["Went to", "Manuscripts"], rows, "bar")
        )
    return [block for block in blocks if block.rows]


def _destinations(figures: Figures, outcomes: pa.Table, places: pa.Table) -> tuple[list[str], list[list[Any]]]:
    rated = outcomes.select(["manuscript_key", "match_figure", "figure_kind", "figure_source"]).drop_null()
    rated = rated.join(places.select(["manuscript_key", "journal_venue"]), "manuscript_key")
    means = rated.group_by("journal_venue").aggregate([("match_figure", "mean")]).to_pylist()
    by_venue = {row["journal_venue"]: round(row["match_figure_mean"], 2) for row in means}
    sources = "; ".join(sorted(rated["figure_source"].unique().to_pylist()))
    figure = [f"Mean {rated['figure_kind'][0].as_py()} ({sources})"] if len(rated) else []
    rows = [
        [row["destination"], row["issns"], row["papers"], round(100 * row["papers"] / figures.total["papers"], 1),
         row["in_house"], *([by_venue.get(row["venue"])] if figure else [])]
        for row in figures.rows(DESTINATIONS, kind="journal")
    ]  # fmt: skip
    return ["Destination journal", "ISSNs", "Papers", "% of all papers", "Kept in house", *figure], rows


def _flag_row(flag: Flag) -> list[Any]:
    remark = "The earlier version is a conference paper." if flag.is_conference_paper else None
    row = {**state_row(flag), "flag": FLAG_NAMES[flag.name.flag], "state": flag.state.title(), "remark": remark}
    return [row.get(name) for name in _FLAG_COLUMNS]


def add_meeting_sheets(
    book: Workbook, figures: Figures, outcomes: pa.Table, places: pa.Table, flags: list[Flag]
) -> None:
    book.add_overview(
        "Overview", f"Where rejected manuscripts went, as of {figures.today}", opening(figures), _blocks(figures)
    )
    book.add_table("Destinations", *_destinations(figures, outcomes, places), for_reading=True)
    book.add_table("Flags to discuss", list(_FLAG_COLUMNS.values()), map(_flag_row, flags), for_reading=True)

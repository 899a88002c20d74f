"""Adds the sheets for a meeting to a workbook: an overview with charts, the destinations, and the flags."""

from typing import Any

import pyarrow as pa

from elsewhere.desk.flags import Flag, state_row
from elsewhere.desk.versions import PublishedTwice
from elsewhere.reports.figures import Figures
from elsewhere.reports.files.workbook import Block, Workbook
from elsewhere.reports.labels import FLAG_NAMES, MOVE_NAMES, STATUS_LABELS
from elsewhere.reports.sentences import opening
from elsewhere.store.schemas.analytics import DESTINATIONS, FATE, MOVES

_FLAG_COLUMNS = {
    "manuscript_id": "Manuscript id",
    "title": "Title",
    "flag": "Flag",
    "state": "State of the flag",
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
_STATE_ORDER = ("open", "confirmed", "checked", "dismissed")


def _overview_blocks(figures: Figures) -> list[Block]:
    years = [[row["cohort"], *(row[status] for status in STATUS_LABELS)] for row in figures.across(FATE, "cohort")]
    leading = [[row["destination"], row["papers"]] for row in figures.leading_destinations("journal")]
    blocks = [
        Block("What became of them, by year of rejection", ["Year", *STATUS_LABELS.values()], years, "column"),
        Block("Where they went", ["Journal", "Papers"], leading, "bar"),
    ]
    for moves in figures.rows(MOVES):
        heading = f"Standing, by {moves['kind']} ({moves['source']})"
        rows = [[name, moves[direction]] for direction, name in MOVE_NAMES.items()]
        blocks.append(Block(heading, ["Went to", "Manuscripts"], rows, "bar"))
    return [block for block in blocks if block.rows]


def _mean_metrics(outcomes: pa.Table, places: pa.Table) -> tuple[str, dict[str, float]]:
    """Returns a heading for the destinations' metric, and its mean for each venue. Both are empty if none has one."""
    rated = outcomes.select(["manuscript_key", "match_figure", "figure_kind", "figure_source"]).drop_null()
    rated = rated.join(places.select(["manuscript_key", "journal_venue"]), "manuscript_key")
    if not len(rated):
        return "", {}
    kind = rated["figure_kind"][0].as_py()
    sources = "; ".join(sorted(rated["figure_source"].unique().to_pylist()))
    means = rated.group_by("journal_venue").aggregate([("match_figure", "mean")]).to_pylist()
    return f"Mean {kind} ({sources})", {row["journal_venue"]: round(row["match_figure_mean"], 2) for row in means}


def _add_destinations(book: Workbook, figures: Figures, outcomes: pa.Table, places: pa.Table) -> None:
    metric_heading, metrics = _mean_metrics(outcomes, places)
    header = ["Destination journal", "ISSNs", "Papers", "% of all papers", "Kept in house"]
    if metrics:
        header.append(metric_heading)
    rows = []
    for journal in figures.rows(DESTINATIONS, kind="journal"):
        percentage = round(100 * journal["papers"] / figures.total["papers"], 1)
        row = [journal["destination"], journal["issns"], journal["papers"], percentage, journal["in_house"]]
        if metrics:
            row.append(metrics.get(journal["venue"]))
        rows.append(row)
    book.add_table("Destinations", header, rows, for_reading=True)


def _remark(flag: Flag) -> str | None:
    row = flag.evidence
    if flag.is_on_pair:
        return f"The other journal had it as {row['other_manuscript_id']}, from {row['other_submitted']}."
    return "The earlier version is a conference paper." if flag.is_conference_paper else None


def _flag_row(flag: Flag) -> list[Any]:
    row = {**state_row(flag), "flag": FLAG_NAMES[flag.name.flag], "state": flag.state.title(), "remark": _remark(flag)}
    if flag.is_on_pair:
        row["match_journal"] = row["other_journal"]
    return [row.get(name) for name in _FLAG_COLUMNS]


def add_meeting_sheets(book: Workbook, figures: Figures, outcomes: pa.Table, places: pa.Table) -> None:
    title = f"Where rejected manuscripts went, as of {figures.today}"
    book.add_overview("Overview", title, opening(figures), _overview_blocks(figures))
    _add_destinations(book, figures, outcomes, places)
    flags = sorted(figures.flags, key=lambda flag: _STATE_ORDER.index(flag.state))
    book.add_table("Flags to discuss", list(_FLAG_COLUMNS.values()), map(_flag_row, flags), for_reading=True)


def add_published_twice(book: Workbook, papers: list[PublishedTwice]) -> None:
    """Adds a sheet with a row for each further publication of a paper, if there is any."""
    header = ["Manuscript id", "Title", "Journal", "Appeared", "DOI", "Other journal", "Appeared there", "Other DOI"]
    of_a_version = ("match_journal", "published_on", "doi")
    rows = [
        [outcome["manuscript_id"], outcome["title"], *(one[name] for one in (outcome, other) for name in of_a_version)]
        for outcome, others in papers
        for other in others
    ]
    if rows:
        book.add_table("Came out more than once", header, rows, for_reading=True)

"""Builds the reports' charts, as the dictionaries that Plotly draws.

Plotly reads labels as HTML, so all text that came from users is escaped. A chart can lead to the manuscripts that it
counts: each point has a list's query string under `customdata`, and the chart's `links` has the same as plain rows.
"""

from collections import Counter
from html import escape
from textwrap import shorten
from typing import Any, NamedTuple

from elsewhere.records import STATUSES
from elsewhere.reports.figures import Figures, Rows
from elsewhere.reports.labels import STAGE_NAMES, STATUS_LABELS
from elsewhere.reports.listing import Listing
from elsewhere.store.schemas.analytics import CITATION_RATES, DESTINATIONS, FATE, TIME_TO_PUBLICATION, UNKNOWN

Chart = dict[str, Any]
_TEAL = "#1f6f80"
_PALE_TEAL = "#8fc1cc"
_AMBER = "#e0a030"
_GREY = "#c3cad1"
_PURPLE = "#8a5a9e"
_SERIES_COLOURS = (_TEAL, _AMBER, _PURPLE, "#4c9468", "#b3401e", "#17343d")
_STATUS_COLOURS = dict(zip(STATUSES, (_TEAL, _AMBER, _PALE_TEAL, _GREY, _PURPLE), strict=True))
_JOURNALS_IN_TREND = 5
_FEWEST_PAPERS_IN_A_YEAR = 10


class _Counted(NamedTuple):
    """How many manuscripts or papers a bar stands for, and the query string that lists them."""

    number: int
    query: str


def _label(text: str, width: int = 200) -> str:
    """Escapes a text, after shortening it to `width`: between words, if it has several."""
    if len(text) > width:
        text = shorten(text, width, placeholder="…") if " " in text[:width] else text[:width]
    return escape(text, quote=False)


def _year_axis() -> dict[str, Any]:
    return {"type": "category", "title": {"text": "Year of rejection"}}


def ranked_bars(names: list[str], series: dict[str, list[Any]], unit: str) -> Chart | None:
    """Returns a chart with a horizontal bar for each name, stacked from one or two series. None if there is no name."""
    if not names:
        return None
    positions = list(range(len(names)))  # not the names themselves, since two can be alike once shortened
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "name": series_name,
            "y": positions,
            "x": values,
            "marker": {"color": colour},
            "hovertext": [_label(name) for name in names],
            "hoverinfo": "x+text",
        }
        for (series_name, values), colour in zip(series.items(), (_TEAL, _AMBER), strict=False)
        if any(values)
    ]
    layout = {
        "barmode": "stack",
        "yaxis": {
            "tickvals": positions,
            "ticktext": [_label(name, 30) for name in names],
            "autorange": "reversed",
            "showgrid": False,
            "zeroline": False,
        },
        "xaxis": {"title": {"text": unit}},
        "height": 120 + 26 * len(names),
    }
    return {"data": traces, "layout": layout}


def scatter(series: dict[str, list[tuple[float, Any, str]]], across: str, up: str) -> Chart:
    """Returns a scatter plot of points (x, y, label), with x on a log scale. The first series is a grey background.

    `across` and `up` are the titles of the axes.
    """
    traces = [
        {
            "type": "scatter",
            "mode": "markers",
            "name": _label(name, 40),
            "hoverinfo": "x+y+text",
            "x": [x for x, _, _ in points],
            "y": [float(y) for _, y, _ in points],
            "hovertext": [_label(label) for _, _, label in points],
            "marker": {"color": colour, "size": 6, "opacity": 0.75},
        }
        for (name, points), colour in zip(series.items(), (_GREY, *_SERIES_COLOURS), strict=False)
    ]
    layout = {
        "xaxis": {"type": "log", "dtick": "D2", "title": {"text": _label(across)}},
        "yaxis": {"title": {"text": up}},
        "height": 400,
    }
    return {"data": traces, "layout": layout}


def _with_links(chart: Chart | None, names: list[str], bars: dict[str, list[_Counted]]) -> Chart | None:
    """Makes each bar of a chart lead to its list. `bars` has, for each series, an entry for each of the names."""
    if not chart:
        return None
    for trace in chart["data"]:
        trace["customdata"] = [bar.query for bar in bars[trace["name"]]]
    links = []
    for position, name in enumerate(names):
        for series_name, series in bars.items():
            bar = series[position]
            if bar.number:
                links.append((name, series_name, bar.number, bar.query))
    return chart | {"links": links}


def _fate_by_year(figures: Figures, listing: Listing) -> Chart | None:
    rows = figures.across(FATE, "cohort")
    if not rows:
        return None
    years = [row["cohort"] for row in rows]
    traces = [
        {
            "type": "bar",
            "name": STATUS_LABELS[status],
            "x": years,
            "y": [row[status] for row in rows],
            "marker": {"color": colour},
        }
        for status, colour in _STATUS_COLOURS.items()
    ]
    layout = {"barmode": "stack", "xaxis": _year_axis(), "yaxis": {"title": {"text": "Manuscripts"}}}
    bars = {
        label: [_Counted(row[status], listing.query(period=row["cohort"], status=status)) for row in rows]
        for status, label in STATUS_LABELS.items()
    }
    return _with_links({"data": traces, "layout": layout}, years, bars)


def _step_line(curve: Rows, column: str, **style: Any) -> Chart:
    """Returns one column of a curve as a stepped line from month 0. The estimate stands in for a missing bound."""
    if curve[0]["month"] != 0:
        curve = [{"month": 0, "share_published": 0, column: 0}, *curve]
    months = [step["month"] for step in curve]
    shares = [step["share_published"] if step[column] is None else step[column] for step in curve]
    style["line"] = {"shape": "hv", **style["line"]}
    return {"type": "scatter", "mode": "lines", "x": months, "y": shares, **style}


def _time_to_publication(figures: Figures) -> Chart | None:
    curve = figures.rows(TIME_TO_PUBLICATION)
    if not curve:
        return None
    # The interval is the fill between two invisible lines.
    invisible: Chart = {"line": {"width": 0}, "showlegend": False, "hoverinfo": "skip"}
    traces = [
        _step_line(curve, "low", **invisible),
        _step_line(curve, "high", fill="tonexty", fillcolor="rgba(31,111,128,.14)", **invisible),
        _step_line(curve, "share_published", name="All, with 95% interval", line={"color": _TEAL, "width": 3}),
    ]
    for (stage, name), colour in zip(STAGE_NAMES.items(), (_AMBER, _PURPLE), strict=True):
        if stage_curve := figures.rows(TIME_TO_PUBLICATION, "stage", segment=stage):
            dotted = {"color": colour, "width": 1.5, "dash": "dot"}
            traces.append(_step_line(stage_curve, "share_published", name=name, line=dotted))
    months_shown = min(max(curve[-1]["month"], 12), 60)
    layout = {
        "xaxis": {"title": {"text": "Months since the decision"}, "range": [0, months_shown], "dtick": 6},
        "yaxis": {"tickformat": ".0%", "range": [0, 1.02]},
    }
    return {"data": traces, "layout": layout}


def _distinct_names(destinations: Rows) -> list[str]:
    """Returns the destinations' names, with an ISSN to tell namesakes apart. It comes first, so shortening keeps it."""
    uses = Counter(row["destination"] for row in destinations)
    names = []
    for row in destinations:
        name = row["destination"]
        if uses[name] > 1 and row["issns"]:
            name = f"{row['issns'].split()[0]} {name}"
        names.append(name)
    return names


def _destinations(figures: Figures, kind: str, listing: Listing) -> Chart | None:
    """Charts the leading journals or publishers, by the papers that were lost to them or kept in house."""
    rows = figures.leading_destinations(kind)
    filter_name = "destination" if kind == "journal" else "publisher"
    lost = []
    kept = []
    for row in rows:
        papers_there = listing.but(unit="papers", **{filter_name: row["venue"]})
        lost.append(_Counted(row["papers"] - row["in_house"], papers_there.query(kept="lost")))
        kept.append(_Counted(row["in_house"], papers_there.query(kept="in_house")))
    bars = {"Lost": lost, "Kept in house": kept}
    lengths = {series_name: [bar.number for bar in series] for series_name, series in bars.items()}
    names = _distinct_names(rows)
    return _with_links(ranked_bars(names, lengths, "Papers"), names, bars)


def _papers_taken(listed: Rows, venue: str, all_papers: int) -> int | None:
    """Returns how many of one year's papers a journal took, or None if that year's rows do not tell.

    A year lists only its 50 leading journals. So one that is absent took none only if the list covers every paper.
    """
    taken = {row["venue"]: row["papers"] for row in listed}
    is_complete = sum(row["papers"] for row in listed) == all_papers
    return taken.get(venue, 0 if is_complete else None)


def _destination_trend(figures: Figures, listing: Listing) -> Chart | None:
    """Charts each leading journal's share of each year's papers. Counts would mislead: recent years have few so far."""
    papers = {row["cohort"]: row["papers"] for row in figures.across(FATE, "cohort")}
    years = sorted(year for year in papers if year != UNKNOWN and papers[year] >= _FEWEST_PAPERS_IN_A_YEAR)
    leading = figures.leading_destinations("journal")[:_JOURNALS_IN_TREND]
    if len(years) < 2 or not leading:
        return None
    journals = [row for row in figures.across(DESTINATIONS, "cohort") if row["kind"] == "journal"]
    listed = {year: [row for row in journals if row["cohort"] == year] for year in years}
    traces = []
    links = []
    for journal, name, colour in zip(leading, _distinct_names(leading), _SERIES_COLOURS, strict=False):
        shares = []
        queries = []
        for year in years:
            count = _papers_taken(listed[year], journal["venue"], papers[year])
            query = listing.query(period=year, destination=journal["venue"], unit="papers")
            shares.append(count / papers[year] if count else count)  # None leaves a gap in the line
            queries.append(query)
            if count:
                links.append((name, year, count, query))
        traces.append(
            {
                "type": "scatter",
                "mode": "lines+markers",
                "name": _label(name, 30),
                "x": years,
                "y": shares,
                "customdata": queries,
                "line": {"color": colour},
            }
        )
    layout = {"xaxis": _year_axis(), "yaxis": {"tickformat": ".0%", "rangemode": "tozero"}}
    return {"data": traces, "layout": layout, "links": links}


class _CitedGroup(NamedTuple):
    name: str
    row: dict[str, Any]  # of the table `citation_rates`
    listing: Listing


def _cited_groups(figures: Figures, listing: Listing) -> list[_CitedGroup]:
    """Returns the groups whose citations are compared: all rejected papers, each stage's, and the accepted ones."""
    rated = listing.but(unit="papers", rated="1", sort="-citations")
    groups = [_CitedGroup("All rejected", row, rated) for row in figures.rows(CITATION_RATES, decision="rejected")]
    for row in figures.rows(CITATION_RATES, "stage", decision="rejected"):
        stage = row["segment"]
        if stage in STAGE_NAMES:
            groups.append(_CitedGroup(STAGE_NAMES[stage], row, rated.but(stage=stage)))
    for row in figures.rows(CITATION_RATES, decision="accepted"):
        groups.append(_CitedGroup("Accepted by you", row, rated.but(decision="accepted")))
    return groups


def _citations(figures: Figures, listing: Listing) -> Chart | None:
    groups = _cited_groups(figures, listing)
    lengths: dict[str, list[float]] = {}
    bars: dict[str, list[_Counted]] = {}
    # Each decision is a series, for the sake of its colour. A group has a length of zero in the other one.
    for decision, series_name in (("rejected", "Rejected"), ("accepted", "Accepted")):
        lengths[series_name] = []
        bars[series_name] = []
        for group in groups:
            is_in_series = group.row["decision"] == decision
            lengths[series_name].append(round(group.row["median"], 2) if is_in_series else 0.0)
            bars[series_name].append(_Counted(group.row["papers"] if is_in_series else 0, group.listing.query()))
    labels = [f"{group.name} ({group.row['papers']:,})" for group in groups]
    chart = ranked_bars(labels, lengths, "Median citations a year")
    return _with_links(chart, [group.name for group in groups], bars)


def report_charts(figures: Figures, listing: Listing) -> dict[str, Chart]:
    """Returns the charts of the editor's report by name, without those that have nothing to show."""
    charts = {
        "fate": _fate_by_year(figures, listing),
        "time": _time_to_publication(figures),
        "citations": _citations(figures, listing),
        "trend": _destination_trend(figures, listing),
        "journal": _destinations(figures, "journal", listing),
        "publisher": _destinations(figures, "publisher", listing),
    }
    return {name: chart for name, chart in charts.items() if chart}

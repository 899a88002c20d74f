"""Charts as Plotly figures. Plotly reads labels as HTML, so users' text is escaped."""

from collections import Counter
from html import escape
from textwrap import shorten
from typing import Any

from elsewhere.records import STATUSES
from elsewhere.reports.figures import Figures, Rows
from elsewhere.reports.listing import Listing
from elsewhere.reports.tally import STAGE_NAMES, STATUS_LABELS
from elsewhere.store.schemas.analytics import CITATION_RATES, DESTINATIONS, FATE, TIME_TO_PUBLICATION, UNKNOWN

Chart = dict[str, Any]
TEAL, AMBER, GREY = "#1f6f80", "#e0a030", "#c3cad1"
_SERIES_COLOURS = (TEAL, AMBER, "#8a5a9e", "#4c9468", "#b3401e", "#17343d")
_TRENDS, _FEWEST_IN_A_YEAR = 5, 10
_STATUS_COLOURS = dict(zip(STATUSES, (TEAL, AMBER, "#8fc1cc", GREY, "#8a5a9e"), strict=True))


def _label(text: str, width: int = 200) -> str:
    return escape(
        text if len(text) <= width else shorten(text, width, placeholder="…") if " " in text[:width] else text[:width],
        False,
    )


def ranked_bars(names: list[str], series: dict[str, list[Any]], unit: str) -> Chart | None:
    """Horizontal stacked bars, placed by number, since two shortened names can be alike."""
    if not names:
        return None
    places = list(range(len(names)))
    data = [
        {"type": "bar", "orientation": "h", "name": name, "y": places, "x": values, "marker": {"color": colour},
         "hovertext": list(map(_label, names)), "hoverinfo": "x+text"}
        for (name, values), colour in zip(series.items(), (TEAL, AMBER), strict=False)
        if any(values)
    ]  # fmt: skip
    axis = {
        "tickvals": places,
        "ticktext": [_label(name, 30) for name in names],
        "autorange": "reversed",
        "showgrid": False,
        "zeroline": False,
    }
    return {
        "data": data,
        "layout": {
            "barmode": "stack",
            "yaxis": axis,
            "xaxis": {"title": {"text": unit}},
            "height": 120 + 26 * len(names),
        },
    }


def scatter(series: dict[str, list[tuple[float, Any, str]]], across: str, up: str) -> Chart:
    """Each point has a label. The first series is the background."""
    data = [
        {"type": "scatter", "mode": "markers", "name": _label(name, 40), "hoverinfo": "x+y+text",
         "x": [x for x, _, _ in points], "y": [float(y) for _, y, _ in points],
         "hovertext": [_label(label) for _, _, label in points],
         "marker": {"color": colour, "size": 6, "opacity": 0.75}}
        for (name, points), colour in zip(series.items(), (GREY, *_SERIES_COLOURS), strict=False)
    ]  # fmt: skip
    axes = {
        "xaxis": {"type": "log", "dtick": "D2", "title": {"text": _label(across)}},
        "yaxis": {"title": {"text": up}},
    }
    return {"data": data, "layout": {**axes, "height": 400}}


def _leading_to_lists(chart: Chart | None, names: list[str], bars: dict[str, list[tuple[int, str]]]) -> Chart | None:
    """`bars` has, for each series and name, how many it counts and the query that lists them."""
    if not chart:
        return None
    for trace in chart["data"]:
        trace["customdata"] = [query for _, query in bars[trace["name"]]]
    links = [(name, series, *its[at]) for at, name in enumerate(names) for series, its in bars.items() if its[at][0]]
    return chart | {"links": links}


def _fate(figures: Figures, listing: Listing) -> Chart | None:
    rows = figures.across(FATE, "cohort")
    data = [
        {"type": "bar", "name": STATUS_LABELS[status], "x": [row["cohort"] for row in rows],
         "y": [row[status] for row in rows], "marker": {"color": colour}}
        for status, colour in _STATUS_COLOURS.items()
    ]  # fmt: skip
    axes = {
        "xaxis": {"type": "category", "title": {"text": "Year of rejection"}},
        "yaxis": {"title": {"text": "Manuscripts"}},
    }
    bars = {
        label: [(row[status], listing.query(period=row["cohort"], status=status)) for row in rows]
        for status, label in STATUS_LABELS.items()
    }
    chart = {"data": data, "layout": {"barmode": "stack", **axes}} if rows else None
    return _leading_to_lists(chart, [row["cohort"] for row in rows], bars)


def _steps(curve: Rows, column: str, **style: Any) -> Chart:
    curve = curve if curve[0]["month"] == 0 else [{"month": 0, "share_published": 0, column: 0}, *curve]
    shares = [step["share_published"] if step[column] is None else step[column] for step in curve]
    style["line"] = {"shape": "hv", **style["line"]}
    return {"type": "scatter", "mode": "lines", "x": [step["month"] for step in curve], "y": shares, **style}


def _time(figures: Figures) -> Chart | None:
    if not (curve := figures.rows(TIME_TO_PUBLICATION)):
        return None
    band: Chart = {"line": {"width": 0}, "showlegend": False, "hoverinfo": "skip"}
    data = [
        _steps(curve, "low", **band),
        _steps(curve, "high", fill="tonexty", fillcolor="rgba(31,111,128,.14)", **band),
        _steps(curve, "share_published", name="All, with 95% interval", line={"color": TEAL, "width": 3}),
    ]
    for (stage, name), colour in zip(STAGE_NAMES.items(), (AMBER, "#8a5a9e"), strict=True):
        if part := figures.rows(TIME_TO_PUBLICATION, "stage", segment=stage):
            data.append(_steps(part, "share_published", name=name, line={"color": colour, "width": 1.5, "dash": "dot"}))
    months = {
        "title": {"text": "Months since the decision"},
        "range": [0, min(max(curve[-1]["month"], 12), 60)],
        "dtick": 6,
    }
    return {"data": data, "layout": {"xaxis": months, "yaxis": {"tickformat": ".0%", "range": [0, 1.02]}}}


def _distinct_names(destinations: Rows) -> list[str]:
    """Namesakes are told apart by an ISSN, which comes first so that shortening keeps it."""
    uses = Counter(row["destination"] for row in destinations)
    return [
        f"{row['issns'].split()[0]} {row['destination']}"
        if uses[row["destination"]] > 1 and row["issns"]
        else row["destination"]
        for row in destinations
    ]


def _destinations(figures: Figures, kind: str, listing: Listing) -> Chart | None:
    rows, field = figures.leading_destinations(kind), "destination" if kind == "journal" else "publisher"
    there = [listing.but(unit="papers", **{field: row["venue"]}) for row in rows]
    bars = {
        "Lost": [
            (row["papers"] - row["in_house"], its.query(kept="lost")) for row, its in zip(rows, there, strict=True)
        ],
        "Kept in house": [(row["in_house"], its.query(kept="in_house")) for row, its in zip(rows, there, strict=True)],
    }
    names, series = _distinct_names(rows), {name: [count for count, _ in its] for name, its in bars.items()}
    return _leading_to_lists(ranked_bars(names, series, "Papers"), names, bars)


def _trend(figures: Figures, listing: Listing) -> Chart | None:
    """As shares, since recent years have fewer papers so far. A year's table holds only its 50 leading journals."""
    papers = {
        row["cohort"]: row["papers"] for row in figures.across(FATE, "cohort") if row["papers"] >= _FEWEST_IN_A_YEAR
    }
    years, leading = sorted(papers.keys() - {UNKNOWN}), figures.leading_destinations("journal")[:_TRENDS]
    if len(years) < 2 or not leading:
        return None
    rows = [row for row in figures.across(DESTINATIONS, "cohort") if row["kind"] == "journal"]
    taken, listed = {(row["cohort"], row["venue"]): row["papers"] for row in rows}, Counter[str]()
    for row in rows:
        listed[row["cohort"]] += row["papers"]
    data, links = [], []
    for row, name, colour in zip(leading, _distinct_names(leading), _SERIES_COLOURS, strict=False):
        counts = {year: taken.get((year, row["venue"]), 0 if listed[year] == papers[year] else None) for year in years}
        queries = {year: listing.query(period=year, destination=row["venue"], unit="papers") for year in years}
        shares = [count and count / papers[year] for year, count in counts.items()]
        data.append({"type": "scatter", "mode": "lines+markers", "name": _label(name, 30), "x": years, "y": shares,
                     "customdata": list(queries.values()), "line": {"color": colour}})  # fmt: skip
        links += [(name, year, count, queries[year]) for year, count in counts.items() if count]
    axes = {
        "xaxis": {"type": "category", "title": {"text": "Year of rejection"}},
        "yaxis": {"tickformat": ".0%", "rangemode": "tozero"},
    }
    return {"data": data, "layout": axes, "links": links}


def _citations(figures: Figures, listing: Listing) -> Chart | None:
    rated = listing.but(unit="papers", rated="1", sort="-citations")
    named = [("All rejected", row, rated) for row in figures.rows(CITATION_RATES, decision="rejected")]
    named += [
        (STAGE_NAMES[row["segment"]], row, rated.but(stage=row["segment"]))
        for row in figures.rows(CITATION_RATES, "stage", decision="rejected")
        if row["segment"] in STAGE_NAMES
    ]
    accepted = figures.rows(CITATION_RATES, decision="accepted")
    named += [("Accepted by you", row, rated.but(decision="accepted")) for row in accepted]
    series, bars = {}, {}
    for decision in ("rejected", "accepted"):
        series[decision.title()] = [round(row["median"], 2) * (row["decision"] == decision) for _, row, _ in named]
        bars[decision.title()] = [(row["papers"] * (row["decision"] == decision), its.query()) for _, row, its in named]
    chart = ranked_bars([f"{name} ({row['papers']:,})" for name, row, _ in named], series, "Median citations a year")
    return _leading_to_lists(chart, [name for name, _, _ in named], bars)


def report_charts(figures: Figures, listing: Listing) -> dict[str, Chart]:
    charts = {"fate": _fate(figures, listing), "time": _time(figures), "citations": _citations(figures, listing)}
    charts["trend"] = _trend(figures, listing)
    charts |= {kind: _destinations(figures, kind, listing) for kind in ("journal", "publisher")}
    return {name: chart for name, chart in charts.items() if chart}

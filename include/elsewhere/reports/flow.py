"""Lays out the flow diagram as shapes for an SVG.

It has three columns of nodes: all the manuscripts, the kinds of rejection, and what became of them. Bands join the
columns, and each is as thick as the number of manuscripts that went that way.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from elsewhere.reports.figures import Rows
from elsewhere.reports.labels import STAGE_NAMES
from elsewhere.reports.listing import Listing

_NODE_WIDTH = 12
_COLUMN_XS = (0, 270, 560)
_HEIGHT = 230  # of a column's nodes together, without the gaps
_GAP = 22
_TOP_MARGIN = 22
_BOTTOM_MARGIN = 10
_GREY = "#566470"


class _Fate(NamedTuple):
    label: str
    colour: str
    filters: dict[str, str]  # those of a Listing that finds these manuscripts


# The nodes of the last column, by the column of the table `fate` that counts them.
_FATES = {
    "in_house": _Fate("Kept in house", "#4c9468", {"kept": "in_house"}),
    "lost": _Fate("Other publishers", "#1f6f80", {"kept": "lost"}),
    "review": _Fate("Match to check", "#e0a030", {"status": "review"}),
    "preprint_only": _Fate("Preprint only", "#8fc1cc", {"status": "preprint_only"}),
    "not_found": _Fate("Not found", "#aab6bf", {"status": "not_found"}),
    "pending": _Fate("Not searched yet", "#8a5a9e", {"status": "pending"}),
}


@dataclass
class Node:
    label: str
    count: int
    colour: str
    query: str  # the query string that lists its manuscripts
    x: float = 0
    y: float = 0
    height: float = 0
    filled_in: float = 0  # how much of its height the arriving bands have taken so far
    filled_out: float = 0  # the same, for the bands that leave it


class Band(NamedTuple):
    path: str
    colour: str
    label: str
    query: str


class Flow(NamedTuple):
    nodes: list[Node]
    bands: list[Band]
    height: float


def _stack(nodes: Iterable[Node], x: float, scale: float) -> float:
    """Places nodes one under another, and returns the y at which the column ends."""
    y = float(_TOP_MARGIN)
    for node in nodes:
        node.x = x
        node.y = y
        node.height = node.count * scale
        y += node.height + _GAP
    return y - _GAP


def _draw_band(start: Node, end: Node, count: int, scale: float, query: str) -> Band:
    """Draws a band between two nodes, below the bands that they have already."""
    height = count * scale
    left = start.x + _NODE_WIDTH
    right = end.x
    middle = (left + right) / 2
    left_top = start.y + start.filled_out
    right_top = end.y + end.filled_in
    left_bottom = left_top + height
    right_bottom = right_top + height
    start.filled_out += height
    end.filled_in += height
    path = (
        f"M{left},{left_top:.1f} C{middle},{left_top:.1f} {middle},{right_top:.1f} {right},{right_top:.1f} "
        f"v{height:.1f} C{middle},{right_bottom:.1f} {middle},{left_bottom:.1f} {left},{left_bottom:.1f}Z"
    )
    return Band(path, end.colour, f"{start.label} to {end.label.lower()}: {count:,}", query)


def _stage_nodes(stages: Rows, listing: Listing) -> list[Node]:
    unnamed = "Rejected" if len(stages) == 1 else "Stage not given"
    return [
        Node(STAGE_NAMES.get(row["segment"], unnamed), row["manuscripts"], _GREY, listing.query(stage=row["segment"]))
        for row in stages
    ]


def _fate_nodes(stages: Rows, listing: Listing) -> dict[str, Node]:
    nodes = {}
    for column, fate in _FATES.items():
        if count := sum(row[column] for row in stages):
            nodes[column] = Node(fate.label, count, fate.colour, listing.query(**fate.filters))
    return nodes


def flow_of(stages: Rows, name: str, listing: Listing = Listing()) -> Flow:
    """Lays out the diagram from rows of `fate` that add up to all the manuscripts. `name` labels the first node."""
    total = sum(row["manuscripts"] for row in stages)
    scale = _HEIGHT / total
    first = Node(name, total, _GREY, listing.query())
    stage_nodes = _stage_nodes(stages, listing)
    fate_nodes = _fate_nodes(stages, listing)

    columns = ([first], stage_nodes, list(fate_nodes.values()))
    bottoms = [_stack(nodes, x, scale) for nodes, x in zip(columns, _COLUMN_XS, strict=True)]

    bands = [_draw_band(first, node, node.count, scale, node.query) for node in stage_nodes]
    for stage_node, row in zip(stage_nodes, stages, strict=True):
        for column, fate_node in fate_nodes.items():
            if row[column]:
                query = listing.query(stage=row["segment"], **_FATES[column].filters)
                bands.append(_draw_band(stage_node, fate_node, row[column], scale, query))
    return Flow([first, *stage_nodes, *fate_nodes.values()], bands, max(bottoms) + _BOTTOM_MARGIN)

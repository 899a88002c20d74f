"""The flow diagram, as shapes for an SVG: from the journal, through the kind of rejection, to what became of them."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from elsewhere.reports.figures import Rows
from elsewhere.reports.listing import Listing
from elsewhere.reports.tally import STAGE_NAMES

WIDTH, NODE_WIDTH = 760, 12
_COLUMNS, _HEIGHT, _GAP, _TOP = (0, 270, 560), 230, 22, 22
_GREY = "#566470"
# By their columns in `fate`: the label, the colour, and the filters that list them.
_ENDS = {
    "in_house": ("Kept in house", "#4c9468", {"kept": "in_house"}),
    "lost": ("Other publishers", "#1f6f80", {"kept": "lost"}),
    "review": ("Match to check", "#e0a030", {"status": "review"}),
    "preprint_only": ("Preprint only", "#8fc1cc", {"status": "preprint_only"}),
    "not_found": ("Not found", "#aab6bf", {"status": "not_found"}),
    "pending": ("Not searched yet", "#8a5a9e", {"status": "pending"}),
}


@dataclass
class Node:
    label: str
    count: int
    colour: str
    query: str
    x: float = 0
    y: float = 0
    height: float = 0
    filled_in: float = 0  # how much of its height the bands on either side have taken
    filled_out: float = 0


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
    """Returns where the column ends."""
    y = float(_TOP)
    for node in nodes:
        node.x, node.y, node.height = x, y, node.count * scale
        y += node.height + _GAP
    return y - _GAP


def _band(start: Node, end: Node, count: int, scale: float, query: str) -> Band:
    left, right, height = start.x + NODE_WIDTH, end.x, count * scale
    top, end_top, middle = start.y + start.filled_out, end.y + end.filled_in, (left + right) / 2
    start.filled_out += height
    end.filled_in += height
    path = (
        f"M{left},{top:.1f} C{middle},{top:.1f} {middle},{end_top:.1f} {right},{end_top:.1f} v{height:.1f} "
        f"C{middle},{end_top + height:.1f} {middle},{top + height:.1f} {left},{top + height:.1f}Z"
    )
    return Band(path, end.colour, f"{start.label} to {end.label.lower()}: {count:,}", query)


def flow_of(stages: Rows, name: str, listing: Listing = Listing()) -> Flow:
    """`stages` are rows of `fate` that add up to all the manuscripts."""
    total = sum(row["manuscripts"] for row in stages)
    scale, first = _HEIGHT / total, Node(name, total, _GREY, listing.query())
    middles = [
        Node(STAGE_NAMES.get(row["segment"], "Rejected" if len(stages) == 1 else "Stage not given"), row["manuscripts"],
             _GREY, listing.query(stage=row["segment"]))
        for row in stages
    ]  # fmt: skip
    ends = {
        column: Node(label, count, colour, listing.query(**filters))
        for column, (label, colour, filters) in _ENDS.items()
        if (count := sum(row[column] for row in stages))
    }
    columns = ([first], middles, list(ends.values()))
    height = max(_stack(nodes, x, scale) for nodes, x in zip(columns, _COLUMNS, strict=True))
    bands = [_band(first, middle, middle.count, scale, middle.query) for middle in middles]
    bands += [
        _band(middle, end, row[column], scale, listing.query(stage=row["segment"], **_ENDS[column][2]))
        for middle, row in zip(middles, stages, strict=True)
        for column, end in ends.items()
        if row[column]
    ]
    return Flow([first, *middles, *ends.values()], bands, height + 10)

"""Defines the result of reading an export: its manuscripts, and what became of every other row."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from elsewhere.exports.turns import Turns
from elsewhere.records import Manuscript
from elsewhere.sheets.reader import row_place

# The reasons why a row is not a tracked manuscript of its own, each with the words that the user is shown.
FATES = {
    "accepted": "accepted",
    "withdrawn": "withdrawn",
    "open": "still open, or never submitted",
    "merged": "further rows of a manuscript (revisions, authors, reviews)",
    "not_data": "blank lines, headings and notes",
    "unknown_decision": "with a decision word that is not known",
    "bad_row": "cannot be read",
}
NEEDS_ATTENTION = ("bad_row", "unknown_decision")


class Problem(NamedTuple):
    """A row that is not a tracked manuscript of its own, and the reason. Most such rows are no fault."""

    sheet: str
    row: int
    manuscript_id: str
    kind: str  # a key of FATES
    message: str

    def place(self, file: str) -> str:
        return row_place(file, self.sheet, self.row)


@dataclass
class Reading:
    """Everything that was read from one export.

    Every row is accounted for: it is one of `rejected`, or it has exactly one entry in `problems`.
    """

    file: str
    manuscripts: list[Manuscript] = field(default_factory=list)  # whatever their decision
    # By place in `manuscripts`, the turns of those whose own fields do not say all that their rows did.
    turns: dict[int, Turns] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    rows: int = 0  # a long run of blank rows counts as one
    columns: dict[str, str] = field(default_factory=dict)  # heading -> what it was taken for; empty if not used
    names: dict[str, str] = field(default_factory=dict)  # heading -> how its names were read
    dates: str = ""  # whether the day or the month comes first, and how that is known
    notes: list[str] = field(default_factory=list)
    unknown_words: Counter[str] = field(default_factory=Counter)  # decision word -> how many manuscripts have it
    unread: list[str] = field(default_factory=list)  # a complaint for each filled column that gave nothing
    doubt: str = ""  # why the file seems to be no export

    @property
    def rejected(self) -> list[Manuscript]:
        return [manuscript for manuscript in self.manuscripts if manuscript.decision == "rejected"]

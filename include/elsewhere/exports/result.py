"""The result of reading an export."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from elsewhere.records import Manuscript
from elsewhere.sheets.reader import row_place

# Why a row is not a tracked manuscript of its own.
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
    sheet: str
    row: int
    manuscript_id: str
    kind: str
    message: str

    def place(self, file: str) -> str:
        return row_place(file, self.sheet, self.row)


@dataclass
class Reading:
    """Each of the `rows` is a rejected manuscript or has one entry in `problems`. A long blank run is one row."""

    file: str
    manuscripts: list[Manuscript] = field(default_factory=list)  # whatever their decision
    problems: list[Problem] = field(default_factory=list)
    rows: int = 0
    columns: dict[str, str] = field(default_factory=dict)  # heading -> what it was taken for, or nothing
    names: dict[str, str] = field(default_factory=dict)  # heading -> how its names were read
    dates: str = ""
    notes: list[str] = field(default_factory=list)
    unknown_words: Counter[str] = field(default_factory=Counter)
    unread: list[str] = field(default_factory=list)  # a complaint for each filled column that gave nothing
    doubt: str = ""  # why the file seems to be no export

    @property
    def rejected(self) -> list[Manuscript]:
        return [manuscript for manuscript in self.manuscripts if manuscript.decision == "rejected"]

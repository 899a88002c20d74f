"""Reads what a row's further columns tell of its manuscript's past: earlier decisions and dates, and any transfer."""

from datetime import date
from typing import Any

from elsewhere.exports.decision_words import UNKNOWN, asks_for_revision, speaks_of_transfer
from elsewhere.exports.decisions import as_stored, phrases_in
from elsewhere.exports.layout import Layout
from elsewhere.exports.turns import SHORTEST_PAUSE, Turn, Turns, turn_of
from elsewhere.exports.vocabulary import Vocabulary
from elsewhere.records import Manuscript
from elsewhere.sheets.reader import cell_text
from elsewhere.text.dates import read_real_date

_WORD_FIELDS = ("decision", "possible_decision", "first_decision", "reject_reason")
_FURTHER_FIELDS = ("status_date", "first_decided", "first_decision")
_FINAL = ("rejected", "accepted", "withdrawn")


class TurnReader:
    """Reads the turns in the rows of one sheet. `order` is dmy or mdy. A date that cannot be read counts as none."""

    def __init__(self, layout: Layout, vocabulary: Vocabulary, order: str) -> None:
        self._layout = layout
        self._vocabulary = vocabulary
        self._order = order
        self._word_columns = {at for name in _WORD_FIELDS for at in layout.columns.get(name, ())}
        self._word_columns |= {word_at for word_at, _ in layout.history}
        self._has_two_submission_dates = len(layout.columns.get("submitted", ())) > 1
        self._has_further_columns = (
            self._has_two_submission_dates
            or bool(layout.history)
            or any(name in layout.columns for name in _FURTHER_FIELDS)
        )

    def tells_of_transfer(self, row: list[Any]) -> bool:
        return any(speaks_of_transfer(cell_text(row[at])) for at in self._word_columns)

    def turns(self, row: list[Any], manuscript: Manuscript) -> Turns:
        """Returns the turns of a row that was read as `manuscript`, or none if its fields say all that the row does."""
        if not self._has_further_columns and manuscript.decision != "open":
            return ()
        plain = turn_of(manuscript)
        own = plain
        others = []

        # A report may give both the original submission's date and this version's.
        if self._has_two_submission_dates:
            days = self._days(row, "submitted")
            if days and max(days) - min(days) > SHORTEST_PAUSE and max(days) <= (own.decided or date.max):
                others.append(Turn(0, min(days)))
                own = own._replace(submitted=max(days))

        decisions = [*self._first_decision(row, manuscript), *self._editors_decisions(row, manuscript)]
        decision_days = self._days(row, "decided")
        if decision_days and not own.decision:  # it is under review again, so the day is that of an earlier decision
            decisions.append(self._decision(manuscript, manuscript.revision, decision_days[0], ""))
        if own.decided and own.decided not in decision_days:
            own = own._replace(is_status_date=all(turn.decided != own.decided for turn in decisions))
        others += [turn for turn in decisions if not _repeats(turn, own)]
        return () if own == plain and not others else (*others, own)

    def _days(self, row: list[Any], field: str) -> list[date]:
        days = map(self._day, self._layout.cells(row, field))
        return [day for day in days if day]

    def _day(self, cell: Any) -> date | None:
        readings = read_real_date(cell)
        return getattr(readings, self._order) if readings else None

    def _decision(self, manuscript: Manuscript, revision: int, day: date | None, words: str) -> Turn:
        """Returns the turn for a decision that a further column gives."""
        meaning = self._vocabulary.meaning(words).decision if words else UNKNOWN
        is_named = meaning in _FINAL or meaning == "open"
        was_submitted_by_then = manuscript.submitted and manuscript.submitted <= (day or date.max)
        submitted = manuscript.submitted if was_submitted_by_then else None
        return Turn(revision, submitted, day, meaning if is_named else UNKNOWN, as_stored(words))

    def _first_decision(self, row: list[Any], manuscript: Manuscript) -> list[Turn]:
        """Returns the first decision, if the row has one. It was made on the original submission."""
        day = next(iter(self._days(row, "first_decided")), None)
        words = next(iter(phrases_in(self._layout.cells(row, "first_decision"))), "")
        if day or self._is_decision(words):
            return [self._decision(manuscript, 0, day, words)]
        return []

    def _editors_decisions(self, row: list[Any], manuscript: Manuscript) -> list[Turn]:
        decisions = []
        for word_at, date_at in self._layout.history:
            words = cell_text(row[word_at])
            if self._is_decision(words):
                decisions.append(self._decision(manuscript, manuscript.revision, self._day(row[date_at]), words))
        return decisions

    def _is_decision(self, words: str) -> bool:
        """Tells a decision that goes to the authors from a step within the office, such as "Send to Review"."""
        return bool(words) and (self._vocabulary.meaning(words).decision in _FINAL or asks_for_revision(words))


def _repeats(turn: Turn, own: Turn) -> bool:
    """Tells whether a further column gives only the row's own decision again."""
    if turn.decided:
        return turn.decided == own.decided
    return turn.words == own.words

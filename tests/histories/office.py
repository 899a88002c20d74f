"""The made-up publisher's exports, and how much of the truth a set of them shows."""

import csv
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from itertools import combinations
from pathlib import Path

from histories.publisher import JOURNALS, Paper, Publisher, State, Submission


@dataclass(frozen=True)
class Row:
    submission: Submission
    state: State
    journal: str
    has_id: bool = True
    has_dates: bool = True

    def cells(self) -> dict[str, object]:
        submission, state = self.submission, self.state
        cells: dict[str, object] = {"Journal Name": self.journal} if self.journal else {}
        if self.has_id:
            cells["Manuscript ID"] = submission.id + (f".R{state.revision}" if state.revision else "")
        cells |= {"Manuscript Title": state.title, "Author Names": submission.paper.team}
        if self.has_dates:
            decided = "" if state.decision == "Under Review" else state.since
            cells |= {"Submission Date": submission.submitted, "Decision Date": decided}
        return cells | {"Final Decision": state.decision}


def export(
    publisher: Publisher, since: date, day: date, names: Mapping[int, str], ids: bool = True, dates: bool = True
) -> list[Row]:
    """What was open or decided between two days, as it stood on the second, in the journals that are named."""
    return [
        Row(submission, state, names[submission.journal], ids, dates)
        for submission in publisher.submissions
        if submission.journal in names
        and (state := submission.state_on(day))
        and (state.since >= since or not state.is_final)
    ]


def write(path: Path, rows: list[Row]) -> Path:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0].cells()))
        writer.writeheader()
        writer.writerows(row.cells() for row in rows)
    return path


@dataclass(frozen=True)
class Shown:
    state: State
    has_id: bool
    has_dates: bool


def shown(exports: Iterable[list[Row]]) -> tuple[dict[Submission, Shown], set[Paper]]:
    """Each manuscript's latest state in these exports, and the papers about which they leave room for doubt."""
    by_paper: dict[Paper, list[Row]] = {}
    for rows in exports:
        for row in rows:
            by_paper.setdefault(row.submission.paper, []).append(row)
    latest = {}
    for paper, rows in by_paper.items():
        for submission in paper.submissions:
            if own := [row for row in rows if row.submission is submission]:
                state = max((row.state for row in own), key=lambda state: state.since)
                last = [row for row in own if row.state == state]
                latest[submission] = Shown(state, any(row.has_id for row in last), any(row.has_dates for row in last))
    pairs = [pair for rows in by_paper.values() for pair in combinations(rows, 2)]
    one_journal = [{name, misspelt} for name, _, misspelt in JOURNALS]
    one_journal += [
        {one.journal, other.journal}
        for one, other in pairs
        if one.state == other.state and _can_be_compared(one, other)
    ]
    unclear = {one.submission.paper for one, other in pairs if _in_doubt(one, other, one_journal)}
    return latest, unclear | _namesakes(row for rows in by_paper.values() for row in rows)


def _namesakes(rows: Iterable[Row]) -> set[Paper]:
    """One team's two papers, with one id in two journals, can look like one that was revised and retitled."""
    by_id: dict[tuple[str, str], list[Row]] = {}
    for row in rows:
        if row.has_id:
            by_id.setdefault((row.submission.id, row.submission.paper.team), []).append(row)
    unclear = set()
    for same_id in by_id.values():
        for one, other in combinations(sorted(same_id, key=lambda row: row.submission.submitted), 2):
            is_another = one.has_dates and other.has_dates and one.state.is_final
            if one.submission is not other.submission and not is_another:
                unclear |= {one.submission.paper, other.submission.paper}
    return unclear


def _can_be_compared(one: Row, other: Row) -> bool:
    return (one.has_id and other.has_id) or (one.has_dates and other.has_dates)


def _in_doubt(one: Row, other: Row, one_journal: list[set[str]]) -> bool:
    """Only ids or dates tell a paper's two stays apart, or say which of two final decisions came last."""
    if _can_be_compared(one, other):
        return False
    if one.submission is not other.submission:
        return True
    if not (one.state.is_final and other.state.is_final):
        return False
    # Under two names that nothing connects, it may have been sent on and rejected again.
    names = {one.journal, other.journal} - {""}
    return one.state != other.state or (len(names) == 2 and names not in one_journal)

"""Defines a turn, which is what one row says of one version of a manuscript, and merges the turns of several exports.

A `Manuscript` has only its first submission and its last decision. Its turns keep what lay between, as the rows gave
it, and `spells` works out from them when the journal had it.
"""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from elsewhere.exports.decision_words import (
    asks_for_revision,
    names_the_decision,
    speaks_of_closing,
    speaks_of_revised_version,
)
from elsewhere.records import Manuscript
from elsewhere.text.headings import squeezed

# Two dates that are no further apart may be one event, noted twice. A revision hardly comes back so soon.
SHORTEST_PAUSE = timedelta(days=14)


class Turn(NamedTuple):
    """One version's submission, and a decision on it. Turns are stored, so a new field must come last."""

    revision: int
    submitted: date | None  # as the row has it, so it may be the date of an earlier version
    decided: date | None = None
    decision: str = ""  # empty while there is none; `open` for a request for revision; `unknown` if it is not named
    words: str = ""
    is_status_date: bool = False  # whether `decided` is only the day on which the status last changed
    may_hold_pause: bool = False  # whether another decision may lie between the two dates


Turns = tuple[Turn, ...]


def is_undecided(manuscript: Manuscript) -> bool:
    """Tells whether a manuscript waits for a decision. One that is open may instead wait for its authors' revision."""
    return manuscript.decision == "open" and not asks_for_revision(manuscript.decision_text)


def turn_of(manuscript: Manuscript, is_status_date: bool = False) -> Turn:
    """Returns the one turn that a manuscript's own fields tell of."""
    undecided = is_undecided(manuscript)
    decided = None if undecided else manuscript.decided
    return Turn(
        revision=manuscript.revision,
        submitted=manuscript.submitted,
        decided=decided,
        decision="" if undecided else manuscript.decision,
        words=manuscript.decision_text,
        is_status_date=is_status_date and decided is not None,
        may_hold_pause=manuscript.first_revision < manuscript.revision,
    )


def closes_file(turn: Turn) -> bool:
    """Tells whether a turn ends with the office closing the file, and not with a decision on the paper."""
    return turn.decision == "withdrawn" or speaks_of_closing(turn.words)


def may_be_dated_late(turn: Turn) -> bool:
    """Tells whether a turn's date may lie long after the decision. Most statuses are set some time after it."""
    return turn.is_status_date and not names_the_decision(turn.words)


def in_order(turns: Sequence[Turn]) -> Turns:
    """Returns each turn once, in an order that does not depend on the order in which they came."""

    def place(turn: Turn) -> tuple[object, ...]:
        return turn.revision, turn.submitted or date.min, turn.decided or date.max, *turn[3:]

    return tuple(sorted(set(turns), key=place))


def with_likely_revision(turn: Turn, numbered: Sequence[Turn]) -> Turn:
    """Gives a turn from a row without an id the highest revision that it could be of, judging by the rows with ids."""
    day = turn.decided or date.max
    decided_since = [other.revision for other in numbered if other.decided and other.decided >= day]
    highest = max((other.revision for other in numbered), default=turn.revision)
    return turn._replace(revision=min(decided_since, default=highest))


def corrected_turns(oldest_first: Sequence[Turns]) -> Turns:
    """Merges the turns that several exports give for one manuscript. A newer export corrects an older one's dates."""
    every = [turn for turns in oldest_first for turn in turns]
    exports = [[_without_repeated_date(turn, every) for turn in turns] for turns in oldest_first]

    corrections: dict[tuple[int, Turn], list[Turn]] = {}  # each turn that stands, with its export, and what it corrects
    for age, turns in enumerate(exports):
        earlier = dict(corrections)
        for turn in turns:
            outdated = []
            for (old_age, old), corrected_by_old in earlier.items():
                if _corrects(turn, old, exports[old_age]):
                    outdated += [*corrected_by_old, old]
                    corrections.pop((old_age, old), None)
            corrections[age, turn] = outdated

    standing = [_completed(turn, outdated) for (_, turn), outdated in corrections.items()]
    return in_order([turn for turn in standing if not any(_settles(other, turn) for other in standing)])


def _without_repeated_date(turn: Turn, every: Sequence[Turn]) -> Turn:
    """Drops a revision's submission date if it is that of an earlier version, so that it corrects no real one."""
    earlier_dates = {other.submitted for other in every if other.revision < turn.revision}
    if turn.submitted and turn.submitted in earlier_dates:
        return turn._replace(submitted=None, may_hold_pause=False)
    return turn


def _is_sent_again(later: Turn, earlier: Turn) -> bool:
    """Tells whether `later` is a new submission, made once `earlier` was decided."""
    if not (later.submitted and earlier.decided) or later.submitted == earlier.submitted:
        return False
    return later.submitted >= earlier.decided


def _is_same_version(a: Turn, b: Turn) -> bool:
    return a.revision == b.revision and not _is_sent_again(a, b) and not _is_sent_again(b, a)


def _corrects(new: Turn, old: Turn, beside_old: Sequence[Turn]) -> bool:
    """Tells whether a newer export's turn takes the place of an older one's, whose export gave `beside_old`."""
    if not _is_same_version(new, old):
        return False
    if old.decided and (not new.decided or new.is_status_date > old.is_status_date):
        return False  # it knows less of the day
    if new.decided and new.decided == old.decided:
        is_warning = closes_file(old) or speaks_of_revised_version(old.words)  # which other words do not take back
        return new.words == old.words or (bool(new.words) and not is_warning)
    if new.decided and any(other.decided == new.decided for other in beside_old):
        return False  # the older export had both days, so they are two decisions
    if not new.decision and not old.decision:
        return new.words == old.words or new.submitted != old.submitted
    if new.decided and old.decided and new.decided - old.decided > SHORTEST_PAUSE:
        return False  # the same words on a much later day may end an appeal, or an invitation that has lapsed
    return new.decision == old.decision and squeezed(new.words) == squeezed(old.words)


def _completed(turn: Turn, outdated: Sequence[Turn]) -> Turn:
    """Returns a turn with the submission date of a turn that it corrects, if it has none itself."""
    submitted = turn.submitted or next((old.submitted for old in reversed(outdated) if old.submitted), None)
    return turn._replace(submitted=submitted)


def _settles(decided: Turn, waiting: Turn) -> bool:
    """Tells whether a turn with a decision corrects the submission date of one that was still waiting for it."""
    if waiting.decision or not (decided.decision and decided.submitted):
        return False
    return decided.submitted != waiting.submitted and _is_same_version(decided, waiting)

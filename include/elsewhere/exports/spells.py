"""Works out from a manuscript's turns the spells that it spent with its journal.

A spell can prove that a paper was with two journals at once, so it claims no more than the rows show. It ends at the
first decision on its version, and whatever leaves room for the authors to have had the paper back is marked.
"""

from collections.abc import Sequence
from datetime import date
from itertools import groupby

from elsewhere.exports.decision_words import invites_authors_back, speaks_of_revised_version
from elsewhere.exports.turns import SHORTEST_PAUSE, Turn, closes_file, in_order, is_undecided, may_be_dated_late
from elsewhere.records import Manuscript, Spell
from elsewhere.text.headings import squeezed

_Round = list[Turn]  # the turns that tell of one submission of one version


def spells_of(manuscript: Manuscript, turns: Sequence[Turn]) -> tuple[Spell, ...]:
    """Returns the spells, oldest first, given at least one turn. The manuscript says how things stand now."""
    if len(turns) == 1 and turns[0].decision and turns[0].decided and not is_undecided(manuscript):
        return (_only_spell(turns[0]),)
    rounds = _rounds(turns)
    spells = [_first_spell(rounds[0])]
    for at in range(1, len(rounds)):
        spells.append(_later_spell(rounds[at], rounds[:at], spells[-1]))
    for at in range(len(rounds) - 1):
        if _reaches_into(spells[at], rounds[at + 1 :]):
            spells[at] = spells[at]._replace(may_hold_pause=True)
    if spells[-1].end and is_undecided(manuscript):  # it is under review again, as after an appeal
        spells.append(Spell(None, None))
    return tuple(spells)


def _only_spell(turn: Turn) -> Spell:
    """Returns the spell of a manuscript with one dated decision. Most are such, so it spares them the general rules."""
    may_hold_pause = turn.may_hold_pause or turn.revision > 0 or speaks_of_revised_version(turn.words)
    return Spell(turn.submitted, turn.decided, turn.words, may_hold_pause, may_be_dated_late(turn) or closes_file(turn))


def _rounds(turns: Sequence[Turn]) -> list[_Round]:
    """Groups the turns by revision, and within a revision by submission, since some systems number no revisions."""
    rounds = []
    for _, of_revision in groupby(in_order(turns), key=lambda turn: turn.revision):
        rounds += _rounds_of_revision(list(of_revision))
    return rounds


def _rounds_of_revision(turns: list[Turn]) -> list[_Round]:
    """Starts a new round at each submission that follows a decision. The turns are in order of submission."""
    decision_days = [turn.decided for turn in turns if turn.decided]
    rounds: list[_Round] = []
    for turn in turns:
        if not turn.submitted:
            continue
        start = _start(rounds[-1]) if rounds else None
        if not start or (start < turn.submitted and any(start <= day <= turn.submitted for day in decision_days)):
            rounds.append([])
        rounds[-1].append(turn)
    if not rounds:
        return [turns]

    for turn in turns:
        if not turn.submitted:
            begun = [one for one in rounds if (_start(one) or date.min) <= (turn.decided or date.max)]
            (begun[-1] if begun else rounds[0]).append(turn)
    return rounds


def _start(turns: _Round) -> date | None:
    """Returns the day of submission. Where the rows disagree, it is the latest, which none of them denies."""
    return max((turn.submitted for turn in turns if turn.submitted), default=None)


def _first_decision(turns: _Round, start: date | None) -> Turn | None:
    """Returns the earliest decision since `start`. On one day, a surely dated and named one comes first."""
    decisions = [turn for turn in turns if turn.decision and (turn.decided or date.max) >= (start or date.min)]
    return min(decisions, key=lambda one: (one.decided or date.max, one.is_status_date, not one.words), default=None)


def _spell(turns: _Round, start: date | None, may_be_earlier_versions: bool = False) -> Spell:
    """Returns a round's spell. `may_be_earlier_versions` says that `start` could be the date of an earlier version."""
    may_hold_pause = may_be_earlier_versions or any(turn.may_hold_pause for turn in turns)
    last = _first_decision(turns, start)
    if not last:
        return Spell(start, None, may_hold_pause=may_hold_pause)
    is_closed = any(closes_file(turn) for turn in turns if _ends_with(turn, last))
    return Spell(
        start=start,
        end=last.decided,
        decision_text=last.words,
        may_hold_pause=may_hold_pause or any(_is_undated_invitation(turn, last) for turn in turns),
        may_be_closed_late=is_closed or may_be_dated_late(last),
    )


def _ends_with(turn: Turn, last: Turn | None) -> bool:
    """Tells whether a turn is the decision `last`, perhaps in other words."""
    return last is not None and bool(turn.decision) and turn.decided == last.decided


def _is_undated_invitation(turn: Turn, last: Turn) -> bool:
    """Tells whether a turn gave the paper back to its authors on an unknown day, which may precede `last`."""
    if turn.decided or not turn.decision or squeezed(turn.words) == squeezed(last.words):
        return False
    return turn.decision == "open" or invites_authors_back(turn.words)


def _first_spell(turns: _Round) -> Spell:
    """Returns the earliest spell that is known. If that is a revision's, its date may be the original submission's."""
    start = _start(turns)
    last = _first_decision(turns, start)
    telling = [turn for turn in turns if _ends_with(turn, last) or not turn.decision]
    is_revised = turns[0].revision > 0 or any(speaks_of_revised_version(turn.words) for turn in telling)
    return _spell(turns, start, may_be_earlier_versions=is_revised)


def _later_spell(turns: _Round, earlier: list[_Round], previous: Spell) -> Spell:
    """Returns the spell of a round that follows others. It has a start only if its date cannot be one of theirs."""
    # The row of a revision that is under review may still show the day of the previous decision.
    turns = [turn for turn in turns if turn.decision != "unknown" or turn.decided != previous.end]
    start = _start(turns)
    if not start:
        return _spell(turns, None)

    earlier_start = max(filter(None, map(_start, earlier)), default=None)
    repeats_end = any(turn.decided == previous.end for turn in turns)
    if previous.end and start >= previous.end:
        is_own_date = start != earlier_start
    elif previous.end and not repeats_end:
        is_own_date = False
    elif earlier_start:
        is_own_date = start - earlier_start > SHORTEST_PAUSE
    else:
        return _spell(turns, start, may_be_earlier_versions=True)
    return _spell(turns, start if is_own_date else None)


def _reaches_into(spell: Spell, later: list[_Round]) -> bool:
    """Tells whether a spell's end may be that of a later version, as where every row repeats the final decision."""
    if not spell.end:
        return False
    for turn in (turn for turns in later for turn in turns):
        if turn.decided and turn.decision != "unknown" and turn.decided <= spell.end:
            return True
        if turn.submitted and (spell.start or date.min) < turn.submitted < spell.end:
            return True
    return False

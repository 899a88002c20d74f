"""Works out a manuscript's latest state from all the rows that tell of it.

Exports overlap and arrive in any order, so the last row to arrive need not be the latest. What the rows say comes
first: the RULES order two rows by their decisions, dates and revisions. Where no rule applies, the row from the newer
export wins, and `rank_imports` says which export that is.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import reduce
from itertools import permutations

from elsewhere.exports.revisions import followed_by, revisions_ahead
from elsewhere.exports.same_paper import is_same_title
from elsewhere.exports.turns import Turns, corrected_turns, with_likely_revision
from elsewhere.records import Manuscript
from elsewhere.register.identity import Statement
from elsewhere.register.import_sets import ImportSet
from elsewhere.text.headings import squeezed

Order = bool | None  # whether the first of two rows is the later; None where a rule does not say


def _is_sent_after_decision(later: Manuscript, earlier: Manuscript) -> bool:
    """Tells whether `later` was submitted on or after the day on which `earlier` was decided."""
    if not (later.submitted and earlier.decided):
        return False
    return later.submitted >= earlier.decided


def is_same_step(a: Manuscript, b: Manuscript) -> bool:
    """Tells whether two rows give the same decision on the same revision. One may then correct the other."""
    if a.decision != b.decision or revisions_ahead(a, b):
        return False
    if a.decision_text and b.decision_text and squeezed(a.decision_text) != squeezed(b.decision_text):
        return False
    if a.submitted != b.submitted and (_is_sent_after_decision(a, b) or _is_sent_after_decision(b, a)):
        return False
    return is_same_title(a.title, b.title)


def _is_reopened(open_row: Manuscript, decided_row: Manuscript) -> bool:
    """Tells whether an open row shows the manuscript under review again, after the other row's decision."""
    last_event = open_row.decided
    # A revision's row may repeat the first submission date, which says nothing of when the revision came.
    if not last_event and open_row.submitted != decided_row.submitted:
        last_event = open_row.submitted
    if last_event and decided_row.decided and last_event != decided_row.decided:
        return last_event > decided_row.decided
    return revisions_ahead(open_row, decided_row) > 0


def by_being_decided(a: Manuscript, b: Manuscript) -> Order:
    """A decision follows an open row, unless that row shows the manuscript under review again."""
    if a.decision == "open" and b.decision != "open":
        return _is_reopened(a, b)
    if b.decision == "open" and a.decision != "open":
        return not _is_reopened(b, a)
    return None


def by_decision_date(a: Manuscript, b: Manuscript) -> Order:
    """The later decision follows the earlier."""
    if a.decided and b.decided and a.decided != b.decided:
        return a.decided > b.decided
    return None


def by_being_sent_again(a: Manuscript, b: Manuscript) -> Order:
    """A submission follows a decision of an earlier day."""
    if a.submitted and b.decided and a.submitted > b.decided:
        return True
    if b.submitted and a.decided and b.submitted > a.decided:
        return False
    return None


def by_acceptance(a: Manuscript, b: Manuscript) -> Order:
    """Nothing follows an acceptance. Two dated rows that reach this rule are of one day, and so are a correction."""
    if a.decided and b.decided:
        return None
    if (a.decision == "accepted") == (b.decision == "accepted"):
        return None
    return a.decision == "accepted"


def by_revision(a: Manuscript, b: Manuscript) -> Order:
    """The higher revision follows the lower."""
    ahead = revisions_ahead(a, b)
    return ahead > 0 if ahead else None


def _invites_resubmission(row: Manuscript) -> bool:
    return "resubmi" in row.decision_text.lower()


def by_invitation_to_resubmit(a: Manuscript, b: Manuscript) -> Order:
    """Where a date is missing, a final decision follows an invitation to resubmit."""
    if a.decided and b.decided:
        return None
    if _invites_resubmission(a) == _invites_resubmission(b):
        return None
    return _invites_resubmission(b)


# The first rule that has an answer gives it.
RULES: tuple[Callable[[Manuscript, Manuscript], Order], ...] = (
    by_being_decided,
    by_decision_date,
    by_being_sent_again,
    by_acceptance,
    by_revision,
    by_invitation_to_resubmit,
)


def is_later(a: Manuscript, b: Manuscript) -> bool:
    """Tells whether the rows themselves show that `a` is a later step of the manuscript's history than `b`."""
    for rule in RULES:
        order = rule(a, b)
        if order is not None:
            return order and not is_same_step(a, b)
    return False


def rank_imports(count: int, manuscripts: Iterable[list[Statement]]) -> list[int]:
    """Returns the rank of each of `count` imports, from 0 for the oldest export to the newest.

    Exports are taken to be as old as their arrival says, unless their content shows otherwise. An export is ahead of
    another if it has a later step of some manuscript than the other has. It cannot know of a step that happened after
    it was written, so if it is ahead of the other and the other is nowhere ahead of it, it is the newer. If each is
    ahead somewhere, the content proves nothing.
    """
    imports_ahead_of = _imports_ahead(count, manuscripts)

    def is_shown_newer(a: int, b: int) -> bool:
        return a in imports_ahead_of[b] and b not in imports_ahead_of[a]

    oldest_first: list[int] = []
    for arriving in range(count):
        newer_ranks = (rank for rank, other in enumerate(oldest_first) if is_shown_newer(other, arriving))
        oldest_first.insert(next(newer_ranks, len(oldest_first)), arriving)
    return [oldest_first.index(place) for place in range(count)]


def _imports_ahead(count: int, manuscripts: Iterable[list[Statement]]) -> list[ImportSet]:
    """Returns, for each import, the imports that have a later step of one of its manuscripts."""
    # Many manuscripts are held by the same imports, so their evidence is gathered before it is spelt out.
    ahead_of_set: dict[ImportSet, ImportSet] = defaultdict(ImportSet)
    for statements in manuscripts:
        for earlier, later in permutations(statements, 2):
            if is_later(later.manuscript, earlier.manuscript):
                ahead_of_set[earlier.imports] |= later.imports

    imports_ahead_of = [ImportSet()] * count
    for behind, ahead in ahead_of_set.items():
        for place in behind:
            imports_ahead_of[place] |= ahead
    return imports_ahead_of


def _oldest_first(statements: list[Statement], ranks: list[int]) -> list[Statement]:
    """Orders rows by the newest export that holds each."""
    return sorted(statements, key=lambda statement: max(ranks[place] for place in statement.imports))


def latest_state(statements: list[Statement], ranks: list[int]) -> Manuscript:
    """Returns the manuscript as it is after all its rows. `ranks` is the result of `rank_imports`."""
    rows = [statement.manuscript for statement in _oldest_first(statements, ranks)]
    latest = reduce(_updated_by, _in_order_of_events(_corrected_steps(rows)))
    return replace(latest, was_transferred=any(row.was_transferred for row in rows))


def all_turns(statements: list[Statement], ranks: list[int]) -> Turns:
    """Returns the turns of all a manuscript's rows, but for those that a newer export has corrected."""
    numbered = [turn for statement in statements if statement.manuscript.has_id for turn in statement.turns]

    def turns_of(statement: Statement) -> Turns:
        if statement.manuscript.has_id:
            return statement.turns
        return tuple(with_likely_revision(turn, numbered) for turn in statement.turns)

    return corrected_turns([turns_of(statement) for statement in _oldest_first(statements, ranks)])


def _corrected_steps(oldest_first: list[Manuscript]) -> list[Manuscript]:
    """Merges the rows that tell of the same step, so that the newer export corrects the older.

    This comes before the steps are ordered, or a mistyped date that has been corrected would still order them.
    """
    steps: list[Manuscript] = []
    for row in oldest_first:
        outdated = [step for step in steps if is_same_step(step, row)]
        steps = [step for step in steps if step not in outdated]
        steps.append(reduce(_updated_by, [*outdated, row]))
    return steps


def _in_order_of_events(steps: list[Manuscript]) -> list[Manuscript]:
    """Orders steps by the RULES, and leaves them in the given order where those are silent or go round in a circle.

    The rules do not order every pair, so `sorted` cannot be used.
    """
    remaining = list(steps)
    ordered = []
    while remaining:
        earliest = (step for step in remaining if not any(is_later(step, other) for other in remaining))
        step = next(earliest, remaining[0])
        ordered.append(step)
        remaining.remove(step)
    return ordered


def _updated_by(earlier: Manuscript, later: Manuscript) -> Manuscript:
    """Returns the later row, completed from the earlier one. Unlike rows of one export, it may correct that one."""
    merged = followed_by(earlier, later)
    is_same_submission = later.first_revision == earlier.first_revision and not _is_sent_after_decision(later, earlier)
    if later.submitted and is_same_submission:
        merged = replace(merged, submitted=later.submitted)
    only_earlier_has_id = earlier.has_id and not later.has_id
    return replace(
        merged,
        manuscript_id=earlier.manuscript_id if only_earlier_has_id else later.manuscript_id,
        journal=later.journal or earlier.journal,
    )

"""A manuscript's latest state. What the files say comes first, and arrival decides only where they are silent."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import reduce
from itertools import permutations

from elsewhere.exports.revisions import followed_by, revisions_ahead
from elsewhere.exports.same_paper import is_same_title
from elsewhere.records import Manuscript
from elsewhere.register.identity import Statement
from elsewhere.text.headings import squeezed

Order = bool | None  # whether the first is the later of two rows; None where a rule does not say


def is_same_step(a: Manuscript, b: Manuscript) -> bool:
    """The same decision on the same text. Whatever else differs, one of the rows corrects the other."""
    is_worded_alike = squeezed(a.decision_text) == squeezed(b.decision_text) or not (
        a.decision_text and b.decision_text
    )
    is_sent_again = any(
        x.decided and y.submitted and x.submitted != y.submitted >= x.decided for x, y in ((a, b), (b, a))
    )
    is_alike = a.decision == b.decision and not revisions_ahead(a, b) and is_worded_alike
    return is_alike and is_same_title(a.title, b.title) and not is_sent_again


def _is_reopened(undecided: Manuscript, decided: Manuscript) -> bool:
    # A revision's row may repeat the first submission date, which says nothing of when it came.
    came = undecided.submitted if undecided.submitted != decided.submitted else None
    last_event = undecided.decided or came
    if decided.decided and last_event and last_event != decided.decided:
        return last_event > decided.decided
    return revisions_ahead(undecided, decided) > 0


def by_being_decided(a: Manuscript, b: Manuscript) -> Order:
    """A decision follows an open row, unless that row shows the manuscript under review again."""
    if (a.decision == "open") == (b.decision == "open"):
        return None
    return _is_reopened(a, b) if a.decision == "open" else not _is_reopened(b, a)


def by_decision_date(a: Manuscript, b: Manuscript) -> Order:
    return a.decided > b.decided if a.decided and b.decided and a.decided != b.decided else None


def by_being_sent_again(a: Manuscript, b: Manuscript) -> Order:
    for later, earlier in ((a, b), (b, a)):
        if later.submitted and earlier.decided and later.submitted > earlier.decided:
            return later is a
    return None


def by_acceptance(a: Manuscript, b: Manuscript) -> Order:
    """Nothing follows an acceptance. Two decisions of one day are a correction."""
    if (a.decision == "accepted") == (b.decision == "accepted") or (a.decided and b.decided):
        return None
    return a.decision == "accepted"


def by_revision(a: Manuscript, b: Manuscript) -> Order:
    return ahead > 0 if (ahead := revisions_ahead(a, b)) else None


def by_invitation_to_resubmit(a: Manuscript, b: Manuscript) -> Order:
    ours, theirs = ("resubmi" in one.decision_text.lower() for one in (a, b))
    return theirs if ours != theirs and not (a.decided and b.decided) else None


RULES: tuple[Callable[[Manuscript, Manuscript], Order], ...] = (
    by_being_decided,
    by_decision_date,
    by_being_sent_again,
    by_acceptance,
    by_revision,
    by_invitation_to_resubmit,
)


def is_later(a: Manuscript, b: Manuscript) -> bool:
    order = next((order for rule in RULES if (order := rule(a, b)) is not None), False)
    return order and not is_same_step(a, b)


def _places(bits: int) -> list[int]:
    return [place for place in range(bits.bit_length()) if bits >> place & 1]


def rank_imports(count: int, manuscripts: Iterable[list[Statement]]) -> list[int]:
    """Each import's place from old to new. One that is behind an earlier arrival, and nowhere ahead, is older."""
    stories = {
        (a.imports, b.imports)
        for statements in manuscripts
        for a, b in permutations(statements, 2)
        if is_later(b.manuscript, a.manuscript)
    }
    ahead = [0] * count  # for each import, the bits of those that tell a later part of some story
    for earlier, later in stories:
        for place in _places(earlier):
            ahead[place] |= later
    order: list[int] = []
    for place in range(count):
        newer = (at for at, other in enumerate(order) if ahead[place] >> other & 1 and not ahead[other] >> place & 1)
        order.insert(next(newer, len(order)), place)
    return [order.index(place) for place in range(count)]


def _updated_by(earlier: Manuscript, later: Manuscript) -> Manuscript:
    merged = followed_by(earlier, later)
    was_sent_again = earlier.decided and later.submitted and later.submitted >= earlier.decided
    if later.submitted and later.first_revision == earlier.first_revision and not was_sent_again:
        merged = replace(merged, submitted=later.submitted)  # two dates for one submission: a correction
    return replace(
        merged,
        manuscript_id=earlier.manuscript_id if earlier.has_id and not later.has_id else later.manuscript_id,
        journal=later.journal or earlier.journal,
    )


def latest_state(statements: list[Statement], ranks: list[int]) -> Manuscript:
    by_recency = sorted(statements, key=lambda one: max(ranks[place] for place in _places(one.imports)))
    steps: list[Manuscript] = []
    for row in (statement.manuscript for statement in by_recency):
        corrected = [step for step in steps if is_same_step(step, row)]
        steps = [step for step in steps if step not in corrected] + [reduce(_updated_by, [*corrected, row])]
    story = []
    while steps:
        unpreceded = (step for step in steps if not any(is_later(step, other) for other in steps))
        story.append(next(unpreceded, steps[0]))
        steps.remove(story[-1])
    return reduce(_updated_by, story)

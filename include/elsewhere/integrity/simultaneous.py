"""Proves that two of the home's journals had one manuscript at the same time."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import product
from typing import NamedTuple

from elsewhere.integrity.findings import SIMULTANEOUS, Claim, Finding, Link, Strength
from elsewhere.integrity.our_dates import SAME_DAY, events_of, latest_start, spells_of, we_had_it
from elsewhere.records import Manuscript, Spell
from elsewhere.text.journals import is_misspelt, journal_key
from elsewhere.text.titles import STOP_WORDS, words

_RECORDED_LATE = timedelta(days=7)  # authors may hear of a decision before the office records it
_INNOCENT_EXPLANATIONS = (
    "An editor may have passed it on, or advised the second submission, without that being recorded.",
    "The authors may have withdrawn the first submission, in a message that the office did not record.",
    "One author may have submitted it without the others knowing.",
    "A date may have been entered wrongly.",
)


class _AtOnce(NamedTuple):
    first_had_it: Link
    second_had_it: Link
    days: int | None  # None while the second has not decided

    @property
    def strength(self) -> Strength:
        return min(self.first_had_it.strength, self.second_had_it.strength)


def _abbreviates(short: str, long: str) -> bool:
    """Says whether a name is another's with its words cut short, as in "Example Ecol.", or with its initials alone."""
    short_words = [word for word in words(short) if word not in STOP_WORDS]
    long_words = [word for word in words(long) if word not in STOP_WORDS]
    if len(long_words) > 1 and short_words == ["".join(word[0] for word in long_words)]:
        return True
    if len(short_words) != len(long_words):
        return False
    return all(whole.startswith(cut) for cut, whole in zip(short_words, long_words, strict=True))


def _may_be_one_journal(a: str, b: str) -> bool:
    return journal_key(a) == journal_key(b) or is_misspelt(a, b) or _abbreviates(a, b) or _abbreviates(b, a)


def _authors_doing(a: Manuscript, b: Manuscript) -> Link:
    def unproven(evidence: str) -> Link:
        return Link(Claim.AUTHORS_DOING, Strength.UNPROVEN, evidence)

    spells = list(product(spells_of(a), spells_of(b)))
    if a.was_transferred or b.was_transferred:
        return unproven("it was transferred or referred")
    if a.has_id and a.manuscript_id.casefold() == b.manuscript_id.casefold():
        return unproven("both have one id, as if the journal had two names")
    if any(x.start and x.start == y.start for x, y in spells):
        return unproven("both have one day of submission, as after a transfer or a change of system")
    if any(x.end and x.end == y.end for x, y in spells):
        return unproven("both have one day of decision, as after a change of system")
    if any(x.start and y.start and abs(x.start - y.start) <= SAME_DAY for x, y in spells):
        return Link(Claim.AUTHORS_DOING, Strength.LIKELY, "they came a day apart, which may be one date that was kept")
    return Link(Claim.AUTHORS_DOING, Strength.PROVEN, "they are two submissions, and no row speaks of a transfer")


def _came_during(first: Spell, second: Spell, journals: tuple[str, str]) -> _AtOnce | None:
    """Weighs a second spell that started during a first. An open first one proves nothing: its export may be old."""
    if not (first.start and first.end and second.start and first.start <= second.start < first.end):
        return None
    both_until = min(first.end, second.end or date.max)
    first_had_it = we_had_it(first, second.start)
    if first_had_it.holds:
        first_had_it = first_had_it._replace(evidence=f"{journals[0]} had it from {first.start} to {first.end}")

    strength = Strength.UNPROVEN
    if first.end - second.start <= _RECORDED_LATE:
        evidence = "the first decision may have been recorded a few days late"
    elif max(latest_start(first) or date.min, latest_start(second) or date.min) > both_until:
        evidence = "the dates may stand for whole months or years, and are then too coarse to show an overlap"
    else:
        strength = Strength.PROVEN
        evidence = f"{journals[1]} received it on {second.start}"
    days = (both_until - second.start).days if second.end else None
    return _AtOnce(first_had_it, Link(Claim.THEY_HAD_IT, strength, evidence), days)


def _spells_at_once(a: Manuscript, b: Manuscript) -> Iterator[_AtOnce]:
    if not (a.journal and b.journal) or _may_be_one_journal(a.journal, b.journal):
        return
    for first, second in ((a, b), (b, a)):
        for first_spell, second_spell in product(spells_of(first), spells_of(second)):
            if found := _came_during(first_spell, second_spell, (first.journal, second.journal)):
                yield found


def have_spells_at_once(a: Manuscript, b: Manuscript) -> bool:
    """Says whether there is anything to examine."""
    return any(_spells_at_once(a, b))


def examine_pair(earlier: Manuscript, later: Manuscript, identity: Sequence[Link]) -> tuple[Finding, int | None] | None:
    """Returns the finding on two submissions and for how many days both had it, or None if no spells overlap.

    `identity` holds the links "the same work" and "the same people".
    """
    strongest = max(_spells_at_once(earlier, later), key=lambda found: found.strength, default=None)
    if not strongest:
        return None
    links = (*identity, strongest.first_had_it, strongest.second_had_it, _authors_doing(earlier, later))
    events = sorted([*events_of(earlier), *events_of(later, is_ours=False)], key=lambda event: event.period)
    return Finding(SIMULTANEOUS, earlier, later, links, tuple(events), _INNOCENT_EXPLANATIONS), strongest.days


def in_words(finding: Finding) -> str:
    """Returns what a pair's reason says of its finding: the dates, or the link that keeps it from being a flag."""
    if finding.is_proven:
        evidence = {link.claim: link.evidence for link in finding.links}
        return f"{evidence[Claim.WE_HAD_IT]}, and {evidence[Claim.THEY_HAD_IT]}"
    return f"no proof that two journals had it at once: {finding.weakest_link.evidence}"

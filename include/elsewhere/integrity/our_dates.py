"""Proves that one of the home's journals had a manuscript on a given day."""

from collections.abc import Iterator
from datetime import date, timedelta

from elsewhere.integrity.findings import Claim, Event, Link, Strength
from elsewhere.records import Manuscript, Spell
from elsewhere.text.periods import last_day
from elsewhere.text.placeholders import is_placeholder

SAME_DAY = timedelta(days=1)  # two systems may write one moment in two time zones
# So soon after a submission, a file has hardly been decided, passed on or left to lapse, whatever its last row says.
_EARLY_DAYS = timedelta(days=30)
_USUAL_REVIEW = timedelta(days=120)
_LONGEST_REVIEW = timedelta(days=365)  # a spell beyond this often hides an invitation that no row shows


def _real(day: date | None) -> date | None:
    return None if day is None or is_placeholder(day) else day


def spells_of(manuscript: Manuscript) -> list[Spell]:
    """Returns the manuscript's spells. One that has not come through the register has only its own two dates."""
    whole = Spell(
        manuscript.submitted, manuscript.decided, manuscript.decision_text, may_hold_pause=manuscript.revision > 0
    )
    return [spell._replace(start=_real(spell.start), end=_real(spell.end)) for spell in manuscript.spells or [whole]]


def first_submitted(manuscript: Manuscript, spells: list[Spell]) -> date | None:
    """Returns the earliest day that any row gives for the first submission, if the first spell's start is known."""
    start = spells[0].start
    return min(start, _real(manuscript.submitted) or start) if start else None


def _as_precise_as_it_is(day: date, spell: Spell) -> str:
    """Returns a day of the spell as a period. Where all its days are firsts, they stand for months or years."""
    days = [one for one in (spell.start, spell.end) if one]
    if any(one.day != 1 for one in days):
        return day.isoformat()
    return f"{day:%Y}" if all(one.month == 1 for one in days) else f"{day:%Y-%m}"


def latest_start(spell: Spell) -> date | None:
    """Returns the last day on which the spell can really have started."""
    return last_day(_as_precise_as_it_is(spell.start, spell)) if spell.start else None


def is_early_in(spell: Spell, day: date) -> bool:
    return bool(spell.start and day - spell.start <= _EARLY_DAYS)


def we_had_it(spell: Spell, day: date, pause_matters: bool = True) -> Link:
    """Returns how well a spell that has ended proves that the journal had the manuscript on a day within it.

    A pause does not matter for a paper that was out by that day, if the authors are known to have sent a revision.
    """
    if spell.start is None:
        return Link(Claim.WE_HAD_IT, Strength.LIKELY, "the export does not say when the revision came")
    if spell.may_be_closed_late:
        strength = Strength.LIKELY if day - spell.start <= _USUAL_REVIEW else Strength.UNPROVEN
        return Link(
            Claim.WE_HAD_IT, strength, f"the file may have been closed, on {spell.end}, long after it had left us"
        )
    if spell.may_hold_pause and pause_matters:
        return Link(Claim.WE_HAD_IT, Strength.LIKELY, "it may have been back with its authors then, to be revised")
    if day - spell.start > _LONGEST_REVIEW:
        return Link(Claim.WE_HAD_IT, Strength.LIKELY, "after more than a year, it may have been back with its authors")
    return Link(Claim.WE_HAD_IT, Strength.PROVEN, f"it was under review here from {spell.start} to {spell.end}")


def events_of(manuscript: Manuscript, is_ours: bool = True) -> Iterator[Event]:
    """Yields the start and the end of each spell, for a time line."""
    journal = manuscript.journal or "the journal"
    source = f"the export of {journal}"
    for number, spell in enumerate(spells_of(manuscript)):
        came = "Submitted to" if number == 0 and not manuscript.first_revision else "Sent again to"
        decision = f": {spell.decision_text}" if spell.decision_text else ""
        for day, what in ((spell.start, f"{came} {journal}"), (spell.end, f"Decided by {journal}{decision}")):
            if day:
                yield Event.of(day.isoformat(), _as_precise_as_it_is(day, spell), what, source, is_ours)

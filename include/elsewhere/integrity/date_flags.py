"""Weighs a published version's dates against a manuscript's spells, for the three date flags.

Each function returns an `Overlap` with the three links that concern time and intent, or None if the dates give no
cause to look. Whether the version is the manuscript at all is for `identity.py`.
"""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

from elsewhere.integrity.findings import DUAL_SUBMISSION, PUBLISHED_BEFORE, UNDER_REVIEW, Claim, Link, Strength
from elsewhere.integrity.our_dates import SAME_DAY, first_submitted, is_early_in, spells_of, we_had_it
from elsewhere.integrity.their_dates import (
    appearance_of,
    is_from_back_volume,
    received_on,
    registered_on,
    was_still_under_review,
)
from elsewhere.records import Manuscript, Spell, Work

_BRIEF_OVERLAP = timedelta(days=14)  # authors may hear of a decision before the office records it
_COPIED_DATE = timedelta(days=7)  # a receipt this near to our submission may be that very submission's
_NOT_PASSED_ON = Link(Claim.AUTHORS_DOING, Strength.PROVEN, "no row speaks of a transfer, and the journal is not yours")


class Overlap(NamedTuple):
    flag: str
    they_had_it: Link
    we_had_it: Link
    authors_doing: Link

    @property
    def strength(self) -> Strength:
        return min(self.they_had_it.strength, self.we_had_it.strength, self.authors_doing.strength)


def _theirs(strength: Strength, evidence: str) -> Link:
    return Link(Claim.THEY_HAD_IT, strength, evidence)


def _authors_doing(manuscript: Manuscript, is_in_house: bool, would_be_odd: bool) -> Link:
    """Returns whether the publisher may have passed the paper on. If that `would_be_odd`, a person is asked."""
    if not (manuscript.was_transferred or is_in_house):
        return _NOT_PASSED_ON
    why = "it was transferred or referred" if manuscript.was_transferred else "it may have been passed on in house"
    return Link(Claim.AUTHORS_DOING, Strength.LIKELY if would_be_odd else Strength.UNPROVEN, why)


def _published_before(manuscript: Manuscript, spells: list[Spell], work: Work, is_in_house: bool) -> Overlap | None:
    appearance = appearance_of(work)
    submitted = first_submitted(manuscript, spells)
    if not (appearance and submitted and appearance.stated.last < submitted):
        return None
    if appearance.surely_by < submitted or is_from_back_volume(appearance, submitted):
        theirs = _theirs(Strength.PROVEN, f"it appeared {appearance.in_words}")
    else:
        theirs = _contradicted(work, appearance.in_words, appearance.is_exact)
    ours = Link(Claim.WE_HAD_IT, Strength.PROVEN, f"it was submitted here on {submitted}")
    # An accepted paper that is older than its own submission has been entered again, as by a new system.
    doing = _authors_doing(manuscript, is_in_house, would_be_odd=manuscript.decision != "accepted")
    return Overlap(PUBLISHED_BEFORE, theirs, ours, doing)


def _contradicted(work: Work, in_words: str, is_exact: bool) -> Link:
    """Returns the link for a date that the DOI's later registration contradicts. Only cover dates often lie."""
    strength = Strength.LIKELY if is_exact and work.online else Strength.UNPROVEN
    return _theirs(
        strength, f"it is said to have appeared {in_words}, but its DOI was registered only on {work.created}"
    )


def _appeared_during(spell: Spell, end: date, work: Work) -> tuple[Link, date] | None:
    """Returns how well the record shows that the work appeared within the spell, and the latest day for it."""
    appearance = appearance_of(work)
    registered = registered_on(work)
    start = spell.start or date.min
    if appearance and appearance.stated.last < start:
        return None
    if appearance and appearance.surely_by < end:
        if start < appearance.stated.first:
            return _theirs(Strength.PROVEN, f"it appeared {appearance.in_words}"), appearance.surely_by
        evidence = f"it appeared {appearance.in_words}, which may have been just before it was submitted"
        return _theirs(Strength.LIKELY, evidence), appearance.surely_by
    if registered and registered.last < end - _BRIEF_OVERLAP:
        evidence = f"its DOI was registered on {work.created}, but no date of publication lies before our decision"
        return _theirs(Strength.LIKELY, evidence), registered.last
    if appearance and appearance.stated.last < end:
        return _contradicted(work, appearance.in_words, appearance.is_exact), appearance.stated.last
    if appearance and appearance.stated.first < end:
        evidence = f"it appeared {appearance.in_words}, which is too coarse a date to show an overlap"
        return _theirs(Strength.UNPROVEN, evidence), end
    return None


def _dual_submissions(manuscript: Manuscript, spells: list[Spell], work: Work, is_in_house: bool) -> Iterator[Overlap]:
    appearance = appearance_of(work)
    for earlier, spell in zip([None, *spells], spells, strict=False):
        if spell.end is None or (spell.start is None and earlier is None):
            continue
        left_us = earlier.end if earlier else None
        if left_us and appearance and appearance.stated.last < left_us:
            continue  # it belongs to an earlier spell
        if left_us and spell.start and appearance and appearance.surely_by < spell.start:
            theirs = _theirs(Strength.PROVEN, f"it appeared {appearance.in_words}")
            between = f"it was with its authors from {left_us} until they sent it again on {spell.start}"
            ours = Link(Claim.WE_HAD_IT, Strength.LIKELY, between)
            yield Overlap(DUAL_SUBMISSION, theirs, ours, _authors_doing(manuscript, is_in_house, would_be_odd=False))
        elif found := _appeared_during(spell, spell.end, work):
            theirs, day = found
            doing = _authors_doing(manuscript, is_in_house, would_be_odd=is_early_in(spell, day))
            ours = we_had_it(spell, day, pause_matters=manuscript.revision == 0)
            yield Overlap(DUAL_SUBMISSION, theirs, ours, doing)


def _doubt_of_receipt(manuscript: Manuscript, spells: list[Spell], received: date) -> Link | None:
    """Returns a weaker link if the day of receipt may be one of ours, which a paper that is passed on can keep."""
    starts = [spell.start for spell in spells if spell.start]
    distance = min(abs(received - start) for start in starts)
    is_before_known_revisions = manuscript.first_revision > 0 and received < min(starts)
    evidence = "its day of receipt may be ours, kept in a transfer"
    if is_before_known_revisions or distance <= SAME_DAY:
        return Link(Claim.AUTHORS_DOING, Strength.UNPROVEN, evidence)
    return Link(Claim.AUTHORS_DOING, Strength.LIKELY, evidence) if distance <= _COPIED_DATE else None


def _reviews_at_once(manuscript: Manuscript, spells: list[Spell], work: Work, is_in_house: bool) -> Iterator[Overlap]:
    received = received_on(work)
    if not received:
        return
    accepted = f" and accepted it on {work.accepted}" if work.accepted else ""
    theirs = _theirs(Strength.PROVEN, f"the other journal received it on {received}{accepted}")
    for spell in spells:
        if not (spell.start and spell.end):
            continue
        both_had_it = max(spell.start, received)
        if spell.end - both_had_it <= _BRIEF_OVERLAP:
            continue
        # If they had it first, they may have been done with it when it came to us.
        if received <= spell.start and not was_still_under_review(work, spell.start + _BRIEF_OVERLAP):
            continue
        doing = _authors_doing(manuscript, is_in_house, would_be_odd=False)
        if doing.holds:
            doing = _doubt_of_receipt(manuscript, spells, received) or doing
        yield Overlap(UNDER_REVIEW, theirs, we_had_it(spell, both_had_it), doing)


def overlaps(manuscript: Manuscript, work: Work, is_in_house: bool) -> list[Overlap]:
    """Returns, for each date flag that the work's dates give cause to consider, the strongest case for it."""
    if not manuscript.is_submission:
        return []
    spells = spells_of(manuscript)
    cases = [[found] if (found := _published_before(manuscript, spells, work, is_in_house)) else []]
    if manuscript.decision == "rejected":
        if not cases[0]:
            cases.append(list(_dual_submissions(manuscript, spells, work, is_in_house)))
        cases.append(list(_reviews_at_once(manuscript, spells, work, is_in_house)))
    return [max(found, key=lambda overlap: overlap.strength) for found in cases if found]

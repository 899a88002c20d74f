"""Works out when a work appeared, and which flags follow from its dates.

A record's date is a period: a year, a month or a day. A flag that accuses the authors is raised only if it holds for
every day that the period allows.
"""

import re
from dataclasses import replace
from datetime import date, timedelta

from elsewhere.records import Manuscript, Work
from elsewhere.text.labels import read_label
from elsewhere.text.periods import first_day, is_day, last_day
from elsewhere.text.spans import Span

UNDER_REVIEW = "under_review_elsewhere"
ACCUSING = ("dual_submission", "published_before_submission", UNDER_REVIEW)
_LATE_ISSUE = timedelta(days=365)  # by which an issue may lag behind its cover date
_BRIEF_OVERLAP = timedelta(days=14)  # authors may hear of a decision, or withdraw, before the office records it
_COPIED_DATE = timedelta(days=7)  # a receipt this near to our submission may be that very submission's
_PRODUCTION = timedelta(days=90)  # allowed between an acceptance that is not stated and the publication
_TRANSFER = re.compile(r"transfer|cascad|redirect|\brefer(?:red|ral)?\b", re.I)


def published_on(work: Work) -> str:
    """Returns the publisher's earliest date for the work, or else the day on which its DOI was registered."""
    if work.issued and work.online:
        return min(work.issued, work.online, key=last_day)
    return work.issued or work.online or work.created


def as_of(work: Work, today: date) -> Work:
    """Returns the work without any date that is still to come, so that its registration stands in.

    The date is dropped, not overwritten: a registration passed off as the publisher's date could raise a flag.
    """
    if not work.created:
        return work
    # Compared as ISO text, in which a period sorts before its days. A cover date gives way only to an earlier day.
    latest = max(today.isoformat(), work.created)
    if work.issued > latest:
        work = replace(work, issued="")
    if work.online > latest:
        work = replace(work, online="")
    return work


def appeared_about(work: Work) -> date | None:
    """Returns one day on which the work roughly appeared. It is for statistics, and never for a flag.

    It is the day of registration, unless that came after the stated period: then it is the middle of the period.
    An exact online day is believed over an earlier registration.
    """
    period = published_on(work)
    if not period:
        return None
    if work.created and not is_day(work.online) and last_day(work.created) < first_day(period):
        period = work.created
    start = first_day(period)
    end = last_day(period)
    if is_day(work.created) and start <= first_day(work.created) <= end:
        return first_day(work.created)
    return start + (end - start) / 2


def _possible_appearance(work: Work) -> Span | None:
    """Returns the days on which the work can have first appeared, or None if its publisher gives no date."""
    stated = [period for period in (work.issued, work.online) if period]
    if not stated:
        return None
    earliest = min(map(first_day, stated))
    latest = min(map(last_day, stated))
    if work.created:
        # A paper can be online months before its issue.
        earliest = min(earliest, first_day(work.created))
        # A late issue can keep its cover date. But a DOI that was registered years later belongs to a back file.
        is_back_file = last_day(work.created) - latest > _LATE_ISSUE
        if not is_day(work.online) and not is_back_file:
            latest = max(latest, last_day(work.created))
    return Span(earliest, latest)


def flags(manuscript: Manuscript, work: Work) -> tuple[str, ...]:
    """Returns the flags that are raised if this work is the manuscript's published version."""
    raised = []
    if fate := _fate_flag(manuscript, work):
        raised.append(fate)
    if too_early := _appearance_flag(manuscript, work):
        raised.append(too_early)
    if _reviews_overlap(manuscript, work):
        raised.append(UNDER_REVIEW)
    return tuple(raised)


def _fate_flag(manuscript: Manuscript, work: Work) -> str:
    if not (work.retracted or work.withdrawn):
        return ""
    if not work.has_update and read_label(manuscript.title).fate:
        return ""  # only a word in the title says so, and the manuscript's title has such a word too
    return "retracted" if work.retracted else "withdrawn"


def _appearance_flag(manuscript: Manuscript, work: Work) -> str:
    """Returns the flag for a work that surely appeared before the submission, or between that and the rejection."""
    appeared = _possible_appearance(work)
    if not (appeared and manuscript.submitted and manuscript.is_submission):
        return ""
    if appeared.last < manuscript.submitted:
        return "published_before_submission"
    if manuscript.decision != "rejected" or not manuscript.decided:
        return ""
    if manuscript.submitted < appeared.first and appeared.last < manuscript.decided:
        return "dual_submission"
    return ""


def _reviews_overlap(manuscript: Manuscript, work: Work) -> bool:
    """Returns whether the work's journal and ours both had the paper under review, and not just briefly."""
    submitted = manuscript.submitted
    decided = manuscript.decided
    if not (work.received and submitted and decided and manuscript.decision == "rejected"):
        return False
    received = first_day(work.received)
    if _may_be_our_own_date(manuscript, submitted, received):
        return False
    if decided - max(submitted, received) <= _BRIEF_OVERLAP:
        return False
    if submitted < received:
        return True
    # They had it first, and may have been done with it when it came to us.
    return _was_still_under_review(work, submitted + _BRIEF_OVERLAP)


def _may_be_our_own_date(manuscript: Manuscript, submitted: date, received: date) -> bool:
    """Returns whether the work's day of receipt may be the day on which our journal received it.

    A paper that is passed on to another journal can keep its first date.
    """
    is_before_known_revisions = manuscript.first_revision > 0 and received < submitted
    is_transfer = bool(_TRANSFER.search(manuscript.decision_text))
    return is_transfer or is_before_known_revisions or abs(received - submitted) <= _COPIED_DATE


def _was_still_under_review(work: Work, day: date) -> bool:
    """Returns whether the work's journal had, on this day, surely neither accepted nor published it."""
    appeared = _possible_appearance(work)
    if appeared and appeared.first <= day:
        return False
    if work.accepted:
        return day < first_day(work.accepted)
    return bool(appeared and day + _PRODUCTION < appeared.first)


def overlap_in_words(manuscript: Manuscript, work: Work) -> str:
    """Returns the dates behind the flag `under_review_elsewhere`, for a match's reason."""
    accepted = f" and accepted it on {work.accepted}" if work.accepted else ""
    return (
        f"the other journal received it on {work.received}{accepted}, "
        f"and it was under review here from {manuscript.submitted} to {manuscript.decided}"
    )


def years_later(manuscript: Manuscript, work: Work) -> float | None:
    """Returns the years from the submission to the middle of the work's year, to the nearest quarter.

    Only the work's year counts: more would teach a model how its training records happened to be dated.
    """
    start = manuscript.submitted or manuscript.decided
    period = published_on(work)
    if not (start and period):
        return None
    year = int(period[:4])
    if manuscript.decision == "reference":  # as if it had been submitted the year before
        return year - start.year + 1
    part_of_start_year = (start.month - 0.5) / 12
    years = year + 0.5 - start.year - part_of_start_year
    return round(4 * years) / 4

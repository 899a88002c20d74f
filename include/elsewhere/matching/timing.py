"""When a work appeared, at the precision that its record really has, and the flags that follow."""

import re
from dataclasses import replace
from datetime import date, timedelta

from elsewhere.records import Manuscript, Work
from elsewhere.text.labels import read_label
from elsewhere.text.periods import first_day, is_day, last_day

UNDER_REVIEW = "under_review_elsewhere"
ACCUSING = ("dual_submission", "published_before_submission", UNDER_REVIEW)
_LATE_ISSUE = timedelta(days=365)
_BRIEF_OVERLAP = timedelta(days=14)  # authors may hear of a decision, or withdraw, before the office records it
_COPIED_DATE = timedelta(days=7)  # a receipt this near to our submission may be that very submission's
_PRODUCTION = timedelta(days=90)  # allowed between an acceptance that is not stated and the publication
_TRANSFER = re.compile(r"transfer|cascad|redirect|\brefer(?:red|ral)?\b", re.I)


def published_on(work: Work) -> str:
    """The publisher's earliest date; where there is none, the day on which the DOI was registered."""
    if work.issued and work.online:
        return min(work.issued, work.online, key=last_day)
    return work.issued or work.online or work.created


def as_of(work: Work, today: date) -> Work:
    """The work without a cover date that is still to come, so that its registration stands in.

    The date is dropped, not overwritten: a registration passed off as the publisher's date could raise a flag.
    """
    if not work.created:
        return work
    # Compared as ISO text, in which a period sorts before its days. A cover date gives way only to an earlier day.
    limit = max(today.isoformat(), work.created)
    if work.issued <= limit and work.online <= limit:
        return work
    issued, online = (period if period <= limit else "" for period in (work.issued, work.online))
    return replace(work, issued=issued, online=online)


def appeared_about(work: Work) -> date | None:
    """One day for statistics, never for a flag: the registration, unless it came after the stated period.

    Then it is the middle of that period. An exact online day is believed over an earlier registration.
    """
    period = published_on(work)
    if not period:
        return None
    if work.created and not is_day(work.online) and last_day(work.created) < first_day(period):
        period = work.created
    start, end = first_day(period), last_day(period)
    if is_day(work.created) and start <= first_day(work.created) <= end:
        return first_day(work.created)
    return start + (end - start) / 2


def _span(work: Work) -> tuple[date, date] | None:
    """The first and last day on which the work can have first appeared."""
    stated = [period for period in (work.issued, work.online) if period]
    if not stated:
        return None
    earliest, latest = min(map(first_day, stated)), min(map(last_day, stated))
    if work.created:
        # A paper can be online months before its issue, and a late issue can keep its cover date. A DOI that was
        # registered years later belongs to a back file, and says nothing.
        earliest = min(earliest, first_day(work.created))
        if not is_day(work.online) and last_day(work.created) - latest <= _LATE_ISSUE:
            latest = max(latest, last_day(work.created))
    return earliest, latest


def _may_be_our_own_date(manuscript: Manuscript, submitted: date, received: date) -> bool:
    """A paper that is passed on to another journal can keep the day on which the first one received it."""
    is_before_known_revisions = manuscript.first_revision > 0 and received < submitted
    is_transfer = bool(_TRANSFER.search(manuscript.decision_text))
    return is_transfer or is_before_known_revisions or abs(received - submitted) <= _COPIED_DATE


def _was_still_under_review(work: Work, day: date) -> bool:
    span = _span(work)
    if span and span[0] <= day:
        return False
    if work.accepted:
        return day < first_day(work.accepted)
    return bool(span and day + _PRODUCTION < span[0])


def _reviews_overlap(manuscript: Manuscript, work: Work) -> bool:
    submitted, decided = manuscript.submitted, manuscript.decided
    if not (work.received and submitted and decided and manuscript.decision == "rejected"):
        return False
    received = first_day(work.received)
    if _may_be_our_own_date(manuscript, submitted, received) or decided - max(submitted, received) <= _BRIEF_OVERLAP:
        return False
    return submitted < received or _was_still_under_review(work, submitted + _BRIEF_OVERLAP)


def overlap_in_words(manuscript: Manuscript, work: Work) -> str:
    accepted = f" and accepted it on {work.accepted}" if work.accepted else ""
    return (
        f"the other journal received it on {work.received}{accepted}, "
        f"and it was under review here from {manuscript.submitted} to {manuscript.decided}"
    )


def flags(manuscript: Manuscript, work: Work) -> tuple[str, ...]:
    raised = ["retracted"] if work.retracted else ["withdrawn"] if work.withdrawn else []
    if raised and not work.has_update and read_label(manuscript.title).fate:
        raised = []  # the word belongs to the title
    if (span := _span(work)) and manuscript.submitted and manuscript.is_submission:
        earliest, latest = span
        if latest < manuscript.submitted:
            raised.append("published_before_submission")
        elif manuscript.decision == "rejected" and manuscript.decided:
            raised += ["dual_submission"] if manuscript.submitted < earliest and latest < manuscript.decided else []
    if _reviews_overlap(manuscript, work):
        raised.append(UNDER_REVIEW)
    return tuple(raised)


def years_later(manuscript: Manuscript, work: Work) -> float | None:
    """Only the work's year counts: more would teach a model how its training records happened to be dated."""
    start, period = manuscript.submitted or manuscript.decided, published_on(work)
    if not (start and period):
        return None
    if manuscript.decision == "reference":  # as if submitted the year before
        return int(period[:4]) - start.year + 1
    return round(4 * (int(period[:4]) + 0.5 - start.year - (start.month - 0.5) / 12)) / 4

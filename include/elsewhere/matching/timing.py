"""When a work appeared, at the precision that its record really has, and the flags that follow."""

from dataclasses import replace
from datetime import date, timedelta

from elsewhere.records import Manuscript, Work
from elsewhere.text.labels import read_label
from elsewhere.text.periods import first_day, is_day, last_day

ACCUSING = ("dual_submission", "published_before_submission")
_LATE_ISSUE = timedelta(days=365)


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
    return tuple(raised)


def years_later(manuscript: Manuscript, work: Work) -> float | None:
    """Only the work's year counts: more would teach a model how its training records happened to be dated."""
    start, period = manuscript.submitted or manuscript.decided, published_on(work)
    if not (start and period):
        return None
    if manuscript.decision == "reference":  # as if submitted the year before
        return int(period[:4]) - start.year + 1
    return round(4 * (int(period[:4]) + 0.5 - start.year - (start.month - 0.5) / 12)) / 4

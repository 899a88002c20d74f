"""Works out when a work appeared. A record's date is a period: a year, a month or a day."""

from dataclasses import replace
from datetime import date

from elsewhere.records import Manuscript, Work
from elsewhere.text.periods import first_day, is_day, last_day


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

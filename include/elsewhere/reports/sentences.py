"""Says what the figures show, in the few plain sentences that open a report.

A function that writes a sentence returns "" if it has nothing to say.
"""

from elsewhere.desk.flags import count_by_state
from elsewhere.reports.figures import Figures
from elsewhere.store.schemas.analytics import MOVES
from elsewhere.text.plain import counted


def _have_been(count: int) -> str:
    return f"{count:,} {'has' if count == 1 else 'have'} been"


def _found(figures: Figures) -> str:
    total = figures.total
    everything = counted(total["manuscripts"], "rejected manuscript")
    found = f"{_have_been(total['published'])} found published ({figures.share_of_searched('published'):.0%})"
    if total["pending"]:
        return f"Of {everything}, {_have_been(figures.searched)} searched, and of those {found}."
    return f"Of {everything}, {found}."


def _doubtful_matches(figures: Figures) -> str:
    doubtful = figures.total["review"]
    if not doubtful:
        return ""
    matches = "the doubtful match" if doubtful == 1 else f"all {doubtful:,} doubtful matches"
    return f"That would be {figures.share_of_searched('published', 'review'):.0%} if {matches} were right."


def _time_to_publication(figures: Figures) -> str:
    share = figures.share_after(12)
    if share is None:
        return "The rejections are too recent, or too few have dates, to say how many appear within a year."
    median = figures.median_months()
    half = f", and half within {counted(median, 'month')}" if median else ""
    return f"Allowing for recent rejections, an estimated {share:.0%} appear within a year of the decision{half}."


def _missing_dates(figures: Figures) -> str:
    if figures.share_after(12) is None:
        return ""
    gaps = []
    if count := figures.total["untimed"]:
        gaps.append(f"leaves out {counted(count, 'manuscript')} for want of a date")
    if count := figures.total["timed_from_submission"]:
        gaps.append(f"times {counted(count, 'manuscript')} from submission for want of a decision date")
    return f"The estimate {' and '.join(gaps)}." if gaps else ""


def _leading_destination(figures: Figures) -> str:
    destinations = figures.leading_destinations("journal")
    if not destinations:
        return ""
    leader = destinations[0]
    in_house = figures.total["papers_in_house"]
    kept = f", and {in_house:,} stayed in your own journals" if in_house else ""
    return f"The leading destination is {leader['destination']} ({counted(leader['papers'], 'paper')}){kept}."


def _standing(figures: Figures) -> str:
    rows = figures.rows(MOVES)
    if not rows:
        return ""
    moves = rows[0]
    return (
        f"By {moves['kind']} ({moves['source']}), {moves['share_up']:.0%} of the {moves['compared']:,} that can be "
        f"compared went to a journal of higher standing, and {moves['share_down']:.0%} to one of lower."
    )


def _flags_clause(figures: Figures) -> str:
    """Counts the flags by their state. One that is dismissed is no longer news."""
    counts = count_by_state(figures.flags)
    looked_at = [f"{counts[state]:,} {state}" for state in ("checked", "confirmed") if counts[state]]
    if not counts["open"] and not looked_at:
        return "nothing is flagged"
    still_open = f"{counted(counts['open'], 'flag')} {'is' if counts['open'] == 1 else 'are'} open"
    return f"{still_open}, with {' and '.join(looked_at)}" if looked_at else still_open


def _citations_and_flags(figures: Figures) -> str:
    flags = _flags_clause(figures)
    rate = figures.citation_rate("rejected")
    if rate is None:
        return f"{flags.capitalize()}."
    accepted_rate = figures.citation_rate("accepted")
    against = f", against {accepted_rate:.1f} for those you accepted" if accepted_rate is not None else ""
    return f"The typical paper is cited {rate:.1f} times a year{against}; {flags}."


def opening(figures: Figures) -> list[str]:
    """Returns the sentences that open a report, in order."""
    if not figures.total["manuscripts"]:
        return ["There are no rejected manuscripts here yet."]
    if not figures.searched:
        return [f"Of {counted(figures.total['manuscripts'], 'rejected manuscript')}, none has been searched yet."]
    sentences = [
        _found(figures),
        _doubtful_matches(figures),
        _time_to_publication(figures),
        _missing_dates(figures),
        _leading_destination(figures),
        _standing(figures),
        _citations_and_flags(figures),
    ]
    return [sentence for sentence in sentences if sentence]

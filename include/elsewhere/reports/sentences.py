"""What the figures say, in a few plain sentences."""

from elsewhere.reports.figures import Figures
from elsewhere.store.schemas.analytics import MOVES
from elsewhere.text.plain import counted


def _found(figures: Figures) -> str:
    total = figures.total
    everything = counted(total["manuscripts"], "rejected manuscript")
    found = f"{_have_been(total['published'])} found published ({figures.share_of_searched('published'):.0%})"
    if total["pending"]:
        return f"Of {everything}, {_have_been(figures.searched)} searched, and of those {found}."
    return f"Of {everything}, {found}."


def _have_been(count: int) -> str:
    return f"{count:,} {'has' if count == 1 else 'have'} been"


def _doubt(figures: Figures) -> str:
    if not (doubtful := figures.total["review"]):
        return ""
    matches = "the doubtful match" if doubtful == 1 else f"all {doubtful:,} doubtful matches"
    return f"That would be {figures.share_of_searched('published', 'review'):.0%} if {matches} were right."


def _pace(figures: Figures) -> str:
    median, share = figures.median_months(), figures.share_after(12)
    if share is None:
        return "The rejections are too recent, or too few have dates, to say how many appear within a year."
    half = f", and half within {counted(median, 'month')}" if median else ""
    return f"Allowing for recent rejections, an estimated {share:.0%} appear within a year of the decision{half}."


def _want_of_dates(figures: Figures) -> str:
    if figures.share_after(12) is None:
        return ""
    gaps = []
    if count := figures.total["untimed"]:
        gaps.append(f"leaves out {counted(count, 'manuscript')} for want of a date")
    if count := figures.total["timed_from_submission"]:
        gaps.append(f"times {counted(count, 'manuscript')} from submission for want of a decision date")
    return f"The estimate {' and '.join(gaps)}." if gaps else ""


def _destination(figures: Figures) -> str:
    named = figures.leading_destinations("journal")
    if not named:
        return ""
    in_house = figures.total["papers_in_house"]
    kept = f", and {in_house:,} stayed in your own journals" if in_house else ""
    return f"The leading destination is {named[0]['destination']} ({counted(named[0]['papers'], 'paper')}){kept}."


def _standing(figures: Figures) -> str:
    for moves in figures.rows(MOVES):
        return (
            f"By {moves['kind']} ({moves['source']}), {moves['share_up']:.0%} of the {moves['compared']:,} that can be "
            f"compared went to a journal of higher standing, and {moves['share_down']:.0%} to one of lower."
        )
    return ""


def _citations_and_flags(figures: Figures) -> str:
    rate, baseline, flagged = figures.citation_rate(), figures.citation_rate("accepted"), figures.total["flagged"]
    flags = (
        f"{counted(flagged, 'manuscript')} {'is' if flagged == 1 else 'are'} flagged for a closer look"
        if flagged
        else "nothing is flagged"
    )
    if rate is None:
        return f"{flags[0].upper()}{flags[1:]}."
    against = f", against {baseline:.1f} for those you accepted" if baseline is not None else ""
    return f"The typical paper is cited {rate:.1f} times a year{against}; {flags}."


def opening(figures: Figures) -> list[str]:
    if not figures.total["manuscripts"]:
        return ["There are no rejected manuscripts here yet."]
    if not figures.searched:
        return [f"Of {counted(figures.total['manuscripts'], 'rejected manuscript')}, none has been searched yet."]
    sentences = (
        say(figures) for say in (_found, _doubt, _pace, _want_of_dates, _destination, _standing, _citations_and_flags)
    )
    return list(filter(None, sentences))

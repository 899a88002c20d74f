"""What the figures say, in three or four plain sentences."""

from elsewhere.analytics.segments import UNKNOWN
from elsewhere.reports.figures import Figures
from elsewhere.store.analytics_schemas import DESTINATIONS
from elsewhere.text.plain import counted


def _found(figures: Figures) -> str:
    total = figures.total
    return (
        f"Of {counted(total['manuscripts'], 'rejected manuscript')}, {total['published']:,} "
        f"({total['published'] / total['manuscripts']:.0%}) "
        f"{'has' if total['published'] == 1 else 'have'} been found published, "
        f"with {total['review']:,} waiting for review and {total['pending']:,} still to be searched."
    )


def _pace(figures: Figures) -> str:
    median, share = figures.median_months(), figures.share_after(12)
    if share is None:
        return "The rejections are too recent, or too few have dates, to say how many appear within a year."
    half = f", and half within {counted(median, 'month')}" if median else ""
    return f"Allowing for recent rejections, an estimated {share:.0%} appear within a year of the decision{half}."


def _destination(figures: Figures) -> str:
    named = [row for row in figures.rows(DESTINATIONS, kind="journal") if row["destination"] != UNKNOWN]
    if not named:
        return ""
    kept = f", and {figures.total['in_house']:,} stayed in your own journals" if figures.total["in_house"] else ""
    return f"The leading destination is {named[0]['destination']} ({counted(named[0]['papers'], 'paper')}){kept}."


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
    return list(filter(None, [_found(figures), _pace(figures), _destination(figures), _citations_and_flags(figures)]))

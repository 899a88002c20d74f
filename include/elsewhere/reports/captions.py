"""Writes the captions of the report's charts and tables: what each counts, and what it leaves out."""

from elsewhere.reports.figures import Figures
from elsewhere.store.schemas.analytics import CITATION_RATES
from elsewhere.text.plain import counted


def _left_out(*groups: tuple[int | None, str, str]) -> str:
    """Returns a sentence on what is left out, led by a space, or nothing if every count is zero.

    Each group is a count, the noun for what it counts, and why those are left out.
    """
    said = [f"{counted(count, noun)} {why}" for count, noun, why in groups if count]
    return f" Left out: {'; '.join(said)}." if said else ""


def _time(figures: Figures) -> str:
    total = figures.total
    caption = "A Kaplan–Meier estimate: each manuscript counts only for as long as it has been watched."
    caption += _left_out(
        (total["unwatched"], "manuscript", "not yet searched"),
        (total["untimed"], "manuscript", "for want of a date"),
    )
    if count := total["timed_from_submission"]:
        caption += f" Timed from submission, for want of a decision date: {count:,}."
    return caption


def _destinations(figures: Figures, kind: str) -> str:
    shown = sum(row["papers"] for row in figures.leading_destinations(kind))
    others = (figures.total["papers"] or shown) - shown
    return "A paper counts once, however often it was rejected." + _left_out(
        (others, "paper", f"with another {kind}, or none named")
    )


def _citations(figures: Figures) -> str:
    accepted = sum(row["left_out"] or 0 for row in figures.rows(CITATION_RATES, decision="accepted"))
    why = "too recent, or without a date or a count"
    return "Papers that have been out for a year or more, with their number in brackets." + _left_out(
        (figures.total["papers_unrated"], "rejected paper", why), (accepted, "accepted paper", why)
    )


def _got_away(figures: Figures) -> str:
    total = figures.total
    return _left_out(
        (total["papers_in_house"], "paper", "kept in house"), (total["papers_retracted"], "paper", "since retracted")
    ).strip()


def captions(figures: Figures) -> dict[str, str]:
    """Returns each caption by the name of the chart or table that it stands under."""
    return {
        "time": _time(figures),
        "journal": _destinations(figures, "journal"),
        "publisher": _destinations(figures, "publisher"),
        "citations": _citations(figures),
        "got_away": _got_away(figures),
    }

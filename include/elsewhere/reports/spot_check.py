"""Puts a spot check into words: what it shows, how far to trust it, and what a further draw could show."""

import math
from datetime import date
from typing import NamedTuple

from elsewhere.spot_check.drawing import Forecast
from elsewhere.spot_check.entries import DOUBTFUL, MATCHED, NOT_FOUND, Check
from elsewhere.spot_check.intervals import Estimate
from elsewhere.spot_check.result import WIDEST_USEFUL, Result, result_of
from elsewhere.spot_check.tally import ALL
from elsewhere.text.plain import counted

SEARCH_WARNING = (
    "A search reveals the manuscript's title, or its authors' names, to that site. Elsewhere itself sends nothing. "
    "If you may not search, answer that you cannot tell."
)
_MINUTES_FOR_A_PAIR = 0.25
_MINUTES_FOR_A_SEARCH = 1.0


class Summary(NamedTuple):
    """Every text is a whole sentence."""

    headline: str  # the corrected share, or that the error is not known
    errors: list[str]
    cautions: list[str]
    decided: int

    @property
    def sentences(self) -> list[str]:
        return [self.headline, *self.errors, *self.cautions]


def _percent_up(share: float) -> int:
    return math.ceil(round(100 * share, 6))


def _with_interval(estimate: Estimate) -> str:
    """Writes an estimate such as "62% (55 to 68%)". Its ends are rounded outwards, so that they claim no more."""
    if not estimate.width:
        return f"{estimate.value:.0%} (all were checked)"
    return f"{estimate.value:.0%} ({math.floor(round(100 * estimate.low, 6))} to {_percent_up(estimate.high)}%)"


def _errors(result: Result, smallest_group: int) -> list[str]:
    sentences = []
    for stratum, of_what, fault in (
        (MATCHED, "automatic matches", "are wrong"),
        (NOT_FOUND, "manuscripts for which no article was found", "are published and were missed"),
        (DOUBTFUL, "manuscripts with a doubtful match", "are published"),
    ):
        tally = result.tallies.get(stratum)
        if tally and tally.share_wrong and tally.drawn >= smallest_group:
            sentences.append(
                f"Of the {of_what}, an estimated {_with_interval(tally.share_wrong)} {fault}: "
                f"{tally.wrong:,} of the {tally.drawn:,} drawn."
            )
        elif tally:
            sentences.append(f"Of the {of_what}, too few have been checked.")
    return sentences


def _cautions(result: Result) -> list[str]:
    total = result.total
    unsure = total.drawn - total.decided - result.open_cases
    cautions = []
    if result.open_cases:
        cautions.append(f"The check is unfinished, with {counted(result.open_cases, 'case')} still to answer.")
    if unsure:
        cautions.append(f"In {counted(unsure, 'case')} the person could not tell.")
    if cautions:
        cautions.append("The intervals allow for either answer there.")
    if result.is_too_small:
        cautions.append(
            f"The check is too small to rely on: its interval is wider than {100 * WIDEST_USEFUL:.0f} points. "
            "More answers narrow it."
        )
    if result.is_too_old:
        cautions.append("The check is too old to rely on: it was drawn more than a year ago. A new draw renews it.")
    if result.under_another_model:
        cautions.append("The check was made under another model, whose errors may differ. A new draw renews it.")
    if result.added:
        cautions.append(f"It says nothing of {counted(result.added, 'other manuscript')}, which no draw has covered.")
    if result.changed:
        cautions.append(f"The outcome of {counted(result.changed, 'manuscript')} has changed since the draw.")
    return cautions


def summary_of(check: Check, today: date, smallest_group: int = 1) -> Summary:
    """Says what the check shows of its manuscripts, or that their error is not known.

    No figure is given that rests on fewer cases than `smallest_group`.
    """
    result = result_of(check, today)
    corrected = result.total.share_published if result else None
    if not result or not corrected or result.total.decided < smallest_group:
        subject = "these journals" if len(check.outcomes["journal"].unique()) > 1 else "this journal"
        is_begun = result and result.total.drawn
        why = "its spot check has too few answers" if is_begun else "no spot check has been made of these manuscripts"
        return Summary(f"The error of the matching on {subject} is not known: {why}.", [], [], decided=0)
    total = result.total
    headline = (
        f"Corrected by a spot check, an estimated {_with_interval(corrected)} of "
        f"{counted(total.manuscripts, 'searched manuscript')} are published, where {total.share_found:.0%} had been "
        "found at the draw."
    )
    basis = (
        f"A person decided {counted(total.decided, 'case')}, drawn at random on or after {result.drawn_on}. "
        "Brackets hold 95% intervals."
    )
    return Summary(headline, [*_errors(result, smallest_group), basis], _cautions(result), total.decided)


def forecast_in_words(forecast: Forecast) -> list[str]:
    """Says, before a draw, how long it will take and what it can show."""
    searches = forecast.cases.count(NOT_FOUND)
    pairs = len(forecast.cases) - searches
    minutes = math.ceil(pairs * _MINUTES_FOR_A_PAIR + searches * _MINUTES_FOR_A_SEARCH)
    sentences = [
        f"This draws {counted(len(forecast.cases), 'case')} at random: {counted(pairs, 'pair')} to compare, and "
        f"{counted(searches, 'manuscript')} to search for. Allow about {counted(minutes, 'minute')}."
    ]
    limits = [
        f"at most {_percent_up(tally.share_wrong.high)}% of {what}"
        for stratum, what in ((MATCHED, "the matches are wrong"), (NOT_FOUND, "those not found are published"))
        if (tally := forecast.tallies.get(stratum)) and tally.share_wrong
    ]
    if limits:
        sentences.append(f"If you find no error, the check will show that {', and that '.join(limits)}.")
    corrected = forecast.tallies[ALL].share_published
    if corrected and corrected.width:
        verdict = ", which is too wide to rely on" if corrected.width > WIDEST_USEFUL else ""
        sentences.append(
            f"The share published will have an interval about {counted(_percent_up(corrected.width), 'point')} wide"
            f"{verdict}. Errors widen it, and later draws narrow it."
        )
    if forecast.replaced:
        sentences.append(
            f"It sets aside {counted(forecast.replaced, 'earlier case')}, for being over a year old, or of another "
            "model or outcome. The verdicts on them stay."
        )
    return [*sentences, "A draw cannot be taken back, and must be answered before the next."]

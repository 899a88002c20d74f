"""Says what a spot check shows, and how far that still holds for the outcomes as they are now."""

from dataclasses import dataclass
from datetime import date

import pyarrow.compute as pc

from elsewhere.spot_check.answers import answers_in
from elsewhere.spot_check.entries import LIFETIME, PENDING, Check, entries_in, has_new_outcome
from elsewhere.spot_check.tally import ALL, Tally, tallies_of
from elsewhere.store.table import without

WIDEST_USEFUL = 0.2  # of the corrected share's interval


@dataclass(frozen=True)
class Result:
    tallies: dict[str, Tally]  # by stratum
    open_cases: int
    drawn_on: date
    added: int  # searched manuscripts that are not in the check
    changed: int  # those whose outcome the matcher has changed since they entered it
    is_too_old: bool
    under_another_model: bool

    @property
    def total(self) -> Tally:
        return self.tallies[ALL]

    @property
    def is_too_small(self) -> bool:
        corrected = self.total.share_published
        return corrected is None or corrected.width > WIDEST_USEFUL


def result_of(check: Check, today: date) -> Result | None:
    """Returns what the check shows, or None if no draw has covered any of its searched manuscripts."""
    entries = check.entries.filter(pc.field("stratum") != PENDING)
    if not len(entries):
        return None
    answers = answers_in(check)
    searched = check.outcomes.filter(pc.field("status") != "pending")
    outcomes = check.outcomes.take(pc.index_in(entries["manuscript_key"], check.outcomes["manuscript_key"]))
    # Most manuscripts are plainly as they were, and need not be read one by one.
    may_differ = pc.or_(
        pc.not_equal(entries["stratum"], outcomes["status"]),
        pc.not_equal(entries["doi"], pc.fill_null(outcomes["doi"], "")),
    )
    to_compare = zip(entries_in(entries.filter(may_differ)), outcomes.filter(may_differ).to_pylist(), strict=True)
    drawn_on = pc.min(entries["entered_on"]).as_py()
    return Result(
        tallies=tallies_of(entries, answers),
        open_cases=sum(answer.is_open for answer in answers.values()),
        drawn_on=drawn_on,
        added=len(without(searched, "manuscript_key", entries["manuscript_key"])),
        changed=sum(has_new_outcome(entry, now, check.reviews_of(entry.manuscript_key)) for entry, now in to_compare),
        is_too_old=today - drawn_on > LIFETIME,
        under_another_model=bool(pc.any(pc.not_equal(entries["model_version"], outcomes["model_version"])).as_py()),
    )

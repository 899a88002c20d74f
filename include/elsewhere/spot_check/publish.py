"""Publishes the table `spot_checks`."""

from collections.abc import Iterator

import pyarrow.compute as pc

from elsewhere.settings import Settings
from elsewhere.spot_check.entries import OF_AN_OUTCOME, read_check
from elsewhere.spot_check.result import Result, result_of
from elsewhere.store import derived
from elsewhere.store.home import Home
from elsewhere.store.schemas.analytics import UNKNOWN
from elsewhere.store.schemas.spot_checks import SPOT_CHECKS
from elsewhere.store.schemas.tracking import OUTCOMES
from elsewhere.store.table import Row

_NOT_KNOWN = (None, None, None)


def _rows(journal: str | None, result: Result | None) -> Iterator[Row]:
    if not result:
        return
    for stratum, tally in result.tallies.items():
        wrong = zip(("share_wrong", "wrong_low", "wrong_high"), tally.share_wrong or _NOT_KNOWN, strict=True)
        published = zip(
            ("share_published", "published_low", "published_high"), tally.share_published or _NOT_KNOWN, strict=True
        )
        yield {
            "journal": journal,
            "stratum": stratum,
            "manuscripts": tally.manuscripts,
            "drawn": tally.drawn,
            "decided": tally.decided,
            "wrong": tally.wrong,
            "share_found": tally.share_found,
            **dict(wrong),
            **dict(published),
            "drawn_on": result.drawn_on,
            "added_or_changed": result.added + result.changed,
            "is_too_small": result.is_too_small,
            "is_too_old": result.is_too_old,
            "under_another_model": result.under_another_model,
        }


def publish_spot_checks(settings: Settings) -> None:
    home = Home.of(settings)
    check = read_check(home, derived.read(home, OUTCOMES, OF_AN_OUTCOME))
    rows = list(_rows(None, result_of(check, settings.today)))
    journals = pc.fill_null(check.outcomes["journal"], UNKNOWN)
    for journal in sorted(pc.unique(journals).to_pylist()) if rows else ():
        its_check = check.narrowed_to(check.outcomes.filter(pc.equal(journals, journal)))
        rows += _rows(journal, result_of(its_check, settings.today))
    derived.publish(home, {SPOT_CHECKS: rows})

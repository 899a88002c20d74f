"""Ordinary editorial life accuses nobody, and misconduct that the records prove is found."""

import pytest

from editorial_life import guilty, innocent
from editorial_life.cast import cast
from editorial_life.figures import count, describe, shortfalls
from editorial_life.offices import REPORT_DAYS, reports
from editorial_life.trial import play
from editorial_life.world import TODAY

SEED = 1


@pytest.mark.parametrize("shares", [innocent.SHARES, guilty.SHARES], ids=["innocent", "guilty"])
def test_the_shares_make_a_whole(shares):
    assert sum(shares.values()) == pytest.approx(100)


def test_a_seed_always_gives_the_same_exports():
    assert reports(cast(SEED, 200, 10)) == reports(cast(SEED, 200, 10))


def test_each_story_is_as_innocent_or_guilty_as_it_claims_and_is_over_by_today():
    for case in cast(SEED, 20_000, 500):
        assert case.shows_misconduct() == case.is_guilty, case
        assert all(publication.appeared < TODAY for publication in case.publications), case
        assert all(manuscript.log[-1].day < REPORT_DAYS[-1] for manuscript in case.manuscripts), case


@pytest.mark.parametrize(
    ("innocent_manuscripts", "guilty_cases"),
    [pytest.param(1_500, 60, id="quick"), pytest.param(20_000, 500, id="full", marks=pytest.mark.slow)],
)
def test_no_innocent_author_is_accused_and_the_guilty_are_found(innocent_manuscripts, guilty_cases, tmp_path):
    cases = cast(SEED, innocent_manuscripts, guilty_cases)
    figures = count(cases, play(cases, tmp_path))
    assert not shortfalls(figures), describe(figures)

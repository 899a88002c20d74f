"""Drawing and estimating, without a home."""

import random
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from statistics import fmean

import numpy as np
import pyarrow as pa
import pytest

from elsewhere.records import Review
from elsewhere.reports.spot_check import summary_of
from elsewhere.spot_check.entries import Check, entries_in, table_of
from elsewhere.spot_check.intervals import Observation, Stratum, estimate_share
from elsewhere.spot_check.result import result_of
from elsewhere.spot_check.sampling import Draw, entries_after
from elsewhere.store.home import stamp

TODAY = date(2024, 1, 1)


def stratum(size, yes=0, no=0, unknown=0):
    answers = [True] * yes + [False] * no + [None] * unknown
    chance = len(answers) / size
    return Stratum(np.full(size, chance), [Observation(chance, answer) for answer in answers], False)


def outcomes(journal="A", model="m", **counts):
    return [
        {
            "manuscript_key": f"{journal}-{status}-{number}",
            "journal": journal,
            "status": status,
            "doi": f"10.5555/{journal}{number}" if status in ("published", "review") else None,
            "model_version": model,
        }
        for status, count in counts.items()
        for number in range(count)
    ]


def check_of(rows):
    return Check(pa.Table.from_pylist(rows), table_of([]), {})


def with_outcomes(check, rows):
    return replace(check, outcomes=pa.Table.from_pylist(rows))


def after_a_draw(check, size, is_published, seed="", day=TODAY):
    """Draws from the check's outcomes, keeps the other entries, and answers each new case."""
    keys = dict.fromkeys(check.outcomes["manuscript_key"].to_pylist(), "")
    draw = Draw(size, day, stamp(), seed)
    entries = entries_after(check.narrowed_to(check.outcomes), keys, draw)
    reviews = dict(check.reviews)
    for entry in (entry for entry in entries if entry.draw == draw.stamp):
        found = is_published(entry.manuscript_key)
        given = [("accept", entry.doi or "10.5555/found")] if found else [("refuse", entry.doi), ("found_nothing", "")]
        reviews[entry.manuscript_key] = [
            Review(verdict, doi, "Ed", stamp()) for verdict, doi in given if doi or verdict != "refuse"
        ]
    others = [entry for entry in entries_in(check.entries) if entry.manuscript_key not in keys]
    return Check(check.outcomes, table_of(entries + others), reviews)


def as_reported(key):
    return "published" in key


def test_no_error_in_thirty_cases_of_very_many_allows_about_three_in_thirty():
    estimate = estimate_share([stratum(1_000_000, no=30)])
    assert estimate == pytest.approx((0, 0, 1 - 0.05 ** (1 / 30)), abs=1e-4)


def test_one_stratum_of_very_many_has_jeffreys_interval():
    assert estimate_share([stratum(1_000_000, yes=5, no=15)]) == pytest.approx((0.25, 0.1024, 0.4642), abs=1e-3)


def test_strata_count_by_their_sizes_and_a_whole_one_leaves_no_doubt():
    assert estimate_share([stratum(8, yes=6, no=2), stratum(2, no=2)], known_yes=10) == (0.8, 0.8, 0.8)
    assert estimate_share([stratum(900, yes=9, no=1), stratum(100, yes=1, no=9)]).value == pytest.approx(0.82)


def test_the_one_that_was_not_drawn_may_be_wrong():
    assert estimate_share([stratum(20, no=19)]) == (0, 0, 0.05)


def test_cases_without_an_answer_may_have_either():
    estimate = estimate_share([stratum(1000, yes=10, no=10, unknown=10)])
    assert estimate.low == estimate_share([stratum(1000, yes=10, no=20)]).low
    assert estimate.high == estimate_share([stratum(1000, yes=20, no=10)]).high


def test_a_stratum_without_a_case_may_be_anything():
    assert estimate_share([stratum(6, yes=6), stratum(4)]) == (0.6, 0.6, 1.0)


def test_a_draw_reaches_every_stratum_but_the_pending_and_a_later_one_adds_to_it():
    rows = outcomes(published=300, review=2, not_found=80, preprint_only=20, pending=50)
    first = after_a_draw(check_of(rows), 20, as_reported)
    assert Counter(entry.stratum for entry in first.drawn()) == {"published": 13, "review": 1, "not_found": 6}
    second = after_a_draw(first, 20, as_reported, "other")
    assert len(second.drawn()) == 40 and {one.lot for one in first.drawn()} < {one.lot for one in second.drawn()}
    before, after = (result_of(check, TODAY).total for check in (first, second))
    assert (after.manuscripts, after.share_found) == (402, 300 / 402)
    assert after.share_published.width < before.share_published.width


def test_it_says_when_a_check_is_small_old_or_of_another_model_and_a_new_draw_renews_it():
    rows = outcomes(published=200, not_found=100)
    check = after_a_draw(check_of(rows), 60, as_reported)
    later = TODAY + timedelta(366)
    rescored = with_outcomes(check, outcomes(model="new", published=200, not_found=100))
    assert summary_of(check, later - timedelta(1)).cautions == []
    assert "too small" in summary_of(after_a_draw(check_of(rows), 6, as_reported), TODAY).cautions[0]
    assert "too old" in summary_of(check, later).cautions[0]
    assert "another model" in summary_of(rescored, TODAY).cautions[0]
    for stale, day in ((check, later), (rescored, TODAY)):
        renewed = after_a_draw(stale, 50, as_reported, "other", day)
        assert len(renewed.drawn()) == 50 and summary_of(renewed, day).cautions == []


def test_a_paper_that_appears_later_moves_to_the_matches_and_a_failed_search_moves_nothing():
    rows = outcomes(published=10, not_found=10)
    check = after_a_draw(check_of(rows), 20, as_reported)
    rows[10] |= {"status": "published", "doi": "10.5555/late"}
    rows[11] |= {"status": "pending"}
    check = with_outcomes(check, rows + outcomes("B", not_found=3))
    result = result_of(check, TODAY)
    assert (result.changed, result.added, result.total.share_published) == (1, 3, (0.5, 0.5, 0.5))
    result = result_of(after_a_draw(check, 20, lambda key: key.startswith("A")), TODAY)
    assert (result.changed, result.added, result.total.wrong) == (0, 0, 0)
    assert result.total.share_published == pytest.approx([11 / 23] * 3)


@pytest.mark.slow
def test_draws_for_different_journals_and_between_imports_combine_without_bias():
    """A's matches are often wrong, and A is checked far more closely than B. C comes last, and is often missed."""
    a, b, c = (
        outcomes(name, published=size, review=20, not_found=100)
        for name, size in zip("ABC", (100, 400, 50), strict=True)
    )
    chances = {"A-published": 0.6, "B-published": 0.98, "C-published": 0.9, "C-not_found": 0.4}
    dice = random.Random(0)
    keys = [row["manuscript_key"] for row in a + b + c]
    truth = {key: dice.random() < chances.get(key.rpartition("-")[0], 0.1) for key in keys}
    estimates = {"ABC": [], "A": [], "C": []}
    for seed in range(200):
        check = after_a_draw(check_of(a), 80, truth.get, f"{seed} a")
        check = after_a_draw(with_outcomes(check, a + b), 40, truth.get, f"{seed} b")
        check = after_a_draw(with_outcomes(check, a + b + c), 60, truth.get, f"{seed} c")
        for journals, rows in (("ABC", a + b + c), ("A", a), ("C", c)):
            result = result_of(check.narrowed_to(pa.Table.from_pylist(rows)), TODAY)
            estimates[journals].append(result.total.share_published)
    for journals, its in estimates.items():
        true_share = fmean(truth[key] for key in keys if key[0] in journals)
        assert fmean(one.value for one in its) == pytest.approx(true_share, abs=0.015), journals
        assert sum(one.low <= true_share <= one.high for one in its) >= 185, journals

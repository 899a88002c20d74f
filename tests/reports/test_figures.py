"""A small case, worked out in full.

Six manuscripts were rejected on 1 January 2022, and it is now 1 January 2026.

    id  journal  stage     fate                                           citations
    1   A        desk      out after 20 days, in Own (in house)           8
    2   A        desk      not found, last searched after 40 days
    3   A        reviewed  out after 80 days, in Rival, retracted         20
    4   B        reviewed  out after 1,095 days, in Rival                 1
    5   B        reviewed  to review, last searched after 1,461 days
    6   B        desk      pending, and so not watched

Unpublished: 4/5 after day 20; 4/5 × 2/3 = 8/15 after day 80; 8/15 × 1/2 = 4/15 after day 1,095.
"""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from elsewhere.analytics.survival import kaplan_meier
from elsewhere.analytics.tables import analyse
from elsewhere.reports.figures import Choice, Figures
from elsewhere.reports.sentences import opening
from elsewhere.store.analytics_schemas import AUDIT, DESTINATIONS, FATE, GOT_AWAY, INTEGRITY, TIME_TO_PUBLICATION
from elsewhere.store.schemas import OUTCOMES

DECIDED, TODAY = date(2022, 1, 1), date(2026, 1, 1)


def outcome(id, journal, stage, status, days, where=None, citations=None, flags=None):
    day = DECIDED + timedelta(days)
    return {
        "manuscript_id": id, "journal": journal, "stage": stage, "status": status, "decided": DECIDED, "flags": flags,
        "match_journal": where, "citations": citations, "appeared_about": day if where else None, "reason": "",
        "last_searched": TODAY if where else day,
    }  # fmt: skip


REJECTED = [
    outcome("1", "A", "desk", "published", 20, "Own", 8, "in_house"),
    outcome("2", "A", "desk", "not_found", 40),
    outcome("3", "A", "reviewed", "published", 80, "Rival", 20, "retracted"),
    outcome("4", "B", "reviewed", "published", 1095, "Rival", 1),
    outcome("5", "B", "reviewed", "review", 1461),
    outcome("6", "B", "desk", "pending", 0),
]
ACCEPTED = [
    outcome("7", "A", None, "published", 0, "The A", 12),
    outcome("8", "A", None, "not_found", 400),
    outcome("9", "A", None, "not_found", 30),  # too soon to count as missed
]


def figures(**choice):
    return Figures(analyse(OUTCOMES.build(REJECTED), OUTCOMES.build(ACCEPTED), TODAY), TODAY, Choice(**choice))


def pick(rows, *names):
    return [tuple(row[name] for name in names) for row in rows]


def test_fate():
    counts = ("manuscripts", "published", "review", "not_found", "pending", "in_house", "lost", "flagged")
    assert pick([figures().total, figures(journal="B", cohort="2022").total], *counts) == [
        (6, 3, 1, 1, 1, 1, 2, 1),
        (3, 1, 1, 0, 1, 0, 1, 0),
    ]
    assert pick(figures().rows(FATE, "stage"), "segment", "manuscripts", "published") == [
        ("desk", 3, 1),
        ("reviewed", 3, 2),
    ]


def test_time_to_publication():
    curve = figures().rows(TIME_TO_PUBLICATION)
    assert pick(curve, "month", "at_risk", "published", "censored") == [
        (1, 5, 1, 0),
        (2, 4, 0, 1),
        (3, 3, 1, 0),
        (36, 2, 1, 0),
        (48, 1, 0, 1),
    ]
    assert [step["share_published"] for step in curve] == pytest.approx([1 / 5, 1 / 5, 7 / 15, 11 / 15, 11 / 15])
    assert figures().share_after(12, "stage", "desk") is None  # none of them was watched that long


def test_destinations_citations_flags_and_audit():
    assert pick(figures().rows(DESTINATIONS, kind="journal"), "destination", "papers", "in_house") == [
        ("Rival", 2, 0),
        ("Own", 1, 1),
    ]
    assert pick(figures().rows(GOT_AWAY), "rank", "manuscript_id") == [(1, "3"), (2, "4")]
    assert figures().citation_rate() == pytest.approx(8 / (1441 / 365.25))  # the middle of 1.0, 2.03 and 5.29
    assert pick(figures().rows(INTEGRITY), "manuscript_id") == [("3",)] and not figures(journal="B").rows(INTEGRITY)
    assert pick(figures().rows(AUDIT), "accepted", "found_at_home", "missed") == [(2, 1, 1)]


def test_the_opening_sentences():
    assert opening(figures()) == [
        "Of 6 rejected manuscripts, 3 (50%) have been found published, "
        "with 1 waiting for review and 1 still to be searched.",
        "Allowing for recent rejections, an estimated 47% appear within a year of the decision, "
        "and half within 36 months.",
        "The leading destination is Rival (2 papers), and 1 stayed in your own journals.",
        "The typical paper is cited 2.0 times a year, against 3.0 for those you accepted; "
        "1 manuscript is flagged for a closer look.",
    ]


@pytest.mark.filterwarnings("ignore:The confidence interval is undefined")
@given(st.lists(st.tuples(st.integers(0, 200), st.booleans()), min_size=1, max_size=25))
def test_the_curve_and_its_interval_agree_with_scipy(watched):
    frame = pd.DataFrame(watched, columns=["days", "published"]).assign(number=0)
    ours = kaplan_meier(frame)
    theirs = stats.ecdf(stats.CensoredData.right_censored(frame["days"], ~frame["published"])).sf
    ends, interval = ours["month"] * 365.25 / 12, theirs.confidence_interval(method="log-log")
    assert np.allclose(ours["share_published"], 1 - theirs.evaluate(ends))
    inner = ours["low"].notna()
    assert np.allclose(ours["low"][inner], 1 - interval.high.evaluate(ends)[inner], atol=1e-5)
    assert np.allclose(ours["high"][inner], 1 - interval.low.evaluate(ends)[inner], atol=1e-5)

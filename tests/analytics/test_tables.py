"""The analytics tables: the worked case, and then each rule on rows of its own."""

import random
from importlib.resources import files

import duckdb
import numpy as np
import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from elsewhere.analytics.database import analytics_database, scripts
from elsewhere.store.schemas.analytics import (
    AUDIT,
    CITATION_RATES,
    DESTINATIONS,
    FATE,
    GOT_AWAY,
    INTEGRITY,
    TIME_TO_PUBLICATION,
)
from elsewhere.store.schemas.tracking import OUTCOMES
from worked_case import ACCEPTED, REJECTED, TODAY, WITHOUT_DATES, after, figures, outcome, paper, pick, tables


def test_fate():
    counts = ("manuscripts", "published", "review", "not_found", "pending", "in_house", "lost", "flagged")
    totals = [figures().total, figures(journal="B", cohort="2022").total]
    assert pick(totals, *counts) == [(6, 3, 1, 1, 1, 1, 2, 1), (3, 1, 1, 0, 1, 0, 1, 0)]
    assert pick(totals, "searched", "share_found", "share_with_review") == [(5, 3 / 5, 4 / 5), (2, 1 / 2, 1)]
    assert pick(totals, "papers", "papers_in_house", "papers_retracted") == [(3, 1, 1), (1, 0, 0)]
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
    case = figures()
    assert pick(case.rows(DESTINATIONS, kind="journal"), "destination", "papers", "in_house") == [
        ("Rival", 2, 0),
        ("Own", 1, 1),
    ]
    assert pick(case.rows(GOT_AWAY), "rank", "manuscript_id") == [(1, "4")]  # 3 was retracted
    assert case.citation_rate() == pytest.approx(8 / (1441 / 365.25))  # the middle of 1.0, 2.03 and 5.29
    assert pick(case.rows(INTEGRITY), "manuscript_id") == [("3",)] and not figures(journal="B").rows(INTEGRITY)
    assert pick(case.rows(AUDIT), "accepted", "found_at_home", "missed", "left_out") == [(2, 1, 1, 1)]


def test_watching_ends_where_the_source_did_and_nothing_happens_after_today():
    rows = [
        outcome("1", "A", None, "not_found", 1000, watched_until=after(40)),
        outcome("2", "A", None, "not_found", 2000),
        paper("3", days=2000),
    ]
    case = figures(rows, rows[:1])
    assert pick(case.rows(TIME_TO_PUBLICATION), "month", "published", "censored") == [(2, 0, 1), (48, 1, 1)]
    assert not case.rows(AUDIT)


def test_the_audit_counts_a_paper_that_was_found_early_and_not_searched_for_again():
    found = paper("1", days=30, watched_until=after(40), citations_on=after(400))
    assert pick(figures(REJECTED, [found]).rows(AUDIT), "accepted", "missed", "left_out") == [(1, 0, 0)]


def test_rows_without_dates_are_counted():
    case = figures(REJECTED + WITHOUT_DATES, WITHOUT_DATES)
    assert pick([case.total], "searched", "untimed", "timed_from_submission") == [(8, 1, 2)]
    assert case.rows(TIME_TO_PUBLICATION)[0]["at_risk"] == 7
    assert pick(case.rows(AUDIT), "accepted", "left_out", "timed_from_submission") == [(2, 1, 2)]


def test_citations_are_counted_up_to_the_day_of_their_count():
    rows = [
        paper("1", citations=12, citations_on=after(487), watched_until=after(974)),  # 12 in 4/3 years is 9
        paper("2", citations=16, watched_until=after(974)),  # 6
        paper("3", citations=8, last_searched=None),  # 2, up to today
        paper("4", citations=4, citations_on=after(3000)),  # 1, up to today
        paper("5", citations=50, citations_on=after(300)),
        paper("6"),
    ]
    case = figures(rows, [])
    assert pick(case.rows(CITATION_RATES), "papers", "median", "mean", "left_out") == [pytest.approx((4, 4, 4.5, 2))]
    assert case.total["papers_unrated"] == 2


def test_a_paper_that_was_rejected_twice_counts_once():
    rows = [
        paper("1", citations=4, doi="10.1/twice", citations_on=after(974), decided=after(-50)),
        paper("2", citations=12, doi="10.1/twice", journal="B"),
        paper("3", "A", 40, doi="10.1/home", flags="in_house"),
        paper("4", "A", 40, doi="10.1/home", journal="B"),
    ]
    both, only_b = figures(rows, []), figures(rows, [], journal="B")
    assert pick([both.total], "published", "papers", "papers_in_house") == [(4, 2, 1)]
    assert pick(both.rows(DESTINATIONS, kind="journal"), "destination", "papers", "in_house") == [
        ("A", 1, 1),
        ("Rival", 1, 0),
    ]
    assert pick(both.rows(CITATION_RATES), "papers", "mean") == [(2, 6.5)]
    assert pick(both.rows(GOT_AWAY), "manuscript_id", "citations") == [("1", 12)]
    assert pick(only_b.rows(GOT_AWAY), "manuscript_id", "citations") == [("4", 40), ("2", 12)]


def test_a_journal_goes_by_its_issns_or_else_its_name():
    records = [
        ("Brain Res", "1111-1111", "Élan Press"),
        ("Brain Research", "1111-1111 2222-222X", "Elan press"),
        ("Brain Research", "2222-222x 3333-3333", "Elan press"),
        ("Brain Research (Online)", "3333-3333", None),
        ("The brain research", None, None),
        ("Medicine", "4444-4444", None),
        ("Medicine", "4444-4444", None),
        ("Medicine", "0555-5555", None),
        ("MEDICINE", "", None),
        ("Law & Order", None, None),
        ("Law and Order", None, None),
        (None, "6666-6666", None),
        (None, None, None),
    ]
    rows = [
        paper(str(id), name, match_issns=issns, match_publisher=publisher)
        for id, (name, issns, publisher) in enumerate(records)
    ]
    case = figures(rows, [])
    assert pick(case.rows(DESTINATIONS, kind="journal"), "destination", "papers", "issns") == [
        ("Brain Research", 5, "1111-1111 2222-222X 3333-3333"),
        ("Medicine", 3, "4444-4444"),
        ("Law & Order", 2, None),
        ("Medicine", 1, "0555-5555"),
        ("6666-6666", 1, "6666-6666"),
        ("unknown", 1, None),
    ]
    assert pick(case.rows(DESTINATIONS, kind="publisher"), "destination", "papers") == [
        ("unknown", 10),
        ("Elan press", 3),
    ]


def test_the_order_of_the_rows_changes_nothing():
    dice = random.Random(1)
    rows = [
        outcome(
            str(id), dice.choice(["A", "B", None]), dice.choice(["desk", None]),
            dice.choice(["published", "published", "not_found"]), dice.randrange(900),
            f"Journal {dice.randrange(200)}", dice.randrange(4), dice.choice([None, None, "in_house", "retracted"]),
            doi=f"10.1/{dice.randrange(400)}",
        )
        for id in range(600)
    ]  # fmt: skip
    first = tables(rows, rows[:100])
    assert first == tables(dice.sample(rows, len(rows)), rows[99::-1])
    assert [max(first[table]["rank"].to_pylist()) for table in (DESTINATIONS, GOT_AWAY)] == [50, 10]


def test_an_analyst_gets_the_same_tables_from_the_published_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pq.write_table(OUTCOMES.build(REJECTED), "outcomes.parquet")
    pq.write_table(OUTCOMES.build(ACCEPTED), "accepted_outcomes.parquet")
    with duckdb.connect(config={"autoinstall_known_extensions": False}) as database:
        database.execute(files("elsewhere.analytics").joinpath("sql/from_files.sql").read_text(encoding="utf-8"))
        database.execute(f"SET VARIABLE today = DATE '{TODAY}'")
        for script in scripts():
            database.execute(script)
        for table, rows in tables().items():
            theirs = database.sql(f"FROM {table.name}").to_arrow_table()
            assert sorted(theirs.column_names) == sorted(rows.column_names)
            assert theirs.to_pylist() == rows.to_pylist()


def test_the_database_writes_no_file(tmp_path):
    with analytics_database(OUTCOMES.empty(), OUTCOMES.empty(), TODAY) as database:
        assert database.sql("SELECT current_setting('temp_directory')").fetchall() == [("",)]
        with pytest.raises(duckdb.PermissionException):
            database.execute(f"COPY fate TO '{tmp_path}/fate.csv'")


@pytest.mark.filterwarnings("ignore:The confidence interval is undefined")
@settings(max_examples=15, deadline=None)
@given(st.lists(st.lists(st.tuples(st.integers(0, 200), st.booleans()), min_size=1, max_size=25), min_size=5))
def test_the_curve_and_its_interval_agree_with_scipy(groups):
    rows = [
        outcome(f"{group}.{id}", "A", str(group), "published" if published else "not_found", days)
        for group, watched in enumerate(groups)
        for id, (days, published) in enumerate(watched)
    ]
    case = figures(rows, [])
    for group, watched in enumerate(groups):
        curve = case.rows(TIME_TO_PUBLICATION, "stage", segment=str(group))
        month, share, low, high = np.array(pick(curve, "month", "share_published", "low", "high"), float).T
        days, published = np.array(watched).T
        theirs = stats.ecdf(stats.CensoredData.right_censored(days, published == 0)).sf
        ends, interval = month * 365.25 / 12, theirs.confidence_interval(method="log-log")
        assert np.allclose(share, 1 - theirs.evaluate(ends))
        inner = (share > 0) & (share < 1)
        assert np.allclose(low[inner], 1 - interval.high.evaluate(ends)[inner], atol=1e-5)
        assert np.allclose(high[inner], 1 - interval.low.evaluate(ends)[inner], atol=1e-5)

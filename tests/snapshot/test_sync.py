import json
import random
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime, timedelta

import pytest

import elsewhere as package
from elsewhere.services import crossref
from elsewhere.snapshot.search import Snapshot
from elsewhere.snapshot.sync import estimate as sync_estimate
from elsewhere.snapshot.sync import plan as sync_plan
from elsewhere.snapshot.sync import syncing
from elsewhere.snapshot.sync.coverage import read_coverage
from elsewhere.text.spans import Span
from elsewhere.tracking import review
from elsewhere.tracking.current import current_outcomes
from made_up import TEAM, TITLE, elsewhere, papers, record, row, stamped, write_csv, write_jsonl
from user import command, succeed

OTHER = papers(1, seed=5)[0]


@pytest.fixture(autouse=True)
def small_pages(services, monkeypatch):
    monkeypatch.setenv("ELSEWHERE_SOURCE", "snapshot")
    monkeypatch.setattr(crossref, "PAGE_ROWS", 3)
    monkeypatch.setattr(syncing, "SHARD_PAGES", 2)


def registered(doi, day, *paper, **more):
    return record(doi, *paper, issued=day, created=stamped(day), **more)


def filler(count, first="2022-01-01", step=0):
    days = (date.fromisoformat(first) + timedelta(days=step * number) for number in range(count))
    return [
        registered(f"{first}.{n}", str(day), *paper)
        for n, (day, paper) in enumerate(zip(days, papers(count), strict=True))
    ]


def sync(today, *more):
    return succeed("sync", "--as-of", today, *more)


def outcome(tmp_path, today, *rows, **more):
    export = write_csv(tmp_path / "e.csv", rows or [row("1")])
    outcomes = list(package.track(export, as_of=today, **more).itertuples())
    return outcomes if rows else outcomes[0]


def held(settings, works):
    return len(Snapshot(settings.snapshot_folder).fetch([work["DOI"] for work in works]))


def walks(services):
    return [params["filter"] for _, params, _ in services.requests if params.get("cursor") == "*"]


def test_three_faulty_syncs_give_the_outcomes_of_the_files_and_reveal_nothing(services, tmp_path, monkeypatch):
    monkeypatch.setattr(sync_plan, "WINDOW", 8)
    works, dice = filler(40, step=9), random.Random(1)
    rows = [row(f"M-{n:02}", *paper) for n, paper in enumerate([*papers(40)[::4], OTHER])]
    faults = [(500, "down"), (200, "<html>"), (200, '{"message": {"items": [{"DOI": "10.5555/cu'), (404, "no token")]
    services.fault = lambda *_: dice.choice(faults) if dice.random() < 0.05 else None
    for today, more in (("2022-04-01", ["--from", "2021-01-01"]), ("2022-08-01", []), ("2023-01-01", [])):
        services.works = [work for work in works if work["created"]["date-time"][:10] <= today]
        sync(today, *more)
        synced = outcome(tmp_path, today, *rows)
    elsewhere("index", write_jsonl(tmp_path / "w.jsonl", works), "--home", tmp_path / "files")
    indexed = outcome(tmp_path, "2023-01-01", *rows, home=tmp_path / "files")
    assert [(one.status, one.reason) for one in synced] == [(one.status, one.reason) for one in indexed]
    assert [one.status for one in synced] == ["published"] * 10 + ["not_found"]
    assert {(path, *sorted(params.keys() - {"cursor"})) for path, params, _ in services.requests} == {
        ("/works", "filter", "rows", "select")
    }
    assert not any("doi" in params["filter"] for _, params, _ in services.requests)


def test_a_second_sync_asks_for_the_overlap_and_gets_what_came_late(services, settings):
    services.works = filler(10, step=1)
    sync("2022-01-10", "--from", "2022-01-01")
    assert read_coverage(settings.snapshot_folder).registered == [Span(date(2022, 1, 1), date(2022, 1, 9))]
    services.works.append(registered("late", "2022-01-09"))
    services.requests.clear()
    assert "To fetch: 3 records" in sync("2022-01-10")
    assert walks(services) == ["from-created-date:2022-01-09,until-created-date:2022-01-10"]
    assert held(settings, services.works) == 11


def test_a_day_that_stands_for_today_cannot_complete_the_future(settings):
    before = datetime.now(UTC).date()
    sync("2999-01-01", "--from", "2022-01-01")
    assert before - timedelta(days=1) <= read_coverage(settings.snapshot_folder).registered[0].last < date(2998, 1, 1)


def test_an_empty_decade_costs_little_and_a_full_one_is_split(services, settings, monkeypatch):
    monkeypatch.setattr(sync_plan, "WINDOW", 4)
    services.works = filler(12, step=30)
    sync("2023-01-01", "--from", "2022-01-01")
    assert len(walks(services)) >= 3 and held(settings, services.works) == 12
    services.requests.clear()
    sync("2023-01-01", "--from", "2012-01-01")
    assert sum("2012-01-01" in params["filter"] for _, params, _ in services.requests) <= 2
    assert read_coverage(settings.snapshot_folder).registered == [Span(date(2012, 1, 1), date(2022, 12, 31))]


def test_an_estimate_stores_nothing_and_advises_the_data_file_for_years_of_records(services, settings):
    total = {"total-results": sync_estimate._DATA_FILE_IS_BETTER * 3 // 2, "items": []}
    services.fault = lambda _, params: (
        None if "update-type" in params["filter"] else (200, json.dumps({"message": total}))
    )
    said = sync("2022-01-10", "--from", "2019-01-01", "--estimate")
    assert "30,000,000 records" in said and "16.7 hours" in said and "75.0 GB" in said and "elsewhere index" in said
    assert len(services.requests) == 2 and not settings.snapshot_folder.exists()


@pytest.mark.parametrize(
    ("more", "remedy"), [([], "--from DATE"), (["--from", "2022-02-01"], "Give a day up to 2022-01-10")]
)
def test_a_sync_needs_a_first_day(services, settings, more, remedy):
    status, said = command("sync", "--as-of", "2022-01-10", *more)
    assert status == 2 and remedy in said
    assert not services.requests and not read_coverage(settings.snapshot_folder)


def test_it_needs_an_address_and_warns_while_the_source_is_the_api(services, monkeypatch):
    assert "ELSEWHERE_SOURCE=snapshot" in sync("2022-01-10", "--from", "2022-01-01", "--source", "api")
    monkeypatch.delenv("ELSEWHERE_MAILTO")
    status, said = command("sync")
    assert status == 2 and "ELSEWHERE_MAILTO" in said


def _page(**message):
    return 200, json.dumps({"message": {"total-results": 10, "items": [], **message}})


BROKEN_PAGES = {
    "a bad token": (404, "cursor-invalid"),
    "an early end": _page(),
    "an early end that says there is nothing": _page(**{"total-results": 0}),
    "a repeated token": _page(items=filler(3), **{"next-cursor": "at+3"}),
    "no token": _page(items=filler(1)),
}


@pytest.mark.parametrize("reply", BROKEN_PAGES.values(), ids=BROKEN_PAGES)
def test_a_broken_walk_starts_again(services, settings, reply):
    services.works, once = filler(10), [reply]
    services.fault = lambda _, params: once.pop() if once and params.get("cursor") == "at+3" else None
    sync("2022-01-10", "--from", "2022-01-01")
    assert not once and held(settings, services.works) == 10


@pytest.mark.parametrize("reply", [*BROKEN_PAGES.values(), (500, "down")], ids=[*BROKEN_PAGES, "an outage"])
def test_a_window_with_a_page_missing_is_never_complete(services, settings, tmp_path, reply):
    services.works = filler(10)
    services.fault = lambda _, params: reply if params.get("cursor") == "at+3" else None
    status, said = command("sync", "--from", "2021-01-01", "--as-of", "2022-01-10")
    assert status == 1 and "sync again" in said
    assert outcome(tmp_path, "2022-01-10").status == "pending"
    services.fault = lambda *_: None
    sync("2022-01-11")
    assert held(settings, services.works) == 10 and outcome(tmp_path, "2022-01-11").status == "not_found"


def test_a_total_may_drift_during_a_walk(services, settings):
    services.works, late = filler(10), filler(2, "2022-01-02")

    def arrive(_, params):
        if params.get("cursor") == "at+3":
            services.works += late

    services.fault = arrive
    sync("2022-01-10", "--from", "2022-01-01")
    assert len(walks(services)) == 1 and held(settings, services.works) == 12


def test_a_killed_sync_goes_on_from_its_last_stored_page(services, settings):
    services.works, reached, killed = filler(12), threading.Event(), threading.Event()

    def stall(_, params):
        if params.get("cursor") == "at+9" and not killed.is_set():
            reached.set()
            killed.wait(60)

    services.fault = stall
    program = (
        "from elsewhere.services import crossref; from elsewhere.snapshot.sync import syncing; "
        "crossref.PAGE_ROWS, syncing.SHARD_PAGES = 3, 2; "
        "from elsewhere.cli import main; main()"
    )
    with subprocess.Popen(
        [sys.executable, "-c", program, "sync", "--from", "2022-01-01", "--as-of", "2022-01-10"]
    ) as run:
        reached.wait(60)
        run.kill()
    killed.set()
    assert not read_coverage(settings.snapshot_folder).registered
    services.requests.clear()
    sync("2022-01-10")
    assert [params["cursor"] for _, params, _ in services.requests if "cursor" in params] == ["at+6", "at+9", "at+12"]
    assert held(settings, services.works) == 12


def test_two_syncs_at_once_walk_a_window_once(services, settings):
    services.works, services.latency = filler(10), 0.02
    [name] = sync_plan.plan_windows(settings, date(2022, 1, 1), print)
    assert sync_plan.plan_windows(settings, None, print) == [name]
    with ThreadPoolExecutor() as pool:
        assert sorted(pool.map(syncing.fetch_window, [settings] * 2, [name] * 2)) == [0, 10]


def test_files_are_continued_and_a_gap_leaves_pending_until_it_is_closed(services, tmp_path):
    preprinted, late = papers(2, seed=7)
    files = [registered("pre", "2021-12-01", *preprinted, type="posted-content")]
    elsewhere("index", write_jsonl(tmp_path / "w.jsonl", files))
    services.works = [*files, registered("a", "2022-02-10"), *filler(1, "2022-07-01")]
    rows = [row("1"), row("2", *OTHER), row("3", *preprinted), row("4", *late, "2022-06-01", "2022-07-01")]

    def statuses():
        return [one.status for one in outcome(tmp_path, "2022-09-01", *rows)]

    assert statuses() == ["not_found", "not_found", "preprint_only", "not_found"]
    assert "from 2021-12-02 to 2022-05-31" in sync("2022-08-01", "--from", "2022-06-01")
    sync("2022-08-01")
    assert statuses() == ["pending", "pending", "pending", "not_found"]
    first, *_, last = outcome(tmp_path, "2022-09-01", *rows)
    assert "`elsewhere sync --from 2021-12-02`" in first.reason
    assert (first.watched_until, last.watched_until) == (None, date(2022, 7, 31))
    sync("2022-08-01", "--from", "2021-12-02")
    assert statuses() == ["published", "not_found", "preprint_only", "not_found"]


def test_closing_a_gap_that_held_nothing_still_ends_pending(services, tmp_path):
    services.works = filler(1)
    sync("2022-02-01", "--from", "2022-01-01")
    assert "`elsewhere sync --from 2021-03-01`" in outcome(tmp_path, "2022-02-01").reason
    assert "Fetched 0 records" in sync("2022-02-01", "--from", "2021-03-01")
    assert outcome(tmp_path, "2022-02-01").status == "not_found"


def test_a_refusal_does_not_make_a_manuscript_in_a_gap_not_found(services, settings, tmp_path):
    services.works = [registered("a", "2022-01-05")]
    sync("2022-02-01", "--from", "2022-01-01")
    review.record_verdict(settings, outcome(tmp_path, "2022-02-01").manuscript_key, "refuse", "10.5555/a", "ada")
    assert current_outcomes(settings)["status"].to_pylist() == ["pending"]


def test_a_new_deposit_is_fetched_and_outlasts_older_windows_and_files(services, settings, tmp_path):
    old = registered("a", "2022-01-05")
    services.works = [old, *filler(1, "2021-05-01")]
    sync("2022-02-01", "--from", "2022-01-01")
    services.works[0] = old | {"title": ["Corrected"], "deposited": stamped("2022-02-05")}
    for more in ([], ["--from", "2021-01-01"]):
        sync("2022-03-01", *more)
        assert Snapshot(settings.snapshot_folder).fetch(["10.5555/a"])["10.5555/a"].title == "Corrected"
    elsewhere("index", write_jsonl(tmp_path / "w.jsonl", [old]))
    sync("2022-03-01")
    assert Snapshot(settings.snapshot_folder).fetch(["10.5555/a"])["10.5555/a"].title == "Corrected"
    assert Snapshot(settings.snapshot_folder).gaps(date(2022, 3, 1)) == []


@pytest.mark.parametrize("title", [TITLE, f"{TITLE} again"], ids=["settled", "watched"])
@pytest.mark.parametrize(("kind", "flag"), [("retraction", "retracted"), ("removal", "withdrawn")])
def test_a_notice_flags_a_match_without_the_whole_list_again(services, tmp_path, kind, flag, title):
    earlier = registered("n0", "2010-01-01", "Retraction", "", update_to=[{"type": kind, "DOI": "10.5555/other"}])
    services.works = [registered("a", "2022-01-05", title, TEAM), earlier]
    assert "Fetched 2 records" in sync("2022-02-01", "--from", "2021-01-01")
    assert outcome(tmp_path, "2022-02-01").status == "published"
    # Its link came later, and moved nothing but its index date.
    link = {"update_to": [{"type": kind, "DOI": "10.5555/a"}], "indexed": stamped("2022-02-03")}
    services.works.append(registered("n1", "2022-01-20", "Notice", "", **link))
    assert "Fetched 1 record." in sync("2022-02-08")
    assert outcome(tmp_path, "2022-02-08").flags == flag


def test_a_citation_count_keeps_its_day_unless_the_owner_lets_dois_be_sent(services, tmp_path):
    files = [registered("old", "2021-12-01", *OTHER)]
    elsewhere("index", write_jsonl(tmp_path / "w.jsonl", files))
    services.works = [*files, registered("a", "2022-01-05")]

    def counts(today, *more):
        sync(today, *more)
        rows = outcome(tmp_path, today, row("1"), row("2", *OTHER))
        return [(one.citations, str(one.citations_on)) for one in rows]

    assert counts("2022-02-01") == [(3, "2022-02-01"), (3, "2022-02-01")]
    services.works[1] |= {"is-referenced-by-count": 40}
    assert counts("2022-06-01") == [(3, "2022-02-01"), (3, "2022-02-01")]
    succeed("report", "--out", tmp_path / "r.html")
    assert ">2022-02-01</td>" in (tmp_path / "r.html").read_text()
    assert counts("2022-07-01", "--sync-citations") == [(40, "2022-07-01"), (3, "2022-07-01")]
    counts("2022-07-02", "--sync-citations")
    assert sum("doi:" in params["filter"] for _, params, _ in services.requests) == 1


def test_a_count_from_a_data_file_keeps_the_day_of_that_file(services, tmp_path):
    elsewhere("index", write_jsonl(tmp_path / "w.jsonl", [registered("a", "2021-12-01"), *filler(1)]))
    sync("2022-06-01")
    found = outcome(tmp_path, "2022-06-01")
    assert (found.citations_on, found.watched_until) == (date(2022, 1, 1), date(2022, 5, 31))


def test_a_scheduled_sync_waits_for_its_owner(settings):
    assert "Nobody has started" in sync_plan.why_not_to_sync(settings, is_asked_for=False)
    sync("2022-02-01", "--from", "2022-01-01")
    assert not sync_plan.why_not_to_sync(settings, is_asked_for=False)
    assert sync_plan.why_not_to_sync(settings.load(source="api"), is_asked_for=False)

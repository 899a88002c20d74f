"""What the pages say of runs, and what is e-mailed."""

import re
from datetime import UTC, datetime, timedelta

import pytest

from desk_home import OURS, THEIRS, Page
from elsewhere.errors import SourceDown
from elsewhere.jobs.mail import send_digests, tell_operator
from elsewhere.runs import log
from elsewhere.runs.partitions import Plan
from elsewhere.runs.progress import ProgressNotes
from elsewhere.runs.work_files import Kind, WorkFile
from elsewhere.settings import Settings
from elsewhere.store.home import Home
from elsewhere.web.host import REPUBLISHING, TRACKING, DagState
from made_up import elsewhere, record, row, write_csv

ADDRESS = "http://127.0.0.1:9/elsewhere"


def said(pages, user="admin"):
    return Page(pages.get("/runs", user).json()["html"]).text


def test_a_run_shows_its_progress_and_then_when_it_ended(pages, settings):
    home, now = Home.of(settings), datetime.now(UTC)
    pages.limit("ed", OURS)
    assert said(pages) == "There has been no run yet."
    pages.states[TRACKING] = DagState(is_queued=True)
    assert "about to start" in said(pages) and "no figures yet" in pages.get("/report").text

    plan = f"{now - timedelta(minutes=9, seconds=50):%Y%m%dT%H%M%S.%f}-0"
    log.note_plan(home, "one", Plan(plan, [], 900, 100))
    for partition, counts in (("a", [50, 150]), ("b", [100]), ("b", [20])):  # the last is a retry's
        notes = ProgressNotes(home, WorkFile(plan, Kind.SEARCH, (str(partition),)))
        for count in counts:
            notes.note(count)
    pages.states[TRACKING] = DagState(running="one")
    assert said(pages) == "A run is going: 250 of 1,000 searches made. About 30 minutes left."
    assert "25% of the searches" in said(pages, "ed") and "250" not in said(pages, "ed")

    log.note_end(home, "one", SourceDown("HTTP 403"))
    ended = datetime(2026, 1, 2, 3, 4, tzinfo=UTC)
    pages.states[TRACKING] = DagState(last="one", last_ended=ended, last_failed=True, next_due=ended + timedelta(30))
    assert re.search("Crossref could not be reached.*2026-01-02 03:04 UTC.*2026-02-01.*Try again.*403", said(pages))
    pages.states = {REPUBLISHING: DagState(last_failed=True)}
    assert "changes are stored" in said(pages)
    assert pages.post("/runs", {"dag_id": REPUBLISHING}).ok and pages.triggered == [REPUBLISHING]
    assert pages.post("/runs", {"dag_id": "index_snapshot"}).status_code == 400


def test_a_commands_run_shows_too_even_if_it_was_killed(pages, services, settings, tmp_path, monkeypatch):
    services.fault = lambda *_: (403, "blocked")
    assert elsewhere("track", write_csv(tmp_path / "e.csv", [row("1")])) == 1 and "Crossref" in said(pages)
    services.fault = lambda *_: None
    assert elsewhere("track") == 0 and said(pages).startswith("The last run ended")
    log.note_plan(Home.of(settings), "killed", Plan(f"{datetime.now(UTC):%Y%m%dT%H%M%S}", [], 5, 0), by_command=True)
    assert "0 of 5" in said(pages)
    monkeypatch.setattr(log, "_SILENCE", timedelta(0))
    assert "stopped before the end" in said(pages)


def refuse(*mail):
    raise ConnectionRefusedError


def test_a_digest_has_counts_and_links_for_ones_own_journals_and_goes_once(rows, pages, services, settings):
    sent = []

    def digests(run, send=lambda *mail: sent.append(mail), **options):
        return send_digests(settings, run, ADDRESS, send, **options)

    pages.limit("ed", OURS)
    assert pages.post("/settings/digest", {"email": "ed@example.org\nBcc: x@example.org"}, "ed").status_code == 400
    assert pages.post("/settings/digest", {"email": "ed@example.org"}, "ed").ok
    assert [digests("one"), digests("one")] == [1, 0]
    [(to, subject, html)] = sent
    assert (to, subject) == ("ed@example.org", "Elsewhere: 5 newly found, 2 newly flagged")
    assert not [cell for one in rows[0] + rows[1] for cell in one[1:4] if cell in html] and THEIRS not in html
    counted = [(href, text) for href, text in Page(html).links if "/list" in href]
    assert len(counted) == 3
    for href, text in counted:
        assert text.endswith(f": {pages.get(href.replace(f'{ADDRESS}/list', '/manuscripts'), 'ed').json()['total']}")

    assert digests("two", only_news=True) == 0
    services.works.append(record("late", *rows[0][5][2:4]))
    assert elsewhere("track", "--search-again") == 0
    assert digests("three", refuse) == 0 and "could not be sent" in pages.get("/settings", "ed").text
    assert digests("four", only_news=True) == 1 and "1 newly found" in sent[-1][1]


@pytest.mark.parametrize(("once_a_day", "count"), [(False, 2), (True, 1)])
def test_the_operator_is_told_of_each_failure_once(pages, settings, once_a_day, count):
    sent = []
    assert pages.post("/settings/operator", {"email": "op@example.org"}).ok
    log.note_end(Home.of(settings), "one", SourceDown("HTTP 403"))
    for run in ("one", "one", "two"):
        tell_operator(settings, TRACKING, run, ADDRESS, lambda *mail: sent.append(mail), once_a_day)
    assert [to for to, _, _ in sent] == ["op@example.org"] * count and "HTTP 403" in sent[0][2]


def test_the_operator_is_told_when_the_home_itself_has_failed(tmp_path):
    sent = []
    (tmp_path / "home").write_text("")
    tell_operator(Settings.load(mailto="op@example.org"), TRACKING, "one", ADDRESS, lambda *mail: sent.append(mail))
    assert [to for to, _, _ in sent] == ["op@example.org"]

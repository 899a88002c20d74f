"""How flags are counted, the questions beside them, and papers with several versions."""

import io
from datetime import date

import openpyxl
import pytest

import elsewhere as package
from desk_home import OURS, THEIRS, Page
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.reports.digest import write_digest
from elsewhere.reports.tally import tally
from elsewhere.store.home import Home
from elsewhere.tracking.publish import read_outcomes
from made_up import record, row, table, write_csv


def workbook(pages, user="admin", **query):
    book = openpyxl.load_workbook(io.BytesIO(pages.get("/download/outcomes.xlsx", user, **query).content))
    return {sheet.title: list(sheet.values) for sheet in book}


def records(sheet):
    return [dict(zip(sheet[0], cells, strict=True)) for cells in sheet[1:]]


def listed(pages, **query):
    return {one["manuscript_id"] for one in pages.get("/manuscripts", **query).json()["rows"]}


def assert_counted(pages, counts, opening, user="admin", **query):
    report = Page(pages.get("/report", user, **query)).text
    summary = str(workbook(pages, user, **query)["Summary"])
    for text in (report, summary, Page(pages.get("/flags", user, **query)).text):
        assert f"Flags: {counts}." in text
    assert opening in report and opening in summary


def test_every_page_counts_flags_alike_and_a_dismissed_one_is_not_flagged(keys, pages, settings):
    assert_counted(pages, "5 open, 0 checked, 0 dismissed, 0 confirmed", "5 flags are open.")
    for name, flag, state in (("VL-2", "dual_submission", "dismissed"), ("VL-3", "retracted", "confirmed")):
        subject = f"10.5555/{name.replace('-', '').lower()}"
        assert pages.post("/flags", {"key": keys[name], "flag": flag, "subject": subject, "state": state}).ok
    assert_counted(pages, "3 open, 0 checked, 1 dismissed, 1 confirmed", "3 flags are open, with 1 confirmed.")
    assert_counted(pages, "3 open, 0 checked, 0 dismissed, 0 confirmed", "3 flags are open.", journal=THEIRS)
    pages.limit("ed", OURS)
    assert_counted(pages, "0 open, 0 checked, 1 dismissed, 1 confirmed", "0 flags are open, with 1", "ed")

    digest = write_digest(settings, VisibleJournals(), date.min, "")
    assert "Open flags: 3" in digest.html and "3 newly flagged" in digest.subject
    assert listed(pages, flag="any") == listed(pages, change="flagged") == {"VL-3", "Zyq-2", "Zyq-3"}
    assert (listed(pages, flag="dual_submission"), listed(pages, flag="dismissed")) == ({"Zyq-2"}, {"VL-2"})
    assert "Dismissed: appeared elsewhere" in pages.get("/list", q="VL-2").text
    assert "VL-2" not in Page(pages.get("/report")).text.partition("Flagged for a closer look")[2]
    assert tally(read_outcomes(settings), Home.of(settings)).endswith("2 retracted, 1 dismissed")


def test_the_workbook_does_not_call_an_accepted_match_confirmed(keys, pages, settings):
    assert pages.post("/review", {"key": keys["VL-2"], "verdict": "accept", "doi": "10.5555/vl2"}).ok
    flag = records(workbook(pages)["Flags"])[0]
    assert "confirmed" not in flag and "confirmed" in table(settings, "integrity")
    assert (flag["match_accepted_by_a_person"], flag["state_of_flags"]) == (True, "dual_submission: open")


@pytest.fixture
def twice(services, tmp_path):
    """A paper that came out while it was under review, and again afterwards."""
    services.works = [
        record("first", issued="2021-04-20", container_title=["First Annals"], type="proceedings-article", page="1-12"),
        record("second", container_title=["Second Annals"], page="1-12"),
        record("third", issued="2023-02-10", container_title=["Third Annals"], page="1-12"),
    ]
    return package.track(write_csv(tmp_path / "e.csv", [row("M-1")])).iloc[0]


def test_a_flag_names_the_version_that_raises_it(twice, pages):
    assert twice.doi != "10.5555/first"
    inbox = Page(pages.get("/flags"))
    assert inbox.hidden["subject"] == "10.5555/first" and "First Annals · appeared 2021-04-20" in inbox.text
    assert "First Annals" in pages.get("/case", **inbox.hidden).text
    assert records(workbook(pages)["Flags to discuss"])[0]["DOI"] == "10.5555/first"


def test_a_paper_that_came_out_twice_is_shown_with_both_journals(twice, pages):
    report = Page(pages.get("/report")).text.partition("Came out more than once")[2]
    manuscript = Page(pages.get(f"/manuscript/{twice.manuscript_key}")).text.partition("Why:")[0]
    for text in (report, manuscript, str(workbook(pages)["Came out more than once"])):
        assert "Second Annals" in text and "Third Annals" in text


def test_a_question_is_settled_like_a_flag_and_is_in_no_count(services, tmp_path, pages, settings):
    services.works = [record("a", issued="2021-04-20", page="1-12")]
    more_than_a_year = row("M-1", submitted="2020-01-15")  # it may have been back with its authors
    package.track(write_csv(tmp_path / "e.csv", [more_than_a_year]))
    inbox = Page(pages.get("/flags"))
    assert "Not proven: appeared elsewhere" in inbox.text
    assert "What they do not prove" in pages.get("/case", **inbox.hidden).text
    assert pages.post("/flags", inbox.hidden | {"state": "confirmed", "note": "Asked"}).json()["state"] == "confirmed"
    pages.republish()
    assert "Asked" not in pages.get("/flags").text
    settled = Page(pages.get("/flags", state="confirmed")).text
    assert "Asked" in settled and "0 open, 0 checked, 0 dismissed, 0 confirmed" in settled
    assert "nothing is flagged" in pages.get("/report").text.lower() and not listed(pages, flag="any")
    assert table(settings, "flag_states").empty and len(workbook(pages)["Flags to discuss"]) == 1

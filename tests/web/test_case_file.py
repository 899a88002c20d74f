"""The sheet that an editor prints for one flag."""

import re
from dataclasses import replace
from urllib.parse import urlencode

import pytest

import elsewhere as package
from desk_home import OURS, Page
from elsewhere.integrity.findings import Event
from elsewhere.tracking.current import findings_of
from made_up import HOSTILE, papers, record, row, write_csv


def case_files(pages, user="admin"):
    return [href for href, text in Page(pages.get("/flags", user)).links if text == "Case file"]


def test_every_flag_has_a_neutral_file_with_both_sides(rows, pages):
    links = case_files(pages)
    assert len(links) == 5
    parts = "no finding of misconduct.*Time line.*Source.*records show.*Innocent.*Notes.*is to ask the authors"
    for link in links:
        text = Page(pages.get(link)).text
        assert re.search(parts, text), link
        assert any(text.count(one[2]) == text.count(one[3]) == 2 for one in rows[0] + rows[1]), link


def test_a_file_has_the_dates_the_links_and_the_notes_as_text(keys, pages):
    name = {"key": keys["VL-2"], "flag": "dual_submission", "subject": "10.5555/vl2"}
    assert pages.post("/flags", name | {"state": "checked", "note": HOSTILE}, "ann").ok
    reply = pages.get("/case", **name)
    text = Page(reply).text
    assert re.search("2021-03-01.*2021-04-20.*2021-06-15.*It is the same work.*We had it then.*Checked by ann", text)
    assert HOSTILE in text and HOSTILE not in reply.text


def test_a_limited_account_cannot_tell_a_hidden_pair_from_none(keys, pages):
    pages.limit("ed", OURS)
    assert len(case_files(pages, "ed")) == 2
    replies = [
        pages.get("/case", "ed", key=keys["VL-7"], flag="simultaneous", subject=subject)
        for subject in (keys["Zyq-7"], "nothing")
    ]
    assert {(reply.status_code, reply.text) for reply in replies} == {(404, replies[1].text)}


def with_many_spells(settings, key):
    spells = [
        Event(f"2019-{month:02}-01", "Decided: " + "Revise " * 30, f"the export of {'Voles ' * 9}", "day", True)
        for month in range(1, 13)
    ]
    return [replace(one, time_line=(*spells, *one.time_line)) for one in findings_of(settings, key)]


@pytest.mark.slow
def test_a_crowded_file_prints_on_one_sheet(services, tmp_path, pages, browser, monkeypatch):
    made = papers(40, 7)
    title = " ".join(title for title, _ in made[:6])
    team = "; ".join(team for _, team in made)
    journal = "Transactions of the Royal and Ancient Society for the Study of Voles, Shrews and Other Small Mammals"
    services.works = [record("a", title, team, issued="2021-04-20", container_title=[journal], page="1-12")]
    question = row("M-1", title, team, "2020-01-15", journal=f"Other {journal}")  # which has one more heading
    package.track(write_csv(tmp_path / "e.csv", [question]))
    name = Page(pages.get("/flags")).hidden
    for number in range(6):
        assert pages.post("/flags", name | {"state": "checked", "note": f"Note {number}.\n" + "We wrote.\n" * 190}).ok
    monkeypatch.setattr("elsewhere.reports.case_file.findings_of", with_many_spells)

    page = browser.new_page(extra_http_headers={"Authorization": "Bearer ed"})
    page.goto(f"{pages.url}/case?{urlencode(name)}")
    text = page.inner_text("main")
    assert "Note 5." in text and "6 notes in full" in text and "2021-04-20" in text and team.split("; ")[-1] in text
    for paper in ("A4", "Letter"):
        assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper, path=tmp_path / f"{paper}.pdf"))) == 1

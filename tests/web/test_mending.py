"""Flags, uploads, withdrawals, renamings, erasures and settings, through the pages."""

import json
import shutil

import pandas as pd

from desk_home import OURS, THEIRS, Page
from elsewhere.register.inbox import ingest_inbox
from elsewhere.web.host import TRACKING
from made_up import HOSTILE, TEAM, TITLE, elsewhere, papers, table, write_csv

ODD_HEADER = ["Ref", "Wording", "People", "Type", "Outcome"]
WORDS = [["heading", "Wording", "title"], ["heading", "People", "authors"], ["heading", "Type", ""]]
WORDS += [["heading", "Ref", "manuscript_id"], ["heading", "Outcome", "decision"]]


def test_a_flag_keeps_its_notes_through_reruns_and_gives_them_back_one_by_one(keys, pages, settings, tmp_path):
    flag = {"key": keys["VL-2"], "flag": "dual_submission", "subject": "10.5555/vl2"}
    inbox = Page(pages.get("/flags")).text
    assert "5 open" in inbox and inbox.count("The earlier version is a conference paper") == 2
    assert pages.post("/flags", flag | {"state": "checked"}, "ann").ok
    assert HOSTILE not in pages.post("/flags", flag | {"state": "dismissed", "note": HOSTILE}, "ed").json()["html"]
    shutil.rmtree(tmp_path / "home/tables")
    assert elsewhere("track", "--search-again") == elsewhere("report", "--out", tmp_path / "r.html") == 0
    assert "4 open" in pages.get("/flags").text and HOSTILE in Page(pages.get("/flags", state="dismissed")).text
    [noted] = table(settings, "flag_states").query("state != 'open'").itertuples()
    assert (noted.manuscript_id, noted.state, noted.note, noted.noted_by) == ("VL-2", "dismissed", HOSTILE, "ed")
    undone = [pages.post("/flags", flag | {"state": "undo"}) for _ in range(3)]
    assert [reply.json().get("state") for reply in undone] == ["checked", "open", None]
    assert pages.post("/flags", flag | {"subject": "10.5555/vl3", "state": "checked"}).status_code == 400


def test_the_home_learns_columns_and_decisions_for_files_of_that_layout(pages, settings, tmp_path):
    def upload(step, path, words=()):
        params = {"name": path.name, "journal": "J", "words": json.dumps(words)}
        return pages.post(f"/upload/{step}", data=path.read_bytes(), params=params).json()

    first = write_csv(tmp_path / "1.csv", [["A-1", TITLE, TEAM, "x", "Zapped"]], ODD_HEADER)
    assert "Which column of 1.csv holds the title?" in upload("check", first)["html"]
    asked = upload("check", first, WORDS)["html"]
    assert 'data-word="Zapped"' in asked and "0 new" in asked and "--vocabulary" not in asked
    assert "1 new" in upload("confirm", first, [*WORDS, ["decision", "Zapped", "rejected_before_review"]])["said"]
    assert "detail" in upload("check", first, [["heading", "Ref", "nonsense"]])

    write_csv(tmp_path / "home/inbox/2.csv", [["A-2", *papers(1)[0], "x", "zapped", ""]], [*ODD_HEADER, "Extra"])
    write_csv(tmp_path / "home/inbox/3.csv", [["B-1", "Owls of Orkney", "Letter"]], ["Manuscript ID", "Title", "Type"])
    ingest_inbox(settings)
    assert elsewhere("track") == 0
    read = table(settings, "manuscripts").fillna("").sort_values("manuscript_id")
    assert read[["stage", "article_type"]].values.tolist() == [["desk", ""], ["desk", ""], ["", "Letter"]]

    lesson = pages.get("/settings").text.split('" aria-label="Forget Wording"')[0].rpartition('value="')[2]
    assert pages.post("/settings/forget", {"lesson": lesson}).ok
    assert "Which column" in upload("check", first)["html"]


def test_what_a_limited_account_teaches_holds_for_its_journals_only(pages, tmp_path):
    pages.limit("ed", OURS)
    data = write_csv(tmp_path / "1.csv", [["A-1", TITLE, TEAM, "x", "Reject"]], ODD_HEADER).read_bytes()
    assert pages.post("/upload/confirm", None, "ed", data=data, params={"journal": OURS, "words": json.dumps(WORDS)}).ok
    previews = [pages.post("/upload/check", data=data, params={"journal": one}).text for one in (OURS, THEIRS)]
    assert ["Which column" in preview for preview in previews] == [False, True]


def test_a_wrong_upload_is_foretold_and_taken_back(rows, pages, settings, tmp_path):
    before = table(settings, "outcomes")
    accepted = [[*one[:5], "2021-08-01", "Accept"] for one in rows[0][:3]]
    data = write_csv(tmp_path / "wrong.csv", accepted).read_bytes()
    assert "0 new, 0 changed, 3 no longer tracked" in pages.post("/upload/check", data=data).json()["html"]
    assert "wrong.csv" not in pages.get("/imports").text
    assert pages.post("/upload/confirm", None, "ed", data=data, params={"name": "wrong.csv"}).ok
    assert elsewhere("track") == 0 and len(table(settings, "outcomes")) == len(before) - 3

    imports = Page(pages.get("/imports"))
    assert "UTCed3 rows" in imports.text
    confirmation = Page(pages.get(next(href for href, text in imports.links if text == "Withdraw…")))
    assert "3 will be tracked again" in confirmation.text
    assert [pages.post("/imports/withdraw", confirmation.hidden).status_code for _ in range(2)] == [200, 400]
    pages.republish()
    assert table(settings, "outcomes").equals(before)


def test_a_merger_says_so_and_can_be_undone(rows, pages, settings):
    confirmation = Page(pages.get("/journals/rename", old=THEIRS, new=OURS))
    assert "its 7 manuscripts will be listed under “Vole Letters”, with the 8" in confirmation.text
    for fields, journals in ((confirmation.hidden, 1), (confirmation.hidden | {"undo": "yes"}, 2)):
        assert pages.post("/journals/rename", fields).ok
        pages.republish()
        assert table(settings, "outcomes")["journal"].nunique() == journals


def test_an_erasure_takes_what_was_shown_and_its_notes(keys, pages, tmp_path):
    flag = {"key": keys["VL-7"], "flag": "simultaneous", "subject": keys["Zyq-7"], "state": "checked", "note": "Told"}
    assert pages.post("/flags", flag).ok
    shown = Page(pages.get("/erase", manuscript="Zyq-7"))
    assert "Erase 1 manuscript for good?" in shown.text
    assert pages.post("/erase", shown.hidden | {"manuscript": "", "journal": THEIRS}).status_code == 400
    assert pages.post("/erase", shown.hidden).ok
    pages.republish()
    assert pages.get(f"/manuscript/{keys['Zyq-7']}").status_code == 404
    assert (
        pages.get("/manuscripts").json()["total"] == 14 and "Told" not in pages.get(f"/manuscript/{keys['VL-7']}").text
    )
    assert pd.read_parquet(tmp_path / "home/facts/flag_notes").empty


def test_the_homes_settings_are_kept_unless_a_variable_gives_them(rows, pages, settings, monkeypatch):
    def kept():
        return table(settings, "outcomes")["flags"].str.contains("in_house").sum()

    assert pages.post("/settings/home", {"in_house": "VL Annals\n 1234-5678 "}).ok
    pages.republish()
    assert kept() == 5 and "VL Annals\n1234-5678" in pages.get("/settings").text
    monkeypatch.setenv("ELSEWHERE_IN_HOUSE", "Other")
    assert pages.post("/settings/home", {"in_house": "", "track_accepted": ["yes"]}).ok
    assert pages.triggered == [TRACKING] and "ELSEWHERE_IN_HOUSE sets this" in pages.get("/settings").text
    monkeypatch.delenv("ELSEWHERE_IN_HOUSE")
    assert "VL Annals" in pages.get("/settings").text

"""Between a change on the pages and the DAG that follows it, no page goes on accusing anybody."""

import io

import openpyxl
import pytest

from desk_home import OURS, THEIRS, Page
from elsewhere.reports.labels import FLAG_NAMES
from made_up import write_csv


def accusing_pages(pages, keys, identifier, flag):
    """The pages and downloads that show this manuscript with this flag."""
    label = FLAG_NAMES[flag]
    report = Page(pages.get("/report")).text
    flags_in_report = report.partition("A flag is a reason to look")[2].partition("came more than once")[0]
    at_once = report.partition("With two of your journals at once")[2]
    book = openpyxl.load_workbook(io.BytesIO(pages.get("/download/outcomes.xlsx").content))
    cells = [str(row) for sheet in book for row in sheet.values]
    found = {
        "flags": identifier in Page(pages.get("/flags", flag=flag)).text,
        "manuscript": f'class="flag">{label}' in pages.get(f"/manuscript/{keys[identifier]}").text,
        "list": identifier in pages.get("/manuscripts", flag=flag).text,
        "report": identifier in (at_once if flag == "simultaneous" else flags_in_report),
        "workbook": any(identifier in row and (flag in row or label in row) for row in cells),
    }
    return {name for name, is_shown in found.items() if is_shown}


def upload(pages, path, rows):
    assert pages.post("/upload/confirm", data=write_csv(path, rows).read_bytes()).ok


def refuse_the_match(pages, keys, rows, tmp_path):
    assert pages.post("/review", {"key": keys["VL-2"], "verdict": "refuse", "doi": "10.5555/vl2"}).ok


def correct_the_dates(pages, keys, rows, tmp_path):
    corrected = [[*one[:4], "2021-01-01", "2021-02-01", one[6]] for one in (rows[0][2], rows[0][7])]
    withdraw_the_file(pages, keys, rows, tmp_path)
    upload(pages, tmp_path / "corrected.csv", corrected)


def withdraw_the_file(pages, keys, rows, tmp_path):
    links = [href for href, text in Page(pages.get("/imports")).links if text == "Withdraw…"]
    assert pages.post("/imports/withdraw", Page(pages.get(links[-1])).hidden).ok


def erase_the_journal(pages, keys, rows, tmp_path):
    assert pages.post("/erase", Page(pages.get("/erase", journal=OURS)).hidden).ok


def merge_the_journals(pages, keys, rows, tmp_path):
    assert pages.post("/journals/rename", {"old": THEIRS, "new": OURS}).ok


@pytest.mark.parametrize("change", [refuse_the_match, correct_the_dates, withdraw_the_file, erase_the_journal])
def test_a_flag_on_a_paper_goes_at_once(rows, keys, pages, tmp_path, change):
    name = {"key": keys["VL-2"], "flag": "dual_submission", "subject": "10.5555/vl2"}
    assert pages.get("/case", **name).ok
    assert accusing_pages(pages, keys, "VL-2", "dual_submission") == {
        "flags",
        "manuscript",
        "list",
        "report",
        "workbook",
    }
    change(pages, keys, rows, tmp_path)
    assert accusing_pages(pages, keys, "VL-2", "dual_submission") == set()
    assert pages.get("/case", **name).status_code == 404
    assert "flags" in accusing_pages(pages, keys, "Zyq-2", "dual_submission")


@pytest.mark.parametrize("change", [correct_the_dates, withdraw_the_file, erase_the_journal, merge_the_journals])
def test_a_simultaneous_submission_goes_at_once(rows, keys, pages, tmp_path, change):
    name = {"key": keys["VL-7"], "flag": "simultaneous", "subject": keys["Zyq-7"]}
    assert pages.get("/case", **name).ok
    assert accusing_pages(pages, keys, "Zyq-7", "simultaneous") == {"flags", "manuscript", "report", "workbook"}
    change(pages, keys, rows, tmp_path)
    assert accusing_pages(pages, keys, "Zyq-7", "simultaneous") == set()
    assert pages.get("/case", **name).status_code == 404

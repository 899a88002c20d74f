import io
from datetime import date

import openpyxl
import pytest

from made_up import TEAM, TITLE, elsewhere, papers, read_csv, record, write_csv


def look_up(tmp_path, rows, header, status=0):
    assert elsewhere("lookup", write_csv(tmp_path / "in.csv", rows, header), "--out", tmp_path / "out.csv") == status
    return read_csv(tmp_path / "out.csv")


def test_rows_and_columns_come_back_in_order(services, tmp_path, capsys):
    services.works = [record("a")]
    rows = [
        ["007", "Nothing of this kind was ever written", "NA", "mine"],
        ["", "", "", ""],
        ["2", TITLE, "https://doi.org/10.5555/KEPT", ""],
        ["3", TITLE.upper(), "", "=1+1"],
        ["4", "", "", ""],
    ]
    out = look_up(tmp_path, rows, ["Code", "Article title", "doi", "status"])
    assert list(out[0]) == ["Code", "Article title", "doi", "original_status", "status", "probability", "match_title"]
    assert [(r["Code"], r["doi"], r["status"], r["original_status"]) for r in out] == [
        ("007", "NA", "not_found", "mine"),
        ("", "", "", ""),
        ("2", "https://doi.org/10.5555/KEPT", "published", ""),
        ("3", "10.5555/a", "published", "'=1+1"),
        ("4", "", "", ""),
    ]
    assert len(services.searches) == 2
    assert "in.csv, row 6: It has no title" in capsys.readouterr().err
    assert not (tmp_path / "home/tables").exists()


@pytest.mark.parametrize(
    ("header", "hint", "expected"),
    [
        ("Journal", "J. Invented Ecol.", ("published", "10.5555/b")),
        ("Year", "2022", ("published", "10.5555/a")),
        ("Date of publication", "3/14/2012", ("published", "10.5555/b")),
        ("Authors", TEAM, ("published", "10.5555/a")),
        ("Notes", "", ("review", "10.5555/a")),
    ],
)
def test_authors_year_and_journal_tell_namesakes_apart(services, tmp_path, header, hint, expected):
    other = record(
        "b", TITLE, "Quillon, Pia; Rushmere, Odo", "2012-01-05", container_title=["Journal of Invented Ecology"]
    )
    services.works = [record("a"), other]
    [row] = look_up(tmp_path, [[TITLE, hint]], ["Title", header])
    assert (row["status"], row["doi"]) == expected


@pytest.mark.parametrize(("title", "status"), [("Hedgerows and dormice", "review"), (TITLE, "published")])
def test_a_short_title_in_another_journal_is_doubted(services, tmp_path, title, status):
    services.works = [record("a", title, container_title=["Invented Ecology"])]
    rows = look_up(tmp_path, [[title, "Made-up Medicine"], [title, "Invent. Ecol."]], ["Title", "Journal"])
    assert [row["status"] for row in rows] == [status, "published"]


def test_half_a_character_in_json_is_dropped(services, tmp_path):
    (tmp_path / "t.json").write_text('[{"title": "Voles", "no\\ud800tes": "cut \\ud83d"}]')
    assert elsewhere("lookup", tmp_path / "t.json", "--out", tmp_path / "out.csv") == 0
    assert read_csv(tmp_path / "out.csv")[0]["notes"].strip() == "cut"


def test_a_far_year_is_doubted_and_a_verdict_settles_it(services, tmp_path, monkeypatch):
    services.works = [record("a")]
    assert look_up(tmp_path, [[TITLE, "2012"]], ["Title", "Year"])[0]["status"] == "review"
    # Our own output as input: a candidate is not a DOI that was already there.
    assert elsewhere("lookup", tmp_path / "out.csv", "--out", tmp_path / "again.csv") == 0
    assert read_csv(tmp_path / "again.csv") == read_csv(tmp_path / "out.csv")
    monkeypatch.setattr("sys.stdin", io.StringIO("a\n"))
    assert elsewhere("review") == 0
    assert look_up(tmp_path, [[TITLE, "2012"]], ["Title", "Year"])[0]["status"] == "published"
    assert len(services.searches) == 1


def test_a_failed_search_is_pending_and_only_it_is_repeated(services, tmp_path):
    titles = [title for title, _ in papers(4)]
    services.works = [record(f"p{n}", title) for n, title in enumerate(titles)]
    services.fault = lambda _, params: (400, "no") if titles[1] in params["query.bibliographic"] else None
    rows = [[title] for title in titles]
    assert [row["status"] for row in look_up(tmp_path, rows, ["Title"], 1)] == [
        "published",
        "pending",
        *["published"] * 2,
    ]
    services.fault = lambda *_: None
    assert {row["status"] for row in look_up(tmp_path, rows, ["Title"])} == {"published"}
    assert len(services.searches) == 5


def test_a_workbook_keeps_its_numbers_and_dates(services, tmp_path):
    services.works = [record("a")]
    book = openpyxl.Workbook()
    for cells in (["Title", "Paid", "On", "DOI"], [TITLE, 1200.5, date(2022, 3, 1), None]):
        book.active.append(cells)
    book.save(tmp_path / "in.xlsx")
    assert elsewhere("lookup", tmp_path / "in.xlsx", "--out", tmp_path / "out.xlsx") == 0
    _, (title, paid, day, theirs, ours, *_) = openpyxl.load_workbook(tmp_path / "out.xlsx").active.values
    assert (title, paid, day.date(), theirs, ours) == (TITLE, 1200.5, date(2022, 3, 1), None, "10.5555/a")

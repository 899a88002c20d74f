import re
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

import made_up_publisher
from desk_home import Page
from elsewhere.reports.board_figures import SMALLEST_GROUP, pooled, share
from elsewhere.settings import Settings
from made_up import HOSTILE, elsewhere, papers, record, row, table, write_csv


def test_wilsons_interval():
    # 5 of 20: the middle is (0.25 + 1.92/20) / (1 + 3.84/20) = 0.2903, and the half-width 0.1784.
    assert share(5, 20) == pytest.approx((0.25, 0.1119, 0.4687), abs=1e-4)
    assert str(share(0, 10)) == "0% (0 to 28%)" and share(3, 9) is None


@given(st.lists(st.integers(1, 30), min_size=1, max_size=12), st.integers(2, 8))
def test_no_small_group_is_shown_or_can_be_worked_out_from_the_total(sizes, most):
    rows = pooled([{"segment": str(at), "manuscripts": size} for at, size in enumerate(sizes)], most)
    assert sum(one["manuscripts"] for one in rows) == sum(sizes) and len(rows) <= most
    assert len(rows) == 1 or min(one["manuscripts"] for one in rows) >= SMALLEST_GROUP


def test_it_holds_nothing_of_any_manuscript_and_prints_on_two_to_four_pages(tmp_path, monkeypatch, browser):
    for name, value in {"SOURCE": "snapshot", "AS_OF": date(2026, 6, 30), "TRACK_ACCEPTED": "true"}.items():
        monkeypatch.setenv(f"ELSEWHERE_{name}", str(value))
    settings = Settings.load()
    assert elsewhere("track", made_up_publisher.set_up(settings, tmp_path / "made-up")) == 0
    assert elsewhere("report", "--board", "--out", tmp_path / "board.html") == 0
    board, outcomes = (tmp_path / "board.html").read_text(), table(settings, "outcomes")
    columns = ["title", "manuscript_id", "manuscript_key", "doi", "preprint_doi", "match_title", "editor"]
    secrets = {value for name in columns for value in outcomes[name].dropna()}
    secrets |= {author["family"] for team in table(settings, "manuscripts")["author_details"] for author in team}
    assert len(secrets) > 2000 and not [secret for secret in secrets if secret in board]
    assert not re.search(r"<script|10\.5555|journals\.csv", board)
    text = Page(re.sub(r"<style>.*</style>", "", board, flags=re.S)).text
    assert "China" in text and "All others" in text and not re.search("Chile|[Ff]lag|etract", text)

    page = browser.new_page()
    page.goto((tmp_path / "board.html").as_uri())
    for paper in ("A4", "Letter"):
        assert 2 <= len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) <= 4


def test_it_names_no_rare_destination_and_refuses_too_few_manuscripts(services, tmp_path, capsys):
    made, out = papers(12), tmp_path / "board.html"
    services.works = [
        record(f"p{n}", *paper, container_title=["Rare Letters" if n < 4 else "Usual & <Common>"])
        for n, paper in enumerate(made)
    ]
    rows = [row(str(n), *paper, journal=HOSTILE if n else "Tiny") for n, paper in enumerate(made)]
    assert elsewhere("track", write_csv(tmp_path / "e.csv", rows)) == elsewhere("report", "--board", "--out", out) == 0
    assert "Usual &amp; &lt;Common" in out.read_text() and not re.search("Rare Letters|Tiny|<script", out.read_text())
    assert elsewhere("report", "--board", "--journal", "Tiny", "--out", out) == 2
    assert "could identify an author" in capsys.readouterr().err
    assert elsewhere("report", "--board", "--out", tmp_path / "board.xlsx") == 2

"""From the report's figures to their manuscripts, and what is new."""

import io
import json
import re
from datetime import UTC, datetime, timedelta

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pytest
from hypothesis import given
from hypothesis import strategies as st

from desk_home import OURS, Page
from elsewhere.desk.visits import note_visit
from elsewhere.store.home import Home
from elsewhere.text.searching import word_pattern
from elsewhere.text.titles import fold
from made_up import elsewhere, record


def ids(pages, **query):
    return [one["manuscript_id"] for one in pages.get("/manuscripts", **query).json()["rows"]]


@pytest.mark.parametrize(("user", "query"), [("admin", {}), ("admin", {"journal": OURS, "period": "2021"}), ("ed", {})])
def test_every_figure_that_is_a_link_equals_the_count_of_its_list(rows, pages, user, query):
    pages.limit("ed", OURS)
    report = pages.get("/report", user, **query)
    figures = {
        (href, int(number[0]))
        for href, text in Page(report).links
        if href.startswith("/list") and (number := re.search(r"\b\d+\b", text)) and "script" not in text
    }
    charts = json.loads(re.search(r'id="data">(.*?)</script>', report.text)[1])["charts"]
    for name, axis in (("fate", "y"), ("journal", "x"), ("publisher", "x")):
        for trace in charts[name]["data"]:
            figures |= {(f"/list?{link}", count) for link, count in zip(trace["customdata"], trace[axis], strict=True)}
    assert len(figures) > 25
    for href, count in figures:
        assert pages.get(href.replace("/list", "/manuscripts"), user).json()["total"] == count, href


def test_the_list_filters_sorts_and_downloads_as_shown(rows, pages):
    for typed in ("aesop muller", "LUKASZ soren", "MÜLLER", "</script>"):
        assert ids(pages, q=typed) == ["VL-6"]
    assert ids(pages, q=".*") == ids(pages, flag="retract") == []
    asked = {"editor": "Éva Straße", "flag": "any", "sort": "-manuscript_id"}
    assert ids(pages, **asked) == ["VL-3", "VL-2"] and "2 manuscripts" in pages.get("/list", **asked).text
    [link] = [href for href, text in Page(pages.get("/list", **asked)).links if text == "CSV"]
    assert pd.read_csv(io.BytesIO(pages.get(link).content))["manuscript_id"].tolist() == ["VL-3", "VL-2"]
    assert [pages.get("/list", **bad).status_code for bad in ({"sort": "x"}, {"since": "soon"})] == [400, 400]


@given(st.text(st.characters(max_codepoint=0x24F, exclude_categories=["Cc", "Cs"]), min_size=1, max_size=8))
def test_a_typed_word_finds_its_plain_form_and_is_never_a_pattern(word):
    found = pc.match_substring_regex(pa.array([fold(word), "\u4e00"]), word_pattern(word), ignore_case=True)
    assert found.to_pylist() == [True, not fold(word)]


def test_news_starts_at_the_last_visit_and_outlasts_a_later_run(rows, pages, services, settings, monkeypatch):
    assert "Newly found: 10" in Page(pages.get("/report")).text
    note_visit(Home.of(settings), "ed")
    services.works.append(record("late", *rows[0][5][2:4]))
    assert elsewhere("track", "--search-again") == elsewhere("track") == 0
    monkeypatch.setattr(
        "elsewhere.web.report.note_visit", lambda *who: note_visit(*who, datetime.now(UTC) + timedelta(1))
    )
    for _ in ("first", "reloaded"):
        page = Page(pages.get("/report", "ed"))
        assert "Your last visit" in page.text and "Newly found: 1." in page.text
    [link] = [href for href, _ in page.links if "change=found" in href]
    assert "VL-5" in pages.get(link).text
    assert "Newly found: 11" in Page(pages.get("/report", "ed", since="2020-01-01")).text
    assert "Nothing has changed" in Page(pages.get("/report", "ed", since="2999-01-01")).text


def test_a_manuscripts_page_tells_its_history_in_order(keys, pages):
    assert pages.post("/review", {"key": keys["VL-4"], "verdict": "accept", "doi": "10.5555/vl4"}, "ed").ok
    pages.republish()
    history = "Imported from vl.csv as rejected.*Searched, with 1 candidate.*waits to be checked.*same paper.*ed.*Found"
    assert re.search(f"Candidates.*Part II.*History.*{history}", Page(pages.get(f"/manuscript/{keys['VL-4']}")).text)
    assert pages.get("/manuscript/none").status_code == 404


def test_undo_walks_back_through_ones_own_decisions(keys, pages):
    for name in ("VL-4", "Zyq-4"):
        assert pages.post("/review", {"key": keys[name], "verdict": "refuse", "doi": f"10.5555/{name[:-2]}4"}, "ed").ok
    assert "Your last decision" not in pages.get("/review", "other").text
    for name in ("Zyq-4", "VL-4"):
        assert f"Your last decision: {name}" in Page(pages.get("/review", "ed")).text
        assert pages.post("/review", {"key": keys[name], "verdict": "undo"}, "ed").json() == {"status": "review"}
    assert "Your last decision" not in pages.get("/review", "ed").text


def test_no_page_says_review_but_of_peer_review(keys, pages):
    for path in ("/report", "/list", "/review", "/flags", "/imports", "/settings", f"/manuscript/{keys['VL-4']}"):
        text = Page(re.sub(r"<script.*?</script>", "", pages.get(path).text, flags=re.S)).text.lower()
        assert "review" not in re.sub("(peer|under) review", "", text), path

"""A person's answer can accuse, so nobody gives one blindly or overrules a colleague unawares."""

import re
from concurrent.futures import ThreadPoolExecutor

import pytest

import elsewhere as package
from desk_home import Page
from elsewhere.tracking.review import open_case, record_verdict
from made_up import HOSTILE, TITLE, record, row, write_csv
from user import succeed

EARLY = "10.5555/early"
FAR = "10.5555/far"


@pytest.fixture
def key(services, tmp_path):
    """A doubtful match that appeared while the manuscript was under review."""
    services.works = [
        record("early", f"{TITLE}. Part II", issued="2021-04-20", page="11-24"),
        record("far", f"Owls of Orkney {HOSTILE}", "Zellwyn, Uri; Yarrow, Xan"),
    ]
    return package.track(write_csv(tmp_path / "e.csv", [row("M-1", f"{TITLE}. Part I")]))["manuscript_key"][0]


def standing(settings, key):
    review = open_case(settings, key).match.review
    return review and (review.who, review.verdict, review.doi)


def test_the_page_weighs_the_candidate_and_has_no_default_answer(key, pages):
    reply = pages.get("/review")
    assert re.search("For the same paper.+Against.+Accepting it would raise a flag: appeared", Page(reply).text)
    assert "primary" not in reply.text and "autofocus" not in reply.text and "unrelated" not in reply.text


def test_the_terminal_weighs_the_candidate(key):
    said = succeed("review", answer=lambda _: "q")
    assert re.search("For .+Against .+Accepting it would raise a flag: appeared", said, re.S)


def test_a_pasted_doi_is_shown_with_a_warning_and_not_stored(key, pages, settings):
    text = Page(pages.get("/review", key=key, pasted=f"https://doi.org/{FAR}")).text
    assert "Owls of Orkney" in text and "looks unrelated" in text and "would raise" not in text
    assert standing(settings, key) is None


@pytest.mark.parametrize(("typed", "said"), [(HOSTILE, "not a DOI"), ("10.5555/none", "No record of")])
def test_a_doi_without_a_record_leaves_the_case_on_the_page(key, pages, typed, said):
    reply = pages.get("/review", key=key, pasted=typed)
    assert said in reply.text and "M-1" in reply.text and HOSTILE not in reply.text


@pytest.mark.parametrize(("answer", "stored"), [("q", None), ("r", None), ("a", ("Ed", "accept", FAR))])
def test_the_terminal_stores_a_typed_doi_only_once_it_is_accepted(key, settings, monkeypatch, answer, stored):
    monkeypatch.setattr("sys.stdin.isatty", lambda: True)
    answers = iter([FAR, answer, "q"])
    assert "looks unrelated" in succeed("review", "--reviewer", "Ed", answer=lambda _: next(answers))
    assert standing(settings, key) == stored


def test_a_doi_that_a_program_pipes_in_is_shown_and_accepted(key, settings):
    answers = iter([FAR, "q"])
    assert "looks unrelated" in succeed("review", "--reviewer", "Ed", answer=lambda _: next(answers))
    assert standing(settings, key) == ("Ed", "accept", FAR)


def test_the_second_editor_is_told_and_may_then_overrule(key, pages, settings):
    verdict = {"key": key, "doi": EARLY, "seen": ""}
    assert pages.post("/review", verdict | {"verdict": "refuse"}, "ann").ok
    for answer in ("accept", "undo"):
        second = pages.post("/review", verdict | {"verdict": answer}, "ed")
        assert second.status_code == 409 and f"ann refused {EARLY}" in second.json()["detail"]
    assert standing(settings, key) == ("ann", "refuse", EARLY)
    assert pages.post("/review", verdict | {"verdict": "accept", "seen": open_case(settings, key).seen}, "ed").ok
    assert standing(settings, key) == ("ed", "accept", EARLY)


def test_of_answers_that_cross_only_one_is_stored(key, pages):
    verdict = {"key": key, "doi": EARLY, "verdict": "refuse", "seen": ""}
    with ThreadPoolExecutor() as pool:
        replies = pool.map(lambda user: pages.post("/review", verdict, user), ("ann", "ed", "flo"))
    assert sorted(reply.status_code for reply in replies) == [200, 409, 409]


def test_a_program_overrules_and_is_told_so(key, pages):
    assert pages.post("/review", {"key": key, "doi": EARLY, "verdict": "refuse"}, "ann").ok
    reply = pages.post("/review", {"key": key, "doi": EARLY, "verdict": "accept"}, "ed").json()
    assert reply["status"] == "published" and "ann refused" in reply["said"]


def test_the_terminal_tells_the_second_editor(key, settings):
    def answer(_):
        if standing(settings, key):
            return "q"
        record_verdict(settings, key, "refuse", EARLY, "Ann")
        return "a"

    assert re.search("not stored.*Ann refused", succeed("review", answer=answer))
    assert standing(settings, key) == ("Ann", "refuse", EARLY)


@pytest.mark.slow
def test_in_a_browser_an_editor_looks_at_a_doi_is_overtaken_and_insists(key, pages, settings, browser):
    page = browser.new_page(extra_http_headers={"Authorization": "Bearer ed"})
    page.goto(f"{pages.url}/review")
    page.get_by_label("Another DOI").fill(FAR)
    page.keyboard.press("Enter")
    page.get_by_text("looks unrelated").wait_for()
    record_verdict(settings, key, "refuse", EARLY, "Ann")
    page.get_by_role("button", name="Same paper").click()
    page.get_by_text("Your answer was not stored").wait_for()
    assert standing(settings, key) == ("Ann", "refuse", EARLY)
    page.get_by_role("button", name="Same paper").click()
    page.get_by_text("M-1 is now: published").wait_for()
    assert standing(settings, key) == ("ed", "accept", FAR)
    page.get_by_role("button", name="Undo").click()
    page.get_by_text("Already decided: Ann refused").wait_for()

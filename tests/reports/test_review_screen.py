import re

import pytest
from fastapi.testclient import TestClient

import elsewhere as package
from elsewhere.store import derived
from elsewhere.store.home import Home
from elsewhere.store.schemas.tracking import OUTCOMES
from elsewhere.tracking.review import open_case, record_verdict, review_queue
from elsewhere.web.access import Host, Visitor
from elsewhere.web.app import create_app
from made_up import HEADER, TEAM, TITLE, record, row, write_csv
from user import succeed

SHARED = "Gaps of more than ten metres halved the rate at which field voles spread along a hedgerow"
OURS = f"We trapped animals on twelve farms for three summers, and marked all that we caught. {SHARED}. {'Yes. ' * 5}"
THEIRS = f"{SHARED}, in the lowlands of England. It is <svg onload=alert(1)> what the models of dispersal say."


@pytest.fixture
def key(services, settings, tmp_path):
    services.works = [
        record("two", f"{TITLE}. Part II", abstract=f"<jats:p>{THEIRS}</jats:p>"),
        record("erratum", f"Correction to: {TITLE}. Part I", TEAM),
    ]
    export = write_csv(tmp_path / "e.csv", [[*row("M-1", f"{TITLE}. Part I"), OURS]], [*HEADER, "Abstract"])
    return package.track(export)["manuscript_key"][0]


def page(**params):
    host = Host(lambda: Visitor("Ed", True, True, False), lambda *_: None)
    return TestClient(create_app(host)).get("/review", params=params).raise_for_status().text


def test_the_page_marks_shared_passages_and_keeps_text_as_text(key):
    shown = page(key=key)
    assert re.findall('<mark class="shared">(.*?)</mark>', shown) == [SHARED, SHARED]
    assert "twelve farms" in shown and "&lt;svg onload" in shown and "<svg" not in shown


def test_the_terminal_marks_shared_passages(key):
    said = " ".join(succeed("review", "M-1", answer=lambda _: "q").split())
    assert said.count(f"«{SHARED}»") == 2


def test_a_hopeless_candidate_is_shown_only_on_request(key):
    assert "Correction" not in page(key=key) and "Correction" in page(key=key, hopeless=1)
    before, after = succeed("review", "M-1", answer=lambda _, keys=iter("hq"): next(keys)).split("Type h")
    assert "Correction" not in before and "Correction" in after


@pytest.mark.parametrize("verdict", ["accept", "refuse"])
def test_a_hopeless_candidate_that_was_judged_stays_in_sight(services, settings, key, verdict):
    asked = len(services.requests)
    record_verdict(settings, key, verdict, "10.5555/erratum", "Ed")
    assert "10.5555/erratum" in [candidate.work.doi for candidate in open_case(settings, key).candidates]
    assert len(services.requests) == asked


def test_the_queue_starts_with_the_likeliest_whatever_it_would_flag(settings):
    stakes = {"likely": (0.8, None, None), "top": (0.4, 99, False), "less": (0.4, 0, False), "flag": (0.07, 999, True)}
    rows = [
        {"manuscript_key": key, "status": "review", "probability": chance, "citations": cited, "would_flag": flag}
        for key, (chance, cited, flag) in sorted(stakes.items())
    ]
    with derived.edition(Home.of(settings), OUTCOMES) as new:
        new.add(OUTCOMES, [*rows, {"manuscript_key": "done", "status": "published", "probability": 1.0}])
    assert review_queue(settings) == list(stakes)

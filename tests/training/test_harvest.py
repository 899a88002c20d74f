import re
from datetime import date
from itertools import count

import pytest
from hypothesis import given
from hypothesis import strategies as st

from elsewhere.errors import InputError, SourceDown
from elsewhere.services import arxiv, http
from elsewhere.store import facts
from elsewhere.store.home import Home
from elsewhere.store.schemas.training import ARXIV_PAPERS
from elsewhere.training.harvest import Bounds, harvest
from fakes import oai_page, oai_record

SINCE_2020 = Bounds(first=date(2020, 1, 1))


@pytest.fixture(autouse=True)
def archive(services, monkeypatch):
    monkeypatch.setattr(arxiv, "PACE", 0.02)
    monkeypatch.setattr(http, "BACK_OFF", (0, 0))
    services.papers = [
        {
            "id": f"2001.{n:05}",
            "title": f"Early {n}",
            "authors": "Corvane, Cleo",
            "date": "2020-01-05",
            "doi": f"10.5555/{n}",
        }
        for n in range(35)
    ]


def stored(settings):
    return {row["arxiv_id"]: row for row in facts.read(Home.of(settings), ARXIV_PAPERS).to_pylist()}


def interrupted(services, settings):
    turn = count()
    services.fault = lambda *_: (503, "", {"Retry-After": "0"}) if next(turn) >= 2 else None
    with pytest.raises(SourceDown):
        harvest(settings, SINCE_2020)
    assert len(stored(settings)) == 20
    services.fault, services.requests = lambda *_: None, []


def test_an_interrupted_harvest_resumes_at_its_page(services, settings):
    interrupted(services, settings)
    assert harvest(settings, SINCE_2020) == 15
    assert (len(stored(settings)), len(services.requests)) == (35, 2)


def test_an_expired_token_starts_the_list_again(services, settings):
    interrupted(services, settings)
    services.oai_day = "2026-03-02"
    harvest(settings, SINCE_2020)
    assert len(stored(settings)) == 35


def test_the_earliest_abstract_is_kept_and_a_paper_without_one_gains_it(services, settings):
    early, late, comment = (f"{start} " + " ".join(["and so on"] * 12) for start in ("Early", "Late", "Comment:"))
    services.papers[0] |= {"abstract": early, "comment": comment}
    services.papers[1] |= {"comment": comment}
    harvest(settings, SINCE_2020)
    for paper in services.papers[:2]:
        paper |= {"title": "As published", "abstract": late, "doi": "", "modified": "2026-04-01"}
    harvest(settings, SINCE_2020)
    assert [
        (paper["title"], paper["abstract"], paper["dois"]) for _, paper in sorted(stored(settings).items())[:2]
    ] == [
        ("Early 0", early, "10.5555/0"),
        ("Early 1", late, "10.5555/1"),
    ]


def test_a_later_harvest_adds_the_doi_and_keeps_the_early_title(services, settings):
    del services.papers[0]["doi"]
    harvest(settings, SINCE_2020)
    services.papers[0] |= {
        "title": "As published",
        "authors": "New, N.",
        "doi": "10.5555/late",
        "modified": "2026-04-01",
    }
    assert harvest(settings, SINCE_2020) == 1
    assert services.requests[-1][1]["from"] == "2026-03-01"
    paper = stored(settings)["2001.00000"]
    assert (paper["title"], paper["author_details"][0]["family"], paper["dois"]) == (
        "Early 0",
        "Corvane",
        "10.5555/late",
    )


def test_a_first_run_is_bounded_by_its_pairs_and_sets(services, settings):
    assert harvest(settings, Bounds(sets=("cs",), max_pairs=15)) == 20
    assert services.requests[0][1]["set"] == "cs"


def test_requests_keep_the_pace(services, settings, monkeypatch):
    monkeypatch.setattr(arxiv, "PACE", 0.2)
    harvest(settings, SINCE_2020)
    assert services.arrivals[-1] - services.arrivals[0] > 0.5


def test_several_dois_deleted_records_and_protocol_errors():
    paper = {
        "id": "hep-th/9901001",
        "title": "A\n  title",
        "authors": "Zellwyn Jr, Uri; The Vole Collaboration",
        "date": "1999-01-01",
    }
    deleted = '<record><header status="deleted"><identifier>oai:arXiv.org:1</identifier></header></record>'
    page = oai_page(deleted + oai_record(paper | {"doi": "10.5555/A; 10.5555/b;2-x 10.5555/c"}))
    [found] = arxiv.parse_page(page.encode()).papers
    assert (found.manuscript.manuscript_id, found.manuscript.title) == ("hep-th/9901001", "A title")
    assert found.dois == ("10.5555/a", "10.5555/b;2-x", "10.5555/c")
    with pytest.raises(InputError, match="badArgument"):
        arxiv.parse_page(oai_page('<error code="badArgument">no</error>').encode())


@given(st.integers(0, 300))
def test_a_page_cut_short_is_never_taken_for_the_last(length):
    page = oai_page(oai_record({"id": "1", "title": "T", "authors": "A", "date": "2020-01-01"}))
    with pytest.raises(ValueError, match="unreadable"):
        arxiv.parse_page(page.encode()[:length])


def page_of_three(damage):
    papers = [{"id": n, "title": f"Voles@{n}", "authors": "A", "date": "2020-01-01"} for n in "123"]
    records = "".join(map(oai_record, papers))
    page = oai_page(f"<ListRecords>{records}<resumptionToken>next</resumptionToken></ListRecords>").encode()
    for placeholder, put in damage.items():
        page = page.replace(placeholder, put)
    return arxiv.parse_page(page)


@pytest.mark.parametrize(
    ("bad", "left"),
    [(b"\x01", ""), (b"\x00", ""), (b"\x0c", " "), (b"&#1;", ""), (b"&#x1B;", ""), (b"&#xD800;", ""), (b"&#11;", " "),
     (b"&#99999999;", ""), (b"\xff", ""), (b"\xc3", ""), (b"\xef\xbf\xbe", ""), (b"&", "&"), (b"\x01&#233;", "é")],
)  # fmt: skip
def test_a_bad_character_costs_only_itself(bad, left):
    page = page_of_three({b"@2": bad + b"2"})
    assert [paper.manuscript.title for paper in page.papers] == ["Voles@1", f"Voles{left}2", "Voles@3"]


@given(st.sampled_from("123"), st.binary(max_size=8) | st.sampled_from([b"<", b"</record>", b"<i>", b"<!--"]))
def test_damage_to_a_record_costs_at_most_that_record(damaged, junk):
    page = page_of_three({f"@{damaged}".encode(): junk})
    assert {paper.manuscript.manuscript_id for paper in page.papers} >= set("123") - {damaged}
    assert page.token == "next"


def failing_runs(settings, runs):
    for _ in range(runs):
        with pytest.raises(SourceDown):
            harvest(settings, SINCE_2020)


@pytest.mark.parametrize(
    "damage",
    [lambda page, _: page[:400], lambda page, token: re.sub("(?<=<resumptionToken>)[^<]+", token, page)],
    ids=["cut short", "leads to itself"],
)
def test_a_page_that_stays_broken_costs_the_rest_of_its_day(services, settings, damage):
    for n, paper in enumerate(services.papers):
        paper["modified"] = "2020-01-01" if n < 15 else "2020-01-05"

    def fault(path, params):
        token = params.get("resumptionToken", "")
        return (200, damage(services.answer(path, params)[1], token)) if token.endswith("2020-01-01|9|10") else None

    services.fault = fault
    failing_runs(settings, 3)
    harvest(settings, SINCE_2020)
    assert stored(settings).keys() >= {paper["id"] for paper in services.papers[15:]}


def test_a_proxys_error_page_costs_nothing(services, settings):
    services.papers[0]["modified"] = "2020-01-01"
    services.fault = lambda *_: (200, "<html>Back soon")
    failing_runs(settings, 3)
    services.fault = lambda *_: None
    assert harvest(settings, SINCE_2020) == 35

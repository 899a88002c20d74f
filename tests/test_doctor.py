import json

import pytest

from elsewhere.doctor import public_papers as papers
from elsewhere.services import arxiv, crossref
from made_up import abstract, published_papers, record, stamped, write_jsonl
from user import command, succeed

TODAY, WEEK_AGO = "2026-03-10", "2026-03-03"


@pytest.fixture
def as_assumed(services, monkeypatch):
    """Made-up records under the DOIs that the doctor asks for."""
    monkeypatch.setattr(arxiv, "PACE", 0.01)
    monkeypatch.setattr(crossref, "PAGE_ROWS", 2)
    monkeypatch.setenv("ELSEWHERE_AS_OF", TODAY)
    monkeypatch.setenv("ELSEWHERE_ENRICH", "openalex,europepmc")
    article = {
        "DOI": papers.ARTICLE, "ISSN": [papers.ARTICLES_ISSN], "abstract": abstract(1), "is-referenced-by-count": 9,
        "assertion": [{"name": "received", "value": "2021-05-11"}], "created": stamped("2022-02-10"),
    }  # fmt: skip
    retraction = {"type": "retraction", "DOI": "10.5555/notice", "updated": stamped("2022-05-01")}
    link = {"is-preprint-of": [{"id-type": "doi", "id": "10.5555/article"}]}
    services.works += [
        record("a", papers.ARTICLE_AS_MANUSCRIPT.title) | article,
        record("b", papers.ACCENTED_AS_MANUSCRIPT.title) | {"DOI": papers.ACCENTED},
        record("c") | {"DOI": papers.RETRACTED, "updated-by": [retraction]},
        record("d") | {"DOI": papers.PREPRINT, "type": "posted-content", "relation": link},
        record("notice") | {"update-to": [retraction | {"DOI": papers.RETRACTED}]},
        *(record(f"new-{number}") | {"created": stamped(WEEK_AGO)} for number in range(3)),
    ]
    services.openalex[papers.ARTICLE] = services.europepmc[papers.ARTICLE] = abstract(1)
    services.impacts[papers.ARTICLE] = 3.0
    services.journals = [{"issn": [papers.ARTICLES_ISSN], "summary_stats": {"2yr_mean_citedness": 2}, "apc_usd": 100}]
    paper = {"title": "Voles", "authors": "Aldermoor, Ada", "date": WEEK_AGO, "doi": "10.5555/v"}
    services.papers = [paper | {"id": f"2603.{number:05}"} for number in range(12)]
    return services


def failures(said):
    return [line for line in said.splitlines() if line.startswith("  FAIL")]


def test_without_live_it_asks_nobody_and_makes_no_home(services, tmp_path):
    said = succeed("doctor")
    assert "does not exist yet" in said and "--live" in said
    assert not services.requests and not (tmp_path / "home").exists()


def test_it_finds_a_misspelt_variable_a_missing_address_and_a_missing_snapshot(monkeypatch, tmp_path):
    monkeypatch.setenv("ELSEWHERE_MAIL_TO", "me@example.org")
    status, said = command("doctor")
    assert status == 1 and len(failures(said)) == 2 and "The nearest is ELSEWHERE_MAILTO" in said
    status, said = command("doctor", "--source", "snapshot")
    assert "no snapshot in ${ELSEWHERE_HOME}/snapshot" in said and str(tmp_path) not in said


def test_it_tells_a_snapshots_age_and_a_homes_state(services, tmp_path):
    succeed("track", published_papers(services, tmp_path / "e.csv", 2))
    succeed("index", write_jsonl(tmp_path / "w.jsonl", [record("a", created=stamped("2026-01-01"))]))
    said = succeed("doctor", "--source", "snapshot", "--as-of", TODAY)
    assert "It published 2 outcomes today" in said and "It ends on 2026-01-01, 68 days ago, and lacks" in said


def test_live_passes_on_services_that_are_as_assumed_and_can_be_pasted(as_assumed, tmp_path):
    said = succeed("doctor", "--live", "--crossref-token", "s3cret-token", "--openalex-key", "s3cret-key")
    assert all(
        words in said for words in ("searches a second, so", "A cursor leads on", "A token leads on", "Europe PMC")
    )
    assert len(as_assumed.requests) <= 25
    assert not any(word in said for word in ("s3cret", "@example.org", str(tmp_path)))


@pytest.mark.parametrize(
    ("at", "field", "failure"),
    [(0, "assertion", "day of receipt"), (0, "abstract", "an abstract"), (2, "updated-by", "a retraction"),
     (3, "relation", "preprint's link"), (4, "update-to", "no retraction notices")],
)  # fmt: skip
def test_live_names_the_assumption_that_does_not_hold(as_assumed, at, field, failure):
    del as_assumed.works[at][field]
    status, said = command("doctor", "--live")
    [line] = failures(said)
    assert status == 1 and failure in line


def test_live_notices_a_cursor_that_leads_back(as_assumed):
    def stuck(path, params):
        return as_assumed.answer(path, params | {"cursor": "*"}) if "cursor" in params else None

    as_assumed.fault = stuck
    assert ["Syncs will fail" in line for line in failures(command("doctor", "--live")[1])] == [True]


def test_a_service_that_refuses_is_asked_once_and_the_others_go_on(as_assumed):
    as_assumed.fault = lambda path, _: (403, json.dumps({})) if path in ("/works", "/oai") else None
    status, said = command("doctor", "--live")
    assert status == 1 and len(failures(said)) == 2 and "It gives a journal's list price" in said
    assert [path for path, *_ in as_assumed.requests].count("/works") == 1

"""The one policy for retries, tried on every service."""

import logging
import time
import traceback
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import pytest

from airflow_processes import free_port
from elsewhere.errors import RequestFailed, SourceDown
from elsewhere.records import Manuscript
from elsewhere.services import arxiv, batches, crossref, http
from elsewhere.services.europepmc import EuropePmc
from elsewhere.services.openalex import OpenAlex
from made_up import TITLE, abstract, record

DOI = "10.5555/a"
KEY = "s3cret"


class Case(NamedTuple):
    open: Callable
    ask: Callable  # a client, for a list with one answer; a number makes the request a different one
    attempts: int  # before a request is given up
    failure: type  # what is raised then


def ask_crossref(client, number=0):
    return client.search(Manuscript("M", f"{TITLE} {number}"))


def ask_for_abstracts(client, number=0):
    return client.abstracts([DOI, f"10.5555/{number}"])


def ask_arxiv(client, number=0):
    return client.list_records("", "", str(number)).papers


CASES = {
    "crossref": Case(crossref.Crossref, ask_crossref, attempts=7, failure=RequestFailed),
    "openalex": Case(OpenAlex, ask_for_abstracts, attempts=6, failure=RequestFailed),
    "europepmc": Case(EuropePmc, ask_for_abstracts, attempts=6, failure=RequestFailed),
    "arxiv": Case(arxiv.Arxiv, ask_arxiv, attempts=7, failure=SourceDown),
}


def on(*names):
    return pytest.mark.parametrize("case", [CASES[name] for name in names], ids=names)


on_every_service = on(*CASES)


@pytest.fixture
def settings(settings, services, monkeypatch):
    """Every service has one answer and a key if it takes one, and none is slow."""
    monkeypatch.setattr(http, "BACK_OFF", (0.001,) * 6)
    monkeypatch.setattr(arxiv, "PACE", 0.001)
    monkeypatch.setattr("elsewhere.services.europepmc._RATE", 1000)
    monkeypatch.setattr("elsewhere.services.openalex._RATE", 1000)
    services.works = [record("a")]
    services.openalex = services.europepmc = {DOI: abstract(1)}
    services.papers = [{"id": "1", "title": "Voles", "authors": "Corvane, Cleo", "date": "2020-01-05"}]
    return replace(settings, crossref_token=KEY, openalex_key=KEY)


def fail_first(services, times, reply):
    services.fault = lambda *_: reply if len(services.requests) <= times else None


PASSING_FAULTS = [(500, "x"), (503, ""), (429, "<html>"), (200, "<html>"), (200, ""), (200, "{}"), (200, "[]")]


@on_every_service
@pytest.mark.parametrize("reply", PASSING_FAULTS, ids=str)
def test_a_passing_fault_is_retried(services, settings, case, reply):
    fail_first(services, 2, reply)
    assert len(case.ask(case.open(settings))) == 1
    assert len(services.requests) == 3


@on_every_service
@pytest.mark.parametrize(("status", "cause"), [(500, "HTTP 500"), (200, "unreadable reply")])
def test_a_lasting_fault_is_raised_and_quotes_neither_request_nor_reply(
    services, settings, caplog, case, status, cause
):
    caplog.set_level(logging.DEBUG)
    services.fault = lambda *_: (status, f"{TITLE} {KEY}")
    with pytest.raises(case.failure, match=cause) as failure:
        case.ask(case.open(settings))
    assert len(services.requests) == case.attempts
    told = caplog.text + "".join(traceback.format_exception(failure.value))
    assert TITLE.split()[0] not in told and KEY not in told


@on_every_service
def test_a_lost_connection_carries_no_error_that_quotes_the_address(settings, case):
    nowhere = f"http://127.0.0.1:{free_port()}"
    with pytest.raises(case.failure, match="connection failed") as failure:
        case.ask(case.open(replace(settings, **{f"{name}_url": nowhere for name in CASES})))
    error = failure.value
    while error:
        assert isinstance(error, RequestFailed | SourceDown)
        error = error.__context__


@on_every_service
def test_a_service_that_does_not_reply_is_timed_out(services, settings, monkeypatch, case):
    for module in (crossref, batches, arxiv):
        monkeypatch.setattr(module, "TIME_OUT", (1, 0.01))
    services.latency = 2
    with pytest.raises(case.failure, match="time-out"):
        case.ask(case.open(settings))


@on_every_service
@pytest.mark.parametrize("status", [400, 414])
def test_a_bad_request_is_not_repeated_and_the_next_is_answered(services, settings, case, status):
    fail_first(services, 1, (status, ""))
    client = case.open(settings)
    with pytest.raises(case.failure, match=str(status)):
        case.ask(client)
    assert len(services.requests) == 1
    assert case.ask(client)


@on_every_service
@pytest.mark.parametrize("status", [401, 403])
def test_a_refusal_stops_all_asking(services, settings, case, status):
    fail_first(services, 1, (status, "no"))
    client = case.open(settings)
    for _ in range(3):
        with pytest.raises(SourceDown, match=str(status)):
            case.ask(client)
    assert len(services.requests) == 1


@on_every_service
def test_retry_after_is_waited_for(services, settings, case):
    fail_first(services, 1, (503, "", {"Retry-After": "1"}))
    assert case.ask(case.open(settings))
    assert services.arrivals[1] - services.arrivals[0] >= 1


@on_every_service
@pytest.mark.parametrize("retry_after", ["0", "-5", "soon"])
def test_a_useless_retry_after_does_not_shorten_the_pause(services, settings, monkeypatch, case, retry_after):
    monkeypatch.setattr(http, "BACK_OFF", (0.04,))
    fail_first(services, 1, (503, "", {"Retry-After": retry_after}))
    assert case.ask(case.open(settings))
    assert services.arrivals[1] - services.arrivals[0] >= 0.03


@on("crossref", "openalex", "europepmc")
def test_a_wait_beyond_its_patience_fails_the_request_at_once(services, settings, case):
    fail_first(services, 1, (503, "", {"Retry-After": "3600"}))
    with pytest.raises(RequestFailed, match="503"):
        case.ask(case.open(settings))
    assert len(services.requests) == 1


@on("openalex", "europepmc")
@pytest.mark.parametrize(("headers", "requests"), [({}, 3), ({"Retry-After": "40000"}, 1)])
def test_a_lasting_429_is_a_spent_allowance(services, settings, case, headers, requests):
    services.fault = lambda *_: (429, "", headers)
    with pytest.raises(SourceDown, match="allowance is spent"):
        case.ask(case.open(settings))
    assert len(services.requests) == requests


@on_every_service
def test_a_429_makes_another_client_wait_too(services, settings, monkeypatch, case):
    monkeypatch.setattr(http, "BACK_OFF", ())
    monkeypatch.setattr(http, "THROTTLE_PAUSE", 0.3)
    fail_first(services, 1, (429, ""))
    with pytest.raises(case.failure, match="429"):
        case.ask(case.open(settings))
    assert case.ask(case.open(settings))
    assert services.arrivals[1] - services.arrivals[0] >= 0.25


@on("crossref", "openalex", "europepmc")
def test_a_key_follows_no_redirect(services, settings, case):
    services.fault = lambda *_: (302, "", {"Location": "/moved"})
    with pytest.raises(RequestFailed, match="302"):
        case.ask(case.open(settings))
    assert "/moved" not in {path for path, _, _ in services.requests}


def test_arxiv_which_is_sent_no_key_may_have_moved(services, settings):
    fail_first(services, 1, (301, "", {"Location": "/oai?verb=ListRecords"}))
    assert ask_arxiv(arxiv.Arxiv(replace(settings, arxiv_url=f"{services.url}/oai2")))
    assert [path for path, _, _ in services.requests] == ["/oai2", "/oai"]


def outcomes(services, case, client, failing):
    """Makes a different request for each item of `failing`, which says whether the service fails it."""
    found = []
    for number, fails in enumerate(failing):
        services.fault = lambda *_, fails=fails: (500, "") if fails else None
        try:
            case.ask(client, number)
            found.append("answered")
        except RequestFailed:
            found.append("failed")
        except SourceDown:
            found.append("down")
    return found


@on("openalex", "europepmc")
def test_an_optional_service_is_down_after_three_failures_in_a_row(services, settings, case):
    found = outcomes(services, case, case.open(settings), [True, True, False, True, True, True, False])
    assert found == ["failed", "failed", "answered", "failed", "failed", "down", "down"]


@on("crossref")
def test_crossref_is_down_after_ten_failures_with_answers_between(services, settings, case):
    found = outcomes(services, case, case.open(settings), [True, False] * 10)
    assert found == ["failed", "answered"] * 9 + ["down", "down"]


@on("crossref")
def test_an_outage_needs_five_requests_to_fail_with_no_answer_between(services, settings, monkeypatch, case):
    monkeypatch.setattr(http, "OUTAGE", 0)
    found = outcomes(services, case, case.open(settings), [True] * 4 + [False] + [True] * 5)
    assert found == ["failed"] * 4 + ["answered"] + ["failed"] * 4 + ["down"]


def test_hanging_up_ends_a_pause_at_once(services, settings):
    client = crossref.Crossref(settings)
    services.fault = lambda *_: client.hang_up() or (503, "", {"Retry-After": "100"})
    started = time.monotonic()
    with pytest.raises(SourceDown, match="Stopped"):
        ask_crossref(client)
    assert time.monotonic() - started < 50

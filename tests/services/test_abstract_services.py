"""OpenAlex and Europe PMC."""

import json
import logging

import pytest
from hypothesis import given
from hypothesis import strategies as st

from elsewhere.errors import InputError
from elsewhere.services import batches
from elsewhere.services.abstract_services import AbstractServices
from elsewhere.services.openalex import text_of
from elsewhere.settings import Settings
from fakes import inverted
from made_up import abstract

TEXT = abstract(1)
DOIS = [f"10.5555/p{number:03}" for number in range(230)]
BOTH = ["openalex", "europepmc"]


def ask(dois, enrich, **settings):
    client = AbstractServices(Settings.load(enrich=enrich, **settings))
    answers = {(one.service, doi): text for one in client.ask(dois) for doi, text in one.abstracts.items()}
    return answers, client.troubles


@given(st.lists(st.sampled_from(["the", "of", "p<0.05", "é"]) | st.text("abc.,<ß水", min_size=1), max_size=60))
def test_an_inverted_index_gives_back_its_text(words):
    assert text_of(inverted(" ".join(words))) == " ".join(words)


@given(st.dictionaries(st.integers(0, 10**12), st.sampled_from("abcd")))
def test_gaps_in_an_inverted_index_keep_the_order(placed):
    index = {word: [at for at in placed if placed[at] == word] for word in "dcba"}
    assert text_of(index).split() == [placed[at] for at in sorted(placed)]


def test_the_second_service_gets_in_batches_what_the_first_lacks(services):
    services.openalex = dict.fromkeys(DOIS[:200], TEXT) | {DOIS[200]: "A teaser.", DOIS[201]: ""}
    services.europepmc = {DOIS[200]: f"<h4>Background</h4>{TEXT} At p < 0.05, <i>n</i> > 3."}
    answers, troubles = ask(DOIS, "openalex,europepmc")
    assert list(map(len, services.asked("openalex"))) == [100, 100, 30]
    assert services.asked("europepmc") == [DOIS[200:225], DOIS[225:]]
    assert (answers["openalex", DOIS[0]], answers["openalex", DOIS[200]]) == (TEXT, "")
    assert answers["europepmc", DOIS[200]] == f"{TEXT} At p < 0.05, n > 3."
    assert len(answers) == 260 and not troubles


@pytest.mark.parametrize("service", BOTH)
def test_long_and_odd_dois_stay_within_the_limits(services, service):
    odd = [f"10.1002/(sici)1097-0258(1998)17:8<{n}::aid-sim777>3.0.co;2-#+&é%41{'<>' * 20}" for n in range(40)]
    unspellable = {"openalex": ["10.5555/a,b", "10.5555/a|b"], "europepmc": ['10.5555/a"b', "10.5555/a\\"]}[service]
    unspellable.append("10.5555/" + "x" * 5000)
    setattr(services, service, dict.fromkeys(odd, TEXT))
    answers, troubles = ask([*odd, *unspellable], service)
    assert answers == {(service, doi): TEXT if doi in odd else "" for doi in odd + unspellable} and not troubles
    assert sorted(doi for batch in services.asked(service) for doi in batch) == sorted(odd)


@pytest.mark.parametrize(
    ("service", "reply"),
    [
        ("europepmc", (200, '{"errCode": 500, "errMsg": "down"}')),
        ("europepmc", (200, '{"version": "6.9"}')),
        ("europepmc", (200, "<html>Maintenance</html>")),
        ("openalex", (200, '{"error": "down"}')),
        ("openalex", (200, "[]")),
        ("openalex", (503, "")),
        ("openalex", (302, "", {"Location": "/openalex/moved"})),
    ],
)
def test_an_error_is_retried_and_never_taken_for_an_answer(services, service, reply):
    setattr(services, service, {DOIS[0]: TEXT})
    services.fault = lambda *_: reply if len(services.requests) < 3 else None
    assert ask(DOIS[:1], service) == ({(service, DOIS[0]): TEXT}, [])
    services.fault = lambda *_: reply
    answers, [trouble] = ask(DOIS[:1], service)
    assert not answers and "unanswered" in trouble
    assert len({path for path, _, _ in services.requests}) == 1


def test_a_service_that_does_not_reply_is_timed_out(services, monkeypatch):
    monkeypatch.setattr(batches, "TIME_OUT", (1, 0.01))
    services.latency = 2
    assert ask(DOIS[:1], "openalex") == ({}, ["OpenAlex left requests unanswered (time-out)."])


@pytest.mark.parametrize(
    ("status", "requests", "said"),
    [(429, 3, "allowance"), (401, 1, "OPENALEX_KEY"), (500, 18, "500"), (400, 10, "400")],
)
def test_a_service_is_soon_given_up_and_its_key_is_never_told(services, caplog, status, requests, said):
    caplog.set_level(logging.DEBUG)
    services.fault = lambda path, _: (status, "bad key s3cret") if "openalex" in path else None
    services.europepmc = {DOIS[0]: TEXT}
    dois = DOIS + [f"10.5555/q{number}" for number in range(100)]
    answers, [trouble] = ask(dois, "openalex,europepmc", openalex_key="s3cret")
    assert len(services.asked("openalex")) == requests and said in trouble
    assert {service for service, _ in answers} == {"europepmc"} and answers["europepmc", DOIS[0]] == TEXT
    keys = {(path, headers["Authorization"]) for path, _, headers in services.requests}
    assert keys == {("/openalex/works", "Bearer s3cret"), ("/europepmc/search", None)}
    assert "/openalex/works" in caplog.text and "s3cret" not in caplog.text + trouble


def test_a_doi_that_is_refused_costs_the_others_nothing(services):
    services.fault = lambda _, params: (400, "") if DOIS[5] in params["filter"] else None
    answers, troubles = ask(DOIS[:16], "openalex")
    assert {doi for _, doi in answers} == set(DOIS[:16]) - {DOIS[5]} and len(troubles) == 1


@pytest.mark.parametrize("service", BOTH)
def test_an_answer_that_is_cut_short_is_asked_for_in_parts(services, service):
    setattr(services, service, dict.fromkeys(DOIS[:2], TEXT))
    cut = {"meta": {"count": 101}, "results": [], "hitCount": 101, "resultList": {"result": []}}
    services.fault = lambda *_: (200, json.dumps(cut)) if len(services.requests) == 1 else None
    assert list(ask(DOIS[:2], service)[0].values()) == [TEXT, TEXT]


def test_the_setting_names_known_services_in_order(monkeypatch):
    monkeypatch.setenv("ELSEWHERE_ENRICH", "EuropePMC, openalex,europepmc")
    assert Settings.load().enrich == ("europepmc", "openalex")
    assert Settings.load(enrich="none").enrich == ()
    with pytest.raises(InputError, match="must be openalex, europepmc"):
        Settings.load(enrich="openalex,scopus")

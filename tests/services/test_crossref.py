import logging
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import count

import pytest
from hypothesis import given
from hypothesis import strategies as st

from elsewhere.errors import InputError, RequestFailed
from elsewhere.records import Author, Manuscript, Work
from elsewhere.services import crossref
from elsewhere.services.crossref import Crossref
from elsewhere.services.crossref_record import FIELDS, parse_work
from elsewhere.store.rows import works_from, works_json
from made_up import TITLE, record

MANUSCRIPT = Manuscript("M-1", TITLE, (Author("Aldermoor", "Ada"),))


def test_one_polite_search_with_title_and_family_names(services, settings):
    services.works = [record("a")]
    assert [work.doi for work in Crossref(settings).search(MANUSCRIPT)] == ["10.5555/a"]
    [(_, params, headers)] = services.requests
    assert params["query.bibliographic"] == f"{TITLE} Aldermoor"
    assert settings.mailto in headers["User-Agent"]


def test_a_plus_key_goes_in_its_header(services, settings):
    Crossref(replace(settings, mailto="", crossref_token="key")).search(MANUSCRIPT)
    assert services.requests[0][2]["Crossref-Plus-API-Token"] == "Bearer key"


def test_without_an_address_it_says_how_to_set_one(settings):
    with pytest.raises(InputError, match="ELSEWHERE_MAILTO"):
        Crossref(replace(settings, mailto=""))


@pytest.mark.parametrize("title", ["word " * 3000, "湖" * 3000])
def test_a_huge_manuscript_fits_the_request_line(services, settings, title):
    Crossref(settings).search(Manuscript("M", title, (Author("Ё" * 90),) * 2000))
    assert len(services.searches[0]) > 100


@pytest.mark.parametrize(
    "reply",
    [
        (500, "x"),
        (429, "<html>"),
        (200, "<html>"),
        (200, '{"message": {"ite'),
        (200, '{"message": {"items": null}}'),
        (404, ""),
    ],
)
def test_a_passing_fault_is_retried(services, settings, reply):
    services.works, turn = [record("a")], count()
    services.fault = lambda *_: reply if next(turn) == 0 else None
    assert len(Crossref(settings).search(MANUSCRIPT)) == 1


def test_a_lasting_fault_is_a_failure_that_names_no_title(services, settings, caplog, monkeypatch):
    monkeypatch.setattr(crossref, "TIME_OUT", (1, 0.02))
    caplog.set_level(logging.DEBUG)
    services.latency = 0.1
    with pytest.raises(RequestFailed, match=r"^time-out$"):
        Crossref(settings).search(MANUSCRIPT)
    monkeypatch.setattr(crossref, "TIME_OUT", (5, 5))
    Crossref(settings).search(MANUSCRIPT)
    assert "Hedgerow" not in caplog.text


def test_fetching_batches_dois_and_takes_odd_ones_alone(services, settings):
    services.works = [record(f"n{n}") for n in range(60)] + [record("a,b"), record("new")]
    alias = (301, "", {"Location": "/works/10.5555/new"})
    services.fault = lambda path, _: alias if path.endswith("old") else None
    found = Crossref(settings).fetch([work["DOI"] for work in services.works[:61]] + ["10.5555/old", "10.5555/none"])
    assert len(found) == 62
    assert found["10.5555/old"].doi == "10.5555/new"
    assert sum(path == "/works" for path, _, _ in services.requests) == 2


def test_two_clients_share_the_announced_limits(services, settings):
    services.rate, services.slots, services.latency = 20, 2, 0.05
    clients = [Crossref(settings), Crossref(settings)]
    clients[0].search(MANUSCRIPT)
    started = time.monotonic()
    with ThreadPoolExecutor(10) as pool:
        list(pool.map(lambda n: clients[n % 2].search(MANUSCRIPT), range(30)))
    assert services.most_flying <= 2
    assert services.arrivals[-1] - started >= 29 / 20


def test_record_quirks():
    work = parse_work(
        {
            "DOI": "10.5555/UP",
            "title": ["Voles &amp;amp; <i>mice</i>"],
            "subtitle": ["a survey"],
            "author": [
                {"name": "The Vole Group"},
                {"family": "Solo", "ORCID": "http://orcid.org/0000-0002-1825-0097"},
                {},
            ],
            "issued": {"date-parts": [[None]]},
            "updated-by": [{"type": "correction"}],
        }
    )
    assert (work.doi, work.full_title, work.issued, work.retracted) == (
        "10.5555/up",
        "Voles & mice: a survey",
        "",
        False,
    )
    assert work.authors == (Author("The Vole Group"), Author("Solo", "", "0000-0002-1825-0097"))
    assert parse_work({"DOI": "10.5555/a", "title": []}) == Work("10.5555/a")


def test_a_paper_that_retracts_itself_is_no_notice():
    own, notice = (parse_work(record(doi, update_to=[{"DOI": "10.5555/a", "type": "retraction"}])) for doi in "ab")
    assert (own.retracted, own.is_notice, notice.retracted, notice.is_notice) == (True, False, False, True)


JSON = st.recursive(
    st.none() | st.integers() | st.text(max_size=8),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(
            st.sampled_from(["date-parts", "family", "given", "ORCID", "type", "id", "has-preprint"]), inner
        )
    ),
)


@given(st.dictionaries(st.sampled_from(FIELDS), JSON))
def test_any_record_parses_and_survives_storage(fields):
    work = parse_work({**fields, "DOI": "10.5555/a"})
    assert works_from(works_json([work])) == [work]

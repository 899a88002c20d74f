from dataclasses import replace
from datetime import date

import pytest

import elsewhere as package
from elsewhere.integrity.date_flags import overlaps
from elsewhere.integrity.findings import Strength
from elsewhere.records import Manuscript, Work
from elsewhere.tracking.review import open_case, record_verdict
from made_up import TITLE, elsewhere, record, row, table, write_csv, write_jsonl

FLAG = "under_review_elsewhere"
OURS = Manuscript("M", TITLE, submitted=date(2021, 3, 1), decided=date(2021, 6, 15))
THEIRS = Work("10.5555/a", issued="2022-02-10", received="2021-04-01")
RECEIVED = [{"name": "received", "value": "1 April 2021"}, {"name": "Ethics", "value": "None declared"}]


@pytest.mark.parametrize(
    ("theirs", "ours", "is_raised"),
    [
        ({}, {}, True),
        ({"received": "2021-05-31"}, {}, True),
        ({"received": "2021-06-01"}, {}, False),
        ({"received": "2021-07-01"}, {}, False),
        ({"received": "2021-03-09"}, {}, True),
        ({"received": "2021-03-08"}, {}, False),
        ({"received": "2021-02-22"}, {}, False),
        ({"received": "2021-01-04"}, {}, True),
        ({"received": "2021-01-04"}, {"decided": date(2021, 3, 10)}, False),
        ({"received": "2021-01-04"}, {"first_revision": 1}, False),
        ({"received": "2021-01-04", "accepted": "2021-03-16"}, {}, True),
        ({"received": "2021-01-04", "accepted": "2021-03-15"}, {}, False),
        ({"received": "2021-01-04", "accepted": "2021-02-15"}, {}, False),
        ({"received": "2021-01-04", "issued": "2021-02-20"}, {}, False),
        ({"received": "2021-01-04", "issued": "2021-04-20"}, {}, False),
        ({"received": "2021-01-04", "issued": "2021"}, {}, False),
        ({}, {"was_transferred": True}, False),
        ({}, {"decision_text": "Reject after referee reports"}, True),
        ({}, {"decided": None}, False),
        ({}, {"submitted": None}, False),
        *(({}, {"decision": decision}, False) for decision in ("accepted", "withdrawn", "open", "preprint")),
    ],
)
def test_only_an_overlap_beyond_doubt_raises_the_flag(theirs, ours, is_raised):
    found = overlaps(replace(OURS, **ours), replace(THEIRS, **theirs), is_in_house=False)
    assert any((one.flag, one.strength) == (FLAG, Strength.PROVEN) for one in found) == is_raised


@pytest.mark.parametrize("source", ["api", "snapshot"])
def test_the_flag_and_its_dates_reach_the_tables_and_the_report(services, settings, tmp_path, source):
    services.works = [record("a", assertion=RECEIVED)]
    assert elsewhere("index", write_jsonl(tmp_path / "w.jsonl", services.works)) == 0
    [outcome] = package.track(write_csv(tmp_path / "e.csv", [row("1")]), source=source).itertuples()
    assert (outcome.flags, outcome.received_on) == (FLAG, date(2021, 4, 1))
    assert outcome.reason.endswith("on 2021-04-01, and it was under review here from 2021-03-01 to 2021-06-15")
    assert table(settings, "integrity")["received_on"].tolist() == [date(2021, 4, 1)]
    assert elsewhere("report", "--out", tmp_path / "r.html") == 0
    assert '<td class="tight">2021-04-01</td>' in (tmp_path / "r.html").read_text()


@pytest.fixture
def short_of_certain(services):
    """A match that is sure, with a title that is no proof."""
    services.works = [record("a", f"{TITLE} in Devon", assertion=RECEIVED)]


def test_a_match_short_of_certain_is_flagged_only_once_a_person_accepts_it(short_of_certain, settings, tmp_path):
    [outcome] = package.track(write_csv(tmp_path / "e.csv", [row("1")])).itertuples()
    assert (outcome.status, outcome.would_flag) == ("review", True) and table(settings, "integrity").empty
    record_verdict(settings, outcome.manuscript_key, "accept", outcome.doi, "Ed")
    assert open_case(settings, outcome.manuscript_key).match.flags == (FLAG,)


@pytest.mark.parametrize(("journal", "listed"), [("The Annals of Made-Up Research", ""), ("J", "10.5555")])
def test_an_in_house_receipt_neither_flags_nor_holds_up_a_match(short_of_certain, settings, tmp_path, journal, listed):
    export = write_csv(tmp_path / "e.csv", [row("1", journal=journal)])
    [outcome] = package.track(export, in_house=listed).itertuples()
    assert (outcome.status, outcome.flags, outcome.received_on) == ("published", "in_house", date(2021, 4, 1))
    assert open_case(settings, outcome.manuscript_key).match.status == "published"


def test_a_preprint_raises_nothing(services, settings, tmp_path):
    services.works = [record("a", assertion=RECEIVED, type="posted-content")]
    assert package.track(write_csv(tmp_path / "e.csv", [row("1")]))["status"][0] == "preprint_only"
    assert table(settings, "integrity").empty

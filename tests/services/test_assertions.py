from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from elsewhere.services.assertions import asserted_days, trimmed_assertions
from elsewhere.services.crossref_record import parse_work
from made_up import record

DAYS = st.dates(date(1990, 1, 1), date(2021, 12, 31))
NAMES = ["received", "Received", "date_received", "received_date", "manuscript_received", "submitted", "recevied"]
SPELLINGS = ["{0}", "{0.day} {0:%B %Y}", "{0:%B} {0.day}, {0.year}", "{0:%d-%b-%Y}", "{0:%Y/%m/%d}", "{0}T10:00:00Z"]


def said(name, value, label=""):
    return {"name": name, "value": value, "label": label}


def received(*assertions, **more):
    return parse_work(record("a", assertion=list(assertions), **more)).received


@given(DAYS, st.sampled_from(NAMES), st.sampled_from(SPELLINGS))
def test_every_name_and_spelling_gives_the_day(day, name, spelling):
    assert received(said("revised", "2022-01-05"), said(name, spelling.format(day))) == str(day)


@given(DAYS, st.sampled_from(["{:%d/%m/%Y}", "{:%m/%d/%Y}", "{:%d.%m.%Y}"]))
def test_a_numeric_date_counts_only_if_it_can_be_one_day(day, spelling):
    is_plain = day.day > 12 or day.day == day.month
    assert received(said("received", spelling.format(day))) == (str(day) if is_plain else "")


def test_a_history_in_one_text():
    history = "Received 3 May 2020; Received in revised form 9 June 2020; Accepted July 1, 2020; Published 2 July 2020"
    assert asserted_days([said("history", history)]) == {"received": "2020-05-03", "accepted": "2020-07-01"}


@pytest.mark.parametrize(
    "assertions",
    [
        [said("revised_received", "2021-04-01")],
        [said("received_in_revised_form", "2021-04-01")],
        [said("resubmitted", "2021-04-01")],
        [said("received", "2021-04-01", "Received in revised form")],
        [said("history", "Received revised 1 April 2021")],
        *([said("received", vague)] for vague in ("April 2021", "2021", "2021-04", "44000", "13/04/21", 20210401)),
        [said("received", "2021-04-01"), said("received", "2021-05-01")],
        [said("received", "2021-09-14"), said("accepted", "2021-06-14")],
        [said("received", "2022-02-11")],
    ],
)
def test_what_says_nothing(assertions):
    assert received(*assertions) == ""


def test_a_receipt_within_the_month_of_publication_stands():
    assert received(said("received", "2022-02-11"), issued="2022-02") == "2022-02-11"


_VALUES = st.one_of(DAYS.map(str), DAYS.map("Received {:%d %B %Y}; x".format), st.text(), st.none(), st.integers())
_ASSERTIONS = st.builds(said, st.sampled_from([*NAMES, "accepted", "history", "license", None]), _VALUES)


@given(st.lists(_ASSERTIONS | _VALUES, max_size=4))
def test_what_a_snapshot_keeps_reads_the_same(assertions):
    kept = trimmed_assertions(assertions)
    assert parse_work(record("a", assertion=kept)) == parse_work(record("a", assertion=assertions))
    assert {one["name"] for one in kept} <= {"received", "accepted"}

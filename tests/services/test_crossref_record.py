"""The dates, versions and references that are read from a record."""

import pytest

from elsewhere.records import Work
from elsewhere.services.crossref_record import parse_work, published_or_registered
from elsewhere.text.periods import with_real_dates
from made_up import record, stamped


@pytest.mark.parametrize(
    ("issued", "online", "real"),
    [
        ("1970-01-01", "", ""),
        ("1900-01-01", "2022-02-01", ""),
        ("9999", "", ""),
        ("1970", "2022-02-01", ""),
        ("1970", "", "1970"),
        ("1970-03-05", "2022-02-01", "1970-03-05"),
        ("1980", "2022-02-01", "1980"),
    ],
)
def test_a_placeholder_is_no_date(issued, online, real):
    more = {"published_online": stamped(online)} if online else {}
    deposited = record("a", issued=issued, created=stamped("2022-02-10"), **more)
    stored = Work("10.5555/a", issued=issued, online=online, created="2022-02-10")
    assert parse_work(deposited).issued == with_real_dates(stored).issued == real
    assert published_or_registered(deposited) == (real or "2022-02-10")


def test_a_later_version_names_the_earlier_and_is_no_notice():
    work = parse_work(record("v2", update_to=[{"DOI": "10.5555/V1", "type": "new_version"}]))
    assert (work.version_of, work.is_notice) == (("10.5555/v1",), False)
    work = parse_work(record("v1", relation={"has-version": [{"id": "10.5555/v2"}, {"id": "10.5555/v1"}]}))
    assert work.version_of == ("10.5555/v2",)


def test_a_missing_count_of_references_is_unknown():
    assert parse_work(record("a", references_count=0)).reference_count == 0
    assert parse_work(record("a")).reference_count is None

"""Each link of a date flag is broken in turn, in a case that is otherwise proven."""

from dataclasses import replace
from datetime import date

import pytest

from elsewhere.exports.name_column import NameStyle
from elsewhere.matching.model import shipped_model
from elsewhere.records import Manuscript, Review, Spell
from elsewhere.services.crossref_record import parse_work
from elsewhere.tracking.dossiers import Dossier
from elsewhere.tracking.scoring.judging import judge
from made_up import TEAM, TITLE, record, stamped

DUAL = "dual_submission"
BEFORE = "published_before_submission"
SENT, DECIDED = date(2021, 3, 1), date(2021, 6, 15)
DURING = "2021-04-20"


def ours(title=TITLE, authors=TEAM, **more):
    names = tuple(NameStyle(inverted=True).read(authors))
    return replace(Manuscript("M", title, names, "J", SENT, DECIDED), **more)


def judged(*records, manuscript=None, reviews=()):
    dossier = Dossier(manuscript or ours(), list(map(parse_work, records)), list(reviews))
    return judge([dossier], shipped_model())[0]


def said(*records, **options):
    """Returns the status, the flags and the questions."""
    one = judged(*records, **options)
    return one.match.status, list(one.match.flags), [found.flag for found in one.findings if found.is_question]


def test_a_flag_carries_every_link_and_its_dates():
    one = judged(record("a", issued=DURING))
    [finding] = one.findings
    assert one.match.flags == (DUAL,) and len({link.claim for link in finding.links if link.holds}) == 6
    assert [event.period for event in finding.time_line] == [str(SENT), DURING, str(DECIDED)]
    assert f"appeared on {DURING}, and it was under review here from {SENT} to {DECIDED}" in one.match.reason


@pytest.mark.parametrize(
    ("dates", "flags", "questions"),
    [
        ({"issued": "2021-04"}, [DUAL], []),
        ({"issued": "2021-10", "published_online": stamped(DURING)}, [DUAL], []),
        ({"issued": "2020"}, [BEFORE], []),
        ({"issued": "2015-02", "created": stamped("2023-01-05")}, [BEFORE], []),  # a back volume
        ({"issued": "2020-11", "created": stamped("2021-12-09")}, [], []),  # a late issue
        ({"issued": "2021-04", "created": stamped("2021-09-09")}, [], []),
        ({"issued": "2021-06"}, [], []),
        ({"issued": "2021-06-15"}, [], []),
        ({"issued": "2021"}, [], []),
        ({"issued": "2021-01-01"}, [], []),
        ({"issued": "1970-01-01", "created": stamped("2022-02-10")}, [], []),
        ({"issued": "2021-12", "created": stamped("2021-04-02")}, [], [DUAL]),
    ],
    ids=str,
)
def test_they_had_it_only_if_every_day_that_the_record_allows_fits(dates, flags, questions):
    assert said(record("a", **dates)) == ("published", flags, questions)


@pytest.mark.parametrize(
    ("spells", "flags", "questions"),
    [
        ([Spell(SENT, date(2021, 4, 1))], [], []),
        ([Spell(SENT, date(2021, 4, 1)), Spell(date(2021, 4, 10), DECIDED)], [DUAL], []),
        ([Spell(SENT, date(2021, 4, 1)), Spell(date(2021, 5, 10), DECIDED)], [], [DUAL]),
        ([Spell(SENT, date(2021, 4, 1)), Spell(None, DECIDED)], [], [DUAL]),
        ([Spell(SENT, DECIDED, may_hold_pause=True)], [], [DUAL]),
        ([Spell(SENT, DECIDED, may_be_closed_late=True)], [], [DUAL]),
        ([Spell(date(2020, 6, 2), DECIDED, may_be_closed_late=True)], [], []),
        ([Spell(date(1970, 1, 1), DECIDED)], [], []),
    ],
)
def test_we_had_it_only_within_a_spell(spells, flags, questions):
    manuscript = ours(spells=tuple(spells), submitted=spells[0].start)
    assert said(record("a", issued=DURING), manuscript=manuscript) == ("published", flags, questions)


@pytest.mark.parametrize(
    ("manuscript", "theirs", "link"),
    [
        (ours(), {"title": f"{TITLE} in Devon"}, "the titles differ"),
        (ours(authors="Wang, L.; Li, Y."), {"authors": "Wang, L.; Li, Y."}, "the names are too common"),
        (ours(authors=""), {}, "one side names no authors"),
        (ours(), {"author": [{"name": "The Vole Study Group"}]}, "a group's name"),
    ],
)
def test_doubt_of_the_work_or_its_people_goes_to_a_person_who_can_settle_it(manuscript, theirs, link):
    work = record("a", issued=DURING, **theirs)
    match = judged(work, manuscript=manuscript).match
    assert (match.status, match.flags) == ("review", ()) and link in match.reason
    accepted = [Review("accept", "10.5555/a", "Ed", "20260101T000000")]
    assert said(work, manuscript=manuscript, reviews=accepted) == ("published", [DUAL], [])


def test_a_title_that_a_journal_uses_every_year_proves_nothing():
    assert said(record("a", issued="2019-09-10"), record("b", issued="2020-09-10")) == ("review", [], [])


@pytest.mark.parametrize("report", ["a pilot study", "an interim analysis", "five-year follow-up", "an update"])
def test_a_studys_other_reports_are_not_its_main_one_even_where_no_flag_is_at_stake(report):
    assert said(record("a", f"{TITLE}: {report}"))[0] != "published"


def test_a_single_page_proves_no_full_publication():
    assert said(record("a", issued=DURING, page="12-12")) == ("published", [], [])


def test_a_transfer_is_not_the_authors_doing():
    assert said(record("a", issued="2021-05-20"), manuscript=ours(was_transferred=True)) == ("published", [], [])


def test_a_later_version_hides_no_earlier_one():
    earlier = record("early", issued=DURING, type="proceedings-article", container_title=["Made-up Meeting"])
    one = judged(earlier, record("late"))
    assert (one.match.work.doi, one.match.flags) == ("10.5555/late", (DUAL,))
    assert one.findings[0].subject == "10.5555/early" and "in the version 10.5555/early" in one.match.reason
    refused = [Review("refuse", "10.5555/early", "Ed", "20260101T000000")]
    assert said(earlier, record("late"), reviews=refused) == ("published", [], [])


def test_a_paper_came_out_twice_unless_its_publisher_declares_the_second():
    second = record("b", issued="2022-09-10", container_title=["Made-up Letters"])
    match = judged(record("a"), second).match
    assert {match.work.doi, *match.also_published_as} == {"10.5555/a", "10.5555/b"}
    declared = second | {"relation": {"is-translation-of": [{"id-type": "doi", "id": "10.5555/a"}]}}
    assert not judged(record("a"), declared).match.also_published_as

"""Checks which rows of several exports are one manuscript, and which of them is the latest."""

from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from elsewhere.register.import_sets import ImportSet
from made_up import TEAM, TITLE, row

OTHER, OTHERS = "Sleep on night trains", "Zellwyn, Uri; Oakhollow, Tala"
LATER = {"submitted": "2021-08-01", "decided": "2021-10-01"}
UNDATED = {"submitted": "", "decided": ""}
OPEN = {"decided": "", "decision": "Under Review"}

ONE_MANUSCRIPT = {
    "a renamed journal": (row("1"), row("1", journal="Journal of Voles")),
    "a journal named late": (row("1", journal=""), row("1")),
    "another spelling": (row("1", journal="The J."), row("1")),
    "renamed while open": (row("1", **OPEN), row("1", journal="K")),
    "renamed, revised and retitled": (row("1", **OPEN), row("1.R1", OTHER, journal="K", **LATER)),
    "retitled": (row("1"), row("1", OTHER)),
    "corrected authors": (row("1"), row("1", authors=OTHERS)),
    "no id, and then one": (row(""), row("1")),
    "no id, and a typo": (row("", TITLE.replace("spread", "spraed")), row("")),
    "no id, and a corrected date": (row("", submitted="2021-03-10"), row("")),
    "no id, open and then decided": (row("", **OPEN), row("", f"{TITLE} in Devon")),
    "no id, and a renamed journal": (row(""), row("", journal="K")),
    "no id or date, and a misspelt journal": (row("1", journal="Voles"), row("", journal="Vloes", **UNDATED)),
}
TWO_MANUSCRIPTS = {
    "a reused id": (row("1"), row("1", OTHER, OTHERS, **LATER)),
    "a reused id on the same days": (row("1"), row("1", OTHER, OTHERS)),
    "two unnamed journals": (row("1", journal=""), row("1", OTHER, journal="", **LATER)),
    "one id in two journals": (row("1"), row("1", OTHER, OTHERS, journal="K")),
    "a transfer that keeps its id": (row("1"), row("1", journal="K", **LATER)),
    "one team's next paper, with that id in another journal": (row("1"), row("1.R1", OTHER, journal="K", **LATER)),
    "no id or date, and a sister journal": (row("1", journal="Voles A"), row("", journal="Voles B", **UNDATED)),
    "two ids": (row("1"), row("2")),
    "no id, and two teams": (row(""), row("", authors=OTHERS)),
    "no id, and sent again": (row(""), row("", **LATER)),
    "no id, and two parts": (row("", f"{TITLE} I"), row("", f"{TITLE} II")),
    "no id, and sent to two journals": (row(""), row("", journal="K", decided="2021-07-01")),
}
# The first row of each is the earlier part of the story.
STORIES = {
    "open, then decided": (row("1", **OPEN), row("1")),
    "open, then decided, undated": (row("1", decision="Under Review", **UNDATED), row("1", **UNDATED)),
    "accepted on appeal": (row("1"), row("1", decided="2021-09-01", decision="Accept")),
    "accepted, undated": (row("1", **UNDATED), row("1", decision="Accept", **UNDATED)),
    "accepted without a date": (row("1"), row("1", decided="", decision="Accept")),
    "a revision, undated": (row("1", OTHER, **UNDATED), row("1.R1", **UNDATED)),
    "decided in a file without ids": (row("1.R1", **OPEN), row("")),
    "under review again": (row("1"), row("1.R1", submitted="2021-08-01", **OPEN)),
    "decided under its first id": (row("1.R1", submitted="2021-04-01", **OPEN), row("1")),
    "retitled and rejected again": (row("1", OTHER), row("1", decided="2021-09-01")),
    "invited back, then rejected": (row("1", decision="Reject & Resubmit"), row("1", decided="2021-09-01")),
}


@pytest.mark.parametrize(
    ("count", "rows"),
    [(1, r) for r in ONE_MANUSCRIPT.values()] + [(2, r) for r in TWO_MANUSCRIPTS.values()],
    ids=[*ONE_MANUSCRIPT, *TWO_MANUSCRIPTS],
)
def test_who_is_who_in_either_order_and_keys_stay(office, count, rows):
    for home, (first, second) in {"forwards": rows, "backwards": rows[::-1]}.items():
        office.send([first], home=home)
        [before] = office.manuscripts(home)
        office.send([second], home=home)
        keys = {manuscript.key for manuscript in office.manuscripts(home)}
        assert len(keys) == count and before.key in keys


def test_one_manuscript_under_two_names_shows_that_they_are_one_journal(office):
    office.send(
        [row("1"), row("2", OTHER, OTHERS)], [row("", journal="K"), row("", OTHER, OTHERS, journal="K", **UNDATED)]
    )
    assert [(one.manuscript_id, one.journal) for one in office.manuscripts()] == [("1", "K"), ("2", "K")]


def test_a_revision_without_dates_keeps_those_of_its_row_without_an_id(office):
    office.send([row("")], [row("1.R1", **UNDATED)])
    assert [(one.manuscript_id, one.decided) for one in office.manuscripts()] == [("1", date(2021, 6, 15))]


def test_an_undated_row_does_not_join_a_teams_two_papers(office):
    office.send([row("1")], [row("1", OTHER, journal="K", **LATER)], [row("1", OTHER, journal="K", **UNDATED)])
    assert [(one.journal, one.title) for one in office.manuscripts()] == [("J", TITLE), ("K", OTHER)]


@pytest.mark.parametrize("name", TWO_MANUSCRIPTS)
def test_two_manuscripts_in_one_file(office, name):
    office.send(list(TWO_MANUSCRIPTS[name]))
    assert len({manuscript.key for manuscript in office.manuscripts()}) == 2


@pytest.mark.parametrize(("earlier", "later"), STORIES.values(), ids=STORIES)
def test_an_older_export_never_undoes_a_newer_one(office, earlier, later):
    office.send([earlier], [later], home="forwards")
    office.send([later], [earlier], home="backwards")
    [manuscript] = office.manuscripts("forwards")
    assert (manuscript.title, str(manuscript.decided or ""), manuscript.decision_text) == (later[2], later[5], later[6])
    assert office.manuscripts("backwards") == [manuscript]


@pytest.mark.parametrize(
    "mistake",
    [
        {"title": TITLE.replace("voles", "vloes")},
        {"authors": TEAM.replace("Corvane", "Corvain")},
        {"submitted": "2020-03-01"},
        {"submitted": "2021-05-01"},
        {"decided": "2031-06-15"},
        {"decision": "Accept"},
        {"journal": "Jj"},
    ],
    ids=str,
)
@pytest.mark.parametrize("identifier", ["1", "1.R1"])
def test_a_correction_wins_and_the_first_file_again_changes_nothing(office, mistake, identifier):
    office.send([row(identifier)], home="clean")
    office.send([row(identifier, **mistake)], [row(identifier)])
    office.send([row(identifier, **mistake)])
    assert office.manuscripts() == office.manuscripts("clean")


def test_a_corrected_date_no_longer_outranks_a_later_decision(office):
    office.send([row("1", decided="2031-06-15")], [row("1")], [row("1", decided="2021-09-01", decision="Accept")])
    assert [(one.decision, one.decided) for one in office.manuscripts()] == [("accepted", date(2021, 9, 1))]


def test_a_file_that_shows_itself_to_be_older_does_not_bring_its_typo_back(office):
    old = [row("1", f"{TITLE}s"), row("2", OTHER, **OPEN)]
    new = [row("1"), row("2", OTHER)]
    office.send(new, old)
    assert [one.title for one in office.manuscripts()] == [TITLE, OTHER]


def test_every_import_says_what_it_does(office):
    office.send([row("1"), row("2"), row("3"), row("4", **OPEN)])
    accepted = row("3", decided="2021-09-01", decision="Accept")
    [done] = office.send([row("1"), row("2", OTHER), accepted, row("4"), row("5"), row("6", **OPEN)])
    assert str(done.effect) == "2 new, 1 changed, 1 no longer tracked"


def test_a_file_keeps_the_journal_that_was_last_named_for_it(office):
    keys = set()
    for journal in ("", "Voles", "Vole Letters", ""):
        keys |= office.send([row("1", journal="")], journal=journal)[0].keys
    assert [(one.journal, {one.key}) for one in office.manuscripts()] == [("Vole Letters", keys)]


@given(st.sets(st.integers(0, 130)), st.sets(st.integers(0, 130)))
def test_a_set_of_imports_behaves_like_a_set(a, b):
    ours = ImportSet.of(a)
    theirs = ImportSet.of(b)
    assert list(ours | theirs) == sorted(a | b)
    assert list(ours - theirs) == sorted(a - b)
    assert ours.isdisjoint(theirs) == a.isdisjoint(b)
    assert {place for place in b if place in ours} == a & b

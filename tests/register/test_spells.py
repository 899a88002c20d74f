"""Checks the spells and transfers that the register gives, in workflows that journals really have."""

import random
from datetime import date, timedelta

import pytest

from elsewhere.records import Spell
from elsewhere.register.imports import import_files
from elsewhere.register.log import import_log, rows_of, rows_path
from elsewhere.register.manuscripts import read_manuscripts
from elsewhere.register.tombstones import is_erased, signatures_of
from elsewhere.settings import Settings
from elsewhere.store import derived
from elsewhere.store.home import Home
from elsewhere.store.rows import manuscript_from
from elsewhere.store.schemas.facts import IMPORT_ROWS, PAST_COLUMNS, REGISTER
from made_up import TEAM, TITLE, papers, row, write_csv

JAN, MAR, JUN, AUG, DEC = (date(2023, month, 10) for month in (1, 3, 6, 8, 12))
EPOCH = date(1970, 1, 1)


def step(identifier, submitted, decided, decision):
    return row(identifier, submitted=str(submitted or ""), decided=str(decided or ""), decision=decision)


REVISE = step("1", JAN, MAR, "Major Revision")
FIRST = Spell(JAN, MAR, "Major Revision")
WORKFLOWS = {
    "one decision": ([step("1", JAN, MAR, "Reject")], [Spell(JAN, MAR, "Reject")]),
    "no dates": ([step("1", None, None, "Reject")], [Spell(None, None, "Reject")]),
    "under review": ([step("1", JAN, None, "Under Review")], [Spell(JAN, None)]),
    "under review, then rejected": (
        [step("1", JAN, None, "En revisión"), step("1", JAN, MAR, "Reject")],
        [Spell(JAN, MAR, "Reject")],
    ),
    "a revision": ([REVISE, step("1.R1", JUN, AUG, "Reject")], [FIRST, Spell(JUN, AUG, "Reject")]),
    "a revision under review": ([REVISE, step("1.R1", JUN, None, "Under Review")], [FIRST, Spell(JUN, None)]),
    "a revision that repeats the first date": (
        [REVISE, step("1.R1", JAN, AUG, "Reject")],
        [FIRST, Spell(None, AUG, "Reject")],
    ),
    "a revision in two reports, of which one has its date": (
        [REVISE, step("1.R1", JAN, AUG, "Reject"), step("1.R1", JUN, AUG, "Reject")],
        [FIRST, Spell(JUN, AUG, "Reject")],
    ),
    "a revision that still shows the last decision's day": (
        [REVISE, step("1.R1", JAN, MAR, "Under Review")],
        [FIRST, Spell(None, None)],
    ),
    "a lone revision": ([step("1.R1", JAN, AUG, "Reject")], [Spell(JAN, AUG, "Reject", may_hold_pause=True)]),
    "a revision that only its words show": (
        [step("", JAN, AUG, "Reject after re-review")],
        [Spell(JAN, AUG, "Reject after re-review", may_hold_pause=True)],
    ),
    "the final decision in every row": (
        [step("1", JAN, AUG, "Reject"), step("1.R1", JUN, AUG, "Reject")],
        [Spell(JAN, AUG, "Reject", may_hold_pause=True), Spell(JUN, AUG, "Reject")],
    ),
    "sent again under the same id": ([REVISE, step("1", JUN, AUG, "Reject")], [FIRST, Spell(JUN, AUG, "Reject")]),
    "a revision that never came": ([REVISE, step("1", JAN, DEC, "Reject")], [FIRST]),
    "an offer of transfer that was closed later": (
        [step("1", JAN, MAR, "Reject and Transfer"), step("1", JAN, DEC, "Withdrawn")],
        [Spell(JAN, MAR, "Reject and Transfer")],
    ),
    "an undated invitation": (
        [step("1", JAN, None, "Reject and Resubmit"), step("1", JAN, DEC, "Reject")],
        [Spell(JAN, DEC, "Reject", may_hold_pause=True)],
    ),
    "an appeal": (
        [step("1", JAN, MAR, "Reject"), step("1", JAN, JUN, "Under Review")],
        [Spell(JAN, MAR, "Reject"), Spell(None, None)],
    ),
    "a withdrawal": ([step("1", JAN, DEC, "Withdrawn")], [Spell(JAN, DEC, "Withdrawn", may_be_closed_late=True)]),
    "a closed file": (
        [step("1", JAN, DEC, "Reject - revision not received")],
        [Spell(JAN, DEC, "Reject - revision not received", may_be_closed_late=True)],
    ),
}


@pytest.mark.parametrize(("rows", "spells"), WORKFLOWS.values(), ids=WORKFLOWS)
def test_a_workflow_has_the_same_spells_however_its_rows_arrive(office, rows, spells):
    office.send(*[[one] for one in rows], home="forwards")
    office.send(*[[one] for one in reversed(rows)], home="backwards")
    office.send(rows, home="together")
    for home in ("forwards", "backwards", "together"):
        assert [list(one.spells) for one in office.manuscripts(home)] == [spells], home


@pytest.mark.parametrize(
    ("day", "end"), [(date(2023, 2, 1), date(2023, 2, 1)), (date(2023, 3, 12), date(2023, 3, 12)), (AUG, MAR)], ids=str
)
def test_a_new_date_is_a_correction_but_a_much_later_one_may_follow_an_appeal(office, day, end):
    office.send([step("1", JAN, MAR, "Reject")], [step("1", JAN, day, "Reject")])
    assert office.manuscripts()[0].spells == (Spell(JAN, end, "Reject"),)


def test_a_row_without_an_id_may_be_that_of_a_known_revision(office):
    office.send([step("", JAN, AUG, "Reject")], [step("1.R1", JAN, None, "Under Review")])
    assert office.manuscripts()[0].spells == (Spell(JAN, AUG, "Reject", may_hold_pause=True),)


def test_other_words_for_the_same_day_do_not_hide_that_the_file_was_closed(office):
    office.send([step("1", JAN, DEC, "Rejected (expired)")], [step("1", JAN, DEC, "Reject")])
    assert [spell.may_be_closed_late for spell in office.manuscripts()[0].spells] == [True]


def send_report(tmp_path, identifier, columns):
    cells = {"Manuscript ID": identifier, "Title": TITLE, "Authors": TEAM, "Submission Date": JAN} | columns
    path = write_csv(tmp_path / "report.csv", [list(cells.values())], list(cells))
    return import_files(Settings.load(home=tmp_path / "home"), [path])[0]


REJECTED = {"Final Decision": "Reject", "Decision Date": AUG}
FIRST_DECISION = {"First Decision": "Major Revision", "First Decision Date": MAR}
EDITORS = {
    f"{label} {turn}  (Editor 1)": cell
    for turn, decision in enumerate(
        [("Send to Review", JAN), ("Request Revisions", MAR), ("Decline Submission", AUG)], 1
    )
    for label, cell in zip(("Editor Decision", "Date decided"), decision, strict=True)
}
REPORTS = {
    "a first decision": ("1", REJECTED | FIRST_DECISION, [FIRST]),
    "a first decision and a revision": ("1.R2", REJECTED | FIRST_DECISION, [FIRST, Spell(None, AUG, "Reject")]),
    "only the first decision's day": ("1", REJECTED | {"First Decision Date": MAR}, [Spell(JAN, MAR)]),
    "only its words": ("1", REJECTED | {"First Decision": "Revise"}, [Spell(JAN, AUG, "Reject", may_hold_pause=True)]),
    "no other decision": ("1", {"First Decision": "Reject", "First Decision Date": MAR}, [Spell(JAN, MAR, "Reject")]),
    "both submission dates": (
        "1.R1",
        REJECTED | FIRST_DECISION | {"Original Submission Date": JAN, "Submission Date": JUN},
        [FIRST, Spell(JUN, AUG, "Reject")],
    ),
    "the editors' history": ("1", {"Status": "Declined"} | EDITORS, [Spell(JAN, MAR, "Request Revisions")]),
    "a status date": ("1", {"Status": "Reject", "Status Date": AUG}, [Spell(JAN, AUG, "Reject", False, True)]),
    "the status of a decision": (
        "1",
        {"Status": "Final Decision Reject", "Status Date": AUG},
        [Spell(JAN, AUG, "Final Decision Reject")],
    ),
    "a status date under review": ("1", {"Status": "Under Review", "Status Date": MAR}, [Spell(JAN, None)]),
}


@pytest.mark.parametrize(("identifier", "columns", "spells"), REPORTS.values(), ids=REPORTS)
def test_further_columns_count(office, tmp_path, identifier, columns, spells):
    send_report(tmp_path, identifier, columns)
    assert [list(one.spells) for one in office.manuscripts()] == [spells]


@pytest.mark.parametrize(
    ("status", "was_transferred"),
    [
        *[(words, True) for words in ("Reject post-review & Refer", "Submission Transferred", "RejectAndRedirect")],
        *[(words, True) for words in ("Cascade offered", "Referral declined", "Transferido", "Transferred from K")],
        *[(words, False) for words in ("Awaiting referee reports", "Preferred reviewers", "References missing")],
        *[(words, False) for words in ("Copyright transfer signed", "Reject without transfer")],
    ],
)
def test_any_column_may_speak_of_a_transfer(office, tmp_path, status, was_transferred):
    send_report(tmp_path, "1", REJECTED | {"Status": status})
    assert [one.was_transferred for one in office.manuscripts()] == [was_transferred]


def test_a_transfer_is_remembered_after_a_later_row(office):
    rows = [step("1", JAN, MAR, "Reject and Refer"), step("1", JAN, MAR, "Reject")]
    office.send(rows[:1], rows[1:])
    office.send(rows[::-1], home="together")
    assert [one.was_transferred for home in ("home", "together") for one in office.manuscripts(home)] == [True, True]


@pytest.mark.parametrize("order", [1, -1])
def test_a_transfer_counts_even_in_a_row_whose_decision_is_not_known(office, tmp_path, order):
    office.send(*[[step("1", JAN, None, "Transfer pending")], [step("1", JAN, MAR, "Reject")]][::order])
    assert [one.was_transferred for one in office.manuscripts()] == [True]
    Home(str(tmp_path / "home")).remove(derived.path_of(REGISTER))
    assert [one.was_transferred for one in office.manuscripts()] == [True]


def test_rows_that_differ_only_in_their_past_keep_their_content_and_both_count(office, tmp_path):
    home = Home(str(tmp_path / "home"))
    contents = set()
    for further in ({}, FIRST_DECISION, {"Status": "Transferred"}):
        send_report(tmp_path, "1", REJECTED | further)
        contents |= set(read_manuscripts(home)["content"].to_pylist())
    stored = [rows_of(home, entry["reading"]).to_pylist()[0] for entry in import_log(home)]
    assert [stored[0][name] for name in PAST_COLUMNS] == [None, None, None]
    assert len({one["content"] for one in stored}) == 1
    assert len(contents) == 3
    assert [(one.spells, one.was_transferred) for one in office.manuscripts()] == [((FIRST,), True)]


@pytest.mark.parametrize(
    "cell", ["1970-01-01", "1/1/1970 00:00", "12/31/69", "0001-01-01T00:00:00", "9999-12-31", "1753-01-01", "25569"]
)
def test_a_placeholder_is_no_date_and_no_fault(office, cell):
    [done] = office.send([step("1", cell, MAR, "Reject"), step("2", JAN, cell, "Reject"), step("3", JAN, cell, "")])
    assert [problem.kind for problem in done.reading.problems] == ["open"]
    assert [one.spells[0][:2] for one in office.manuscripts()] == [(None, MAR), (JAN, None), (JAN, None)]


def test_rows_of_an_earlier_release_are_read_on_the_safe_side(office, tmp_path):
    office.send([REVISE, step("1.R1", JUN, AUG, "Reject"), step("2", JAN, MAR, "Reject and Refer")])
    home = Home(str(tmp_path / "home"))
    [entry] = import_log(home)
    revised, referred = rows_of(home, entry["reading"]).drop_columns(list(PAST_COLUMNS)).to_pylist()
    IMPORT_ROWS.write(home, rows_path(entry["reading"]), [revised, referred | {"submitted": EPOCH}])
    home.remove(derived.path_of(REGISTER))
    assert [(one.submitted, one.spells, one.was_transferred) for one in office.manuscripts()] == [
        (JAN, (Spell(JAN, AUG, "Reject", may_hold_pause=True),), False),
        (None, (Spell(None, MAR, "Reject and Refer"),), True),
    ]

    office.send([REVISE, step("1.R1", JUN, AUG, "Reject")])
    assert office.manuscripts()[0].spells == (FIRST, Spell(JUN, AUG, "Reject"))


def test_what_was_erased_with_a_placeholder_stays_erased(office, tmp_path):
    office.send([step("", EPOCH, None, "Reject")])
    [stored] = read_manuscripts(Home(str(tmp_path / "home"))).to_pylist()
    assert is_erased(manuscript_from(stored), signatures_of(manuscript_from(stored | {"submitted": EPOCH})))


def made_up_history(chance, identifier, title, team):
    """Returns a manuscript's rows, as exports made at any time would have them, and its true spells."""
    repeats_first_date = chance.random() < 0.5
    first_day = start = JAN + timedelta(days=chance.randrange(300))
    rows = []
    spells = []
    revisions = chance.randrange(3)
    for revision in range(revisions + 1):
        end = start + timedelta(days=chance.randrange(1, 90))
        words = chance.choice(["Major Revision", "Reject and Resubmit"] + ["Reject"] * (revision == revisions))
        head = [f"{identifier}.R{revision}" if revision else identifier, title, team]
        written_start = str(first_day if repeats_first_date else start)
        rows += [row(*head, written_start, "", "Under Review"), row(*head, written_start, str(end), words)]
        spells.append(Spell(None if revision and repeats_first_date else start, end, words))
        start = end + timedelta(days=chance.randrange(1, 90))
    if words != "Reject":
        rows.append(row(*head, written_start, str(end + timedelta(days=365)), "Reject"))
    return rows, tuple(spells)


@pytest.mark.parametrize("seed", range(3))
def test_neither_the_order_of_the_files_nor_their_overlap_changes_a_spell(office, seed):
    chance = random.Random(seed)
    files = [[] for _ in range(4)]
    expected = {}
    for number, (title, team) in enumerate(papers(60, seed)):
        rows, expected[f"M-{number}"] = made_up_history(chance, f"M-{number}", title, team)
        for one in rows:
            for file in chance.sample(files, chance.randint(1, 2)):
                file.append(one)
    for home in ("one", "another"):
        chance.shuffle(files)
        office.send(*files, home=home)
        assert {one.manuscript_id: one.spells for one in office.manuscripts(home)} == expected

"""Checks the exports of conference systems, and the quirks of particular systems. `|` stands for a tab."""

import json
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from elsewhere.exports.name_column import infer_style
from elsewhere.exports.reader import read_export
from elsewhere.reports.reading import complaints, for_the_page
from elsewhere.settings import Settings

TEAM = "ter Horst, Åsa; O'Hara, Uri"
seeded = settings(derandomize=True, deadline=None, max_examples=60)


def read(*lines):
    reading = read_export("e.csv", "\n".join(lines).replace("|", "\t").encode(), Settings())
    assert reading.rows == len(reading.rejected) + len(reading.problems)
    return reading


def names(authors):
    return "; ".join(map(str, authors))


def decisions(*lines):
    return [(found.decision, found.stage) for found in read(*lines).manuscripts]


NOTE = {
    "number": 4,
    "cdate": 1612094400000,
    "content": {
        "title": {"value": "Voles"},
        "authors": {"value": ["Åsa ter Horst", "Uri O'Hara"]},
        "venue": {"value": "Submitted to EXCONF 2021"},
        "venueid": {"value": "EXCONF.cc/2021/Conference/Rejected_Submission"},
    },
}
SYSTEMS = {
    "CMT": ["Paper ID|Created|Paper Title|Primary Contact Author Name|Authors|Status",
            "4|1/31/2021 9:05:00 PM -08:00|Voles|Uri O'Hara|Åsa ter Horst (Fen Lab (FL); Ely); Uri O'Hara (X)*|Reject"],
    "EasyChair": ["#|title|authors|submitted|decision|deleted?",
                  "4|Voles|Åsa ter Horst and Uri O'Hara|2021-01-31 12:50|REJECT|no", "5|Owls|Na Li|2021-01-31||yes"],
    "Janeway": ["Janeway ID|Article title|Author given name|Author surname|Date submitted|Stage",
                "5|Owls|Na|Li||Typesetting", "4|Voles|Åsa|ter Horst|2021-01-31T10:24:00+00:00|Rejected",
                "", "||Uri|O'Hara||"],
    "OpenReview": [json.dumps({"notes": [NOTE]})],
    "OpenReview in pandas": ["number|cdate|content.title.value|content.authors.value|decision",
                             "4|1612094400000|Voles|['Åsa ter Horst', \"Uri O'Hara\"]|Reject"],
}  # fmt: skip


@pytest.mark.parametrize("system", SYSTEMS)
def test_every_system_gives_the_same_manuscript(system):
    reading = read(*SYSTEMS[system])
    [found] = reading.rejected
    assert (found.manuscript_id, found.title, names(found.authors)) == ("4", "Voles", TEAM)
    assert (found.submitted, found.decided, complaints(reading)) == (date(2021, 1, 31), None, [])
    assert not any("no decision column" in note for note in reading.notes)


def test_janeway_names_its_journal_and_a_group():
    [found] = read(
        "Article title|Author surname|Author institution|Author is corporate (Y/N)|Stage|Journal code",
        "Voles|Li|Fen Lab|N|Rejected|EXJ",
        "||The Vole Trust|Y||",
    ).rejected
    assert (found.journal, names(found.authors)) == ("EXJ", "Li; The Vole Trust")


def test_a_row_counter_in_a_list_of_rejections_is_no_id():
    assert not read("#|Title", "1|Voles").rejected[0].has_id


def test_a_deleted_submission_is_withdrawn_unless_it_was_rejected():
    assert decisions("title|decision|deleted?", "Voles||yes", "Owls|reject|yes") == [
        ("withdrawn", ""),
        ("rejected", ""),
    ]


def test_the_stage_comes_from_whichever_column_has_it():
    lines = ["Title|Final Decision|Decision Type|Reject Reason", "Voles|Reject|Editor Without Review|"]
    lines += ["Owls|Reject|Board Member With Review|", "Bats|Reject||Too narrow, so not sent for review"]
    assert [stage for _, stage in decisions(*lines)] == ["desk", "reviewed", "desk"]
    assert decisions("Title|Stage", "Voles|Desk", "Owls|After review") == [
        ("rejected", "desk"),
        ("rejected", "reviewed"),
    ]


def test_a_status_that_only_closes_the_file_leaves_the_decision_to_the_next_column():
    reading = read(
        "Title|Current Status|Decision", "Voles|Decision Sent|Reject", "Owls|Decision Sent|", "Bats|Odd|Reject"
    )
    assert [found.title for found in reading.rejected] == ["Voles"]
    assert reading.unknown_words == {"Decision Sent": 1, "Odd": 1}


def test_first_decisions_count_only_where_there_are_no_final_ones():
    alone = read(
        "Title|First Decision|First Decision Date", "Voles|Reject|2021-03-02", "Owls|Major Revision|2021-03-02"
    )
    assert [(found.title, found.decided) for found in alone.rejected] == [("Voles", date(2021, 3, 2))]
    assert any("only first decisions" in note for note in alone.notes)
    both = read(
        "Title|First Decision|First Decision Date|Final Decision",
        "Voles|Reject|2021-03-02|Accept",
        "Owls|Major Revision|2021-03-02|Reject",
        "Bats|Reject|2021-03-02|",
    )
    assert [(found.title, found.decided) for found in both.rejected] == [("Owls", None)]


@pytest.mark.parametrize(
    ("heading", "cell", "what"),
    [("Authors", "li@example.org", "names"), ("Authors", "['Na Li', 'Uri", "names"), ("ID", "#REF!", "ids"),
     ("Submitted", "12:50", "dates"), ("Decision", "7", "decisions")],
)  # fmt: skip
def test_a_filled_column_that_gives_nothing_is_said(heading, cell, what):
    reading = read(f"Title|{heading}", "Bats|", f"Voles|{cell}", f"Owls|{cell}")
    assert f'e.csv, row 3: the column "{heading}" is filled but gives no {what} (2 rows).' in complaints(reading)[0]


def test_the_upload_page_gives_its_own_remedies():
    reading = read_export("e.csv", "Title,Decision\nJürgen's voles,7".encode("cp1252"), Settings())
    encoding, column, _, words = for_the_page([*reading.notes, *complaints(reading)])
    assert encoding.endswith("read as cp1252. If names look wrong, save the file as a workbook, and upload that.")
    assert column.endswith("gives no decisions (1 row). Say what its words mean below.")
    assert words == "Say what such words mean below."
    assert "No journal is named. Choose it above." in for_the_page(read("Title", "Voles").notes)


SPELLINGS = [
    repr, json.dumps, lambda team: repr(tuple(team)), lambda team: f"[{' '.join(map(repr, team))}]",
    lambda team: f"[{', '.join(team)}]", lambda team: repr({"value": team}),
    lambda team: json.dumps([{"name": name, "email": "a@example.org"} for name in team]),
    lambda team: "; ".join(f"{name} (Fen Lab (FL [UK]), Ely; a@example.org)*" for name in team),
    lambda team: ", ".join(f"{name} (1 and 2)" for name in team) + " ((1) Fen Lab, (2) Ely (UK))",
    lambda team: "; ".join(f"{name} (Fen Lab (FL" for name in team),
]  # fmt: skip
PEOPLE = [("Åsa", "ter Horst"), ("Uri", "O'Hara"), ("Mary Ann", "Nguyễn"), ("Ivo", "Dalla Riva")]


@seeded
@given(st.lists(st.sampled_from(PEOPLE), min_size=1, unique=True), st.sampled_from(SPELLINGS))
def test_names_survive_lists_and_affiliations(team, spell):
    cell = spell([" ".join(person) for person in team])
    assert [(author.given, author.family) for author in infer_style([cell]).read(cell)] == team


WORDS = st.sampled_from(["voles", '"wet"', '"dry fens",', "owls,", '5"', '"a"."', "(and)", "bats\nand"])


@seeded
@given(st.lists(st.lists(WORDS, min_size=1, max_size=4).map(" ".join), min_size=1, max_size=3), st.booleans())
def test_titles_come_back_from_quotes_that_were_not_doubled(titles, title_is_last):
    rows = [
        ["manuscript_nm", "authors", "title"],
        *([f"A-{n}", "Na Li, Yo Ma", f"On {t}"] for n, t in enumerate(titles)),
    ]
    lines = ['"' + '","'.join(row if title_is_last else row[::-1]) + '"' for row in rows]
    found = read('"Query: all"', "", *lines).rejected
    assert [one.title for one in found] == ["On " + title.replace("\n", " ") for title in titles]


def test_undoubled_quotes_where_only_some_cells_are_quoted():
    [found] = read("ID,Title,Status", '1,"Fens, "wet fens", and voles",Reject').rejected
    assert found.title == 'Fens, "wet fens", and voles'


def test_a_shifted_row_is_seen_where_every_line_ends_in_a_separator():
    reading = read("ID,Title,Authors,", "1,Fens, bogs,Na Li,", "2,Owls,Na Li,")
    assert [(problem.row, problem.kind) for problem in reading.problems] == [(2, "bad_row")]

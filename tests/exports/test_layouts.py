"""Checks that journal systems' exports are read, and that every row is accounted for. `|` stands for a tab."""

from dataclasses import replace
from datetime import date

import pytest

from elsewhere.errors import AmbiguousDates, InputError
from elsewhere.exports.reader import read_export
from elsewhere.settings import Settings
from made_up import HEADER, elsewhere, read_csv, row, write_csv

SCHOLARONE = "Manuscript ID|Manuscript Title|Submission Date|Decision Date|Accept or Reject Final Decision"


def read(*lines, name="e.csv", **settings):
    reading = read_export(name, "\n".join(lines).replace("|", "\t").encode(), replace(Settings(), **settings))
    assert reading.rows == len(reading.rejected) + len(reading.problems), "every row is accounted for"
    return reading


def fates(reading):
    return {problem.row: problem.kind for problem in reading.problems}


@pytest.mark.parametrize(
    "lines",
    [
        ["Manuscript Number|Article Title|All Authors|Initial Date Submitted|Status Date|Current Status",
         "A-1|Voles|Åsa ter Horst, PhD; Uri Zellwyn, MD (CHILE)|1/31/2021|3/2/2021|Completed – Reject"],
        ["manuscript_nm|sub_date|journal_decision|title|authors|Final Decision Date",
         "A-1|2021-01-31 10:00:00.000|EDREJECT|Voles|"
         "&#x00C5;sa ter Horst-corr,\xa0Uri Zellwyn, Uri Zellwyn|2021-03-02"],
        ["MANUSCRIPT_ID|DATE_OF_REJECTION|REJECT_REASON|TITLE|FIRST_AUTHOR|CORRESPONDING_AUTHOR|CO_AUTHORS|Submitted",
         "A-1|2021-03-02|Too slight|Voles|Åsa ter Horst|Uri Zellwyn|Uri Zellwyn|2021-01-31"],
        ["Beitrags-ID|Titel|Vorname (Autor/in 1)|Nachname (Autor/in 1)|Vorname (Autor/in 2)|"
         "Nachname (Autor/in 2)|Status"
         "|Eingereicht am|X 1  (Redakteur/in 1)|Y 1  (Redakteur/in 1)|X 2  (Redakteur/in 1)|Y 2  (Redakteur/in 1)",
         "A-1|&lt;i&gt;Voles&lt;/i&gt;|Åsa|ter Horst|Uri|Zellwyn|Abgelehnt|2021-01-31|Beitrag ablehnen|2021-03-02"
         "|Empfehlung: Beitrag ablehnen|2021-04-01"],
        ["Report", "", "ref|TITLE|Author Last Name|Author First Name|Received|Decision date (UTC)|Outcome",
         "A-1|Voles|ter Horst|Åsa|31 Jan 2021|2 Mar 2021|rejected",
         "A-1|Voles|Zellwyn|Uri|31 Jan 2021|2 Mar 2021|rejected",
         "", "Total|2"],
        ["ID|Title|Author|Submitted|Decided", "A-1|Voles|Åsa ter Horst|44227|44257", "||Uri Zellwyn||"],
        ["ID|Title|Author 1|Author 2|Author 3|Submitted|Decided",
         "A-1|Voles|ter Horst, Åsa|Zellwyn, Uri||31.1.21|2.3.21"],
    ],
    ids=["Editorial Manager", "eJournalPress", "HighWire", "OJS", "a row for each author", "merged cells", "typed"],
)  # fmt: skip
def test_every_system_gives_the_same_manuscript(lines):
    [found] = read(*lines).rejected
    assert (found.manuscript_id, found.title, found.submitted, found.decided) == (
        "A-1",
        "Voles",
        date(2021, 1, 31),
        date(2021, 3, 2),
    )
    assert list(map(str, found.authors)) == ["ter Horst, Åsa", "Zellwyn, Uri"]


def test_only_a_title_is_indispensable():
    assert [m.title for m in read("Title", "Voles, mice and shrews", "Owls; a review").rejected] == [
        "Voles, mice and shrews",
        "Owls; a review",
    ]
    with pytest.raises(InputError, match="no title column"):
        read("ID|Name", "1|x")


def test_revisions_are_one_manuscript_and_only_rejections_are_tracked():
    reading = read(
        SCHOLARONE,
        "A-1.R1|Last title|2021-04-01|2021-05-01|Reject",
        "A-1|First title|2021-01-01|2021-02-01|",
        "A-2|Accepted later|2021-01-01|2021-02-01|Reject",
        "A-2.R1|Accepted later|2021-03-01|2021-04-01|Accept",
        "A-3|Blank beside a date|2021-01-01|2021-02-01|",
        "A-4|Open|2021-01-01|1899-12-30|",
        "A-5|Gone|2021-01-01|2021-02-01|Withdrawn",
        "draft|Unsent|||",
        "|No id|2021-01-01|2021-02-01|Reject",
    )
    first, blank, nameless = reading.rejected
    assert (first.title, first.submitted, first.decided) == ("Last title", date(2021, 1, 1), date(2021, 5, 1))
    assert blank.manuscript_id == "A-3" and nameless.manuscript_id.startswith("no-id-")
    assert fates(reading) == {3: "merged", 4: "merged", 5: "accepted", 7: "open", 8: "withdrawn", 9: "open"}


def test_bad_rows_are_named_and_good_ones_go_on():
    reading = read(
        SCHOLARONE,
        "A-1|Fine|2021-01-01|2021-02-01|Reject",
        "A-2|Bad date|soon|2021-02-01|Reject",
        "A-3||2021-01-01|2021-02-01|Reject",
        "A-4|Shifted|by|2021-01-01|2021-02-01|Reject",
        "A-5|Backwards|2021-03-01|2021-02-01|Reject",
        "A-1|Same id, quite another paper|2021-01-01|2021-02-01|Reject",
        "A-6|Perhaps accepted|2021-01-01|2021-02-01|Reject",
        "A-6.R1|Perhaps accepted|2021-03-01|later|Accept",
    )
    assert [manuscript.title for manuscript in reading.rejected] == ["Fine", "Same id, quite another paper"]
    assert fates(reading) == dict.fromkeys([3, 4, 5, 6, 8, 9], "bad_row")


def test_a_status_date_does_not_make_a_blank_decision_a_rejection():
    assert not read("Title|Status Date|Final Disposition Term", "Voles|2021-01-01|").rejected


def test_an_unknown_word_is_counted_until_a_vocabulary_explains_it(tmp_path):
    lines = ["Title|Nr|Status", "Voles|1|Parked", "Owls|2|Parked", "Bats|3|Reject and Refer"]
    assert read(*lines).unknown_words == {"Parked": 2}
    (own := tmp_path / "own.toml").write_text(
        '[headings]\nmanuscript_id = ["Nr"]\n[decisions]\nrejected_after_review = ["parked"]'
    )
    found = read(*lines, vocabulary=str(own)).rejected
    assert [(m.manuscript_id, m.stage) for m in found] == [("1", "reviewed"), ("2", "reviewed"), ("3", "desk")]
    own.write_text('[decisions]\nrefused = ["parked"]')
    with pytest.raises(InputError, match=r"own\.toml: \[decisions\] has no refused"):
        read(*lines, vocabulary=str(own))


def test_date_order_comes_from_the_whole_file():
    lines = [SCHOLARONE, "1|A|04/03/2021|06/05/2021|Reject"]
    with pytest.raises(AmbiguousDates, match="ELSEWHERE_DATE_ORDER"):
        read(*lines)
    assert read(*lines, date_order="mdy").rejected[0].submitted == date(2021, 4, 3)
    assert read(*lines, "2|B|25/03/2021||Accept", date_order="mdy").rejected[0].submitted == date(2021, 3, 4)
    with pytest.raises(AmbiguousDates, match="mixes"):
        read(*lines, "2|B|25/03/2021|03/26/2021|Reject")


def test_a_lone_corresponding_author_keeps_the_orcid_id_and_is_not_the_whole_team():
    [found] = read(
        "Article Title|Corresponding Author Last Name|Corresponding Author ORCID", "Voles|Zellwyn|0000-0002-1825-0097"
    ).rejected
    assert (found.authors[0].orcid, found.all_authors) == ("0000-0002-1825-0097", False)


def test_an_ojs_file_names_its_journal():
    assert read("Submission ID|Title", "1|Voles", name="articles-EXJ-20260101.csv").rejected[0].journal == "EXJ"


def test_check_explains_and_stores_nothing(tmp_path, capsys):
    export = write_csv(tmp_path / "e.csv", [row("1"), row("2", decision="Parked"), row("3", submitted="x")], HEADER)
    assert elsewhere("check", export, "--out", tmp_path / "out.csv") == 0
    said = capsys.readouterr().out
    for words in ("->  title", "Family, Given", "1  rejected", "e.csv, row 4", '"Parked" is not known (1 manuscript'):
        assert words in said
    assert list(read_csv(tmp_path / "out.csv")[0])[:6] == [
        "manuscript_id",
        "journal",
        "title",
        "authors",
        "submitted",
        "decided",
    ]
    assert not (tmp_path / "home").exists()


def test_full_width_brackets_and_ids_saved_as_decimals():
    [found] = read("Submission ID|Title|Family Name （Author 1）", "101.0|Voles|Zellwyn").rejected
    assert (found.manuscript_id, found.authors[0].family) == ("101", "Zellwyn")

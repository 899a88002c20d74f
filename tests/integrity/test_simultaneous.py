"""Two of the home's journals, with one manuscript."""

import pytest

from made_up import TITLE, record, row, table, write_csv
from user import succeed

FIRST = row("A-1", journal="Example Ecology")


def second(**changed):
    return row("B-1", **{"submitted": "2021-04-12", "decided": "2021-08-02", "journal": "Example Open"} | changed)


def found(settings, tmp_path, *rows):
    """Returns how many flags and questions there are, and the status of each pair."""
    succeed("track", write_csv(tmp_path / "e.csv", rows))
    succeed("report", "--out", tmp_path / "r.html")
    pairs = table(settings, "resubmissions")
    return len(table(settings, "simultaneous_submissions")), pairs["is_question"].sum(), pairs["status"].tolist()


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([FIRST, second()], (1, 0, ["linked"])),
        ([FIRST, second(submitted="2021-06-11")], (0, 0, ["linked"])),
        ([FIRST, second(submitted="2021-03-01")], (0, 0, ["linked"])),
        ([FIRST, second(decision="Reject and Transfer")], (0, 0, ["linked"])),
        ([FIRST, second(title=f"{TITLE} in Devon")], (0, 0, ["review"])),
        ([FIRST, second(submitted="2021-03-02")], (0, 1, ["linked"])),
        ([row("A-1", authors="Wang, L.; Li, Y.", journal="A"), second(authors="Wang, L.; Li, Y.")], (0, 0, ["review"])),
        ([row("A-1.R1", journal="Example Ecology"), second()], (0, 1, ["linked"])),
    ],
    ids=[
        "proven",
        "recorded late",
        "a kept date",
        "a transfer",
        "another word",
        "a day apart",
        "common names",
        "a possible pause",
    ],
)
def test_each_link_is_needed(services, settings, tmp_path, rows, expected):
    assert found(settings, tmp_path, *rows) == expected


def test_a_flag_goes_once_its_journal_turns_out_to_be_one_of_ours(services, settings, tmp_path):
    services.works = [record("a", issued="2021-05-20")]
    succeed("track", write_csv(tmp_path / "a.csv", [FIRST]))
    assert table(settings, "outcomes")["flags"].tolist() == ["dual_submission"]
    other = row("C-1", "Owls avoid motorway verges", "Quillon, Pia", journal="Annals of Made-up Research")
    succeed("track", write_csv(tmp_path / "c.csv", [other]))
    assert table(settings, "outcomes")["flags"].isna().all()
    succeed("withdraw", "c.csv")
    assert table(settings, "outcomes")["flags"].tolist() == ["dual_submission"]

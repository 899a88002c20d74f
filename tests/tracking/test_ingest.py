from pathlib import Path

import pandas as pd
import pytest

from elsewhere.jobs.refresh import refresh
from elsewhere.register.inbox import ingest_inbox
from elsewhere.store import inbox as inbox_module
from made_up import HEADER, row, table, write_csv


@pytest.fixture
def drop(settings, monkeypatch):
    monkeypatch.setattr(inbox_module, "_SETTLING", 0)

    def drop(name, rows, header=HEADER):
        write_csv(Path(settings.home, "inbox", name), rows, header)
        done = ingest_inbox(settings)
        refresh(settings)
        return done

    return drop


def test_the_same_content_changes_nothing_and_an_overlap_updates(settings, drop):
    assert drop("a.csv", [row("1"), row("2")]).changed == 2
    assert not drop("copy.csv", [row("1"), row("2")]).effects
    assert drop("reordered.csv", [row("2"), row("1")]).changed == 0
    assert drop("b.csv", [row("1"), row("2", "A new title"), row("3")]).changed == 2
    assert table(settings, "manuscripts")["title"].tolist()[1] == "A new title"


def test_an_unreadable_file_is_set_aside_and_the_others_go_on(settings, drop):
    write_csv(Path(settings.home, "inbox", "bad [1].csv"), [["x"]], ["nothing known"])
    done = drop("good.csv", [row("1"), row("2", submitted="soon")])
    assert (done.set_aside, done.changed, done.bad_rows) == (["bad [1].csv"], 1, 1)
    assert "no title column" in Path(settings.home, "inbox/set-aside/bad [1].csv.reason.txt").read_text()
    problems = table(settings, "ingest_problems").set_index("kind")
    assert (problems.loc["bad_row", "row"], problems.loc["bad_file", "file"]) == (3, "bad [1].csv")


def test_a_later_acceptance_ends_tracking_and_an_older_export_does_not_revive_it(settings, drop):
    drop("a.csv", [row("1")])
    drop("b.csv", [row("1.R1", decided="2021-12-01", decision="Accept")])
    assert table(settings, "outcomes").empty
    drop("old.csv", [row("1"), row("2")])
    assert table(settings, "outcomes")["manuscript_id"].tolist() == ["2"]


def test_an_older_export_does_not_reopen_a_rejection(settings, drop):
    drop("a.csv", [row("1")])
    assert drop("old.csv", [row("1", decided="", decision="")]).changed == 0


def test_the_same_id_in_two_journals_is_two_manuscripts(settings, drop):
    drop("a.csv", [row("1", journal="A"), row("1", journal="B")])
    assert table(settings, "outcomes")["journal"].tolist() == ["A", "B"]


def test_no_address_biography_or_reviewer_is_stored(settings, drop):
    header = [*HEADER, "Editor", "Reviewer Name", "Bio Statement (Author 1)"]
    drop(
        "a.csv",
        [[*row("1", authors="Corvane, Cleo <cleo@example.org>"), "Ed A (ed@example.org)", "Secretive", "Born"]],
        header,
    )
    stored = "".join(pd.read_parquet(path).to_csv() for path in Path(settings.home).rglob("*.parquet"))
    assert "Corvane" in stored and "Ed A" in stored
    assert not any(word in stored for word in ("@", "Secretive", "Born"))

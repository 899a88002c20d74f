"""Wrong files, and `withdraw`, `journals` and `erase`."""

import io
import json
import os
from itertools import count
from pathlib import Path

import pandas as pd
import pytest

import elsewhere as package
from elsewhere.jobs.refresh import refresh
from elsewhere.register.imports import prepare_export
from elsewhere.register.inbox import ingest_inbox
from elsewhere.store import inbox
from elsewhere.store.home import Home
from made_up import HEADER, TITLE, elsewhere, record, row, table, write_csv, write_jsonl
from rebuilding import files_that_say
from user import keep_report

SECRET = ("Sleep on night trains", "Zellwyn, Uri; Oakhollow, Tala")


@pytest.fixture(autouse=True)
def here(services, tmp_path, monkeypatch):
    services.works = [record("a")]
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(inbox, "_SETTLING", 0)


def track(name, rows, **options):
    return package.track(write_csv(Path(name), rows), **options)


def decide(monkeypatch, identifier, answer):
    monkeypatch.setattr("sys.stdin", io.StringIO(f"{answer}\n"))
    assert elsewhere("review", identifier) == 0


@pytest.mark.parametrize("out", [["r.xlsx"], ["r.csv"], ["r.json"], ["r.csv", "--format", "sage"]], ids=str)
def test_its_own_results_are_refused(settings, capsys, out):
    assert elsewhere("track", write_csv(Path("e.csv"), [row("1")]), "--out", *out) == 0
    assert elsewhere("track", out[0], "--anyway") == 2
    assert "own results" in capsys.readouterr().err
    assert len(table(settings, "imports")) == 1


def test_its_own_report_is_refused(settings, capsys):
    track("e.csv", [row("1")])
    assert elsewhere("report", "--out", "r.html") == 0
    assert elsewhere("track", "r.html", "--anyway") == 2
    assert "own results" in capsys.readouterr().err


def test_a_new_reader_reads_the_inbox_again(settings, monkeypatch):
    Home.of(settings).write("inbox/e.csv", b"Title,Authors\nVoles,li@example.org")
    assert ingest_inbox(settings).effects and not ingest_inbox(settings).effects
    monkeypatch.setattr("elsewhere.register.imports.READER_VERSION", "next")
    assert ingest_inbox(settings).effects
    refresh(settings)
    assert list(table(settings, "ingest_problems").kind) == ["unread_column"]


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        (["Title", "First Name", "Last Name"], [["Dr", "Ada", "Aldermoor"], ["Assoc. Prof.", "Uri", "Zellwyn"]]),
        (["ID", "Title"], [[n, "Head Gardener"] for n in range(30)]),
        (["Title", "DOI"], [[TITLE, "10.5555/a"]]),
    ],
)
def test_a_file_that_is_no_export_is_questioned(settings, capsys, header, rows):
    assert elsewhere("track", write_csv(Path("people.csv"), rows, header)) == 2
    assert "--anyway" in capsys.readouterr().err and not Path(settings.home, "facts").exists()
    assert elsewhere("track", "people.csv", "--anyway") == 0


def test_a_withdrawn_file_comes_back_by_hand_with_its_verdicts_and_not_by_the_inbox(settings, monkeypatch, capsys):
    before = track("good.csv", [row("1")])
    wrong = write_csv(Path(settings.home, "inbox/wrong.csv"), [row("1", decision="Accept"), row("2", *SECRET)])
    ingest_inbox(settings)
    package.track()
    decide(monkeypatch, "2", "10.5555/a")
    assert elsewhere("withdraw", "wrong.csv") == elsewhere("withdraw", "wrong.csv") == elsewhere("imports") == 0
    said = capsys.readouterr().out
    assert "1 tracked again, 0 changed, 1 no longer tracked" in said and "wrong.csv  withdrawn on" in said
    assert not ingest_inbox(settings).effects
    pd.testing.assert_frame_equal(table(settings, "outcomes"), before)
    assert set(table(settings, "changes")["manuscript_id"]) == {"1"} and table(settings, "ingest_problems").empty
    assert package.track(wrong)[["manuscript_id", "doi"]].values.tolist() == [["2", "10.5555/a"]]


def test_the_inbox_does_not_bring_back_a_file_that_is_withdrawn_while_it_reads_it_again(settings, monkeypatch):
    write_csv(Path(settings.home, "inbox/e.csv"), [row("1")])
    ingest_inbox(settings)

    def read_slowly(*arguments):
        assert elsewhere("withdraw", "e.csv") == 0
        return prepare_export(*arguments)

    monkeypatch.setattr("elsewhere.register.imports.READER_VERSION", "next")
    monkeypatch.setattr("elsewhere.register.inbox.prepare_export", read_slowly)
    assert not ingest_inbox(settings).effects


def test_a_verdict_does_not_pass_to_the_paper_that_takes_a_withdrawn_ones_id(monkeypatch):
    track("wrong.csv", [row("1")])
    decide(monkeypatch, "1", "a")
    assert elsewhere("withdraw", "wrong.csv") == 0
    assert track("right.csv", [row("1", *SECRET)])["status"].tolist() == ["not_found"]


def test_withdraw_asks_which_of_two_files_with_one_name(capsys):
    track("e.csv", [row("1")])
    track("e.csv", [row("2")])
    os.remove("e.csv")
    assert elsewhere("withdraw", "e.csv") == elsewhere("withdraw", "other.csv") == 2
    assert "2 imports are called e.csv" in capsys.readouterr().err


def test_merging_two_journals_keeps_verdicts_and_searches_and_can_be_undone(services, settings, monkeypatch, capsys):
    track("e.csv", [row("1", journal="Voles"), row("1", journal="Vloes")])
    decide(monkeypatch, "1", "r")  # on the first of the two, whose key is the one that goes
    assert elsewhere("journals", "rename", "vloes", "Voles") == elsewhere("journals") == 0
    assert "Voles (also called Vloes)" in capsys.readouterr().out
    later = track("later.csv", [row("1", journal="Vloes")])
    assert later[["journal", "status"]].values.tolist() == [["Voles", "not_found"]] and len(services.searches) == 2
    assert elsewhere("journals", "rename", "Vloes", "Voles", "--undo") == 0
    assert table(settings, "outcomes")["journal"].tolist() == ["Vloes", "Voles"]
    assert elsewhere("journals", "rename", "Owls", "Voles") == 2


def test_naming_the_unnamed_holds_for_earlier_files_only(settings):
    track("1.csv", [row("1", journal="")])
    assert elsewhere("journals", "rename", "unknown", "Voles") == 0
    track("2.csv", [row("2", *SECRET, journal="")])
    assert table(settings, "outcomes")["journal"].fillna("").tolist() == ["Voles", ""]


def test_the_rejecting_journal_is_in_house_under_a_former_name_too(settings):
    assert track("1.csv", [row("1", journal="Annals of made-up research")])["flags"][0] == "in_house"
    assert elsewhere("journals", "rename", "Annals of Made-up Research", "Annals") == 0
    assert table(settings, "outcomes")["flags"][0] == "in_house"


@pytest.fixture
def lived_in(services, settings, monkeypatch):
    services.works.append(record("secret", *SECRET))
    rows = [row("KEEP-1"), row("GONE-2", *SECRET, journal="K"), row("GONE-2.R1", *SECRET, journal="K")]
    write_csv(Path(settings.home, "inbox/1.csv"), rows)
    write_csv(Path(settings.home, "inbox/broken.csv"), rows, ["?"] * len(HEADER))
    ingest_inbox(settings)
    for day in ("2022-03-01", "2022-05-01"):
        package.track(as_of=day)
        keep_report(type(settings).load(as_of=day))
    decide(monkeypatch, "GONE-2", "a")
    assert (
        elsewhere("link")
        == elsewhere("lookup", write_csv(Path("t.csv"), [[SECRET[0]]], ["Title"]), "--out", "o.csv")
        == 0
    )
    write_csv(Path(settings.home, "inbox/unread.csv"), [row("GONE-2", *SECRET, journal="K"), row("KEEP-3")])
    return lambda: files_that_say(settings.home, "Zellwyn", "night trains", "GONE-2", "10.5555/secret")


def test_an_erasure_leaves_no_trace_and_no_later_export_brings_it_back(settings, lived_in, capsys):
    traces = lived_in()
    assert elsewhere("erase", "--manuscript", "gone-2") == 0
    assert "would erase 1 manuscript" in capsys.readouterr().out and lived_in() == traces and len(traces) > 15
    assert elsewhere("erase", "--manuscript", "gone-2", "--yes") == 0
    assert lived_in() == []
    again = [row("GONE-2.R2", "A new title", SECRET[1], "2021-09-01", "2021-10-01", journal="K2"), row("", *SECRET)]
    write_csv(Path(settings.home, "inbox/later.csv"), again)
    assert [effect.erased for effect in ingest_inbox(settings).effects.values()] == [2] and lived_in() == []
    track("other.csv", [row("GONE-2", "Owls at dusk", "Windlesham, Wren", "2024-01-01", "2024-02-01", journal="K")])
    assert sorted(table(settings, "outcomes")["manuscript_id"]) == ["GONE-2", "KEEP-1", "KEEP-3"]


@pytest.mark.slow
def test_an_interrupted_erasure_is_finished_by_the_next_run(settings, lived_in, monkeypatch):
    put = Home.put
    for failing in (3, 7, 12, 25):
        turn = count()

        def until_killed(*arguments, turn=turn, failing=failing):
            if next(turn) >= failing:
                raise KeyboardInterrupt
            put(*arguments)

        with monkeypatch.context() as patch:
            patch.setattr(Home, "put", until_killed)
            assert elsewhere("erase", "--journal", "K", "--yes") == 1
    assert package.track()["manuscript_id"].tolist() == ["KEEP-1", "KEEP-3"] and lived_in() == []


def test_erasing_by_date_reaches_withdrawn_imports_and_spares_the_undated(settings):
    track("wrong.csv", [row("GONE-2", *SECRET)])
    assert elsewhere("withdraw", "wrong.csv") == 0
    track("e.csv", [row("1", decided="2021-06-16"), row("2", decided=""), row("3")])
    assert elsewhere("erase", "--decided-before", "2021-06-16", "--yes") == 0
    assert table(settings, "outcomes")["manuscript_id"].tolist() == ["1", "2"] and not files_that_say(
        settings.home, "Zellwyn"
    )


def test_erase_refuses_to_guess(settings, capsys):
    track("e.csv", [row("1"), row("1", *SECRET, journal="K")])
    assert [elsewhere("erase", *flags, "--yes") for flags in ([], ["--manuscript", "1"], ["--manuscript", "9"])] == [
        2
    ] * 3
    assert "2 manuscripts have that id" in capsys.readouterr().err and len(table(settings, "outcomes")) == 2


def test_an_edition_holds_tables_that_belong_together(settings):
    def current():
        return Path(settings.home, json.loads(Path(settings.home, "editions/current.json").read_text())["folder"])

    for name in "12":
        track(f"{name}.csv", [row(name)])
    reading = current()
    track("3.csv", [row("3")])
    for folder, size in ((reading, 2), (current(), 3)):
        assert len(pd.read_parquet(folder / "outcomes.parquet")) == size
        assert pd.read_parquet(folder / "fate.parquet")["manuscripts"].max() == size
    assert len(list(Path(settings.home, "editions").iterdir())) == 3


@pytest.mark.parametrize(
    "first", [["index", "w.jsonl"], ["lookup", "e.csv", "--out", "o.csv"], ["track", "e.csv"]], ids=str
)
def test_the_home_is_closed_whichever_command_creates_it(settings, first):
    write_csv(Path("e.csv"), [row("1")])
    write_jsonl(Path("w.jsonl"), [record("a")])
    assert elsewhere(*first) == 0
    assert not Path(settings.home).stat().st_mode & 0o007

"""A home of format 1, made by make_format_1_home.py. Its own tables say what must survive."""

import json
import shutil
from itertools import count
from pathlib import Path

import fsspec
import pandas as pd
import pytest

import old_homes
from elsewhere.matching.model import shipped_model
from made_up import read_csv
from user import command, succeed

TWICE = ["E-1", "E-8"]  # under both names of the journal, each refused under one of them
KEPT = [
    "manuscript_key", "manuscript_id", "journal", "title", "authors", "submitted", "decided", "status", "doi", "flags",
    "probability", "citations", "last_searched", "model_version", "reviewed_by", "reviewed_at",
]  # fmt: skip


@pytest.fixture
def old(tmp_path, monkeypatch, services):
    """The archive, unpacked. Its settings are not given again, and Crossref is empty, so what is lost stays lost."""
    old_homes.unpack("format_1_home.tar.xz", tmp_path / "old")
    # Its model is marked as a person's choice, so that it stays in use and the scores can be compared.
    in_use = tmp_path / "old/home/models/in-use.json"
    shutil.copy(in_use, tmp_path / "in-use.json")
    in_use.write_text(json.dumps(json.loads(in_use.read_text()) | {"chosen": ["kept"]}))
    monkeypatch.setenv("ELSEWHERE_AS_OF", "2022-06-01")
    monkeypatch.chdir(tmp_path)
    return tmp_path / "old"


@pytest.fixture
def home(old, tmp_path):
    return shutil.copytree(old / "home", tmp_path / "home")


@pytest.fixture
def upload(old, bucket):
    return lambda name: old_homes.upload(old / "home", f"{bucket}/{name}")


def table(home, name):
    with fsspec.open(f"{home}/tables/{name}.parquet", use_listings_cache=False) as file:
        return pd.read_parquet(file)


def rows(frame, columns):
    return sorted(frame[list(columns)].astype(object).fillna("").map(str).values.tolist())


def assert_tracking_is_whole(old, home):
    for name in ("outcomes", "accepted_outcomes"):
        before, now = table(old / "home", name), table(home, name)
        if name == "accepted_outcomes":  # a manuscript's own journal is now always in house
            before.loc[before.match_journal == before.journal, "flags"] = "in_house"
        assert rows(now[~now.manuscript_id.isin(TWICE)], KEPT) == rows(before[~before.manuscript_id.isin(TWICE)], KEPT)
    before, now = table(old / "home", "outcomes"), table(home, "outcomes")
    assert rows(now[now.manuscript_id.isin(TWICE)], ["manuscript_id", "journal", "status", "reviewed_by"]) == [
        [identifier, "Example Ecology and Evolution", "not_found", "Edda"] for identifier in TWICE
    ]
    assert set(now.manuscript_key) < set(before.manuscript_key)
    before, now = table(old / "home", "changes"), table(home, "changes")
    columns = before.columns.drop(["manuscript_key", "journal"])
    assert rows(now[now.run.isin(before.run)], columns) == rows(before, columns)
    assert set(now[~now.run.isin(before.run)].manuscript_id) <= set(TWICE)


def assert_whole(old, home):
    succeed("track", "--home", home)
    assert_tracking_is_whole(old, home)
    assert "in use  kept" in succeed("models", "--home", home)

    succeed("apc", "stats", "institution", "--out", "spent.csv", "--home", home)
    assert {one["value"]: one["total"] for one in read_csv(Path("spent.csv"))} == {
        "North": "1000.10",
        "South": "900.00",
    }
    assert set(table(home, "apc_payments").doi) == {"10.5555/p0", "10.5555/p13"}

    succeed("lookup", old / "titles.csv", "--out", "looked-up.csv", "--home", home)
    assert read_csv(Path("looked-up.csv")) == read_csv(old / "looked-up.csv")

    succeed("link", "--home", home)
    assert table(home, "simultaneous_submissions").empty
    before, now = table(old / "home", "article_sources"), table(home, "article_sources")
    assert rows(now[now.source == "library"], before) == rows(before[before.source == "library"], before)
    before, now = table(old / "home", "merged_id_changes"), table(home, "merged_id_changes")
    assert rows(now[now.run.isin(before.run)], before) == rows(before, before)


def test_it_opens_whole(old, home):
    assert_whole(old, home)


def test_its_own_model_gives_way_to_the_shipped_one(old, home, tmp_path):
    shutil.copy(tmp_path / "in-use.json", home / "models")
    assert "Promoted: it is no worse than kept." in succeed("track")
    before, now = table(old / "home", "outcomes"), table(home, "outcomes")
    assert set(now.model_version) == {shipped_model().version}
    found = ["manuscript_id", "status", "doi", "reviewed_by"]
    assert rows(now[~now.manuscript_id.isin(TWICE)], found) == rows(before[~before.manuscript_id.isin(TWICE)], found)


@pytest.mark.slow
def test_it_opens_whole_in_an_object_store(old, upload):
    assert_whole(old, upload("whole"))


@pytest.mark.parametrize(
    "first",
    [
        "imports",
        "journals",
        "report --out report.html",
        "review E-0",
        "link",
        "models --use kept",
        "apc report --out ledger.html",
        "erase --manuscript E-0",
        "lookup old/titles.csv --out first.csv",
        "track old/first.csv",
        "track old/renamed.csv",
    ],
)
def test_any_command_may_be_the_first(old, home, first):
    succeed(*first.split(), answer=lambda _: "q")
    succeed("track")
    assert_tracking_is_whole(old, home)


def test_nothing_rests_on_the_old_tables_afterwards(old, home):
    succeed("imports")
    for folder in ("tables", "state"):
        shutil.rmtree(home / folder)
    succeed("track")
    assert_tracking_is_whole(old, home)


def test_an_old_verdict_can_be_undone(old, home):
    for identifier in (*TWICE, "E-6"):
        succeed("review", identifier, answer=lambda _, keys=iter("uq"): next(keys))
    found = table(home, "outcomes").set_index("manuscript_id").doi
    assert found[TWICE].tolist() == ["10.5555/p1", "10.5555/p8"]
    assert pd.isna(found["E-6"])


def test_the_old_snapshot_is_searched_and_watching_goes_on(old, home):
    succeed("track", "--source", "snapshot", "--as-of", "2022-07-01")
    outcomes = table(home, "outcomes").set_index("manuscript_id")
    assert rows(outcomes.loc[["E-10"]], ["last_searched", "watched_until"]) == [["2022-07-01", "2022-05-20"]]
    assert outcomes.citations["E-0"] == 40


def survives_kills(old, copy, step=1):
    for writes in count(0, step):
        home = copy(f"killed-{writes}")
        status, said = command("imports", "--home", home, writes=writes)
        succeed("track", "--home", home)
        assert_tracking_is_whole(old, home)
        if status is not None:
            assert (status, writes > 3) == (0, True), said
            return


@pytest.mark.slow
def test_a_kill_at_any_write_loses_nothing(old, tmp_path):
    survives_kills(old, lambda name: shutil.copytree(old / "home", tmp_path / name))


@pytest.mark.slow
def test_kills_in_an_object_store_lose_nothing(old, upload):
    """The steps are those of a disk, and each try is ten times as slow."""
    survives_kills(old, upload, step=4)

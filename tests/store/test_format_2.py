"""A home of format 2, made by make_format_2_home.py. Its own tables say what must survive."""

import shutil
from itertools import count
from pathlib import Path

import pandas as pd
import pytest

import old_homes
from desk_home import Page, served
from made_up import papers, read_csv
from rebuilding import assert_as_rebuilt, files_that_say, tables_of
from user import command, succeed

PAPERS = papers(16, seed=24)


@pytest.fixture
def old(tmp_path, monkeypatch, services):
    """The archive, unpacked. Its settings are not given again, and Crossref is empty, so what is lost stays lost."""
    monkeypatch.setenv("ELSEWHERE_AS_OF", "2022-06-01")
    monkeypatch.chdir(tmp_path)
    return old_homes.unpack("format_2_home.tar.xz", tmp_path / "old")


@pytest.fixture
def home(old, tmp_path):
    return shutil.copytree(old / "home", tmp_path / "home")


def values(rows, columns):
    return sorted(([row[column] for column in columns] for row in rows), key=repr)


def assert_whole(old, home):
    """Every table of every area is derived again, with the very rows that it had.

    It may have gained columns, and a flag's reason may give more of its evidence.
    """
    succeed("report", "--out", "report.html", "--home", home)
    before, now = tables_of(old / "home"), tables_of(home)
    assert now.pop("tables/spot_checks.parquet") == []  # which that release did not have
    assert sorted(now) == sorted(before)
    for name, rows in before.items():
        columns = [column for column in rows[0] if column != "reason"] if rows else []
        assert values(now[name], columns) == values(rows, columns), name


def test_the_archive_holds_what_is_worth_keeping(old):
    tables = tables_of(old / "home")
    kept = ("merged_id_changes", "simultaneous_submissions", "accepted_outcomes", "rejection_apcs", "journals")
    assert all(tables[f"tables/{name}.parquet"] for name in kept)
    assert {row["state"] for row in tables["tables/flag_states.parquet"]} == {"checked"}


def test_it_opens_whole(old, home):
    assert_whole(old, home)
    assert "in use  kept" in succeed("models")
    succeed("lookup", old / "titles.csv", "--out", "found.csv", "--source", "snapshot")
    assert read_csv(Path("found.csv")) == read_csv(old / "found.csv")


@pytest.mark.slow
def test_it_opens_whole_in_an_object_store(old, bucket):
    assert_whole(old, old_homes.upload(old / "home", bucket))


def test_nothing_rests_on_the_old_tables_afterwards(old, home):
    succeed("imports")
    for folder in ("tables", "state", "editions", "lookup/tables", "apc/lookup/tables"):
        shutil.rmtree(home / folder)
    assert_whole(old, home)


@pytest.mark.parametrize(
    "first", ["link", "review E-0", "models --use kept", "apc stats publisher", "erase --manuscript E-0", "doctor"]
)
def test_any_command_may_be_the_first(old, home, first):
    succeed(*first.split(), answer=lambda _: "q")
    assert_whole(old, home)


def test_a_page_may_be_the_first(old, home):
    with served() as pages:
        said = Page(pages.get("/flags", state="checked")).text
        assert "Asked about retracted" in said and "1 flag on simultaneous submissions" in said
        assert pages.post("/runs", {"dag_id": "republish_tables"}).ok
        pages.republish()
        assert "Asked about simultaneous" in Page(pages.get("/flags", state="checked")).text
        assert pages.get("/manuscripts", "edda").json()["total"] == 1
    assert_whole(old, home)


def test_what_was_erased_stays_out_and_what_was_withdrawn_can_come_back(old, home):
    succeed("track", old / "first.csv", old / "wrong.csv", "--source", "snapshot")
    tracked = set(pd.read_parquet(home / "tables/outcomes.parquet").manuscript_id)
    assert "E-10" in tracked and "E-9" not in tracked
    assert_as_rebuilt(home)


def test_an_erasure_reaches_what_the_old_release_stored(home):
    traces = (PAPERS[8][0], "10.5555/p8")
    assert "linking/likely-pairs.parquet" in files_that_say(home, *traces)
    for identifier in ("E-8", "O-8"):
        succeed("erase", "--manuscript", identifier, "--yes")
    assert files_that_say(home, *traces) == []


@pytest.mark.slow
def test_a_kill_at_any_write_loses_nothing(old, tmp_path):
    for writes in count():
        home = shutil.copytree(old / "home", tmp_path / f"killed-{writes}")
        status, said = command("link", "--home", home, writes=writes)
        assert_whole(old, home)
        if status is not None:
            assert (status, writes > 30) == (0, True), said
            return

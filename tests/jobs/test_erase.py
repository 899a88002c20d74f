"""Erasures that are asked for wrongly, that find unread files, or that meet another job."""

from pathlib import Path

import pytest

from elsewhere.errors import ElsewhereError
from elsewhere.jobs.refresh import refresh
from elsewhere.jobs.track import finish_run, plan_run
from elsewhere.register.imports import import_files
from elsewhere.services.crossref import Crossref
from elsewhere.store import inbox
from elsewhere.tracking.review import NotTracked, record_verdict
from elsewhere.tracking.search import search_partition
from made_up import TITLE, papers, read_csv, record, row, table, write_csv
from rebuilding import assert_as_rebuilt, files_that_say, tables_of
from user import command, succeed

SECRET = ("Sleep on night trains", "Zellwyn, Uri; Oakhollow, Tala")
TRACES = ("Zellwyn", "night trains", "10.5555/secret")
ROWS = [row("KEEP-1"), row("GONE-2", *SECRET), row("KEEP-3", *papers(1)[0], journal="")]


@pytest.fixture(autouse=True)
def here(services, tmp_path, monkeypatch):
    services.works = [record("a"), record("secret", *SECRET)]
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(inbox, "_SETTLING", 0)


@pytest.fixture
def home(settings):
    succeed("track", write_csv(Path("e.csv"), ROWS))
    return Path(settings.home)


def erase():
    return succeed("erase", "--manuscript", "GONE-2", "--yes")


def erase_during(monkeypatch, name):
    """Has the erasure happen once, between the source's answer and its storing."""
    ask, waiting = getattr(Crossref, name), [erase]

    def ask_and_erase(*arguments):
        answer = ask(*arguments)
        if "secret" in str(answer) and waiting:
            waiting.pop()()
        return answer

    monkeypatch.setattr(Crossref, name, ask_and_erase)
    return waiting


def test_an_id_or_name_that_is_empty_or_matches_nothing_is_an_error_and_changes_nothing(home):
    succeed("apc", "import", write_csv(Path("apc.csv"), [["U", "10.5555/a", "100"]], ["Institution", "DOI", "Euro"]))
    before = tables_of(home)
    for name in ("", " ", "?", "Nothing"):
        for arguments in (
            ["erase", "--manuscript", name, "--journal", "J", "--yes"],
            ["erase", "--manuscript", name, "--decided-before", "2030-01-01", "--yes"],
            ["erase", "--journal", name, "--yes"],
            ["erase", "--journal", name, "--manuscript", "KEEP-3", "--yes"],
            ["erase", "--journal", name, "--decided-before", "2030-01-01", "--yes"],
            ["withdraw", name],
            ["apc", "withdraw", name],
            ["journals", "rename", name, "K"],
            ["journals", "rename", name, "K", "--undo"],
            *([["journals", "rename", "J", name]] if name != "Nothing" else []),
        ):
            assert command(*arguments)[0] == 2, arguments
    assert tables_of(home) == before and not (home / "facts/erasures").exists()


def test_a_rule_of_retention_may_find_nothing_even_once_its_journal_is_gone(home, settings):
    assert "nothing more" in succeed("erase", "--decided-before", "2000-01-01", "--yes")
    assert "nothing more" in succeed("erase", "--journal", "J", "--decided-before", "2000-01-01", "--yes")
    said = [succeed("erase", "--journal", "J", "--decided-before", "2030-01-01", "--yes") for _ in range(2)]
    assert "Erased 2" in said[0] and "nothing more" in said[1]
    assert table(settings, "outcomes").manuscript_id.tolist() == ["KEEP-3"]


def test_it_says_truly_what_becomes_of_each_files_other_rows(home, settings):
    other, unclear = papers(3)[1:], ("01/02/2023", "03/04/2023")
    write_csv(home / "inbox/good.csv", [ROWS[1], row("KEEP-4", *other[0])])
    write_csv(home / "inbox/unclear.csv", [row("GONE-2", *SECRET, *unclear), row("LOST-5", *other[1], *unclear)])
    for said in (succeed("erase", "--manuscript", "GONE-2"), erase()):
        assert "stay imported:\n  inbox/good.csv\n" in said
        assert "are LOST, unless you export them again:\n  inbox/unclear.csv\n" in said
    assert "KEEP-4" in set(table(settings, "outcomes").manuscript_id) and files_that_say(home, *TRACES) == []
    [problem] = table(settings, "ingest_problems").query("file == 'unclear.csv'").message
    assert "an erasure deleted it" in problem


def test_between_a_dags_tasks_it_takes_only_its_manuscript_out_of_the_run(services, settings):
    import_files(settings, [write_csv(Path("e.csv"), ROWS)])
    plan = plan_run(settings, partition_size=2)
    erase()
    assert files_that_say(settings.home, *TRACES) == []
    assert sum(search_partition(settings, partition)["done"] for partition in plan.partitions) == 2
    finish_run(settings, plan.run)
    assert sorted(table(settings, "outcomes").status) == ["not_found", "published"]
    assert not any("night trains" in asked for asked in services.searches)


def test_a_search_that_it_overtakes_is_not_stored_and_the_others_are(settings, monkeypatch):
    import_files(settings, [write_csv(Path("e.csv"), ROWS)])
    waiting = erase_during(monkeypatch, "search")
    [partition] = plan_run(settings).partitions
    search_partition(settings, partition)
    assert not waiting and files_that_say(settings.home, *TRACES) == []  # even if the run is killed here
    refresh(settings)
    assert sorted(table(settings, "outcomes").status) == ["not_found", "published"]


def test_a_refreshed_record_that_it_overtakes_goes_with_the_next_run_if_its_own_is_killed(home, settings, monkeypatch):
    later = type(settings).load(as_of="2100-01-01")
    erase_during(monkeypatch, "fetch")
    [partition] = plan_run(later).partitions
    search_partition(later, partition)
    assert files_that_say(home, *TRACES)
    succeed("track")
    assert files_that_say(home, *TRACES) == []


def test_a_verdict_that_it_overtakes_is_refused(home, services, settings, monkeypatch):
    services.works.append(record("secret-too", *papers(2)[1]))
    [key] = table(settings, "outcomes").query("manuscript_id == 'GONE-2'").manuscript_key
    erase_during(monkeypatch, "fetch")
    with pytest.raises(NotTracked):
        record_verdict(settings, key, "accept", "10.5555/secret-too", "edda")
    assert files_that_say(home, *TRACES) == []


def test_a_look_up_that_it_overtakes_says_so(home, monkeypatch):
    erase_during(monkeypatch, "search")
    status, said = command("lookup", write_csv(Path("t.csv"), [[TITLE], [SECRET[0]]], ["Title"]), "--out", "o.csv")
    assert status == 1 and "1 title erased from the home meanwhile" in said
    assert read_csv(Path("o.csv"))[1]["status"] == "pending" and files_that_say(home, *TRACES) == []


def test_a_partition_that_is_gone_fails_its_task(settings):
    import_files(settings, [write_csv(Path("e.csv"), ROWS)])
    [partition] = plan_run(settings).partitions
    Path(settings.home, "work", partition).unlink()
    with pytest.raises(ElsewhereError, match="Start a new run"):
        search_partition(settings, partition)


def test_its_merged_id_retires_and_the_others_stay(home, settings):
    succeed("link")
    before = table(settings, "article_sources").set_index("id").merged_id
    erase()
    assert table(settings, "merged_id_changes").old_merged_id.tolist() == [before["10.5555/secret"]]
    after = table(settings, "article_sources").set_index("id").merged_id
    assert after.equals(before[before != before["10.5555/secret"]]) and files_that_say(home, *TRACES) == []
    assert_as_rebuilt(home)


def test_a_faulty_corpus_does_not_keep_it_in_the_articles(home):
    succeed("link")
    (home / "corpora").mkdir()
    (home / "corpora/broken.csv").write_text("name\nx\n")
    erase()
    assert files_that_say(home, *TRACES) == []

"""The list of derived steps, and what a refresh runs of it."""

import ast
import shutil
from pathlib import Path

import pytest

from elsewhere.analytics import database
from elsewhere.jobs import refresh as refreshing
from elsewhere.jobs import steps
from elsewhere.jobs.refresh import STEPS, Effort, refresh, stale_tables
from elsewhere.linking import likely_pairs
from elsewhere.register import manuscripts
from elsewhere.register.imports import import_files
from elsewhere.store.code_version import version_of_code
from elsewhere.store.home import Home
from elsewhere.store.table import COUNT, TEXT, Column, Table
from elsewhere.tracking.scoring import batches, cache
from made_up import PROJECT, TEAM, TITLE, papers, record, row, table, write_csv
from rebuilding import assert_as_rebuilt, tables_of
from user import command, keep_report, succeed

LIBRARY = PROJECT / "include/elsewhere"
AT_ONCE = [row("A-1", journal="A"), row("B-1", submitted="2021-04-01", decided="2021-07-01", journal="B")]


@pytest.fixture
def home(services, settings, tmp_path, monkeypatch):
    """It has every step but the training pairs, and one paper that two journals had at once."""
    monkeypatch.chdir(tmp_path)
    services.works = [record("a")]
    succeed("track", write_csv(Path("e.csv"), AT_ONCE))
    succeed("lookup", write_csv(Path("t.csv"), [[TITLE, TEAM]], ["Title", "Authors"]), "--out", "found.csv")
    headings = ["Institution", "Title", "Period", "Euro"]
    succeed("apc", "import", write_csv(Path("apc.csv"), [["U", TITLE, "2022", "100"]], headings))
    succeed("link")
    keep_report(settings)
    return Path(settings.home)


@pytest.fixture
def ran(monkeypatch):
    names, run = [], steps.Step.run
    monkeypatch.setattr(steps.Step, "run", lambda step, job: names.append(step.name) or run(step, job))
    return names


def test_only_the_steps_whose_inputs_have_changed_are_run(home, settings, ran):
    refresh(settings)
    succeed("report", "--out", "r.html")
    assert ran == []
    succeed("journals", "issn", "A", "1234-5679")
    assert ran == [
        "outcomes", "works", "statistics", "edition", "rejection-charges", "findings", "flags", "spot-checks", "report",
    ]  # fmt: skip
    ran.clear()
    write_csv(home / "corpora/library.csv", [["1", "Owls"]], ["id", "title"])
    refresh(settings)
    assert ran == ["articles"]


def test_any_deleted_table_comes_back_as_it_was(home, settings):
    before = tables_of(home)
    for step in STEPS[:-1]:
        table = step.tables[-1] if step.tables else None
        path = home / step.area.folder / (f"{table.folder}/{table.name}.parquet" if table else step.files[0])
        path.unlink()
        refresh(settings)
        assert path.exists(), step.name
    assert tables_of(home) == before


def test_a_refused_match_leaves_every_table(home, settings):
    assert set(table(settings, "manuscript_paths").doi) == {"10.5555/a"}
    for identifier in ("A-1", "B-1"):
        succeed("review", identifier, answer=lambda _: "r")
    assert table(settings, "manuscript_paths").doi.isna().all() and table(settings, "rejection_apcs").empty
    assert "elsewhere/works" not in set(table(settings, "article_sources").source)
    assert_as_rebuilt(home)


def test_a_first_report_has_the_flags_of_the_second(services, settings, tmp_path):
    succeed("track", write_csv(tmp_path / "e.csv", AT_ONCE))
    succeed("report", "--out", tmp_path / "r.html")
    assert table(settings, "flag_states").flag.tolist() == ["simultaneous"]


def test_merged_ids_are_facts(home, settings):
    for year in ("2019", "2020"):
        write_csv(home / "corpora/library.csv", [["1", "Owls", "2020"], ["2", "Owls", year]], ["id", "title", "year"])
        succeed("link")
    assert len(table(settings, "merged_id_changes")) == 2
    assert_as_rebuilt(home)


def test_a_heavy_step_that_is_left_is_known_to_be_stale_and_accuses_nobody_meanwhile(home, settings):
    corrected = row("B-1", submitted="2021-06-20", decided="2021-07-01", journal="B")
    import_files(settings, [write_csv(Path("corrected.csv"), [corrected])])
    refresh(settings, up_to=Effort.ORDINARY)
    assert table(settings, "simultaneous_submissions").empty and table(settings, "flag_states").empty
    assert "articles" in stale_tables(settings) and "have yet to catch up: articles" in succeed("doctor")
    refresh(settings)
    assert stale_tables(settings) == [] and len(table(settings, "resubmissions")) == 1


def test_a_fact_that_comes_during_a_step_leaves_it_stale(home, settings, monkeypatch):
    judge = batches.judge

    def import_meanwhile(*arguments):
        monkeypatch.setattr(batches, "judge", judge)
        import_files(settings, [write_csv(Path("late.csv"), [row("C-2", *papers(2)[1])])])
        return judge(*arguments)

    import_files(settings, [write_csv(Path("new.csv"), [row("C-1", *papers(1)[0])])])
    monkeypatch.setattr(batches, "judge", import_meanwhile)
    refresh(settings)
    assert "outcomes" in stale_tables(settings)
    refresh(settings)
    assert {"C-1", "C-2"} < set(table(settings, "outcomes").manuscript_id)


def test_a_step_that_goes_stale_while_a_job_waits_for_the_lock_is_run_too(home, settings, ran, monkeypatch):
    """Otherwise a job that had waited for an erasure would copy the old outcomes into a new edition."""
    [outcomes] = [step for step in STEPS if step.name == "outcomes"]
    lock = Home.lock

    def after_another_job(self, *arguments):
        outcomes.forget(steps.Job(settings))
        monkeypatch.setattr(Home, "lock", lock)
        return lock(self, *arguments)

    (home / "editions/current.json").unlink()
    monkeypatch.setattr(Home, "lock", after_another_job)
    refresh(settings)
    assert ran[0] == "outcomes"


def test_a_faulty_corpus_stops_only_the_job_that_is_about_it(home, settings, caplog):
    (home / "corpora").mkdir()
    (home / "corpora/broken.csv").write_text("name\nx\n")
    succeed("review", "A-1", answer=lambda _: "r")
    assert "broken.csv" in caplog.text and "articles" in stale_tables(settings)
    assert command("link")[0] == 2


def test_two_manuscripts_that_saw_a_work_on_different_days_give_its_later_record(services, settings, tmp_path):
    for name, citations in (("1", 3), ("2", 9), ("3", 5)):
        services.works = [record("a", is_referenced_by_count=citations)]
        succeed("track", write_csv(tmp_path / f"{name}.csv", [row(name, journal=name)]))
    assert table(settings, "works").citations.tolist() == [9]
    succeed("withdraw", "2.csv")
    assert table(settings, "works").citations.tolist() == [5]


def test_a_record_that_was_refreshed_for_another_manuscript_counts_for_all_that_have_seen_it(services, tmp_path):
    services.works = [record("a")]
    export = write_csv(tmp_path / "e.csv", [row("1"), row("2", journal="K")])
    succeed("track", export, "--as-of", "2032-01-01")
    succeed("review", "2", "--as-of", "2032-01-01", answer=lambda _: "r")
    services.works = [record("a", f"{TITLE} in Orkney")]
    succeed("track", "--as-of", "2032-03-01")
    assert_as_rebuilt(tmp_path / "home", "2032-03-01")


def test_changed_code_meets_no_old_result(home, settings, ran, monkeypatch):
    judged, judge = [], batches.judge
    monkeypatch.setattr(batches, "judge", lambda batch, *rest: judged.extend(batch) or judge(batch, *rest))
    for module in (steps, cache, likely_pairs, manuscripts):
        monkeypatch.setattr(module, "CODE_VERSION", "another")
    assert not len(likely_pairs.pairs_that_hold(settings))
    refresh(settings)
    assert ran == [step.name for step in STEPS[:-1]] and len(judged) == 4


@pytest.mark.parametrize(
    "changed", ["matching/decision.py", "analytics/sql/05_fate.sql", "matching/data/rarity.json.gz"]
)
def test_the_codes_version_follows_its_content(tmp_path, changed):
    copy = shutil.copytree(LIBRARY, tmp_path / "copy", ignore=shutil.ignore_patterns("__pycache__"))
    assert version_of_code(copy) == steps.CODE_VERSION
    (copy / changed).write_bytes((copy / changed).read_bytes() + b" ")
    assert version_of_code(copy) != steps.CODE_VERSION


def test_a_new_statistic_needs_only_its_schema_its_sql_and_an_entry(home, settings, monkeypatch):
    """As docs/contributing.md shows it."""
    sections = Table("sections", "", (Column("section", TEXT, ""), Column("manuscripts", COUNT, "")))
    sql = "CREATE VIEW sections AS SELECT section, count(*) AS manuscripts FROM outcomes GROUP BY section;"
    assert sql in " ".join((PROJECT / "docs/contributing.md").read_text().split())
    scripts = database.scripts()
    monkeypatch.setattr(database, "scripts", lambda: [*scripts, sql])
    # The list is read again from its source, with the entry added.
    source = Path(refreshing.__file__).read_text().replace("STATISTICS = (", "STATISTICS = (SECTIONS,")
    changed = {"SECTIONS": sections}
    exec(source, changed)
    monkeypatch.setattr(refreshing, "STEPS", changed["STEPS"])

    refresh(settings)
    assert table(settings, "sections").manuscripts.tolist() == [2] and list(home.glob("editions/*/sections.parquet"))
    succeed("erase", "--manuscript", "A-1", "--yes")
    assert table(settings, "sections").manuscripts.tolist() == [1]


def _calls(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Call):
            yield getattr(node.func, "id", getattr(node.func, "attr", ""))


def test_only_the_list_calls_a_step_and_only_one_place_migrates():
    makers = {name for name in _calls(Path(refreshing.__file__)) if name.startswith("publish_")} | {"keep_edition"}
    callers = {path.name for path in LIBRARY.rglob("*.py") if makers.intersection(_calls(path))}
    assert len(makers) > 10 and callers == {"refresh.py"}
    migrators = [path.parent.name for path in LIBRARY.rglob("*.py") if "migrate" in _calls(path)]
    assert migrators == ["migration"]

"""Fetching candidates' abstracts, and keeping every abstract out of what is shared."""

import re
import shutil
import zipfile
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq
import pytest

import elsewhere as package
from elsewhere.jobs.track import finish_run
from elsewhere.sage import RejectedArticlesMatch
from elsewhere.services.abstract_services import Answers
from elsewhere.store import facts
from elsewhere.store.home import Home
from elsewhere.store.schemas.facts import ABSTRACTS
from elsewhere.tracking.enrichment import fetch_abstracts
from elsewhere.tracking.fetched_abstracts import store_answers
from elsewhere.tracking.plan import plan_searches
from elsewhere.tracking.scoring import batches
from elsewhere.training import evaluation
from made_up import HEADER, abstract, papers, read_csv, record, row, table, write_csv
from user import command, keep_report, succeed

BOTH = ("--enrich", "openalex,europepmc")
# Each manuscript is named after where its candidate's abstract is, or after why none is needed.
NAMES = ("openalex", "europepmc", "nowhere", "crossref", "exact", "bare")
PAPERS = dict(zip(NAMES, papers(len(NAMES), seed=3), strict=True))
WANTED = ["10.5555/europepmc", "10.5555/nowhere", "10.5555/openalex"]


def theirs(name):
    return f"{abstract(name)} {abstract('added by the publisher')}"


def doubtful(name, **more):
    """One word of the title, by the same team."""
    title, team = PAPERS[name]
    return record(name, " ".join([*title.split()[:1], "under", "seasonal", "grazing", "pressure"]), team, **more)


@pytest.fixture
def export(settings, services, tmp_path):
    services.works = [doubtful(name) for name in ("openalex", "europepmc", "nowhere", "bare")]
    services.works += [doubtful("crossref", abstract=theirs("crossref")), record("exact", *PAPERS["exact"])]
    services.openalex = {f"10.5555/{name}": theirs(name) for name in ("openalex", "exact", "bare")}
    services.europepmc = {"10.5555/europepmc": theirs("europepmc")}
    rows = [[*row(name, *PAPERS[name]), abstract(name) if name != "bare" else ""] for name in NAMES]
    return write_csv(tmp_path / "e.csv", rows, [*HEADER, "Abstract"])


@pytest.fixture
def scored(monkeypatch):
    """Each scoring: the manuscript's id, and its candidate's abstract."""
    seen, judge = [], batches.judge

    def watched(batch, *rest):
        seen.extend((one.manuscript.manuscript_id, "".join(work.abstract for work in one.works)) for one in batch)
        return judge(batch, *rest)

    monkeypatch.setattr(batches, "judge", watched)
    return seen


def fetched(*names):
    return [(name, theirs(name)) for name in names]


def answers(settings):
    return sorted(set(facts.read(Home.of(settings), ABSTRACTS)["doi"].to_pylist()))


def test_only_open_candidates_are_asked_for_once_and_only_their_manuscripts_scored_twice(
    settings, services, export, scored
):
    assert "Fetched 2 abstracts" in succeed("track", export, *BOTH)
    succeed("track", *BOTH)
    assert (services.asked("openalex"), services.asked("europepmc")) == ([WANTED], [WANTED[:2]])
    once = [(name, "") for name in NAMES if name != "crossref"] + fetched("crossref")
    assert sorted(scored) == sorted(once + fetched("openalex", "europepmc"))
    changes = table(settings, "changes")
    assert changes["run"].nunique() == 1 and changes["old_status"].isna().all()
    assert not Home.of(settings).walk("work")


def test_switching_it_on_later_scores_only_those_concerned_and_ends_the_same(
    settings, services, export, scored, tmp_path
):
    succeed("track", export)
    assert len(services.requests) == len(NAMES)
    scored.clear()
    succeed("track", *BOTH)
    assert sorted(scored) == fetched("europepmc", "openalex") and len(services.searches) == len(NAMES)

    at_once = replace(settings, home=str(tmp_path / "at-once"))
    succeed("track", export, *BOTH, "--home", at_once.home)
    rebuilt = replace(settings, home=str(tmp_path / "rebuilt"))
    shutil.copytree(f"{at_once.home}/facts", f"{rebuilt.home}/facts")
    succeed("track", "--home", rebuilt.home)
    for other in (at_once, rebuilt):
        for name, key in (("outcomes", "manuscript_id"), ("candidates", "manuscript_id"), ("works", "doi")):
            ours, others = (table(one, name).sort_values(key, ignore_index=True) for one in (settings, other))
            pd.testing.assert_frame_equal(ours, others)


def test_a_spent_allowance_is_told_and_made_up_for_next_time(services, export, scored):
    services.fault = lambda path, _: (429, "") if "openalex" in path else None
    status, said = command("track", export, *BOTH)
    assert status == 0 and "OpenAlex says that its allowance is spent" in said and "The next run asks" in said
    with pytest.warns(UserWarning, match="allowance is spent"):
        package.track(enrich="openalex")
    services.fault = lambda *_: None
    services.requests.clear()
    scored.clear()
    assert "is spent" not in succeed("track", *BOTH)
    assert (services.asked("openalex"), services.asked("europepmc")) == ([WANTED[1:]], [])
    assert scored == fetched("openalex")


def test_a_file_asks_only_for_its_own_manuscripts(services, export, tmp_path):
    succeed("track", export)
    succeed("track", write_csv(tmp_path / "one.csv", [row("nowhere", *PAPERS["nowhere"])]), *BOTH)
    assert services.asked("openalex") == [["10.5555/nowhere"]]


def test_a_repeated_task_asks_nothing_again_and_publishes_nothing(settings, services, export):
    succeed("track", export)
    settings, before = replace(settings, enrich=("openalex",)), table(settings, "outcomes")
    run = plan_searches(settings).run
    assert [fetch_abstracts(settings, run).found for _ in range(2)] == [1, 0]
    pd.testing.assert_frame_equal(table(settings, "outcomes"), before)
    finish_run(settings, run)
    assert len(services.asked("openalex")) == 1 and len(table(settings, "outcomes")) == len(NAMES)


def test_erasure_removes_the_answers_that_nobody_else_needs(settings, export, tmp_path):
    twin = [*row("twin", *PAPERS["europepmc"], "2020-01-01", "2020-02-01", journal="K"), abstract("europepmc")]
    succeed("track", export, write_csv(tmp_path / "k.csv", [twin], [*HEADER, "Abstract"]), *BOTH)
    run = plan_searches(settings).run
    succeed("erase", "--journal", "J", "--yes")
    assert answers(settings) == ["10.5555/europepmc"]
    # A task that was under way stores its answer after the erasure.
    store_answers(Home.of(settings), Answers("openalex", {"10.5555/openalex": theirs("openalex")}), settings.today)
    finish_run(settings, run)
    assert answers(settings) == ["10.5555/europepmc"]


def test_track_and_the_report_say_when_abstracts_would_have_helped(settings, export, tmp_path):
    def told(*arguments):
        said = succeed("track", *arguments)
        succeed("report", "--out", tmp_path / "r.html")
        return said, (tmp_path / "r.html").read_text().partition("</main>")[0]

    for text in told(write_csv(tmp_path / "exact.csv", [row("exact", *PAPERS["exact"])])):
        assert "doubtful manuscript" not in text
    for text in told(export):
        assert "decide 1 doubtful manuscript that came without one. Add a column" in text
        assert "For 3 doubtful manuscripts, only the" in text and "Set ELSEWHERE_ENRICH=openalex,europepmc" in text
    for text in told(*BOTH):
        assert "For 1 doubtful manuscript, only the" in text and "ELSEWHERE_ENRICH" not in text


def test_evaluate_asks_the_services_and_stores_nothing(settings, services, export, tmp_path, monkeypatch):
    judged, judge = [], evaluation.judge_with_fetched
    monkeypatch.setattr(evaluation, "judge_with_fetched", lambda *given: judged.extend(judge(*given)) or judged)
    known = write_csv(tmp_path / "a.csv", [[name, f"10.5555/{name}"] for name in NAMES], ["manuscript_id", "dois"])
    succeed("evaluate", export, known, *BOTH)
    assert (services.asked("openalex"), services.asked("europepmc")) == ([WANTED], [WANTED[:2]])
    compared = [(one.manuscript.manuscript_id, c.work.abstract) for one in judged for c in one.candidates]
    assert sorted(pair for pair in compared if pair[1]) == fetched("crossref", "europepmc", "openalex")
    assert not answers(settings)
    services.fault = lambda path, _: (503, "") if "europepmc" in path else None
    assert "These figures are without those abstracts" in succeed("evaluate", export, known, *BOTH)


def words_of(*texts):
    return {word for text in texts for word in re.findall(r"[a-z]{10}", text)}


def text_in(path):
    if path.suffix == ".parquet":
        return str(pq.read_table(path).to_pylist())
    if path.suffix == ".xlsx":
        with zipfile.ZipFile(path) as workbook:
            return "".join(workbook.read(name).decode(errors="replace") for name in workbook.namelist())
    return path.read_text(encoding="utf-8")


def test_no_abstract_is_in_anything_that_is_shared(settings, export, tmp_path):
    home, out = Path(settings.home), tmp_path / "out"
    out.mkdir()
    said = succeed("track", export, *BOTH)
    succeed("review", "openalex", answer=lambda _: "a")  # a verdict keeps the record that it was given on
    said += succeed("link")
    titles = write_csv(tmp_path / "titles.csv", PAPERS.values(), ["Title", "Authors"])
    for ending in ("csv", "xlsx", "json", "parquet"):
        said += succeed("track", "--out", out / f"track.{ending}")
        said += succeed("track", "--format", "sage", "--out", out / f"sage.{ending}")
        said += succeed("check", export, "--out", out / f"check.{ending}")
        said += succeed("report", "--out", out / f"report.{ending}")
        said += succeed("lookup", titles, "--out", out / f"lookup.{ending}")
    said += succeed("report", "--out", out / "report.html")
    keep_report(settings)

    secret = words_of(*map(theirs, NAMES))
    stored = words_of(*map(text_in, (home / "facts").rglob("*.parquet")))
    assert words_of(theirs("openalex"), theirs("crossref"), abstract("nowhere")) <= stored
    assert secret.isdisjoint(words_of(said))
    for folder in (home / "tables", home / "editions", home / "reports", home / "lookup/tables", out):
        files = [path for path in folder.rglob("*") if path.is_file()]
        assert files and not [path for path in files if secret & words_of(text_in(path))]


def test_no_request_holds_a_word_of_a_manuscripts_abstract(services, export, tmp_path):
    succeed("track", export, *BOTH)
    succeed("lookup", export, *BOTH, "--out", tmp_path / "o.csv")
    RejectedArticlesMatch(read_csv(export)).match()
    sent = {path: "" for path, _, _ in services.requests}
    for path, params, headers in services.requests:
        sent[path] += f"{path} {params} {headers}".lower()
    assert words_of(*map(abstract, NAMES)).isdisjoint(words_of(*sent.values()))
    names = {word for title, team in PAPERS.values() for word in re.findall(r"\w+", f"{title} {team}".lower())}
    assert any(name in sent["/works"] for name in names)
    assert not any(name in sent["/openalex/works"] + sent["/europepmc/search"] for name in {*names, "example.org"})

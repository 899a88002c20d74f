import json
import subprocess
import sys
from datetime import date

import openpyxl
import pandas as pd
import pytest

import elsewhere as package
from elsewhere.records import STATUSES
from elsewhere.tracking.plan import Scope, plan_searches
from elsewhere.tracking.search import search_partition
from made_up import EXAMPLE, TITLE, elsewhere, example_works, published_papers, read_csv, record, row, table, write_csv


def test_an_export_goes_in_and_an_outcome_comes_out(services, settings, tmp_path, capsys):
    services.works = [record("a", f"{TITLE} in Devon", issued="2022-05-15")]
    export = write_csv(tmp_path / "e.csv", [row("M-1"), row("M-2", "Sleep on night trains", "Zellwyn, Uri")])
    assert elsewhere("track", export, "--out", tmp_path / "out.csv", "--as-of", "2023-01-01") == 0
    found, missing = read_csv(tmp_path / "out.csv")
    expected = {
        "status": "published", "doi": "10.5555/a", "published_on": "2022-05-15", "days_to_publication": "334",
        "citations": "3", "last_searched": "2023-01-01", "match_journal": "Annals of Made-up Research", "flags": "",
        "reason": "title nearly the same; all 3 authors match; 11 months later",
    }  # fmt: skip
    assert {name: found[name] for name in expected} == expected
    assert (missing["status"], missing["doi"]) == ("not_found", "")
    assert [len(table(settings, name)) for name in ("manuscripts", "candidates", "works", "outcomes")] == [2, 1, 1, 2]
    assert "Hedgerow" not in "".join(capsys.readouterr())


def test_one_search_each_and_none_the_second_time(services, tmp_path):
    export = published_papers(services, tmp_path / "e.csv", 12)
    first = package.track(export)
    assert len(services.requests) == 12
    pd.testing.assert_frame_equal(package.track(export), first)
    assert len(services.requests) == 12
    package.track(export, search_again=True, limit=5)
    assert len(services.requests) == 17


def test_a_failed_search_is_pending_until_the_next_run(services, settings, tmp_path, capsys):
    export = published_papers(services, tmp_path / "e.csv", 4)
    hopeless = services.works[1]["title"][0]
    services.fault = lambda _, params: (500, "") if hopeless in params["query.bibliographic"] else None
    assert elsewhere("track", export) == 1
    assert table(settings, "outcomes")["status"].tolist() == ["published", "pending", "published", "published"]
    assert "1 left pending" in capsys.readouterr().err
    services.fault, services.requests = lambda *_: None, []
    assert elsewhere("track", export) == 0
    assert len(services.searches) == 1
    assert set(table(settings, "outcomes")["status"]) == {"published"}


def test_a_failed_repeat_neither_says_not_found_nor_loses_a_paper(services, tmp_path):
    export = published_papers(services, tmp_path / "e.csv", 2)
    del services.works[1]
    package.track(export)
    services.fault = lambda *_: (503, "")
    with pytest.warns(UserWarning, match="2 searches failed"):
        assert package.track(export, search_again=True)["status"].tolist() == ["published", "pending"]


def test_a_retitled_revision_is_searched_anew(services, tmp_path):
    services.works = [record("a")]
    package.track(write_csv(tmp_path / "1.csv", [row("M-1", "Notes on small mammals", "Zellwyn, Uri")]))
    [outcome] = package.track(
        write_csv(tmp_path / "2.csv", [row("M-1.R1", submitted="2021-07-01", decided="2021-08-01")])
    ).itertuples()
    assert (outcome.manuscript_id, outcome.status, outcome.submitted) == ("M-1", "published", date(2021, 3, 1))


def test_a_retried_partition_repeats_nothing(services, settings, tmp_path):
    package.track(published_papers(services, tmp_path / "e.csv", 6), limit=1)
    [partition] = plan_searches(settings).partitions
    assert (
        search_partition(settings, partition)
        == search_partition(settings, partition)
        == {"done": 5, "failed": 0, "stopped": ""}
    )
    assert len(services.searches) == 6


def test_a_plan_keeps_to_its_scope(settings, tmp_path):
    rows = [row("1", journal="A"), row("2", journal="A", decided="2021-09-01"), row("3", journal="B")]
    package.track(write_csv(tmp_path / "e.csv", rows))
    scopes = [{"journal": "a"}, {"decided_from": date(2021, 9, 1)}, {"decided_until": date(2021, 8, 1)}, {"limit": 1}]
    assert [plan_searches(settings, Scope(search_again=True, **scope)).searches for scope in scopes] == [2, 1, 2, 1]


def test_the_snapshot_and_the_api_agree_on_the_example(services, tmp_path):
    services.works = example_works()
    assert elsewhere("index", EXAMPLE / "works.jsonl", "--home", tmp_path / "offline") == 0
    offline = package.track(EXAMPLE / "export.csv", home=tmp_path / "offline", source="snapshot")
    assert not services.requests
    online = package.track(EXAMPLE / "export.csv")
    pd.testing.assert_frame_equal(offline[["status", "doi", "flags"]], online[["status", "doi", "flags"]])
    assert set(offline["status"]) == set(STATUSES) - {"pending"}


def test_text_stays_text_in_every_output(settings, tmp_path):
    title = '=HYPERLINK("x") <script>alert(1)</script>'
    export = write_csv(tmp_path / "e.csv", [row("@id", title)])
    for ending in ("csv", "xlsx", "json", "parquet"):
        assert elsewhere("track", export, "--out", tmp_path / f"out.{ending}") == 0
    assert read_csv(tmp_path / "out.csv")[0]["title"] == f"'{title}"
    assert json.loads((tmp_path / "out.json").read_text())[0]["title"] == title
    assert pd.read_parquet(tmp_path / "out.parquet")["title"][0] == title
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "out.xlsx") for line in sheet for cell in line]
    assert title in [cell.value for cell in cells]
    assert "f" not in {cell.data_type for cell in cells}


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["missing.csv"], "missing.csv cannot be read"),
        (["e.csv", "--out", "out.txt"], "ends in .csv"),
        (["e.csv", "--out", "e.csv"], "also an input"),
        (["e.csv", "--as-of", "soon"], "ELSEWHERE_AS_OF"),
        (["e.csv", "--mailto", "a@b.org\r\nX: y"], "must be an e-mail address"),
        (["e.csv", "--home", "e.csv"], "is a file"),
        (["e.csv", "--source", "snapshot"], "elsewhere index"),
        (["e.csv"], "ELSEWHERE_MAILTO"),
    ],
)
def test_unusable_input_gets_status_2_and_a_remedy(tmp_path, monkeypatch, capsys, arguments, said):
    monkeypatch.chdir(tmp_path)
    write_csv(tmp_path / "e.csv", [row("M-1")])
    assert elsewhere("track", *arguments) == 2
    assert said in capsys.readouterr().err


def test_an_export_without_rejections_gives_empty_tables(settings, tmp_path):
    assert package.track(write_csv(tmp_path / "e.csv", [row("M-1", decision="Accept")])).empty
    assert "status" in table(settings, "outcomes")


def test_the_command_never_imports_airflow(services, tmp_path):
    program = "import sys; from elsewhere.cli import main; sys.exit(main(sys.argv[1:]) or 'airflow' in sys.modules)"
    export = published_papers(services, tmp_path / "e.csv", 1)
    assert subprocess.run([sys.executable, "-c", program, "track", export]).returncode == 0

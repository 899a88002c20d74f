import json
import shutil

import pandas as pd
import requests

from airflow_processes import wait_for
from elsewhere.matching.model import shipped_model
from made_up import EXAMPLE, HEADER, abstract, example_works, papers, record, row, write_csv
from write_columns import tables_by_heading


def run(live, dag_id, **conf):
    started = live.trigger(dag_id, **conf)
    [state] = [one["state"] for one in live.finished_runs(dag_id) if one["dag_run_id"] == started]
    return state


def events(live, asset):
    def listing():
        try:
            return live.api("GET", f"assets/events?name_pattern={asset}&order_by=timestamp")
        except requests.HTTPError as error:
            # Airflow 3.3 answers 500 while a run that an event created is still queued, and has no start date.
            if error.response.status_code != 500:
                raise

    return [event for event in wait_for(listing, "Asset events", 30)["asset_events"] if event["name"] == asset]


def test_every_dag_is_documented_and_unpaused(live):
    assert live.api("GET", "importErrors")["total_entries"] == 0
    for dag in live.api("GET", "dags")["dags"]:
        details = live.api("GET", f"dags/{dag['dag_id']}/details")
        assert details["doc_md"] and not details["is_paused"]
        assert all(param["description"] and param["schema"]["type"] for param in details["params"].values())
        assert all(task["execution_timeout"] for task in live.api("GET", f"dags/{dag['dag_id']}/tasks")["tasks"])


def test_every_table_has_an_asset(live):
    assets = {asset["name"] for asset in live.api("GET", "assets?limit=100&name_pattern=elsewhere_table_")["assets"]}
    assert assets == {f"elsewhere_table_{table.name}" for tables in tables_by_heading().values() for table in tables}


def test_an_export_in_the_inbox_becomes_outcomes(live):
    live.services.works += example_works()
    (live.home / "inbox").mkdir(parents=True, exist_ok=True)
    shutil.copy(EXAMPLE / "export.csv", live.home / "inbox")
    searched, announced = len(live.services.searches), len(events(live, "elsewhere_outcomes"))

    live.api("DELETE", "pools/crossref")  # as in an Airflow whose operator has not made it

    assert run(live, "ingest_exports") == "success"
    wait_for(lambda: len(events(live, "elsewhere_outcomes")) > announced, "the outcomes Asset")
    assert live.finished_runs("track_rejections")[-1]["run_type"] == "asset_triggered"
    fate = live.home / "tables/fate.parquet"
    assert events(live, "elsewhere_table_fate")[-1]["extra"] == {
        "uri": fate.as_uri(),
        "row_count": len(pd.read_parquet(fate)),
    }
    outcomes = pd.read_parquet(live.home / "tables/outcomes.parquet").query("journal.str.startswith('Example')")
    assert len(outcomes) == len(live.services.searches) - searched == 63
    assert set(outcomes["status"]) == {"published", "review", "preprint_only", "not_found"}
    wait_for(lambda: events(live, "elsewhere_articles"), "link_articles")
    assert live.finished_runs("link_articles")[-1]["state"] == "success"
    linked = pd.read_parquet(live.home / "tables/article_sources.parquet")
    assert set(outcomes.query("status == 'published'")["doi"]) <= set(linked["id"])

    # Nothing is new and nothing is due, and still it publishes.
    (live.home / "tables/outcomes.parquet").unlink()
    assert run(live, "ingest_exports") == "success"
    assert len(events(live, "elsewhere_manuscripts")) == 1
    assert run(live, "track_rejections") == "success"
    assert (live.home / "tables/outcomes.parquet").exists()
    assert len(live.services.searches) - searched == 63

    live.services.fault = lambda *_: (403, "blocked")
    assert run(live, "track_rejections", journal="Example Ecology", limit=2, search_again=True) == "failed"
    live.services.fault = lambda *_: None
    assert 1 <= len(live.services.searches) - searched - 63 <= 2

    # Neither the logs nor the database, which holds XCom, may know a title or a name.
    kept = b"".join(path.read_bytes() for path in live.folder.rglob("*") if path.is_file())
    assert b"HTTP 403" in kept
    assert b"Hedgerow" not in kept and b"Aldermoor" not in kept


def test_abstracts_are_fetched_before_the_one_publication_and_never_logged(live):
    [(title, team)], text = papers(1, seed=11), abstract("dag")
    live.services.works.append(record("retitled", f"{title.split()[0]} under seasonal grazing pressure", team))
    live.services.openalex["10.5555/retitled"] = text
    write_csv(live.home / "inbox/abstracts.csv", [[*row("AB-1", title, team), text]], [*HEADER, "Abstract"])
    announced = len(events(live, "elsewhere_outcomes"))

    assert run(live, "ingest_exports") == "success"
    wait_for(lambda: len(events(live, "elsewhere_outcomes")) > announced, "the outcomes Asset")
    assert live.finished_runs("track_rejections")[-1]["state"] == "success"
    assert live.services.asked("openalex") == [["10.5555/retitled"]]
    assert pd.read_parquet(live.home / "state/scored.parquet")["fetched"].sum() == 1
    kept = b"".join(path.read_bytes() for path in live.folder.rglob("*") if path.is_file())
    assert b"Fetched 1 abstracts" in kept and text.split()[4].encode() not in kept
    keys = {headers["Authorization"] for path, _, headers in live.services.requests if path.startswith("/openalex")}
    at_home = b"".join(path.read_bytes() for path in live.home.rglob("*") if path.is_file())
    assert keys == {"Bearer made-up-key-7Qx"} and b"made-up-key-7Qx" not in kept + at_home


def test_retraining_runs_to_a_promotion_decision(live):
    [(title, team)] = papers(1, seed=9)
    live.services.papers = [
        {"id": "2001.00001", "title": title, "authors": team, "date": "2020-01-05", "doi": "10.5555/t"}
    ]
    live.services.works += [record("t", title, team), record("sister", "Other work", team)]
    assert run(live, "retrain_matcher", from_date="2020-01-01", max_pairs=5) == "success"
    assert "10.5555/sister" in set(pd.read_parquet(live.home / "tables/training_pairs.parquet")["doi"])
    [card] = (live.home / "models").glob("*.md")
    # One more paper cannot make the model really worse.
    assert f"\nPromoted: it is no worse than {shipped_model().version}." in card.read_text()
    assert json.loads((live.home / "models/in-use.json").read_text())["history"] == ["shipped", card.stem]

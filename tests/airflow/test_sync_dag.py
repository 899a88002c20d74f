from datetime import date

import pandas as pd
import pytest

from airflow_processes import Airflow, free_port, wait_for
from elsewhere.register.imports import import_files
from elsewhere.settings import Settings
from fakes import FakeServices
from made_up import record, row, stamped, write_csv


@pytest.fixture
def private(tmp_path):
    """An Airflow of its own, since the shared one's source is the API."""
    with FakeServices() as services:
        variables = {"ELSEWHERE_SOURCE": "snapshot", "ELSEWHERE_AS_OF": "2022-03-01"}
        airflow = Airflow(tmp_path / "airflow", free_port(), services.variables | variables)
        airflow.services = services
        airflow.prepare()
        with airflow.running():
            yield airflow


def sync(airflow, **conf):
    airflow.trigger("sync_snapshot", **conf)
    return airflow.finished_runs("sync_snapshot")[-1]["state"]


def test_a_home_that_searches_the_api_is_not_synced(live):
    asked = len(live.services.requests)
    assert sync(live, from_date="2021-01-01") == "failed"
    assert len(live.services.requests) == asked and not (live.home / "snapshot").exists()


def test_a_sync_waits_for_its_owner_and_tracking_follows_it(private, tmp_path):
    private.services.works = [record("a", created=stamped("2022-02-10"))]
    import_files(Settings.load(), [write_csv(tmp_path / "e.csv", [row("1")])])
    assert sync(private) == "success"
    assert not private.services.requests and not private.api("GET", "dags/track_rejections/dagRuns")["dag_runs"]

    assert sync(private, from_date="2021-01-01") == "success"
    outcomes = tmp_path / "home/tables/outcomes.parquet"
    wait_for(outcomes.exists, "tracking to follow the Asset")
    [found] = pd.read_parquet(outcomes).itertuples()
    assert (found.doi, found.watched_until) == ("10.5555/a", date(2022, 2, 28))
    assert not private.services.searches

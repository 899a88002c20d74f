import errno
import os
import random
import shutil
import subprocess
import sys
import threading
from dataclasses import replace
from itertools import count

import pandas as pd
import pytest

import elsewhere as package
from airflow_processes import free_port, wait_for
from cluster import redis_server
from elsewhere.records import Manuscript
from elsewhere.register.inbox import ingest_inbox
from elsewhere.services import crossref
from elsewhere.store.home import Home
from made_up import elsewhere, published_papers, table


def start(export):
    return subprocess.Popen(
        [sys.executable, "-m", "elsewhere", "track", export], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )


@pytest.fixture
def export(services, tmp_path):
    return published_papers(services, tmp_path / "e.csv", 60)


@pytest.fixture
def clean(services, export, tmp_path):
    outcomes = package.track(export, home=tmp_path / "clean")
    services.requests.clear()
    return outcomes


def test_a_killed_run_resumes_without_repeating_what_it_stored(services, settings, export, clean):
    services.rate, run = 12, start(export)
    wait_for(lambda: len(services.searches) > 30 and Home.of(settings).sizes("facts/searches"), "some searches")
    run.kill()
    run.wait()
    services.rate, before = 5000, len(services.searches)
    pd.testing.assert_frame_equal(package.track(export), clean)
    assert len(services.searches) - before < 60


@pytest.mark.slow
def test_a_full_disk_at_any_write_loses_nothing(services, export, clean, tmp_path, monkeypatch, capsys):
    put = Home.put
    for failing in count():
        turn, home = count(), tmp_path / f"home-{failing}"

        def until_full(*arguments, turn=turn, failing=failing):
            if next(turn) >= failing:
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
            put(*arguments)

        with monkeypatch.context() as patch:
            patch.setattr(Home, "put", until_full)
            if elsewhere("track", export, "--home", home) == 0:
                break
        assert "No space left" in capsys.readouterr().err
        pd.testing.assert_frame_equal(package.track(export, home=home), clean)
        assert len(pd.read_parquet(home / "tables/changes.parquet")) == 60
    assert failing > 10


def test_two_runs_at_once_search_everything_once(services, settings, export, clean):
    assert [run.wait() for run in [start(export), start(export)]] == [0, 0]
    assert len(services.searches) == 60
    pd.testing.assert_frame_equal(table(settings, "outcomes"), clean)


def test_random_faults_change_nothing(services, export, clean):
    dice = random.Random(0)
    services.fault = lambda *_: dice.choice([(503, ""), (200, "<html>")]) if dice.random() < 0.1 else None
    pd.testing.assert_frame_equal(package.track(export), clean)


@pytest.mark.parametrize(("reply", "said"), [((403, ""), "blocked"), ((503, ""), "A tenth of the requests")])
def test_a_block_or_an_outage_stops_the_run_and_the_rest_is_published(services, settings, export, capsys, reply, said):
    turn = count()
    services.fault = lambda *_: reply if next(turn) >= 10 else None
    assert elsewhere("track", export) == 1
    assert capsys.readouterr().err.count(said) == 1
    assert table(settings, "outcomes")["status"].value_counts().to_dict() == {"pending": 50, "published": 10}
    assert len(set(services.searches)) < 60


def test_a_dead_host_is_an_outage(export, capsys, monkeypatch):
    monkeypatch.setattr("elsewhere.services.http.OUTAGE", 0.5)
    assert elsewhere("track", export, "--crossref-url", f"http://127.0.0.1:{free_port()}") == 1
    assert "has not answered" in capsys.readouterr().err


def test_training_gives_way_to_tracking_through_redis(services, settings, tmp_path, monkeypatch):
    if not shutil.which("redis-server"):
        pytest.skip("Redis is not installed")
    monkeypatch.setattr("elsewhere.services.budget._GIVE_WAY", 1.0)
    services.rate = 20
    with redis_server(tmp_path, "secret") as port:
        shared = replace(settings, redis_url=f"redis://:secret@127.0.0.1:{port}")
        tracking, training = crossref.Crossref(shared), crossref.Crossref(shared, background=True)
        tracking.search(Manuscript("M", "tracking"))
        waiting = threading.Thread(target=training.search, args=[Manuscript("M", "training")])
        waiting.start()
        for _ in range(10):
            tracking.search(Manuscript("M", "tracking"))
        waiting.join()
    assert services.searches == ["tracking"] * 11 + ["training"]


def test_a_home_in_an_object_store(settings, export, clean, bucket):
    home = Home(bucket)
    home.write("inbox/good.csv", export.read_bytes())
    home.write("inbox/bad [1].csv", b"nothing")
    assert ingest_inbox(replace(settings, home=bucket)).changed == 60
    assert list(home.sizes("inbox/set-aside")) == ["bad [1].csv", "bad [1].csv.reason.txt"]
    pd.testing.assert_frame_equal(package.track(home=bucket), clean)
    pd.testing.assert_frame_equal(pd.read_parquet(f"{bucket}/tables/outcomes.parquet"), clean)

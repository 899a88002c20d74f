"""What `make demo`, `make track` and `make up` run."""

import argparse
import os
import shutil
import signal
import sys
import time
from pathlib import Path

import made_up_publisher
from airflow_processes import PROJECT, TRIGGERER, Airflow, free_port
from elsewhere.cli import exit_status
from elsewhere.cli.track import login_name, tell_of
from elsewhere.errors import ElsewhereError, InputError
from elsewhere.register.imports import import_files
from elsewhere.reports.board import board_html
from elsewhere.reports.files.outcomes import outcome_writers
from elsewhere.reports.files.tables import check_destination, write_table
from elsewhere.reports.tally import tally
from elsewhere.settings import Settings
from elsewhere.snapshot.opening import open_source
from elsewhere.store.home import Home
from elsewhere.store.migration import open_home
from elsewhere.tracking.publish import read_outcomes

STATE = Path(os.environ.get("AIRFLOW_STATE") or PROJECT / ".airflow").absolute()
DAGS = ("ingest_exports", "track_rejections", "link_articles")
DEMO_MARK = "made-up-example.txt"


def _variables(settings: Settings) -> dict[str, str]:
    """Paths made absolute, since Airflow's processes start elsewhere."""
    vocabulary = settings.vocabulary and str(Path(settings.vocabulary).expanduser().absolute())
    return {
        "ELSEWHERE_HOME": settings.home,
        "ELSEWHERE_SNAPSHOT": settings.snapshot,
        "ELSEWHERE_VOCABULARY": vocabulary,
    }


def _airflow_for_one_run(settings: Settings) -> Airflow:
    return Airflow(STATE / "once", free_port(), _variables(settings))


def _import(settings: Settings, export: Path, out: Path | None) -> list[str]:
    """Done here, so that a fault is said in the terminal and not only in a task's log. Returns the keys."""
    if out:
        check_destination(out, [export])
    open_source(settings)
    [imported] = import_files(settings, [export], who=login_name())
    tell_of(imported)
    print(f"Running {', '.join(DAGS)}. Airflow's log is in {STATE / 'once'}", flush=True)
    return list(imported.keys)


def _tell_results(settings: Settings, keys: list[str], out: Path | None, failed_log: Path | None) -> int:
    outcomes = read_outcomes(settings, keys)
    print(tally(outcomes, Home.of(settings)), f"Tables: {settings.home}/tables", sep="\n")
    if out:
        write_table(outcomes, out, outcome_writers(settings))
        print(f"Results: {out}")
    if failed_log:
        lines = failed_log.read_text(errors="replace").splitlines()
        said = [line.partition("AirflowFailException: ")[2] for line in lines if "AirflowFailException: " in line]
        raise ElsewhereError(said[0] if said else f"A DAG failed. See {failed_log}")
    print(f"Report: {settings.home}/reports/report.html")
    return int("pending" in outcomes["status"].to_pylist())


def track(export: Path, out: Path | None) -> int:
    settings = open_home(Settings.load())
    keys, airflow = _import(settings, export, out), _airflow_for_one_run(settings)
    with airflow.preparing() as run_dags:
        finished = run_dags(*DAGS)
    return _tell_results(settings, keys, out, None if finished else airflow.commands_log)


def demo(out: Path | None) -> int:
    asked = os.environ.get("ELSEWHERE_HOME", "")
    home = Path(asked).expanduser().absolute() if asked and "://" not in asked else PROJECT / "demo-home"
    if home.is_dir() and any(home.iterdir()) and not (home / DEMO_MARK).exists():
        raise InputError(f"{home} is in use, and made-up manuscripts do not belong there. Unset ELSEWHERE_HOME.")
    if home == PROJECT / "demo-home":
        shutil.rmtree(home, ignore_errors=True)
    home.mkdir(parents=True, exist_ok=True)
    (home / DEMO_MARK).write_text("`make demo` filled this home with made-up manuscripts.\n")
    for name in [name for name in os.environ if name.startswith("ELSEWHERE_")]:
        del os.environ[name]
    os.environ.update(ELSEWHERE_HOME=str(home), ELSEWHERE_SOURCE="snapshot", ELSEWHERE_AS_OF="2026-06-30")
    os.environ.update(ELSEWHERE_IN_HOUSE="Example Open", ELSEWHERE_TRACK_ACCEPTED="true")
    print("Inventing a publisher with two journals…", flush=True)
    settings = Settings.load()
    airflow = _airflow_for_one_run(settings)
    with airflow.preparing() as run_dags:
        keys = _import(settings, made_up_publisher.set_up(settings, home / "made-up"), out)
        finished = run_dags(*DAGS)
    if finished:
        (home / "reports/board.html").write_text(board_html(settings), encoding="utf-8")
        print(f"For the board: {home}/reports/board.html")
    return _tell_results(settings, keys, out, None if finished else airflow.commands_log)


def up(port: int) -> int:
    settings = Settings.load()
    Home.of(settings).make_folder("inbox")
    try:
        open_source(settings)
    except InputError as error:
        print(f"Searches will fail until this is mended: {error}", file=sys.stderr)
    print("Starting Airflow…", flush=True)
    airflow = Airflow(STATE / "ui", port, _variables(settings))
    airflow.prepare()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    signal.signal(signal.SIGHUP, signal.default_int_handler)
    try:
        with airflow.component(*TRIGGERER), airflow.running():
            print(f"Elsewhere is at {airflow.url}/elsewhere/\n  user: admin\n  password: {airflow.passwords['admin']}")
            print(f"Add colleagues on its page Settings. Airflow's own pages are at {airflow.url}")
            print(f"Put exports into {settings.home}/inbox. Stop with Ctrl-C.", flush=True)
            while True:
                time.sleep(2)
                airflow.check_alive()
    except KeyboardInterrupt:
        return 0


def run() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("target", choices=["demo", "track", "up"])
    target = parser.parse_args().target
    # From the environment, where make puts them, so that no shell reads a user's file name.
    export, out, port = (os.environ.get(name, "") for name in ("EXPORT", "OUT", "PORT"))
    destination = Path(out).expanduser() if out else None
    if target == "up":
        if port and not (port.isdecimal() and int(port) < 65536):
            raise InputError("PORT must be a port number, such as 8081.")
        return up(int(port or 8080))
    if target == "demo":
        return demo(destination)
    if not export:
        raise InputError("Name the export: make track EXPORT=rejections.xlsx")
    return track(Path(export).expanduser(), destination)


if __name__ == "__main__":
    sys.exit(exit_status(run))

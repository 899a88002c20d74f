"""Airflow as plain processes on this machine, listening on loopback only."""

import json
import os
import secrets
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import requests

from elsewhere.errors import ElsewhereError, InputError
from elsewhere.web.colleagues import USERS, Colleagues, users_text

PROJECT = Path(__file__).resolve().parents[1]
_CONNECTIONS = ("AIRFLOW_CONN_SMTP_DEFAULT", "AIRFLOW_CONN_ELSEWHERE_")
COMPONENTS = (["api-server"], ["scheduler", "--skip-serve-logs"], ["dag-processor"])
# No task is deferred, but Airflow's health panel is red without it.
TRIGGERER = ["triggerer", "--skip-serve-logs"]


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


def _kept_secrets(path: Path, names: list[str]) -> dict[str, str]:
    kept = json.loads(path.read_text()) if path.exists() else {}
    kept = {name: secrets.token_urlsafe(15 if "__" not in name else 64) for name in names} | kept
    path.touch(mode=0o600)
    path.write_text(json.dumps(kept))
    return dict(kept)


@contextmanager
def started(command: list[str], log: Path, **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    """A process in a group of its own, so that its children end with it."""
    with log.open("ab") as output:
        process = subprocess.Popen(command, stdout=output, stderr=output, start_new_session=True, **options)
    try:
        yield process
    finally:
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(10)
        with suppress(ProcessLookupError, PermissionError):  # macOS says the latter of a group that has ended
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def wait_for(condition: Callable[[], Any], what: str, seconds: float = 180) -> Any:
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with suppress(requests.ConnectionError, ConnectionError):
            if answer := condition():
                return answer
        time.sleep(0.5)
    raise ElsewhereError(f"Gave up waiting for {what}.")


class Airflow:
    """By default on SQLite with the local executor. `users` maps a name to its role."""

    def __init__(
        self, folder: Path, port: int, variables: Mapping[str, str], users: Mapping[str, str] | None = None
    ) -> None:
        folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        users = users or {"admin": "admin"}
        self.folder, self.port, self.url = folder, port, f"http://127.0.0.1:{port}"
        self.commands_log = folder / "commands.log"
        self.passwords = _kept_secrets(folder / "passwords.json", list(users))
        users = {**Colleagues(folder).added(), **users}
        self._tokens: dict[str, str] = {}
        self._processes: list[subprocess.Popen[bytes]] = []
        self.environment = {
            "AIRFLOW__CORE__PARALLELISM": "4",  # more makes SQLite fail
            "AIRFLOW__CORE__LOAD_EXAMPLES": "False",
            "AIRFLOW__CORE__DAGS_ARE_PAUSED_AT_CREATION": "False",
            USERS: users_text(users),
            "AIRFLOW__ELSEWHERE__COLLEAGUES_FOLDER": str(folder),
            **_kept_secrets(folder / "secrets.json", ["AIRFLOW__API_AUTH__JWT_SECRET", "AIRFLOW__API__SECRET_KEY"]),
            # Another Airflow's settings in the shell must not lead this one to its database.
            **{name: value for name, value in os.environ.items() if not name.startswith("AIRFLOW")},
            **{name: value for name, value in os.environ.items() if name.startswith(_CONNECTIONS)},
            **variables,
            "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
            "AIRFLOW_HOME": str(folder),
            "AIRFLOW__CORE__DAGS_FOLDER": str(PROJECT / "dags"),
            "AIRFLOW__CORE__PLUGINS_FOLDER": str(PROJECT / "plugins"),
            "AIRFLOW__CORE__SIMPLE_AUTH_MANAGER_PASSWORDS_FILE": str(folder / "passwords.json"),
            "AIRFLOW__CORE__EXECUTION_API_SERVER_URL": f"{self.url}/execution/",
            "AIRFLOW__API__HOST": "127.0.0.1",
            "AIRFLOW__API__PORT": str(port),
            "AIRFLOW__API__BASE_URL": self.url,
        }

    @contextmanager
    def preparing(self) -> Iterator[Callable[..., bool]]:
        """Sets up the database while the caller works. What it yields runs DAGs once, and is true on success."""
        command = [sys.executable, str(PROJECT / "deploy/prepare_airflow.py")]
        self.commands_log.unlink(missing_ok=True)
        with started(command, self.commands_log, env=self.environment, stdin=subprocess.PIPE) as process:

            def run(*dag_ids: str) -> bool:
                process.communicate("".join(f"{dag_id}\n" for dag_id in dag_ids).encode())
                return not process.returncode

            yield run

    def prepare(self) -> None:
        with self.preparing() as finish:
            if not finish():
                raise ElsewhereError(f"Airflow's database could not be set up. See {self.commands_log}")

    @contextmanager
    def component(self, *arguments: str) -> Iterator[subprocess.Popen[bytes]]:
        program = [sys.executable, str(PROJECT / "deploy/scheduler.py")] if arguments[0] == "scheduler" else ["airflow"]
        with started([*program, *arguments], self.folder / f"{arguments[0]}.log", env=self.environment) as process:
            yield process

    @contextmanager
    def running(self) -> Iterator[None]:
        """Yields once every DAG is known to the scheduler."""
        try:
            socket.create_server(("127.0.0.1", self.port)).close()
        except OSError:
            raise InputError(f"Port {self.port} is taken. Choose another: make up PORT=8081") from None
        api, scheduler, parser = (self.component(*arguments) for arguments in COMPONENTS)
        with api as first, scheduler as second, parser as third:
            self._processes = [first, second, third]
            wait_for(self._is_ready, f"Airflow, whose logs are in {self.folder}")
            yield

    def check_alive(self) -> None:
        if any(process.poll() is not None for process in self._processes):
            raise ElsewhereError(f"A part of Airflow has stopped. Its logs are in {self.folder}")

    def _is_ready(self) -> bool:
        self.check_alive()
        return bool(self.api("GET", "dags")["total_entries"] == len(list((PROJECT / "dags").glob("*.py"))))

    def token(self, user: str = "admin") -> str:
        if user not in self._tokens:
            login = {"username": user, "password": self.passwords[user]}
            reply = requests.post(f"{self.url}/auth/token", json=login, timeout=60)
            reply.raise_for_status()
            self._tokens[user] = reply.json()["access_token"]
        return self._tokens[user]

    def api(self, method: str, path: str, body: object = None) -> Any:
        headers = {"Authorization": f"Bearer {self.token()}"}
        reply = requests.request(method, f"{self.url}/api/v2/{path}", json=body, headers=headers, timeout=60)
        reply.raise_for_status()
        return reply.json() if reply.content else None

    def trigger(self, dag_id: str, **conf: object) -> str:
        return str(self.api("POST", f"dags/{dag_id}/dagRuns", {"logical_date": None, "conf": conf})["dag_run_id"])

    def finished_runs(self, dag_id: str, seconds: float = 240) -> list[dict[str, Any]]:
        """Waits until the DAG has runs, and none is queued or running."""

        def runs() -> list[dict[str, Any]]:
            found = self.api("GET", f"dags/{dag_id}/dagRuns?order_by=id")["dag_runs"]
            return list(found) if all(run["state"] in ("success", "failed") for run in found) else []

        return list(wait_for(runs, dag_id, seconds))

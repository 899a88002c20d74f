"""The compose file's topology as plain processes on loopback: its settings, init script and commands."""

import os
import re
import shutil
import socket
import subprocess
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import yaml

from airflow_processes import PROJECT, Airflow, free_port, started, wait_for
from compose import new_secrets
from elsewhere.errors import ElsewhereError, InputError


def compose_services() -> dict[str, Any]:
    return dict(yaml.safe_load((PROJECT / "docker-compose.yaml").read_text())["services"])


def _listens(port: int) -> bool:
    socket.create_connection(("127.0.0.1", port)).close()
    return True


@contextmanager
def redis_server(folder: Path, password: str) -> Iterator[int]:
    if not shutil.which("redis-server"):
        raise InputError("Redis is not installed: apt-get install redis-server")
    port = free_port()
    settings = folder / "redis.conf"  # and not the command line, which every account can read
    settings.touch(mode=0o600)
    settings.write_text(f'bind 127.0.0.1\nport {port}\nrequirepass {password}\nsave ""\n')
    command = ["redis-server", str(settings)]
    with started(command, folder / "redis.log"):
        wait_for(lambda: _listens(port), "Redis")
        yield port


@contextmanager
def postgres_server(folder: Path, password: str) -> Iterator[int]:
    debians = max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    programs = debians or ((found := shutil.which("initdb")) and Path(found).resolve())
    if not programs:
        raise InputError("PostgreSQL is not installed: apt-get install postgresql")
    port, user = free_port(), None if os.getuid() else "postgres"  # it refuses to run as root
    with tempfile.TemporaryDirectory() as data:
        Path(data, "password").write_text(password)
        if user:
            shutil.chown(data, user)
        options: dict[str, Any] = {"user": user, "cwd": data}
        subprocess.run(
            [programs, "-D", "db", "-U", "airflow", "-A", "scram-sha-256", "-E", "UTF8", "--pwfile=password"],
            check=True,
            capture_output=True,
            **options,
        )
        server = [str(programs.with_name("postgres")), "-D", "db", "-h", "127.0.0.1", "-p", str(port), "-k", data]
        with started(server, folder / "postgres.log", **options):
            create = [str(programs.with_name("createdb")), "-h127.0.0.1", f"-p{port}", "-Uairflow", "airflow"]
            wait_for(
                lambda: not subprocess.run(create, env={"PGPASSWORD": password}, capture_output=True).returncode,
                "PostgreSQL",
                60,
            )
            yield port


@contextmanager
def cluster(folder: Path, variables: Mapping[str, str]) -> Iterator[tuple[Airflow, list[subprocess.Popen[bytes]]]]:
    """Airflow, and its two Celery workers."""
    folder.mkdir(parents=True, exist_ok=True)
    secrets, services, port = new_secrets(), compose_services(), free_port()
    with ExitStack() as stack:
        hosts = {
            "postgres:5432": stack.enter_context(postgres_server(folder, secrets["POSTGRES_PASSWORD"])),
            "redis:6379": stack.enter_context(redis_server(folder, secrets["REDIS_PASSWORD"])),
            "api-server:8080": port,
        }

        def resolved(value: str) -> str:
            for host, local_port in hosts.items():
                value = value.replace(host, f"127.0.0.1:{local_port}")
            return re.sub(r"\$\{(\w+):[?-]([^}]*)\}", lambda found: secrets.get(found[1], found[2]), value)

        settings = {name: resolved(value) for name, value in services["init"]["environment"].items() if value}
        airflow = Airflow(folder, port, settings | dict(variables))
        airflow.passwords = {"admin": secrets["ADMIN_PASSWORD"]}
        with (folder / "init.log").open("wb") as log:
            if subprocess.call(["bash", PROJECT / "deploy/init.sh"], env=airflow.environment, stdout=log, stderr=log):
                raise ElsewhereError(f"The init script failed. See {folder / 'init.log'}")
        workers = []
        for name in ("one", "two"):
            # A temporary folder each: they must share the request budget through Redis, as containers do.
            own = stack.enter_context(tempfile.TemporaryDirectory())
            command = [
                "airflow",
                *services["worker"]["command"],
                "--skip-serve-logs",
                "-H",
                name,
                "--pid",
                f"{own}/pid",
            ]
            workers.append(
                stack.enter_context(
                    started(command, folder / f"worker-{name}.log", env=airflow.environment | {"TMPDIR": own})
                )
            )
        stack.enter_context(airflow.component(*services["triggerer"]["command"], "--skip-serve-logs"))
        stack.enter_context(airflow.running())
        yield airflow, workers

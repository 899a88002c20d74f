"""What `make compose` runs: write the secrets on first use, then start the containers. Needs no installed package."""

import base64
import os
import secrets
import shutil
import subprocess
import sys
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[1]


def new_secrets() -> dict[str, str]:
    names = ("POSTGRES_PASSWORD", "REDIS_PASSWORD", "JWT_SECRET", "API_SECRET")
    return {
        **{name: secrets.token_hex(32) for name in names},
        "FERNET_KEY": base64.urlsafe_b64encode(secrets.token_bytes(32)).decode(),
        "ADMIN_PASSWORD": secrets.token_hex(10),
    }


def complete_env_file(path: Path) -> dict[str, str]:
    """Add what is missing, and change nothing that is there: the database knows the old secrets."""
    path.touch(mode=0o600)
    text = path.read_text()
    present = {name.strip(): value for name, _, value in (line.partition("=") for line in text.splitlines())}
    home = os.environ.get("ELSEWHERE_HOME", "")
    folder = Path(home if home and "://" not in home else "~/elsewhere-data").expanduser().absolute()
    wanted = {**new_secrets(), "AIRFLOW_UID": str(os.getuid() or 50000), "DATA_FOLDER": str(folder)}
    missing = {name: value for name, value in wanted.items() if not present.get(name)}
    path.write_text("".join(f"{line}\n" for line in [*text.splitlines(), *(f"{k}={v}" for k, v in missing.items())]))
    return present | missing


def main() -> int:
    variables = complete_env_file(PROJECT / ".env")
    folder = Path(variables["DATA_FOLDER"])
    if not folder.exists():
        folder.mkdir(parents=True, mode=0o750)
        os.chown(folder, int(variables["AIRFLOW_UID"]), -1)
    if not shutil.which("docker"):
        print("The secrets are in .env, but Docker is not installed. `make up` runs without it.", file=sys.stderr)
        return 2
    environment = dict(os.environ)
    if "://" not in environment.get("ELSEWHERE_HOME", ""):
        environment.pop("ELSEWHERE_HOME", None)  # inside the containers, that folder is /data
    # Built first and once, since the other services may not pull it.
    status = subprocess.call(["docker", "compose", "build", "init"], cwd=PROJECT, env=environment)
    status = status or subprocess.call(["docker", "compose", "up", "--detach"], cwd=PROJECT, env=environment)
    if not status:
        port = environment.get("PORT") or variables.get("PORT", "8080")
        print(f"Starting at http://127.0.0.1:{port}/elsewhere/. Log in as admin, with ADMIN_PASSWORD from .env.")
    return status


if __name__ == "__main__":
    sys.exit(main())

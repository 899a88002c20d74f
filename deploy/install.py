"""What `make` runs to fill .venv with the pinned packages of some extras. Needs no installed package."""

import argparse
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[1]
VENV, PINS = PROJECT / ".venv", PROJECT / "requirements.txt"
PYTHON = str(VENV / "bin/python")


def _succeeds(*command: str | Path, silent: bool = False) -> bool:
    # A company's own certificates are in the system's store, which uv otherwise ignores.
    return not subprocess.run(command, env={"UV_SYSTEM_CERTS": "1", **os.environ}, capture_output=silent).returncode


def _pip_install(*arguments: str | Path) -> bool:
    install = ("install", "--quiet", "--disable-pip-version-check", *arguments)
    if _succeeds(sys.executable, "-m", "pip", "--python", PYTHON, "--version", silent=True):
        return _succeeds(sys.executable, "-m", "pip", "--python", PYTHON, *install)
    return _succeeds(PYTHON, "-m", "ensurepip", silent=True) and _succeeds(PYTHON, "-m", "pip", *install)


def _uv() -> str | None:
    def find() -> str | None:
        return shutil.which("uv", path=VENV / "bin") or shutil.which("uv")

    if not find():
        _pip_install(*re.findall(r"^uv==\S+", PINS.read_text(), re.M))
    return find()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("extras", help="separated by commas")
    parser.add_argument("--compile", action="store_true", help="slower now, and quicker for every later process")
    arguments = parser.parse_args()
    if not (3, 11) <= sys.version_info[:2] <= (3, 14):
        sys.exit("Python 3.11 to 3.14 is needed. Name one: make PYTHON=python3.12")
    print("Installing into .venv…", flush=True)
    if not Path(PYTHON).exists() and not _succeeds(sys.executable, "-m", "venv", "--clear", "--without-pip", VENV):
        sys.exit("Python could not create .venv. On Debian and Ubuntu, install python3-venv.")
    wanted = ("--constraint", PINS, "--editable", f"{PROJECT}[{arguments.extras}]")
    compiling = ["--compile-bytecode"] if arguments.compile else []
    if (uv := _uv()) and _succeeds(uv, "pip", "install", "--quiet", "--python", PYTHON, *compiling, *wanted):
        return 0
    print("uv could not install the packages. Trying pip, which reads your pip configuration…", flush=True)
    return 0 if _pip_install(*wanted) else 1


if __name__ == "__main__":
    sys.exit(main())

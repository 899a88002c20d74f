"""Packs a made-up home that an earlier release has written, and unpacks it for a test."""

import json
import os
import shutil
import tarfile
import tempfile
from contextlib import chdir
from pathlib import Path

import fsspec


def offline_variables():
    """The environment for an earlier release's commands, with a home in the working folder."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith(("ELSEWHERE_", "PYTHON"))}
    nowhere = {f"ELSEWHERE_{name}_URL": "http://127.0.0.1:9" for name in ("CROSSREF", "ARXIV", "OPENALEX", "EUROPEPMC")}
    return kept | nowhere | {"ELSEWHERE_HOME": "home", "ELSEWHERE_SOURCE": "snapshot"}


def _anonymous(entry):
    entry.uid = entry.gid = 0
    entry.uname = entry.gname = ""
    return entry


def write_archive(archive, checkout, fill, inputs):
    """Has `fill` write a home with the checkout's Python, and packs it with these input files and no local path."""
    python = checkout.absolute() / ".venv/bin/python"
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        fill(python)
        shutil.rmtree("home/snapshot/.plans", ignore_errors=True)  # notes on the input files, by their local paths
        for manifest in Path("home/snapshot").glob("0*/*.json"):
            if "files" in (note := json.loads(manifest.read_text())):
                files = {fingerprint: Path(path).name for fingerprint, path in note["files"].items()}
                manifest.write_text(json.dumps(note | {"files": files}))
        for path in Path("home").rglob("*"):
            assert path.is_dir() or folder.encode() not in path.read_bytes(), path
        with tarfile.open(archive, "w:xz") as packed:
            for name in ("home", *inputs):
                packed.add(name, filter=_anonymous)


def unpack(archive, folder):
    with tarfile.open(Path(__file__).with_name("store") / archive) as packed:
        packed.extractall(folder, filter="data")
    return folder


def upload(home, url):
    """Copies a home into a bucket, where there is never a snapshot."""
    names = [path.relative_to(home) for path in home.rglob("*") if path.is_file()]
    kept = [name for name in names if "snapshot" not in name.parts and ".locks" not in name.parts]
    fsspec.filesystem("s3").pipe({f"{url}/{name}": (home / name).read_bytes() for name in kept})
    return url

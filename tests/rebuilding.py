"""Compares a home's tables with those that its facts alone give."""

import io
import tempfile
from pathlib import Path

import fsspec
import pyarrow.parquet as pq

from elsewhere.jobs.refresh import refresh
from elsewhere.settings import Settings

DERIVED = {"tables", "state", "editions", "reports", "work", ".drafts", ".locks"}


def files_of(home):
    """Every file but the snapshot's, by its path in the home, which may be a folder or an s3:// URL."""
    files, top = fsspec.url_to_fs(str(home), use_listings_cache=False)
    paths = {path.removeprefix(f"{top}/"): path for path in files.find(top)}
    return files, {name: path for name, path in paths.items() if Path(name).parts[0] != "snapshot"}


def _rounded(row):
    """A sum's last bits depend on the order of its terms."""
    return {name: round(value, 9) if isinstance(value, float) else value for name, value in row.items()}


def tables_of(home):
    """The rows of every table in every area, by its path. The order of rows is no part of a table."""
    files, paths = files_of(home)
    tables = {}
    for name, path in paths.items():
        if Path(name).parent.name == "tables":
            with files.open(path) as file:
                tables[name] = sorted(map(_rounded, pq.ParquetFile(file).read(use_threads=False).to_pylist()), key=repr)
    return tables


def files_that_say(home, *words):
    """The files of a home that hold any of the words, once they are decoded."""
    files, paths = files_of(home)

    def text(path):
        data = files.cat_file(path)
        return str(pq.read_table(io.BytesIO(data)).to_pylist()) if path.endswith(".parquet") else str(data)

    return [name for name, path in paths.items() if any(word in text(path) for word in words)]


def assert_as_rebuilt(home, as_of=None):
    """Copies the facts into an empty home, refreshes that, and expects the very same tables."""
    files, paths = files_of(home)
    with tempfile.TemporaryDirectory() as folder:
        for name, path in paths.items():
            if DERIVED.isdisjoint(Path(name).parts):
                Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
                Path(folder, name).write_bytes(files.cat_file(path))
        refresh(Settings.load(home=folder, as_of=as_of))
        rebuilt = tables_of(folder)
    published = tables_of(home)
    assert sorted(published) == sorted(rebuilt)
    for name, rows in rebuilt.items():
        assert published[name] == rows, name

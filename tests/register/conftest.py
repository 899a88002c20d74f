from types import SimpleNamespace

import pytest

from elsewhere.register.imports import import_files
from elsewhere.register.manuscripts import read_manuscripts
from elsewhere.settings import Settings
from elsewhere.store.home import Home
from elsewhere.store.rows import manuscript_from
from made_up import write_csv


@pytest.fixture
def office(tmp_path):
    """Imports lists of rows, each as a file of its own, into one home or a named one."""

    def manuscripts(home="home"):
        found = map(manuscript_from, read_manuscripts(Home(str(tmp_path / home))).to_pylist())
        return sorted(found, key=lambda one: (one.journal, one.manuscript_id, str(one.submitted), one.title))

    def send(*exports, home="home", **options):
        paths = [write_csv(tmp_path / f"{at}.csv", rows) for at, rows in enumerate(exports)]
        return import_files(Settings.load(home=tmp_path / home), paths, **options)

    return SimpleNamespace(send=send, manuscripts=manuscripts)

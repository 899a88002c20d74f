import io
import threading
from dataclasses import replace

import pyarrow as pa
import pytest

from elsewhere.errors import InputError
from elsewhere.store import derived, facts
from elsewhere.store.home import Home, stamp
from elsewhere.store.table import COUNT, TEXT, Column, Table

THINGS = Table("things", "", (Column("name", TEXT, ""), Column("size", COUNT, ""), facts.STAMP), ("name",))


@pytest.fixture
def home(tmp_path):
    return Home(str(tmp_path / "home"))


def sizes(home):
    return {row["name"]: row["size"] for row in facts.read(home, THINGS).to_pylist()}


def fill(home):
    for n in range(30):
        facts.append(home, THINGS, [{"name": "abc"[n % 3], "size": n, "stamp": stamp()}])


def test_compaction_keeps_the_latest_facts_in_one_part(home):
    fill(home)
    facts.compact(home, THINGS)
    assert sizes(home) == {"a": 27, "b": 28, "c": 29}
    assert len(home.sizes("facts/things")) == 1


def test_a_reader_loses_nothing_to_a_compaction_under_its_feet(home, monkeypatch):
    fill(home)
    opened = home.open

    def compact_first(path):
        monkeypatch.setattr(home, "open", opened)
        facts.compact(home, THINGS)
        return opened(path)

    monkeypatch.setattr(home, "open", compact_first)
    assert sizes(home) == {"a": 27, "b": 28, "c": 29}


def test_a_failed_publication_leaves_the_old_table_and_no_draft(home):
    derived.publish(home, {THINGS: [{"name": "old"}]})
    with pytest.raises(OSError, match="full"), derived.edition(home, THINGS) as new:
        new.add(THINGS, [{"name": "new"}] * 30_000)
        raise OSError("disk full")
    assert derived.read(home, THINGS)["name"].to_pylist() == ["old"]
    assert not home.sizes(".drafts")


def test_a_column_added_later_reads_as_null(home):
    derived.publish(home, {THINGS: [{"name": "a"}]})
    wider = replace(THINGS, columns=(*THINGS.columns, Column("colour", TEXT, "")))
    assert derived.read(home, wider, ["name", "colour"]).to_pylist() == [{"name": "a", "colour": None}]


def test_a_later_format_is_refused(home):
    derived.publish(home, {replace(THINGS, version=2): []})
    with pytest.raises(InputError, match="later release"):
        derived.read(home, THINGS)


def test_arrows_threads_never_read_through_python_which_can_abort_its_exit(home, monkeypatch):
    readers = set()

    class RemoteFile(io.BytesIO):
        def read(self, *size):
            readers.add(threading.get_ident())
            return super().read(*size)

    derived.publish(home, {THINGS: [{"name": f"n{n}", "size": n} for n in range(50_000)]})
    with home.open("tables/things.parquet") as file:
        assert isinstance(file, pa.OSFile)
    monkeypatch.setattr(home, "open", lambda path: RemoteFile(home.read(path)))
    assert len(derived.read(home, THINGS)) == 50_000
    assert derived.read(home, THINGS, where=("name", ["n7"]))["size"].to_pylist() == [7]
    assert readers == {threading.get_ident()}

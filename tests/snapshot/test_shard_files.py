import tempfile
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from elsewhere.errors import InputError
from elsewhere.snapshot.build import shard_writer
from elsewhere.snapshot.build.indexing import add_records
from elsewhere.snapshot.index import postings, shard
from elsewhere.snapshot.index.postings import Postings, PostingsWriter
from elsewhere.snapshot.index.record_blocks import RecordBlocks, RecordBlocksWriter
from elsewhere.snapshot.search import Snapshot
from made_up import record

KEYS = [0, 1, 2, 2**35, 2**36 - 2, 2**36 - 1]


@given(st.lists(st.lists(st.sampled_from(KEYS), max_size=6), max_size=30), st.integers(1, 40))
def test_postings_are_the_same_however_small_the_buffer(records, buffered):
    with tempfile.TemporaryDirectory() as folder, patch.object(postings, "_BUFFERED", buffered):
        writer = PostingsWriter(Path(folder))
        for keys in records:
            writer.add(keys)
        assert writer.finish() == sum(len(set(keys)) for keys in records)
        for key in KEYS:
            assert Postings(Path(folder)).having(key) == [n for n, keys in enumerate(records) if key in keys]


@given(st.lists(st.lists(st.tuples(st.lists(st.sampled_from(KEYS)), st.booleans()), max_size=9), max_size=3))
def test_copied_postings_are_those_of_the_records_that_are_kept(shards):
    with tempfile.TemporaryDirectory() as folder, patch.object(postings, "_BUFFERED", 4):
        merged = PostingsWriter(Path(folder))
        for records in shards:
            writer = PostingsWriter(source := Path(tempfile.mkdtemp(dir=folder)))
            for keys, _ in records:
                writer.add(keys)
            writer.finish()
            merged.add_from(Postings(source), np.array([is_kept for _, is_kept in records], bool))
        merged.finish()
        kept = [keys for records in shards for keys, is_kept in records if is_kept]
        for key in KEYS:
            assert Postings(Path(folder)).having(key) == [n for n, keys in enumerate(kept) if key in keys]


@given(st.lists(st.text(), max_size=20))
def test_every_record_comes_back_by_its_number(titles):
    with tempfile.TemporaryDirectory() as folder:
        writer, records = RecordBlocksWriter(Path(folder)), [{"title": title} for title in titles]
        for one in records:
            writer.add(one)
        writer.finish()
        stored = RecordBlocks(Path(folder))
        assert list(stored) == [stored[number] for number in range(len(records))] == records


@pytest.mark.parametrize("name", ["postings.bin", "records.zst", "blocks.bin", "traits.bin"])
@pytest.mark.parametrize("kept", [0, -1, -16])
def test_a_file_that_was_copied_in_part_is_refused_and_not_searched(tmp_path, name, kept):
    add_records(tmp_path, "all", [record(f"p{n}") for n in range(20)])
    file = tmp_path / "000001" / name
    file.write_bytes(file.read_bytes()[:kept])
    with pytest.raises(InputError, match="cannot be opened"):
        Snapshot(tmp_path)


def test_dois_with_one_hash_stay_apart(tmp_path, monkeypatch):
    for module in (shard_writer, shard):
        monkeypatch.setattr(module, "doi_key", lambda doi: 7)
    add_records(tmp_path, "all", [record("a", "Owls"), record("b", "Voles")])
    found = Snapshot(tmp_path).fetch(["10.5555/a", "10.5555/b", "10.5555/c"])
    assert {doi: work.title for doi, work in found.items()} == {"10.5555/a": "Owls", "10.5555/b": "Voles"}

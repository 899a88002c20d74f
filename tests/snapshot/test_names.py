"""The names that stored snapshots and homes already hold."""

import pytest

from elsewhere.snapshot.index.names import FileKey, ShardName, SyncedBatchName, Version


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("snapshot:ab12", Version("snapshot:ab12")),
        ("snapshot:ab12+cd34", Version("snapshot:ab12", days="cd34")),
        ("ab12", FileKey("ab12")),
        ("ab12 from 2015", FileKey("ab12", from_year=2015)),
        ("ab12 until 4096", FileKey("ab12", until=4096)),
        ("000012", ShardName(12)),
        ("000012-000000000000000", ShardName(12, offset=0)),
        ("000012-000000000004096", ShardName(12, offset=4096)),
        ("sync:ab12", SyncedBatchName("ab12")),
    ],
)
def test_a_name_is_read_and_written_as_it_is_stored(text, name):
    assert type(name).parse(text) == name
    assert str(name) == text


def test_other_names_are_not_taken_for_a_shard_or_a_sync():
    assert ShardName.parse("2024 notes") is None
    assert SyncedBatchName.parse("/data/sync:0.jsonl") is None

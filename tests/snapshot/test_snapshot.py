import gzip
import json
from datetime import date
from pathlib import Path

import pytest

from elsewhere.errors import InputError
from elsewhere.records import Manuscript
from elsewhere.settings import Settings
from elsewhere.snapshot.build import indexing
from elsewhere.snapshot.build.indexing import build_shard, plan_shards
from elsewhere.snapshot.index.manifests import MANIFEST, shards
from elsewhere.snapshot.index.shard import KeyedShard
from elsewhere.snapshot.opening import source_version
from elsewhere.snapshot.search import Snapshot
from made_up import TITLE, elsewhere, papers, record, write_jsonl


def index(folder, path):
    return [build_shard(folder, name) for name in plan_shards(folder, path)]


def found(folder, title=TITLE):
    return Snapshot(folder).search(Manuscript("M", title))


def test_both_layouts_of_data_file_are_indexed_once(tmp_path, capsys):
    (data := tmp_path / "data").mkdir()
    (data / "0.json.gz").write_bytes(gzip.compress(json.dumps({"items": [record("a")]}, indent=1).encode()))
    (data / "1.jsonl").write_text(json.dumps(record("b")) + "\n{broken\n" + json.dumps(record("c", type="dataset")))
    assert elsewhere("index", data) == elsewhere("index", data) == 0
    said = capsys.readouterr()
    assert "1.jsonl, line 2" in said.err
    assert "Indexed 3 new records" in said.out and "Indexed 0 new records" in said.out
    folder = tmp_path / "home" / "snapshot"
    assert {work.doi for work in found(folder)} == {"10.5555/a", "10.5555/b"}
    assert list(Snapshot(folder).fetch(["10.5555/c", "10.5555/none"])) == ["10.5555/c"]


def test_a_later_record_hides_an_earlier_one(tmp_path):
    versions = [record("a", is_referenced_by_count=n) for n in (1, 2, 3)]
    index(tmp_path / "s", write_jsonl(tmp_path / "old.jsonl", versions[:2]))
    assert [work.citations for work in found(tmp_path / "s")] == [2]
    index(tmp_path / "s", write_jsonl(tmp_path / "update.jsonl", versions[2:]))
    assert [work.citations for work in found(tmp_path / "s")] == [3]


def test_an_interrupted_build_resumes_and_searches_span_the_shards(tmp_path, monkeypatch):
    monkeypatch.setattr(indexing, "SMALLEST_SHARD", 1)
    (data := tmp_path / "data").mkdir()
    made = papers(4)
    for n, (title, team) in enumerate(made):
        write_jsonl(data / f"{n}.jsonl", [record(f"p{n}", title, team)])
    names = plan_shards(tmp_path / "s", data, workers=4)
    build_shard(tmp_path / "s", names[2])
    (tmp_path / "s" / f".{names[0]}").mkdir()  # what a killed builder leaves
    assert len(index(tmp_path / "s", data)) == 3
    assert [path.name for path, _ in shards(tmp_path / "s")] == names
    assert [found(tmp_path / "s", title)[0].doi for title, _ in made] == [f"10.5555/p{n}" for n in range(4)]


def test_the_version_follows_the_indexed_files_and_not_the_folder(tmp_path):
    def version(name):
        return source_version(Settings(source="snapshot", snapshot=str(tmp_path / name)))

    for name in ("s", "t"):
        index(tmp_path / name, write_jsonl(tmp_path / f"{name}.jsonl", [record("a")]))
    assert version("s") == version("t") == Snapshot(tmp_path / "s").version != version("none")
    index(tmp_path / "t", write_jsonl(tmp_path / "more.jsonl", [record("b")]))
    assert version("s") != version("t")
    assert source_version(Settings(source="snapshot", home="s3://bucket/home")) == version("none")
    assert source_version(Settings()) == "api"


def registered(folder, *days):
    records = [record(f"p{n}", created={"date-parts": [day]}) for n, day in enumerate(days)]
    index(folder, write_jsonl(folder.with_suffix(".jsonl"), records))
    return folder


def test_a_snapshot_is_complete_until_its_newest_registration_that_has_come(tmp_path):
    registered(tmp_path / "s", [2023, 5, 1], [2099, 1, 1], [None])
    snapshot = Snapshot(registered(tmp_path / "s", [2022, 2, 3]))
    assert snapshot.complete_until(date(2024, 1, 1)) == date(2023, 5, 1)
    assert snapshot.complete_until(date(2023, 1, 1)) == date(2022, 2, 3)
    assert Snapshot(registered(tmp_path / "t", [None])).complete_until(date(2024, 1, 1)) == date(2024, 1, 1)


def test_a_shard_that_does_not_list_its_days_is_read_once_even_if_read_only(tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError

    [(shard, manifest)] = shards(registered(tmp_path / "s", [2022, 2, 3], [2023, 5, 1]))
    del manifest["registered"]
    (shard / MANIFEST).write_text(json.dumps(manifest))
    with monkeypatch.context() as read_only:
        read_only.setattr(Path, "write_text", refuse)
        assert Snapshot(tmp_path / "s").complete_until(date(2024, 1, 1)) == date(2023, 5, 1)
    Snapshot(tmp_path / "s").complete_until(date(2024, 1, 1))
    monkeypatch.setattr(KeyedShard, "records", refuse)
    assert Snapshot(tmp_path / "s").complete_until(date(2024, 1, 1)) == date(2023, 5, 1)


def test_a_file_cut_short_is_named_and_leaves_no_shard(tmp_path):
    (tmp_path / "0.jsonl.gz").write_bytes(gzip.compress(json.dumps(record("a")).encode())[:-12])
    with pytest.raises(InputError, match=r"0\.jsonl\.gz cannot be read"):
        index(tmp_path / "s", tmp_path / "0.jsonl.gz")
    with pytest.raises(InputError, match="elsewhere index"):
        Snapshot(tmp_path / "s")

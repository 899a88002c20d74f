import gzip
import io
import json
import tarfile

import pytest

from elsewhere.errors import InputError
from elsewhere.snapshot.build import indexing, portions
from elsewhere.snapshot.build.indexing import add_records, build_shard, plan_shards
from elsewhere.snapshot.build.shard_writer import ShardWriter
from elsewhere.snapshot.index.manifests import shards
from elsewhere.snapshot.search import Snapshot
from made_up import elsewhere, record, write_jsonl

MEMBERS = {
    "data/0.jsonl": json.dumps(record("a", is_referenced_by_count=1)).encode(),
    "data/README.md": b"Not data",
    "data/1.jsonl.gz": gzip.compress(json.dumps(record("b")).encode()),
    "data/2.json": json.dumps({"items": [record("c")]}, indent=1).encode(),
    "data/3.json.gz": gzip.compress(json.dumps({"items": [record("a", is_referenced_by_count=2)]}).encode()),
}
CITATIONS = {"10.5555/a": 2, "10.5555/b": 3, "10.5555/c": 3}


def archive(path):
    with tarfile.open(path, "w:gz" if path.suffix == ".gz" else "w", format=tarfile.USTAR_FORMAT) as tar:
        for name, content in MEMBERS.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            tar.addfile(member, io.BytesIO(content))
    return path


def index(folder, path, **options):
    built = [build_shard(folder, name) for name in plan_shards(folder, path, **options)]
    assert not any(one["left_out"] for one in built)
    return sum(one["records"] for one in built)


def citations(folder):
    return {doi: work.citations for doi, work in Snapshot(folder).fetch(list(CITATIONS)).items()}


@pytest.mark.parametrize("name", ["all.tar", "all.json.tar.gz", "download"])
def test_an_archive_is_indexed_once(tmp_path, name):
    file = archive(tmp_path / name)
    assert [index(tmp_path / "s", file) for _ in range(2)] == [4, 0]
    assert citations(tmp_path / "s") == CITATIONS


def test_a_plain_archive_is_shared_among_workers(tmp_path, monkeypatch):
    monkeypatch.setattr(portions, "SLICE", 1000)
    monkeypatch.setattr(indexing, "SMALLEST_SHARD", 1)
    assert index(tmp_path / "s", archive(tmp_path / "all.tar"), workers=5) == 4
    assert sum(manifest["records"] > 0 for _, manifest in shards(tmp_path / "s")) > 1
    assert citations(tmp_path / "s") == CITATIONS


def test_a_gzipped_archive_resumes_after_its_last_whole_shard(tmp_path, monkeypatch):
    def die_in_the_third(writer, finish=ShardWriter.finish):
        if len(shards(tmp_path / "s")) == 2:
            raise KeyboardInterrupt
        finish(writer)

    monkeypatch.setattr(indexing, "STREAMED_SHARD", 1)
    file = archive(tmp_path / "all.tar.gz")
    with monkeypatch.context() as dying, pytest.raises(KeyboardInterrupt):
        dying.setattr(ShardWriter, "finish", die_in_the_third)
        index(tmp_path / "s", file)
    assert index(tmp_path / "s", file) == 2
    assert len(shards(tmp_path / "s")) == 4 and citations(tmp_path / "s") == CITATIONS


@pytest.mark.parametrize(("name", "kept"), [("a.tar", 1024), ("a.tar", 1100), ("a.tar", 600), ("a.tar.gz", -4)])
def test_an_archive_cut_short_is_named(tmp_path, name, kept):
    file = archive(tmp_path / name)
    file.write_bytes(file.read_bytes()[:kept])
    with pytest.raises(InputError, match="Download it again"):
        index(tmp_path / "s", file)
    assert not shards(tmp_path / "s")


def test_an_archive_in_a_folder_is_read_unless_it_is_unpacked_there(tmp_path):
    (data := tmp_path / "download").mkdir()
    file = archive(data / "all.tar")
    assert index(tmp_path / "s", data) == 4
    with tarfile.open(file) as tar:
        tar.extractall(data, filter="data")
    assert index(tmp_path / "t", data) == 4


def test_only_a_changed_file_is_hashed_again(tmp_path, monkeypatch):
    hashed, fingerprint = [], portions._fingerprint
    monkeypatch.setattr(portions, "_fingerprint", lambda file: hashed.append(file) or fingerprint(file))
    file = write_jsonl(tmp_path / "0.jsonl", [record("a")])
    assert [index(tmp_path / "s", file) for _ in range(2)] == [1, 0] and hashed == [file]
    assert index(tmp_path / "s", write_jsonl(file, [record("a"), record("b")])) == 2


def test_skipped_years_can_be_added_later_and_hide_nothing_newer(tmp_path, capsys):
    records = [record("a", issued="2015"), record("b", issued="2020-01-01"), record("c", issued="")]
    file, folder = write_jsonl(tmp_path / "0.jsonl", records), tmp_path / "home" / "snapshot"
    assert elsewhere("index", file, "--from-year", 2020) == 0
    assert "Skipped 1 from before 2020" in capsys.readouterr().out
    assert set(citations(folder)) == {"10.5555/b", "10.5555/c"}
    add_records(folder, "later", [record("a", issued="2015", is_referenced_by_count=2)])
    assert [index(folder, file, from_year=year) for year in (2020, 2021, 0, 0, 2010)] == [0, 0, 1, 0, 0]
    assert citations(folder) == CITATIONS

import json
from datetime import date

import pytest
import tantivy

from elsewhere.records import Author, Manuscript
from elsewhere.snapshot.build import merging, shard_writer
from elsewhere.snapshot.build.indexing import add_records, build_shard, plan_shards
from elsewhere.snapshot.build.merging import merge_shards
from elsewhere.snapshot.index import ranking
from elsewhere.snapshot.index.manifests import MANIFEST, shards
from elsewhere.snapshot.index.shard_formats import open_shards
from elsewhere.snapshot.index.tantivy_shard import search_terms
from elsewhere.snapshot.search import Snapshot
from made_up import TITLE, elsewhere, papers, record, write_jsonl

OURS = Manuscript("M", TITLE)


def dois(folder, manuscript=OURS, since=""):
    return [one["DOI"].removeprefix("10.5555/") for one in Snapshot(folder).best_records(manuscript, since=since)]


def sizes(folder):
    return sorted(manifest["records"] for _, manifest in shards(folder))


def write_format_1(shard, records):
    builder = tantivy.SchemaBuilder()
    builder.add_text_field("text", tokenizer_name="whitespace", index_option="freq")
    builder.add_text_field("doi", tokenizer_name="raw", index_option="basic")
    builder.add_text_field("type", tokenizer_name="raw", index_option="basic")
    builder.add_bytes_field("record", stored=True)
    shard.mkdir(parents=True)
    writer = tantivy.Index(builder.build(), str(shard)).writer(2**24, 1)
    for position, one in enumerate(records):
        text = " ".join(search_terms(one["title"][0], [author["family"] for author in one["author"]]))
        document = tantivy.Document(text=text, doi=one["DOI"], type=one["type"])
        document.add_bytes("record", json.dumps(one | {"position": position}).encode())
        writer.add_document(document)
    writer.commit()
    writer.wait_merging_threads()
    (shard / MANIFEST).write_text(json.dumps({"format": 1, "records": len(records), "files": {shard.name: "file"}}))


def test_a_batch_is_added_once_and_whole_or_not_at_all(tmp_path):
    def broken():
        yield record("a")
        raise ValueError("A page is missing")

    assert add_records(tmp_path, "nothing", []) == 0 and dois(tmp_path) == []
    with pytest.raises(ValueError, match="A page"):
        add_records(tmp_path, "week", broken())
    assert sorted(path.name for path in tmp_path.iterdir()) == [".plans", "000001"]
    assert [add_records(tmp_path, "week", [record(name)]) for name in "bc"] == [1, 0]
    assert dois(tmp_path) == ["b"]


def test_results_do_not_depend_on_how_records_are_shared_out(tmp_path):
    words = TITLE.split()
    records = [record(f"p{n}", " ".join(words[n % 5 : 3 + n % 7])) for n in range(90)]
    add_records(tmp_path / "one", "all", records)
    for start, end in ((60, 90), (0, 7), (7, 60)):
        add_records(tmp_path / "many", str(start), records[start:end])
    assert len(dois(tmp_path / "one")) == 20
    assert Snapshot(tmp_path / "one").search(OURS) == Snapshot(tmp_path / "many").search(OURS)


def test_common_keys_are_left_out_unless_there_are_no_others(tmp_path, monkeypatch):
    monkeypatch.setattr(ranking, "_VISITS_WITHOUT_AUTHORS", 0)
    others = [record(f"p{n}", f"Voles and {title}", team) for n, (title, team) in enumerate(papers(5))]
    add_records(tmp_path, "all", [record("a"), *others])
    assert dois(tmp_path) == ["a"]
    assert len(dois(tmp_path, Manuscript("M", "Voles"))) == 6


def test_a_paper_is_found_by_its_team_and_by_any_of_its_titles(tmp_path):
    add_records(tmp_path, "all", [record("a", "Wühlmäuse in Hecken", original_title=[TITLE])])
    assert dois(tmp_path) == dois(tmp_path, Manuscript("M", "Wholly other", (Author("Corvane"),))) == ["a"]


def test_superseded_records_take_no_places(tmp_path):
    add_records(tmp_path, "old", [record("a")] * 100 + [record("b", "Field voles")])
    assert dois(tmp_path) == ["a", "b"]


def test_merging_keeps_the_version_the_newest_records_and_what_is_new(tmp_path):
    add_records(tmp_path, "first", [record("a"), record("b", created={"date-parts": [[2022, 2, 3]]})])
    first = Snapshot(tmp_path).version
    notice = record("n", "Notice", "", update_to=[{"type": "retraction", "DOI": "10.5555/b"}])
    add_records(tmp_path, "second", [record("a", is_referenced_by_count=9), notice])
    reader = Snapshot(tmp_path)
    merge_shards(tmp_path)
    merged = Snapshot(tmp_path)
    assert sizes(tmp_path) == [3] and len(list(tmp_path.glob("0*"))) == 1
    assert merged.version == reader.version and merged.complete_until(date(2024, 1, 1)) == date(2022, 2, 3)
    for source in (reader, merged):
        assert sorted((work.citations, work.retracted) for work in source.search(OURS)) == [(3, True), (9, False)]
    assert dois(tmp_path, since=first) == ["a"]
    assert add_records(tmp_path, "first", [record("c")]) == 0


def test_many_batches_leave_few_shards_and_few_superseded_records(tmp_path, monkeypatch):
    monkeypatch.setattr(merging, "TINY", 0)
    for week in range(12):
        add_records(tmp_path, str(week), [record(f"p{week}"), record("again")])
        merge_shards(tmp_path)
    assert 1 < len(sizes(tmp_path)) <= 6 and sum(sizes(tmp_path)) == len(dois(tmp_path)) == 13


def test_a_merge_that_is_killed_before_it_tidies_shows_nothing_twice(tmp_path, monkeypatch):
    for name in "ab":
        add_records(tmp_path, name, [record(name)])
    with monkeypatch.context() as killed:
        killed.setattr(merging, "remove_replaced", lambda _: None)
        merge_shards(tmp_path)
    assert len(list(tmp_path.glob("0*"))) == 3 and sizes(tmp_path) == [2]
    add_records(tmp_path, "c", [record("c")])
    merge_shards(tmp_path)
    assert len(list(tmp_path.glob("0*"))) == 1 and sorted(dois(tmp_path)) == ["a", "b", "c"]


def test_a_shard_that_finishes_late_is_new_but_hides_nothing_planned_after_it(tmp_path):
    folder = tmp_path / "s"
    [late] = plan_shards(folder, write_jsonl(tmp_path / "0.jsonl", [record("a"), record("b")]))
    add_records(folder, "early", [record("a", is_referenced_by_count=9)])
    version = Snapshot(folder).version
    build_shard(folder, late)
    for _ in ("apart", "merged"):
        assert dois(folder, since=version) == ["b"]
        assert Snapshot(folder).fetch(["10.5555/a"])["10.5555/a"].citations == 9
        merge_shards(folder)


def test_an_earlier_format_is_searched_beside_the_new_and_can_be_upgraded(tmp_path, capsys):
    folder = tmp_path / "home" / "snapshot"
    write_format_1(folder / "000001", [record("a"), record("b"), record("c")])
    write_format_1(folder / "000002", [record("b", is_referenced_by_count=5)])
    old = Snapshot(folder).version
    add_records(folder, "week", [record("c", is_referenced_by_count=7)])
    version = Snapshot(folder).version
    for said in ("Upgraded 2 shards", "needs no upgrade"):
        assert sorted(work.citations for work in Snapshot(folder).search(OURS)) == [3, 5, 7]
        assert Snapshot(folder).version == version and dois(folder, since=old) == ["c"]
        assert elsewhere("index", "--upgrade") == 0 and said in capsys.readouterr().out
    assert [manifest["format"] for _, manifest in shards(folder)] == [3, 3, 3]


@pytest.mark.parametrize(("arguments", "said"), [([], "Give the PATH"), (["--upgrade"], "no snapshot")])
def test_index_says_what_it_lacks(arguments, said, capsys):
    assert elsewhere("index", *arguments) != 0
    assert said in capsys.readouterr().err


def test_a_cochrane_review_that_was_stored_without_keys_gains_them_when_its_shard_is_rebuilt(tmp_path, monkeypatch):
    review = record("review", type="reference-entry", container_title=["Cochrane Database of Systematic Reviews"])
    entry = record("entry", type="reference-entry", container_title=["Encyclopedia of Voles"])
    with monkeypatch.context() as earlier_release:
        earlier_release.setattr(shard_writer, "is_cochrane_review", lambda *_: False)
        add_records(tmp_path, "first", [review, entry, record("a")])
    assert dois(tmp_path) == ["a"]

    opened = open_shards(tmp_path)
    merging._rebuild(tmp_path, "merged", opened, opened)
    assert sorted(dois(tmp_path)) == ["a", "review"]

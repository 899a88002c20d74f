import pytest

from elsewhere.records import Author, Manuscript
from elsewhere.runs.candidates import find_candidates
from elsewhere.snapshot.build.indexing import add_records
from elsewhere.snapshot.build.merging import merge_shards
from elsewhere.snapshot.search import Snapshot
from elsewhere.tracking.snapshot_search import search_snapshot
from made_up import TITLE, abstract, elsewhere, read_csv, record, row, write_csv

EDITED = "Hedgerow gaps slow the spread of field voles in spring"


@pytest.fixture
def track(tmp_path, monkeypatch):
    """Gives the outcome, and the records that the engine returned."""
    export, best_records = write_csv(tmp_path / "export.csv", [row("M-1")]), Snapshot.best_records

    def run(snapshot, *options):
        returned = []

        def watched(*arguments, **named):
            records = best_records(*arguments, **named)
            returned.append(sorted(one["DOI"].removeprefix("10.5555/") for one in records))
            return records

        monkeypatch.setattr(Snapshot, "best_records", watched)
        out = tmp_path / "out.csv"
        assert elsewhere("track", export, "--source", "snapshot", "--snapshot", snapshot, "--out", out, *options) == 0
        return read_csv(out)[0], returned

    return run


def test_a_repeated_search_looks_only_at_what_is_new(tmp_path, track):
    preprint = record("pre", type="posted-content", abstract=abstract(1))
    add_records(tmp_path / "s", "1", [preprint])
    assert track(tmp_path / "s")[0]["status"] == "preprint_only"
    add_records(tmp_path / "s", "2", [record("other", "Field voles spread in Orkney", "Dunmarrow, Di")])
    outcome, returned = track(tmp_path / "s")
    assert (outcome["status"], returned) == ("preprint_only", [["other"]])
    merge_shards(tmp_path / "s")
    assert track(tmp_path / "s")[1] == []

    add_records(tmp_path / "s", "3", [record("a", EDITED)])
    assert track(tmp_path / "s", "--search-again")[1] == [["a", "other", "pre"]]
    add_records(tmp_path / "t", "another", [preprint, record("a", EDITED)])
    assert track(tmp_path / "t")[1] == [["a", "pre"]]


def test_a_repeated_search_sees_that_an_earlier_find_was_retracted(tmp_path, track):
    add_records(tmp_path / "s", "1", [record("a", EDITED)])
    assert "retracted" not in track(tmp_path / "s")[0]["flags"]
    notice = record("n", "Notice", "", update_to=[{"type": "retraction", "DOI": "10.5555/a"}])
    add_records(tmp_path / "s", "2", [notice])
    outcome, returned = track(tmp_path / "s")
    assert "retracted" in outcome["flags"] and returned == [[]]


def test_a_repeated_search_sees_a_new_deposit_that_no_longer_fits(tmp_path, track):
    add_records(tmp_path / "s", "1", [record("a", EDITED), record("b", "Owls", "Dunmarrow, Di")])
    first = track(tmp_path / "s")[0]
    add_records(tmp_path / "s", "2", [record("b", "Owls again", "Dunmarrow, Di")])
    assert track(tmp_path / "s")[0] == first
    add_records(tmp_path / "s", "3", [record("a", "RETRACTED", "")])
    assert "retracted" in track(tmp_path / "s")[0]["flags"]


def test_a_record_that_shares_only_an_author_is_read_only_for_a_manuscript_with_an_abstract(tmp_path):
    add_records(tmp_path, "all", [record("retitled", "Corridors for rodents", "Corvane, Cleo")])
    team = (Author("Aldermoor"), Author("Brightwell"), Author("Corvane"))
    found = [Snapshot(tmp_path).best_records(Manuscript("M", TITLE, team, abstract=text)) for text in ("", abstract(1))]
    assert list(map(len, found)) == [0, 1]


@pytest.mark.parametrize("own_abstract", ["", abstract(1)], ids=["bare", "with an abstract"])
def test_parsing_less_gives_the_same_candidates(tmp_path, own_abstract):
    strangers = "Dunmarrow, Di"
    records = [
        record("a", abstract=abstract(2)),
        record("retitled", "Corridors for rodents", "Corvane, Cleo; Dunmarrow, Di", abstract=abstract(1)),
        record("subtitled", "Voles", strangers, subtitle=[TITLE]),
        record("linked", "Field voles spread again", strangers, relation={"is-identical-to": [{"id": "10.5555/a"}]}),
        record("far", "Voles of Orkney", strangers),
    ]
    add_records(tmp_path / "s", "all", records)
    team = (Author("Aldermoor"), Author("Brightwell"), Author("Corvane"))
    snapshot, manuscript = Snapshot(tmp_path / "s"), Manuscript("M", TITLE, team, abstract=own_abstract)
    found = search_snapshot(snapshot, manuscript)
    assert found == find_candidates(snapshot, manuscript) and len(found) == 3 + bool(own_abstract)

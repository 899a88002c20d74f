import pytest

from elsewhere.errors import ElsewhereError, InputError
from elsewhere.sage import RejectedArticlesMatch, ScholarOneRejectedArticlesMatch
from made_up import HEADER, TITLE, elsewhere, read_csv, record, row, write_csv

KEYS = [
    "journal_name",
    "manuscript_id",
    "manuscript_title",
    "authors",
    "submission_date",
    "decision_date",
    "final_decision",
]
ROWS = [
    row("M-1.R1", submitted="2021-03-01T10:00:00.000Z"),
    row("M-2", "Owls at dusk", "Zellwyn, Uri", decided=float("nan")),
]


def match(config, kind=RejectedArticlesMatch, keys=KEYS, results=None):
    articles = [dict(zip(keys, cells, strict=True)) for cells in ROWS]
    return kind(articles=articles, config=config, email="me@example.org", results=results).match()


@pytest.fixture(autouse=True)
def works(services):
    services.works = [record("a", f"{TITLE} in Devon", issued="2022-02-05")]


def test_both_classes_give_sages_columns():
    found, missing = match({"threshold": 0.5})
    assert match({"threshold": 0.5}, ScholarOneRejectedArticlesMatch, HEADER) == [found, missing]
    expected = {
        "manuscript_id": "M-1.R1", "raw_manuscript_id": "M-1", "text_sub_date": "2021-03-01", "match_doi": "10.5555/a",
        "authors": "Ada+Aldermoor, Bram+Brightwell, Cleo+Corvane", "match_pub_date": "2022-2-5", "match_similarity": 91,
        "match_earliest_date": "2022-02-05T00:00:00Z", "match_all": 1, "match_rank": 1,
        "match_total_decision_days": 235,
    }  # fmt: skip
    assert {name: found[name] for name in expected} == expected
    assert [value for name, value in missing.items() if name.startswith("match_")] == ["No Match"] * 15


@pytest.mark.parametrize(
    ("config", "doi"),
    [({"threshold": 90}, "10.5555/a"), ({"threshold": 95}, "No Match"), ({"threshold": 1.0}, "No Match"),
     ({"article_types": ["book"]}, "No Match"), ({"max_results_per_article": 1}, "10.5555/a")],
)  # fmt: skip
def test_config(config, doi):
    assert match(config)[0]["match_doi"] == doi


def test_a_threshold_that_is_neither_kind_is_refused():
    with pytest.raises(InputError, match="threshold"):
        match({"threshold": 70.5})


def test_a_failure_keeps_the_finished_results_and_is_no_no_match(services):
    services.fault, results = lambda _, params: (500, "") if "voles" in params["query.bibliographic"] else None, []
    with pytest.raises(ElsewhereError, match="1 searches failed"):
        match({}, results=results)
    assert [result["manuscript_id"] for result in results] == ["M-2"]


def test_the_command_writes_the_same_columns(tmp_path):
    assert elsewhere("track", write_csv(tmp_path / "e.csv", ROWS), "--format", "sage", "--out", tmp_path / "o.csv") == 0
    written, direct = read_csv(tmp_path / "o.csv")[0], match({})[0]
    assert written == {name: str("" if value is None else value) for name, value in direct.items()} | {
        "manuscript_id": "M-1"
    }

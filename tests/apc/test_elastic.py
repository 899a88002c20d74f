"""Checks queries that Elasticsearch's own package builds against what pandas makes of the same sheet."""

import json
import random
import re

import pandas as pd
import pytest
from elasticsearch.dsl import Q, Search
from elasticsearch.dsl.response import Response
from hypothesis import given
from hypothesis import strategies as st

from desk_home import served
from elsewhere.apc.elastic.options import BadQuery
from elsewhere.apc.elastic.search import answer
from elsewhere.settings import Settings
from made_up import elsewhere, write_csv

PUBLISHER, PAYER, AMOUNT, PAID = "dcterms:publisher.name", "jm:apc.name", "jm:apc.amount_gbp", "jm:apc.date_paid"
HEADER = [
    "Institution",
    "DOI",
    "Publisher",
    "Journal",
    "Article title",
    "Date of APC payment",
    "APC paid (£) including VAT if charged",
]
_dice = random.Random(1)
ROWS = [
    [_dice.choice(["North College", "South University"]), f"10.5555/a.{n}",
     publisher := _dice.choice(["Imaginary Press", "Sample House", "O'Pretend Society"]),
     f"{publisher.split()[0]} {_dice.choice(['Letters', 'Reports'])}",
     " ".join(_dice.sample(["Voles", "owls", "hedgerow", "gaps", "spring", "Müller"], 3)),
     f"2018-{_dice.randint(1, 12):02}-15", _dice.randint(50_000, 400_000) / 100]
    for n in range(60)
]  # fmt: skip
SHEET = pd.DataFrame(ROWS, columns=["payer", "doi", "publisher", "journal", "title", "paid", "amount"])
VOLES, OWLS = (SHEET["title"].str.contains(word, case=False) for word in ("voles", "owls"))
SAMPLE, DEAR = SHEET["publisher"] == "Sample House", SHEET["amount"] >= 2000


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ledger")
    assert (
        elsewhere(
            "apc", "import", write_csv(folder / "paid.csv", ROWS, HEADER), "--home", folder / "home", "--no-lookup"
        )
        == 0
    )
    return str(folder / "home")


@pytest.fixture
def pages(home, loopback_only, monkeypatch):
    monkeypatch.setenv("ELSEWHERE_HOME", home)
    with served() as pages:
        yield pages


def ask(pages, search):
    return Response(search, pages.get("/search", source=json.dumps(search.to_dict())).json())


def test_each_kind_of_query_finds_the_rows_that_pandas_finds(pages):
    sample, dear = Q("term", **{f"{PUBLISHER}.keyword": "Sample House"}), Q("range", **{AMOUNT: {"gte": 2000}})
    cases = [
        (Q("match_all"), VOLES | True),
        (sample, SAMPLE),
        (Q("term", **{PUBLISHER: "sample"}), SAMPLE),
        (Q("term", **{f"{PUBLISHER}.keyword": "sample"}), VOLES & False),
        (Q("term", **{AMOUNT: ROWS[0][-1]}), SHEET["amount"] == ROWS[0][-1]),
        (Q("terms", **{PUBLISHER: ["Imaginary Press", "O'Pretend Society"]}), ~SAMPLE),
        (Q("match", **{"dc:title": "VOLES, owls"}), VOLES | OWLS),
        (Q("match", **{"dc:title": {"query": "voles owls", "operator": "and"}}), VOLES & OWLS),
        (Q("range", **{PAID: {"gt": "2018-03-15", "lt": "2018-07"}}), SHEET["paid"].between("2018-04", "2018-07")),
        (sample & ~dear, SAMPLE & ~DEAR),
        (sample | dear, SAMPLE | DEAR),
        (Q("bool", filter=[sample], should=[dear]), SAMPLE),
        (
            Q("bool", should=[sample, dear, Q("match", **{"dc:title": "owls"})], minimum_should_match=2),
            SAMPLE * 1 + DEAR + OWLS > 1,
        ),
        (Q("query_string", query="voles owls"), VOLES | OWLS),
        (Q("query_string", query='vol* && NOT "sample house"'), VOLES & ~SAMPLE),
        (
            Q("query_string", query=r"dc\:title:(voles OR owls) jm\:apc.amount_gbp:>=2000", default_operator="AND"),
            (VOLES | OWLS) & DEAR,
        ),
        (Q("query_string", query="MÜLLER", fields=["dc:title"]), SHEET["title"].str.contains("Müller")),
    ]
    for query, wanted in cases:
        found = ask(pages, Search().query(query)[:100])
        assert [hit["dc:identifier"][0]["id"] for hit in found] == SHEET["doi"][wanted].tolist(), query
        assert found.hits.total.value == wanted.sum()


def test_sorting_paging_and_aggregations(pages):
    search = Search().filter("range", **{AMOUNT: {"gte": 2000}}).sort(f"{PAYER}.keyword", f"-{AMOUNT}")[3:8]
    by_publisher = search.aggs.bucket("publishers", "terms", field=PUBLISHER, size=2, order={"paid.sum": "desc"})
    by_publisher.metric("paid", "stats", field=AMOUNT).bucket("payers", "terms", field=PAYER)
    found, dear = ask(pages, search), SHEET[DEAR]
    assert [hit.meta.sort[1] for hit in found] == dear.sort_values(["payer", "amount"], ascending=[True, False])[
        "amount"
    ][3:8].tolist()
    sums = dear.groupby("publisher")["amount"].sum().sort_values(ascending=False)
    assert [bucket.key for bucket in found.aggregations.publishers.buckets] == list(sums.index[:2])
    assert found.aggregations.publishers.sum_other_doc_count == (dear["publisher"] == sums.index[2]).sum()
    for bucket in found.aggregations.publishers.buckets:
        its = dear[dear["publisher"] == bucket.key]
        expected = its["amount"].agg(["count", "min", "max", "mean", "sum"]).tolist()
        assert list(bucket.paid.to_dict().values()) == pytest.approx(expected)
        assert {one.key: one.doc_count for one in bucket.payers.buckets} == its["payer"].value_counts().to_dict()


def nested(depth):
    return {"bool": {"must": nested(depth - 1)}} if depth else {"match_all": {}}


def test_anything_else_is_refused_by_its_name(pages):
    refused = {
        "[fuzzy]": {"query": {"bool": {"must": [{"fuzzy": {"dc:title": "vole"}}]}}},
        "[date_histogram]": {"aggs": {"a": {"date_histogram": {"field": PAID}}}},
        "[highlight]": {"highlight": {}},
        "[fuzziness]": {"query": {"match": {"dc:title": {"query": "vole", "fuzziness": 1}}}},
        "[regex]": {"query": {"query_string": {"query": "/vo.*/"}}},
        "[size]": {"size": 1001},
        "10 deep": {"query": nested(10)},
        "deep.": {"query": {"query_string": {"query": "(" * 5000}}},
        "100 clauses": {"query": {"bool": {"should": [{"term": {PAYER: "x"}}] * 101}}},
        "16,384": {"query": {"match": {PAYER: "x" * 17_000}}},
        "no numbers": {"aggs": {"a": {"stats": {"field": PAYER}}}},
    }
    for name, request in refused.items():
        reply = pages.get("/search", source=json.dumps(request))
        assert reply.status_code == 400 and name in reply.json()["error"]["reason"], name


_WORDS = "query bool must should term terms match range gte query_string aggs stats field sort size order missing value"
_KEYS = st.sampled_from([*_WORDS.split(), AMOUNT, PAYER, "'; DROP TABLE leaves"])
_VALUES = (
    st.none() | st.booleans() | st.integers(-(2**63), 2**63) | st.floats(allow_nan=False, allow_infinity=False) | _KEYS
)
_JSON = st.recursive(
    _VALUES | st.text(max_size=5), lambda part: st.lists(part, max_size=2) | st.dictionaries(_KEYS, part, max_size=2)
)
_REQUESTS = st.one_of(
    st.dictionaries(_KEYS, _JSON, max_size=2),
    st.builds(
        lambda kind, field, value: {"query": {kind: {field: value}}}, st.sampled_from(_WORDS.split()[1:8]), _KEYS, _JSON
    ),
    st.builds(
        lambda options: {"aggs": {"a": {"terms": {"field": AMOUNT, **options}}}},
        st.dictionaries(_KEYS, _JSON, max_size=1),
    ),
    st.builds(
        lambda text: {"query": {"query_string": {"query": text}}}, st.text('ab :*?()[]"\\-+~^/>1OR', max_size=12)
    ),
)


@given(request_body=_REQUESTS)
def test_any_request_is_answered_or_refused(home, request_body):
    try:
        assert answer(Settings.load(home=home), json.dumps(request_body))["hits"]["total"]["value"] <= len(ROWS)
    except BadQuery as refusal:
        assert str(refusal).endswith((".", "\\:"))


def test_the_plain_search_and_the_changes_come_in_either_format(pages):
    for path, params in (("/search", {"q": "voles"}), ("/changes", {})):
        plain, hits = (pages.get(path, **params, **more).json() for more in ({}, {"format": "elasticsearch"}))
        assert hits["hits"]["total"]["value"] == plain["total"] > 0
        assert [(hit["_id"], hit["_source"]) for hit in hits["hits"]["hits"]] == [
            (r["id"], r["record"]) for r in plain["results"]
        ]


def test_rank_against_the_mean_charge(pages, home, tmp_path):
    assert pages.get("/rank").json()["kind"] is None
    figures = {"Sample Letters": 1.5, "Imaginary Letters": 1.9, "Sample Reports": 8}
    assert elsewhere("journals", "import", write_csv(tmp_path / "f.csv", figures.items(), ["Journal", "JIF 2018"])) == 0
    ranks = pages.get("/rank", publisher=["sample house", "Imaginary Press"], institution="North College").json()
    north = SHEET[SHEET["payer"] == "North College"]
    bands = north["journal"].map(figures).map({1.5: "1 to 2", 1.9: "1 to 2", 8: "8 or more"})
    for rows, its in ((ranks["sector"], north), (ranks["publishers"]["Sample House"], north[SAMPLE[north.index]])):
        means = {one["value"]: float(one["mean"]) for one in rows if one["value"]}
        assert means == pytest.approx(its.groupby(bands)["amount"].mean().to_dict(), abs=0.006)
    assert {one["value"]: one["figure"] for one in ranks["journals"]} == figures
    assert pages.get("/rank", publisher="Nobody").status_code == 404
    page = pages.get("/ledger", publisher="Sample House").text
    assert "<td>Sample House</td><td>8 or more</td>" in page and "<td>The sector</td><td>No figure</td>" in page
    assert re.findall(r"<h3>Each journal, in (\w+)</h3>\s*<div data-chart=\"rank \1\"", page) == sorted(
        {one["currency"] for one in ranks["journals"]}
    )

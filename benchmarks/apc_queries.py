"""Queries built with Elasticsearch's package, over HTTP, against what pandas makes of Jisc's 2018 sheet.

Usage: PYTHONPATH=deploy python benchmarks/apc_queries.py APC_FOLDER
"""

import json
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd
import requests
from elasticsearch.dsl import Q, Search

from airflow_processes import Airflow, free_port
from measuring import measured

PUBLISHER, PAYER, AMOUNT = "dcterms:publisher.name", "jm:apc.name", "jm:apc.amount_gbp"


def read_sheet(path: Path) -> pd.DataFrame:
    names = {"Institution": "payer", "Publisher": "publisher", "Article title": "title"}
    sheet = pd.read_csv(path, dtype=str).dropna(thresh=2)  # a row with one filled cell is no payment
    amounts = pd.to_numeric(sheet["APC paid (£) including VAT if charged"], errors="coerce")
    texts = {name: sheet[heading].fillna("").str.split().str.join(" ") for heading, name in names.items()}
    return pd.DataFrame({**texts, "amount": (amounts * 100 + 0.500001) // 1 / 100})


def cases(sheet: pd.DataFrame) -> dict[str, tuple[Any, pd.Series]]:
    first, second = sheet["publisher"].value_counts().index[:2]
    cancer, cell = (
        sheet["title"].str.contains(rf"(?<![^\W_]){word}(?![^\W_])", case=False) for word in ("cancer", "cell")
    )
    largest, dear = Q("term", **{f"{PUBLISHER}.keyword": first}), Q("range", **{AMOUNT: {"gte": 3000, "lt": 5000}})
    is_dear = sheet["amount"].between(3000, 5000, inclusive="left")
    return {
        "match_all": (Q("match_all"), cancer | True),
        "term": (largest, sheet["publisher"] == first),
        "terms": (Q("terms", **{PUBLISHER: [first, second]}), sheet["publisher"].isin([first, second])),
        "match": (Q("match", **{"dc:title": "cancer cell"}), cancer | cell),
        "range": (dear, is_dear),
        "query_string": (Q("query_string", query="cancer AND NOT cell", default_field="dc:title"), cancer & ~cell),
        "bool": (dear & ~largest, is_dear & (sheet["publisher"] != first)),
    }


def compare(name: str, query: Any, rows: pd.DataFrame, ask: Callable[[Search], Any]) -> bool:
    search = Search().query(query).sort(f"-{AMOUNT}")
    search.aggs.metric("paid", "stats", field=AMOUNT)
    search.aggs.bucket("payers", "terms", field=PAYER, size=500).metric("paid", "stats", field=AMOUNT)
    begun, answer = time.perf_counter(), ask(search)
    seconds, aggregations = time.perf_counter() - begun, answer["aggregations"]
    ours = [answer["hits"]["total"]["value"], round(aggregations["paid"]["sum"], 2)]
    ours.append(
        {one["key"]: (one["doc_count"], round(one["paid"]["sum"], 2)) for one in aggregations["payers"]["buckets"]}
    )
    by_payer = {payer: (len(its), round(its["amount"].sum(), 2)) for payer, its in rows.groupby("payer") if payer}
    theirs = [len(rows), round(rows["amount"].sum(), 2), by_payer]
    print(
        f"{name}: {ours[0]:,} records and £{ours[1]:,.2f} in {seconds:.2f} s;",
        "as pandas" if ours == theirs else f"PANDAS HAS {theirs[:2]}",
    )
    return ours == theirs


def main(folder: Path, scratch: Path) -> int:
    measured("apc", "import", folder / "jisc-2018.csv", "--home", scratch / "home", "--no-lookup")
    sheet, airflow = (
        read_sheet(folder / "jisc-2018.csv"),
        Airflow(scratch / "airflow", free_port(), {"ELSEWHERE_HOME": str(scratch / "home")}),
    )
    airflow.prepare()

    def get(path: str, **params: str) -> requests.Response:
        return requests.get(
            f"{airflow.url}/elsewhere/{path}",
            params,
            headers={"Authorization": f"Bearer {airflow.token()}"},
            timeout=60,
        )

    with airflow.running():
        get("static/page.js")  # which loads the pages' code
        print("The first query also builds the index.")
        agreed = [
            compare(
                name, query, sheet[wanted], lambda search: get("search", source=json.dumps(search.to_dict())).json()
            )
            for name, (query, wanted) in cases(sheet).items()
        ]
    return int(not all(agreed))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as made:
        sys.exit(main(Path(sys.argv[1]), Path(made)) if len(sys.argv) == 2 else __doc__)

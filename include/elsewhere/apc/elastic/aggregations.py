"""Works out Elasticsearch's aggregations `terms` and `stats`.

A bucket is a set of records. `terms` splits each bucket into smaller ones, which its inner aggregations work on in
turn. Each aggregation handles all its buckets in one SQL query, so the number of queries does not grow with them.
"""

from collections import defaultdict
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

import pyarrow as pa

from elsewhere.apc.elastic.conditions import as_text
from elsewhere.apc.elastic.index import Index
from elsewhere.apc.elastic.options import (
    BadQuery,
    as_list,
    is_descending,
    only_entry,
    options_of,
    read_field,
    unsupported,
    whole_number,
)

DEEPEST_AGGREGATION = 3
MOST_AGGREGATIONS = 20
MOST_BUCKETS = 65_536
_STATS = ("count", "min", "max", "avg", "sum")
Buckets = list[list[int]]  # each bucket is the `doc` numbers of its records
Result = dict[str, Any]


class _Term(NamedTuple):
    """The records of one bucket that have one value in a field."""

    bucket: int
    value: Any
    docs: list[int]


def inner_aggregations(request: dict[str, Any]) -> Any:
    """Returns the aggregations that a request or an aggregation asks for, under either name."""
    return request.get("aggs", request.get("aggregations", {}))


def plain_number(number: Decimal) -> int | float:
    """Converts a number for JSON, where a whole one has no decimals."""
    return int(number) if number == number.to_integral() else float(number)


def _sort_value(bucket: Result, by: str) -> Any:
    """Returns what to sort a bucket by: `_count`, `_key`, or a measure of an inner `stats`, such as `paid.sum`."""
    if by == "_count":
        return bucket["doc_count"]
    if by == "_key":
        return bucket["key"]
    name, _, measure = by.rpartition(".")
    if measure not in _STATS or measure not in bucket.get(name, {}):
        raise unsupported("order", by)
    return bucket[name][measure] or 0


def _ordered(buckets: list[Result], order: Any) -> list[Result]:
    """Sorts buckets by each criterion of `order` in turn, and last by their keys."""
    criteria = [only_entry(criterion, "order") for criterion in as_list(order)]
    buckets = sorted(buckets, key=lambda bucket: bucket["key"])
    for by, direction in reversed(criteria):  # sorting is stable, so the weightiest goes last
        buckets.sort(key=partial(_sort_value, by=by), reverse=is_descending(direction))
    return buckets


def _terms_result(buckets: list[Result], order: Any, size: int, fewest_records: int) -> Result:
    """Returns the answer to `terms`: the first `size` buckets that are large enough, and a count of the rest."""
    large = [bucket for bucket in buckets if bucket["doc_count"] >= fewest_records]
    shown = _ordered(large, order)[:size]
    not_shown = sum(bucket["doc_count"] for bucket in buckets) - sum(bucket["doc_count"] for bucket in shown)
    return {"doc_count_error_upper_bound": 0, "sum_other_doc_count": not_shown, "buckets": shown}


class Aggregator:
    """Works out the aggregations of one request, and refuses it if they are too many or nest too deep."""

    def __init__(self, index: Index, cursor: Any) -> None:
        self._numeric_paths = index.numeric_paths
        self._cursor = cursor
        self._count = 0

    def results(self, asked: Any, buckets: Buckets, depth: int = 1) -> list[Result]:
        """Returns, for each bucket, the result of every aggregation in `asked` by its name."""
        if not isinstance(asked, dict):
            raise BadQuery("[aggs] must be an object.")
        self._count += len(asked)
        if (asked and depth > DEEPEST_AGGREGATION) or self._count > MOST_AGGREGATIONS:
            raise BadQuery(f"Ask for at most {MOST_AGGREGATIONS} aggregations, at most {DEEPEST_AGGREGATION} deep.")
        by_name = {name: self._aggregate(request, buckets, depth) for name, request in asked.items()}
        return [{name: results[bucket] for name, results in by_name.items()} for bucket in range(len(buckets))]

    def _aggregate(self, request: Any, buckets: Buckets, depth: int) -> list[Result]:
        """Returns one aggregation's result for each bucket."""
        without_inner = request
        if isinstance(request, dict):
            without_inner = {key: value for key, value in request.items() if key not in ("aggs", "aggregations")}
        kind, options = only_entry(without_inner, "aggregation")
        if kind == "terms":
            return self._terms(options, inner_aggregations(request), buckets, depth)
        if kind == "stats":
            options_of(request, "stats", "stats")  # refuses inner aggregations
            return self._stats(options, buckets)
        raise unsupported("aggregation", kind)

    def _select_by_bucket(self, selected: str, path: str, buckets: Buckets, *values: Any) -> list[tuple[Any, ...]]:
        """Groups one field's values by bucket, and returns rows of the bucket's number and the `selected` columns.

        A record that lacks the field takes part with nulls. `values` are the parameters in `selected`.
        """
        numbers = pa.array(range(len(buckets)), pa.int32())
        docs = pa.array(buckets, pa.list_(pa.int32()))
        self._cursor.register("members", pa.table({"bucket": numbers, "docs": docs}))
        sql = f"""
            SELECT bucket, {selected}
            FROM (SELECT bucket, unnest(docs) AS doc FROM members)
            LEFT JOIN (FROM leaves WHERE path = ?) USING (doc)
            GROUP BY ALL
        """
        return list(self._cursor.execute(sql, [*values, path]).fetchall())

    def _stats(self, options: Any, buckets: Buckets) -> list[Result]:
        field = options_of(options, "stats", "field").get("field")
        path = read_field(field).path
        results: list[Result] = [{"count": 0, "min": None, "max": None, "avg": None, "sum": 0.0} for _ in buckets]
        selected = "count(text), count(number), min(number), max(number), avg(number), sum(number)"
        for bucket, value_count, number_count, *measures in self._select_by_bucket(selected, path, buckets):
            if number_count:
                results[bucket] = dict(zip(_STATS, [number_count, *map(float, measures)], strict=True))
            elif value_count and path not in self._numeric_paths:
                raise BadQuery(f"The field [{field}] holds no numbers.")
        return results

    def _find_terms(self, options: dict[str, Any], buckets: Buckets) -> list[_Term]:
        """Splits each bucket by the values of a field. Records without one get `missing`, or else are left out."""
        path = read_field(options.get("field")).path
        missing = as_text(options["missing"]) if "missing" in options else None
        is_numeric = path in self._numeric_paths
        key = "coalesce(number, TRY_CAST(?::VARCHAR AS DECIMAL(38, 6)))" if is_numeric else "coalesce(text, ?::VARCHAR)"
        rows = self._select_by_bucket(f"{key} AS key, list(DISTINCT doc)", path, buckets, missing)
        return [
            _Term(bucket, plain_number(value) if is_numeric else value, docs)
            for bucket, value, docs in rows
            if value is not None
        ]

    def _terms(self, options: Any, inner: Any, buckets: Buckets, depth: int) -> list[Result]:
        options = options_of(options, "terms", "field", "size", "order", "min_doc_count", "missing")
        size = whole_number(options.get("size", 10), "size", MOST_BUCKETS)
        order = options.get("order", {"_count": "desc"})
        fewest_records = whole_number(options.get("min_doc_count", 1), "min_doc_count", 10**9 - 1)
        if not fewest_records:
            raise unsupported("value of [min_doc_count]", 0)
        terms = self._find_terms(options, buckets)
        if len(terms) > MOST_BUCKETS:
            raise BadQuery(f"The aggregation has more than {MOST_BUCKETS:,} buckets. Narrow the query.")
        inner_results = self.results(inner, [term.docs for term in terms], depth + 1)
        within = defaultdict(list)
        for term, inner_result in zip(terms, inner_results, strict=True):
            within[term.bucket].append({**inner_result, "key": term.value, "doc_count": len(term.docs)})
        return [_terms_result(within[bucket], order, size, fewest_records) for bucket in range(len(buckets))]

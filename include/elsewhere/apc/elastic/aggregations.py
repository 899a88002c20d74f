"""The aggregations `terms` and `stats`. Each is worked out for all the buckets above it at once."""

from collections import defaultdict
from decimal import Decimal
from functools import partial
from typing import Any

import pyarrow as pa

from elsewhere.apc.elastic.conditions import as_text
from elsewhere.apc.elastic.index import Index
from elsewhere.apc.elastic.options import (
    BadQuery,
    as_list,
    field_path,
    one_of,
    only_entry,
    options_of,
    unsupported,
    whole_number,
)

DEEPEST_AGGREGATION, MOST_AGGREGATIONS, MOST_BUCKETS = 3, 20, 65_536
_STATS = ("count", "min", "max", "avg", "sum")
Buckets = list[list[int]]  # the records of each
Result = dict[str, Any]


def inner_aggregations(request: dict[str, Any]) -> Any:
    return request.get("aggs", request.get("aggregations", {}))


def plain_number(number: Decimal) -> int | float:
    return int(number) if number == number.to_integral() else float(number)


def _sort_value(bucket: Result, by: str) -> Any:
    if by in ("_count", "_key"):
        return bucket["doc_count" if by == "_count" else "key"]
    name, _, measure = by.rpartition(".")
    if measure not in _STATS or measure not in bucket.get(name, {}):
        raise unsupported("order", by)
    return bucket[name][measure] or 0


def _ordered(buckets: list[Result], order: Any) -> list[Result]:
    buckets = sorted(buckets, key=lambda bucket: bucket["key"])
    for by, direction in reversed([only_entry(one, "order") for one in as_list(order)]):
        is_descending = one_of(direction, "order", "asc", "desc") == "desc"
        buckets.sort(key=partial(_sort_value, by=by), reverse=is_descending)
    return buckets


class Aggregator:
    def __init__(self, index: Index, cursor: Any) -> None:
        self._numeric, self._cursor, self._count = index.numeric_paths, cursor, 0

    def results(self, asked: Any, buckets: Buckets, depth: int = 1) -> list[Result]:
        """For each bucket, every aggregation by its name."""
        if not isinstance(asked, dict):
            raise BadQuery("[aggs] must be an object.")
        self._count += len(asked)
        if (asked and depth > DEEPEST_AGGREGATION) or self._count > MOST_AGGREGATIONS:
            raise BadQuery(f"Ask for at most {MOST_AGGREGATIONS} aggregations, at most {DEEPEST_AGGREGATION} deep.")
        by_name = {name: self._one(request, buckets, depth) for name, request in asked.items()}
        return [{name: results[at] for name, results in by_name.items()} for at in range(len(buckets))]

    def _one(self, request: Any, buckets: Buckets, depth: int) -> list[Result]:
        own = (
            {k: v for k, v in request.items() if k not in ("aggs", "aggregations")}
            if isinstance(request, dict)
            else None
        )
        kind, options = only_entry(own, "aggregation")
        if kind == "terms":
            return self._terms(options, inner_aggregations(request), buckets, depth)
        if kind == "stats":
            return self._stats(options_of(request, "stats", "stats")["stats"], buckets)
        raise unsupported("aggregation", kind)

    def _grouped(self, selected: str, field: Any, buckets: Buckets, *values: Any) -> list[tuple[Any, ...]]:
        members = pa.table(
            {"bucket": pa.array(range(len(buckets)), pa.int32()), "docs": pa.array(buckets, pa.list_(pa.int32()))}
        )
        self._cursor.register("members", members)
        joined = "(SELECT bucket, unnest(docs) AS doc FROM members) LEFT JOIN (FROM leaves WHERE path = ?) USING (doc)"
        sql = f"SELECT bucket, {selected} FROM {joined} GROUP BY ALL"
        return list(self._cursor.execute(sql, [*values, field_path(field)[0]]).fetchall())

    def _stats(self, options: Any, buckets: Buckets) -> list[Result]:
        field = options_of(options, "stats", "field").get("field")
        results: list[Result] = [{"count": 0, "min": None, "max": None, "avg": None, "sum": 0.0} for _ in buckets]
        measures = "count(text), count(number), min(number), max(number), avg(number), sum(number)"
        for bucket, values, count, *numbers in self._grouped(measures, field, buckets):
            if values and not count and field_path(field)[0] not in self._numeric:
                raise BadQuery(f"The field [{field}] holds no numbers.")
            if count:
                results[bucket] = dict(zip(_STATS, [count, *map(float, numbers)], strict=True))
        return results

    def _terms(self, options: Any, inner: Any, buckets: Buckets, depth: int) -> list[Result]:
        options = options_of(options, "terms", "field", "size", "order", "min_doc_count", "missing")
        size = whole_number(options.get("size", 10), "size", MOST_BUCKETS)
        fewest = whole_number(options.get("min_doc_count", 1), "min_doc_count", 10**9 - 1)
        if not fewest:
            raise unsupported("value of [min_doc_count]", 0)
        is_numeric = field_path(options.get("field"))[0] in self._numeric
        key = "coalesce(number, TRY_CAST(?::VARCHAR AS DECIMAL(38, 6)))" if is_numeric else "coalesce(text, ?::VARCHAR)"
        missing = as_text(options["missing"]) if "missing" in options else None
        groups = self._grouped(f"{key} AS key, list(DISTINCT doc)", options["field"], buckets, missing)
        groups = [group for group in groups if group[1] is not None]
        if len(groups) > MOST_BUCKETS:
            raise BadQuery(f"The aggregation has more than {MOST_BUCKETS:,} buckets. Narrow the query.")
        within = defaultdict(list)
        for (bucket, value, docs), below in zip(
            groups, self.results(inner, [g[2] for g in groups], depth + 1), strict=True
        ):
            within[bucket].append(
                {**below, "key": plain_number(value) if is_numeric else value, "doc_count": len(docs)}
            )
        results = []
        for found in (within[at] for at in range(len(buckets))):
            large = [one for one in found if one["doc_count"] >= fewest]
            shown = _ordered(large, options.get("order", {"_count": "desc"}))[:size]
            others = sum(one["doc_count"] for one in found) - sum(one["doc_count"] for one in shown)
            results.append({"doc_count_error_upper_bound": 0, "sum_other_doc_count": others, "buckets": shown})
        return results

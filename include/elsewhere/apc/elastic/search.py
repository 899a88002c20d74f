"""Carries out a request in Elasticsearch's language, and answers in Elasticsearch's format."""

import time
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, NamedTuple

import orjson

from elsewhere.apc.elastic.aggregations import Aggregator, inner_aggregations, plain_number
from elsewhere.apc.elastic.conditions import Condition, Conditions
from elsewhere.apc.elastic.index import Index, current_index
from elsewhere.apc.elastic.options import (
    BadQuery,
    as_list,
    is_descending,
    only_entry,
    options_of,
    read_field,
    whole_number,
)
from elsewhere.apc.elastic.queries import condition_of
from elsewhere.apc.records import Record
from elsewhere.settings import Settings

LONGEST_REQUEST = 16_384  # characters
MOST_HITS = 1000
FURTHEST_START = 10_000
MOST_SORTS = 5


class _Sort(NamedTuple):
    path: str
    is_descending: bool


def hit(record: Record) -> dict[str, Any]:
    """Returns a record as a hit. Nothing is ranked, so every score is 1. A deleted record has no source."""
    source = {"_source": orjson.Fragment(record["document"])} if record["document"] else {"found": False}
    return {"_index": "apc", "_id": record["record_id"], "_score": 1.0, **source}


def reply(total: int, hits: Iterable[dict[str, Any]], seconds: float = 0) -> dict[str, Any]:
    """Wraps one page of hits in Elasticsearch's envelope. `total` counts the hits of all pages."""
    hits = list(hits)
    return {
        "took": round(1000 * seconds),
        "timed_out": False,
        "_shards": {"total": 1, "successful": 1, "skipped": 0, "failed": 0},
        "hits": {"total": {"value": total, "relation": "eq"}, "max_score": 1.0 if hits else None, "hits": hits},
    }


def refusal(error: BadQuery) -> dict[str, Any]:
    """Returns an error as Elasticsearch would report it."""
    cause = {"type": "parsing_exception", "reason": str(error)}
    return {"error": {"root_cause": [cause], **cause}, "status": 400}


def _read_request(source: str) -> dict[str, Any]:
    if len(source) > LONGEST_REQUEST:
        raise BadQuery(f"The query is longer than {LONGEST_REQUEST:,} characters.")
    try:
        request = orjson.loads(source)
    except ValueError:
        raise BadQuery("[source] must be a JSON object.") from None
    return options_of(request, "source", "query", "from", "size", "sort", "aggs", "aggregations", "track_total_hits")


def _field_and_order(entry: Any) -> tuple[str, Any]:
    """Reads one entry of `sort`, which is "field", {"field": "desc"} or {"field": {"order": "desc"}}."""
    if isinstance(entry, str):
        return entry, "asc"
    field, order = only_entry(entry, "sort")
    if isinstance(order, dict):
        order = options_of(order, "sort", "order").get("order", "asc")
    return field, order


def _read_sorts(given: Any) -> list[_Sort]:
    sorts = []
    for entry in as_list(given):
        field, order = _field_and_order(entry)
        if field not in ("_score", "_doc"):  # all scores are equal, and ties are in the records' order anyway
            sorts.append(_Sort(read_field(field).path, is_descending(order)))
    if len(sorts) > MOST_SORTS:
        raise BadQuery(f"[sort] takes at most {MOST_SORTS} fields.")
    return sorts


def _find_matches(index: Index, cursor: Any, condition: Condition, sorts: list[_Sort]) -> list[tuple[Any, ...]]:
    """Returns the matching records in order, each as its `doc` number followed by the values that it was sorted by.

    A record with several values in a field is sorted by the one that puts it first.
    """
    joins = []
    orderings = []
    for number, sort in enumerate(sorts):
        column = "number" if sort.path in index.numeric_paths else "text"
        value = f"max({column})" if sort.is_descending else f"min({column})"
        direction = "DESC" if sort.is_descending else "ASC"
        joins.append(
            f"LEFT JOIN (SELECT doc, {value} AS sort{number} FROM leaves WHERE path = ? GROUP BY doc) USING (doc)"
        )
        orderings.append(f"sort{number} {direction} NULLS LAST")
    orderings.append("doc")
    sql = f"FROM (FROM docs WHERE {condition.sql}) {' '.join(joins)} ORDER BY {', '.join(orderings)}"
    return list(cursor.execute(sql, [*condition.values, *(sort.path for sort in sorts)]).fetchall())


def _hit_for(index: Index, match: tuple[Any, ...]) -> dict[str, Any]:
    doc, *sort_values = match
    [record] = index.records[doc : doc + 1].to_pylist()
    found = hit(record)
    if sort_values:
        found["sort"] = [plain_number(value) if isinstance(value, Decimal) else value for value in sort_values]
    return found


def answer(settings: Settings, source: str) -> dict[str, Any]:
    """Answers a search whose JSON body is `source`. Raises BadQuery for anything that is not supported."""
    begun = time.monotonic()
    request = _read_request(source)
    index = current_index(settings)
    start = whole_number(request.get("from", 0), "from", FURTHEST_START)
    size = whole_number(request.get("size", 10), "size", MOST_HITS)
    condition = condition_of(Conditions(index), request.get("query", {"match_all": {}}))
    sorts = _read_sorts(request.get("sort", []))
    with index.database.cursor() as cursor:
        matches = _find_matches(index, cursor, condition, sorts)
        all_docs = [match[0] for match in matches]
        [aggregations] = Aggregator(index, cursor).results(inner_aggregations(request), buckets=[all_docs])
    hits = [_hit_for(index, match) for match in matches[start : start + size]]
    response = reply(len(matches), hits, time.monotonic() - begun)
    if aggregations:
        response["aggregations"] = aggregations
    return response

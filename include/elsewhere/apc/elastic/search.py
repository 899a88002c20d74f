"""A request in Elasticsearch's language, and its answer in Elasticsearch's format."""

import time
from collections.abc import Iterable
from typing import Any, NamedTuple

import orjson

from elsewhere.apc.elastic.aggregations import Aggregator, inner_aggregations, plain_number
from elsewhere.apc.elastic.conditions import Condition, Conditions
from elsewhere.apc.elastic.index import Index, current_index
from elsewhere.apc.elastic.options import BadQuery, as_list, field_path, one_of, only_entry, options_of, whole_number
from elsewhere.apc.elastic.queries import condition_of
from elsewhere.apc.records import Record
from elsewhere.settings import Settings

LONGEST, MOST_HITS, FURTHEST, MOST_SORTS = 16_384, 1000, 10_000, 5


class _Sort(NamedTuple):
    path: str
    is_descending: bool


def hit(record: Record) -> dict[str, Any]:
    """Nothing is ranked, so every score is 1. A deleted record has no source."""
    source = {"_source": orjson.Fragment(record["document"])} if record["document"] else {"found": False}
    return {"_index": "apc", "_id": record["record_id"], "_score": 1.0, **source}


def reply(total: int, hits: Iterable[dict[str, Any]], seconds: float = 0) -> dict[str, Any]:
    hits = list(hits)
    return {
        "took": round(1000 * seconds),
        "timed_out": False,
        "_shards": {"total": 1, "successful": 1, "skipped": 0, "failed": 0},
        "hits": {"total": {"value": total, "relation": "eq"}, "max_score": 1.0 if hits else None, "hits": hits},
    }


def refusal(error: BadQuery) -> dict[str, Any]:
    cause = {"type": "parsing_exception", "reason": str(error)}
    return {"error": {"root_cause": [cause], **cause}, "status": 400}


def _request(source: str) -> dict[str, Any]:
    if len(source) > LONGEST:
        raise BadQuery(f"The query is longer than {LONGEST:,} characters.")
    try:
        request = orjson.loads(source)
    except ValueError:
        raise BadQuery("[source] must be a JSON object.") from None
    return options_of(request, "source", "query", "from", "size", "sort", "aggs", "aggregations", "track_total_hits")


def _sorts(given: Any) -> list[_Sort]:
    sorts = []
    for entry in as_list(given):
        field, how = (entry, "asc") if isinstance(entry, str) else only_entry(entry, "sort")
        order = options_of(how, "sort", "order").get("order", "asc") if isinstance(how, dict) else how
        if field not in ("_score", "_doc"):
            sorts.append(_Sort(field_path(field)[0], one_of(order, "order", "asc", "desc") == "desc"))
    if len(sorts) > MOST_SORTS:
        raise BadQuery(f"[sort] takes at most {MOST_SORTS} fields.")
    return sorts


def _matching(index: Index, cursor: Any, condition: Condition, sorts: list[_Sort]) -> list[tuple[Any, ...]]:
    """Each record's place and its values to sort by: of several, the one that puts it first."""
    joins, order = "", ""
    for at, sort in enumerate(sorts):
        value = f"{'max' if sort.is_descending else 'min'}({'number' if sort.path in index.numeric_paths else 'text'})"
        joins += f" LEFT JOIN (SELECT doc, {value} AS sort{at} FROM leaves WHERE path = ? GROUP BY doc) USING (doc)"
        order += f"sort{at} {'DESC' if sort.is_descending else 'ASC'} NULLS LAST, "
    sql = f"FROM (FROM docs WHERE {condition.sql}){joins} ORDER BY {order}doc"
    return list(cursor.execute(sql, [*condition.values, *(sort.path for sort in sorts)]).fetchall())


def answer(settings: Settings, source: str) -> dict[str, Any]:
    begun, request, index = time.monotonic(), _request(source), current_index(settings)
    start, size = (
        whole_number(request.get("from", 0), "from", FURTHEST),
        whole_number(request.get("size", 10), "size", MOST_HITS),
    )
    condition, sorts = (
        condition_of(Conditions(index), request.get("query", {"match_all": {}})),
        _sorts(request.get("sort", [])),
    )
    with index.database.cursor() as cursor:
        found = _matching(index, cursor, condition, sorts)
        [aggregations] = Aggregator(index, cursor).results(inner_aggregations(request), [[row[0] for row in found]])
    hits = []
    for doc, *values in found[start : start + size]:
        sorted_by = [value if value is None or isinstance(value, str) else plain_number(value) for value in values]
        hits.append(hit(index.records[doc : doc + 1].to_pylist()[0]) | ({"sort": sorted_by} if sorts else {}))
    return reply(len(found), hits, time.monotonic() - begun) | ({"aggregations": aggregations} if aggregations else {})

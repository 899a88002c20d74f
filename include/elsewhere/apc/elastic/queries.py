"""Each kind of query as a condition."""

from collections.abc import Callable
from typing import Any

from elsewhere.apc.elastic.conditions import EVERY, Condition, Conditions, all_of, at_least, none_of
from elsewhere.apc.elastic.options import (
    MOST_TERMS,
    BadQuery,
    as_list,
    one_of,
    only_entry,
    options_of,
    unsupported,
    whole_number,
)
from elsewhere.apc.elastic.query_string import query_string

_OCCURRENCES = ("must", "filter", "should", "must_not")


def _field_and_options(given: Any, kind: str, main: str, *others: str) -> tuple[str, dict[str, Any]]:
    field, value = only_entry(given, kind)
    options = options_of(value, kind, main, *others) if isinstance(value, dict) else {main: value}
    if main not in options:
        raise BadQuery(f"[{kind}] needs [{main}].")
    return field, options


def _match_all(conditions: Conditions, given: Any, depth: int) -> Condition:
    options_of(given, "match_all")
    return EVERY


def _term(conditions: Conditions, given: Any, depth: int) -> Condition:
    field, options = _field_and_options(given, "term", "value")
    return conditions.any_term(field, [options["value"]])


def _terms(conditions: Conditions, given: Any, depth: int) -> Condition:
    field, terms = only_entry(given, "terms")
    if not isinstance(terms, list) or len(terms) > MOST_TERMS:
        raise BadQuery(f"[terms] takes a list of at most {MOST_TERMS:,} values.")
    return conditions.any_term(field, terms)


def _match(conditions: Conditions, given: Any, depth: int) -> Condition:
    field, options = _field_and_options(given, "match", "query", "operator")
    words, operator = conditions.each_word(field, options["query"]), options.get("operator", "or")
    return at_least(max(len(words), 1) if one_of(operator, "operator", "and", "or") == "and" else 1, words)


def _range(conditions: Conditions, given: Any, depth: int) -> Condition:
    field, bounds = only_entry(given, "range")
    return conditions.within(field, options_of(bounds, "range", "gt", "gte", "lt", "lte"))


def _bool(conditions: Conditions, given: Any, depth: int) -> Condition:
    options = options_of(given, "bool", *_OCCURRENCES, "minimum_should_match")
    must, filters, should, must_not = (
        [condition_of(conditions, query, depth + 1) for query in as_list(options.get(name, []))]
        for name in _OCCURRENCES
    )
    least = whole_number(options.get("minimum_should_match", 0), "minimum_should_match", 1000)
    least = max(least, int(bool(should) and not must and not filters))
    return all_of([*must, *filters, at_least(least, should), none_of(must_not)])


_KINDS: dict[str, Callable[[Conditions, Any, int], Condition]] = {
    "match_all": _match_all,
    "term": _term,
    "terms": _terms,
    "match": _match,
    "range": _range,
    "query_string": query_string,
    "bool": _bool,
}


def condition_of(conditions: Conditions, query: Any, depth: int = 1) -> Condition:
    conditions.enter(depth)
    kind, given = only_entry(query, "query")
    if kind not in _KINDS:
        raise unsupported("query", kind)
    return _KINDS[kind](conditions, given, depth)

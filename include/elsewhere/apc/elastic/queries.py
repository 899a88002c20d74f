"""Turns each supported kind of Elasticsearch query into a condition."""

from collections.abc import Callable
from typing import Any

from elsewhere.apc.elastic.conditions import EVERY, Condition, Conditions, at_least, combined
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


def _field_and_options(given: Any, kind: str, main: str, *others: str) -> tuple[str, dict[str, Any]]:
    """Reads {field: {main: value, …}}, or its short form {field: value}."""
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
    words = conditions.each_word(field, options["query"])
    operator = one_of(options.get("operator", "or"), "operator", "and", "or")
    needed = len(words) if operator == "and" else 1
    return at_least(max(needed, 1), words)  # a text without words matches nothing


def _range(conditions: Conditions, given: Any, depth: int) -> Condition:
    field, bounds = only_entry(given, "range")
    return conditions.within(field, options_of(bounds, "range", "gt", "gte", "lt", "lte"))


def _bool(conditions: Conditions, given: Any, depth: int) -> Condition:
    options = options_of(given, "bool", "must", "filter", "should", "must_not", "minimum_should_match")

    def clauses(name: str) -> list[Condition]:
        return [condition_of(conditions, query, depth + 1) for query in as_list(options.get(name, []))]

    must = clauses("must") + clauses("filter")  # they differ only in ranking, and nothing is ranked
    should = clauses("should")
    must_not = clauses("must_not")
    fewest_should = whole_number(options.get("minimum_should_match", 0), "minimum_should_match", 1000)
    return combined(must, should, must_not, fewest_should)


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
    """Returns the condition for a query of any kind. Raises BadQuery for a kind that is not supported."""
    conditions.enter(depth)
    kind, given = only_entry(query, "query")
    if kind not in _KINDS:
        raise unsupported("query", kind)
    return _KINDS[kind](conditions, given, depth)

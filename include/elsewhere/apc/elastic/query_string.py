"""Lucene's query syntax, as tantivy's parser reads it."""

import re
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import tantivy

from elsewhere.apc.elastic.conditions import EVERY, Condition, Conditions, all_of, as_text, at_least, none_of
from elsewhere.apc.elastic.options import DEEPEST, BadQuery, as_list, one_of, options_of, unsupported

_QUOTED = r'"(?:[^"\\]|\\.)*"'
_SYMBOLS = {"&&": "AND", "||": "OR"}
_BOUNDS = {"lower": {"inclusive": "gte", "exclusive": "gt"}, "upper": {"inclusive": "lte", "exclusive": "lt"}}


def _parsed(text: str) -> dict[str, Any]:
    bare = re.sub(rf"{_QUOTED}|\\.", "", text)
    # Asked here, since the parser's time and stack grow with the depth.
    depths = accumulate((character == "(") - (character == ")") for character in bare)
    if max(depths, default=0) > DEEPEST or re.search(rf"(?:(?:NOT|[-+])\s*){{{DEEPEST}}}", bare):
        raise BadQuery(f"The query is nested more than {DEEPEST} deep.")
    try:
        return tantivy.parse_query(re.sub(rf"{_QUOTED}|&&|\|\|", lambda found: _SYMBOLS.get(found[0], found[0]), text))
    except BaseException as error:
        if not isinstance(error, ValueError) and type(error).__name__ != "PanicException":
            raise
        raise BadQuery(r"[query_string] cannot be read. Write a colon in a field's name as \:") from None


@dataclass(frozen=True)
class _Reader:
    conditions: Conditions
    fields: list[str | None]
    unmarked: str  # how a clause without an operator occurs

    def read(self, node: dict[str, Any], depth: int) -> Condition:
        self.conditions.enter(depth)
        match node["type"]:
            case "all":
                return EVERY
            case "bool":
                return self._clauses(node["clauses"], depth)
            case "literal":
                return at_least(1, [self._literal(node, field) for field in self._fields(node["field_name"])])
            case "exists":
                return self.conditions.exists(node["field"])
            case "range" if node["field"]:
                ends = {end: node[end] for end in _BOUNDS if node[end]["type"] != "unbounded"}
                return self.conditions.within(
                    node["field"], {_BOUNDS[end][one["type"]]: one["value"] for end, one in ends.items()}
                )
        raise unsupported("syntax", node["type"])

    def _fields(self, named: str | None) -> list[str | None]:
        return [named] if named else self.fields

    def _clauses(self, clauses: list[tuple[str | None, dict[str, Any]]], depth: int) -> Condition:
        must, should, must_not = (
            [self.read(node, depth + 1) for occurs, node in clauses if (occurs or self.unmarked) == wanted]
            for wanted in ("must", "should", "must_not")
        )
        return all_of([*must, at_least(int(bool(should) and not must), should), none_of(must_not)])

    def _literal(self, node: dict[str, Any], field: str | None) -> Condition:
        text, is_bare = node["phrase"], node["delimiter"] == "none"
        if node["slop"] or node["prefix"] or (is_bare and re.search(r"(?<!\\)~", text)):
            raise unsupported("syntax", "fuzzy or proximity")
        if field == "_exists_":
            return self.conditions.exists(text)
        if is_bare and re.search(r"(?<!\\)[*?]", text):
            return self.conditions.wildcard(field, text.replace("\\", ""))
        return self.conditions.phrase(field, re.sub(r"\\(.)", r"\1", text) if is_bare else text)


def query_string(conditions: Conditions, given: Any, depth: int) -> Condition:
    options = options_of(given, "query_string", "query", "default_field", "fields", "default_operator")
    named = as_list(options.get("fields") or options.get("default_field", "*"))
    operator = one_of(options.get("default_operator", "or"), "default_operator", "and", "or")
    reader = _Reader(
        conditions, [None if field == "*" else field for field in named], "must" if operator == "and" else "should"
    )
    text = as_text(options.get("query"))
    return reader.read(_parsed(text), depth) if text.strip() else at_least(1, [])

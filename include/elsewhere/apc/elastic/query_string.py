"""Turns a query in Lucene's syntax, such as `dc\\:title:voles AND NOT owls`, into a condition. Tantivy parses it."""

import re
from dataclasses import dataclass
from typing import Any

import tantivy

from elsewhere.apc.elastic.conditions import EVERY, NONE, Condition, Conditions, as_text, at_least, combined
from elsewhere.apc.elastic.options import DEEPEST, BadQuery, as_list, one_of, options_of, unsupported

_QUOTED = r'"(?:[^"\\]|\\.)*"'
_SYMBOLS = {"&&": "AND", "||": "OR"}
_BOUNDS = {"lower": {"inclusive": "gte", "exclusive": "gt"}, "upper": {"inclusive": "lte", "exclusive": "lt"}}


def _is_too_deep(text: str) -> bool:
    """Tells whether brackets or negations nest too deep. The parser's time and stack grow with the depth."""
    syntax = re.sub(rf"{_QUOTED}|\\.", "", text)  # without what is quoted or escaped
    depth = 0
    for character in syntax:
        if character == "(":
            depth += 1
        elif character == ")":
            depth -= 1
        if depth > DEEPEST:
            return True
    return bool(re.search(rf"(?:(?:NOT|[-+])\s*){{{DEEPEST}}}", syntax))


def _with_operators_as_words(text: str) -> str:
    """Writes && and || as AND and OR, except within quotes."""
    return re.sub(rf"{_QUOTED}|&&|\|\|", lambda found: _SYMBOLS.get(found[0], found[0]), text)


def _parse(text: str) -> dict[str, Any]:
    if _is_too_deep(text):
        raise BadQuery(f"The query is nested more than {DEEPEST} deep.")
    try:
        return tantivy.parse_query(_with_operators_as_words(text))
    except BaseException as error:
        # A panic in the parser's Rust arrives as a BaseException whose class cannot be imported.
        is_panic = type(error).__name__ == "PanicException"
        if not isinstance(error, ValueError) and not is_panic:
            raise
        raise BadQuery(r"[query_string] cannot be read. Write a colon in a field's name as \:") from None


@dataclass(frozen=True)
class _TreeReader:
    """Turns the nodes of tantivy's syntax tree into conditions."""

    conditions: Conditions
    default_fields: list[str | None]  # searched for a word that names no field; None is any field
    default_occurrence: str  # "must" or "should", for a clause without an operator

    def read(self, node: dict[str, Any], depth: int) -> Condition:
        self.conditions.enter(depth)
        match node["type"]:
            case "all":
                return EVERY
            case "bool":
                return self._bool(node["clauses"], depth)
            case "literal":
                fields = [node["field_name"]] if node["field_name"] else self.default_fields
                return at_least(1, [self._literal(node, field) for field in fields])
            case "exists":
                return self.conditions.exists(node["field"])
            case "range" if node["field"]:
                return self._range(node)
        raise unsupported("syntax", node["type"])

    def _bool(self, clauses: list[tuple[str | None, dict[str, Any]]], depth: int) -> Condition:
        def occurring(wanted: str) -> list[Condition]:
            nodes = [node for occurrence, node in clauses if (occurrence or self.default_occurrence) == wanted]
            return [self.read(node, depth + 1) for node in nodes]

        return combined(occurring("must"), occurring("should"), occurring("must_not"))

    def _range(self, node: dict[str, Any]) -> Condition:
        bounds = {}
        for end, names in _BOUNDS.items():
            bound = node[end]
            if bound["type"] != "unbounded":
                bounds[names[bound["type"]]] = bound["value"]
        return self.conditions.within(node["field"], bounds)

    def _literal(self, node: dict[str, Any], field: str | None) -> Condition:
        text = node["phrase"]
        is_quoted = node["delimiter"] != "none"
        is_fuzzy = not is_quoted and re.search(r"(?<!\\)~", text)
        if node["slop"] or node["prefix"] or is_fuzzy:
            raise unsupported("syntax", "fuzzy or proximity")
        if field == "_exists_":
            return self.conditions.exists(text)
        if is_quoted:
            return self.conditions.phrase(field, text)
        has_wildcard = re.search(r"(?<!\\)[*?]", text)
        if has_wildcard:
            return self.conditions.wildcard(field, text.replace("\\", ""))
        unescaped = re.sub(r"\\(.)", r"\1", text)
        return self.conditions.phrase(field, unescaped)


def query_string(conditions: Conditions, given: Any, depth: int) -> Condition:
    """Returns the condition for the body of a `query_string` query. A blank one matches nothing."""
    options = options_of(given, "query_string", "query", "default_field", "fields", "default_operator")
    fields = as_list(options.get("fields") or options.get("default_field", "*"))
    operator = one_of(options.get("default_operator", "or"), "default_operator", "and", "or")
    text = as_text(options.get("query"))
    if not text.strip():
        return NONE
    reader = _TreeReader(
        conditions,
        default_fields=[None if field == "*" else field for field in fields],
        default_occurrence="must" if operator == "and" else "should",
    )
    return reader.read(_parse(text), depth)

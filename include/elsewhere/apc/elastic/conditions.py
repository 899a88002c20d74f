"""Conditions on a record, as SQL with parameters. No text of a request ever becomes SQL."""

import re
from collections.abc import Sequence
from decimal import Decimal, InvalidOperation
from typing import Any, NamedTuple

from elsewhere.apc.elastic.index import Index, words_of
from elsewhere.apc.elastic.options import DEEPEST, MOST_CLAUSES, BadQuery, field_path, unsupported

_COMPARISONS = {"gt": ">", "gte": ">=", "lt": "<", "lte": "<="}
_DATE = re.compile(r"\d{4}(?:-\d\d){0,2}")
_LARGEST = Decimal(10) ** 30
# A month or a year stands for its first day.
_AS_DAY = r"if(regexp_full_match(text, '\d{4}(-\d\d)?'), (text || '-01-01')[:10], text[:10])"


class Condition(NamedTuple):
    sql: str  # about `doc`
    values: tuple[Any, ...] = ()


EVERY, NONE = Condition("true"), Condition("false")


def _joined(parts: Sequence[Condition], template: str, between: str) -> Condition:
    return Condition(
        template.format(between.join(part.sql for part in parts)), sum((part.values for part in parts), ())
    )


def all_of(parts: Sequence[Condition]) -> Condition:
    return _joined(parts, "({})", " AND ") if parts else EVERY


def at_least(count: int, parts: Sequence[Condition]) -> Condition:
    if count <= 0 or not parts:
        return EVERY if count <= 0 else NONE
    return _joined(parts, f"((({{}})::INTEGER) >= {count})", ")::INTEGER + (")


def none_of(parts: Sequence[Condition]) -> Condition:
    return _joined(parts, "(NOT ({}))", " OR ") if parts else EVERY


def as_text(value: Any) -> str:
    if not isinstance(value, str | int | float):
        raise BadQuery("A value in a query must be text, a number, true or false.")
    return str(value).lower() if isinstance(value, bool) else str(value)


def _as_number(value: Any) -> Decimal:
    try:
        if abs(number := Decimal(as_text(value))) < _LARGEST:
            return round(number, 6)
    except InvalidOperation:
        pass
    raise BadQuery(f"[{as_text(value)[:40]}] is not a number, which that field holds.")


def _compared_with(bound: Any) -> tuple[str, Any]:
    """For a field that holds no numbers: what is compared, and the bound in that form."""
    text = as_text(bound)
    if text.startswith("now") or "||" in text:
        raise unsupported("date arithmetic in", text)
    if _DATE.fullmatch(day := text.partition("T")[0]):
        return _AS_DAY, f"{day}-01-01"[:10]
    return ("text", text) if isinstance(bound, str) else ("number", _as_number(bound))


def _word_pattern(word: str) -> str:
    return "".join({"*": r"\S*", "?": r"\S"}.get(character, character) for character in word)


class Conditions:
    """Those of one request, which it counts. A field of None is any field."""

    def __init__(self, index: Index) -> None:
        self._numeric, self._count = index.numeric_paths, 0

    def enter(self, depth: int) -> None:
        if depth > DEEPEST:
            raise BadQuery(f"The query is nested more than {DEEPEST} deep.")
        self._counted()

    def _counted(self) -> None:
        self._count += 1
        if self._count > 2 * MOST_CLAUSES:  # each is counted as a clause, and again for its value
            raise BadQuery(f"The query has more than {MOST_CLAUSES} clauses or words.")

    def _having(self, field: str | None, test: str, *values: Any) -> Condition:
        self._counted()
        if field is None:
            return Condition(f"(doc IN (SELECT doc FROM leaves WHERE {test}))", values)
        return Condition(
            f"(doc IN (SELECT doc FROM leaves WHERE path = ? AND ({test})))", (field_path(field)[0], *values)
        )

    def _is_numeric(self, field: str | None) -> bool:
        return field is not None and field_path(field)[0] in self._numeric

    def exists(self, field: str) -> Condition:
        return self._having(field, "true")

    def any_term(self, field: str, terms: Sequence[Any]) -> Condition:
        """The whole value; or, without `.keyword`, also one word of it in lower case."""
        if self._is_numeric(field):
            return self._having(field, "list_contains(?::DECIMAL(38, 6)[], number)", list(map(_as_number, terms)))
        texts = list(map(as_text, terms))
        words = [] if field_path(field)[1] else [text for text in texts if words_of(text) == [text]]
        test = "list_contains(?::VARCHAR[], text) OR list_has_any(?::VARCHAR[], string_split(words, ' '))"
        return self._having(field, test, texts, words)

    def _is_whole(self, field: str | None) -> bool:
        return field is not None and (self._is_numeric(field) or field_path(field)[1])

    def each_word(self, field: str, text: Any) -> list[Condition]:
        if self._is_whole(field):
            return [self.any_term(field, [text])]
        return [self.phrase(field, word) for word in dict.fromkeys(words_of(as_text(text)))]

    def phrase(self, field: str | None, text: str) -> Condition:
        if field and self._is_whole(field):
            return self.any_term(field, [text])
        return self._having(field, "contains(words, ?)", f" {' '.join(words_of(text))} ") if words_of(text) else NONE

    def wildcard(self, field: str | None, text: str) -> Condition:
        if self._is_whole(field):
            return self._having(field, "text GLOB ?", text.replace("[", "[[]"))
        words = re.findall(r"(?:[^\W_]|[*?])+", text.lower())
        return self._having(field, "regexp_matches(words, ?)", f" {' '.join(map(_word_pattern, words))} ")

    def within(self, field: str, bounds: dict[str, Any]) -> Condition:
        """One value must meet all the bounds."""
        tests, values = ["true"], list[Any]()
        for name, bound in ((name, bound) for name, bound in bounds.items() if bound is not None):
            left, value = ("number", _as_number(bound)) if self._is_numeric(field) else _compared_with(bound)
            tests.append(f"{left} {_COMPARISONS[name]} ?")
            values.append(value)
        return self._having(field, " AND ".join(tests), *values)

"""Builds conditions on a record as SQL. A request's text goes only into parameters, and never into the SQL itself."""

import re
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from typing import Any, NamedTuple

from elsewhere.apc.elastic.index import Index, words_of
from elsewhere.apc.elastic.options import DEEPEST, MOST_CLAUSES, BadQuery, read_field, unsupported

_COMPARISONS = {"gt": ">", "gte": ">=", "lt": "<", "lte": "<="}
_DATE = re.compile(r"\d{4}(?:-\d\d){0,2}")
_LARGEST = Decimal(10) ** 30
# A value as a day to compare with. A month or a year stands for its first day.
_AS_DAY = r"if(regexp_full_match(text, '\d{4}(-\d\d)?'), (text || '-01-01')[:10], text[:10])"


class Condition(NamedTuple):
    sql: str  # a test of the column `doc`
    values: tuple[Any, ...] = ()  # one for each question mark in it


EVERY = Condition("true")
NONE = Condition("false")


def _values_of(parts: Sequence[Condition]) -> tuple[Any, ...]:
    return tuple(value for part in parts for value in part.values)


def all_of(parts: Sequence[Condition]) -> Condition:
    if not parts:
        return EVERY
    all_hold = " AND ".join(part.sql for part in parts)
    return Condition(f"({all_hold})", _values_of(parts))


def at_least(count: int, parts: Sequence[Condition]) -> Condition:
    if count <= 0:
        return EVERY
    if not parts:
        return NONE
    how_many_hold = " + ".join(f"({part.sql})::INTEGER" for part in parts)
    return Condition(f"(({how_many_hold}) >= {count})", _values_of(parts))


def none_of(parts: Sequence[Condition]) -> Condition:
    if not parts:
        return EVERY
    any_holds = " OR ".join(part.sql for part in parts)
    return Condition(f"(NOT ({any_holds}))", _values_of(parts))


def combined(
    must: Sequence[Condition], should: Sequence[Condition], must_not: Sequence[Condition], fewest_should: int = 0
) -> Condition:
    """Combines clauses as Elasticsearch's `bool` does: without any `must`, at least one `should` has to hold."""
    if should and not must:
        fewest_should = max(fewest_should, 1)
    return all_of([*must, at_least(fewest_should, should), none_of(must_not)])


def as_text(value: Any) -> str:
    """Writes a value from a query as the index holds it in `text`."""
    if not isinstance(value, str | int | float):
        raise BadQuery("A value in a query must be text, a number, true or false.")
    return str(value).lower() if isinstance(value, bool) else str(value)


def _as_number(value: Any) -> Decimal:
    """Reads a value from a query as the index holds it in `number`."""
    text = as_text(value)
    with suppress(InvalidOperation):
        number = Decimal(text)
        if abs(number) < _LARGEST:
            return round(number, 6)
    raise BadQuery(f"[{text[:40]}] is not a number, which that field holds.")


def _comparison(bound: Any, is_numeric_field: bool) -> tuple[str, Any]:
    """Returns the SQL expression to compare with a bound of a range, and the bound in the same form."""
    if is_numeric_field:
        return "number", _as_number(bound)
    text = as_text(bound)
    if text.startswith("now") or "||" in text:
        raise unsupported("date arithmetic in", text)
    period, _, _ = text.partition("T")
    if _DATE.fullmatch(period):
        first_day = f"{period}-01-01"[:10]
        return _AS_DAY, first_day
    if isinstance(bound, str):
        return "text", text
    return "number", _as_number(bound)


def _word_pattern(word: str) -> str:
    """Turns a word with the wildcards * and ? into a regular expression that stays within one word."""
    return word.replace("*", r"\S*").replace("?", r"\S")


class Conditions:
    """Makes the conditions of one request, and refuses the request once it has too many or nests too deep.

    Wherever a field may be None, that means any field.
    """

    def __init__(self, index: Index) -> None:
        self._numeric_paths = index.numeric_paths
        self._count = 0

    def enter(self, depth: int) -> None:
        """Counts a clause at this depth. Call it before reading each one."""
        if depth > DEEPEST:
            raise BadQuery(f"The query is nested more than {DEEPEST} deep.")
        self._count_one()

    def _count_one(self) -> None:
        self._count += 1
        if self._count > 2 * MOST_CLAUSES:  # each is counted as a clause, and again for its value
            raise BadQuery(f"The query has more than {MOST_CLAUSES} clauses or words.")

    def _has_value(self, field: str | None, test: str, *values: Any) -> Condition:
        """Returns the condition that some value of a field passes `test`, which is SQL about a row of `leaves`."""
        self._count_one()
        if field is None:
            return Condition(f"(doc IN (SELECT doc FROM leaves WHERE {test}))", values)
        path = read_field(field).path
        return Condition(f"(doc IN (SELECT doc FROM leaves WHERE path = ? AND ({test})))", (path, *values))

    def _is_numeric(self, field: str | None) -> bool:
        return field is not None and read_field(field).path in self._numeric_paths

    def _is_matched_whole(self, field: str | None) -> bool:
        """Tells whether a field's values are compared whole, and not word by word."""
        return field is not None and (self._is_numeric(field) or read_field(field).is_exact)

    def exists(self, field: str) -> Condition:
        return self._has_value(field, "true")

    def any_term(self, field: str, terms: Sequence[Any]) -> Condition:
        """Matches a value that equals one of the terms. Without `.keyword`, so does one word of it in lower case."""
        if self._is_numeric(field):
            numbers = [_as_number(term) for term in terms]
            return self._has_value(field, "list_contains(?::DECIMAL(38, 6)[], number)", numbers)
        texts = [as_text(term) for term in terms]
        single_words = [] if read_field(field).is_exact else [text for text in texts if words_of(text) == [text]]
        test = "list_contains(?::VARCHAR[], text) OR list_has_any(?::VARCHAR[], string_split(words, ' '))"
        return self._has_value(field, test, texts, single_words)

    def each_word(self, field: str, text: Any) -> list[Condition]:
        """Returns a condition for each distinct word of a text, or just one if the field is matched whole."""
        if self._is_matched_whole(field):
            return [self.any_term(field, [text])]
        return [self.phrase(field, word) for word in dict.fromkeys(words_of(as_text(text)))]

    def phrase(self, field: str | None, text: str) -> Condition:
        """Matches a value that has the words of `text` next to each other, in that order."""
        if field and self._is_matched_whole(field):
            return self.any_term(field, [text])
        words = words_of(text)
        if not words:
            return NONE
        return self._has_value(field, "contains(words, ?)", f" {' '.join(words)} ")

    def wildcard(self, field: str | None, text: str) -> Condition:
        """Matches as `phrase` does, with * for any characters and ? for one."""
        if self._is_matched_whole(field):
            return self._has_value(field, "text GLOB ?", text.replace("[", "[[]"))  # GLOB would take [ for a class
        patterns = [_word_pattern(word) for word in re.findall(r"(?:[^\W_]|[*?])+", text.lower())]
        return self._has_value(field, "regexp_matches(words, ?)", f" {' '.join(patterns)} ")

    def within(self, field: str, bounds: dict[str, Any]) -> Condition:
        """Matches a record in which one single value meets all the bounds, whose keys are gt, gte, lt and lte."""
        tests = ["true"]
        values = []
        for name, bound in bounds.items():
            if bound is not None:
                expression, value = _comparison(bound, self._is_numeric(field))
                tests.append(f"{expression} {_COMPARISONS[name]} ?")
                values.append(value)
        return self._has_value(field, " AND ".join(tests), *values)

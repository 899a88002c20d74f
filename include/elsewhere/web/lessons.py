"""What the upload page asks about a file's columns and decision words, and what it is told."""

from typing import Any, NamedTuple

import orjson

from elsewhere.errors import InputError
from elsewhere.exports.taught import FIELDS, MEANINGS, Lesson, header_digests
from elsewhere.text.headings import squeezed

_CHOICES = {"heading": FIELDS, "decision": MEANINGS}
_LONGEST, MOST_ASKED = 200, 60


class Question(NamedTuple):
    kind: str
    word: str
    found: str  # what the reader made of it
    answer: str | None

    @property
    def choices(self) -> dict[str, str]:
        return _CHOICES[self.kind]


def _is_answer(entry: Any) -> bool:
    kind, word, meaning = entry
    return isinstance(word, str) and bool(squeezed(word)) and len(word) <= _LONGEST and meaning in _CHOICES[kind]


def read_answers(text: str) -> list[Lesson]:
    try:
        entries = list(orjson.loads(text or "[]"))
        if all(map(_is_answer, entries)):
            return [Lesson(*entry) for entry in entries]
    except (ValueError, TypeError, KeyError):
        pass
    raise InputError("Send words as a JSON list, each entry with a kind, a word and its meaning.")


def among_headings(answers: list[Lesson], headings: list[str]) -> list[Lesson]:
    """Each answer about a column, tied to this file's header. One about a column that it lacks is dropped."""
    marks = header_digests(headings)
    return [
        answer._replace(header=marks) if answer.kind == "heading" else answer
        for answer in answers
        if answer.kind != "heading" or answer.word in headings
    ]


def questions(kind: str, found: dict[str, str], answers: list[Lesson]) -> list[Question]:
    """A word that has been answered stays among them, so that the answer can be changed."""
    given = {answer.word: answer.meaning for answer in answers if answer.kind == kind}
    words = [word for word in dict.fromkeys([*found, *given]) if squeezed(word) and len(word) <= _LONGEST]
    return [Question(kind, word, found.get(word, ""), given.get(word)) for word in words]

"""Builds the upload page's questions about a file's columns and decision words, and reads the answers."""

from contextlib import suppress
from typing import Any, NamedTuple

import orjson

from elsewhere.errors import InputError
from elsewhere.exports.taught import FIELDS, MEANINGS, Lesson, header_digests
from elsewhere.text.headings import squeezed

_CHOICES = {"heading": FIELDS, "decision": MEANINGS}
_LONGEST_WORD = 200  # characters
MOST_ASKED = 60


class Question(NamedTuple):
    """A question about what one column holds, or what one decision word means."""

    kind: str  # heading or decision
    word: str
    found: str  # what the reader made of it
    answer: str | None  # None until the person has chosen

    @property
    def choices(self) -> dict[str, str]:
        return _CHOICES[self.kind]


def questions(kind: str, found: dict[str, str], answers: list[Lesson]) -> list[Question]:
    """Returns a question for each word in `found`, which maps words to what the reader made of them.

    A word that has been answered is asked about again, so that the answer can be changed.
    """
    answered = {answer.word: answer.meaning for answer in answers if answer.kind == kind}
    words = dict.fromkeys([*found, *answered])
    return [Question(kind, word, found.get(word, ""), answered.get(word)) for word in words if _can_be_taught(word)]


def read_answers(text: str) -> list[Lesson]:
    """Reads the answers as the page sends them: a JSON list of `[kind, word, meaning]`."""
    with suppress(ValueError, TypeError, KeyError):
        entries = list(orjson.loads(text or "[]"))
        if all(map(_is_answer, entries)):
            return [Lesson(*entry) for entry in entries]
    raise InputError("Send words as a JSON list, each entry with a kind, a word and its meaning.")


def among_headings(answers: list[Lesson], headings: list[str]) -> list[Lesson]:
    """Returns the answers as lessons to store, given the `headings` of the file that they are about.

    An answer about a column is tied to this header, or dropped if the file has no such column.
    """
    header = header_digests(headings)
    lessons = []
    for answer in answers:
        if answer.kind != "heading":
            lessons.append(answer)
        elif answer.word in headings:
            lessons.append(answer._replace(header=header))
    return lessons


def _can_be_taught(word: str) -> bool:
    return bool(squeezed(word)) and len(word) <= _LONGEST_WORD


def _is_answer(entry: Any) -> bool:
    kind, word, meaning = entry
    return isinstance(word, str) and _can_be_taught(word) and meaning in _CHOICES[kind]

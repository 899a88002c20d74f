"""Headings and decision words: the package's own, and a journal's additions."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from typing import Any

from elsewhere.errors import InputError
from elsewhere.exports.decision_words import UNKNOWN, Meaning, understand
from elsewhere.exports.taught import Lesson, header_digests
from elsewhere.sheets.reader import read_file
from elsewhere.text.headings import squeezed

_STAGES = {"rejected_before_review": "desk", "rejected_after_review": "reviewed"}


@dataclass(frozen=True)
class Vocabulary:
    headings: dict[str, tuple[str, int]]  # squeezed heading -> field, and its rank among that field's headings
    roles: dict[str, str]
    decisions: dict[str, Meaning]  # by squeezed phrase
    own_decisions: dict[str, Meaning]  # the journal's
    heading_lessons: tuple[Lesson, ...] = ()

    def taught_fields(self, header: list[str]) -> dict[str, str]:
        """By squeezed heading. The latest lesson wins."""
        marks = header_digests(header) if self.heading_lessons else ()
        return {squeezed(lesson.word): lesson.meaning for lesson in self.heading_lessons if lesson.suits(marks)}

    def meaning(self, phrase: str) -> Meaning:
        key = squeezed(phrase)
        if key in self.own_decisions:
            return self.own_decisions[key]
        if phrase.endswith("?"):  # EasyChair's "reject?" is a proposal
            return Meaning(UNKNOWN)
        return self.decisions.get(key) or understand(phrase)


def _own_words(path: str, built_in: dict[str, Any]) -> dict[str, Any]:
    try:
        own = tomllib.loads(read_file(Path(path).expanduser()).decode("utf-8-sig"))
    except ValueError as error:
        raise InputError(f"{path} is not a TOML file in UTF-8: {error}. Correct it.") from None
    for table, entries in own.items():
        if table not in built_in or not isinstance(entries, dict):
            raise InputError(f"{path}: [{table}] is not known. Use [headings], [decisions] or [roles].")
        for key, labels in entries.items():
            if key not in built_in[table]:
                raise InputError(f"{path}: [{table}] has no {key}. Choose from: {', '.join(built_in[table])}.")
            if not (isinstance(labels, list) and all(isinstance(label, str) and squeezed(label) for label in labels)):
                raise InputError(f'{path}: write {key} as a list of words, such as {key} = ["One", "Two"].')
    return own


def _meaning(kind: str) -> Meaning:
    return Meaning(kind.partition("_")[0], _STAGES.get(kind, ""))


def load_vocabulary(path: str = "", lessons: Sequence[Lesson] = ()) -> Vocabulary:
    built_in = tomllib.loads(files(__package__).joinpath("vocabulary.toml").read_text(encoding="utf-8"))
    vocabulary = Vocabulary({}, {}, {}, {}, tuple(lesson for lesson in lessons if lesson.kind == "heading"))
    own = _own_words(path, built_in) if path else {}
    for words, first_rank, decisions in ((built_in, 0, vocabulary.decisions), (own, -1000, vocabulary.own_decisions)):
        for field, labels in words.get("headings", {}).items():
            vocabulary.headings.update(
                {squeezed(label): (field, rank) for rank, label in enumerate(labels, first_rank)}
            )
        for role, labels in words.get("roles", {}).items():
            vocabulary.roles.update({squeezed(label): role for label in labels})
        for kind, labels in words.get("decisions", {}).items():
            decisions.update({squeezed(label): _meaning(kind) for label in labels})
    taught = (lesson for lesson in lessons if lesson.kind == "decision")
    vocabulary.own_decisions.update({squeezed(lesson.word): _meaning(lesson.meaning) for lesson in taught})
    return vocabulary

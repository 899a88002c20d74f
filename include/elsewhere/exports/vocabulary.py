"""Loads the headings and decision words that are known.

They come from three places, each of which overrides the one before: the package's `vocabulary.toml`, a journal's own
file of the same form, and what people have taught on the upload page. Words are looked up `squeezed`, which is
without case, accents, spaces or punctuation.
"""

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

_STAGED_MEANINGS = {
    "rejected_before_review": Meaning("rejected", "desk"),
    "rejected_after_review": Meaning("rejected", "reviewed"),
}
_FIRST_OWN_RANK = -1000  # a journal's own headings are preferred to the built-in ones, which start at 0


@dataclass(frozen=True)
class Vocabulary:
    headings: dict[str, tuple[str, int]]  # heading -> field, and its rank among that field's headings
    roles: dict[str, str]  # the word in "Name (Autor 1)" -> author or editor
    decisions: dict[str, Meaning]  # the built-in phrases
    own_decisions: dict[str, Meaning]  # the journal's, and the taught ones
    heading_lessons: tuple[Lesson, ...]

    def field_of(self, heading: str) -> tuple[str, int]:
        """Returns the field that a heading names, and the heading's rank. The field is empty if it is not known."""
        return self.headings.get(squeezed(heading), ("", 0))

    def taught_fields(self, header: list[str]) -> dict[str, str]:
        """Returns the fields that were taught for headers like this one, by squeezed heading. Later lessons win."""
        if not self.heading_lessons:
            return {}
        digests = header_digests(header)
        return {squeezed(lesson.word): lesson.meaning for lesson in self.heading_lessons if lesson.suits(digests)}

    def meaning(self, phrase: str) -> Meaning:
        """Returns what a decision phrase means. One that no vocabulary lists is understood from its words."""
        key = squeezed(phrase)
        if key in self.own_decisions:
            return self.own_decisions[key]
        if phrase.endswith("?"):  # EasyChair's "reject?" is a proposal
            return Meaning(UNKNOWN)
        return self.decisions.get(key) or understand(phrase)


def load_vocabulary(path: str = "", lessons: Sequence[Lesson] = ()) -> Vocabulary:
    """Returns the built-in vocabulary, extended by the journal's file at `path` and by `lessons`."""
    built_in = tomllib.loads(files(__package__).joinpath("vocabulary.toml").read_text(encoding="utf-8"))
    own = _read_own_words(path, built_in) if path else {}
    taught_decisions = {
        squeezed(lesson.word): _meaning(lesson.meaning) for lesson in lessons if lesson.kind == "decision"
    }
    return Vocabulary(
        headings=_headings(built_in, first_rank=0) | _headings(own, _FIRST_OWN_RANK),
        roles=_roles(built_in) | _roles(own),
        decisions=_decisions(built_in),
        own_decisions=_decisions(own) | taught_decisions,
        heading_lessons=tuple(lesson for lesson in lessons if lesson.kind == "heading"),
    )


def _headings(words: dict[str, Any], first_rank: int) -> dict[str, tuple[str, int]]:
    return {
        squeezed(label): (name, rank)
        for name, labels in words.get("headings", {}).items()
        for rank, label in enumerate(labels, first_rank)
    }


def _roles(words: dict[str, Any]) -> dict[str, str]:
    return {squeezed(label): role for role, labels in words.get("roles", {}).items() for label in labels}


def _decisions(words: dict[str, Any]) -> dict[str, Meaning]:
    return {squeezed(label): _meaning(key) for key, labels in words.get("decisions", {}).items() for label in labels}


def _meaning(key: str) -> Meaning:
    """Returns the meaning of a key under [decisions]."""
    return _STAGED_MEANINGS.get(key) or Meaning(key)


def _read_own_words(path: str, built_in: dict[str, Any]) -> dict[str, Any]:
    """Reads a journal's vocabulary file, which may use only the tables and keys of the built-in one."""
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
            if not _is_list_of_words(labels):
                raise InputError(f'{path}: write {key} as a list of words, such as {key} = ["One", "Two"].')
    return own


def _is_list_of_words(labels: object) -> bool:
    return isinstance(labels, list) and all(isinstance(label, str) and squeezed(label) for label in labels)

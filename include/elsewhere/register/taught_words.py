"""Stores and reads the headings and decision words that people have taught a home on the upload page.

A lesson from an account that is restricted to some journals holds only for those journals. Any other holds for all,
and its `journals` is null.
"""

from collections.abc import Iterable

import pyarrow.compute as pc

from elsewhere.errors import InputError
from elsewhere.exports.taught import Lesson
from elsewhere.records import digest
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.store import facts
from elsewhere.store.home import Home, stamp
from elsewhere.store.schemas.desk import TAUGHT_WORDS
from elsewhere.store.table import Row
from elsewhere.text.headings import squeezed
from elsewhere.text.journals import journal_key


def _in_force(home: Home) -> list[Row]:
    """Returns the lessons that have not been forgotten, oldest first."""
    remembered = facts.read(home, TAUGHT_WORDS).filter(pc.field("meaning").is_valid())
    return list(remembered.sort_by("stamp").to_pylist())


def lessons_for(home: Home, journal: str = "", visible: VisibleJournals = VisibleJournals()) -> list[Lesson]:
    """Returns the lessons that hold for `journal` or for any of a restricted account's journals, oldest first."""
    journals = {journal_key(journal)}
    if visible.keys is not None:
        journals |= visible.keys
    return [
        Lesson(row["kind"], row["word"], row["meaning"], tuple(row["header"] or ()))
        for row in _in_force(home)
        if row["journals"] is None or not journals.isdisjoint(row["journals"])
    ]


def teach(home: Home, lessons: Iterable[Lesson], who: str, visible: VisibleJournals = VisibleJournals()) -> None:
    """Stores lessons. Each replaces an earlier one about the same word, header and journals."""
    journals = None if visible.keys is None else sorted(visible.keys)
    rows = []
    for lesson in lessons:
        key = digest(lesson.kind, squeezed(lesson.word), lesson.header, journals)
        rows.append({**lesson._asdict(), "lesson": key, "journals": journals, "who": who, "stamp": stamp()})
    facts.append(home, TAUGHT_WORDS, rows)
    facts.compact(home, TAUGHT_WORDS)


def own_words(home: Home, visible: VisibleJournals) -> list[Row]:
    """Returns the lessons that an account may see and take back: those that hold only for journals that it sees."""
    rows = _in_force(home)
    if visible.keys is None:
        return rows
    return [row for row in rows if row["journals"] and visible.keys.issuperset(row["journals"])]


def forget(home: Home, lesson: str, who: str, visible: VisibleJournals) -> None:
    """Takes back the lesson whose key is `lesson`, by storing it again without a meaning."""
    rows = [row for row in own_words(home, visible) if row["lesson"] == lesson]
    if not rows:
        raise InputError("That word is forgotten already. Reload the page.")
    facts.append(home, TAUGHT_WORDS, [{**rows[0], "meaning": None, "who": who, "stamp": stamp()}])

"""The headings and decision words that a home has been taught."""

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
    return list(facts.read(home, TAUGHT_WORDS).filter(pc.field("meaning").is_valid()).sort_by("stamp").to_pylist())


def lessons_for(home: Home, journal: str = "", visible: VisibleJournals = VisibleJournals()) -> list[Lesson]:
    """Oldest first. What a limited account taught holds only for its journals."""
    concerned = {journal_key(journal), *(visible.keys or ())}
    return [
        Lesson(row["kind"], row["word"], row["meaning"], tuple(row["header"] or ()))
        for row in _in_force(home)
        if row["journals"] is None or not concerned.isdisjoint(row["journals"])
    ]


def teach(home: Home, lessons: Iterable[Lesson], who: str, visible: VisibleJournals = VisibleJournals()) -> None:
    journals = None if visible.keys is None else sorted(visible.keys)
    rows = [
        lesson._asdict()
        | {"lesson": digest(lesson.kind, squeezed(lesson.word), lesson.header, journals), "journals": journals}
        | {"who": who, "stamp": stamp()}
        for lesson in lessons
    ]
    facts.append(home, TAUGHT_WORDS, rows)
    facts.compact(home, TAUGHT_WORDS)


def own_words(home: Home, visible: VisibleJournals) -> list[Row]:
    """Those that this account may see and take back."""
    return [row for row in _in_force(home) if visible.keys is None or set(row["journals"] or [""]) <= visible.keys]


def forget(home: Home, lesson: str, who: str, visible: VisibleJournals) -> None:
    rows = [row for row in own_words(home, visible) if row["lesson"] == lesson]
    if not rows:
        raise InputError("That word is forgotten already. Reload the page.")
    facts.append(home, TAUGHT_WORDS, [{**rows[0], "meaning": None, "who": who, "stamp": stamp()}])

"""Imports the exports that were dropped into `inbox/`."""

from dataclasses import dataclass, field

from elsewhere.errors import InputError
from elsewhere.exports.reader import NEEDS_ATTENTION
from elsewhere.exports.vocabulary import load_vocabulary
from elsewhere.records import digest, import_id
from elsewhere.register.effect import Effect
from elsewhere.register.imports import find_import, import_export, prepare_export, reading_options
from elsewhere.register.manuscripts import changing_register
from elsewhere.register.taught_words import lessons_for
from elsewhere.settings import Settings
from elsewhere.store import facts
from elsewhere.store.home import Home, stamp
from elsewhere.store.inbox import sweep_inbox
from elsewhere.store.schemas.facts import PROBLEM_LOG
from elsewhere.store.table import Row

INBOX = "inbox"


@dataclass
class Ingested:
    effects: dict[str, Effect] = field(default_factory=dict)  # by import id
    bad_rows: int = 0
    set_aside: list[str] = field(default_factory=list)

    @property
    def changed(self) -> int:
        return sum(effect.changed for effect in self.effects.values())


def note_bad_file(home: Home, name: str, reason: str) -> None:
    """Notes, for the table `ingest_problems`, why a whole file was not imported."""
    problem = {"import_id": digest(name), "file": name, "kind": "bad_file", "message": reason, "stamp": stamp()}
    facts.append(home, PROBLEM_LOG, [problem])


def _is_withdrawn(entry: Row | None) -> bool:
    return bool(entry and entry["withdrawn_on"])


def _would_read_the_same(settings: Settings, known: Row) -> bool:
    journal = known["journal"] or ""
    return bool(known["options"] == reading_options(settings, journal, lessons_for(Home.of(settings), journal)))


def ingest_inbox(settings: Settings) -> Ingested:
    """Imports the new files, and reads a known one again if the reader or its settings have changed.

    A file that was withdrawn is left alone. One that holds erased manuscripts is deleted once the rest is imported.
    """
    home = Home.of(settings)
    done = Ingested()

    def take(name: str, data: bytes) -> None:
        known = find_import(home, import_id(data))
        if _is_withdrawn(known):
            return
        if known and _would_read_the_same(settings, known):
            erased_rows = known["erased"]
        else:
            try:
                export = prepare_export(settings, name, data)
            except InputError:
                if known:  # it was imported with a setting that this run lacks
                    return
                raise
            with changing_register(home):
                if _is_withdrawn(find_import(home, export.import_id)):  # while the file was being read
                    return
                effect = import_export(settings, export).effect
            done.effects[export.import_id] = effect
            done.bad_rows += sum(problem.kind in NEEDS_ATTENTION for problem in export.reading.problems)
            erased_rows = effect.erased
        if erased_rows:
            home.remove(f"{INBOX}/{name}")

    load_vocabulary(settings.vocabulary)  # a fault in it must stop the run, not set every file aside
    for name, reason in sweep_inbox(home, INBOX, take).items():
        note_bad_file(home, name, reason)
        done.set_aside.append(name)
    return done

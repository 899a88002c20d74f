"""Exports that were dropped into `inbox/`."""

from dataclasses import dataclass, field

from elsewhere.errors import InputError
from elsewhere.exports.reader import NEEDS_ATTENTION
from elsewhere.exports.vocabulary import load_vocabulary
from elsewhere.records import digest, import_id
from elsewhere.register.effect import Effect
from elsewhere.register.imports import find_import, import_export, prepare_export, publish_imports, reading_options
from elsewhere.register.taught_words import lessons_for
from elsewhere.settings import Settings
from elsewhere.store import facts
from elsewhere.store.home import Home, stamp
from elsewhere.store.inbox import sweep_inbox
from elsewhere.store.schemas.facts import PROBLEM_LOG


@dataclass
class Ingested:
    effects: dict[str, Effect] = field(default_factory=dict)  # by import id
    bad_rows: int = 0
    set_aside: list[str] = field(default_factory=list)

    @property
    def changed(self) -> int:
        return sum(effect.changed for effect in self.effects.values())


def ingest_inbox(settings: Settings) -> Ingested:
    """A file is read again when the reader or its settings have changed, and never after its withdrawal."""
    home, done = Home.of(settings), Ingested()

    def take(name: str, data: bytes) -> None:
        known = find_import(home, import_id(data))
        if known and known["withdrawn_on"]:
            return
        erased = known["erased"] if known else 0
        journal = (known and known["journal"]) or ""
        if not known or known["options"] != reading_options(settings, journal, lessons_for(home, journal)):
            try:
                export = prepare_export(settings, name, data)
            except InputError:
                if known:  # it was imported with a setting that this run lacks
                    return
                raise
            done.effects[export.import_id] = import_export(settings, export).effect
            done.bad_rows += sum(problem.kind in NEEDS_ATTENTION for problem in export.reading.problems)
            erased = done.effects[export.import_id].erased
        if erased:
            home.remove(f"inbox/{name}")

    load_vocabulary(settings.vocabulary)  # a fault in it must stop the run, not set every file aside
    for name, reason in sweep_inbox(home, "inbox", take).items():
        problem = {"import_id": digest(name), "file": name, "kind": "bad_file", "message": reason, "stamp": stamp()}
        facts.append(home, PROBLEM_LOG, [problem])
        done.set_aside.append(name)
    if done.effects or done.set_aside:
        publish_imports(settings)
    return done

"""Exports into the register of manuscripts."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.exports.reader import NEEDS_ATTENTION, Reading, read_export
from elsewhere.exports.revisions import updated
from elsewhere.exports.sheets import read_file
from elsewhere.exports.vocabulary import load_vocabulary
from elsewhere.records import Manuscript, digest
from elsewhere.settings import Settings
from elsewhere.store import derived, facts
from elsewhere.store.home import Home, stamp
from elsewhere.store.inbox import sweep_inbox
from elsewhere.store.rows import manuscript_from, manuscript_row, query_of
from elsewhere.store.schemas import IMPORT_LOG, IMPORTS, INGEST_PROBLEMS, PROBLEM_LOG, REGISTER

_BATCH = 50_000


@dataclass
class Ingested:
    files: int = 0
    changed: int = 0
    bad_rows: int = 0
    set_aside: list[str] = field(default_factory=list)


def import_id(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:20]


def _options(settings: Settings, journal: str) -> str:
    words = read_file(Path(settings.vocabulary).expanduser()) if settings.vocabulary else b""
    return digest(settings.date_order, settings.encoding, words, journal)


def register(settings: Settings, manuscripts: list[Manuscript], source: str, merge: bool = True) -> int:
    """Store those that are new or different, and return how many that is. Hold the `ingest` lock."""
    home, written = Home.of(settings), stamp()
    changed = []
    for start in range(0, len(manuscripts), _BATCH):
        batch = {manuscript.key: manuscript for manuscript in manuscripts[start : start + _BATCH]}
        stored = {
            row["manuscript_key"]: row
            for row in facts.read(home, REGISTER, where=("manuscript_key", batch)).to_pylist()
        }
        rows = []
        for key, manuscript in batch.items():
            if key in stored:
                before = manuscript_from(stored[key])
                manuscript = updated(before, manuscript) if merge else manuscript
                if manuscript == before:
                    continue
            first_seen = stored[key]["imported_on"] if key in stored else settings.today
            about = {"query": query_of(manuscript), "imported_on": first_seen, "import_id": source, "stamp": written}
            rows.append(manuscript_row(manuscript) | about)
        changed.append(REGISTER.build(rows))
    facts.append(home, REGISTER, pa.concat_tables([REGISTER.empty(), *changed]))
    return sum(map(len, changed))


def store_reading(settings: Settings, reading: Reading, data: bytes, journal: str = "") -> int:
    """Returns how many manuscripts the export added or updated. The same file again changes nothing."""
    home, identifier, options = Home.of(settings), import_id(data), _options(settings, journal)
    with home.lock("ingest"):
        if options in facts.read(home, IMPORT_LOG, ["options"], ("import_id", [identifier]))["options"].to_pylist():
            return 0
        register(settings, reading.manuscripts, identifier)
        # Counted from the store, so that an import that is repeated after a crash still tells of its changes.
        changed = facts.read(home, REGISTER, ["import_id"])["import_id"].to_pylist().count(identifier)
        about = {"import_id": identifier, "file": reading.file, "stamp": stamp()}
        problems = [{**{k: v or None for k, v in problem._asdict().items()}, **about} for problem in reading.problems]
        facts.append(home, PROBLEM_LOG, problems)
        counts = {"rows": reading.rows, "rejected": len(reading.rejected), "changed": changed}
        facts.append(home, IMPORT_LOG, [{**about, **counts, "imported_on": settings.today, "options": options}])
    return changed


def publish_imports(settings: Settings) -> None:
    home = Home.of(settings)
    with home.lock("ingest"):
        imports, problems = facts.read(home, IMPORT_LOG).sort_by("stamp"), facts.read(home, PROBLEM_LOG)
        # A file that was read again, with other settings, has only its latest problems.
        read_at = imports["stamp"].take(pc.index_in(problems["import_id"], imports["import_id"].combine_chunks()))
        problems = problems.filter(pc.fill_null(pc.equal(problems["stamp"], read_at), True))
        derived.publish(home, {IMPORTS: imports, INGEST_PROBLEMS: problems})


def ingest_inbox(settings: Settings) -> Ingested:
    home, done = Home.of(settings), Ingested()
    options = _options(settings, "")
    known = {(row["import_id"], row["options"]) for row in facts.read(home, IMPORT_LOG).to_pylist()}

    def take(name: str, data: bytes) -> None:
        if (import_id(data), options) not in known:
            reading = read_export(name, data, settings)
            done.changed += store_reading(settings, reading, data)
            done.bad_rows += sum(problem.kind in NEEDS_ATTENTION for problem in reading.problems)
            done.files += 1

    load_vocabulary(settings.vocabulary)  # a fault in it must stop the run, not set every file aside
    for name, reason in sweep_inbox(home, "inbox", take).items():
        problem = {"import_id": digest(name), "file": name, "kind": "bad_file", "message": reason, "stamp": stamp()}
        facts.append(home, PROBLEM_LOG, [problem])
        done.set_aside.append(name)
    if done.files or done.set_aside:
        publish_imports(settings)
    return done

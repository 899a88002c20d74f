"""Importing an export, and taking it back."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.errors import InputError
from elsewhere.exports.reader import READER_VERSION, Problem, Reading, read_export
from elsewhere.exports.taught import Lesson
from elsewhere.records import digest, import_id
from elsewhere.register.derivation import derive_register
from elsewhere.register.effect import Effect, differing, effect_of
from elsewhere.register.log import arrival, import_log, in_force, read_rows, renamings, rows_of, rows_path
from elsewhere.register.manuscripts import changing_register, save_register, tracked_decisions
from elsewhere.register.taught_words import lessons_for
from elsewhere.register.tombstones import erased_signatures, is_erased
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.settings import Settings
from elsewhere.sheets.reader import read_file
from elsewhere.store import derived, facts
from elsewhere.store.home import Home, stamp
from elsewhere.store.migration import EARLIER_IMPORTS, migrate
from elsewhere.store.rows import import_row
from elsewhere.store.schemas.facts import IMPORT_LOG, IMPORT_ROWS, PROBLEM_LOG, REGISTER
from elsewhere.store.schemas.tracking import IMPORTS, INGEST_PROBLEMS
from elsewhere.store.table import Row, among, with_columns

_BATCH = 20_000


@dataclass(frozen=True)
class Export:
    """A file, and how it was read."""

    import_id: str
    reading: Reading
    journal: str
    options: str


@dataclass(frozen=True)
class Imported:
    reading: Reading
    effect: Effect
    keys: set[str] = field(default_factory=set)  # of the manuscripts that the file tells of


def reading_options(settings: Settings, journal: str, lessons: Sequence[Lesson]) -> str:
    words = read_file(Path(settings.vocabulary).expanduser()) if settings.vocabulary else b""
    return digest(settings.date_order, settings.encoding, words, journal, READER_VERSION, *dict.fromkeys(lessons))


def find_import(home: Home, identifier: str) -> Row | None:
    migrate(home.url)
    return next(iter(facts.read(home, IMPORT_LOG, where=("import_id", [identifier])).to_pylist()), None)


def prepare_export(
    settings: Settings,
    name: str,
    data: bytes,
    journal: str = "",
    anyway: bool = False,
    lessons: Sequence[Lesson] | None = None,
) -> Export:
    """A file keeps the journal that was once named for it, and is questioned only until it has been imported."""
    identifier = import_id(data)
    known = find_import(Home.of(settings), identifier)
    stands = bool(known and not known["withdrawn_on"])
    journal = journal or (known["journal"] or "" if known and stands else "")
    lessons = lessons_for(Home.of(settings), journal) if lessons is None else lessons
    reading = read_export(name, data, settings, journal, lessons)
    if reading.doubt and not (anyway or stands):
        raise InputError(
            f"{name} does not look like an export: {reading.doubt}. Nothing was imported. "
            "If it is one, import it with `elsewhere track --anyway`, or on the upload page."
        )
    return Export(identifier, reading, journal, reading_options(settings, journal, lessons))


def _own_rows(home: Home, export: Export, entry: Row, earlier: pa.Table) -> tuple[pa.Table, set[str]]:
    """Without what was erased, whose ids come second. A row keeps the key that an earlier reading gave it."""
    signatures, manuscripts = erased_signatures(home), export.reading.manuscripts
    names = ("content", "manuscript_id", "title_key", "manuscript_key")
    before = list(zip(*(earlier[name].to_pylist() for name in names), strict=True))
    by_content = {content: key for content, _, _, key in before}
    by_name = {(identifier, title): key for _, identifier, title, key in before}
    pieces, erased = [IMPORT_ROWS.empty()], set()
    for start in range(0, len(manuscripts), _BATCH):
        rows = []
        for manuscript in manuscripts[start : start + _BATCH]:
            row = import_row(manuscript)
            if signatures and is_erased(manuscript, signatures):
                erased.add(manuscript.manuscript_id)
                continue
            key = by_content.get(row["content"]) or by_name.get((row["manuscript_id"], row["title_key"]))
            rows.append(row | {"manuscript_key": key, "imported_on": entry["imported_on"]})
        pieces.append(IMPORT_ROWS.build(rows))
    return pa.concat_tables(pieces), erased


def _new_entry(settings: Settings, export: Export, known: Row | None, who: str) -> Row:
    entry = {"import_id": export.import_id, "file": export.reading.file, "imported_on": settings.today}
    entry |= {"imported_by": who or None, "arrived": stamp(), "withdrawn_on": None}
    if known and not known["withdrawn_on"]:
        entry |= {name: known[name] for name in ("file", "imported_on", "imported_by")} | {"arrived": arrival(known)}
    counts = {"rows": export.reading.rows, "rejected": len(export.reading.rejected)}
    return entry | counts | {"options": export.options, "journal": export.journal or None, "reading": None}


def _store(home: Home, entry: Row, rows: pa.Table, reading: Reading, erased: set[str]) -> None:
    """The log is written last, and only then does the import count."""
    written = stamp()
    IMPORT_ROWS.write(home, rows_path(written), rows)
    about = {"import_id": entry["import_id"], "file": entry["file"], "stamp": written}
    problems = [
        problem._replace(manuscript_id="") if problem.manuscript_id in erased else problem
        for problem in reading.problems
    ]
    if reading.unread:
        problems.append(Problem("", 0, "", "unread_column", " ".join(reading.unread)))
    facts.append(home, PROBLEM_LOG, [{k: v or None for k, v in p._asdict().items()} | about for p in problems])
    facts.append(home, IMPORT_LOG, [{**entry, "reading": written, "stamp": written}])
    for table in (IMPORT_LOG, PROBLEM_LOG):
        facts.compact(home, table)
    in_use = {rows_path(logged["reading"]) for logged in import_log(home) if logged["reading"]}
    for path in facts.parts(home, IMPORT_ROWS).keys() - in_use:
        home.remove(path)


def _refuse_beyond(
    visible: VisibleJournals, before: pa.Table, after: pa.Table, told_of: pa.Array | None = None
) -> None:
    """A row can turn out to be another journal's manuscript, so the journals that a file names do not settle this."""
    if not visible.is_restricted:
        return
    concerned = [] if told_of is None else [among(rows, "manuscript_key", told_of) for rows in (before, after)]
    journals = {
        name for rows in (*concerned, differing(before, after)) for name in rows["journal"].unique().to_pylist()
    }
    if not visible.covers(*journals):
        raise InputError(
            "This concerns manuscripts outside your journals, or without a journal, so nothing was changed. "
            "Choose your journal if the file names none. Otherwise ask a colleague who sees all journals."
        )


def import_export(
    settings: Settings,
    export: Export,
    who: str = "",
    preview: bool = False,
    visible: VisibleJournals = VisibleJournals(),
) -> Imported:
    """The same file again changes nothing. Read another way, it takes the place of its earlier reading."""
    home, tracked = Home.of(settings), tracked_decisions(settings)
    with changing_register(home):
        log, renamed = import_log(home), renamings(home)
        known = next((entry for entry in log if entry["import_id"] == export.import_id), None)
        has_rows = known and known["reading"]
        earlier = rows_of(home, known["reading"]) if known and has_rows else IMPORT_ROWS.empty()
        entry = _new_entry(settings, export, known, who)
        rows, erased = _own_rows(home, export, entry, earlier)

        entries = sorted([entry, *(other for other in in_force(log) if other is not known)], key=arrival)
        imported = read_rows(home, entries, renamed, rows)
        derivation = derive_register(imported, entries, renamed)
        keys = derivation.keys.take(imported.numbers[entries.index(entry)])
        before = derived.read(home, REGISTER)
        _refuse_beyond(visible, before, derivation.register, keys)
        effect = replace(effect_of(before, derivation.register, tracked), erased=len(erased))
        del before

        is_same = known in in_force(log) and all(
            rows[name].equals(earlier[name]) for name in ("content", "abstract_key")
        )
        if not preview and not (is_same and known and known["options"] == export.options):
            counts = {name: known[name] for name in asdict(effect)} if known and is_same else asdict(effect)
            rows = with_columns(rows, manuscript_key=_keys_to_store(rows, keys, derivation.register))
            _store(home, {**entry, **counts}, rows, export.reading, erased)
            save_register(home, derivation.register)
    return Imported(export.reading, effect, set(keys.to_pylist()))


def _keys_to_store(rows: pa.Table, keys: pa.Array, register: pa.Table) -> pa.ChunkedArray:
    """A row that brought a former key of its manuscript keeps it, for the verdicts that were given under it."""
    former = pc.list_flatten(register["other_keys"]).combine_chunks()
    return pc.if_else(pc.is_in(rows["manuscript_key"], value_set=former), rows["manuscript_key"], keys)


def import_files(
    settings: Settings, paths: Iterable[Path], journal: str = "", anyway: bool = False, who: str = ""
) -> list[Imported]:
    """Nothing is stored unless every file can be read."""
    exports = [prepare_export(settings, path.name, read_file(path), journal, anyway) for path in paths]
    done = [import_export(settings, export, who) for export in exports]
    publish_imports(settings)
    return done


def keys_in(done: list[Imported]) -> set[str] | None:
    """Without exports, a run covers the whole home."""
    return set().union(*(one.keys for one in done)) if done else None


def publish_imports(settings: Settings) -> None:
    home = Home.of(settings)
    with changing_register(home):
        imports, problems = IMPORT_LOG.build(import_log(home)), facts.read(home, PROBLEM_LOG)
        # Only those of a file's latest reading. A file that was set aside has no import.
        read_at = imports["stamp"].take(pc.index_in(problems["import_id"], imports["import_id"].combine_chunks()))
        is_current = pc.coalesce(pc.equal(problems["stamp"], read_at), pc.equal(problems["kind"], "bad_file"))
        derived.publish(home, {IMPORTS: imports, INGEST_PROBLEMS: problems.filter(is_current)})


def _named_import(log: list[Row], name: str) -> Row:
    identifier = import_id(read_file(Path(name))) if Path(name).is_file() else name
    named = [entry for entry in log if entry["import_id"] == identifier]
    named = named or [entry for entry in log if entry["file"] == Path(name).name]
    not_withdrawn = [entry for entry in named if not entry["withdrawn_on"]]
    if not named:
        raise InputError(f"No import is called {name}. `elsewhere imports` lists them.")
    if len(not_withdrawn) > 1:
        listed = "; ".join(f"{entry['import_id']} ({entry['imported_on']})" for entry in not_withdrawn)
        raise InputError(f"{len(not_withdrawn)} imports are called {name}. Give one of their ids: {listed}.")
    return (not_withdrawn or named)[-1]


def withdraw_import(
    settings: Settings, name: str, preview: bool = False, visible: VisibleJournals = VisibleJournals()
) -> tuple[Row, Effect]:
    """`name` is a file, a file's name or an import's id. Returns the entry as it was. Republish afterwards."""
    home, tracked = Home.of(settings), tracked_decisions(settings)
    with changing_register(home):
        log, renamed = import_log(home), renamings(home)
        entry = _named_import(log, name)
        if entry["withdrawn_on"]:
            return entry, Effect()
        if not entry["reading"]:
            raise InputError(
                f"{name} was imported by a release that merged its imports, so it cannot be withdrawn alone. "
                f"Withdraw {EARLIER_IMPORTS}, and import the right files again: verdicts and searches are kept."
            )
        entries = [other for other in in_force(log) if other is not entry]
        register = derive_register(read_rows(home, entries, renamed), entries, renamed).register
        before = derived.read(home, REGISTER)
        _refuse_beyond(visible, before, register)
        effect = effect_of(before, register, tracked)
        if not preview:
            parts = [other for other in log if not other["reading"]] if entry["reading"] == EARLIER_IMPORTS else []
            gone = {"withdrawn_on": settings.today, "stamp": stamp()}
            facts.append(home, IMPORT_LOG, [{**one, **gone, "arrived": arrival(one)} for one in (entry, *parts)])
            save_register(home, register)
    return entry, effect

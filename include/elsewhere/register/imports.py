"""Imports an export: stores its rows as facts, and says what that does to the register."""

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
from elsewhere.register.unread_transfers import UNKNOWN_DECISION
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.settings import Settings
from elsewhere.sheets.reader import read_file
from elsewhere.store import derived, facts
from elsewhere.store.home import Home, stamp
from elsewhere.store.locks import Lock
from elsewhere.store.rows import import_row
from elsewhere.store.schemas.facts import IMPORT_LOG, IMPORT_ROWS, PAST_COLUMNS, PROBLEM_LOG, REGISTER
from elsewhere.store.schemas.tracking import IMPORTS, INGEST_PROBLEMS
from elsewhere.store.table import Row, among, with_columns

_BATCH = 20_000  # rows that are held as Python objects at a time


@dataclass(frozen=True)
class Export:
    """A file, and how it was read."""

    import_id: str
    reading: Reading
    journal: str  # the one that a person named for it
    options: str


@dataclass(frozen=True)
class Imported:
    reading: Reading
    effect: Effect
    keys: set[str] = field(default_factory=set)  # of the manuscripts that the file tells of


def reading_options(settings: Settings, journal: str, lessons: Sequence[Lesson]) -> str:
    """Returns a digest of everything that could make the same file read differently."""
    words = read_file(Path(settings.vocabulary).expanduser()) if settings.vocabulary else b""
    return digest(settings.date_order, settings.encoding, words, journal, READER_VERSION, *dict.fromkeys(lessons))


def find_import(home: Home, identifier: str) -> Row | None:
    return next(iter(facts.read(home, IMPORT_LOG, where=("import_id", [identifier])).to_pylist()), None)


def prepare_export(
    settings: Settings,
    name: str,
    data: bytes,
    journal: str = "",
    anyway: bool = False,
    lessons: Sequence[Lesson] | None = None,
) -> Export:
    """Reads a file as an export, and stores nothing.

    A file that is imported already keeps the journal that was named for it, and is not questioned again.
    """
    home = Home.of(settings)
    identifier = import_id(data)
    known = find_import(home, identifier)
    if known and not known["withdrawn_on"]:
        journal = journal or known["journal"] or ""
        anyway = True
    if lessons is None:
        lessons = lessons_for(home, journal)
    reading = read_export(name, data, settings, journal, lessons)
    if reading.doubt and not anyway:
        raise InputError(
            f"{name} does not look like an export: {reading.doubt}. Nothing was imported. "
            "If it is one, import it with `elsewhere track --anyway`, or on the upload page."
        )
    return Export(identifier, reading, journal, reading_options(settings, journal, lessons))


def _rows_to_import(home: Home, export: Export, entry: Row, earlier: pa.Table) -> tuple[pa.Table, set[str]]:
    """Returns the export's rows, and the ids of those that are left out because they were erased.

    `earlier` holds the rows of the same file's earlier reading. A row keeps the key that it had there.
    """
    signatures = erased_signatures(home)
    columns = {name: earlier[name].to_pylist() for name in ("content", "manuscript_id", "title_key", "manuscript_key")}
    ids_and_titles = zip(columns["manuscript_id"], columns["title_key"], strict=True)
    key_by_content = dict(zip(columns["content"], columns["manuscript_key"], strict=True))
    key_by_id_and_title = dict(zip(ids_and_titles, columns["manuscript_key"], strict=True))

    manuscripts = export.reading.manuscripts
    pieces = [IMPORT_ROWS.empty()]
    erased_ids = set()
    for start in range(0, len(manuscripts), _BATCH):
        rows = []
        for at, manuscript in enumerate(manuscripts[start : start + _BATCH], start):
            if signatures and is_erased(manuscript, signatures):
                erased_ids.add(manuscript.manuscript_id)
                continue
            row = import_row(manuscript, export.reading.turns.get(at, ()))
            key = key_by_content.get(row["content"]) or key_by_id_and_title.get(
                (row["manuscript_id"], row["title_key"])
            )
            rows.append(row | {"manuscript_key": key, "imported_on": entry["imported_on"]})
        pieces.append(IMPORT_ROWS.build(rows))
    return pa.concat_tables(pieces), erased_ids


def _new_entry(settings: Settings, export: Export, known: Row | None, who: str) -> Row:
    """Returns the import's entry for the log. Reading a file again does not make it any newer."""
    entry = {
        "import_id": export.import_id,
        "file": export.reading.file,
        "imported_on": settings.today,
        "imported_by": who or None,
        "arrived": stamp(),
        "withdrawn_on": None,
        "rows": export.reading.rows,
        "rejected": len(export.reading.rejected),
        "options": export.options,
        "journal": export.journal or None,
        "reading": None,
    }
    if known and not known["withdrawn_on"]:
        entry |= {name: known[name] for name in ("file", "imported_on", "imported_by")}
        entry["arrived"] = arrival(known)
    return entry


def _problem_rows(reading: Reading, erased_ids: set[str]) -> list[dict[str, object]]:
    problems = [
        problem._replace(manuscript_id="") if problem.manuscript_id in erased_ids else problem
        for problem in reading.problems
    ]
    if reading.unread:
        problems.append(Problem("", 0, "", "unread_column", " ".join(reading.unread)))
    return [{name: value or None for name, value in problem._asdict().items()} for problem in problems]


def _store(home: Home, entry: Row, rows: pa.Table, problems: list[dict[str, object]]) -> None:
    """Stores an import. The log is written last, and only then does the import count."""
    written = stamp()
    IMPORT_ROWS.write(home, rows_path(written), rows)
    about = {"import_id": entry["import_id"], "file": entry["file"], "stamp": written}
    facts.append(home, PROBLEM_LOG, [problem | about for problem in problems])
    facts.append(home, IMPORT_LOG, [{**entry, "reading": written, "stamp": written}])
    for table in (IMPORT_LOG, PROBLEM_LOG):
        facts.compact(home, table)
    in_use = {rows_path(logged["reading"]) for logged in import_log(home) if logged["reading"]}
    for path in facts.parts(home, IMPORT_ROWS).keys() - in_use:
        home.remove(path)


def refuse_other_journals(
    visible: VisibleJournals, before: pa.Table, after: pa.Table, told_of: pa.Array | None = None
) -> None:
    """Raises an error if a change of the register, or the keys that a file tells of, reach beyond these journals.

    A row can turn out to be another journal's manuscript, so the journals that a file names do not settle this.
    """
    if not visible.is_restricted:
        return
    concerned = [differing(before, after)]
    if told_of is not None:
        concerned += [among(register, "manuscript_key", told_of) for register in (before, after)]
    journals = {name for rows in concerned for name in rows["journal"].unique().to_pylist()}
    if not visible.covers(*journals):
        raise InputError(
            "This concerns manuscripts outside your journals, or without a journal, so nothing was changed. "
            "Choose your journal if the file names none. Otherwise ask a colleague who sees all journals."
        )


def _keys_to_store(rows: pa.Table, keys: pa.Array, register: pa.Table) -> pa.ChunkedArray:
    """Returns each row's key. One that brought a former key keeps it, for the verdicts that were given under it."""
    former_keys = pc.list_flatten(register["other_keys"]).combine_chunks()
    return pc.if_else(pc.is_in(rows["manuscript_key"], value_set=former_keys), rows["manuscript_key"], keys)


def _say_the_same(rows: pa.Table, earlier: pa.Table) -> bool:
    return all(rows[name].equals(earlier[name]) for name in ("content", "abstract_key", *PAST_COLUMNS))


def import_export(
    settings: Settings,
    export: Export,
    who: str = "",
    preview: bool = False,
    visible: VisibleJournals = VisibleJournals(),
) -> Imported:
    """Imports a file, or with `preview` only says what that would do.

    The same file again changes nothing. Read another way, it takes the place of its earlier reading.
    """
    home = Home.of(settings)
    with changing_register(home):
        log = import_log(home)
        known = next((entry for entry in log if entry["import_id"] == export.import_id), None)
        earlier = rows_of(home, known["reading"]) if known and known["reading"] else IMPORT_ROWS.empty()
        entry = _new_entry(settings, export, known, who)
        rows, erased_ids = _rows_to_import(home, export, entry, earlier)

        entries = sorted([entry, *(other for other in in_force(log) if other is not known)], key=arrival)
        renamed = renamings(home)
        unknown = [one._asdict() for one in export.reading.problems if one.kind == UNKNOWN_DECISION]
        imported = read_rows(home, entries, renamed, rows, unknown)
        derivation = derive_register(imported, entries, renamed)
        keys = derivation.keys.take(imported.numbers[entries.index(entry)])

        before = derived.read(home, REGISTER)
        refuse_other_journals(visible, before, derivation.register, keys)
        effect = replace(effect_of(before, derivation.register, tracked_decisions(settings)), erased=len(erased_ids))
        del before  # it is large

        # A file that says the same again keeps the counts of its first import. It is stored anew only to note that
        # it has been read with other options.
        counts = asdict(effect)
        is_news = True
        if known and known in in_force(log) and _say_the_same(rows, earlier):
            counts = {name: known[name] for name in counts}
            is_news = known["options"] != export.options
        if is_news and not preview:
            rows = with_columns(rows, manuscript_key=_keys_to_store(rows, keys, derivation.register))
            _store(home, {**entry, **counts}, rows, _problem_rows(export.reading, erased_ids))
            save_register(home, derivation.register)
    return Imported(export.reading, effect, set(keys.to_pylist()))


def import_files(
    settings: Settings, paths: Iterable[Path], journal: str = "", anyway: bool = False, who: str = ""
) -> list[Imported]:
    """Imports the files in their order. Nothing is stored unless every one can be read."""
    exports = [prepare_export(settings, path.name, read_file(path), journal, anyway) for path in paths]
    return [import_export(settings, export, who) for export in exports]


def keys_in(imports: list[Imported]) -> set[str] | None:
    """Returns the keys that these imports tell of. Without any import it is None, which stands for the whole home."""
    return set().union(*(one.keys for one in imports)) if imports else None


def publish_imports(home: Home) -> None:
    """Publishes the imports, and the problems of each file's latest reading."""
    with home.lock(Lock.REGISTER):
        imports = IMPORT_LOG.build(import_log(home))
        problems = facts.read(home, PROBLEM_LOG)
    read_at = imports["stamp"].take(pc.index_in(problems["import_id"], imports["import_id"].combine_chunks()))
    is_of_latest_reading = pc.equal(problems["stamp"], read_at)
    is_set_aside = pc.equal(problems["kind"], "bad_file")  # such a file has no import
    is_current = pc.coalesce(is_of_latest_reading, is_set_aside)
    derived.publish(home, {IMPORTS: imports, INGEST_PROBLEMS: problems.filter(is_current)})

"""Brings a home of format 1 to format 2. Every step can be repeated, and the old register is removed last."""

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.store import derived, facts
from elsewhere.store.areas import MATCHING_AREAS
from elsewhere.store.home import Home, stamp
from elsewhere.store.home_settings import store_settings, stored_settings
from elsewhere.store.rows import import_row, manuscript_from
from elsewhere.store.schemas.facts import CHANGE_LOG, IMPORT_LOG, IMPORT_ROWS, REFERENCES, REVIEWS
from elsewhere.store.schemas.tracking import ACCEPTED_OUTCOMES, CHANGES, OUTCOMES
from elsewhere.store.table import TEXT, Row, among, with_columns

# Format 1 kept only the merged result of its imports, so they count as one.
EARLIER_IMPORTS = "earlier-imports"
_CARRIED_CHANGES = f"facts/{CHANGE_LOG.name}/0-format-1.parquet"


def _keep_changes(home: Home) -> None:
    """Turns the table `changes` into facts. The outcomes become the state from which the next changes are told."""
    edition = derived.edition_of(home, OUTCOMES)
    has_tables = edition or derived.edition_of(home, CHANGES)
    if facts.parts(home, CHANGE_LOG) or not has_tables:
        return
    changes = derived.read(home, CHANGES)
    if edition:  # the changes of a later run never took effect
        changes = changes.filter(pc.field("run") <= edition)
    changes = with_columns(changes, stamp=changes["run"])

    state_columns = ["status", "doi", "preprint_doi", "flags"]
    outcomes = derived.read(home, OUTCOMES, ["manuscript_key", *state_columns])
    states = outcomes.rename_columns(["manuscript_key", *(f"new_{name}" for name in state_columns)])
    states = with_columns(states, stamp=pa.repeat(stamp(), len(states)))
    log = pa.concat_tables([CHANGE_LOG.conformed(changes), CHANGE_LOG.conformed(states)])
    CHANGE_LOG.write(home, _CARRIED_CHANGES, log)


def _keep_settings(home: Home) -> None:
    """Stores the home's settings. Format 1 stored none, but its tables show what they were."""
    outcomes = pa.concat_tables(
        derived.read(home, table, ["flags", "match_journal"]) for table in (OUTCOMES, ACCEPTED_OUTCOMES)
    )
    in_house = outcomes.filter(pc.match_substring(pc.field("flags"), "in_house"))
    own_journals = in_house["match_journal"].drop_null().unique().to_pylist()
    accepted = derived.read(home, ACCEPTED_OUTCOMES, ["status"])
    inferred = {
        "in_house": "; ".join(sorted(name.replace(";", " ") for name in own_journals)),
        "track_accepted": len(accepted) > 0,
    }
    store_settings(home, inferred | stored_settings(home))


def _tie_verdicts_to_texts(home: Home, register: pa.Table) -> None:
    """Adds to each verdict the title and names that it was given on."""
    verdicts = facts.read(home, REVIEWS).filter(pc.field("query").is_null()).to_pylist()
    judged = among(register, "manuscript_key", [verdict["manuscript_key"] for verdict in verdicts])
    judged = judged.select(["manuscript_key", "query", "title", "author_details"])
    texts = {row["manuscript_key"]: row for row in judged.to_pylist()}
    facts.append(home, REVIEWS, [verdict | texts.get(verdict["manuscript_key"], {}) for verdict in verdicts])


def _as_import_row(registered: Row) -> Row:
    kept = {name: registered[name] for name in ("manuscript_key", "imported_on", "query")}
    return import_row(manuscript_from(registered)) | kept


def _keep_as_import(home: Home, register: pa.Table) -> None:
    """Stores the merged register as the rows of one import."""
    oldest_first = register.sort_by([("imported_on", "ascending"), ("stamp", "ascending")])
    pieces = [IMPORT_ROWS.empty()]
    for batch in oldest_first.to_batches(20_000):
        pieces.append(IMPORT_ROWS.build([_as_import_row(row) for row in batch.to_pylist()]))
    IMPORT_ROWS.write(home, f"facts/{IMPORT_ROWS.name}/{EARLIER_IMPORTS}.parquet", pa.concat_tables(pieces))


def _log_the_import(home: Home, register: pa.Table) -> None:
    """Names that import in the log, which makes its rows count. If there was only one, it keeps its own entry."""
    log = facts.read(home, IMPORT_LOG).sort_by("stamp").to_pylist()
    if len(log) == 1:
        entry = log[0]
    else:
        last_imported_on = pc.max(register["imported_on"]).as_py()
        entry = {"import_id": EARLIER_IMPORTS, "imported_on": last_imported_on, "stamp": stamp()}
    stamps = [row["stamp"] for row in log] or ["0"]
    arrived = pc.max(pa.array(stamps, TEXT)).as_py()
    facts.append(home, IMPORT_LOG, [entry | {"reading": EARLIER_IMPORTS, "arrived": arrived}])


def is_due(home: Home) -> bool:
    """Tells whether the home still has the register of format 1, which is stored as `REFERENCES`."""
    return bool(facts.parts(home, REFERENCES))


def migrate(home: Home) -> None:
    is_imported = EARLIER_IMPORTS in facts.read(home, IMPORT_LOG, ["reading"])["reading"].to_pylist()
    if not is_imported:
        home.close_to_others()
        for area in MATCHING_AREAS.values():
            _keep_changes(Home(home.url, area))
        _keep_settings(home)
        register = facts.read(home, REFERENCES)
        _tie_verdicts_to_texts(home, register)
        _keep_as_import(home, register)
        _log_the_import(home, register)
    for path in facts.parts(home, REFERENCES):
        home.remove(path)

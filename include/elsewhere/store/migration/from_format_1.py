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
from elsewhere.store.table import TEXT, among, with_columns

# Format 1 kept only the merged result of its imports, so they count as one.
EARLIER_IMPORTS = "earlier-imports"
_CARRIED = f"facts/{CHANGE_LOG.name}/0-format-1.parquet"


def _keep_changes(home: Home) -> None:
    """Turns the table `changes` into facts. The outcomes become the state from which the next changes are told."""
    edition = derived.edition_of(home, OUTCOMES)
    if facts.parts(home, CHANGE_LOG) or not (edition or derived.edition_of(home, CHANGES)):
        return
    changes = derived.read(home, CHANGES)
    changes = changes.filter(pc.field("run") <= edition) if edition else changes  # later ones never took effect
    outcomes = derived.read(home, OUTCOMES, ["manuscript_key", "status", "doi", "preprint_doi", "flags"])
    states = outcomes.rename_columns(["manuscript_key", *(f"new_{name}" for name in outcomes.column_names[1:])])
    states = with_columns(states, stamp=pa.repeat(stamp(), len(states)))
    told = with_columns(changes, stamp=changes["run"])
    CHANGE_LOG.write(home, _CARRIED, pa.concat_tables(map(CHANGE_LOG.conformed, (told, states))))


def _keep_settings(home: Home) -> None:
    """Stores the home's settings. Format 1 stored none, but its tables show what they were."""
    outcomes = pa.concat_tables(
        derived.read(home, t, ["flags", "match_journal"]) for t in (OUTCOMES, ACCEPTED_OUTCOMES)
    )
    own = outcomes.filter(pc.match_substring(pc.field("flags"), "in_house"))["match_journal"].drop_null().unique()
    shown = {
        "in_house": "; ".join(sorted(name.replace(";", " ") for name in own.to_pylist())),
        "track_accepted": bool(len(derived.read(home, ACCEPTED_OUTCOMES, ["status"]))),
    }
    store_settings(home, shown | stored_settings(home))


def _tie_verdicts_to_texts(home: Home, register: pa.Table) -> None:
    """Adds to each verdict the title and names that it was given on."""
    verdicts = facts.read(home, REVIEWS).filter(pc.field("query").is_null()).to_pylist()
    judged = among(register, "manuscript_key", [verdict["manuscript_key"] for verdict in verdicts])
    texts = {
        r["manuscript_key"]: r
        for r in judged.select(["manuscript_key", "query", "title", "author_details"]).to_pylist()
    }
    facts.append(home, REVIEWS, [verdict | texts.get(verdict["manuscript_key"], {}) for verdict in verdicts])


def _keep_as_import(home: Home, register: pa.Table) -> None:
    """Stores the merged register as the rows of one import."""
    pieces = [IMPORT_ROWS.empty()]
    for batch in register.sort_by([("imported_on", "ascending"), ("stamp", "ascending")]).to_batches(20_000):
        rows = batch.to_pylist()
        kept = ("manuscript_key", "imported_on", "query")
        pieces.append(IMPORT_ROWS.build([import_row(manuscript_from(r)) | {k: r[k] for k in kept} for r in rows]))
    IMPORT_ROWS.write(home, f"facts/{IMPORT_ROWS.name}/{EARLIER_IMPORTS}.parquet", pa.concat_tables(pieces))
    log = facts.read(home, IMPORT_LOG).sort_by("stamp").to_pylist()
    together = {"import_id": EARLIER_IMPORTS, "imported_on": pc.max(register["imported_on"]).as_py(), "stamp": stamp()}
    entry = log[0] if len(log) == 1 else together
    arrived = pc.max(pa.array([row["stamp"] for row in log] or ["0"], TEXT)).as_py()
    facts.append(home, IMPORT_LOG, [entry | {"reading": EARLIER_IMPORTS, "arrived": arrived}])


def is_due(home: Home) -> bool:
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
    for path in facts.parts(home, REFERENCES):
        home.remove(path)

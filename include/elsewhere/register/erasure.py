"""Choosing manuscripts to erase, and taking them out of the imports."""

from dataclasses import dataclass
from datetime import date
from functools import partial

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.errors import InputError
from elsewhere.exports.revisions import split_revision
from elsewhere.register.derivation import derive_register
from elsewhere.register.journals import of_journal
from elsewhere.register.log import import_log, in_force, read_rows, renamings, rows_path
from elsewhere.register.manuscripts import changing_register, key_aliases
from elsewhere.register.tombstones import is_erased, signatures_of
from elsewhere.store import derived, facts
from elsewhere.store.home import Home
from elsewhere.store.rows import manuscript_from
from elsewhere.store.schemas.facts import IMPORT_ROWS, PROBLEM_LOG, REGISTER
from elsewhere.store.table import Row, among, value_set, with_columns, without

_SHOWN = ["manuscript_key", "manuscript_id", "journal", "title", "decided"]


@dataclass(frozen=True)
class Selection:
    """Each part that is given narrows it."""

    manuscript: str = ""
    journal: str = ""
    decided_before: date | None = None

    def of(self, rows: pa.Table) -> pa.Table:
        if self.manuscript:
            names = {self.manuscript.strip().lower(), split_revision(self.manuscript.strip())[0].lower()}
            is_named = pc.utf8_lower(pc.field("manuscript_id")).isin(names) | pc.field("manuscript_key").isin(names)
            rows = rows.filter(is_named)
        if self.decided_before:
            rows = rows.filter((pc.field("decided") < self.decided_before) & (pc.field("decision") != "open"))
        return of_journal(rows, self.journal) if self.journal else rows


@dataclass(frozen=True)
class ErasurePlan:
    manuscripts: list[Row]  # to show
    tombstone: Row  # the lists of a row of `erasures`


def plan_erasure(home: Home, selection: Selection) -> ErasurePlan:
    """Also among the rows of withdrawn imports, whose searches and verdicts are still stored."""
    if selection == Selection():
        raise InputError("Say what to erase: --manuscript ID, --journal NAME or --decided-before DATE.")
    with changing_register(home):
        log, renamed = import_log(home), renamings(home)
        imported = read_rows(home, in_force(log), renamed)
        derivation = derive_register(imported, in_force(log), renamed)
        withdrawn = read_rows(
            home, [entry for entry in log if entry["reading"] and entry["withdrawn_on"]], renamed
        ).rows
    chosen = selection.of(derivation.register)
    keys = {*chosen["manuscript_key"].to_pylist(), *key_aliases(chosen)}
    rows = imported.rows.filter(pc.is_in(derivation.keys, value_set=value_set(keys))).to_pylist()
    signatures = {signature for row in rows for signature in signatures_of(manuscript_from(row))}

    survivors = without(derivation.register, "manuscript_key", keys)
    withdrawn = without(
        withdrawn, "manuscript_key", [*survivors["manuscript_key"].to_pylist(), *key_aliases(survivors)]
    )
    selected = keys | set(selection.of(withdrawn)["manuscript_key"].to_pylist())
    leftovers = [
        r for r in withdrawn.to_pylist() if r["manuscript_key"] in selected or is_erased(manuscript_from(r), signatures)
    ]
    only_withdrawn = {row["manuscript_key"]: row for row in leftovers if row["manuscript_key"] not in keys}
    shown = chosen.select(_SHOWN).to_pylist()
    if selection.manuscript and len(shown) > 1:
        listed = "; ".join(
            f"{row['manuscript_key']} ({row['journal'] or 'no journal'}, {row['decided']})" for row in shown[:10]
        )
        raise InputError(
            f"{len(shown)} manuscripts have that id. Name the journal too, or give one of their keys: {listed}."
        )
    rows += leftovers
    tombstone = {
        "keys": sorted(keys | only_withdrawn.keys()),
        "contents": sorted({row["content"] for row in rows}),
        "title_keys": sorted({row["title_key"] for row in rows}),
        "marks": sorted({signature for row in rows for signature in signatures_of(manuscript_from(row))}),
    }
    return ErasurePlan([*shown, *only_withdrawn.values()], tombstone)


def imports_holding(home: Home, tombstone: Row) -> dict[str, list[str]]:
    """For each import that has any of its rows, their ids."""
    where, found = ("content", value_set(tombstone["contents"])), {}
    for entry in import_log(home):
        if entry["reading"]:
            rows = IMPORT_ROWS.read(home, rows_path(entry["reading"]), ["manuscript_id"], where)
            found[entry["import_id"]] = rows["manuscript_id"].to_pylist()
    return {identifier: ids for identifier, ids in found.items() if ids}


def _without_ids(holding: dict[str, list[str]], unused: set[str], problems: pa.Table) -> pa.Table:
    """An id that a remaining manuscript has too is blanked only in the imports that held the erased one."""
    ids = problems["manuscript_id"]
    is_theirs = pc.is_in(ids, value_set=value_set(unused))
    for identifier, its_ids in holding.items():
        in_import = pc.and_(pc.equal(problems["import_id"], identifier), pc.is_in(ids, value_set=value_set(its_ids)))
        is_theirs = pc.or_(is_theirs, in_import)
    return with_columns(problems, manuscript_id=pc.if_else(is_theirs, None, ids))


def erase_from_imports(home: Home, tombstone: Row) -> None:
    with changing_register(home):
        holding = imports_holding(home, tombstone)
        ids = {one for its_ids in holding.values() for one in its_ids}
        remaining = without(
            among(derived.read(home, REGISTER), "manuscript_id", ids), "manuscript_key", tombstone["keys"]
        )
        unused = ids - set(remaining["manuscript_id"].to_pylist())
        facts.rewrite(home, PROBLEM_LOG, partial(_without_ids, holding, unused))
        home.remove(derived.path_of(REGISTER))
        facts.rewrite(home, IMPORT_ROWS, lambda rows: without(rows, "content", tombstone["contents"]))

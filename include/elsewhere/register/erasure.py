"""Chooses the manuscripts to erase, and takes them out of the imports."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import partial

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.errors import InputError
from elsewhere.exports.revisions import split_revision
from elsewhere.records import digest
from elsewhere.register.derivation import derive_register
from elsewhere.register.journals import of_journal, typed_key
from elsewhere.register.log import import_log, in_force, read_rows, renamings, rows_path
from elsewhere.register.manuscripts import changing_register, key_aliases
from elsewhere.register.tombstones import is_erased, signatures_of
from elsewhere.store import derived, facts
from elsewhere.store.home import Home, stamp
from elsewhere.store.rows import manuscript_from
from elsewhere.store.schemas.facts import ERASURES, IMPORT_ROWS, PROBLEM_LOG, REGISTER
from elsewhere.store.table import Row, among, value_set, with_columns, without

_SHOWN = ["manuscript_key", "manuscript_id", "journal", "title", "decided"]


@dataclass(frozen=True)
class Selection:
    """What a person asks to erase. Each part that is given narrows it, so an empty one is refused and never ignored."""

    manuscript: str | None = None
    journal: str | None = None
    decided_before: date | None = None

    def __post_init__(self) -> None:
        if self.manuscript is not None and not self.manuscript.strip():
            raise InputError("The manuscript's id is empty, so nothing was erased. Give its id, or its manuscript_key.")
        if self.journal is not None:
            typed_key(self.journal)
        if not (self.manuscript or self.journal or self.decided_before):
            raise InputError("Say what to erase: --manuscript ID, --journal NAME or --decided-before DATE.")

    @property
    def digest_of_names(self) -> str:
        """A digest of the id and the journal, by which the same request is known again once they are gone."""
        return digest((self.manuscript or "").strip().lower(), self.journal and typed_key(self.journal))

    def named_in(self, rows: pa.Table) -> pa.Table:
        """Returns the rows that have the id and the journal, whatever their dates."""
        if self.manuscript:
            typed = self.manuscript.strip()
            names = {typed.lower(), split_revision(typed)[0].lower()}
            has_id = pc.utf8_lower(pc.field("manuscript_id")).isin(names)
            rows = rows.filter(has_id | pc.field("manuscript_key").isin(names))
        return of_journal(rows, self.journal) if self.journal else rows

    def chosen_in(self, rows: pa.Table) -> pa.Table:
        rows = self.named_in(rows)
        if self.decided_before:
            rows = rows.filter((pc.field("decided") < self.decided_before) & (pc.field("decision") != "open"))
        return rows


@dataclass(frozen=True)
class ErasurePlan:
    manuscripts: list[Row]  # to show to the person
    tombstone: Row  # the digests that the home keeps of them, as in a row of `erasures`


class NothingFits(InputError):
    """The id or the journal names no manuscript."""

    def __init__(self, was_erased: bool) -> None:
        self.was_erased = was_erased  # by an earlier request with the same id and journal
        super().__init__("No manuscript fits, or it is erased already. Check the id, or see `elsewhere journals`.")


def _all_keys(manuscripts: pa.Table) -> set[str]:
    """Returns the present and former keys of some rows of the register."""
    return {*manuscripts["manuscript_key"].to_pylist(), *key_aliases(manuscripts)}


def _signatures(rows: Iterable[Row]) -> set[str]:
    return {signature for row in rows for signature in signatures_of(manuscript_from(row))}


def _refuse_to_guess(namesakes: list[Row]) -> None:
    listed = "; ".join(
        f"{row['manuscript_key']} ({row['journal'] or 'no journal'}, {row['decided']})" for row in namesakes[:10]
    )
    raise InputError(
        f"{len(namesakes)} manuscripts have that id. Name the journal too, or give one of their keys: {listed}."
    )


def _chosen_withdrawn_rows(withdrawn: pa.Table, selection: Selection, keys: set[str], rows: list[Row]) -> list[Row]:
    """Returns the withdrawn rows that the selection names, or that tell of a manuscript with these keys and rows."""
    chosen_keys = keys | set(selection.chosen_in(withdrawn)["manuscript_key"].to_pylist())
    signatures = _signatures(rows)
    return [
        row
        for row in withdrawn.to_pylist()
        if row["manuscript_key"] in chosen_keys or is_erased(manuscript_from(row), signatures)
    ]


def plan_erasure(home: Home, selection: Selection) -> ErasurePlan:
    """Finds what the selection would erase, also in withdrawn imports, whose searches and verdicts are still stored."""
    with changing_register(home):
        log = import_log(home)
        renamed = renamings(home)
        imported = read_rows(home, in_force(log), renamed)
        derivation = derive_register(imported, in_force(log), renamed)
        withdrawn_imports = [entry for entry in log if entry["reading"] and entry["withdrawn_on"]]
        withdrawn = read_rows(home, withdrawn_imports, renamed).rows

    has_names = selection.manuscript or selection.journal
    if has_names and not len(selection.named_in(derivation.register)) and not len(selection.named_in(withdrawn)):
        earlier_requests = facts.read(home, ERASURES, ["named"])["named"].to_pylist()
        raise NothingFits(was_erased=selection.digest_of_names in earlier_requests)

    chosen = selection.chosen_in(derivation.register)
    shown = chosen.select(_SHOWN).to_pylist()
    if selection.manuscript and len(shown) > 1:
        _refuse_to_guess(shown)
    keys = _all_keys(chosen)
    rows = imported.rows.filter(pc.is_in(derivation.keys, value_set=value_set(keys))).to_pylist()

    # A withdrawn row of a manuscript that stays is spared, whatever journal or date that row gave it.
    survivors = without(derivation.register, "manuscript_key", keys)
    unspared = without(withdrawn, "manuscript_key", _all_keys(survivors))
    withdrawn_rows = _chosen_withdrawn_rows(unspared, selection, keys, rows)
    only_withdrawn = {row["manuscript_key"]: row for row in withdrawn_rows if row["manuscript_key"] not in keys}
    erased_rows = rows + withdrawn_rows

    tombstone = {
        "keys": sorted(keys | only_withdrawn.keys()),
        "contents": sorted({row["content"] for row in erased_rows}),
        "title_keys": sorted({row["title_key"] for row in erased_rows}),
        "marks": sorted(_signatures(erased_rows)),
        "named": selection.digest_of_names,
    }
    return ErasurePlan([*shown, *only_withdrawn.values()], tombstone)


def note_erasure(home: Home, plan: ErasurePlan) -> None:
    """Stores that these manuscripts are to be erased. The next refresh carries that out.

    Plan it and note it within one `changing_register`, or an import between the two could bring rows that it misses.
    """
    made = stamp()
    facts.append(home, ERASURES, [{**plan.tombstone, "made": made, "finished": False, "stamp": made}])


def erased_ids_by_import(home: Home, tombstone: Row) -> dict[str, list[str]]:
    """Returns, for each import that has any of the erased rows, their manuscripts' ids."""
    where = ("content", value_set(tombstone["contents"]))
    ids_by_import = {}
    with changing_register(home):
        for entry in import_log(home):
            if entry["reading"]:
                rows = IMPORT_ROWS.read(home, rows_path(entry["reading"]), ["manuscript_id"], where)
                ids_by_import[entry["import_id"]] = rows["manuscript_id"].to_pylist()
    return {identifier: ids for identifier, ids in ids_by_import.items() if ids}


def _blank_ids(ids_by_import: dict[str, list[str]], unused_ids: set[str], problems: pa.Table) -> pa.Table:
    """Blanks the erased ids. One that a remaining manuscript has too goes only from the erased one's imports."""
    ids = problems["manuscript_id"]
    is_erased_id = pc.is_in(ids, value_set=value_set(unused_ids))
    for identifier, its_ids in ids_by_import.items():
        is_of_import = pc.equal(problems["import_id"], identifier)
        is_erased_id = pc.or_(is_erased_id, pc.and_(is_of_import, pc.is_in(ids, value_set=value_set(its_ids))))
    return with_columns(problems, manuscript_id=pc.if_else(is_erased_id, None, ids))


def erase_from_imports(home: Home, tombstone: Row) -> None:
    """Removes the manuscripts' rows from every import, and their ids from the list of problems."""
    with changing_register(home):
        ids_by_import = erased_ids_by_import(home, tombstone)
        ids = {one for its_ids in ids_by_import.values() for one in its_ids}
        namesakes = among(derived.read(home, REGISTER, ["manuscript_key", "manuscript_id"]), "manuscript_id", ids)
        remaining = without(namesakes, "manuscript_key", tombstone["keys"])
        unused_ids = ids - set(remaining["manuscript_id"].to_pylist())
        facts.rewrite(home, PROBLEM_LOG, partial(_blank_ids, ids_by_import, unused_ids))
        home.remove(derived.path_of(REGISTER))  # its version does not change when rows are rewritten
        facts.rewrite(home, IMPORT_ROWS, lambda rows: without(rows, "content", tombstone["contents"]))

"""Takes an import back. Its rows stay stored, so that its searches and verdicts return if it is imported again."""

from pathlib import Path

from elsewhere.errors import InputError
from elsewhere.records import import_id
from elsewhere.register.derivation import derive_register
from elsewhere.register.effect import Effect, effect_of
from elsewhere.register.imports import refuse_other_journals
from elsewhere.register.log import arrival, import_log, in_force, read_rows, renamings
from elsewhere.register.manuscripts import changing_register, save_register, tracked_decisions
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.settings import Settings
from elsewhere.sheets.reader import read_file
from elsewhere.store import derived, facts
from elsewhere.store.home import Home, stamp
from elsewhere.store.migration import EARLIER_IMPORTS
from elsewhere.store.schemas.facts import IMPORT_LOG, REGISTER
from elsewhere.store.table import Row


def entries_named(entries: list[Row], name: str) -> list[Row]:
    """Returns the entries of a log that `name` stands for. It is a file, a file's name or an import's id."""
    if not name.strip():
        raise InputError("The name is empty, so nothing was withdrawn. Give a file, its name or its id.")
    identifier = import_id(read_file(Path(name))) if Path(name).is_file() else name
    by_id = [entry for entry in entries if entry["import_id"] == identifier]
    return by_id or [entry for entry in entries if entry["file"] == Path(name).name]


def _named_import(log: list[Row], name: str) -> Row:
    named = entries_named(log, name)
    if not named:
        raise InputError(f"No import is called {name}. `elsewhere imports` lists them.")
    not_withdrawn = [entry for entry in named if not entry["withdrawn_on"]]
    if len(not_withdrawn) > 1:
        listed = "; ".join(f"{entry['import_id']} ({entry['imported_on']})" for entry in not_withdrawn)
        raise InputError(f"{len(not_withdrawn)} imports are called {name}. Give one of their ids: {listed}.")
    return (not_withdrawn or named)[-1]


def _store_withdrawal(settings: Settings, entry: Row, log: list[Row]) -> None:
    entries = [entry]
    if entry["reading"] == EARLIER_IMPORTS:  # it stands for the entries that have no rows of their own
        entries += [other for other in log if not other["reading"]]
    withdrawn = {"withdrawn_on": settings.today, "stamp": stamp()}
    facts.append(Home.of(settings), IMPORT_LOG, [{**one, **withdrawn, "arrived": arrival(one)} for one in entries])


def withdraw_import(
    settings: Settings, name: str, preview: bool = False, visible: VisibleJournals = VisibleJournals()
) -> tuple[Row, Effect]:
    """Withdraws the import with this name. Returns its entry as it was, and what that does to the register."""
    home = Home.of(settings)
    with changing_register(home):
        log = import_log(home)
        entry = _named_import(log, name)
        if entry["withdrawn_on"]:
            return entry, Effect()
        if not entry["reading"]:
            raise InputError(
                f"{name} was imported by a release that merged its imports, so it cannot be withdrawn alone. "
                f"Withdraw {EARLIER_IMPORTS}, and import the right files again: verdicts and searches are kept."
            )
        remaining = [other for other in in_force(log) if other is not entry]
        renamed = renamings(home)
        after = derive_register(read_rows(home, remaining, renamed), remaining, renamed).register
        before = derived.read(home, REGISTER)
        refuse_other_journals(visible, before, after)
        effect = effect_of(before, after, tracked_decisions(settings))
        if not preview:
            _store_withdrawal(settings, entry, log)
            save_register(home, after)
    return entry, effect

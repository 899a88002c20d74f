"""Lists the home's journals, and renames them."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.errors import InputError
from elsewhere.register.log import map_texts, renamings
from elsewhere.register.manuscripts import changing_register, read_manuscripts
from elsewhere.store import facts
from elsewhere.store.home import Home, stamp
from elsewhere.store.schemas.facts import RENAMINGS
from elsewhere.text.journals import journal_key
from elsewhere.text.plain import plain

UNNAMED = "unknown"  # as the analytics call it


@dataclass(frozen=True)
class Journal:
    name: str  # empty for the manuscripts that have none
    decisions: Counter[str]
    other_names: list[str]


def list_journals(home: Home) -> list[Journal]:
    manuscripts = read_manuscripts(home, ["journal", "decision", "other_journals"])
    decisions: dict[str, Counter[str]] = defaultdict(Counter)
    for row in manuscripts.group_by(["journal", "decision"]).aggregate([([], "count_all")]).to_pylist():
        decisions[row["journal"] or ""][row["decision"]] = row["count_all"]
    others: dict[str, set[str]] = defaultdict(set)
    for row in manuscripts.filter(pc.field("other_journals").is_valid()).to_pylist():
        others[row["journal"]].update(row["other_journals"])
    return [Journal(name, decisions[name], sorted(others[name] - {name})) for name in sorted(decisions)]


def typed_key(name: str) -> str:
    """Returns the comparable form of a name that a person typed. `unknown` stands for having no journal.

    A name without a letter or digit is refused, or an empty shell variable would choose all that have no journal.
    """
    if name.strip().lower() == UNNAMED:
        return ""
    if not journal_key(name):
        raise InputError(f"The journal's name is empty. Give its name, or {UNNAMED} for the manuscripts without one.")
    return journal_key(name)


def of_journal(rows: pa.Table, name: str) -> pa.Table:
    keys = pc.fill_null(map_texts(rows["journal"], journal_key), "")
    return rows.filter(pc.equal(keys, typed_key(name)))


def find_journal(journals: list[Journal], name: str) -> Journal | None:
    return next((journal for journal in journals if journal_key(journal.name) == typed_key(name)), None)


def rename_journal(home: Home, old: str, new: str) -> int:
    """Stores a renaming, and returns how many manuscripts it concerns. The same renaming again does nothing."""
    old_key = typed_key(old)
    new = plain(new)
    if not journal_key(new) or not typed_key(new):
        raise InputError("The new name is empty. Give the journal's name.")
    with changing_register(home):
        journals = list_journals(home)
        found = find_journal(journals, old)
        if not found:
            if any(journal_key(one["old"]) == old_key and one["new"] == new for one in renamings(home)):
                return 0
            listed = "; ".join(journal.name or UNNAMED for journal in journals[:30]) or "there are none"
            raise InputError(f'No journal is called "{old}". Give one of: {listed}.')
        made = stamp()
        facts.append(home, RENAMINGS, [{"old": found.name, "new": new, "made": made, "undone": False, "stamp": made}])
    return found.decisions.total()


def undo_renaming(home: Home, old: str, new: str) -> None:
    wanted = (typed_key(old), journal_key(new))
    with changing_register(home):
        made = [one for one in renamings(home) if (journal_key(one["old"]), journal_key(one["new"])) == wanted]
        if not made:
            raise InputError(f'"{old}" was not renamed to "{new}". `elsewhere journals` lists the former names.')
        facts.append(home, RENAMINGS, [{**made[-1], "undone": True, "stamp": stamp()}])

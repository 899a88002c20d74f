"""Runs `elsewhere journals`, which lists or renames the home's journals. `journal_metrics` has its other actions."""

from argparse import Namespace

from elsewhere.cli import journal_metrics
from elsewhere.jobs.refresh import refresh
from elsewhere.register.journals import UNNAMED, Journal, list_journals, rename_journal, undo_renaming
from elsewhere.runs.cores import usable_cores
from elsewhere.settings import Settings
from elsewhere.store.home import Home
from elsewhere.text.journals import journal_key
from elsewhere.text.plain import counted

_DECISIONS = ("rejected", "accepted", "withdrawn", "open")


def _print_counts(journals: list[Journal]) -> None:
    """Prints how many of each journal's manuscripts have each decision."""
    headings = " ".join(f"{decision:>9}" for decision in _DECISIONS)
    print(f"{headings}  journal")
    for journal in journals:
        counts = " ".join(f"{journal.decisions[decision]:9,}" for decision in _DECISIONS)
        other_names = f" (also called {'; '.join(journal.other_names)})" if journal.other_names else ""
        print(f"{counts}  {journal.name or UNNAMED}{other_names}")


def _suggest_renamings(journals: list[Journal]) -> None:
    """Points out each journal whose manuscripts have also come under the name of another in the list."""
    name_by_key = {journal_key(journal.name): journal.name for journal in journals}
    for journal in journals:
        also_listed = {name_by_key.get(journal_key(name), "") for name in journal.other_names}
        for other in sorted(also_listed - {"", journal.name}):
            print(f'"{other}" and "{journal.name}" share manuscripts. If they are one, use `journals rename`.')


def _list(settings: Settings) -> None:
    journals = list_journals(Home.of(settings))
    if not journals:
        print(f"Nothing has been imported into {settings.home}.")
        return
    _print_counts(journals)
    _suggest_renamings(journals)


def _rename(arguments: Namespace, settings: Settings) -> None:
    home = Home.of(settings)
    if arguments.undo:
        undo_renaming(home, arguments.old, arguments.new)
        message = f'"{arguments.old}" has its own name again.'
    else:
        count = rename_journal(home, arguments.old, arguments.new)
        manuscripts = counted(count, "manuscript")
        message = f'"{arguments.old}" is now "{arguments.new}" ({manuscripts}). --undo takes that back.'
    refresh(settings, "renaming", usable_cores())
    print(message)


def run(arguments: Namespace, settings: Settings) -> int:
    if arguments.action == "rename":
        _rename(arguments, settings)
    elif arguments.action:
        journal_metrics.run(arguments, settings)
    else:
        _list(settings)
    return 0

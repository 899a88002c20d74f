"""`elsewhere journals`"""

from argparse import Namespace

from elsewhere.cli import journal_metrics
from elsewhere.jobs.refresh import refresh
from elsewhere.register.journals import UNNAMED, list_journals, rename_journal, undo_renaming
from elsewhere.runs.cores import usable_cores
from elsewhere.settings import Settings
from elsewhere.store.home import Home
from elsewhere.text.journals import journal_key
from elsewhere.text.plain import counted

_DECISIONS = ("rejected", "accepted", "withdrawn", "open")


def _list(settings: Settings) -> None:
    journals = list_journals(Home.of(settings))
    if not journals:
        print(f"Nothing has been imported into {settings.home}.")
        return
    print(*(f"{decision:>9}" for decision in _DECISIONS), " journal")
    for journal in journals:
        others = f" (also called {'; '.join(journal.other_names)})" if journal.other_names else ""
        print(*(f"{journal.decisions[decision]:9,}" for decision in _DECISIONS), f" {journal.name or UNNAMED}{others}")
    names = {journal_key(journal.name): journal.name for journal in journals}
    for journal in journals:
        for old in sorted({names.get(journal_key(name), "") for name in journal.other_names} - {"", journal.name}):
            print(f'"{old}" and "{journal.name}" share manuscripts. If they are one, use `journals rename`.')


def _rename(arguments: Namespace, settings: Settings) -> None:
    if arguments.undo:
        undo_renaming(Home.of(settings), arguments.old, arguments.new)
        said = f'"{arguments.old}" has its own name again.'
    else:
        count = rename_journal(Home.of(settings), arguments.old, arguments.new)
        said = f'"{arguments.old}" is now "{arguments.new}" ({counted(count, "manuscript")}). --undo takes that back.'
    refresh(settings, "renaming", usable_cores())
    print(said)


def run(arguments: Namespace, settings: Settings) -> int:
    if arguments.action == "rename":
        _rename(arguments, settings)
    elif arguments.action:
        journal_metrics.run(arguments, settings)
    else:
        _list(settings)
    return 0

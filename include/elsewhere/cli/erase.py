"""`elsewhere erase`"""

from argparse import Namespace
from contextlib import nullcontext

from elsewhere.jobs.erase import InboxFile, inbox_files_holding, sentences_on_files
from elsewhere.jobs.refresh import finish_erasures, refresh
from elsewhere.register.erasure import ErasurePlan, NothingFits, Selection, note_erasure, plan_erasure
from elsewhere.register.manuscripts import changing_register
from elsewhere.reports.reading import first_few
from elsewhere.runs.cores import usable_cores
from elsewhere.settings import Settings
from elsewhere.store.home import Home
from elsewhere.store.locks import Lock
from elsewhere.text.plain import counted


def _plan(home: Home, selection: Selection, may_be_done: bool) -> ErasurePlan:
    """Plans the erasure. With `may_be_done`, it is no error if the same request has erased all that it names."""
    try:
        return plan_erasure(home, selection)
    except NothingFits as error:
        if error.was_erased and may_be_done:
            return ErasurePlan([], {})
        raise


def _tell(settings: Settings, selection: Selection, plan: ErasurePlan, files: list[InboxFile], is_done: bool) -> None:
    lines = [f"  {row['manuscript_id']}  {row['journal'] or ''}  {row['decided'] or ''}" for row in plan.manuscripts]
    count = counted(len(lines), "manuscript")
    print(f"Erased {count}:" if is_done else f"This would erase {count}:", *first_few(lines), sep="\n")
    print("With them go their searches, verdicts and history, and the reports of earlier months.")
    for sentence, paths in sentences_on_files(settings, files).items():
        print(f"{sentence}:", *(f"  {path}" for path in paths), sep="\n")
    if selection.decided_before:
        print("A manuscript without a decision date is not chosen by --decided-before.")
    if not is_done:
        print("Nothing has been erased. Repeat with --yes, which cannot be undone.")


def _erase(arguments: Namespace, settings: Settings, selection: Selection) -> int:
    home = Home.of(settings)
    was_interrupted = finish_erasures(settings, usable_cores())
    if was_interrupted:
        print("An erasure that had been interrupted is now finished.")
    with changing_register(home):
        # A rule of retention is run again and again, and an interrupted command is repeated.
        plan = _plan(home, selection, may_be_done=was_interrupted or bool(selection.decided_before))
        if not plan.manuscripts:
            print("There is nothing more to erase.")
            return 0
        files = inbox_files_holding(home, plan.tombstone)
        if arguments.yes:
            note_erasure(home, plan)
    if arguments.yes:
        refresh(settings, "erasure", usable_cores())
    _tell(settings, selection, plan, files, is_done=arguments.yes)
    return 0


def run(arguments: Namespace, settings: Settings) -> int:
    selection = Selection(arguments.manuscript, arguments.journal, arguments.decided_before)
    # A second erasure waits here. Otherwise it would erase the same again, or take the first for an interrupted one.
    with Home.of(settings).lock(Lock.LINKING) if arguments.yes else nullcontext():
        return _erase(arguments, settings, selection)

"""`elsewhere erase`"""

from argparse import Namespace

from elsewhere.errors import InputError
from elsewhere.jobs.erase import erase, finish_erasures, kept_inputs
from elsewhere.register.erasure import Selection, plan_erasure
from elsewhere.reports.reading import first_few
from elsewhere.runs.cores import usable_cores
from elsewhere.settings import Settings
from elsewhere.store.home import Home
from elsewhere.text.plain import counted


def run(arguments: Namespace, settings: Settings) -> int:
    home = Home.of(settings)
    finished = finish_erasures(settings, usable_cores())
    if finished:
        print("An erasure that had been interrupted is now finished.")
    plan = plan_erasure(home, Selection(arguments.manuscript, arguments.journal, arguments.decided_before))
    if not plan.manuscripts:
        if not (finished or arguments.decided_before):  # a rule of retention may well find nothing to do
            raise InputError("No manuscript fits, or it is erased already. Check the id, or see `elsewhere journals`.")
        print("There is nothing more to erase.")
        return 0
    lines = [f"  {row['manuscript_id']}  {row['journal'] or ''}  {row['decided'] or ''}" for row in plan.manuscripts]
    count, files = counted(len(lines), "manuscript"), kept_inputs(home, plan.tombstone)
    if arguments.yes:
        erase(settings, plan, usable_cores())
    print(f"Erased {count}:" if arguments.yes else f"This would erase {count}:", *first_few(lines), sep="\n")
    print("With them go their searches, verdicts and history, and the reports of earlier months.")
    if files:
        print("These files go too. Their other manuscripts stay imported:", *(f"  {path}" for path in files), sep="\n")
    if arguments.decided_before:
        print("A manuscript without a decision date is not chosen by --decided-before.")
    if not arguments.yes:
        print("Nothing has been erased. Repeat with --yes, which cannot be undone.")
    return 0

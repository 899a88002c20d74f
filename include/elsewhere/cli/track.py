"""`elsewhere track`"""

import getpass
import sys
from argparse import Namespace

import pyarrow as pa

from elsewhere.jobs.refresh import Effort, finish_erasures, refresh
from elsewhere.jobs.track import Run, run_tracking
from elsewhere.jobs.upgrade import try_shipped_model
from elsewhere.register.imports import Imported, import_files, keys_in
from elsewhere.register.manuscripts import read_manuscripts
from elsewhere.reports.abstract_advice import abstract_advice
from elsewhere.reports.files.outcomes import outcome_writers
from elsewhere.reports.files.tables import check_destination, write_table
from elsewhere.reports.reading import complaints, headline
from elsewhere.reports.tally import tally
from elsewhere.runs.cores import usable_cores
from elsewhere.runs.partitions import Due
from elsewhere.settings import Settings
from elsewhere.store.home import Home
from elsewhere.store.table import among
from elsewhere.text.plain import counted
from elsewhere.tracking.plan import Scope
from elsewhere.tracking.publish import read_outcomes
from elsewhere.tracking.sage_format import sage_table


def login_name() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a container may run under a number that has no name
        return ""


def tell_of(imported: Imported) -> None:
    print(headline(imported.reading), f"Manuscripts: {imported.effect}.", *imported.reading.notes, sep="\n")
    for line in complaints(imported.reading):
        print(line, file=sys.stderr)


def _tell_what_else_is_due(due: Due) -> None:
    if any(due):
        print(
            f"Also due in this home: {counted(due.searches, 'search', 'searches')} and "
            f"{counted(due.refreshes, 'refresh', 'refreshes')}. Run `elsewhere track` without a file."
        )


def closing_status(run: Run, outcomes: pa.Table, is_trial: bool = False) -> int:
    """Says what is left to do, and returns the exit status.

    Rows that a trial's limit leaves pending are no failure, nor are missing abstracts.
    """
    pending = outcomes["status"].to_pylist().count("pending")
    for trouble in run.enriched.troubles:
        print(trouble, file=sys.stderr)
    if run.stopped:
        print(run.stopped, file=sys.stderr)
    elif run.failed:
        print(f"{counted(run.failed, 'request')} failed. Repeat the command to try again.", file=sys.stderr)
    if pending:
        print(
            f"{pending:,} left pending, which does not mean unpublished. The column `reason` says why.", file=sys.stderr
        )
    return int(bool(run.stopped or run.failed or (pending and not is_trial)))


def run(arguments: Namespace, settings: Settings) -> int:
    if arguments.out:
        check_destination(arguments.out, arguments.exports)
    finish_erasures(settings, usable_cores())
    imports = import_files(settings, arguments.exports, arguments.journal, arguments.anyway, login_name())
    refresh(settings, up_to=Effort.LIGHT)
    for imported in imports:
        tell_of(imported)
    if news := try_shipped_model(settings):
        print(news)
    keys = keys_in(imports)
    scope = Scope(limit=arguments.limit, search_again=arguments.search_again, keys=keys)
    # What another job imports from now on may stay pending, and is not this run's unfinished work.
    known = read_manuscripts(Home.of(settings), ["manuscript_key"])["manuscript_key"]
    done = run_tracking(settings, scope, show_bar=True, cores=usable_cores())
    refresh(settings, cores=usable_cores())
    outcomes = read_outcomes(settings, keys)
    print(
        f"{counted(len(outcomes), 'manuscript')} tracked, {done.searches:,} due for a search:",
        tally(outcomes, Home.of(settings)),
        sep="\n",
    )
    if done.enriched.found:
        print(f"Fetched {counted(done.enriched.found, 'abstract')} that Crossref lacks.")
    for advice in abstract_advice(settings, outcomes["manuscript_key"]):
        print(advice)
    _tell_what_else_is_due(done.outside)
    if arguments.out:
        if arguments.format == "sage":
            write_table(sage_table(settings, outcomes), arguments.out)
        else:
            write_table(outcomes, arguments.out, outcome_writers(settings))
        print(f"Results: {arguments.out}")
    print(f"Tables: {settings.home}/tables")
    return closing_status(done, among(outcomes, "manuscript_key", known), bool(arguments.limit))

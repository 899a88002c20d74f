"""`elsewhere report`"""

from argparse import Namespace

from elsewhere.errors import InputError
from elsewhere.jobs.refresh import refresh
from elsewhere.reports.board import board_html
from elsewhere.reports.figures import Choice, Figures
from elsewhere.reports.files.outcomes import outcome_writers
from elsewhere.reports.files.tables import check_destination, replace_file, write_table
from elsewhere.reports.report import report_html
from elsewhere.reports.sentences import opening
from elsewhere.runs.cores import usable_cores
from elsewhere.settings import Settings
from elsewhere.store import derived, facts
from elsewhere.store.home import Home
from elsewhere.store.home_settings import Extra, ask_for
from elsewhere.store.schemas.facts import IMPORT_LOG
from elsewhere.store.schemas.tracking import OUTCOMES
from elsewhere.tracking.publish import read_outcomes


def run(arguments: Namespace, settings: Settings) -> int:
    out = arguments.out
    choice = Choice(arguments.journal, arguments.period)
    writers = outcome_writers(settings)
    check_destination(out, endings=[".html"] if arguments.board else [".html", *writers])
    home = Home.of(settings)
    if not (derived.edition_of(home, OUTCOMES) or facts.parts(home, IMPORT_LOG)):
        raise InputError(f"Nothing has been tracked in {settings.home}. Run `elsewhere track EXPORT`, or set --home.")
    is_editors_report = out.suffix.lower() == ".html" and not arguments.board
    if is_editors_report:
        ask_for(home, Extra.FINDINGS)
    refresh(settings, cores=usable_cores())
    figures = Figures.published(settings, choice)
    if choice != Choice() and not figures.total["manuscripts"]:
        journals = "; ".join(row["journal"] for row in figures.fates(None, "")[:30])
        years = ", ".join(row["cohort"] for row in figures.fates("", None))
        raise InputError(f"No manuscript has that journal and period. Journals: {journals}. Periods: {years}.")
    if arguments.board:
        page = board_html(settings, choice).encode()
        replace_file(out, lambda file: file.write(page))
    elif is_editors_report:
        replace_file(out, lambda file: file.write(report_html(settings, choice).encode()))
    else:
        write_table(choice.of_manuscripts(read_outcomes(settings)), out, writers)
    print(*opening(figures), f"Report: {out}", sep="\n")
    return 0

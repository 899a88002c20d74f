"""`elsewhere report`"""

from argparse import Namespace

from elsewhere.errors import InputError
from elsewhere.linking.findings import publish_findings
from elsewhere.reports.board import board_html
from elsewhere.reports.figures import Choice, Figures
from elsewhere.reports.files.outcomes import outcome_writers
from elsewhere.reports.files.tables import check_destination, replace_file, write_table
from elsewhere.reports.report import report_html
from elsewhere.reports.sentences import opening
from elsewhere.reports.statistics import publish_statistics
from elsewhere.runs.cores import usable_cores
from elsewhere.settings import Settings
from elsewhere.store import derived
from elsewhere.store.home import Home
from elsewhere.store.schemas.tracking import OUTCOMES
from elsewhere.tracking.run import read_outcomes


def run(arguments: Namespace, settings: Settings) -> int:
    out, choice, writers = arguments.out, Choice(arguments.journal, arguments.period), outcome_writers(settings)
    check_destination(out, endings=[".html"] if arguments.board else [".html", *writers])
    if not derived.edition_of(Home.of(settings), OUTCOMES):
        raise InputError(f"Nothing has been tracked in {settings.home}. Run `elsewhere track EXPORT`, or set --home.")
    publish_statistics(settings)
    figures = Figures.published(settings, choice)
    if choice != Choice() and not figures.total["manuscripts"]:
        journals = "; ".join(row["journal"] for row in figures.fates(None, "")[:30])
        years = ", ".join(row["cohort"] for row in figures.fates("", None))
        raise InputError(f"No manuscript has that journal and period. Journals: {journals}. Periods: {years}.")
    if arguments.board:
        page = board_html(settings, choice).encode()
        replace_file(out, lambda file: file.write(page))
    elif out.suffix.lower() == ".html":
        publish_findings(settings, usable_cores())
        replace_file(out, lambda file: file.write(report_html(settings, choice).encode()))
    else:
        write_table(choice.of_manuscripts(read_outcomes(settings)), out, writers)
    print(*opening(figures), f"Report: {out}", sep="\n")
    return 0

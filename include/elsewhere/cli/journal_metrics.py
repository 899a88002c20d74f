"""`elsewhere journals import`, `figures`, `issn` and `use`"""

import sys
from argparse import Namespace

from elsewhere.cli.track import login_name
from elsewhere.jobs.refresh import refresh
from elsewhere.journal_metrics.choosing import choose_kind, kinds_held
from elsewhere.journal_metrics.imports import give_issns, import_metrics, metric_imports
from elsewhere.journal_metrics.reading import read_metrics
from elsewhere.reports.journal_metrics import own_journals, without_metric
from elsewhere.reports.reading import first_few
from elsewhere.runs.cores import usable_cores
from elsewhere.settings import Settings
from elsewhere.sheets.reader import read_file
from elsewhere.store.home import Home


def _import(arguments: Namespace, settings: Settings) -> None:
    data = read_file(arguments.file)
    table = read_metrics(arguments.file.name, data, settings.encoding, arguments.column, arguments.year)
    import_metrics(Home.of(settings), table, data, login_name())
    print(table)
    for line in first_few(table.complaints):
        print(line, file=sys.stderr)
    if any(row["year"] is None for row in table.rows):
        print("Without a year, it counts where no other table does. To give one, repeat the command with --year.")


def _tell_who_has_a_figure(home: Home) -> None:
    if not kinds_held(home):
        print("The home has no journal figures. Give a table of them to `elsewhere journals import`.")
        return
    for row in own_journals(home):
        name = row["journal"]
        year = row["year"] or "no stated year"
        if row["figure"] is None:
            print(f'{name} has no figure. Give its ISSN: elsewhere journals issn "{name}" ISSN')
        else:
            print(f"{name}: {row['kind']} {row['figure']:g} for {year} ({row['source']})")
    lacking = [
        f"{row['count_all']:8,}  {row['match_journal'] or 'Not named'}  {row['match_issns'] or ''}".rstrip()
        for row in without_metric(home)
    ]
    if lacking:
        print("Destinations without a figure, and their manuscripts:", *first_few(lacking), sep="\n")


def run(arguments: Namespace, settings: Settings) -> None:
    home = Home.of(settings)
    if arguments.action == "import":
        _import(arguments, settings)
    elif arguments.action == "issn":
        give_issns(home, arguments.name, " ".join(arguments.issns))
    elif arguments.action == "use":
        choose_kind(home, arguments.kind)
    if arguments.action == "figures":
        for entry in metric_imports(home):
            print(f"{entry['import_id']}  {entry['file']}: {entry['holds']}")
    else:
        refresh(settings, cores=usable_cores())
    _tell_who_has_a_figure(home)

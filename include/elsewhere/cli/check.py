"""Runs `elsewhere check`, which shows how an export would be read and imports nothing."""

from argparse import Namespace

from elsewhere.exports.reader import read_export
from elsewhere.register.taught_words import lessons_for
from elsewhere.reports.files.tables import check_destination, write_table
from elsewhere.reports.reading import describe
from elsewhere.settings import Settings
from elsewhere.sheets.reader import read_file
from elsewhere.store.home import Home
from elsewhere.store.rows import manuscript_row
from elsewhere.store.schemas.tracking import MANUSCRIPT_COLUMNS, OFFICE_COLUMNS
from elsewhere.store.table import Table

_CHECKED = Table("checked", "The manuscripts that would be tracked.", (*MANUSCRIPT_COLUMNS, *OFFICE_COLUMNS))


def run(arguments: Namespace, settings: Settings) -> int:
    export = arguments.export
    if arguments.out:
        check_destination(arguments.out, [export])
    lessons = lessons_for(Home.of(settings), arguments.journal)
    reading = read_export(export.name, read_file(export), settings, arguments.journal, lessons)
    if arguments.out:
        rows = [manuscript_row(manuscript) for manuscript in reading.rejected]
        write_table(_CHECKED.build(rows), arguments.out)
    print(describe(reading))
    return 0

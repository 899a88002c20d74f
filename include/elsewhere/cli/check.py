"""`elsewhere check`"""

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
    if arguments.out:
        check_destination(arguments.out, [arguments.export])
    lessons = lessons_for(Home.of(settings), arguments.journal)
    reading = read_export(arguments.export.name, read_file(arguments.export), settings, arguments.journal, lessons)
    if arguments.out:
        write_table(_CHECKED.build([manuscript_row(manuscript) for manuscript in reading.rejected]), arguments.out)
    print(describe(reading))
    return 0

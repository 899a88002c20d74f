"""`elsewhere lookup`"""

import sys
from argparse import Namespace
from collections import Counter

from elsewhere.cli.track import closing_status
from elsewhere.jobs.refresh import refresh
from elsewhere.jobs.track import look_up
from elsewhere.lookup.sheet import answered, read_titles
from elsewhere.lookup.titles import ANSWER, answers
from elsewhere.reports.files.tables import check_destination, write_table
from elsewhere.reports.reading import first_few
from elsewhere.runs.cores import usable_cores
from elsewhere.settings import Settings
from elsewhere.sheets.reader import read_file
from elsewhere.store.areas import LOOKUP
from elsewhere.text.plain import counted


def run(arguments: Namespace, settings: Settings) -> int:
    check_destination(arguments.out, [arguments.file])
    titles = read_titles(arguments.file.name, read_file(arguments.file), settings)
    for line in [*titles.notes, *first_few(titles.complaints)]:
        print(line, file=sys.stderr)
    done = look_up(settings, LOOKUP, titles.references, arguments.search_again, show_bar=True, cores=usable_cores())
    found = answers(settings, LOOKUP)
    refresh(settings, cores=usable_cores())
    if erased := {one.key for one in titles.references} - found.keys():
        print(f"{counted(len(erased), 'title')} erased from the home meanwhile, and left pending.", file=sys.stderr)
        found |= {key: dict.fromkeys(ANSWER) | {"status": "pending"} for key in erased}
    table = answered(titles, found)
    write_table(table, arguments.out)
    statuses = Counter(found[one.key]["status"] for one in titles.references)
    given = sum(isinstance(ask, str) for ask in titles.asks)
    print(f"{counted(len(table), 'row')}: {given:,} had a DOI, {statuses.total():,} were looked up.")
    for status, count in statuses.most_common():
        print(f"{count:8,}  {status}")
    for name in ANSWER:
        if f"original_{name}" in table.column_names and f"original_{name}" not in titles.header:
            print(f"Your own column {name} is now original_{name}.")
    if statuses["review"]:
        print("Under `review` the DOI is only a candidate. Decide with `elsewhere review`, then repeat this command.")
    print(f"Results: {arguments.out}")
    return closing_status(done, table)

"""`elsewhere preprints`"""

import sys
from argparse import Namespace

from elsewhere.lookup.doi_list import read_dois
from elsewhere.lookup.preprints import find_preprints
from elsewhere.reports.files.tables import check_destination, write_table
from elsewhere.reports.reading import first_few
from elsewhere.runs.progress import search_bar
from elsewhere.settings import Settings
from elsewhere.sheets.reader import read_file
from elsewhere.text.plain import counted


def run(arguments: Namespace, settings: Settings) -> int:
    name = arguments.file.name
    check_destination(arguments.out, [arguments.file])
    dois, complaints = read_dois(name, read_file(arguments.file), settings)
    with search_bar(len(dois), True) as bar:
        found = find_preprints(settings, dois, arguments.search_again, bar.update)
    write_table(found.links, arguments.out)
    print(f"{counted(len(dois), 'DOI')}, {counted(len(found.links), 'link')}.\nResults: {arguments.out}")
    said = first_few(complaints + [f"{name}: there is no record of {doi}. Check it." for doi in found.unknown])
    if found.unanswered:
        said += first_few([f"Not searched: {doi}" for doi in found.unanswered])
        said += [found.stopped or "Requests failed. Repeat the command to try again."]
        said += [f"{counted(len(found.unanswered), 'DOI')} left unanswered, which does not mean that there is no link."]
    for line in said:
        print(line, file=sys.stderr)
    return int(bool(found.unanswered))

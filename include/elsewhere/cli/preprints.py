"""Runs `elsewhere preprints`, which links the DOIs in a file to their preprints or their articles."""

import sys
from argparse import Namespace

from elsewhere.lookup.doi_list import read_dois
from elsewhere.lookup.preprints import Found, find_preprints
from elsewhere.reports.files.tables import check_destination, write_table
from elsewhere.reports.reading import first_few
from elsewhere.runs.progress import search_bar
from elsewhere.settings import Settings
from elsewhere.sheets.reader import read_file
from elsewhere.text.plain import counted


def _about_unanswered(found: Found) -> list[str]:
    """Returns the lines that say which DOIs were not searched for, and why."""
    return [
        *first_few([f"Not searched: {doi}" for doi in found.unanswered]),
        found.stopped or "Requests failed. Repeat the command to try again.",
        f"{counted(len(found.unanswered), 'DOI')} left unanswered, which does not mean that there is no link.",
    ]


def run(arguments: Namespace, settings: Settings) -> int:
    name = arguments.file.name
    check_destination(arguments.out, [arguments.file])
    dois, complaints = read_dois(name, read_file(arguments.file), settings)
    with search_bar(len(dois), True) as bar:
        found = find_preprints(settings, dois, arguments.search_again, bar.update)
    write_table(found.links, arguments.out)
    print(f"{counted(len(dois), 'DOI')}, {counted(len(found.links), 'link')}.\nResults: {arguments.out}")

    unknown = [f"{name}: there is no record of {doi}. Check it." for doi in found.unknown]
    warnings = first_few(complaints + unknown)
    if found.unanswered:
        warnings += _about_unanswered(found)
    for warning in warnings:
        print(warning, file=sys.stderr)
    return 1 if found.unanswered else 0

"""`elsewhere link`"""

import sys
from argparse import Namespace

from elsewhere.jobs.link import link
from elsewhere.linking.corpora import source_of
from elsewhere.reports.files.tables import check_destination, write_table
from elsewhere.reports.reading import first_few
from elsewhere.runs.cores import usable_cores
from elsewhere.settings import Settings
from elsewhere.store.schemas.linking import LINKS, NEVER_LINK
from elsewhere.store.table import among
from elsewhere.text.plain import counted


def run(arguments: Namespace, settings: Settings) -> int:
    lists = {table: path for table, path in ((LINKS, arguments.links), (NEVER_LINK, arguments.never_link)) if path}
    if arguments.out:
        check_destination(arguments.out, [*arguments.files, *lists.values()])
    linked = link(settings, arguments.files, lists, usable_cores())
    for line in first_few(linked.remarks):
        print(line, file=sys.stderr)
    print(f"{counted(len(linked.records), 'record')}, {counted(linked.articles, 'article')}.")
    if linked.retired:
        print(f"{counted(linked.retired, 'merged id')} retired. The table merged_id_changes has the new ones.")
    if arguments.out:
        named = [source_of(path.name) for path in arguments.files]
        write_table(among(linked.records, "source", named) if named else linked.records, arguments.out)
        print(f"Results: {arguments.out}")
    print(f"Tables: {settings.home}/tables")
    return 0

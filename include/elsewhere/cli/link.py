"""`elsewhere link`"""

import sys
from argparse import Namespace

from elsewhere.linking.corpora import source_of
from elsewhere.linking.run import keep_pairs, link_articles
from elsewhere.reports.files.tables import check_destination, write_table
from elsewhere.reports.reading import first_few
from elsewhere.runs.cores import usable_cores
from elsewhere.settings import Settings
from elsewhere.store import derived
from elsewhere.store.home import Home
from elsewhere.store.schemas.linking import ARTICLE_SOURCES, LINKS, NEVER_LINK
from elsewhere.text.plain import counted


def run(arguments: Namespace, settings: Settings) -> int:
    lists = {table: path for table, path in ((LINKS, arguments.links), (NEVER_LINK, arguments.never_link)) if path}
    if arguments.out:
        check_destination(arguments.out, [*arguments.files, *lists.values()])
    for table, path in lists.items():
        keep_pairs(settings, table, path)
    done = link_articles(settings, arguments.files, usable_cores())
    for line in first_few(done.said):
        print(line, file=sys.stderr)
    print(f"{counted(done.records, 'record')}, {counted(done.articles, 'article')}.")
    if done.retired:
        print(f"{counted(done.retired, 'merged id')} retired. The table merged_id_changes has the new ones.")
    if arguments.out:
        named = ("source", [source_of(path.name) for path in arguments.files]) if arguments.files else None
        write_table(derived.read(Home.of(settings), ARTICLE_SOURCES, where=named), arguments.out)
        print(f"Results: {arguments.out}")
    print(f"Tables: {settings.home}/tables")
    return 0

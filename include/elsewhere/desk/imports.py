"""Lists the imports that an account may see."""

from elsewhere.register.log import arrival, current_name, import_log, renamings, rows_path
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.store.home import Home
from elsewhere.store.schemas.facts import IMPORT_ROWS
from elsewhere.store.table import Row


def visible_imports(home: Home, visible: VisibleJournals) -> list[Row]:
    """Returns the entries of the import log that an account may see, in order of arrival.

    A file's name and counts tell of all the journals in it, so every one of those must be visible.
    """
    log = import_log(home)
    if not visible.is_restricted:
        return log
    renamed = renamings(home)

    def is_visible(entry: Row) -> bool:
        rows = IMPORT_ROWS.read(home, rows_path(entry["reading"]), ["journal"])
        names_in_file = rows["journal"].unique().to_pylist()
        journals = [current_name(name or "", arrival(entry), renamed) for name in names_in_file]
        return bool(journals) and visible.covers(*journals)

    return [entry for entry in log if entry["reading"] and is_visible(entry)]

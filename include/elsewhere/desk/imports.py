"""The imports as an account may see them."""

from elsewhere.register.log import arrival, current_name, import_log, renamings, rows_path
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.store.home import Home
from elsewhere.store.schemas.facts import IMPORT_ROWS
from elsewhere.store.table import Row


def visible_imports(home: Home, visible: VisibleJournals) -> list[Row]:
    """In order of arrival. A file's name and counts tell of all its journals, so the limit must cover them all."""
    log = import_log(home)
    if not visible.is_restricted:
        return log
    renamed = renamings(home)

    def is_covered(entry: Row) -> bool:
        written = IMPORT_ROWS.read(home, rows_path(entry["reading"]), ["journal"])["journal"].unique().to_pylist()
        return bool(written) and visible.covers(
            *(current_name(name or "", arrival(entry), renamed) for name in written)
        )

    return [entry for entry in log if entry["reading"] and is_covered(entry)]

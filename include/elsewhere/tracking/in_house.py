"""Tells whether a work appeared in one of the user's own journals."""

import re
from collections.abc import Iterable

from elsewhere.records import Work, digest
from elsewhere.register.journals import list_journals
from elsewhere.settings import Settings
from elsewhere.store.areas import MAIN, Area
from elsewhere.store.home import Home
from elsewhere.store.home_settings import with_home_settings
from elsewhere.text.journals import journal_key


class OwnJournals:
    """The user's journals, read from a list of names, ISSNs and DOI prefixes with semicolons between them.

    `imported` names the journals whose exports the home holds. They need not be listed, and are then not in house.
    """

    def __init__(self, listed: str, imported: Iterable[str] = ()) -> None:
        self._imported = set(map(journal_key, imported)) - {""}
        self.imported_version = digest(*sorted(self._imported))
        entries = [entry.strip() for entry in re.split(r"[;\n]", listed) if entry.strip()]
        prefixes = [entry.lower() for entry in entries if re.match(r"10\.\d{4}", entry)]
        self._prefixes = tuple(prefix if "/" in prefix else f"{prefix}/" for prefix in prefixes)
        self._keys = {journal_key(entry) for entry in entries} - {""}

    def hold(self, work: Work, rejecting: Iterable[str]) -> bool:
        """Says whether the work is in a listed journal, or in the rejecting one under any of its names."""
        name = journal_key(work.journal)
        if name and name in map(journal_key, rejecting):
            return True
        is_listed = not self._keys.isdisjoint(map(journal_key, (work.journal, *work.issns)))
        return is_listed or work.doi.startswith(self._prefixes)

    def have_exports_of(self, work: Work) -> bool:
        return journal_key(work.journal) in self._imported


def own_journals(settings: Settings, area: Area = MAIN) -> OwnJournals:
    journals = [] if area.holds_references else list_journals(Home.of(settings))
    imported = [name for journal in journals for name in (journal.name, *journal.other_names)]
    return OwnJournals(with_home_settings(settings).in_house or "", imported)

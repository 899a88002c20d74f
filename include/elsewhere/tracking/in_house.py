"""Tells whether a work appeared in one of the user's own journals."""

import re
from collections.abc import Iterable

from elsewhere.records import Work
from elsewhere.text.journals import journal_key


class OwnJournals:
    """The user's journals, read from a list of names, ISSNs and DOI prefixes with semicolons between them."""

    def __init__(self, listed: str) -> None:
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

"""The user's own journals."""

import re
from collections.abc import Iterable

from elsewhere.records import Work
from elsewhere.text.journals import journal_key


class OwnJournals:
    """From names, ISSNs and DOI prefixes, separated by semicolons."""

    def __init__(self, listed: str) -> None:
        entries = [entry.strip() for entry in re.split(r"[;\n]", listed) if entry.strip()]
        prefixes = [entry.lower() for entry in entries if re.match(r"10\.\d{4}", entry)]
        self._prefixes = tuple(prefix if "/" in prefix else f"{prefix}/" for prefix in prefixes)
        self._keys = {journal_key(entry) for entry in entries} - {""}

    def hold(self, work: Work, rejecting: Iterable[str]) -> bool:
        """The rejecting journal is in house under any of its names, listed or not."""
        if (name := journal_key(work.journal)) and name in map(journal_key, rejecting):
            return True
        return work.doi.startswith(self._prefixes) or not self._keys.isdisjoint(
            map(journal_key, (work.journal, *work.issns))
        )

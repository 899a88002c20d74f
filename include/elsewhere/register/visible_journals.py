"""Says which journals' manuscripts an account may see."""

from collections.abc import Iterable
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.register.log import current_name, map_texts, renamings
from elsewhere.store.home import Home
from elsewhere.store.table import value_set
from elsewhere.text.journals import journal_key


@dataclass(frozen=True)
class VisibleJournals:
    """The journals that an account may see. By default that is all of them.

    An account that is restricted to some journals never sees the manuscripts that have no journal.
    """

    keys: frozenset[str] | None = None  # the `journal_key` of each; None if the account is not restricted

    @classmethod
    def to(cls, home: Home, journals: Iterable[str]) -> "VisibleJournals":
        """Returns a restriction to `journals`.

        A journal that was renamed is visible under both names, because some tables may still have the old one.
        """
        renamed = renamings(home)
        keys = set()
        for journal in journals:
            keys.add(journal_key(journal))
            keys.add(journal_key(current_name(journal, "", renamed)))
        return cls(frozenset(keys - {""}))

    @property
    def is_restricted(self) -> bool:
        return self.keys is not None

    def covers(self, *journals: str | None) -> bool:
        """Tells whether the account may see every one of `journals`."""
        if self.keys is None:
            return True
        return all(journal_key(journal or "") in self.keys for journal in journals)

    def filter(self, rows: pa.Table, column: str = "journal") -> pa.Table:
        """Returns the rows whose journal the account may see."""
        if self.keys is None:
            return rows
        row_keys = map_texts(rows[column], journal_key)
        return rows.filter(pc.is_in(row_keys, value_set=value_set(self.keys)))

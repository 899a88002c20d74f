"""The journals that an account may see."""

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
    keys: frozenset[str] | None = None  # None is no limit. Manuscripts without a journal are outside every limit

    @classmethod
    def to(cls, home: Home, journals: Iterable[str]) -> "VisibleJournals":
        """It follows a renaming, and keeps the old name for the tables that have not caught up."""
        renamed = renamings(home)
        names = (name for journal in journals for name in (journal, current_name(journal, "", renamed)))
        return cls(frozenset(map(journal_key, names)) - {""})

    @property
    def is_restricted(self) -> bool:
        return self.keys is not None

    def covers(self, *journals: str | None) -> bool:
        return self.keys is None or all(journal_key(journal or "") in self.keys for journal in journals)

    def filter(self, rows: pa.Table, column: str = "journal") -> pa.Table:
        if self.keys is None:
            return rows
        return rows.filter(pc.is_in(map_texts(rows[column], journal_key), value_set=value_set(self.keys)))

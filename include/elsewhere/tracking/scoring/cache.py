"""What each outcome was derived from, so that only what has changed is scored again."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from importlib.metadata import version

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.matching.model import Model
from elsewhere.records import digest
from elsewhere.settings import Settings
from elsewhere.store import derived, facts
from elsewhere.store.home import Home
from elsewhere.store.schemas.facts import SCORED, SEARCHES
from elsewhere.store.schemas.journal_metrics import JOURNALS
from elsewhere.store.schemas.tracking import ACCEPTED_OUTCOMES, CANDIDATES, CHANGES, MANUSCRIPTS, OUTCOMES, WORKS
from elsewhere.store.table import TEXT
from elsewhere.tracking.fetched_abstracts import fetched_dois
from elsewhere.tracking.watch import refresh_list, watch_list

# In the order in which they are swapped in.
TABLES = (MANUSCRIPTS, WORKS, CANDIDATES, CHANGES, JOURNALS, ACCEPTED_OUTCOMES, OUTCOMES, SCORED)
INPUT_COLUMNS = ["rules", "content", "abstract_key", "searches", "error", "gaps", "verdicts", "refresh", "fetched"]
RULES = 5  # raise it with any change to features or decisions, so that stored outcomes are derived again


def is_whole(home: Home) -> bool:
    """Tables of different editions mean a crash between two swaps, or a deleted table."""
    editions = {derived.edition_of(home, table) for table in TABLES}
    return len(editions) == 1 and editions != {""}


def is_unscored(home: Home) -> bool:
    """Whether there are searches, and no record of how they were scored."""
    return bool(facts.parts(home, SEARCHES)) and not len(derived.read(home, SCORED, ["rules"]).drop_null())


def scored_frame(rows: pa.Table) -> pd.DataFrame:
    return rows.to_pandas(date_as_object=False).set_index("manuscript_key")


def read_scored(home: Home) -> pd.DataFrame:
    return scored_frame(derived.read(home, SCORED))


def read_reusable(home: Home) -> pd.DataFrame:
    """Nothing, unless the tables that it describes are all there."""
    return read_scored(home) if is_whole(home) else scored_frame(SCORED.empty())


def doi_lines(dois: Iterable[str]) -> str | None:
    """As text, which pandas holds far more cheaply than lists."""
    return "\n".join(dois) or None


def dois_in(column: pd.Series) -> set[str]:
    return {doi for lines in column.dropna() for doi in lines.split("\n")}


def of_dois(column: pd.Series, dois: pd.Series) -> pd.Series:
    return column.reindex(dois).set_axis(dois.index)


def _count_among(column: pd.Series, dois: pa.Array) -> np.ndarray:
    """For each row of `doi_lines`, how many are among these."""
    lists = pc.split_pattern(pa.array(column.fillna("").tolist(), TEXT), "\n")
    rows = pc.list_parent_indices(lists).filter(pc.is_in(pc.list_flatten(lists), value_set=dois))
    return np.bincount(rows.to_numpy(), minlength=len(column))


@dataclass(frozen=True)
class ScoringInputs:
    """What the facts say now. They are read before scoring, so one that comes meanwhile makes its outcome stale."""

    watched: pd.DataFrame
    refreshes: pd.DataFrame
    fetched: pa.Array  # the DOIs whose abstracts a service has supplied
    today: date

    def _of(self, scored: pd.DataFrame) -> pd.DataFrame:
        return self.watched.reindex(scored.index).assign(
            refresh=of_dois(self.refreshes["checksum"], scored["doi"]),
            fetched=_count_among(scored["bare_dois"], self.fetched),
        )

    def noted_in(self, rows: pa.Table) -> pa.Table:
        """New rows of `scored`, with their grounds."""
        scored = scored_frame(rows)
        scored[INPUT_COLUMNS] = self._of(scored)[INPUT_COLUMNS]
        return SCORED.conformed(pa.Table.from_pandas(scored.reset_index()))

    def still_current(self, scored: pd.DataFrame) -> pd.DataFrame:
        """The rows that scoring again would not change."""
        now = self._of(scored)
        are_same = [(now[name] == scored[name]) | (now[name].isna() & scored[name].isna()) for name in INPUT_COLUMNS]
        # A cover date counts differently before and after it has come.
        day = pd.Timestamp(self.today)
        has_aged = (scored["scored_on"] != day) & (scored["latest_date"] > scored["scored_on"].clip(upper=day))
        return scored[pd.concat(are_same, axis=1).all(axis=1) & ~has_aged]


def read_scoring_inputs(settings: Settings, model: Model) -> ScoringInputs:
    home = Home.of(settings)
    watched = watch_list(settings).assign(rules=digest(version("elsewhere"), RULES, model.version, settings.in_house))
    return ScoringInputs(watched, refresh_list(home), fetched_dois(home), settings.today)

"""What each outcome was derived from, so that only what has changed is scored again."""

from datetime import date

import pandas as pd

from elsewhere.store import derived, facts
from elsewhere.store.fact_schemas import SCORED, SEARCHES
from elsewhere.store.home import Home
from elsewhere.store.schemas import ACCEPTED_OUTCOMES, CANDIDATES, CHANGES, MANUSCRIPTS, OUTCOMES, WORKS

# In the order in which they are swapped in.
TABLES = (MANUSCRIPTS, WORKS, CANDIDATES, CHANGES, ACCEPTED_OUTCOMES, OUTCOMES, SCORED)
GROUNDS = ["rules", "content", "abstract_key", "searches", "error", "verdicts", "refresh"]


def is_whole(home: Home) -> bool:
    """Tables of different editions mean a crash between two swaps, or a deleted table."""
    editions = {derived.edition_of(home, table) for table in TABLES}
    return len(editions) == 1 and editions != {""}


def is_unscored(home: Home) -> bool:
    """Whether there are searches, and no record of how they were scored."""
    return bool(facts.parts(home, SEARCHES)) and not len(derived.read(home, SCORED, ["rules"]).drop_null())


def read_scored(home: Home) -> pd.DataFrame:
    return derived.read(home, SCORED).to_pandas(date_as_object=False).set_index("manuscript_key")


def is_current(grounds: pd.DataFrame, scored: pd.DataFrame, today: date) -> pd.Series:
    """Both have a row for each manuscript, in one order."""
    are_same = [(grounds[name] == scored[name]) | (grounds[name].isna() & scored[name].isna()) for name in GROUNDS]
    # A cover date counts differently before and after it has come.
    day = pd.Timestamp(today)
    has_aged = (scored["scored_on"] != day) & (scored["latest_date"] > scored["scored_on"].clip(upper=day))
    return pd.concat(are_same, axis=1).all(axis=1) & ~has_aged

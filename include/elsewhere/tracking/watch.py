"""How far each tracked manuscript has been watched, read without its text."""

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.register.manuscripts import key_aliases, read_manuscripts, tracked_decisions, under_present_keys
from elsewhere.settings import Settings
from elsewhere.store import facts
from elsewhere.store.home import Home
from elsewhere.store.schemas.facts import REFRESHES, REVIEWS, SEARCHES
from elsewhere.store.table import among, with_columns

_KEY = "manuscript_key"


def _frame(rows: pa.Table) -> pd.DataFrame:
    return rows.to_pandas(date_as_object=False)


def _with_defaults(answers: pa.Table, day: str) -> pa.Table:
    """Format 1 did not note the source. A snapshot is cheap to ask again, and Crossref is not."""
    return with_columns(
        answers,
        source=pc.fill_null(answers["source"], "api"),
        complete_until=pc.coalesce(answers["complete_until"], answers[day]),
        checksum=pc.fill_null(answers["checksum"], 1),
    ).sort_by("stamp")


def _searches(home: Home, manuscripts: pa.Table, aliases: dict[str, str]) -> pd.DataFrame:
    """A search counts only if it was for the title and names that the manuscript has now."""
    stored = facts.read(home, SEARCHES, ["searched_on", "error", "gaps", "source", "complete_until", "checksum"])
    stored = with_columns(stored, is_format_1=pc.is_null(stored["checksum"]))
    stored = _with_defaults(under_present_keys(stored, aliases), "searched_on")
    # By each manuscript's place, since numbers are far quicker to group and join than keys.
    places = pc.index_in(stored[_KEY], value_set=manuscripts[_KEY].combine_chunks())
    is_current = pc.equal(stored["query"], manuscripts["query"].take(places))
    stored = with_columns(stored.drop_columns([_KEY, "query", "result", "stamp"]), place=places)
    tries = _frame(stored.filter(is_current))
    successes = tries[tries["error"].isna()]
    last = successes.drop_duplicates("place", keep="last").set_index("place").drop(columns="error")
    # The last counts twice, since the order of two answers says which form of a record is the newer.
    last["checksum"] += successes.groupby("place", sort=False)["checksum"].sum()
    last_try = tries.drop_duplicates("place", keep="last").set_index("place")
    found = last.reindex(range(len(manuscripts))).assign(error=last_try["error"].reindex(range(len(manuscripts))))
    return found.rename(columns={"checksum": "searches"})


def _verdicts(home: Home, aliases: dict[str, str]) -> pd.Series:
    stamps = under_present_keys(facts.read(home, REVIEWS, [_KEY]), aliases).group_by(_KEY).aggregate([("stamp", "max")])
    return _frame(stamps).set_index(_KEY)["stamp_max"]


def watch_list(settings: Settings) -> pd.DataFrame:
    """By manuscript key: its dates, its last search that succeeded, any later `error`, and its last verdict."""
    home, tracked = Home.of(settings), tracked_decisions(settings)
    columns = [_KEY, "journal", "decision", "submitted", "decided", "imported_on", "query", "content", "other_keys"]
    manuscripts = among(read_manuscripts(home, [*columns, "abstract_key"]), "decision", tracked)
    aliases = key_aliases(manuscripts)
    watched = _frame(manuscripts.drop_columns(["query", "other_keys"])).set_index(_KEY)
    searches = _searches(home, manuscripts, aliases).set_axis(watched.index)
    return pd.concat([watched, searches], axis=1).assign(verdicts=_verdicts(home, aliases).reindex(watched.index))


def refresh_list(home: Home) -> pd.DataFrame:
    """By DOI: when and where it was last asked for, and the `checksum` and day of the last record that came."""
    columns = ["refreshed_on", "source", "complete_until", "checksum"]
    tries = _frame(_with_defaults(facts.read(home, REFRESHES, columns), "refreshed_on"))
    answers = tries[tries["missing"].isna()].drop_duplicates("doi", keep="last").set_index("doi")
    last = tries.drop_duplicates("doi", keep="last").set_index("doi")
    return last[["refreshed_on", "source"]].join(answers[["complete_until", "checksum"]])

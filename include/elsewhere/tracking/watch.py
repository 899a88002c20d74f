"""How far each tracked manuscript has come, read without its text."""

import pandas as pd

from elsewhere.settings import Settings
from elsewhere.store import facts
from elsewhere.store.home import Home
from elsewhere.store.schemas import REGISTER, SEARCHES


def tracked_decisions(settings: Settings) -> list[str]:
    if settings.area:
        return ["reference"]
    return ["rejected", "accepted"] if settings.track_accepted else ["rejected"]


def search_progress(settings: Settings) -> pd.DataFrame:
    """By manuscript key. A search counts only if it was for the title and names that the manuscript has now."""
    home = Home.of(settings)
    columns = ["journal", "decision", "submitted", "decided", "imported_on", "query"]
    manuscripts = facts.read(home, REGISTER, columns).to_pandas(date_as_object=False)
    manuscripts = manuscripts[manuscripts["decision"].isin(tracked_decisions(settings))]
    searches = facts.read(home, SEARCHES, ["searched_on", "error"]).to_pandas(date_as_object=False).sort_values("stamp")
    pair = ["manuscript_key", "query"]
    last_try = searches.drop_duplicates(pair, keep="last")[[*pair, "error", "stamp"]]
    last_success = searches[searches["error"].isna()].drop_duplicates(pair, keep="last")[[*pair, "searched_on"]]
    return (
        manuscripts.merge(last_try.rename(columns={"stamp": "tried"}), on=pair, how="left")
        .merge(last_success, on=pair, how="left")
        .set_index("manuscript_key")
    )

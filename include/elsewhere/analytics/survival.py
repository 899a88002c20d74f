"""Kaplan–Meier curves, many at once."""

import numpy as np
import pandas as pd

_MONTH = 365.25 / 12


def kaplan_meier(watched: pd.DataFrame) -> pd.DataFrame:
    """Each row has a curve's `number`, the `days` for which it was watched, and whether it was then `published`."""
    steps = watched.groupby(["number", "days"])["published"].agg(published="sum", leaving="size").reset_index()
    curve = steps["number"]
    leaving = steps["leaving"].groupby(curve)
    steps["at_risk"] = leaving.transform("sum") - leaving.cumsum() + steps["leaving"]
    steps["unpublished"] = (1 - steps["published"] / steps["at_risk"]).groupby(curve).cumprod()
    greenwood = steps["published"] / (steps["at_risk"] * (steps["at_risk"] - steps["published"]).clip(lower=1))
    steps["variance"] = greenwood.groupby(curve).cumsum()
    steps["month"] = np.ceil(steps["days"] / _MONTH).astype(int)
    ways = {"at_risk": "first", "published": "sum", "leaving": "sum", "unpublished": "last", "variance": "last"}
    months = steps.groupby(["number", "month"]).agg(ways).reset_index()
    # The log-log form keeps the interval between 0 and 1. At exactly 0 or 1 it has none.
    inner = months["unpublished"].where(months["unpublished"].between(0, 1, inclusive="neither"))
    stretch = np.exp(1.959964 * np.sqrt(months["variance"]) / -np.log(inner))
    return months.assign(
        censored=months["leaving"] - months["published"],
        share_published=1 - months["unpublished"],
        low=1 - inner ** (1 / stretch),
        high=1 - inner**stretch,
    )

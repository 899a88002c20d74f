"""Ids that last from run to run."""

import pandas as pd

from elsewhere.records import digest

RECORD = ["source", "id"]


def assign_ids(records: pd.DataFrame, before: pd.DataFrame, retired: set[str]) -> tuple[pd.Series, pd.DataFrame]:
    """Each record's merged id, and the ids that retire with their successors.

    `records` has source, id and group, in order of source and id. `before` has source, id and merged_id.
    A group keeps an id only if it has all of that id's records, and none of another's.
    """
    now = records.merge(before.rename(columns={"merged_id": "old"}), on=RECORD, how="left")
    shares = now.groupby(["group", "old"]).size().rename("records").reset_index()
    is_whole = shares["records"] == before["merged_id"].value_counts().reindex(shares["old"]).to_numpy()
    kept = shares[is_whole & ~shares.duplicated("group", keep=False)].set_index("group")["old"]

    used = retired | set(before["merged_id"].tolist())
    firsts = now[~now["group"].isin(kept.index)].drop_duplicates("group")
    ids = dict(zip(kept.index.tolist(), kept.tolist(), strict=True))
    for group, source, identifier in zip(*(firsts[name].tolist() for name in ("group", *RECORD)), strict=True):
        # The prefix keeps a spreadsheet from reading an id such as 12e34 as a number.
        new = f"a{digest(source, identifier)}"
        while new in used:
            new = f"a{digest(new)}"
        ids[group] = new

    moved = shares[~shares["group"].isin(kept.index)]
    changes = list(zip(moved["old"].tolist(), map(ids.get, moved["group"].tolist()), strict=True))
    changes += [(old, None) for old in set(before["merged_id"].tolist()) - set(shares["old"].tolist())]
    table = pd.DataFrame(sorted(changes), columns=["old_merged_id", "new_merged_id"], dtype="str")
    return now["group"].map(ids).astype("str"), table

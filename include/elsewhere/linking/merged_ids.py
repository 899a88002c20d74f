"""Gives each article a merged id that lasts from one linking to the next.

Which id a group has depends on the groups before it, so the ids are history and are stored as facts. A group keeps an
id only if it has all of that id's records, and none of another's. Otherwise the id retires, and is never used again.
"""

import uuid
from collections.abc import Collection
from datetime import date

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.records import digest
from elsewhere.store import facts
from elsewhere.store.home import Home, stamp
from elsewhere.store.schemas.linking import ARTICLE_SOURCES, MERGED_ID_LOG, RETIRED_IDS
from elsewhere.store.sql_steps import SqlStep, run_steps
from elsewhere.store.table import COUNT, FLAG, TEXT, Column, value_set, with_columns, without

_RECORD = (ARTICLE_SOURCES.column("source"), ARTICLE_SOURCES.column("id"))
_GROUP = Column("group_number", COUNT, "The records that are one article now")
_OLD_ID = Column("old_id", TEXT, "A merged id that was in use before")
_KEPT_ID = Column("kept_id", TEXT, "The id that the group keeps; null if it needs a new one")

_SHARES = SqlStep(
    "shares",
    (_GROUP, _OLD_ID, Column("records", COUNT, "How many of that id's records the group has")),
    """
    SELECT group_number, merged_id AS old_id, count(*) AS records
    FROM records
    JOIN before USING (source, id)
    GROUP BY group_number, merged_id
    """,
)
_KEPT_IDS = SqlStep(
    "kept_ids",
    (_GROUP, _KEPT_ID),
    """
    SELECT group_number, any_value(old_id) AS kept_id
    FROM shares
    JOIN (SELECT merged_id AS old_id, count(*) AS all_records FROM before GROUP BY merged_id) USING (old_id)
    GROUP BY group_number
    HAVING count(*) = 1 AND bool_and(records = all_records)
    """,
)
_RECORDS_WITH_KEPT_IDS = SqlStep(
    "records_with_kept_ids",
    (*_RECORD, _GROUP, _KEPT_ID, Column("names_group", FLAG, "Whether a new id is to be made from this record")),
    """
    SELECT *, kept_id IS NULL AND place = min(place) OVER (PARTITION BY group_number) AS names_group
    FROM records
    LEFT JOIN kept_ids USING (group_number)
    ORDER BY place
    """,
)
_FATES_OF_OLD_IDS = SqlStep(
    "fates_of_old_ids",
    (RETIRED_IDS.column("old_merged_id"), Column("successors", pa.list_(TEXT), "The ids that its records have now")),
    """
    SELECT before.merged_id AS old_merged_id, list(DISTINCT now.merged_id) FILTER (now.merged_id NOT NULL) AS successors
    FROM before
    LEFT JOIN now USING (source, id)
    WHERE before.merged_id NOT IN (SELECT merged_id FROM now)
    GROUP BY before.merged_id
    """,
)
_RETIREMENTS = SqlStep(
    "retirements",
    (RETIRED_IDS.column("old_merged_id"), RETIRED_IDS.column("new_merged_id")),
    """
    SELECT old_merged_id, unnest(coalesce(successors, [NULL])) AS new_merged_id
    FROM fates_of_old_ids
    ORDER BY ALL
    """,
)
_NEW_MEMBERS = SqlStep(
    "new_members", ARTICLE_SOURCES.columns, "FROM now ANTI JOIN before USING (source, id, merged_id)"
)


def _new_id(source: str, identifier: str, used: set[str]) -> str:
    """Makes an id from a group's first record. The prefix keeps a spreadsheet from reading 12e34 as a number."""
    new = f"a{digest(source, identifier)}"
    while new in used:
        new = f"a{digest(new)}"
    return new


def assign_ids(records: pa.Table, before: pa.Table, retired: Collection[str]) -> tuple[pa.Table, pa.Table]:
    """Returns the records as rows of `article_sources`, and each id that retires with its successors.

    `records` has source, id and group_number, in order of source and id. `before` has the ids in use so far.
    """
    numbered = with_columns(records, place=pa.arange(0, len(records)))
    rows = run_steps([_SHARES, _KEPT_IDS, _RECORDS_WITH_KEPT_IDS], {"records": numbered, "before": before})

    firsts = rows.filter(pc.field("names_group"))
    used = {*retired, *before["merged_id"].to_pylist()} if len(firsts) else set()
    names = zip(firsts["source"].to_pylist(), firsts["id"].to_pylist(), strict=True)
    new_ids = pa.array([_new_id(source, identifier, used) for source, identifier in names], TEXT)
    place_of_new_id = pc.index_in(rows["group_number"], firsts["group_number"].combine_chunks())
    merged_ids = pc.coalesce(rows["kept_id"], new_ids.take(place_of_new_id))

    now = ARTICLE_SOURCES.conformed(with_columns(rows, merged_id=merged_ids))
    return now, run_steps([_FATES_OF_OLD_IDS, _RETIREMENTS], {"before": before, "now": now})


def keep_merged_ids(home: Home, records: pa.Table, today: date) -> tuple[pa.Table, pa.Table]:
    """Assigns the ids, and stores what is new as one fact. Returns `article_sources` and all of `merged_id_changes`."""
    log = facts.read(home, MERGED_ID_LOG)
    retired = RETIRED_IDS.conformed(log.filter(pc.field("old_merged_id").is_valid()))
    members = ARTICLE_SOURCES.conformed(log.filter(pc.field("merged_id").is_valid()))
    before = without(members, "merged_id", retired["old_merged_id"])
    now, retiring = assign_ids(records, before, retired["old_merged_id"].to_pylist())

    run = stamp()
    retiring = with_columns(retiring, changed_on=pa.repeat(today, len(retiring)), run=pa.repeat(run, len(retiring)))
    new_members = run_steps([_NEW_MEMBERS], {"before": before, "now": now})
    news = pa.concat_tables([MERGED_ID_LOG.conformed(new_members), MERGED_ID_LOG.conformed(retiring)])
    facts.append(home, MERGED_ID_LOG, with_columns(news, stamp=pa.repeat(run, len(news))))
    facts.compact(home, MERGED_ID_LOG)

    history = pa.concat_tables([retired, RETIRED_IDS.conformed(retiring)])
    return now, history.sort_by([(name, "ascending") for name in ("run", "old_merged_id", "new_merged_id")])


def ids_in_source(home: Home, source: str) -> list[str]:
    """Returns the id of every record of this source that has ever been linked."""
    return list(facts.read(home, MERGED_ID_LOG, ["id"], ("source", [source]))["id"].unique().to_pylist())


def erase_records(home: Home, source: str, ids: Collection[str]) -> None:
    """Makes these records nameless. Their rows stay, so that the next linking retires the ids that they had."""

    def nameless(rows: pa.Table) -> pa.Table:
        is_erased = pc.and_(pc.equal(rows["source"], source), pc.is_in(rows["id"], value_set=value_set(ids)))
        is_erased = pc.fill_null(is_erased, False)
        erased = rows.filter(is_erased)
        if not len(erased):
            return rows
        random_ids = pa.array([uuid.uuid4().hex for _ in range(len(erased))], TEXT)
        erased = with_columns(erased, source=pa.repeat("elsewhere/erased", len(erased)), id=random_ids)
        return pa.concat_tables([rows.filter(pc.invert(is_erased)), MERGED_ID_LOG.conformed(erased)])

    facts.rewrite(home, MERGED_ID_LOG, nameless)

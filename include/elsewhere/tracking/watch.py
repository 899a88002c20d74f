"""Works out how far each manuscript has been searched for, and each found paper refreshed, without reading any text."""

import pyarrow as pa

from elsewhere.register.manuscripts import read_manuscripts, tracked_decisions
from elsewhere.settings import Settings
from elsewhere.store import facts
from elsewhere.store.areas import Area
from elsewhere.store.home import Home
from elsewhere.store.schemas.facts import REFRESHES, REGISTER, REVIEWS, SEARCHES
from elsewhere.store.schemas.tracking import KEY
from elsewhere.store.sql_steps import SqlStep, run_steps
from elsewhere.store.table import COUNT, DATE, FLAG, TEXT, Column, among

_OF_A_MANUSCRIPT = (
    "manuscript_key", "journal", "decision", "submitted", "decided", "imported_on", "content", "abstract_key",
)  # fmt: skip
_LAST_ANSWER = (
    Column("searched_on", DATE, "The day of its last search that succeeded; null if none has"),
    Column("answer_stamp", TEXT, "That search's stamp"),
    Column("source", TEXT, "The version of the source that answered"),
    Column("complete_until", DATE, "The day up to which that source was complete"),
    Column("gaps", TEXT, "The days that it lacked"),
    Column("is_format_1", FLAG, "Whether a release of format 1 made the search"),
    Column("searches", COUNT, "A checksum of all its answers, which changes if any of them does"),
)
_LAST_ERROR = Column("error", TEXT, "Why its latest search failed; null if it succeeded")
_LAST_VERDICT = Column("verdicts", TEXT, "The stamp of the latest verdict on it")

_KEYS = SqlStep(
    "keys",
    (Column("stored_key", TEXT, "A key under which its facts may be stored"), KEY, REGISTER.column("query")),
    """
    SELECT manuscript_key AS stored_key, manuscript_key, query FROM manuscripts
    UNION ALL
    SELECT unnest(other_keys), manuscript_key, query FROM manuscripts
    """,
)
# A search counts only if it was for the title and names that the manuscript has now.
# The first release (format 1) did not note the source.
# The API is assumed, since a snapshot is cheap to ask again and Crossref is not.
_TRIES = SqlStep(
    "tries",
    (
        KEY,
        *map(SEARCHES.column, ("stamp", "searched_on", "error", "gaps", "source", "complete_until", "checksum")),
        Column("is_format_1", FLAG, "Whether a release of format 1 made it"),
    ),
    """
    SELECT
        keys.manuscript_key, stamp, searched_on, error, gaps,
        coalesce(source, 'api') AS source,
        coalesce(complete_until, searched_on) AS complete_until,
        coalesce(checksum, 1) AS checksum,
        searches.checksum IS NULL AS is_format_1
    FROM searches
    JOIN keys ON searches.manuscript_key = keys.stored_key AND searches.query = keys.query
    """,
)
# The last checksum is added once more, so that the sum changes when two answers swap places. Their order says which
# form of a record is the newer.
_LAST_ANSWERS = SqlStep(
    "last_answers",
    (KEY, *_LAST_ANSWER),
    """
    SELECT
        manuscript_key,
        max(stamp) AS answer_stamp,
        arg_max(searched_on, stamp) AS searched_on,
        arg_max(source, stamp) AS source,
        arg_max(complete_until, stamp) AS complete_until,
        arg_max_null(gaps, stamp) AS gaps,
        arg_max(is_format_1, stamp) AS is_format_1,
        (sum(checksum) + arg_max(checksum, stamp))::BIGINT AS searches
    FROM tries
    WHERE error IS NULL
    GROUP BY manuscript_key
    """,
)
_LAST_ERRORS = SqlStep(
    "last_errors",
    (KEY, _LAST_ERROR),
    "SELECT manuscript_key, arg_max_null(error, stamp) AS error FROM tries GROUP BY manuscript_key",
)
_LAST_VERDICTS = SqlStep(
    "last_verdicts",
    (KEY, _LAST_VERDICT),
    """
    SELECT keys.manuscript_key, max(stamp) AS verdicts
    FROM reviews
    JOIN keys ON reviews.manuscript_key = keys.stored_key
    GROUP BY keys.manuscript_key
    """,
)
WATCH_LIST = SqlStep(
    "watch_list",
    (*map(REGISTER.column, _OF_A_MANUSCRIPT), *_LAST_ANSWER, _LAST_ERROR, _LAST_VERDICT),
    """
    FROM manuscripts
    LEFT JOIN last_answers USING (manuscript_key)
    LEFT JOIN last_errors USING (manuscript_key)
    LEFT JOIN last_verdicts USING (manuscript_key)
    """,
)

REFRESH_LIST = SqlStep(
    "refresh_list",
    (
        REFRESHES.column("doi"),
        Column("refreshed_on", DATE, "The day on which it was last asked for"),
        Column("source", TEXT, "The version of the source that was asked then"),
        Column("answer_stamp", TEXT, "The stamp of the last answer that held its record; null if none has"),
        Column("complete_until", DATE, "The day up to which that answer's source was complete"),
        Column("checksum", COUNT, "Of that record"),
    ),
    """
    SELECT
        doi,
        arg_max(refreshed_on, stamp) AS refreshed_on,
        arg_max(coalesce(source, 'api'), stamp) AS source,
        max(stamp) FILTER (missing IS NULL) AS answer_stamp,
        arg_max(coalesce(complete_until, refreshed_on), stamp) FILTER (missing IS NULL) AS complete_until,
        arg_max(coalesce(checksum, 1), stamp) FILTER (missing IS NULL) AS checksum
    FROM refreshes
    GROUP BY doi
    """,
)


def watch_list(settings: Settings, area: Area) -> pa.Table:
    """Returns a row of `WATCH_LIST` for each manuscript that is tracked."""
    home = Home.of(settings, area)
    registered = read_manuscripts(home, [*_OF_A_MANUSCRIPT, "query", "other_keys"])
    tables = {
        "manuscripts": among(registered, "decision", tracked_decisions(settings, area)),
        "searches": facts.read(
            home, SEARCHES, ["searched_on", "error", "gaps", "source", "complete_until", "checksum"]
        ),
        "reviews": facts.read(home, REVIEWS, ["manuscript_key"]),
    }
    return run_steps([_KEYS, _TRIES, _LAST_ANSWERS, _LAST_ERRORS, _LAST_VERDICTS, WATCH_LIST], tables)


def refresh_list(home: Home) -> pa.Table:
    """Returns a row of `REFRESH_LIST` for each found paper whose record has been asked for again."""
    refreshes = facts.read(home, REFRESHES, ["doi", "missing", "refreshed_on", "source", "complete_until", "checksum"])
    return run_steps([REFRESH_LIST], {"refreshes": refreshes})

"""Brings a home of format 2 to format 3, in which merged ids are facts. Every step can be repeated."""

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.store import derived, facts
from elsewhere.store.home import Home
from elsewhere.store.home_settings import Extra, ask_for
from elsewhere.store.schemas.linking import ARTICLE_SOURCES, MERGED_ID_LOG, RETIRED_IDS
from elsewhere.store.table import format_of, with_columns

# A cache that holds titles. It has moved, and an erasure would no longer reach it here.
_OLD_PAIRS = "linking/likely-pairs.parquet"
_OLD_PAIRS_NOTE = "linking/likely-pairs.json"


def _are_ids_only_in_tables(home: Home) -> bool:
    try:
        with ARTICLE_SOURCES.open(home, derived.path_of(ARTICLE_SOURCES)) as parquet:
            return format_of(parquet) < ARTICLE_SOURCES.version
    except FileNotFoundError:
        return False


def _keep_merged_ids(home: Home) -> None:
    """Stores the ids in use and the retired ones as facts, and then writes their table in its new version."""
    edition = derived.edition_of(home, ARTICLE_SOURCES)
    in_use = derived.read(home, ARTICLE_SOURCES)
    if not facts.parts(home, MERGED_ID_LOG):
        # `article_sources` was swapped in last. Retirements newer than it are those of a run that died, and never held.
        retired = derived.read(home, RETIRED_IDS).filter(pc.field("run") <= edition)
        rows = pa.concat_tables([MERGED_ID_LOG.conformed(in_use), MERGED_ID_LOG.conformed(retired)])
        facts.append(home, MERGED_ID_LOG, with_columns(rows, stamp=pa.repeat(edition, len(rows))))
    with derived.edition(home, ARTICLE_SOURCES, name=edition) as new:
        new.add(ARTICLE_SOURCES, in_use)


def is_due(home: Home) -> bool:
    return home.exists(_OLD_PAIRS) or _are_ids_only_in_tables(home)


def migrate(home: Home) -> None:
    ask_for(home, Extra.FINDINGS)
    if _are_ids_only_in_tables(home):
        ask_for(home, Extra.ARTICLES)
        _keep_merged_ids(home)
    home.remove(_OLD_PAIRS_NOTE)
    home.remove(_OLD_PAIRS)

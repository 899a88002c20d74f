"""Links every record that a home holds into articles, and publishes them."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.errors import InputError
from elsewhere.linking.corpora import read_corpus, read_pairs, source_of
from elsewhere.linking.grouping import Pairs, group, pairs_of
from elsewhere.linking.merged_ids import keep_merged_ids
from elsewhere.linking.own_records import own_records, refusals
from elsewhere.settings import Settings
from elsewhere.sheets.limits import check_bytes
from elsewhere.sheets.reader import read_file
from elsewhere.store import derived
from elsewhere.store.home import Home
from elsewhere.store.inbox import users_files
from elsewhere.store.locks import Lock
from elsewhere.store.schemas.linking import (
    ARTICLE_SOURCES,
    ARTICLES,
    KEY_FIELDS,
    LINKS,
    NEVER_LINK,
    PREPARED,
    RETIRED_IDS,
)
from elsewhere.store.table import ROW_GROUP, TEXT, Table

CORPORA = "corpora"
REMARKS = "state/linking-remarks.json"
_RECORD = ["source", "id"]
_HASHES = [f"{name}_key" for name in KEY_FIELDS]


def _refuse_shared_sources(file_names: Sequence[str]) -> None:
    sources = list(map(source_of, file_names))
    for name, source in zip(file_names, sources, strict=True):
        if sources.count(source) > 1:
            raise InputError(f"{name} and another file would both be the source {source}. Rename one of them.")


def store_what_to_link(settings: Settings, corpora: Sequence[Path], lists: dict[Table, Path], cores: int) -> list[str]:
    """Stores the corpora and the lists of pairs that a user names, each in the place of those that were named before.

    Returns remarks on their rows. Nothing is stored unless every file can be read.
    """
    remarks: list[str] = []
    given = {table: read_pairs(path.name, read_file(path), settings) for table, path in lists.items()}
    _refuse_shared_sources([path.name for path in corpora])
    if corpora:
        records = [read_corpus(path.name, read_file(path), settings, remarks, cores) for path in corpora]
        given[PREPARED] = pa.concat_tables(records)
    derived.publish(Home.of(settings), dict(given))
    return remarks


def _users_records(settings: Settings, remarks: list[str], cores: int) -> list[pa.Table]:
    """Returns the corpora that were last named, and those in `corpora/`.

    One that cannot be read raises an error, since going on without it would retire its records' ids.
    """
    home = Home.of(settings)
    named = derived.read(home, PREPARED)
    named_sources = set(named["source"].unique().to_pylist())
    sizes = users_files(home, CORPORA)
    _refuse_shared_sources(list(sizes))
    corpora = [named]
    for name, size in sizes.items():
        check_bytes(name, size)
        if source_of(name) in named_sources:
            remarks.append(f"corpora/{name} is not used, since `elsewhere link` was last given a file of that name.")
        else:
            corpora.append(read_corpus(name, home.read(f"{CORPORA}/{name}"), settings, remarks, cores))
    return corpora


def _distinct_records(everything: pa.Table) -> pd.DataFrame:
    """Returns each source and id once, in their order, with the hashes of its fields and its `row` in `everything`."""
    records = everything.select([*_RECORD, *_HASHES]).to_pandas().reset_index(names="row")
    return records.sort_values([*_RECORD, *_HASHES]).drop_duplicates(_RECORD).reset_index(drop=True)


def _numbered(pairs: pa.Table, records: pd.DataFrame) -> Pairs:
    """Returns pairs of named records as pairs of their places, leaving out those that name an unknown record."""
    if not len(pairs):
        return pairs_of([])
    index = pd.MultiIndex.from_frame(records[_RECORD])
    ones = index.get_indexer(pd.MultiIndex.from_frame(pairs.select(_RECORD).to_pandas()))
    others = index.get_indexer(pd.MultiIndex.from_frame(pairs.select(["other_source", "other_id"]).to_pandas()))
    return np.column_stack([ones, others])[(ones >= 0) & (others >= 0)]


def _users_pairs(home: Home, table: Table, records: pd.DataFrame, remarks: list[str]) -> Pairs:
    listed = derived.read(home, table)
    pairs = _numbered(listed, records)
    if unknown := len(listed) - len(pairs):
        remarks.append(f"Pairs of --{table.name} that name an unknown record: {unknown:,}. Check source and id.")
    return pairs


def _add_articles(new: derived.Edition, everything: pa.Table, rows: pd.Series, merged_ids: pa.ChunkedArray) -> None:
    """Writes the records in the order of the input, since a sorted copy of the abstracts would double the memory."""
    ids = merged_ids.take(pc.index_in(pa.arange(0, len(everything)), pa.array(rows, pa.int64())))
    for start in range(0, len(everything), ROW_GROUP):
        piece = everything[start : start + ROW_GROUP].append_column("merged_id", ids[start : start + ROW_GROUP])
        new.add(ARTICLES, piece.filter(pc.field("merged_id").is_valid()))


def publish_articles(settings: Settings, cores: int = 1) -> None:
    home = Home.of(settings)
    remarks: list[str] = []
    corpora = _users_records(settings, remarks, cores)
    with home.lock(Lock.TABLES):  # so that the outcomes, works and paths belong together
        own, own_links = own_records(home)
        refused = refusals(home)
    everything = pa.concat_tables([*corpora, own])
    records = _distinct_records(everything)

    links = [_users_pairs(home, LINKS, records, remarks), _numbered(own_links, records)]
    never = np.concatenate([_users_pairs(home, NEVER_LINK, records, remarks), _numbered(refused, records)])
    groups = group(len(records), links, never, records[_HASHES])
    grouped = pa.table({name: pa.array(records[name], TEXT) for name in _RECORD} | {"group_number": groups})
    sources, retired = keep_merged_ids(home, grouped, settings.today)

    home.write_note(REMARKS, {"remarks": remarks})
    with derived.edition(home, ARTICLES, RETIRED_IDS, ARTICLE_SOURCES) as new:
        _add_articles(new, everything, records["row"], sources["merged_id"])
        new.add(RETIRED_IDS, retired)
        new.add(ARTICLE_SOURCES, sources)

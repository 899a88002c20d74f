"""Link everything that a home holds, and publish it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.errors import InputError
from elsewhere.linking.corpora import read_corpus, read_pairs, source_of
from elsewhere.linking.findings import publish_findings
from elsewhere.linking.grouping import Pairs, group
from elsewhere.linking.merged_ids import RECORD, assign_ids
from elsewhere.linking.own_records import own_records, refusals
from elsewhere.settings import Settings
from elsewhere.sheets.limits import check_bytes
from elsewhere.sheets.reader import read_file
from elsewhere.store import derived
from elsewhere.store.home import Home
from elsewhere.store.inbox import users_files
from elsewhere.store.schemas.linking import (
    ARTICLE_SOURCES,
    ARTICLES,
    KEY_FIELDS,
    LINKS,
    NEVER_LINK,
    PREPARED,
    RETIRED_IDS,
)
from elsewhere.store.table import ROW_GROUP, Table

_KEYS = [f"{name}_key" for name in KEY_FIELDS]


@dataclass
class Linked:
    records: int = 0
    articles: int = 0
    retired: int = 0
    said: list[str] = field(default_factory=list)  # of files and rows; never a title or a name


def _one_file_a_source(names: Sequence[str]) -> None:
    sources = list(map(source_of, names))
    for name, source in zip(names, sources, strict=True):
        if sources.count(source) > 1:
            raise InputError(f"{name} and another file would both be the source {source}. Rename one of them.")


def keep_pairs(settings: Settings, table: Table, path: Path) -> None:
    derived.publish(Home.of(settings), {table: read_pairs(path.name, read_file(path), settings)})


def _corpora(settings: Settings, files: Sequence[Path], said: list[str], cores: int) -> list[pa.Table]:
    """A corpus that cannot be read stops the run: going on without it would retire its records' ids."""
    home = Home.of(settings)
    _one_file_a_source([path.name for path in files])
    if files:
        named = pa.concat_tables(read_corpus(path.name, read_file(path), settings, said, cores) for path in files)
        derived.publish(home, {PREPARED: named})
    else:
        named = derived.read(home, PREPARED)
    tables, taken, sizes = [named], set(named["source"].unique().to_pylist()), users_files(home, "corpora")
    _one_file_a_source(list(sizes))
    for name, size in sizes.items():
        check_bytes(name, size)
        if source_of(name) in taken:
            said.append(f"corpora/{name} is not used, since `elsewhere link` was last given a file of that name.")
        else:
            tables.append(read_corpus(name, home.read(f"corpora/{name}"), settings, said, cores))
    return tables


def _numbered(pairs: pa.Table, records: pd.DataFrame) -> Pairs:
    """Without the pairs that name a record which is not there."""
    if not len(pairs):
        return np.empty((0, 2), np.int64)
    index, frame = pd.MultiIndex.from_frame(records[RECORD]), pairs.to_pandas()
    sides = (RECORD, [f"other_{name}" for name in RECORD])
    numbers = np.column_stack([index.get_indexer(pd.MultiIndex.from_frame(frame[side])) for side in sides])
    return numbers[(numbers >= 0).all(axis=1)]


def link_articles(settings: Settings, files: Sequence[Path] = (), cores: int = 1) -> Linked:
    """`files` take the place of those that were named last time. Corpora in the home's `corpora/` always count."""
    home, done = Home.of(settings), Linked()
    with home.lock("link"):
        corpora = _corpora(settings, files, done.said, cores)
        publish_findings(settings, cores)
        own, own_links = own_records(home)
        everything = pa.concat_tables([*corpora, own])
        records = everything.select([*RECORD, *_KEYS]).to_pandas().reset_index(names="row")
        records = records.sort_values([*RECORD, *_KEYS]).drop_duplicates(RECORD).reset_index(drop=True)

        lists = {table: derived.read(home, table) for table in (LINKS, NEVER_LINK)}
        pairs = {table: _numbered(rows, records) for table, rows in lists.items()}
        for table, rows in lists.items():
            if unknown := len(rows) - len(pairs[table]):
                flag = table.name.partition("/")[2]
                done.said.append(f"Pairs of --{flag} that name an unknown record: {unknown:,}. Check source and id.")
        never = np.concatenate([pairs[NEVER_LINK], _numbered(refusals(home), records)])
        records["group"] = group(len(records), [pairs[LINKS], _numbered(own_links, records)], never, records[_KEYS])

        # `article_sources` is swapped in last. Changes newer than it are those of a run that died, and never held.
        history = derived.read(home, RETIRED_IDS).filter(pc.field("run") <= derived.edition_of(home, ARTICLE_SOURCES))
        before = derived.read(home, ARTICLE_SOURCES).to_pandas()
        retired = set(history["old_merged_id"].to_pylist())
        records["merged_id"], changes = assign_ids(records[[*RECORD, "group"]], before, retired)
        with derived.edition(home, ARTICLES, RETIRED_IDS, ARTICLE_SOURCES) as new:
            _add_articles(new, everything, records)
            new.add(RETIRED_IDS, history)
            new.add(RETIRED_IDS, pa.Table.from_pandas(changes.assign(changed_on=settings.today, run=new.name)))
            new.add(ARTICLE_SOURCES, pa.Table.from_pandas(records[[*RECORD, "merged_id"]]))
    done.records, done.articles = len(records), records["group"].nunique()
    done.retired = changes["old_merged_id"].nunique()
    return done


def _add_articles(new: derived.Edition, everything: pa.Table, records: pd.DataFrame) -> None:
    """In the order of the input and piece by piece, since a sorted copy of the abstracts would double the memory."""
    ids = pa.array(records.set_index("row")["merged_id"].reindex(range(len(everything))), pa.string())
    for start in range(0, len(everything), ROW_GROUP):
        piece = everything[start : start + ROW_GROUP].append_column("merged_id", ids[start : start + ROW_GROUP])
        new.add(ARTICLES, piece.filter(pc.field("merged_id").is_valid()))

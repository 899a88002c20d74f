"""Finds pairs of manuscripts that may be one paper, submitted twice, without comparing every pair.

Each manuscript is put into blocks, by its authors' names and its title's rarest words. The matcher then compares it
only with its neighbours: the later manuscripts with which it shares the most blocks.
"""

from collections.abc import Iterator
from functools import partial
from itertools import chain, combinations, pairwise, product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
from scipy.sparse import csr_array

from elsewhere.integrity.simultaneous import have_spells_at_once
from elsewhere.matching.certainty import is_ruled_out, is_sure
from elsewhere.matching.decision import score
from elsewhere.matching.features import Candidate, compare
from elsewhere.matching.model import Model
from elsewhere.matching.reasons import evidence
from elsewhere.matching.shortlist import shortlist
from elsewhere.matching.titles import Title
from elsewhere.records import Manuscript, Work
from elsewhere.runs.cores import on_cores
from elsewhere.store.rows import manuscript_from, manuscript_row
from elsewhere.store.schemas.linking import LIKELY_PAIRS
from elsewhere.text.names import family_words

_CROWDED = 40  # a block that more manuscripts share tells nothing
_NEIGHBOURS = 10
_FIRST_AUTHORS = 4  # they and the last author make the blocks
_RAREST_TERMS = 5
_LIKELY = 0.5  # the probability from which a pair is listed
_BATCH = 2000  # manuscripts


class _Batch(NamedTuple):
    """The comparisons that one core makes at a time."""

    manuscripts: pa.Table
    comparisons: list[list[int]]  # each has the row of a manuscript, and then the rows of its neighbours


def _blocks(manuscript: Manuscript) -> set[int]:
    """Returns the manuscript's blocks, as hashes. A reworded title, or a changed team, still keeps some of them."""
    title = Title(manuscript.title)
    rarest_first = sorted(title.weights, key=lambda term: (-title.weights[term], term))
    rare_terms = sorted(rarest_first[:_RAREST_TERMS])
    team = manuscript.authors[:_FIRST_AUTHORS] + manuscript.authors[-1:]
    # The @ keeps a name apart from the same word in a title.
    names = sorted({f"@{word}" for author in team for word in family_words(author.family)[-1:]})
    blocks = [
        (title.squeezed,),
        (title.squeezed, *names),
        tuple(map(str, team)),
        *combinations(rare_terms, 2),
        *combinations(names, 2),
        *product(names, rare_terms),
    ]
    return {hash(block) for block in blocks if any(block)}


def _membership(blocks_by_row: list[np.ndarray]) -> csr_array:
    """Returns a matrix of manuscripts by blocks, with a 1 where a manuscript is in a block that tells something."""
    rows = np.repeat(np.arange(len(blocks_by_row), dtype=np.int32), list(map(len, blocks_by_row)))
    columns, _ = pd.factorize(np.concatenate(blocks_by_row))
    block_sizes = np.bincount(columns)[columns]
    is_telling = (block_sizes > 1) & (block_sizes <= _CROWDED)
    ones = np.ones(is_telling.sum(), np.int16)
    shape = (len(blocks_by_row), len(columns) + 1)
    return csr_array((ones, (rows[is_telling], columns[is_telling])), shape=shape)


def neighbours(manuscripts: pa.Table) -> Iterator[tuple[int, list[int]]]:
    """Yields each row's number with the later rows that share the most blocks with it, if any share one."""
    blocks_by_row = [
        np.fromiter(_blocks(manuscript_from(row)), np.int64)
        for batch in manuscripts.to_batches(_BATCH)
        for row in batch.to_pylist()
    ]
    if not blocks_by_row:
        return
    membership = _membership(blocks_by_row)
    transposed = membership.T.tocsr()
    for start in range(0, len(blocks_by_row), _BATCH):
        shared = membership[start : start + _BATCH] @ transposed  # how many blocks each pair of rows shares
        for row, (first, end) in enumerate(pairwise(shared.indptr), start):
            others = shared.indices[first:end].tolist()
            negated_counts = (-shared.data[first:end]).tolist()
            most_shared_first = sorted(zip(negated_counts, others, strict=True))
            later = [other for _, other in most_shared_first if other > row]
            if later:
                yield row, later[:_NEIGHBOURS]


def as_work(manuscript: Manuscript) -> Work:
    """Presents a manuscript to the matcher as a published work, with its key for a DOI.

    It has no date: the model expects a year between submission and publication, and a resubmission takes days.
    """
    return Work(manuscript.key, manuscript.title, authors=manuscript.authors, type="journal-article")


def _pair_row(earlier: Manuscript, later: Manuscript, candidate: Candidate, model: Model) -> dict[str, Any]:
    return {
        **manuscript_row(earlier),
        **{f"other_{name}": value for name, value in manuscript_row(later).items()},
        "probability": candidate.probability,
        "reason": "; ".join(filter(None, [evidence(earlier, candidate), candidate.conflict])),
        "status": "linked" if is_sure(earlier, candidate, model) else "review",
        "spells_overlap": have_spells_at_once(earlier, later),
    }


def _likely_pairs_in(model: Model, batch: _Batch) -> pa.Table:
    manuscripts = list(map(manuscript_from, batch.manuscripts.to_pylist()))
    compared = []
    for row, *neighbour_rows in batch.comparisons:
        earlier = manuscripts[row]
        later_by_key = {manuscripts[other].key: manuscripts[other] for other in neighbour_rows}
        works = shortlist(earlier, list(map(as_work, later_by_key.values())))
        for candidate in compare(earlier, works):
            compared.append((earlier, later_by_key[candidate.work.doi], candidate))
    score([candidate for _, _, candidate in compared], model)
    rows = [
        _pair_row(earlier, later, candidate, model)
        for earlier, later, candidate in compared
        if candidate.probability >= _LIKELY and not is_ruled_out(candidate)
    ]
    return LIKELY_PAIRS.build(rows)


def _batch_of(manuscripts: pa.Table, comparisons: list[list[int]]) -> _Batch:
    """Cuts the table down to the rows that these comparisons need, since it is sent to another process."""
    needed_rows = sorted(set(chain.from_iterable(comparisons)))
    new_number = {row: number for number, row in enumerate(needed_rows)}
    renumbered = [[new_number[row] for row in rows] for rows in comparisons]
    return _Batch(manuscripts.take(needed_rows), renumbered)


def likely_pairs(manuscripts: pa.Table, model: Model, cores: int = 1) -> pa.Table:
    """Returns the pairs that are likely to be one paper. `manuscripts` are the register's, in order of submission."""
    comparisons = [[row, *later] for row, later in neighbours(manuscripts)]
    starts = range(0, len(comparisons), _BATCH)
    batches = [_batch_of(manuscripts, comparisons[start : start + _BATCH]) for start in starts]
    tables = on_cores(partial(_likely_pairs_in, model), batches, cores)
    return pa.concat_tables([LIKELY_PAIRS.empty(), *tables])

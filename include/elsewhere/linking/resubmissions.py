"""Manuscripts that may be one, found without comparing all pairs."""

from collections.abc import Iterator
from datetime import date
from functools import partial
from itertools import chain, combinations, product
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from scipy.sparse import csr_array

from elsewhere.matching.decision import is_beyond_doubt, is_ruled_out, is_sure, score
from elsewhere.matching.features import compare
from elsewhere.matching.model import Model
from elsewhere.matching.reasons import evidence
from elsewhere.matching.shortlist import shortlist
from elsewhere.matching.titles import Title
from elsewhere.records import NO_ID, Manuscript, Work
from elsewhere.runs.cores import on_cores
from elsewhere.store.rows import manuscript_from, manuscript_row
from elsewhere.store.schemas.linking import LIKELY_PAIRS
from elsewhere.text.journals import journal_key
from elsewhere.text.names import family_words

_CROWDED = 40  # a block that more manuscripts share tells nothing
_NEIGHBOURS = 10
_SHARE = 2000


def _blocks(manuscript: Manuscript) -> set[int]:
    """Two names, two rare words, or one of each. A reworded title still keeps one such block, or its team does."""
    title, team = Title(manuscript.title), manuscript.authors[:4] + manuscript.authors[-1:]
    rare = sorted(sorted(title.weights, key=lambda term: (-title.weights[term], term))[:5])
    names = sorted({f"@{word}" for author in team for word in family_words(author.family)[-1:]})
    whole = [(title.squeezed,), (title.squeezed, *names), tuple(map(str, team))]
    return set(
        map(hash, filter(any, chain(whole, combinations(rare, 2), combinations(names, 2), product(names, rare))))
    )


def neighbours(manuscripts: pa.Table) -> Iterator[tuple[int, list[int]]]:
    """For each row, the later rows that share the most blocks with it."""
    blocks = [
        np.fromiter(_blocks(manuscript_from(row)), np.int64)
        for batch in manuscripts.to_batches(_SHARE)
        for row in batch.to_pylist()
    ]
    if not blocks:
        return
    rows = np.repeat(np.arange(len(blocks), dtype=np.int32), list(map(len, blocks)))
    codes = pd.factorize(np.concatenate(blocks))[0]
    sizes = np.bincount(codes)[codes]
    telling = (sizes > 1) & (sizes <= _CROWDED)
    shape = (len(blocks), len(codes) + 1)
    membership = csr_array((np.ones(telling.sum(), np.int16), (rows[telling], codes[telling])), shape=shape)
    transposed = membership.T.tocsr()
    for start in range(0, len(blocks), _SHARE):
        shared = membership[start : start + _SHARE] @ transposed
        for row, (first, end) in enumerate(zip(shared.indptr, shared.indptr[1:], strict=False), start):
            ranked = sorted(zip((-shared.data[first:end]).tolist(), shared.indices[first:end].tolist(), strict=True))
            if later := [other for _, other in ranked if other > row][:_NEIGHBOURS]:
                yield row, later


def _as_work(manuscript: Manuscript) -> Work:
    """Undated: the model expects a year between submission and publication, and resubmission takes days."""
    return Work(manuscript.key, manuscript.title, authors=manuscript.authors, type="journal-article")


def _likely(model: Model, share: tuple[pa.Table, list[list[int]]]) -> pa.Table:
    manuscripts, compared = list(map(manuscript_from, share[0].to_pylist())), []
    for first, *others in share[1]:
        earlier, later = manuscripts[first], {manuscripts[at].key: manuscripts[at] for at in others}
        candidates = compare(earlier, shortlist(earlier, list(map(_as_work, later.values()))))
        compared += [(earlier, later[candidate.work.doi], candidate) for candidate in candidates]
    score([candidate for _, _, candidate in compared], model)
    rows: list[dict[str, Any]] = []
    for earlier, other, candidate in compared:
        if candidate.probability < 0.5 or is_ruled_out(candidate):
            continue
        sure = is_sure(earlier, candidate, model)
        is_transfer = any("transfer" in one.decision_text.lower() for one in (earlier, other))
        rows.append(
            manuscript_row(earlier)
            | {f"other_{name}": value for name, value in manuscript_row(other).items()}
            | {
                "probability": candidate.probability,
                "reason": "; ".join(filter(None, [evidence(earlier, candidate), candidate.conflict])),
                "status": "linked" if sure else "review",
                "may_accuse": sure and is_beyond_doubt(candidate) and bool(candidate.authors.pairs) and not is_transfer,
            }
        )
    return LIKELY_PAIRS.build(rows)


def likely_pairs(manuscripts: pa.Table, model: Model, cores: int = 1) -> pa.Table:
    """`manuscripts` are rows of the register, in order of submission."""
    found, shares = list(neighbours(manuscripts)), []
    for start in range(0, len(found), _SHARE):
        circles = [[row, *later] for row, later in found[start : start + _SHARE]]
        places = {row: at for at, row in enumerate(sorted(set(chain(*circles))))}
        shares.append((manuscripts.take(list(places)), [[places[row] for row in circle] for circle in circles]))
    return pa.concat_tables([LIKELY_PAIRS.empty(), *on_cores(partial(_likely, model), shares, cores)])


def days_at_once(pair: dict[str, Any]) -> tuple[bool, int | None]:
    """Whether the second journal got it before the first had decided, and for how long both had it.

    A first submission that is still open proves nothing, since its export may be out of date.
    """
    first, second, decided = pair["submitted"], pair["other_submitted"], pair["decided"]
    journals = {journal_key(pair[name] or "") for name in ("journal", "other_journal")}
    # One id, or the same two dates, suggest one submission under two names of a journal.
    if pair["manuscript_id"] == pair["other_manuscript_id"] and not pair["manuscript_id"].startswith(NO_ID):
        return False, None
    if (first, decided) == (second, pair["other_decided"]):
        return False, None
    if not (first and second and decided and second < decided) or len(journals - {""}) < 2:
        return False, None
    end: date | None = pair["other_decided"]
    return True, (min(decided, end) - second).days if end else None

"""Who is who: which rows of all the imports are one manuscript."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import combinations

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.exports.same_paper import (
    compare_dates,
    compare_teams,
    fit_one_history,
    is_retitled,
    is_same_title,
    is_same_under_one_id,
    is_same_without_id,
    resembles,
    shares_a_date,
)
from elsewhere.records import NO_ID, Manuscript
from elsewhere.register.log import map_texts
from elsewhere.text.journals import is_misspelt, journal_key

# Only rows that agree in one of these are compared.
_WITH_IDS = (("id", "journal"), ("id", "title_key"), ("id", "first_family"), ("id", "submitted"))
_WITHOUT_IDS = (("title_key",), ("first_family", "submitted"), ("first_family", "decided"), ("submitted", "decided"))
_CROWD = 60  # rows that are compared with each other in one block


@dataclass(frozen=True, slots=True)
class Statement:
    """What one or more exports said of a manuscript."""

    manuscript: Manuscript
    imports: int  # those that hold it, as bits
    written_journal: str

    @property
    def journal(self) -> str:
        return journal_key(self.manuscript.journal)


def _has_same_id(a: Manuscript, b: Manuscript) -> bool:
    return a.has_id and a.manuscript_id.casefold() == b.manuscript_id.casefold()


def same_id_in_one_journal(a: Statement, b: Statement) -> bool:
    ours, theirs = a.manuscript, b.manuscript
    return a.journal == b.journal and _has_same_id(ours, theirs) and is_same_under_one_id(ours, theirs)


def same_row_without_id(a: Statement, b: Statement) -> bool:
    """Before any looser rule, so that each of two near twins finds its own."""
    ours, theirs = a.manuscript, b.manuscript
    is_alike = (a.journal, ours.title, ours.submitted) == (b.journal, theirs.title, theirs.submitted)
    return is_alike and same_text_without_id(a, b)


def same_id_under_another_name(a: Statement, b: Statement) -> bool:
    """The journal was renamed, misspelt or not named. A transfer that keeps its id has other dates."""
    ours, theirs = a.manuscript, b.manuscript
    if a.journal == b.journal or not _has_same_id(ours, theirs) or not fit_one_history(ours, theirs):
        return False
    if compare_teams(ours, theirs) == "unknown":  # two journals have the same small ids, and titles from one field
        return is_same_title(ours.title, theirs.title) or (resembles(ours, theirs) and shares_a_date(ours, theirs))
    return resembles(ours, theirs) or is_retitled(ours, theirs)


def same_text_without_id(a: Statement, b: Statement) -> bool:
    ours, theirs = a.manuscript, b.manuscript
    if (ours.has_id and theirs.has_id) or not is_same_without_id(ours, theirs):
        return False
    if a.journal == b.journal or not (a.journal and b.journal):
        return True
    # Two names may be two journals that it went to in turn, so here no date may differ.
    seen = {compare_dates(ours.submitted, theirs.submitted), compare_dates(ours.decided, theirs.decided)}
    is_undecided = (
        "open" in (ours.decision, theirs.decision) and compare_dates(ours.submitted, theirs.submitted) == "same"
    )
    return is_undecided or ("same" in seen and "different" not in seen)


RULES: tuple[Callable[[Statement, Statement], bool], ...] = (
    same_id_in_one_journal,
    same_row_without_id,
    same_id_under_another_name,
    same_text_without_id,
)


def same_text_under_a_known_name(a: Statement, b: Statement, synonyms: set[frozenset[str]]) -> bool:
    """With no id or date to compare, the two names must be known for one journal's."""
    ours, theirs = a.manuscript, b.manuscript
    if (ours.has_id and theirs.has_id) or not is_same_without_id(ours, theirs):
        return False
    return frozenset((a.journal, b.journal)) in synonyms


def _synonyms(statements: Iterable[Statement], groups: Iterable[list[Statement]]) -> set[frozenset[str]]:
    """Names that differ by a slip, or under both of which a manuscript has come. No export may list both."""
    imports, written = defaultdict[str, int](int), {}
    for one in statements:
        imports[one.journal] |= one.imports
        written[one.journal] = one.manuscript.journal
    pairs = {pair for group in groups for pair in combinations({one.journal for one in group}, 2)}
    apart = [(a, b) for a, b in combinations(imports, 2) if not imports[a] & imports[b]]
    return {
        frozenset((a, b)) for a, b in apart if (a, b) in pairs or (b, a) in pairs or is_misspelt(written[a], written[b])
    }


def _are_apart(a: Statement, b: Statement, merged_imports: int) -> bool:
    """What no chain of rules may join."""
    ours, theirs = a.manuscript, b.manuscript
    if ours.has_id and theirs.has_id and not _has_same_id(ours, theirs):
        return True
    if a.imports & b.imports & ~merged_imports:  # an export lists them side by side
        were_merged = a.journal == b.journal and journal_key(a.written_journal) != journal_key(b.written_journal)
        return not (were_merged or same_id_in_one_journal(a, b))
    # An undated row fits both of a team's papers that have one id in two journals. Their dated rows do not.
    is_dated_apart = compare_dates(ours.submitted, theirs.submitted) == "different" and not fit_one_history(
        ours, theirs
    )
    return a.journal != b.journal and is_dated_apart and not resembles(ours, theirs)


def blocks(rows: pa.Table) -> Iterator[np.ndarray]:
    """Groups of rows that are worth comparing. Most rows are in none, and never become Python objects."""
    has_id = pc.invert(pc.starts_with(rows["manuscript_id"], NO_ID))
    columns = {
        "id": pc.if_else(has_id, pc.utf8_lower(rows["manuscript_id"]), None),
        "journal": pc.fill_null(map_texts(rows["journal"], journal_key), ""),
        **{name: rows[name] for name in ("title_key", "first_family", "submitted", "decided")},
    }
    frame = pa.table(columns).to_pandas(date_as_object=False)
    lacks_id = frame["id"].isna()
    namesakes = frame[~lacks_id & frame["id"].duplicated(keep=False)]
    for pair in _WITH_IDS:
        yield from _shared(namesakes, list(pair))
    for names in _WITHOUT_IDS if lacks_id.any() else ():
        is_wanted = lacks_id.groupby([frame[name] for name in names]).transform("any").fillna(False).astype(bool)
        # Dates alone say little, and are for the rows that have no name to go by.
        is_wanted &= frame["first_family"].isna() | (names != ("submitted", "decided"))
        yield from _shared(frame[is_wanted], list(names))


def _shared(frame: pd.DataFrame, names: list[str]) -> Iterator[np.ndarray]:
    frame = frame.dropna(subset=names)
    frame = frame[frame.duplicated(names, keep=False)]
    numbers = frame.groupby(names).ngroup().to_numpy()
    order = np.argsort(numbers, kind="stable")
    if len(order):
        yield from np.split(frame.index.to_numpy()[order], np.flatnonzero(np.diff(numbers[order])) + 1)


def _pairs(block: list[int], statements: dict[int, Statement]) -> Iterator[tuple[int, int]]:
    if len(block) <= _CROWD:
        yield from combinations(block, 2)
        return
    ordered = sorted(block, key=lambda at: (statements[at].manuscript.title, str(statements[at].manuscript.submitted)))
    for place, at in enumerate(ordered):
        yield from ((min(at, other), max(at, other)) for other in ordered[place + 1 : place + 6])


def manuscripts_among(statements: dict[int, Statement], found: list[list[int]], merged_imports: int) -> list[list[int]]:
    """The rows of each manuscript, in order of arrival. `merged_imports` are those that no single export wrote."""
    pairs = sorted({pair for block in found for pair in _pairs(block, statements)})
    group_of = {at: [at] for at in statements}

    def join_by(rule: Callable[[Statement, Statement], bool]) -> None:
        for a, b in pairs:
            ours, theirs = group_of[a], group_of[b]
            if ours is theirs or not rule(statements[a], statements[b]):
                continue
            if not any(_are_apart(statements[x], statements[y], merged_imports) for x in ours for y in theirs):
                ours += theirs
                group_of.update(dict.fromkeys(theirs, ours))

    for rule in RULES:
        join_by(rule)
    if not all(one.manuscript.has_id for one in statements.values()):
        joined = ([statements[at] for at in group] for first, group in group_of.items() if first == group[0])
        join_by(partial(same_text_under_a_known_name, synonyms=_synonyms(statements.values(), joined)))
    groups = defaultdict(list)
    for at in sorted(statements):
        groups[id(group_of[at])].append(at)
    return list(groups.values())

"""Decides which rows of all the imports are one manuscript.

Comparing every row with every other would take too long. `blocks` first finds the groups of rows that agree in
something, such as an id and a journal. `manuscripts_among` then tries the RULES on the pairs within each block, the
strictest rule first. Rows that a rule joins are one manuscript, unless that would join two that must stay apart.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import combinations, product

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
from elsewhere.exports.turns import Turns
from elsewhere.records import NO_ID, Manuscript
from elsewhere.register.import_sets import ImportSet
from elsewhere.register.log import map_texts
from elsewhere.text.journals import is_misspelt, journal_key

# Rows form a block if they agree in all the columns of one of these lists.
_BLOCKS_WITH_IDS = (["id", "journal"], ["id", "title_key"], ["id", "first_family"], ["id", "submitted"])
_DATES_ALONE = ["submitted", "decided"]
_BLOCKS_WITHOUT_IDS = (["title_key"], ["first_family", "submitted"], ["first_family", "decided"], _DATES_ALONE)
_LARGEST_FULL_BLOCK = 60  # rows; in a larger block each row is compared only with its neighbours
_NEIGHBOURS = 5


@dataclass(frozen=True, slots=True)
class Statement:
    """One row about a manuscript, which several exports may have given alike."""

    manuscript: Manuscript
    imports: ImportSet  # those that hold the row
    written_journal: str  # the journal's name in the file, before any renaming
    turns: Turns

    @property
    def journal(self) -> str:
        """The journal's current name, in comparable form."""
        return journal_key(self.manuscript.journal)


Rule = Callable[[Statement, Statement], bool]


def _has_same_id(a: Manuscript, b: Manuscript) -> bool:
    return a.has_id and a.manuscript_id.casefold() == b.manuscript_id.casefold()


def _is_same_by_text(a: Manuscript, b: Manuscript) -> bool:
    """Tells whether title, team and dates agree. That counts only where at least one row has no id."""
    return not (a.has_id and b.has_id) and is_same_without_id(a, b)


def same_id_in_one_journal(a: Statement, b: Statement) -> bool:
    """Joins rows with the same journal and id, unless the id was reused for another paper."""
    return (
        a.journal == b.journal
        and _has_same_id(a.manuscript, b.manuscript)
        and is_same_under_one_id(a.manuscript, b.manuscript)
    )


def same_row_without_id(a: Statement, b: Statement) -> bool:
    """Joins rows with exactly the same journal, title and submission date, where one has no id.

    `same_text_without_id` would join them too. This rule comes first so that each of two near twins finds its own.
    """
    return (
        a.manuscript.title == b.manuscript.title
        and a.manuscript.submitted == b.manuscript.submitted
        and a.journal == b.journal
        and same_text_without_id(a, b)
    )


def same_id_under_another_name(a: Statement, b: Statement) -> bool:
    """Joins rows with the same id whose journal was renamed, misspelt or not named.

    A transfer to a sister journal may keep its id too, but it has other dates.
    """
    ours = a.manuscript
    theirs = b.manuscript
    if a.journal == b.journal or not _has_same_id(ours, theirs) or not fit_one_history(ours, theirs):
        return False
    if compare_teams(ours, theirs) == "unknown":
        # Two journals have the same small ids, and like titles if they share a field, so likeness is not enough.
        return is_same_title(ours.title, theirs.title) or (resembles(ours, theirs) and shares_a_date(ours, theirs))
    return resembles(ours, theirs) or is_retitled(ours, theirs)


def same_text_without_id(a: Statement, b: Statement) -> bool:
    """Joins rows whose title, team and dates agree, where one has no id."""
    ours = a.manuscript
    theirs = b.manuscript
    if not _is_same_by_text(ours, theirs):
        return False
    if a.journal == b.journal or not (a.journal and b.journal):
        return True
    # Two names may be two journals that it went to in turn, so one date must be shared and none may differ.
    submitted = compare_dates(ours.submitted, theirs.submitted)
    decided = compare_dates(ours.decided, theirs.decided)
    if submitted == "same" and "open" in (ours.decision, theirs.decision):  # an open row has no final date yet
        return True
    return "same" in (submitted, decided) and "different" not in (submitted, decided)


RULES: tuple[Rule, ...] = (
    same_id_in_one_journal,
    same_row_without_id,
    same_id_under_another_name,
    same_text_without_id,
)


def same_text_under_a_known_name(a: Statement, b: Statement, synonyms: set[frozenset[str]]) -> bool:
    """Joins rows with no id or date in common, whose two journal names are known to mean one journal.

    It comes after the RULES, because the manuscripts that they find show which names are synonyms.
    """
    return _is_same_by_text(a.manuscript, b.manuscript) and frozenset((a.journal, b.journal)) in synonyms


def _synonyms(statements: Iterable[Statement], manuscripts: Iterable[list[Statement]]) -> set[frozenset[str]]:
    """Returns the pairs of names that mean one journal.

    Such names differ by a typing slip, or some manuscript has come under both. An export that lists both shows them
    to be two journals.
    """
    imports_naming: dict[str, ImportSet] = defaultdict(ImportSet)
    spelling = {}
    for statement in statements:
        journal = statement.journal
        imports_naming[journal] |= statement.imports
        spelling[journal] = statement.manuscript.journal

    sharing_a_manuscript: set[frozenset[str]] = set()
    for its_statements in manuscripts:
        journals = {statement.journal for statement in its_statements}
        sharing_a_manuscript.update(map(frozenset, combinations(journals, 2)))

    synonyms = set()
    for a, b in combinations(imports_naming, 2):
        if imports_naming[a].isdisjoint(imports_naming[b]):
            pair = frozenset((a, b))
            if pair in sharing_a_manuscript or is_misspelt(spelling[a], spelling[b]):
                synonyms.add(pair)
    return synonyms


def _must_stay_apart(a: Statement, b: Statement, merged_imports: ImportSet) -> bool:
    """Tells whether two rows are different manuscripts, even if the rules join each of them to some third row."""
    ours = a.manuscript
    theirs = b.manuscript
    if ours.has_id and theirs.has_id and not _has_same_id(ours, theirs):
        return True

    exports_with_a = a.imports - merged_imports
    if not exports_with_a.isdisjoint(b.imports):
        # One export lists both, and its reader did not merge them. Only an id, or a renaming since, outweighs that.
        were_two_journals = journal_key(a.written_journal) != journal_key(b.written_journal)
        journals_were_merged = were_two_journals and a.journal == b.journal
        return not (journals_were_merged or same_id_in_one_journal(a, b))

    # A team may have two papers with one id in two journals. An undated row fits both, but their dated rows do not.
    return (
        a.journal != b.journal
        and compare_dates(ours.submitted, theirs.submitted) == "different"
        and not fit_one_history(ours, theirs)
        and not resembles(ours, theirs)
    )


def blocks(rows: pa.Table) -> Iterator[np.ndarray]:
    """Yields the places of each group of rows that are worth comparing.

    Most rows are in no block, and so never have to become Python objects.
    """
    frame = _block_columns(rows)
    lacks_id = frame["id"].isna()
    with_repeated_id = frame[~lacks_id & frame["id"].duplicated(keep=False)]
    for columns in _BLOCKS_WITH_IDS:
        yield from _agreeing_in(with_repeated_id, columns)

    if not lacks_id.any():
        return
    for columns in _BLOCKS_WITHOUT_IDS:
        # Such a block is needed only if one of its rows has no id.
        by_block = lacks_id.groupby([frame[name] for name in columns])
        is_wanted = by_block.transform("any").fillna(False).astype(bool)
        if columns == _DATES_ALONE:  # they say little, so they serve only the rows that have no author
            is_wanted &= frame["first_family"].isna()
        yield from _agreeing_in(frame[is_wanted], columns)


def _block_columns(rows: pa.Table) -> pd.DataFrame:
    has_id = pc.invert(pc.starts_with(rows["manuscript_id"], NO_ID))
    columns = {
        "id": pc.if_else(has_id, pc.utf8_lower(rows["manuscript_id"]), None),
        "journal": pc.fill_null(map_texts(rows["journal"], journal_key), ""),
        "title_key": rows["title_key"],
        "first_family": rows["first_family"],
        "submitted": rows["submitted"],
        "decided": rows["decided"],
    }
    return pa.table(columns).to_pandas(date_as_object=False)


def _agreeing_in(frame: pd.DataFrame, columns: list[str]) -> Iterator[np.ndarray]:
    """Yields the places of each group of two or more rows that have the same values, none missing, in `columns`."""
    frame = frame.dropna(subset=columns)
    frame = frame[frame.duplicated(columns, keep=False)]
    if frame.empty:
        return
    # One sort and one split are much faster than iterating over pandas's groups.
    group_numbers = frame.groupby(columns).ngroup().to_numpy()
    by_group = np.argsort(group_numbers, kind="stable")
    group_starts = np.flatnonzero(np.diff(group_numbers[by_group])) + 1
    yield from np.split(frame.index.to_numpy()[by_group], group_starts)


def _pairs(block: list[int], statements: dict[int, Statement]) -> Iterator[tuple[int, int]]:
    """Yields the pairs to compare in a block, each with the lower place first."""
    if len(block) <= _LARGEST_FULL_BLOCK:
        yield from combinations(block, 2)
        return

    def title_and_date(at: int) -> tuple[str, str]:
        manuscript = statements[at].manuscript
        return manuscript.title, str(manuscript.submitted)

    ordered = sorted(block, key=title_and_date)
    for following, at in enumerate(ordered, 1):
        for neighbour in ordered[following : following + _NEIGHBOURS]:
            yield min(at, neighbour), max(at, neighbour)


def manuscripts_among(
    statements: dict[int, Statement], found_blocks: list[list[int]], merged_imports: ImportSet
) -> list[list[int]]:
    """Returns the places of each manuscript's rows, in order of arrival.

    `statements` has the rows of `found_blocks` by their places. `merged_imports` are those that an earlier release
    made from many exports, so that two rows in one of them need not come from one file.
    """
    pairs = sorted({pair for block in found_blocks for pair in _pairs(block, statements)})
    group_of = {at: [at] for at in statements}  # the rows of one group share one list

    def may_join(ours: list[int], theirs: list[int]) -> bool:
        return not any(_must_stay_apart(statements[a], statements[b], merged_imports) for a, b in product(ours, theirs))

    def join_by(rule: Rule) -> None:
        for a, b in pairs:
            ours = group_of[a]
            theirs = group_of[b]
            if ours is not theirs and rule(statements[a], statements[b]) and may_join(ours, theirs):
                ours.extend(theirs)
                for at in theirs:
                    group_of[at] = ours

    def groups() -> Iterator[list[int]]:
        return (group for at, group in group_of.items() if at == group[0])

    for rule in RULES:
        join_by(rule)
    if any(not statement.manuscript.has_id for statement in statements.values()):
        manuscripts = ([statements[at] for at in group] for group in groups())
        synonyms = _synonyms(statements.values(), manuscripts)
        join_by(partial(same_text_under_a_known_name, synonyms=synonyms))
    return sorted(sorted(group) for group in groups())

"""Merges the rows that one export has for a manuscript: those of its revisions, its authors and its reviews.

Rows with the same revision and dates describe one step of the manuscript's history, and are merged first. The steps
are then laid over each other from first to last. Rows of different exports are merged later, by the register.
"""

from dataclasses import dataclass, replace
from functools import reduce
from itertools import groupby

from rapidfuzz.fuzz import token_set_ratio

from elsewhere.exports.authors import without_repeats
from elsewhere.exports.result import FATES, Problem, Reading
from elsewhere.exports.revisions import followed_by, place_in_history
from elsewhere.exports.same_paper import is_same_under_one_id, is_same_without_id
from elsewhere.exports.spells import spells_of
from elsewhere.exports.turns import Turns, in_order, turn_of
from elsewhere.exports.versions import NO_TITLE, Version
from elsewhere.records import Manuscript

# A column of the wrong kind can give thousands of rows one id, so a row is compared with only this many of the
# latest papers, and with as many rows of each.
_MOST_COMPARED = 50
_LEAST_TITLE_SIMILARITY = 60  # out of 100, between the rows of one step


@dataclass(slots=True)
class _Paper:
    versions: list[Version]
    compared_as: list[Manuscript]


def group_by_paper(versions: list[Version]) -> list[list[Version]]:
    """Splits versions that have the same key into the papers that they tell of.

    Ids are reused, and a row without an id is keyed by its title, which two teams may share.
    """
    if len(versions) == 1:
        return [versions]
    is_same = is_same_under_one_id if versions[0].manuscript.has_id else is_same_without_id
    papers: list[_Paper] = []
    for version in versions:
        # A lone name may come from a report with a row for each author, so it is not taken for the whole team.
        manuscript = replace(version.manuscript, all_authors=len(version.manuscript.authors) > 1)
        for paper in papers[-_MOST_COMPARED:]:
            if any(is_same(manuscript, other) for other in paper.compared_as[-_MOST_COMPARED:]):
                paper.versions.append(version)
                paper.compared_as.append(manuscript)
                break
        else:
            papers.append(_Paper([version], [manuscript]))
    return [paper.versions for paper in papers]


def merge_versions(versions: list[Version], reading: Reading) -> None:
    """Adds the manuscript that one paper's versions make to `reading`, and accounts for each of their rows."""
    readable = []
    unreadable = []
    for version in versions:
        if version.fault:
            unreadable.append(version)
            _record(reading, version, "bad_row", version.fault)
        else:
            readable.append(version)
    if not readable:
        return

    steps = []
    used: list[Version] = []
    readable.sort(key=_place_in_history)
    for _, versions_of_step in groupby(readable, key=_place_in_history):
        first, *others = versions_of_step
        agreeing = _with_like_title(first, others, reading)
        steps.append(_merge_step(first, agreeing) if others else first.manuscript)
        used += [*agreeing, first]

    manuscript = _merge_steps(steps)
    turns = _turns_in(used)
    if turns:
        manuscript = replace(manuscript, spells=spells_of(manuscript, turns))
    if any(version.tells_of_transfer for version in versions):
        manuscript = replace(manuscript, was_transferred=True)

    # The first row of the last step represents the manuscript.
    main_row = used.pop()
    for version in used:
        _record(reading, version, "merged", f"It is part of the manuscript in row {main_row.row}.")
    _add_manuscript(manuscript, turns, main_row, unreadable, reading)


def _turns_in(versions: list[Version]) -> Turns:
    """Returns the turns of all these rows. A lone row has none if its manuscript's fields say all that it does."""
    if len(versions) == 1 and not versions[0].turns:
        return ()
    return in_order([turn for version in versions for turn in version.turns or [turn_of(version.manuscript)]])


def _place_in_history(version: Version) -> tuple[object, ...]:
    return place_in_history(version.manuscript)


def _record(reading: Reading, version: Version, kind: str, message: str) -> None:
    reading.problems.append(Problem(version.sheet, version.row, version.manuscript.manuscript_id, kind, message))


def _with_like_title(first: Version, others: list[Version], reading: Reading) -> list[Version]:
    """Returns those of a step's further rows that have the first row's title, or none. The rest are bad rows."""
    agreeing = []
    for other in others:
        title = other.manuscript.title
        if title and token_set_ratio(first.manuscript.title, title) < _LEAST_TITLE_SIMILARITY:
            _record(reading, other, "bad_row", f"Row {first.row} has the same id and another title. Correct one id.")
        else:
            agreeing.append(other)
    return agreeing


def _merge_step(first: Version, others: list[Version]) -> Manuscript:
    """Returns the first row's manuscript with the authors of all the rows, and the first abstract that any has."""
    authors = list(first.manuscript.authors)
    abstract = first.manuscript.abstract
    for other in others:
        authors += [author for author in other.manuscript.authors if author not in authors]
        abstract = abstract or other.manuscript.abstract
    return replace(first.manuscript, authors=without_repeats(authors), abstract=abstract)


def _merge_steps(steps: list[Manuscript]) -> Manuscript:
    manuscript = reduce(followed_by, steps)
    if manuscript.title:
        return manuscript
    last_title = next((step.title for step in reversed(steps) if step.title), "")
    return replace(manuscript, title=last_title)


def _add_manuscript(
    manuscript: Manuscript, turns: Turns, main_row: Version, unreadable: list[Version], reading: Reading
) -> None:
    """Adds a manuscript to `reading` if its title and last decision are known, and accounts for its main row."""
    later_rows = [version.row for version in unreadable if version.manuscript.revision > manuscript.revision]
    if later_rows:  # the later revision may have been accepted
        message = f"Its later revision in row {later_rows[0]} cannot be read. Correct that row."
        _record(reading, main_row, "bad_row", message)
    elif not manuscript.title:
        _record(reading, main_row, "bad_row", NO_TITLE)
    elif manuscript.decision == "unknown":
        reading.unknown_words[manuscript.decision_text] += 1
        message = f'The decision "{manuscript.decision_text}" is not known. Add it to a vocabulary file (--vocabulary).'
        _record(reading, main_row, "unknown_decision", message)
    else:
        if turns:
            reading.turns[len(reading.manuscripts)] = turns
        reading.manuscripts.append(manuscript)
        if manuscript.decision != "rejected":
            _record(reading, main_row, manuscript.decision, f"It is {FATES[manuscript.decision]}.")

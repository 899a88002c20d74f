"""Merges versions into manuscripts."""

from dataclasses import replace
from functools import reduce
from itertools import groupby

from rapidfuzz.fuzz import token_set_ratio

from elsewhere.exports.authors import without_repeats
from elsewhere.exports.result import FATES, Problem, Reading
from elsewhere.exports.revisions import followed_by, place_in_history
from elsewhere.exports.same_paper import is_same_under_one_id, is_same_without_id
from elsewhere.exports.versions import Version
from elsewhere.records import Manuscript

_NAMESAKES = 50  # a column of the wrong kind can give thousands of rows one id


def group_by_paper(versions: list[Version]) -> list[list[Version]]:
    """Rows with one id, or with none and one title, may still be several papers."""
    if len(versions) == 1:
        return [versions]
    is_same = is_same_under_one_id if versions[0].manuscript.has_id else is_same_without_id
    papers: list[tuple[list[Manuscript], list[Version]]] = []
    for version in versions:
        # A lone name may be one of a row for each author.
        one = replace(version.manuscript, all_authors=len(version.manuscript.authors) > 1)
        for seen, rows in papers[-_NAMESAKES:]:
            if any(is_same(one, other) for other in seen[-_NAMESAKES:]):
                seen.append(one)
                rows.append(version)
                break
        else:
            papers.append(([one], [version]))
    return [rows for _, rows in papers]


def merge_versions(versions: list[Version], reading: Reading) -> None:
    """Make one manuscript of its rows, and account for each of them."""

    def account(version: Version, kind: str, message: str) -> None:
        reading.problems.append(Problem(version.sheet, version.row, version.manuscript.manuscript_id, kind, message))

    good = sorted((version for version in versions if not version.fault), key=lambda v: place_in_history(v.manuscript))
    steps, used = [], []
    for _, group in groupby(good, key=lambda version: place_in_history(version.manuscript)):
        first, *others = group
        authors, abstract = list(first.manuscript.authors), first.manuscript.abstract
        for other in others:  # a row for each author, or for each review
            if other.manuscript.title and token_set_ratio(first.manuscript.title, other.manuscript.title) < 60:
                account(other, "bad_row", f"Row {first.row} has the same id and another title. Correct one id.")
                continue
            authors += [author for author in other.manuscript.authors if author not in authors]
            abstract = abstract or other.manuscript.abstract
            used.append(other)
        used.append(first)
        step = first.manuscript
        steps.append(replace(step, authors=without_repeats(authors), abstract=abstract) if others else step)
    for version in versions:
        if version.fault:
            account(version, "bad_row", version.fault)
    if not good:
        return
    *earlier, last = used
    for version in earlier:
        account(version, "merged", f"It is part of the manuscript in row {last.row}.")
    manuscript = reduce(followed_by, steps)
    if not manuscript.title:
        manuscript = replace(manuscript, title=next((step.title for step in reversed(steps) if step.title), ""))
    if later := [v.row for v in versions if v.fault and v.manuscript.revision > manuscript.revision]:
        account(last, "bad_row", f"Its later revision in row {later[0]} cannot be read. Correct that row.")
    elif not manuscript.title:
        account(last, "bad_row", "It has no title. Add one.")
    elif manuscript.decision == "unknown":
        reading.unknown_words[manuscript.decision_text] += 1
        remedy = "Add it to a vocabulary file (--vocabulary)."
        account(last, "unknown_decision", f'The decision "{manuscript.decision_text}" is not known. {remedy}')
    else:
        reading.manuscripts.append(manuscript)
        if manuscript.decision != "rejected":
            account(last, manuscript.decision, f"It is {FATES[manuscript.decision]}.")

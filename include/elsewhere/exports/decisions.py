"""A row's decision and its stage, from whichever columns tell them."""

import re
from collections import Counter
from typing import Any

from elsewhere.exports.decision_words import CLOSED, UNKNOWN
from elsewhere.exports.layout import Layout
from elsewhere.exports.vocabulary import Vocabulary
from elsewhere.sheets.reader import cell_text
from elsewhere.text.headings import squeezed
from elsewhere.text.plain import plain, without_emails

_NO_VALUE = {"", "na", "null", "none", "nan"}
_YES = {"yes", "y", "true", "1", "x"}


def is_yes(cell: str) -> bool:
    return cell.lower() in _YES or cell in ("✔", "✓")


def _said(cells: list[Any]) -> list[str]:
    words = map(cell_text, cells)
    return [word for word in words if squeezed(word) not in _NO_VALUE or re.search(r"[^\w\s/–—-]", word)]


def _holds_decisions(cells: list[Any], vocabulary: Vocabulary) -> bool:
    """A column headed "Stage" is Janeway's decision, or says only how far each rejected paper came."""
    meanings = Counter(map(vocabulary.meaning, _said(cells)))
    if {"rejected", "accepted"} <= {meaning.decision for meaning in meanings}:
        return True
    if any(meaning.decision == UNKNOWN and meaning.stage for meaning in meanings):
        return False
    return 2 * sum(count for meaning, count in meanings.items() if meaning.decision != UNKNOWN) >= meanings.total() > 0


def choose_decision_columns(layout: Layout, rows: list[list[Any]], vocabulary: Vocabulary) -> str:
    """Where no column gives a final decision, let others stand in. Returns a note if first decisions do."""
    finals = (word for row in rows for word in _said(layout.cells(row, "decision")))
    if any(vocabulary.meaning(word).decision != CLOSED for word in finals):
        return ""
    possible = layout.columns.get("possible_decision", [])
    if chosen := [at for at in possible if _holds_decisions([row[at] for row in rows], vocabulary)]:
        layout.take(chosen, "decision")
    elif chosen := layout.columns.get("first_decision", []):
        layout.take(chosen, "decision")
        layout.take(layout.columns.get("first_decided", []), "status_date")
        return "The file has only first decisions, so a manuscript that was rejected after a revision is not tracked."
    return ""


def read_decision(layout: Layout, row: list[Any], vocabulary: Vocabulary, is_dated: bool) -> tuple[str, str, str]:
    """The decision, its stage, and the words that gave the decision."""
    said = _said(layout.cells(row, "decision"))
    hints = [
        word
        for name in ("reject_reason", "possible_decision", "first_decision")
        for word in _said(layout.cells(row, name))
    ]
    stage = next(filter(None, (vocabulary.meaning(word).stage for word in [*said, *hints])), "")
    if said:
        word = next((word for word in said if vocabulary.meaning(word).decision != CLOSED), said[0])
        decision = vocabulary.meaning(word).decision
        decision, word = UNKNOWN if decision == CLOSED else decision, without_emails(plain(word))[:100]
    else:  # a file without a decision column is a list of rejections
        decision, word = "rejected" if is_dated or "decision" not in layout.columns else "open", ""
    # Chairs also delete what they have rejected, and that stays a rejection.
    if is_yes(layout.text(row, "deleted")) and not (said and decision == "rejected"):
        decision = "withdrawn"
    return decision, stage, word

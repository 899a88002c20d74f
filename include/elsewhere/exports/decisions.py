"""Chooses the columns that give an export's decisions, and reads each row's decision and stage from them."""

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
_SYMBOL = re.compile(r"[^\w\s/–—-]")
_YES = {"yes", "y", "true", "1", "x"}
_STAGE_FIELDS = ("reject_reason", "possible_decision", "first_decision")  # besides the decision itself


def is_yes(cell: str) -> bool:
    return cell.lower() in _YES or cell in ("✔", "✓")


def phrases_in(cells: list[Any]) -> list[str]:
    """Returns the texts of the cells that say something. "N/A" and "-" say nothing, but a symbol like "?" does."""
    texts = map(cell_text, cells)
    return [text for text in texts if squeezed(text) not in _NO_VALUE or _SYMBOL.search(text)]


def _holds_decisions(cells: list[Any], vocabulary: Vocabulary) -> bool:
    """Tells whether a column with a vague heading gives decisions.

    "Stage" does in Janeway. In other files it says only how far each rejected paper came.
    """
    meanings = Counter(map(vocabulary.meaning, phrases_in(cells)))
    decisions = {meaning.decision for meaning in meanings}
    if "rejected" in decisions and "accepted" in decisions:
        return True
    has_bare_stage = any(meaning.decision == UNKNOWN and meaning.stage for meaning in meanings)
    if has_bare_stage or not meanings:
        return False
    understood = sum(count for meaning, count in meanings.items() if meaning.decision != UNKNOWN)
    return 2 * understood >= meanings.total()


def _has_final_decisions(layout: Layout, rows: list[list[Any]], vocabulary: Vocabulary) -> bool:
    """Tells whether any cell of the decision columns says more than that the file was closed."""
    phrases = (phrase for row in rows for phrase in phrases_in(layout.cells(row, "decision")))
    return any(vocabulary.meaning(phrase).decision != CLOSED for phrase in phrases)


def choose_decision_columns(layout: Layout, rows: list[list[Any]], vocabulary: Vocabulary) -> str:
    """Changes `layout` to take the decisions from other columns, if those headed as decisions give none.

    Returns a note for the user if it had to fall back on first decisions, and otherwise an empty string.
    """
    if _has_final_decisions(layout, rows, vocabulary):
        return ""
    possible = layout.columns.get("possible_decision", [])
    holding_decisions = [at for at in possible if _holds_decisions([row[at] for row in rows], vocabulary)]
    if holding_decisions:
        layout.take(holding_decisions, "decision")
        return ""
    if "first_decision" in layout.columns:
        layout.take(layout.columns["first_decision"], "decision")
        layout.take(layout.columns.get("first_decided", []), "status_date")
        return "The file has only first decisions, so a manuscript that was rejected after a revision is not tracked."
    return ""


def read_decision(layout: Layout, row: list[Any], vocabulary: Vocabulary, is_dated: bool) -> tuple[str, str, str]:
    """Returns a row's decision, its stage, and the words that gave the decision.

    `is_dated` says whether the row has a decision date.
    """
    phrases = phrases_in(layout.cells(row, "decision"))
    if phrases:
        decision, words = _first_decision_in(phrases, vocabulary)
    else:
        # A file without a decision column is a list of rejections, and a blank beside a date is a rejection too.
        is_rejection = is_dated or "decision" not in layout.columns
        decision = "rejected" if is_rejection else "open"
        words = ""

    # Chairs also delete what they have rejected, and that stays a rejection.
    is_stated_rejection = bool(phrases) and decision == "rejected"
    if is_yes(layout.text(row, "deleted")) and not is_stated_rejection:
        decision = "withdrawn"

    hints = [phrase for name in _STAGE_FIELDS for phrase in phrases_in(layout.cells(row, name))]
    return decision, _first_stage_in(phrases + hints, vocabulary), words


def _first_decision_in(phrases: list[str], vocabulary: Vocabulary) -> tuple[str, str]:
    """Returns the decision and words of the first phrase that says more than "Decision sent" does."""
    for phrase in phrases:
        decision = vocabulary.meaning(phrase).decision
        if decision != CLOSED:
            return decision, as_stored(phrase)
    return UNKNOWN, as_stored(phrases[0])


def _first_stage_in(phrases: list[str], vocabulary: Vocabulary) -> str:
    for phrase in phrases:
        if stage := vocabulary.meaning(phrase).stage:
            return stage
    return ""


def as_stored(phrase: str) -> str:
    return without_emails(plain(phrase))[:100]

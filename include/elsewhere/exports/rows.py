"""One row of an export as a version of a manuscript."""

import re
from datetime import date
from typing import Any

from elsewhere.exports.authors import AuthorColumns
from elsewhere.exports.layout import Layout
from elsewhere.exports.revisions import split_revision
from elsewhere.exports.sheets import cell_text
from elsewhere.exports.vocabulary import Vocabulary, squeezed
from elsewhere.records import NO_ID, Manuscript, digest
from elsewhere.text.dates import read_date
from elsewhere.text.plain import plain, without_emails
from elsewhere.text.titles import comparable

_WHOLE_NUMBER = re.compile(r"(?<=\d)\.0$")  # how pandas writes 101 in a column with gaps
_NO_VALUE = {"", "na", "null", "none", "nan"}


class BadRow(Exception):
    """The message says what is wrong and how to mend it."""


def date_cells(layout: Layout, row: list[Any]) -> list[Any]:
    """The submission date first, and then those that should follow it."""
    submitted = layout.cells(row, "submitted") or [None]
    later = layout.cells(row, "decided") + layout.cells(row, "status_date") + [row[at] for _, at in layout.history]
    return submitted[:1] + later + submitted[1:]


def _quoted(cell: object) -> str:
    return f'"{without_emails(plain(cell_text(cell)))[:40]}"'


class RowReader:
    def __init__(self, layout: Layout, people: AuthorColumns, vocabulary: Vocabulary, order: str, journal: str) -> None:
        self._layout, self._people, self._vocabulary = layout, people, vocabulary
        self._order, self._journal = order, journal

    def identify(self, row: list[Any]) -> Manuscript:
        """The row without its dates and decision, which is all that is safe to say of a bad one."""
        layout = self._layout
        title = plain(layout.text(row, "title"))
        identifier, revision = split_revision(_WHOLE_NUMBER.sub("", plain(layout.text(row, "manuscript_id"))))
        if not identifier and title:
            identifier = NO_ID + digest(comparable(title))[:12]
        journal = plain(layout.text(row, "journal")) or self._journal
        return Manuscript(identifier, title, journal=journal, revision=revision, decision="unknown")

    def read(self, row: list[Any], known: Manuscript) -> Manuscript:
        layout = self._layout
        submitted = self._date(layout.cells(row, "submitted"), "submission")
        decided = self._date(layout.cells(row, "decided"), "decision")
        decision, stage, word = self._decision(row, decided)
        if layout.history:
            decided, stage = self._from_history(row, decision) or (decided, stage)
        decided = decided or self._date(layout.cells(row, "status_date"), "status")
        if submitted and decided and decided < submitted:
            raise BadRow(f"Its decision ({decided}) precedes its submission ({submitted}). Correct the dates.")
        return Manuscript(
            manuscript_id=known.manuscript_id,
            title=known.title,
            authors=self._people.authors(row),
            journal=known.journal,
            submitted=submitted,
            decided=decided,
            decision=decision,
            stage=stage if decision == "rejected" else "",
            decision_text=word,
            revision=known.revision,
            first_revision=known.revision,
            editor=self._people.editor(row),
            article_type=plain(layout.text(row, "article_type")),
            section=plain(layout.text(row, "section")),
        )

    def _date(self, cells: list[Any], what: str) -> date | None:
        for cell in cells:
            if found := read_date(cell):
                day: date | None = getattr(found, self._order)
                if not day:
                    raise BadRow(f"Its {what} date {_quoted(cell)} cannot be read. Write it like 2021-03-31.")
                return day
        return None

    def _meaning(self, word: str) -> tuple[str, str]:
        return self._vocabulary.decisions.get(squeezed(word), ("unknown", ""))

    def _decision(self, row: list[Any], decided: date | None) -> tuple[str, str, str]:
        cells = [cell_text(cell) for cell in self._layout.cells(row, "decision")]
        said = [word for word in cells if squeezed(word) not in _NO_VALUE or re.search(r"[^\w\s/–—-]", word)]
        stages = [self._meaning(word)[1] for word in [*said, self._layout.text(row, "reject_reason")]]
        stage = next(filter(None, stages), "")
        if said:
            return self._meaning(said[0])[0], stage, without_emails(plain(said[0]))[:100]
        # A file without a decision column is a list of rejections.
        return "rejected" if decided or not cells else "open", stage, ""

    def _from_history(self, row: list[Any], decision: str) -> tuple[date, str] | None:
        """The latest of the editors' decisions that agrees with the status."""
        dated = []
        for word_at, date_at in self._layout.history:
            meaning, stage = self._meaning(cell_text(row[word_at]))
            if meaning == decision and (day := self._date([row[date_at]], "decision")):
                dated.append((day, stage))
        return max(dated, default=None)

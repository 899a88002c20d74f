"""One row of an export as a version of a manuscript."""

import re
from datetime import date
from typing import Any

from elsewhere.exports.authors import AuthorColumns
from elsewhere.exports.decisions import read_decision
from elsewhere.exports.layout import Layout
from elsewhere.exports.revisions import split_revision
from elsewhere.exports.vocabulary import Vocabulary
from elsewhere.records import NO_ID, Manuscript, digest
from elsewhere.sheets.reader import cell_text, cell_value
from elsewhere.text.abstracts import clean_abstract
from elsewhere.text.countries import known_country
from elsewhere.text.dates import read_date
from elsewhere.text.plain import plain, without_emails
from elsewhere.text.titles import comparable

_WHOLE_NUMBER = re.compile(r"(?<=\d)\.0$")  # how pandas writes 101 in a column with gaps
_AFTER_ONE_NAME = re.compile(r"[^();]{1,100}\(([A-Z][A-Z ,.']{2,60})\)")
_SPELT_TAG = re.compile(r"LTLT(/?\w+)GTGT")  # how eJournalPress writes <i>


class BadRow(Exception):
    """The message says what is wrong and how to mend it."""


def date_cells(layout: Layout, row: list[Any]) -> list[Any]:
    """The submission date first, and then those that should follow it."""
    submitted = layout.cells(row, "submitted") or [None]
    later = layout.cells(row, "decided") + layout.cells(row, "status_date") + layout.cells(row, "first_decided")
    later += [row[at] for _, at in layout.history]
    return submitted[:1] + later + submitted[1:]


def identifier_in(cell: str) -> str:
    """Nothing for a spreadsheet's error or overflow, such as #REF! or ####."""
    text = plain(cell_value(cell))
    return "" if re.fullmatch(r"#+|#[A-Z/0]+[!?]", text) else _WHOLE_NUMBER.sub("", text)


def abstract_in(layout: Layout, row: list[Any], title: str) -> str:
    """From the first of its columns that holds more than a placeholder."""
    texts = filter(None, map(cell_text, layout.cells(row, "abstract")))
    return next(filter(None, (clean_abstract(_SPELT_TAG.sub(r"<\1>", text), title) for text in texts)), "")


def _country(layout: Layout, row: list[Any]) -> str:
    """Editorial Manager writes it after the corresponding author's name."""
    if stated := plain(cell_value(layout.text(row, "country"))):
        return known_country(stated) or without_emails(stated)[:60]
    after_name = _AFTER_ONE_NAME.fullmatch(layout.text(row, "corresponding_author") or layout.text(row, "authors"))
    return known_country(after_name[1]) if after_name else ""


def _quoted(cell: object) -> str:
    return f'"{without_emails(plain(cell_text(cell)))[:40]}"'


class RowReader:
    def __init__(self, layout: Layout, people: AuthorColumns, vocabulary: Vocabulary, order: str, journal: str) -> None:
        self._layout, self._people, self._vocabulary = layout, people, vocabulary
        self._order, self._journal = order, journal

    def identify(self, row: list[Any]) -> Manuscript:
        """The row without its dates and decision, which is all that is safe to say of a bad one."""
        layout = self._layout
        title = plain(_SPELT_TAG.sub(r"<\1>", layout.text(row, "title")))
        identifier, revision = split_revision(identifier_in(layout.text(row, "manuscript_id")))
        if not identifier and title:
            identifier = NO_ID + digest(comparable(title))[:12]
        journal = plain(layout.text(row, "journal")) or self._journal
        return Manuscript(identifier, title, journal=journal, revision=revision, decision="unknown")

    def read(self, row: list[Any], known: Manuscript) -> Manuscript:
        layout = self._layout
        submitted = self._date(layout.cells(row, "submitted"), "submission")
        decided = self._date(layout.cells(row, "decided"), "decision")
        decision, stage, word = read_decision(layout, row, self._vocabulary, bool(decided))
        if latest := self._from_history(row, decision):
            decided, stage = latest[0], latest[1] or stage
        decided = decided or self._date(layout.cells(row, "status_date"), "status")
        decided = decided or self._first_decided(row, decision)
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
            abstract=abstract_in(layout, row, known.title),
            country=_country(layout, row),
        )

    def _date(self, cells: list[Any], what: str) -> date | None:
        for cell in cells:
            if found := read_date(cell):
                day: date | None = getattr(found, self._order)
                if not day:
                    raise BadRow(f"Its {what} date {_quoted(cell)} cannot be read. Write it like 2021-03-31.")
                return day
        return None

    def _first_decided(self, row: list[Any], decision: str) -> date | None:
        """The day on which a revision was asked for does not date the rejection that followed."""
        first = self._layout.text(row, "first_decision")
        if first and self._vocabulary.meaning(first).decision not in (decision, "unknown"):
            return None
        return self._date(self._layout.cells(row, "first_decided"), "first decision")

    def _from_history(self, row: list[Any], decision: str) -> tuple[date, str] | None:
        """The latest of the editors' decisions that agrees with the status."""
        dated = []
        for word_at, date_at in self._layout.history:
            meaning, stage = self._vocabulary.meaning(cell_text(row[word_at]))
            if meaning == decision and (day := self._date([row[date_at]], "decision")):
                dated.append((day, stage))
        return max(dated, default=None)

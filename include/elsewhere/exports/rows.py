"""Reads the cells of one row as a manuscript's id, title, dates, decision and other fields."""

import re
from datetime import date
from typing import Any

from elsewhere.exports.authors import AuthorColumns
from elsewhere.exports.decisions import read_decision
from elsewhere.exports.layout import Layout
from elsewhere.exports.revisions import split_revision
from elsewhere.exports.row_turns import TurnReader
from elsewhere.exports.vocabulary import Vocabulary
from elsewhere.records import NO_ID, Manuscript, digest
from elsewhere.sheets.reader import cell_text, cell_value
from elsewhere.text.abstracts import clean_abstract
from elsewhere.text.countries import known_country
from elsewhere.text.dates import read_real_date
from elsewhere.text.plain import plain, without_emails
from elsewhere.text.titles import comparable

_SPREADSHEET_ERROR = re.compile(r"#+|#[A-Z/0]+[!?]")  # "####", "#REF!"
_POINT_ZERO = re.compile(r"(?<=\d)\.0$")  # pandas writes 101 as 101.0 in a column with gaps
_NAME_AND_COUNTRY = re.compile(r"[^();]{1,100}\((?P<country>[A-Z][A-Z ,.']{2,60})\)")  # "Ada Aldermoor (CHINA)"
_SPELT_TAG = re.compile(r"LTLT(/?\w+)GTGT")  # how eJournalPress writes <i>


class BadRow(Exception):
    """A row cannot be read. The message says what is wrong and how to mend it."""


def date_cells(layout: Layout, row: list[Any]) -> list[Any]:
    """Returns all of a row's date cells, beginning with the submission and the decision, for `infer_date_order`."""
    submitted, *other_submitted = layout.cells(row, "submitted") or [None]
    return [
        submitted,
        *layout.cells(row, "decided"),
        *layout.cells(row, "status_date"),
        *layout.cells(row, "first_decided"),
        *[row[date_at] for _, date_at in layout.history],
        *other_submitted,
    ]


def identifier_in(cell: str) -> str:
    """Returns the manuscript id in a cell. It is empty where a spreadsheet has left an error, such as #REF!."""
    text = plain(cell_value(cell))
    if _SPREADSHEET_ERROR.fullmatch(text):
        return ""
    return _POINT_ZERO.sub("", text)


def abstract_in(layout: Layout, row: list[Any], title: str) -> str:
    """Returns a row's abstract, from the first of its abstract columns that holds more than a placeholder."""
    for cell in layout.cells(row, "abstract"):
        text = cell_text(cell)
        if not text:
            continue
        if abstract := clean_abstract(_with_real_tags(text), title):
            return abstract
    return ""


def _with_real_tags(text: str) -> str:
    return _SPELT_TAG.sub(r"<\1>", text)


def _country(layout: Layout, row: list[Any]) -> str:
    """Returns the corresponding author's country, from its column or, as in Editorial Manager, after the name."""
    stated = plain(cell_value(layout.text(row, "country")))
    if stated:
        return known_country(stated) or without_emails(stated)[:60]
    name = layout.text(row, "corresponding_author") or layout.text(row, "authors")
    found = _NAME_AND_COUNTRY.fullmatch(name)
    return known_country(found["country"]) if found else ""


def _quoted(cell: object) -> str:
    """Returns the start of a cell for use in a message, without any e-mail address."""
    text = without_emails(plain(cell_text(cell)))
    return f'"{text[:40]}"'


class RowReader:
    """Reads the rows of one sheet. `order` is dmy or mdy, and `journal` is for the rows that name none.

    A row is read in two steps, `identify` and `read`, so that one with a bad date is still known by its manuscript.
    """

    def __init__(self, layout: Layout, people: AuthorColumns, vocabulary: Vocabulary, order: str, journal: str) -> None:
        self._layout = layout
        self._people = people
        self._vocabulary = vocabulary
        self._order = order
        self._journal = journal
        self.past = TurnReader(layout, vocabulary, order)

    def identify(self, row: list[Any]) -> Manuscript:
        """Returns a row's id, revision, title and journal. A row without an id gets one made from its title."""
        layout = self._layout
        title = plain(_with_real_tags(layout.text(row, "title")))
        written_id = identifier_in(layout.text(row, "manuscript_id"))
        identifier, revision = split_revision(written_id)
        if not identifier and title:
            identifier = NO_ID + digest(comparable(title))[:12]
        journal = plain(layout.text(row, "journal")) or self._journal
        return Manuscript(identifier, title, journal=journal, revision=revision, decision="unknown")

    def read(self, row: list[Any], known: Manuscript) -> Manuscript:
        """Returns the whole row, given what `identify` found. Raises BadRow if its dates cannot be used."""
        layout = self._layout
        submitted = self._date(layout.cells(row, "submitted"), "submission")
        decided = self._date(layout.cells(row, "decided"), "decision")
        decision, stage, decision_text = read_decision(layout, row, self._vocabulary, is_dated=bool(decided))

        # The decision is dated by the editors' history, or else its own column, the status or the first decision.
        if from_history := self._latest_in_history(row, decision):
            decided, stage_in_history = from_history
            stage = stage_in_history or stage
        if not decided:
            decided = self._date(layout.cells(row, "status_date"), "status")
        if not decided:
            decided = self._date_of_first_decision(row, decision)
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
            decision_text=decision_text,
            revision=known.revision,
            first_revision=known.revision,
            editor=self._people.editor(row),
            article_type=plain(layout.text(row, "article_type")),
            section=plain(layout.text(row, "section")),
            abstract=abstract_in(layout, row, known.title),
            country=_country(layout, row),
        )

    def _date(self, cells: list[Any], what: str) -> date | None:
        """Returns the date in the first filled cell. `what` names the date in the error if it cannot be read."""
        for cell in cells:
            if readings := read_real_date(cell):
                day: date | None = getattr(readings, self._order)
                if not day:
                    raise BadRow(f"Its {what} date {_quoted(cell)} cannot be read. Write it like 2021-03-31.")
                return day
        return None

    def _date_of_first_decision(self, row: list[Any], decision: str) -> date | None:
        """Returns the date of the first decision, unless that is known to differ from the final `decision`.

        The day on which a revision was asked for does not date the rejection that followed.
        """
        first = self._layout.text(row, "first_decision")
        if first and self._vocabulary.meaning(first).decision not in (decision, "unknown"):
            return None
        return self._date(self._layout.cells(row, "first_decided"), "first decision")

    def _latest_in_history(self, row: list[Any], decision: str) -> tuple[date, str] | None:
        """Returns the date and stage of the latest of the editors' decisions that agrees with `decision`."""
        agreeing = []
        for word_at, date_at in self._layout.history:
            meaning = self._vocabulary.meaning(cell_text(row[word_at]))
            if meaning.decision != decision:
                continue
            if day := self._date([row[date_at]], "decision"):
                agreeing.append((day, meaning.stage))
        return max(agreeing, default=None)

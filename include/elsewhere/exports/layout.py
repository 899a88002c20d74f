"""Works out from a header which column holds what.

A field, such as `title` or `decided`, is a key under [headings] in `vocabulary.toml`. A file may have several columns
for one field. They are then ranked, and a blank cell falls back on the next column.
"""

import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from elsewhere.exports.vocabulary import Vocabulary
from elsewhere.sheets.reader import cell_text
from elsewhere.text.headings import squeezed
from elsewhere.text.plain import plain

# "Given Name (Author 2)", "Date decided 2  (Editor 1)"
_WITH_ROLE = re.compile(r"(?P<label>.+?)\s*(?P<turn>\d*)\s*\((?P<role>\D+?)\s*(?P<number>\d{1,4})\)")
_NUMBERED = re.compile(r"(?P<before>\D+?)\s*#?(?P<number>\d{1,4})(?P<after>\D*)")  # "Author 2 Last Name"
_REMARK = re.compile(r"\s*[(\[][^()\[\]]*[)\]]$")  # "Decision date (UTC)"
_OPENREVIEW_PATH = re.compile(r"^content[._]|\.value$")  # "content.title.value"
_NUMBER_SIGN = re.compile(r"^(|paper|submission) ?#$", re.I)

# Of the columns for one field, that with the lowest rank is preferred.
_TAUGHT_RANK = -2000  # before every heading of a vocabulary
_REMARK_PENALTY = 500  # after the headings that are known as they are written
_FIRST_AUTHORS_COUNTRY_RANK = 900  # after every other column of countries

_NAME_PARTS = {"authors": "name", "family": "family", "given": "given", "orcid": "orcid"}  # field -> part of a name
_STAND_INS = {"number": "manuscript_id", "created": "submitted"}


@dataclass
class Layout:
    """What each column of one sheet holds. Columns are given by their index."""

    columns: dict[str, list[int]] = field(default_factory=dict)  # field -> its columns, the preferred one first
    # Wide reports have columns for each author and editor: role -> number -> part of the name -> column.
    people: dict[str, dict[int, dict[str, int]]] = field(default_factory=lambda: defaultdict(dict))
    history: list[tuple[int, int]] = field(default_factory=list)  # each editor's decisions: word and date columns
    taken: dict[int, str] = field(default_factory=dict)  # column -> what it was taken for

    def cells(self, row: list[Any], name: str) -> list[Any]:
        """Returns a row's cells for the field `name`, the preferred one first."""
        return [row[at] for at in self.columns.get(name, ())]

    def text(self, row: list[Any], name: str) -> str:
        """Returns the text of a row's first filled cell for the field `name`."""
        for at in self.columns.get(name, ()):
            if text := cell_text(row[at]):
                return text
        return ""

    def take(self, places: list[int], name: str) -> None:
        """Makes the columns at `places` the preferred ones for the field `name`."""
        if places:
            self.columns[name] = [*places, *self.columns.get(name, ())]
            self.taken |= dict.fromkeys(places, name)


class _RankedColumn(NamedTuple):
    rank: int
    at: int
    name: str  # of its field


class _PersonHeading(NamedTuple):
    """The parts of a heading about one of several people, such as "Date decided 2 (Editor 1)"."""

    label: str  # "Date decided"
    role: str  # author or editor; empty if the word is not known
    number: str  # which of them: "1"
    turn: str = ""  # which of that editor's decisions: "2"


def read_layout(header: list[str], vocabulary: Vocabulary) -> Layout:
    layout = Layout()
    taught = vocabulary.taught_fields(header)
    ranked: list[_RankedColumn] = []
    columns_by_turn: dict[tuple[str, str], list[int]] = defaultdict(list)
    for at, written in enumerate(header):
        taught_field = taught.get(squeezed(written))
        if taught_field is not None:
            if taught_field:  # or else it was taught as not to be used
                ranked.append(_RankedColumn(_TAUGHT_RANK, at, taught_field))
            continue

        heading = _tidied(written)
        name, rank = vocabulary.field_of(heading)
        if name:
            ranked.append(_RankedColumn(rank, at, name))
            continue

        person = _person_heading(heading, vocabulary)
        if not person:
            name, rank = vocabulary.field_of(_REMARK.sub("", heading))
            if name:
                ranked.append(_RankedColumn(rank + _REMARK_PENALTY, at, name))
        elif person.turn and person.role != "author":  # only decisions are numbered twice
            columns_by_turn[person.number, person.turn].append(at)
        elif person.role:
            name, _ = vocabulary.field_of(person.label)
            if name in _NAME_PARTS:
                _add_name_part(layout, person, _NAME_PARTS[name], at)
            elif name == "country" and person.role == "author" and int(person.number) == 1:
                ranked.append(_RankedColumn(_FIRST_AUTHORS_COUNTRY_RANK, at, name))

    for column in sorted(ranked):
        layout.columns.setdefault(column.name, []).append(column.at)
        layout.taken[column.at] = column.name
    _use_stand_ins(layout)
    for places in columns_by_turn.values():
        if len(places) == 2:
            _add_editors_decision(layout, places, header, vocabulary)
    return layout


def recognised(header: list[str], vocabulary: Vocabulary, indispensable: str = "title") -> int:
    """Scores a row as a header: the number of different things that it names, or 0 if it lacks `indispensable`."""
    layout = read_layout(header, vocabulary)
    if indispensable not in layout.columns:
        return 0
    return len(set(layout.taken.values()))


def _tidied(heading: str) -> str:
    heading = plain(unicodedata.normalize("NFKC", heading[:200]))
    heading = _OPENREVIEW_PATH.sub("", heading)
    return _NUMBER_SIGN.sub(r"\1 Number", heading).strip()


def _person_heading(heading: str, vocabulary: Vocabulary) -> _PersonHeading | None:
    if found := _WITH_ROLE.fullmatch(heading):
        role = vocabulary.roles.get(squeezed(found["role"]), "")
        return _PersonHeading(found["label"], role, found["number"], found["turn"])
    if found := _NUMBERED.fullmatch(heading):
        return _PersonHeading(found["before"] + found["after"], "author", found["number"])
    return None


def _add_name_part(layout: Layout, person: _PersonHeading, part: str, at: int) -> None:
    parts = layout.people[person.role].setdefault(int(person.number), {})
    parts[part] = at
    layout.taken[at] = f"{person.role} {person.number}: {part}"


def _use_stand_ins(layout: Layout) -> None:
    """Takes "Number" for the id and "Created" for the submission date, in a file with decisions and nothing better.

    Conference systems have only those headings. In other files they count the rows, or date a database record.
    """
    has_decisions = any(name in layout.columns for name in ("decision", "possible_decision", "first_decision"))
    for stand_in, name in _STAND_INS.items():
        places = layout.columns.pop(stand_in, [])
        for at in places:
            del layout.taken[at]
        if has_decisions and name not in layout.columns:
            layout.take(places[:1], name)


def _add_editors_decision(layout: Layout, places: list[int], header: list[str], vocabulary: Vocabulary) -> None:
    """Adds the two columns of one decision to the history. The word comes first, unless that is headed as a date."""
    word_at, date_at = places
    first_label = re.split(r"\d", header[word_at])[0]
    first_field, _ = vocabulary.field_of(first_label)
    if first_field == "decided":
        date_at, word_at = places
    layout.history.append((word_at, date_at))
    layout.taken[word_at] = "an editor's decision"
    layout.taken[date_at] = "date of an editor's decision"

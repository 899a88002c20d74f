"""Which column holds what."""

import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from elsewhere.exports.vocabulary import Vocabulary
from elsewhere.sheets.reader import cell_text
from elsewhere.text.headings import squeezed
from elsewhere.text.plain import plain

_WITH_ROLE = re.compile(r"(.+?)\s*(\d*)\s*\((\D+?)\s*(\d{1,4})\)")  # "Date decided 2  (Editor 1)"
_NUMBERED = re.compile(r"(\D+?)\s*#?(\d{1,4})(\D*)")  # "Author 2", "Author 2 Last Name"
_REMARK = re.compile(r"\s*[(\[][^()\[\]]*[)\]]$")  # "Decision date (UTC)"
_OPENREVIEW_PATH = re.compile(r"^content[._]|\.value$")  # "content.title.value"
_NUMBER_SIGN = re.compile(r"^(|paper|submission) ?#$", re.I)
_TAUGHT_RANK = -2000  # before every heading of a vocabulary
_NAME_PARTS = {"authors": "name", "family": "family", "given": "given", "orcid": "orcid"}


@dataclass
class Layout:
    columns: dict[str, list[int]] = field(default_factory=dict)  # the preferred column of each field first
    # Wide reports have columns for each author and editor: role -> number -> part of the name -> column.
    people: dict[str, dict[int, dict[str, int]]] = field(default_factory=lambda: defaultdict(dict))
    history: list[tuple[int, int]] = field(default_factory=list)  # each editor's decisions: word and date columns
    taken: dict[int, str] = field(default_factory=dict)

    def cells(self, row: list[Any], name: str) -> list[Any]:
        return [row[at] for at in self.columns.get(name, ())]

    def text(self, row: list[Any], name: str) -> str:
        for at in self.columns.get(name, ()):
            if text := cell_text(row[at]):
                return text
        return ""

    def take(self, places: list[int], name: str) -> None:
        """Read these columns as another field, ahead of its own."""
        if places:
            self.columns[name] = [*places, *self.columns.get(name, ())]
            self.taken |= dict.fromkeys(places, name)


def _use_stand_ins(layout: Layout) -> None:
    """Conference systems have no better headings, but elsewhere these count rows or date a database record."""
    decides = not layout.columns.keys().isdisjoint({"decision", "possible_decision", "first_decision"})
    for stand_in, name in (("number", "manuscript_id"), ("created", "submitted")):
        places = layout.columns.pop(stand_in, [])
        for at in places:
            del layout.taken[at]
        if decides and name not in layout.columns:
            layout.take(places[:1], name)


def read_layout(header: list[str], vocabulary: Vocabulary) -> Layout:
    def known(label: str) -> tuple[str, int]:
        return vocabulary.headings.get(squeezed(label), ("", 0))

    layout, ranked, taught = Layout(), [], vocabulary.taught_fields(header)
    history: dict[tuple[str, str], list[int]] = defaultdict(list)
    for at, heading in enumerate(header):
        if (name := taught.get(squeezed(heading))) is not None:
            ranked += [(_TAUGHT_RANK, at, name)] if name else []
            continue
        heading = plain(unicodedata.normalize("NFKC", heading[:200]))
        heading = _NUMBER_SIGN.sub(r"\1 Number", _OPENREVIEW_PATH.sub("", heading)).strip()
        name, rank = known(heading)
        if name:
            ranked.append((rank, at, name))
            continue
        if with_role := _WITH_ROLE.fullmatch(heading):
            label, turn, number = with_role[1], with_role[2], with_role[4]
            role = vocabulary.roles.get(squeezed(with_role[3]), "")
            if turn and role != "author":  # only decisions are numbered twice, the word before its date
                history[number, turn].append(at)
                continue
        elif numbered := _NUMBERED.fullmatch(heading):
            label, number, role = numbered[1] + numbered[3], numbered[2], "author"
        else:
            name, rank = known(_REMARK.sub("", heading))
            ranked += [(rank + 500, at, name)] if name else []
            continue
        if role == "author" and int(number) == 1 and known(label)[0] == "country":
            ranked.append((900, at, "country"))
        if role and (part := _NAME_PARTS.get(known(label)[0])):
            layout.people[role].setdefault(int(number), {})[part] = at
            layout.taken[at] = f"{role} {number}: {part}"
    for _, at, name in sorted(ranked):
        layout.columns.setdefault(name, []).append(at)
        layout.taken[at] = name
    _use_stand_ins(layout)
    for pair in history.values():
        if len(pair) == 2:
            word, day = reversed(pair) if known(re.split(r"\d", header[pair[0]])[0])[0] == "decided" else pair
            layout.history.append((word, day))
            layout.taken |= {word: "an editor's decision", day: "date of an editor's decision"}
    return layout


def recognised(header: list[str], vocabulary: Vocabulary, indispensable: str = "title") -> int:
    layout = read_layout(header, vocabulary)
    return len(set(layout.taken.values())) if indispensable in layout.columns else 0

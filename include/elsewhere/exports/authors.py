"""Reads a row's authors and editor from whichever columns the export has.

Systems give authors as a list in one cell, as a family name and a given name in two, or in numbered columns. Some add
a column for the first or the corresponding author, who may or may not be in the list too.
"""

from typing import Any

from elsewhere.exports.decisions import is_yes
from elsewhere.exports.layout import Layout
from elsewhere.exports.name_column import NameStyle, infer_style, split_name
from elsewhere.records import Author
from elsewhere.sheets.reader import cell_text
from elsewhere.text.names import family_words, orcid
from elsewhere.text.plain import plain, without_emails

_WHOLE_NAME_FIELDS = ("authors", "first_author", "co_authors", "corresponding_author")
_WHOLE_TEAM_FIELDS = ("authors", "family", "co_authors")


def _clean(text: str) -> str:
    return without_emails(plain(text))


def _could_be_one_person(a: Author, b: Author) -> bool:
    if a.given and b.given and a.given[0].casefold() != b.given[0].casefold():
        return False
    return family_words(a.family)[-1:] == family_words(b.family)[-1:]


def without_repeats(authors: list[Author]) -> tuple[Author, ...]:
    """Drops repeated names. One with at most an initial stays, because two authors may well be called "Wang, Y."."""
    seen: set[tuple[str, str]] = set()
    kept = []
    for author in authors:
        name = (author.family, author.given)
        if name not in seen or len(author.given.strip(".")) < 2:
            kept.append(author)
        seen.add(name)
    return tuple(kept)


def _in_order(people: dict[int, dict[str, int]]) -> list[dict[str, int]]:
    return [people[number] for number in sorted(people)]


class AuthorColumns:
    """The columns of one sheet that name people. It needs all the rows, to see how each column writes its names."""

    def __init__(self, layout: Layout, rows: list[list[Any]]) -> None:
        self._layout = layout
        self._numbered_authors = _in_order(layout.people["author"])
        self._numbered_editors = _in_order(layout.people["editor"])
        self._has_role_columns = any(name.startswith(("first_", "corresponding_")) for name in layout.columns)

        whole_names = [at for name in _WHOLE_NAME_FIELDS for at in layout.columns.get(name, ())]
        whole_names += [parts["name"] for parts in self._numbered_authors if "name" in parts]
        family_names = [at for name, places in layout.columns.items() if name.endswith("family") for at in places]
        family_names += [parts["family"] for parts in self._numbered_authors if "family" in parts]

        self.columns = whole_names + family_names  # those that should give an author wherever they are filled
        self.styles = {at: infer_style(cell_text(row[at]) for row in rows) for at in whole_names}
        self.lists_everyone = bool(self._numbered_authors) or any(name in layout.columns for name in _WHOLE_TEAM_FIELDS)

    def authors(self, row: list[Any]) -> tuple[Author, ...]:
        team = self._listed_authors(row)
        if len(team) == 1:  # an iD beside several names could be anyone's
            identifier = orcid(self._layout.text(row, "orcid"))
            if identifier:
                team = [team[0]._replace(orcid=identifier)]
        team += self._names(row, "co_authors")
        if self._has_role_columns:
            self._add_role(team, row, "corresponding_author")
            self._add_role(team, row, "first_author")
        return without_repeats(team)

    def editor(self, row: list[Any]) -> str:
        """Returns the name of the first editor that the row gives."""
        for parts in self._numbered_editors:
            if people := self._from_parts(row, parts):
                return f"{people[0].given} {people[0].family}".strip()
        return _clean(self._layout.text(row, "editor"))

    def _listed_authors(self, row: list[Any]) -> list[Author]:
        numbered = [author for parts in self._numbered_authors for author in self._from_parts(row, parts)]
        return numbered or self._names(row, "authors") or self._person(row, prefix="") or self._group(row)

    def _add_role(self, team: list[Author], row: list[Any], role: str) -> None:
        """Adds the first or corresponding author to `team`. One who is in it already only gains the ORCID iD."""
        identifier = orcid(self._layout.text(row, f"{role}_orcid"))
        people = self._names(row, role) or self._person(row, prefix=f"{role}_")
        if not people and len(team) == 1:  # a sole author has every role
            people = [team[0]]
        for person in people:
            places = [at for at, member in enumerate(team) if _could_be_one_person(person, member)]
            if not places:
                place = 0 if role == "first_author" else len(team)
                team.insert(place, person._replace(orcid=identifier))
            elif identifier and len(places) == 1:
                team[places[0]] = team[places[0]]._replace(orcid=identifier)

    def _names(self, row: list[Any], name: str) -> list[Author]:
        """Returns the people in the first column of the field `name` that has any."""
        for at in self._layout.columns.get(name, ()):
            cell = cell_text(row[at])
            if not cell:
                continue
            if authors := self.styles[at].read(cell):
                return authors
        return []

    def _group(self, row: list[Any]) -> list[Author]:
        if not is_yes(self._layout.text(row, "is_group")):
            return []
        name = _clean(self._layout.text(row, "group"))
        return [Author(name)] if name else []

    def _person(self, row: list[Any], prefix: str) -> list[Author]:
        """Returns the person in the fields `<prefix>family` and `<prefix>given`, as a list of one or none."""
        family = _clean(self._layout.text(row, f"{prefix}family"))
        if not family:
            return []
        given = _clean(self._layout.text(row, f"{prefix}given"))
        return [split_name(family, given)]

    def _from_parts(self, row: list[Any], parts: dict[str, int]) -> list[Author]:
        """Returns whoever is named in the columns of one numbered author or editor."""
        cells = {part: cell_text(row[at]) for part, at in parts.items()}
        if cells.get("name"):
            style = self.styles.get(parts["name"], NameStyle())
            return style.read(cells["name"])
        family = _clean(cells.get("family", ""))
        given = _clean(cells.get("given", ""))
        if not (family or given):
            return []
        return [split_name(family, given, orcid(cells.get("orcid", "")))]

"""A row's authors and editor, from whichever columns the report has."""

from typing import Any

from elsewhere.exports.decisions import is_yes
from elsewhere.exports.layout import Layout
from elsewhere.exports.name_column import NameStyle, infer_style, split_name
from elsewhere.records import Author
from elsewhere.sheets.reader import cell_text
from elsewhere.text.names import family_words, orcid
from elsewhere.text.plain import plain, without_emails

_NAME_FIELDS = ("authors", "first_author", "co_authors", "corresponding_author")


def _clean(text: str) -> str:
    return without_emails(plain(text))


def _could_be(a: Author, b: Author) -> bool:
    same_initial = not (a.given and b.given) or a.given[0].casefold() == b.given[0].casefold()
    return same_initial and family_words(a.family)[-1:] == family_words(b.family)[-1:]


def without_repeats(authors: list[Author]) -> tuple[Author, ...]:
    # Two authors may well be called just "Wang", or "Wang, Y.".
    seen: set[tuple[str, str]] = set()
    kept = []
    for author in authors:
        name = (author.family, author.given)
        if name not in seen or len(author.given.strip(".")) < 2:
            kept.append(author)
        seen.add(name)
    return tuple(kept)


class AuthorColumns:
    def __init__(self, layout: Layout, rows: list[list[Any]]) -> None:
        self._layout = layout
        named = [at for name in _NAME_FIELDS for at in layout.columns.get(name, ())]
        self._numbered = [parts for _, parts in sorted(layout.people["author"].items())]
        named += [parts["name"] for parts in self._numbered if "name" in parts]
        self.styles = {at: infer_style(cell_text(row[at]) for row in rows) for at in named}
        families = [at for name, places in layout.columns.items() if name.endswith("family") for at in places]
        self.columns = [*named, *families, *(parts["family"] for parts in self._numbered if "family" in parts)]
        self._singled_out = any(name.startswith(("first_", "corresponding_")) for name in layout.columns)
        self.lists_everyone = bool(self._numbered or {"authors", "family", "co_authors"} & layout.columns.keys())

    def authors(self, row: list[Any]) -> tuple[Author, ...]:
        listed = [author for parts in self._numbered for author in self._from_parts(row, parts)]
        listed = listed or self._names(row, "authors") or self._person(row, "") or self._group(row)
        if len(listed) == 1 and (identifier := orcid(self._layout.text(row, "orcid"))):
            listed = [listed[0]._replace(orcid=identifier)]
        listed += self._names(row, "co_authors")
        for role in ("corresponding_author", "first_author") if self._singled_out else ():
            identifier = orcid(self._layout.text(row, f"{role}_orcid"))
            for person in self._names(row, role) or self._person(row, f"{role}_") or listed[: len(listed) == 1]:
                twins = [at for at, other in enumerate(listed) if _could_be(person, other)]
                if not twins:
                    listed.insert(0 if role == "first_author" else len(listed), person._replace(orcid=identifier))
                elif identifier and len(twins) == 1:
                    listed[twins[0]] = listed[twins[0]]._replace(orcid=identifier)
        return without_repeats(listed)

    def editor(self, row: list[Any]) -> str:
        for _, parts in sorted(self._layout.people["editor"].items()):
            for person in self._from_parts(row, parts):
                return f"{person.given} {person.family}".strip()
        return _clean(self._layout.text(row, "editor"))

    def _names(self, row: list[Any], name: str) -> list[Author]:
        for at in self._layout.columns.get(name, ()):
            if (cell := cell_text(row[at])) and (authors := self.styles[at].read(cell)):
                return authors
        return []

    def _group(self, row: list[Any]) -> list[Author]:
        name = _clean(self._layout.text(row, "group")) if is_yes(self._layout.text(row, "is_group")) else ""
        return [Author(name)] if name else []

    def _person(self, row: list[Any], prefix: str) -> list[Author]:
        family = _clean(self._layout.text(row, f"{prefix}family"))
        return [split_name(family, _clean(self._layout.text(row, f"{prefix}given")))] if family else []

    def _from_parts(self, row: list[Any], parts: dict[str, int]) -> list[Author]:
        cells = {part: cell_text(row[at]) for part, at in parts.items()}
        if cells.get("name"):
            return self.styles.get(parts["name"], NameStyle()).read(cells["name"])
        family, given = _clean(cells.get("family", "")), _clean(cells.get("given", ""))
        return [split_name(family, given, orcid(cells.get("orcid", "")))] if family or given else []

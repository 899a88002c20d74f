"""Works out which columns of a table hold a journal's name, its ISSNs and its metrics.

The patterns here match a whole heading, in lower case and without its year, spaces or punctuation.
"""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from elsewhere.sheets.header_row import count_filled
from elsewhere.text.headings import squeezed

SJR = "SJR"
JIF = "JIF"
CITESCORE = "CiteScore"
# In order of preference: a CiteScore workbook also has a column of SJR.
_KINDS = {
    CITESCORE: re.compile("citescore"),
    JIF: re.compile("jif|if|(?:journal)?impactfactor"),
    SJR: re.compile("sjr|scimagojournalrank"),
}
# Each publisher's table is known by a heading that a home-made sheet is unlikely to have.
_SOURCES = {
    CITESCORE: ("Scopus", re.compile("snip|scopus.*|.*percentile|quartile|citationcount")),
    JIF: ("Journal Citation Reports", re.compile("jifquartile|jcrabbreviation|.*jci")),
    SJR: ("SCImago", re.compile("sjrbestquartile|sourceid")),
}
PUBLISHED_SOURCES = [source for source, _ in _SOURCES.values()]
# The headings of a journal's name, in order of preference.
_NAMES = ("journalname", "fulljournaltitle", "journaltitle", "sourcetitle", "journal", "title", "name", "source")
_QUARTILE = re.compile("(?:sjrbest|sjr|jif|best|citescore)?quartile")
# Columns of numbers that cannot serve as a metric.
_NO_METRIC = re.compile("(?:source|journal)?id|no|nr|number|.*year|.*isbn")
_LOWER_IS_BETTER = re.compile(".*(?:rank|ranking|quartile|position)")
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")


class MetricColumn(NamedTuple):
    at: int
    kind: str  # SJR, JIF or CiteScore; for any other metric, its heading
    year: int | None  # if the heading names it


def year_in(text: str) -> int | None:
    """Returns the year that a text names, or None if it names none or several."""
    years = set(_YEAR.findall(text))
    return int(years.pop()) if len(years) == 1 else None


def _key(heading: str) -> str:
    return squeezed(_YEAR.sub("", heading))


def _kind(heading: str) -> str:
    """Returns the kind of metric under a heading. An unknown kind is named by the heading without its year."""
    for kind, pattern in _KINDS.items():
        if pattern.fullmatch(_key(heading)):
            return kind
    without_year = re.sub(r"\(\s*\)", "", _YEAR.sub("", heading))
    name = " ".join(without_year.split())
    return name[:60].strip("_- ") or "figure"


def metric_column(header: list[str], at: int) -> MetricColumn:
    return MetricColumn(at, _kind(header[at]), year_in(header[at]))


@dataclass(frozen=True)
class Headings:
    """Finds the columns of one header. They are given by their index, and as None where there is no such column."""

    header: list[str]

    def _places(self, pattern: re.Pattern[str] | str) -> list[int]:
        return [at for at, heading in enumerate(self.header) if re.fullmatch(pattern, _key(heading))]

    def _first_place(self, *patterns: re.Pattern[str] | str) -> int | None:
        for pattern in patterns:
            if places := self._places(pattern):
                return places[0]
        return None

    @cached_property
    def name(self) -> int | None:
        return self._first_place(*_NAMES)

    @cached_property
    def issns(self) -> list[int]:
        return self._places(".*issn.*")

    @cached_property
    def quartile(self) -> int | None:
        return self._first_place(_QUARTILE)

    @cached_property
    def year(self) -> int | None:
        return self._first_place("(?:jcr)?year")

    @property
    def known_metrics(self) -> list[MetricColumn]:
        """The columns of the most preferred kind that the table has. There may be one for each of several years."""
        for pattern in _KINDS.values():
            if places := self._places(pattern):
                return [metric_column(self.header, at) for at in places]
        return []

    @property
    def possible_metrics(self) -> list[int]:
        """The columns whose headings do not rule out a metric in which more is better."""
        ruled_out = {self.name, *self.issns, *self._places(_NO_METRIC), *self._places(_LOWER_IS_BETTER)}
        return [at for at, heading in enumerate(self.header) if heading and at not in ruled_out]

    def source(self, kind: str) -> str:
        """Returns the name of whoever published this table of `kind`, or an empty string for a home-made sheet."""
        if kind not in _SOURCES:
            return ""
        source, telling_heading = _SOURCES[kind]
        return source if self._places(telling_heading) else ""

    @property
    def year_of_table(self) -> int | None:
        """The year of a table from SCImago, which names it only in the heading "Total Docs. (2024)"."""
        at = self._first_place("totaldocs")
        return None if at is None else year_in(self.header[at])


def recognised(header: list[str]) -> int:
    """Scores a row as the header of a table of metrics. It needs a journal's name or ISSN, and a second column."""
    headings = Headings(header)
    score = 0
    if headings.name is not None:
        score += 1
    if headings.issns:
        score += 1
    if not score or count_filled(header) < 2:
        return 0
    if headings.known_metrics:
        score += 2
    return score

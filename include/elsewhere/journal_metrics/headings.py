"""Which columns of a table hold a journal's name, its ISSNs and its figures."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from elsewhere.text.headings import squeezed

SJR, JIF, CITESCORE = "SJR", "JIF", "CiteScore"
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
_NAMES = ("journalname", "fulljournaltitle", "journaltitle", "sourcetitle", "journal", "title", "name", "source")
_QUARTILE = re.compile("(?:sjrbest|sjr|jif|best|citescore)?quartile")
_NO_METRIC = re.compile("(?:source|journal)?id|no|nr|number|.*year|.*isbn")
_LOWER_IS_BETTER = re.compile(".*(?:rank|ranking|quartile|position)")
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")


class MetricColumn(NamedTuple):
    at: int
    kind: str
    year: int | None


def year_in(text: str) -> int | None:
    """Only if it names exactly one."""
    years = set(_YEAR.findall(text))
    return int(years.pop()) if len(years) == 1 else None


def _key(heading: str) -> str:
    return squeezed(_YEAR.sub("", heading))


def _kind(heading: str) -> str:
    return next((kind for kind, pattern in _KINDS.items() if pattern.fullmatch(_key(heading))), "")


def metric_column(header: list[str], at: int) -> MetricColumn:
    own_kind = " ".join(re.sub(r"\(\s*\)", "", _YEAR.sub("", header[at])).split())[:60].strip("_- ")
    return MetricColumn(at, _kind(header[at]) or own_kind or "figure", year_in(header[at]))


@dataclass(frozen=True)
class Headings:
    header: list[str]

    def _places(self, pattern: re.Pattern[str] | str) -> list[int]:
        return [at for at, heading in enumerate(self.header) if re.fullmatch(pattern, _key(heading))]

    @property
    def name(self) -> int | None:
        return next((at for name in _NAMES for at in self._places(name)), None)

    @property
    def issns(self) -> list[int]:
        return self._places(".*issn.*")

    @property
    def quartile(self) -> int | None:
        return next(iter(self._places(_QUARTILE)), None)

    @property
    def year(self) -> int | None:
        return next(iter(self._places("(?:jcr)?year")), None)

    @property
    def known_metrics(self) -> list[MetricColumn]:
        """Those of one kind, for one year or several."""
        places = next(filter(None, map(self._places, _KINDS.values())), [])
        return [metric_column(self.header, at) for at in places]

    @property
    def others(self) -> list[int]:
        """Those that may hold a figure of another kind."""
        taken = {self.name, *self.issns, *self._places(_NO_METRIC), *self._places(_LOWER_IS_BETTER)}
        return [at for at, heading in enumerate(self.header) if heading and at not in taken]

    def source(self, kind: str) -> str:
        """Empty for a home-made sheet."""
        return _SOURCES[kind][0] if kind in _SOURCES and self._places(_SOURCES[kind][1]) else ""

    @property
    def year_of_table(self) -> int | None:
        """SCImago names it only in the heading of another column."""
        return next((year_in(self.header[at]) for at in self._places("totaldocs")), None)


def recognised(header: list[str]) -> int:
    headings = Headings(header)
    known = (headings.name is not None) + bool(headings.issns)
    return known and sum(map(bool, header)) > 1 and known + 2 * bool(headings.known_metrics)

"""Declares the facts on journals' metrics, whether imported or fetched, and the table `journals` made of them."""

import pyarrow as pa

from elsewhere.store.facts import STAMP
from elsewhere.store.table import COUNT, DATE, FLAG, NUMBER, TEXT, Column, Table

_ISSNS = Column("issns", pa.list_(TEXT), "With their hyphens")
_KIND = Column("kind", TEXT, "The kind of figure, such as `SJR`, `JIF` or `CiteScore`")
_SOURCE = Column("source", TEXT, "Who published it, or else the file that it came in")
_YEAR = Column("year", COUNT, "The year that it is for; null if its table does not say")
_QUARTILE = Column("quartile", COUNT, "Its best, from 1 to 4, where the table gives one")
_ASKED_ON = Column("asked_on", DATE, "The day")

METRIC_IMPORTS = Table(
    "figure_imports",
    "Tables of journal figures. A later row is the same file read again, or its withdrawal.",
    (
        Column("import_id", TEXT, "Stands for the file's content"),
        Column("file", TEXT, "Its name"),
        Column("holds", TEXT, "Its kinds and years, in words"),
        Column("journals", COUNT, "How many have a figure"),
        Column("imported_by", TEXT, "Who imported it"),
        Column("arrived", TEXT, "A stamp. Of two figures for one journal, kind and year, the later counts"),
        Column("reading", TEXT, "Its part of `figure_rows`; null once it is withdrawn"),
        STAMP,
    ),
    ("import_id",),
)
METRIC_ROWS = Table(
    "figure_rows",
    "What a table said of each journal: one part for each import, which counts once the log names it.",
    (
        Column("name", TEXT, "As the table has it"),
        Column("name_key", TEXT, "Folded"),
        _ISSNS,
        _KIND,
        _SOURCE,
        _YEAR,
        Column("figure", NUMBER, "Its value"),
        _QUARTILE,
    ),
)
GIVEN_ISSNS = Table(
    "given_issns",
    "ISSNs that a person gave for a journal.",
    (Column("name_key", TEXT, "The journal's folded name"), _ISSNS, STAMP),
    ("name_key",),
)
OPENALEX_JOURNALS = Table(
    "openalex_journals",
    "What OpenAlex answered when asked for an ISSN. A failure is no answer.",
    (
        Column("issn", TEXT, "The one that was asked for"),
        _ASKED_ON,
        Column("year", COUNT, "The last whole year before that day, which its figure is for"),
        Column("name", TEXT, "Null if it does not know the journal"),
        _ISSNS,
        Column("citedness", NUMBER, "Its `2yr_mean_citedness`"),
        Column("list_price", NUMBER, "Its `apc_usd`"),
        STAMP,
    ),
    ("issn", "year"),
)
OPENALEX_PAPERS = Table(
    "openalex_papers",
    "What OpenAlex answered when asked for a found paper's citations against its field.",
    (Column("doi", TEXT, "The paper"), _ASKED_ON, Column("fwci", NUMBER, "Null if it has none"), STAMP),
    ("doi",),
)

JOURNALS = Table(
    "journals",
    "Your journals and their papers' destinations, with a row for each year's figure of the kind that is compared. "
    "A journal without one has a single row, whose `figure` is null.",
    (
        Column("journal", TEXT, "As your export or Crossref names it"),
        Column("issns", TEXT, "From Crossref, from you, and from the table of figures; spaces between"),
        Column("is_own", FLAG, "True for a rejecting journal, and false for a destination"),
        Column("manuscripts", COUNT, "How many it rejected, or how many of those it published"),
        _KIND,
        _SOURCE,
        _YEAR,
        Column("figure", NUMBER, "Its value. A table's licence may forbid you to pass it on"),
        _QUARTILE,
        Column("joined_by", TEXT, "`issn` or `name`"),
    ),
)

"""Declares the tables of preprint matching and article linking."""

import pyarrow as pa

from elsewhere.store.facts import STAMP
from elsewhere.store.schemas.tracking import KEY, MANUSCRIPT_COLUMNS
from elsewhere.store.table import COUNT, DATE, FLAG, NUMBER, TEXT, WORKING_STATE, Column, Table

PREPRINT_LINKS = Table(
    "preprint_links",
    "What `elsewhere preprints` writes.",
    (
        Column("preprint_doi", TEXT, "The preprint"),
        Column("article_doi", TEXT, "The article"),
        Column("deposited_by_article", FLAG, "The article's record names the preprint"),
        Column("deposited_by_preprint", FLAG, "The preprint's record names the article"),
        Column("probability", NUMBER, "The matcher's; null where the link is only deposited"),
    ),
)
PREPRINT_SEARCHES = Table(
    "preprint_searches",
    "A fact: what was found for a DOI.",
    (
        Column("doi", TEXT, "As it was asked for"),
        Column("searched_on", DATE, "The day"),
        Column("works", pa.large_string(), "Its record and then its candidates, as JSON; empty if it has no record"),
        STAMP,
    ),
    ("doi",),
)

# The sources under which the home's own records are linked.
OWN_MANUSCRIPTS = "elsewhere/manuscripts"
FOUND_WORKS = "elsewhere/works"
_RECORD = (
    Column("source", TEXT, "The corpus's file name without its ending, `elsewhere/manuscripts` or `elsewhere/works`"),
    Column("id", TEXT, "The corpus's own id, the `manuscript_key`, or the DOI"),
)
_MERGED_ID = Column("merged_id", TEXT, "The same for all records of one article")
_FIELDS = (
    Column("title", TEXT, "Without markup"),
    Column("abstract", TEXT, "Without markup"),
    Column("doi", TEXT, "Bare, in lower case"),
    Column("year", COUNT, "Of publication; of submission, for a manuscript"),
    Column("authors", TEXT, "As the source writes them"),
    Column("references", TEXT, "As the source writes them"),
    Column("type", TEXT, "As the source writes it; `manuscript` for a manuscript"),
    Column("title_language", TEXT, "ISO 639 code, detected; null for a text too short to tell"),
    Column("abstract_language", TEXT, "The same"),
)
ARTICLES = Table("articles", "Every linked record, in one shape.", (*_RECORD, _MERGED_ID, *_FIELDS))
# In version 1 this table was the only record of the ids. A release that takes it for that must not link again.
ARTICLE_SOURCES = Table("article_sources", "Which records are one article.", (*_RECORD, _MERGED_ID), version=2)
RETIRED_IDS = Table(
    "merged_id_changes",
    "Every merged id that went out of use, with a row for each id that its records went to. None is used again.",
    (
        Column("old_merged_id", TEXT, "The retired id"),
        Column("new_merged_id", TEXT, "A successor, which may itself retire later; null if all its records are gone"),
        Column("changed_on", DATE, "The day"),
        Column("run", TEXT, "Names the run; sorts by time"),
    ),
)
MERGED_ID_LOG = Table(
    "merged_ids",
    "A fact. A row says that a record got a merged id, or that an id retired, which ends it for all its records.",
    (*ARTICLE_SOURCES.columns, *RETIRED_IDS.columns, STAMP),
    ("source", "id", "merged_id", "old_merged_id", "new_merged_id"),
)

_OTHER = tuple(Column(f"other_{c.name}", c.type, "Of the later submission") for c in (*MANUSCRIPT_COLUMNS, KEY))
_PAIR = (
    *MANUSCRIPT_COLUMNS,
    KEY,
    *_OTHER,
    Column("probability", NUMBER, "That they are one manuscript"),
    Column("reason", TEXT, "The evidence, in plain words"),
)
RESUBMISSIONS = Table(
    "resubmissions",
    "Pairs of your manuscripts that may be one, whatever their decisions. The earlier submission stands first.",
    (
        *_PAIR,
        Column("status", TEXT, "`linked`, or `review` where there is doubt"),
        Column("is_question", FLAG, "Whether it is likely, and not proven, that two journals had it at once"),
    ),
)
SIMULTANEOUS = Table(
    "simultaneous_submissions",
    "Those pairs that are proven to be one manuscript, and to have been with two of your journals at once.",
    (*_PAIR, Column("days", COUNT, "How long both were open; null if one has no decision date")),
)
PATHS = Table(
    "manuscript_paths",
    "Each step of a manuscript that came to your journals more than once.",
    (
        Column("path", TEXT, "The `manuscript_key` of its first step"),
        Column("step", COUNT, "From 1, in order of submission"),
        *MANUSCRIPT_COLUMNS,
        Column("decision", TEXT, "`rejected`, `accepted`, `withdrawn` or `open`"),
        Column("doi", TEXT, "The published version, if any step has found it"),
        Column("match_journal", TEXT, "Its journal"),
        KEY,
    ),
)

# What the user last gave to `elsewhere link`. Each file is replaced whole, and cannot be derived.
_GIVEN = "linking"
KEY_FIELDS = ("title", "abstract", "doi", "references", "year", "names")
PREPARED = Table(
    "named-corpora",
    "Records that are ready to link. Those that the command last named are kept for later runs.",
    (
        *_RECORD,
        *_FIELDS,
        *(Column(f"{name}_key", COUNT, "A hash of its normal form; 0 for none") for name in KEY_FIELDS),
    ),
    folder=_GIVEN,
)
_PAIRED = (*_RECORD, *(Column(f"other_{c.name}", c.type, c.about) for c in _RECORD))
LINKS = Table("links", "Records that the user says are one article.", _PAIRED, folder=_GIVEN)
NEVER_LINK = Table("never-link", "Records that the user says are not.", _PAIRED, folder=_GIVEN)

LIKELY_PAIRS = Table(
    "likely-pairs",
    "The matcher's view of the manuscripts, kept until they or the model change.",
    (
        *RESUBMISSIONS.columns,
        Column("spells_overlap", FLAG, "Whether two journals seem to have had it at once, so that it must be examined"),
        Column("compared", TEXT, "Stands for the two manuscripts as they were, the code and the model"),
    ),
    folder=WORKING_STATE,
)
EXAMINED_PAIRS = Table(
    "examined-pairs",
    "What the published findings on pairs were made from, by which a page knows whether they still hold.",
    tuple(map(LIKELY_PAIRS.column, ("manuscript_key", "other_manuscript_key", "compared"))),
    folder=WORKING_STATE,
)

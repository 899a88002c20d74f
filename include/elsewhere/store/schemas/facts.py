"""Declares the main job's facts, and the working state that is derived from them.

Those with version 2 would be misread by a release that knows only format 1, which therefore refuses them.
"""

import pyarrow as pa

from elsewhere.store.facts import STAMP
from elsewhere.store.schemas.tracking import AUTHOR_DETAILS, CHANGES, IMPORTS, INGEST_PROBLEMS, KEY, MANUSCRIPTS, WORKS
from elsewhere.store.table import COUNT, DATE, FLAG, TEXT, WORKING_STATE, Column, Table

_TEXTS = pa.list_(TEXT)
_QUERY = Column("query", TEXT, "Stands for the title and names that are searched")
_CONTENT = Column("content", TEXT, "Stands for all that the row says, but for its abstract and its past")
_ABSTRACT_KEY = Column("abstract_key", TEXT, "Stands for the manuscript's abstract; null if it has none")
_ABSTRACT = Column("abstract", pa.large_string(), "The manuscript's abstract, cleaned")
# What a manuscript's rows said beyond its other columns. Most have nothing here, and neither has a row of an earlier
# release. None of it is part of an imported row's `content`.
_PAST = (
    Column("turns", TEXT, "Each submission and decision that its rows gave, as JSON"),
    Column("has_status_date", FLAG, "True if it has one turn, whose decision is dated only by a status date"),
    Column("was_transferred", FLAG, "True if words other than `decision_text` spoke of a transfer"),
)
PAST_COLUMNS = tuple(column.name for column in _PAST)
_GAPS = Column("gaps", TEXT, "The days that the source lacked when it was searched, as ISO intervals")
_ANSWER = (
    Column("source", TEXT, "The source's version; null in format 1"),
    Column("complete_until", DATE, "The day up to which the source was complete; null in format 1"),
    Column("checksum", COUNT, "Of the records, so that the same answer again costs no scoring"),
)

IMPORT_LOG = Table(
    "imports",
    "Finished imports. A later row is the same file read again, or its withdrawal.",
    (
        *IMPORTS.columns,
        Column("options", TEXT, "Stands for the settings that it was read with"),
        Column("journal", TEXT, "The journal that was named for it"),
        Column("arrived", TEXT, "A stamp. Reading a file again does not make it newer"),
        Column("reading", TEXT, "Its part of `import_rows`; null if its rows are among those of format 1"),
        STAMP,
    ),
    ("import_id",),
    version=2,
)
IMPORT_ROWS = Table(
    "import_rows",
    "What an export said of each manuscript: one part for each import, which counts once the log names it.",
    (
        *MANUSCRIPTS.columns,
        _QUERY,
        _CONTENT,
        Column("first_revision", COUNT, "The revision whose date `submitted` is"),
        Column("title_key", TEXT, "Stands for the title's words"),
        Column("first_family", TEXT, "The first author's family name, in comparable form"),
        _ABSTRACT_KEY,
        _ABSTRACT,
        *_PAST,
    ),
)
PROBLEM_LOG = Table("problems", "Their other rows.", (*INGEST_PROBLEMS.columns, STAMP), ("import_id", "sheet", "row"))
RENAMINGS = Table(
    "renamings",
    "Journals that a person renamed. A later row with the same `made` takes one back.",
    (
        Column("old", TEXT, "Empty for the manuscripts without a journal"),
        Column("new", TEXT, "The name from then on"),
        Column("made", TEXT, "A stamp"),
        Column("undone", FLAG, "Whether it was taken back"),
        STAMP,
    ),
    ("made",),
)
ERASURES = Table(
    "erasures",
    "What keeps erased manuscripts out. It holds digests only.",
    (
        Column("keys", _TEXTS, "Their keys"),
        Column("contents", _TEXTS, "Their rows in `import_rows`"),
        Column("title_keys", _TEXTS, "Their titles"),
        Column("marks", _TEXTS, "Their signatures, by which a later export's rows are known"),
        Column("named", TEXT, "Stands for the id and the journal that the erasure was asked for by"),
        Column("made", TEXT, "A stamp"),
        Column("finished", FLAG, "False until every file has been rewritten"),
        STAMP,
    ),
    ("made",),
)
HOME_SETTINGS = Table(
    "settings",
    "The settings that describe the home.",
    (Column("name", TEXT, "The setting"), Column("value", TEXT, "As JSON"), STAMP),
    ("name",),
)
REFERENCES = Table(
    "manuscripts",
    "In a side job's area, the texts to look up. In format 1 the main job kept its merged register here.",
    (*MANUSCRIPTS.columns, _QUERY, _ABSTRACT_KEY, _ABSTRACT, STAMP),
    ("manuscript_key",),
)
SEARCHES = Table(
    "searches",
    "Search results. A later search that found the same DOIs supersedes an earlier one.",
    (
        KEY,
        _QUERY,
        Column("searched_on", DATE, "The day"),
        Column("result", TEXT, "Stands for the DOIs found; `failed` for a failure"),
        Column("error", TEXT, "Why it failed"),
        Column("works", pa.large_string(), "The shortlisted records, as JSON"),
        _GAPS,
        *_ANSWER,
        STAMP,
    ),
    ("manuscript_key", "query", "result"),
    version=2,
)
REFRESHES = Table(
    "refreshes",
    "Records of found papers, fetched again. An answer without the record does not supersede one with it.",
    (
        Column("doi", TEXT, "The work"),
        Column("refreshed_on", DATE, "The day"),
        Column("works", pa.large_string(), "Its record, as a JSON list; empty if the source does not have it"),
        Column("missing", FLAG, "True if the source does not have it, and otherwise null"),
        *_ANSWER,
        STAMP,
    ),
    ("doi", "missing"),
    version=2,
)
ABSTRACTS = Table(
    "abstracts",
    "What OpenAlex and Europe PMC answered when asked for a candidate's abstract. A failure is no answer.",
    (
        Column("doi", TEXT, "The work"),
        Column("service", TEXT, "`openalex` or `europepmc`"),
        Column("asked_on", DATE, "The day"),
        Column("found", FLAG, "False if it has none, or only a teaser or a placeholder"),
        Column("abstract", pa.large_string(), "Cleaned. It may be under copyright"),
        STAMP,
    ),
    ("doi", "service"),
)
REVIEWS = Table(
    "reviews",
    "Verdicts, each with the text that it was given on: after a withdrawal, its key may name another paper.",
    (
        KEY,
        Column("verdict", TEXT, "`accept`, `refuse`, `undo`, `found_nothing`, `found_unlisted` or `cannot_tell`"),
        Column("doi", TEXT, "The candidate"),
        Column("who", TEXT, "The person"),
        Column("works", pa.large_string(), "The candidate's record, as a JSON list"),
        _QUERY,
        Column("title", TEXT, "The manuscript's"),
        AUTHOR_DETAILS,
        STAMP,
        Column("in_spot_check", FLAG, "True if it answers a case of a spot check"),
    ),
    ("stamp",),
)
CHANGE_LOG = Table(
    "changes",
    "Each change, with the outcome that it left. `change` is null where the difference is not worth telling.",
    (
        *CHANGES.columns,
        Column("new_doi", TEXT, "The outcome's `doi`"),
        Column("new_preprint_doi", TEXT, "Its `preprint_doi`"),
        Column("new_flags", TEXT, "Its `flags`"),
        STAMP,
    ),
    ("stamp", "manuscript_key", "change", "flag"),
)

REGISTER = Table(
    "register",
    "Every manuscript in its latest state, whatever its decision.",
    (
        *MANUSCRIPTS.columns,
        _QUERY,
        _CONTENT,
        _ABSTRACT_KEY,
        Column("other_keys", _TEXTS, "Those of manuscripts that turned out to be this one"),
        Column("other_queries", _TEXTS, "Those of its earlier titles and teams"),
        Column("other_journals", _TEXTS, "Other names of its journal"),
        *_PAST,
    ),
    folder=WORKING_STATE,
)
SCORED = Table(
    "scored",
    "What each outcome was derived from, so that only what has changed is scored again.",
    (
        KEY,
        Column("rules", TEXT, "Stands for the code, the model and the home's own journals"),
        _CONTENT,
        _ABSTRACT_KEY,
        Column("searches", COUNT, "Checksum of its searches"),
        Column("error", TEXT, "Why its last search failed"),
        _GAPS,
        Column("verdicts", TEXT, "Stands for its verdicts"),
        Column("refresh", COUNT, "Checksum of the refreshed records among `dois`"),
        Column("fetched", COUNT, "How many of `bare_dois` had an abstract from another service"),
        Column("doi", TEXT, "The work that was matched"),
        Column("dois", TEXT, "All the works that its searches and verdicts have seen; one a line"),
        Column("journals", TEXT, "A digest of the home's journals, if a finding's proof could depend on them"),
        Column("scored_on", DATE, "The day that stood for today"),
        Column("latest_date", DATE, "The latest cover date among its works, which may have lain in the future"),
        Column("is_published", FLAG, "Its status"),
        Column("is_settled", FLAG, "Whether no later paper could be a better match"),
        Column("in_last_search", FLAG, "Whether its last search returned `doi`, and so refreshed it"),
        Column("has_dated_count", FLAG, "Whether the record of `doi` says itself when its citations were counted"),
        Column("bare_dois", TEXT, "If it has an abstract, its works for which Crossref has none; one a line"),
        Column("wanted_dois", TEXT, "Those that still have none, where one could change the decision"),
        Column("lacking_abstract", TEXT, "`own` or `candidate`, if it is doubtful and abstracts could decide it"),
    ),
    version=2,
    folder=WORKING_STATE,
)
CANDIDATE_WORKS = Table(
    "candidate-works",
    "Each candidate's record as its manuscript's searches last saw it. Two manuscripts may have seen different ones.",
    (*WORKS.columns, KEY, Column("checksum", COUNT, "Of the record")),
    folder=WORKING_STATE,
)

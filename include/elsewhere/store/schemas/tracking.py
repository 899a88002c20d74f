"""Declares the tables of the main job."""

import pyarrow as pa

from elsewhere.matching.features import FEATURES
from elsewhere.store.table import COUNT, DATE, FLAG, MOMENT, NUMBER, TEXT, Column, Table

KEY = Column("manuscript_key", TEXT, "Names the manuscript, whatever its journal is later called; join on this")
ID = Column("manuscript_id", TEXT, "The journal's id without its revision suffix; `no-id-…` where there was none")
JOURNAL = Column("journal", TEXT, "The journal that it was submitted to")
MANUSCRIPT_COLUMNS = (
    ID,
    JOURNAL,
    Column("title", TEXT, "Title of its last revision"),
    Column("authors", TEXT, "`Family, Given; …`"),
    Column("submitted", DATE, "First submission"),
    Column("decided", DATE, "Last decision"),
)
OFFICE_COLUMNS = (
    Column("stage", TEXT, "`desk` or `reviewed`, where the decision says which kind of rejection it was"),
    Column("editor", TEXT, "The editor who handled it"),
    Column("article_type", TEXT, "As the export has it"),
    Column("section", TEXT, "As the export has it"),
)
COUNTRY = Column("country", TEXT, "The corresponding author's, in English, where the export has it")
STANDING_COLUMNS = (
    Column(
        "moved", TEXT, "`up`, `level` or `down`: `match_figure` beside `journal_figure`; `level` is within 10% of it"
    ),
    Column("journal_figure", NUMBER, "The rejecting journal's figure, for a manuscript that is published"),
    Column("match_figure", NUMBER, "That of `match_journal`"),
    Column("figure_kind", TEXT, "What both figures are, such as `SJR`; the same in every row"),
    Column("figure_source", TEXT, "Who published the figure, or else the file that it came in"),
    Column("figure_year", COUNT, "The year of the figure, which is the nearest to the decision"),
    Column("fwci", NUMBER, "The paper's citations over the average for its field, year and type, from OpenAlex"),
)
AUTHOR_DETAILS = Column(
    "author_details",
    pa.list_(pa.struct([("family", TEXT), ("given", TEXT), ("orcid", TEXT)])),
    "Each author's `family`, `given` and `orcid`",
)
FEATURE_COLUMNS = tuple(Column(name, pa.float32(), about) for name, (_, about) in FEATURES.items())
MODEL_VERSION = Column("model_version", TEXT, "The model that scored it")
_FILE = Column("file", TEXT, "Name of the export")

MANUSCRIPTS = Table(
    "manuscripts",
    "One row for each tracked manuscript.",
    (
        *MANUSCRIPT_COLUMNS,
        Column("decision", TEXT, "`rejected`; or `accepted`, if those are tracked too"),
        Column("decision_text", TEXT, "The decision in the export's own words"),
        Column("revision", COUNT, "Number of its last revision, from 0"),
        *OFFICE_COLUMNS,
        AUTHOR_DETAILS,
        Column("all_authors", FLAG, "False if the export names only the first or corresponding author"),
        Column("imported_on", DATE, "When it was first imported"),
        KEY,
        COUNTRY,
    ),
)
_MATCH_COLUMNS = (
    Column("status", TEXT, "`published`, `review`, `preprint_only`, `not_found` or `pending`"),
    Column("doi", TEXT, "The published version; under `review`, the candidate to decide"),
    Column("probability", NUMBER, "The model's probability for `doi`, or for the preprint that stands in for it"),
    Column("reason", TEXT, "The evidence, in plain words"),
    Column(
        "flags",
        TEXT,
        "`retracted`, `withdrawn`, `dual_submission`, `published_before_submission`, `under_review_elsewhere`, "
        "`in_house`; spaces between",
    ),
    Column("match_title", TEXT, "Title of `doi`"),
    Column("match_authors", TEXT, "Its authors"),
    Column("match_journal", TEXT, "Its journal or proceedings"),
    Column("match_publisher", TEXT, "Its publisher"),
    Column("match_type", TEXT, "Its Crossref type"),
    Column(
        "published_on", TEXT, "Its earliest publication date, as precise as it is known: `2021`, `2021-09` or a day"
    ),
    Column("days_to_publication", COUNT, "From `decided` to `published_on`, where both are days"),
    Column("citations", COUNT, "Citations that Crossref counts"),
    Column("preprint_doi", TEXT, "A preprint or working paper of the manuscript"),
    Column("last_searched", DATE, "The last search that succeeded"),
    MODEL_VERSION,
    *OFFICE_COLUMNS,
    Column("match_issns", TEXT, "ISSNs of its journal; spaces between"),
    Column("appeared_about", DATE, "One day on which it appeared, for statistics only; never after today"),
    Column("reviewed_by", TEXT, "Who last decided on it in review"),
    Column("reviewed_at", MOMENT, "And when"),
    KEY,
    Column("watched_until", DATE, "`last_searched`, or the earlier day up to which that search's source was complete"),
    Column("citations_on", DATE, "The day up to which `citations` were counted"),
    Column("would_flag", FLAG, "Under `review`: whether accepting `doi` would raise a flag other than `in_house`"),
    Column("received_on", DATE, "When the journal of `doi` received it, where Crossref has that"),
    COUNTRY,
    *STANDING_COLUMNS,
    Column("flag_dois", TEXT, "For each of `flags`, in their order, the version that raises it; spaces between"),
    Column("questions", TEXT, "The date flags that are likely and not proven; spaces between. They are in no count"),
    Column("question_dois", TEXT, "For each of `questions`, the version that it is about"),
    Column("also_published_as", TEXT, "Other journals' articles that are proven to be this paper too; spaces between"),
)
OUTCOMES = Table("outcomes", "What became of each rejected manuscript.", (*MANUSCRIPT_COLUMNS, *_MATCH_COLUMNS))
ACCEPTED_OUTCOMES = Table(
    "accepted_outcomes", "The same for accepted manuscripts, if `ELSEWHERE_TRACK_ACCEPTED` is set.", OUTCOMES.columns
)
CANDIDATES = Table(
    "candidates",
    "Every scored pair of a manuscript and a work. A feature is null where one side lacks what it compares.",
    (
        ID,
        JOURNAL,
        Column("doi", TEXT, "The work"),
        Column("probability", NUMBER, "That it is a version of the manuscript, before the rules"),
        Column("kind", TEXT, "`article`, `preprint`, or what keeps it from being the paper, such as `notice`"),
        Column("conflict", TEXT, "A sign that it is another paper, such as another part or year"),
        Column("evidence", TEXT, "The comparison in plain words"),
        MODEL_VERSION,
        KEY,
        *FEATURE_COLUMNS,
    ),
)
WORKS = Table(
    "works",
    "The Crossref record of every candidate.",
    (
        Column("doi", TEXT, "In lower case"),
        Column("title", TEXT, "With its subtitle, without markup"),
        Column("authors", TEXT, "`Family, Given; …`"),
        Column("type", TEXT, "Crossref's type"),
        Column("journal", TEXT, "Journal or proceedings"),
        Column("publisher", TEXT, "Publisher"),
        Column("issns", TEXT, "Spaces between"),
        Column("published_on", TEXT, "As in `outcomes`"),
        Column("registered_on", TEXT, "When the DOI was registered"),
        Column("citations", COUNT, "Citations that Crossref counts"),
        Column("retracted", FLAG, "Whether it was retracted"),
        Column("preprint_of", TEXT, "DOIs of the articles that it is declared a preprint of; spaces between"),
        Column("preprints", TEXT, "DOIs of its declared preprints; spaces between"),
        Column("withdrawn", FLAG, "Whether the publisher withdrew or removed it"),
    ),
)
CHANGES = Table(
    "changes",
    "What each run, verdict, model or withdrawal newly found, lost or flagged among the rejected manuscripts.",
    (
        Column("run", TEXT, "Names the publication that made the change; sorts by time"),
        Column("changed_on", DATE, "Its day"),
        Column("cause", TEXT, "`run`, `review`, `model`, `withdrawal`, `renaming` or `erasure`"),
        Column("change", TEXT, "`found`, `lost`, `flagged`, `unflagged`, `to_review` or `preprint_found`"),
        ID,
        JOURNAL,
        Column("doi", TEXT, "The work concerned"),
        Column("flag", TEXT, "The flag that was raised or withdrawn"),
        Column("old_status", TEXT, "Null for a new manuscript"),
        Column("new_status", TEXT, "Null if it is no longer tracked"),
        KEY,
    ),
)
INGEST_PROBLEMS = Table(
    "ingest_problems",
    "Every row of an export that is not a rejected manuscript of its own, and why.",
    (
        _FILE,
        Column("sheet", TEXT, "In a workbook"),
        Column("row", COUNT, "As a spreadsheet numbers it; in JSON the record's number; null for a whole file"),
        ID,
        Column(
            "kind",
            TEXT,
            "`accepted`, `withdrawn`, `open`, `merged`, `not_data`, `unknown_decision`, `bad_row`, "
            "`unread_column` or `bad_file`",
        ),
        Column("message", TEXT, "What was seen, and the remedy"),
        Column("import_id", TEXT, "Joins to `imports`"),
    ),
)
IMPORTS = Table(
    "imports",
    "One row for each export that was read. `rows` is `rejected` plus its rows in `ingest_problems`.",
    (
        Column("import_id", TEXT, "Stands for the file's content"),
        _FILE,
        Column("imported_on", DATE, "When it was read"),
        Column("rows", COUNT, "Its rows, the header aside"),
        Column("rejected", COUNT, "Rejected manuscripts in it"),
        Column("changed", COUNT, "Manuscripts that it added or updated, whatever their decisions"),
        Column("added", COUNT, "Manuscripts that it started tracking"),
        Column("updated", COUNT, "Tracked manuscripts that it changed"),
        Column("stopped", COUNT, "Manuscripts that it stopped tracking"),
        Column("erased", COUNT, "Manuscripts that it would have brought back after an erasure, and that were left out"),
        Column("imported_by", TEXT, "Who imported it; null for the inbox"),
        Column("withdrawn_on", DATE, "When it was withdrawn; null while it stands"),
    ),
)

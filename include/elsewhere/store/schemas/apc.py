"""Declares the tables and the facts of the ledger of article processing charges (APCs)."""

from collections.abc import Sequence

import pyarrow as pa

from elsewhere.store.facts import STAMP
from elsewhere.store.schemas.tracking import ID, JOURNAL, KEY, OUTCOMES
from elsewhere.store.table import COUNT, DATE, FLAG, TEXT, Column, Table

MONEY = pa.decimal128(20, 2)
TEXTS = pa.list_(TEXT)


def _named(columns: Sequence[Column], *names: str) -> list[Column]:
    """Returns the columns that have these names, in the order of the names."""
    by_name = {column.name: column for column in columns}
    return [by_name[name] for name in names]


def _list_of(columns: Sequence[Column]) -> pa.DataType:
    """Returns the type of a cell that holds a list of rows with these columns."""
    return pa.list_(pa.struct([(column.name, column.type) for column in columns]))


_ARTICLE = (
    Column("article_id", TEXT, "The DOI; or else the PubMed id, the PMC id or the `record_id`, with a prefix"),
    Column("doi", TEXT, "Given, or looked up"),
    Column("pmid", TEXT, "PubMed id"),
    Column("pmcid", TEXT, "PubMed Central id"),
    Column("title", TEXT, "As most of its records have it, like the columns below"),
    Column("publisher", TEXT, "In its usual spelling"),
    Column("journal", TEXT, "In its usual spelling"),
    Column("issns", TEXTS, "From all its records"),
    Column("oa_type", TEXT, "`hybrid` or `fully open`"),
    Column("publication_type", TEXT, "As reported"),
    Column("accepted_on", TEXT, "A day, a month or a year, as ISO text, like all the ledger's dates"),
    Column("published_on", TEXT, "Date of publication"),
    Column("licence", TEXT, "Such as `CC BY`; as reported, if it is not a Creative Commons licence"),
    Column("licence_applied", FLAG, "Whether the publisher applied the right licence"),
    Column("authors", TEXTS, "The affiliated authors"),
    Column("orcids", TEXTS, "Their ORCID iDs"),
)
_RECORD_ID = Column("record_id", TEXT, "The institution's record, as in `/apc/ID`")
_ORIGIN = (
    Column("file", TEXT, "The sheet's file; null for a record that came over HTTP"),
    Column("sheet", TEXT, "In a workbook"),
    Column("row", COUNT, "As a spreadsheet numbers it"),
)
_OWNER = Column("owner", TEXT, "The account that sent it")
_CURRENCY = Column("currency", TEXT, "ISO code")
_IMPORT_ID = Column("import_id", TEXT, "Stands for the file's content")
PAYMENT = (
    Column("payment_id", TEXT, "The `record_id`, and the payment's number in it"),
    Column("institution", TEXT, "Who paid, in its usual spelling"),
    Column("amount", MONEY, "In pounds where those were reported, and otherwise as paid; null if unknown"),
    _CURRENCY,
    Column("paid_on", TEXT, "Date of payment"),
    Column("repeat_of", TEXT, "The `payment_id` that this reports again. Such a row is in no total"),
    _RECORD_ID,
    _OWNER,
    *_ORIGIN,
)
PAYMENTS = Table(
    "apc_payments",
    "Every reported payment, with its article. Sum `amount` by `currency`, where `repeat_of` is null.",
    (
        *PAYMENT,
        Column("original_amount", MONEY, "As paid"),
        Column("original_currency", TEXT, "Its currency"),
        Column("applied_on", TEXT, "When the author applied for the money"),
        Column("period", TEXT, "The year that it was reported under"),
        Column("spent_on", TEXT, "The first that is known of `paid_on`, `period`, `applied_on` and `published_on`"),
        Column("funds", TEXTS, "Paid from"),
        Column("funders", TEXTS, "Of the research"),
        Column("grants", TEXTS, "Their grant numbers"),
        Column("groups", TEXTS, "The institution's, from `apc/groups.csv`"),
        Column("additional_costs", MONEY, "In pounds; not part of `amount`"),
        Column("coaf_amount", MONEY, "Charged to COAF, in pounds"),
        Column("discounts", TEXT, "Discounts, memberships and prepayments"),
        Column("feedback", TEXT, "On the publication process"),
        Column("notes", TEXT, "As reported"),
        Column("original_publisher", TEXT, "As this record spells it"),
        Column("lookup_status", TEXT, "For a record without a DOI, a status as in `outcomes`"),
        _IMPORT_ID,
        *_ARTICLE,
    ),
)
APC_ARTICLES = Table(
    "apc_articles",
    "One APC record for each article, with every payment and its origin.",
    (
        *_ARTICLE,
        Column("institutions", TEXTS, "All that reported it"),
        Column("payments", _list_of(PAYMENT), "The columns of `apc_payments` from `payment_id` to `row`"),
    ),
)
REPEATS = Table(
    "apc_repeats",
    "The payments that were reported again, and count once.",
    (*PAYMENT, *_named(_ARTICLE, "article_id", "doi", "pmid", "pmcid", "title")),
)
SPENDING = (
    Column("value", TEXT, "The publisher, funder and so on; null where none is known"),
    _CURRENCY,
    Column("count", COUNT, "Articles with a known amount in this currency"),
    Column("total", MONEY, "Paid for them"),
    Column("mean", MONEY, "For an article, its instalments added up"),
    Column("min", MONEY, "The same"),
    Column("max", MONEY, "The same"),
)
APC_STATS = Table("apc_stats", "Spending by each aspect.", (Column("aspect", TEXT, "Such as `publisher`"), *SPENDING))
APC_HISTORY = Table(
    "apc_history",
    "Spending by month.",
    (
        Column("month", TEXT, "Of `spent_on`; null where that is unknown, or only a year"),
        *_named(SPENDING, "currency", "count", "total"),
    ),
)
APC_IMPORTS = Table(
    "apc_imports",
    "One row for each sheet. `rows` is `records` plus its `not_data` and `bad_row` rows in `apc_problems`.",
    (
        _IMPORT_ID,
        *_named(_ORIGIN, "file"),
        Column("imported_on", DATE, "When it was read"),
        Column("rows", COUNT, "Below the header"),
        Column("records", COUNT, "Made of them"),
        Column("withdrawn", FLAG, "Whether its records were taken out again"),
    ),
)
APC_PROBLEMS = Table(
    "apc_problems",
    "Rows that are no record, and cells that could not be read.",
    (
        *_ORIGIN,
        Column("kind", TEXT, "`not_data`, `bad_row`, `unknown_amount`, `bad_cell` or `doubt`"),
        Column("message", TEXT, "What was seen, and the remedy"),
        _IMPORT_ID,
    ),
)
REJECTION_APCS = Table(
    "rejection_apcs",
    "What was paid for rejected papers that appeared elsewhere: a row for each currency that it was reported in.",
    (
        ID,
        JOURNAL,
        *_named(OUTCOMES.columns, "submitted", "decided", "doi", "match_title", "match_journal"),
        Column("amount", MONEY, "Paid for it, or else an estimate"),
        _CURRENCY,
        Column("is_estimate", FLAG, "False only for what was paid"),
        Column("articles", COUNT, "Behind the median"),
        KEY,
        Column("basis", TEXT, "`paid`, `journal_median`, or in a home without a ledger OpenAlex's `list_price`"),
    ),
)

# The facts, from which the tables above are derived.
RECORDS = Table(
    "apc_records",
    "Institutions' records.",
    (
        _RECORD_ID,
        _OWNER,
        Column("local_id", TEXT, "The owner's own id for it"),
        Column("document", pa.large_string(), "Its JSON-LD; null once it is deleted"),
        Column("created", TEXT, "The stamp of its first version"),
        *_ORIGIN,
        _IMPORT_ID,
        STAMP,
    ),
    ("record_id",),
)
APC_IMPORT_LOG = Table(
    "apc_imports",
    "Finished imports.",
    (
        *APC_IMPORTS.columns,
        Column("options", TEXT, "Stands for what it was read with"),
        _OWNER,
        Column("problems", _list_of(_named(APC_PROBLEMS.columns, "sheet", "row", "kind", "message")), "Its problems"),
        STAMP,
    ),
    ("import_id",),
)

"""Declares the facts that are gathered from arXiv for retraining, and the table of pairs made of them."""

from elsewhere.store.facts import STAMP
from elsewhere.store.schemas.tracking import AUTHOR_DETAILS, FEATURE_COLUMNS
from elsewhere.store.table import DATE, FLAG, TEXT, Column, Table

_ARXIV_ID = Column("arxiv_id", TEXT, "The arXiv paper")
_TITLE = Column("title", TEXT, "Its earliest title that was ever harvested")
_SUBMITTED = Column("submitted", DATE, "Date of its first version")

TRAINING_PAIRS = Table(
    "training_pairs",
    "arXiv papers with their Crossref candidates, labelled by the DOI that the authors gave arXiv. "
    "It holds no journal's manuscript and no abstract, so it can be shared.",
    (
        _ARXIV_ID,
        _TITLE,
        Column("authors", TEXT, "Its earliest authors, `Family, Given; …`"),
        _SUBMITTED,
        Column("doi", TEXT, "The candidate"),
        Column("candidate_title", TEXT, "Its title"),
        Column("candidate_authors", TEXT, "Its authors"),
        Column("label", FLAG, "True for the paper's own DOI. Another version of it can be labelled false"),
        Column("positive_dropped", FLAG, "The true record was left out, to stand for a paper that is never published"),
        Column("positive_fetched", FLAG, "The search missed the true record, so it was fetched by its DOI"),
        Column("retitled", FLAG, "The true record's title has an edit ratio under 0.7"),
        Column("group", TEXT, "Stands for the title; keep a group on one side of any split"),
        *FEATURE_COLUMNS,
    ),
)

ARXIV_PAPERS = Table(
    "arxiv_papers",
    "Each paper's earliest title, authors and abstract, with its latest DOIs.",
    (
        _ARXIV_ID,
        _TITLE,
        AUTHOR_DETAILS,
        _SUBMITTED,
        Column("dois", TEXT, "Spaces between"),
        STAMP,
        Column("abstract", TEXT, "The earliest that was ever harvested"),
    ),
    ("arxiv_id",),
)
ARXIV_SEARCHES = Table(
    "arxiv_searches",
    "What the production search found for a paper.",
    (
        _ARXIV_ID,
        Column("works", TEXT, "The records, as JSON"),
        Column("right", TEXT, "The DOIs among them that are the paper; null if its DOI leads to no article"),
        Column("fetched", FLAG, "Whether the search had missed them"),
        STAMP,
    ),
    ("arxiv_id",),
)

"""The tables behind the report."""

from elsewhere.store.schemas import ID, KEY, OUTCOMES
from elsewhere.store.table import COUNT, FLAG, NUMBER, TEXT, Column, Table

_OUTCOME = {column.name: column for column in OUTCOMES.columns}
_JOURNAL = Column("journal", TEXT, "The journal; null for all together")
_COHORT = Column("cohort", TEXT, "Year of the decision, or else of submission, or `unknown`; null for all together")
SEGMENT = (
    _JOURNAL,
    _COHORT,
    Column("breakdown", TEXT, "`all`, `stage`, `article_type` or `editor`"),
    Column("segment", TEXT, "The stage, type or editor; `all`; or `unknown`"),
)
_RANK = Column("rank", COUNT, "From 1, within its segment")

FATE = Table(
    "fate",
    "How many rejected manuscripts have each status.",
    (
        *SEGMENT,
        Column("manuscripts", COUNT, "The sum of the five statuses"),
        Column("published", COUNT, "Found"),
        Column("review", COUNT, "Waiting for a person"),
        Column("preprint_only", COUNT, "Only a preprint"),
        Column("not_found", COUNT, "Searched, and nothing fits"),
        Column("pending", COUNT, "Not searched, or the search failed"),
        Column("in_house", COUNT, "Published in one of your own journals"),
        Column("lost", COUNT, "Published anywhere else"),
        Column("flagged", COUNT, "With a flag other than `in_house`"),
    ),
)
TIME_TO_PUBLICATION = Table(
    "time_to_publication",
    "The Kaplan–Meier estimate of the share published, by months since the decision. It is computed by the day, and "
    "given for the months in which something happened. A manuscript without a match counts until its last search, "
    "and one in review counts as not yet published. Those that are pending or have no date are left out.",
    (
        *SEGMENT,
        Column("month", COUNT, "Months of 30.44 days, rounded up; 0 for papers that were out by the decision"),
        Column("at_risk", COUNT, "Still watched and unpublished as the month began"),
        Column("published", COUNT, "Appeared in the month"),
        Column("censored", COUNT, "Last searched in the month, without a match"),
        Column("share_published", NUMBER, "The estimate at the month's end"),
        Column("low", NUMBER, "Lower end of its 95% interval (Greenwood, log-log)"),
        Column("high", NUMBER, "Upper end"),
    ),
)
DESTINATIONS = Table(
    "destinations",
    "The 50 journals, and the 50 publishers, that took most of each segment's papers.",
    (
        *SEGMENT,
        Column("kind", TEXT, "`journal` or `publisher`"),
        _RANK,
        Column("destination", TEXT, "Its name in Crossref, or `unknown`"),
        Column("papers", COUNT, "Published there"),
        Column("in_house", COUNT, "How many of those stayed in your own journals"),
    ),
)
CITATION_RATES = Table(
    "citation_rates",
    "Citations a year since publication, for papers that have been out a year or more and have a count.",
    (
        *SEGMENT,
        Column("decision", TEXT, "`rejected`, or `accepted` for the baseline"),
        Column("papers", COUNT, "Papers counted"),
        Column("median", NUMBER, "Their median, which one famous paper cannot move"),
        Column("mean", NUMBER, "Their mean"),
    ),
)
GOT_AWAY = Table(
    "got_away",
    "Each segment's ten most cited papers outside your own journals.",
    (
        *SEGMENT,
        _RANK,
        ID,
        *(_OUTCOME[name] for name in ("doi", "match_title", "match_journal", "published_on", "citations")),
        Column("citations_a_year", NUMBER, "Null in a paper's first year"),
        KEY,
    ),
)
INTEGRITY = Table(
    "integrity",
    "Every flagged manuscript, with the dates that show it.",
    (
        *(
            _OUTCOME[name]
            for name in ("manuscript_id", "journal", "title", "flags", "submitted", "decided", "published_on")
        ),
        *(_OUTCOME[name] for name in ("doi", "match_journal", "reason")),
        Column("confirmed", FLAG, "Whether a person has accepted the match"),
        Column("cohort", TEXT, "As in `fate`"),
        KEY,
    ),
)
AUDIT = Table(
    "audit",
    "Accepted manuscripts have a known destination, so they show how much the matcher finds for this journal. "
    "It counts those last searched half a year or more after their acceptance.",
    (
        _JOURNAL,
        _COHORT,
        Column("accepted", COUNT, "Manuscripts counted"),
        Column("found_at_home", COUNT, "Matched to a paper in the accepting journal, or in another of your own"),
        Column("found_elsewhere", COUNT, "Matched to another journal: a wrong match, or a name spelt another way"),
        Column("review", COUNT, "Sent to a person"),
        Column("missed", COUNT, "No article found"),
    ),
)
ANALYTICS = (FATE, TIME_TO_PUBLICATION, DESTINATIONS, CITATION_RATES, GOT_AWAY, INTEGRITY, AUDIT)

"""Declares the tables of statistics that the report is made from."""

from elsewhere.store.schemas.tracking import ID, KEY, OUTCOMES
from elsewhere.store.table import COUNT, FLAG, NUMBER, TEXT, WORKING_STATE, Column, Table

UNKNOWN = "unknown"  # stands for a journal, cohort, segment or destination that is not given
_JOURNAL = Column("journal", TEXT, "The journal; null for all together")
_COHORT = Column("cohort", TEXT, "Year of the decision, or else of submission, or `unknown`; null for all together")
# The columns that say which manuscripts a row of statistics is about.
SEGMENT = (
    _JOURNAL,
    _COHORT,
    Column("breakdown", TEXT, "`all`, `stage`, `article_type`, `editor`, or `country` if any is known"),
    Column("segment", TEXT, "The stage, type, editor or country; `all`; or `unknown`"),
)
_RANK = Column("rank", COUNT, "From 1, within its segment")

FATE = Table(
    "fate",
    "How many rejected manuscripts have each status, and how many the other tables leave out.",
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
        Column("flagged", COUNT, "With a flag other than `in_house`, whatever its state in `flag_states`"),
        Column("searched", COUNT, "All but the pending"),
        Column("untimed", COUNT, "Searched, but left out of `time_to_publication` for want of a date"),
        Column("timed_from_submission", COUNT, "In `time_to_publication`, but from submission: no decision date"),
        Column("share_found", NUMBER, "`published` over `searched`; null if none was searched"),
        Column("share_with_review", NUMBER, "The same if every match under `review` were right"),
        Column("papers", COUNT, "Distinct DOIs among the published: a paper that was rejected twice is one"),
        Column("papers_unrated", COUNT, "Papers left out of `citation_rates`"),
        Column("papers_in_house", COUNT, "Papers left out of `got_away` as in house, for any of their rejections"),
        Column("papers_retracted", COUNT, "Other papers left out of `got_away`, as retracted"),
        Column("unwatched", COUNT, "Pending, and left out of `time_to_publication`: no earlier search counts for them"),
    ),
)
TIME_TO_PUBLICATION = Table(
    "time_to_publication",
    "The Kaplan–Meier estimate of the share published, by months since the decision. It is computed by the day, and "
    "given for the months in which something happened. A manuscript without a match counts up to `watched_until`, "
    "and one in review counts as not yet published. Those that were never watched or have no date are left out, and "
    "`fate` counts them.",
    (
        *SEGMENT,
        Column("month", COUNT, "Months of 30.44 days, rounded up; 0 for papers that were out by the decision"),
        Column("at_risk", COUNT, "Still watched and unpublished as the month began"),
        Column("published", COUNT, "Appeared in the month"),
        Column("censored", COUNT, "Watched until this month, without a match"),
        Column("share_published", NUMBER, "The estimate at the month's end"),
        Column("low", NUMBER, "Lower end of its 95% interval (Greenwood, log-log)"),
        Column("high", NUMBER, "Upper end"),
    ),
)
DESTINATIONS = Table(
    "destinations",
    "The 50 journals, and the 50 publishers, that took most of each segment's papers. Records that share an ISSN "
    "are one journal. A record without one, and a publisher, goes by its name without case, accents or punctuation.",
    (
        *SEGMENT,
        Column("kind", TEXT, "`journal` or `publisher`"),
        _RANK,
        Column("destination", TEXT, "Its commonest spelling in Crossref; or else an ISSN, or `unknown`"),
        Column("papers", COUNT, "Distinct DOIs published there"),
        Column("in_house", COUNT, "How many of those stayed in your own journals"),
        Column("issns", TEXT, "A journal's ISSNs, which tell namesakes apart; spaces between"),
        Column("venue", TEXT, "What its spellings have in common: its lowest ISSN, or its folded name"),
    ),
)
CITATION_RATES = Table(
    "citation_rates",
    "Citations a year from publication to `citations_on`, for papers that had been out a year or more by then.",
    (
        *SEGMENT,
        Column("decision", TEXT, "`rejected`, or `accepted` for the baseline"),
        Column("papers", COUNT, "Distinct DOIs counted"),
        Column("median", NUMBER, "Their median, which one famous paper cannot move"),
        Column("mean", NUMBER, "Their mean"),
        Column("left_out", COUNT, "Papers that were out for less than a year, or have no date or no count"),
    ),
)
GOT_AWAY = Table(
    "got_away",
    "Each segment's ten most cited papers that are neither in house nor retracted. One that was rejected twice is "
    "listed once, under its first rejection in the segment.",
    (
        *SEGMENT,
        _RANK,
        ID,
        *map(OUTCOMES.column, ("doi", "match_title", "match_journal", "published_on", "citations")),
        Column("citations_a_year", NUMBER, "Null in a paper's first year"),
        OUTCOMES.column("citations_on"),
        KEY,
    ),
)
INTEGRITY = Table(
    "integrity",
    "Every flagged manuscript, with the dates that show it.",
    (
        *map(OUTCOMES.column, ("manuscript_id", "journal", "title", "flags", "submitted", "decided", "published_on")),
        *map(OUTCOMES.column, ("doi", "match_journal", "reason")),
        Column("confirmed", FLAG, "Whether a person has accepted the match. It says nothing of the flag"),
        Column("cohort", TEXT, "As in `fate`"),
        KEY,
        OUTCOMES.column("received_on"),
    ),
)
AUDIT = Table(
    "audit",
    "Accepted manuscripts have a known destination, so they show how much the matcher finds for this journal. "
    "It counts those watched for half a year or more after their acceptance.",
    (
        _JOURNAL,
        _COHORT,
        Column("accepted", COUNT, "Manuscripts counted"),
        Column("found_at_home", COUNT, "Matched to a paper in the accepting journal, or in another of your own"),
        Column("found_elsewhere", COUNT, "Matched to another journal: a wrong match, or a name spelt another way"),
        Column("review", COUNT, "Sent to a person"),
        Column("missed", COUNT, "No article found"),
        Column("left_out", COUNT, "Accepted, but pending, undated or watched for less than half a year"),
        Column("timed_from_submission", COUNT, "Counted from submission, for want of a decision date"),
    ),
)
MOVES = Table(
    "moves",
    "How many published manuscripts went to a journal of higher, like or lower standing. A segment in which none "
    "could be compared has no row.",
    (
        *SEGMENT,
        Column("kind", TEXT, "The kind of figure that is compared"),
        Column("source", TEXT, "Who published it; semicolons between several"),
        Column("compared", COUNT, "Published manuscripts for which both journals have a figure"),
        Column("up", COUNT, "The destination's is more than 10% higher"),
        Column("level", COUNT, "It is within 10%"),
        Column("down", COUNT, "It is more than 10% lower"),
        Column("share_up", NUMBER, "`up` over `compared`"),
        Column("share_level", NUMBER, "The same for `level`"),
        Column("share_down", NUMBER, "The same for `down`"),
        Column("median_journal_figure", NUMBER, "Of the rejecting journal, over the compared manuscripts"),
        Column("median_match_figure", NUMBER, "Of their destinations"),
        Column("left_out", COUNT, "Published, but a figure is missing"),
    ),
)
FIELD_CITATIONS = Table(
    "field_citations",
    "OpenAlex's `fwci`: a paper's citations over the average for its field, year and type.",
    (
        *SEGMENT,
        Column("decision", TEXT, "`rejected`, or `accepted` for the baseline"),
        Column("papers", COUNT, "Distinct DOIs that have one"),
        Column("median", NUMBER, "Their median. The average of all papers is 1, and their median lower"),
        Column("above_average", COUNT, "Those above 1"),
    ),
)
PLACES = Table(
    "places",
    "Where each published manuscript is counted, so that a page can list the manuscripts behind a figure.",
    (
        KEY,
        Column("journal_venue", TEXT, "As `venue` in `destinations`; null for an accepted manuscript"),
        Column("publisher_venue", TEXT, "The same for its publisher"),
        Column("citations_a_year", NUMBER, "Null if `citation_rates` leaves it out"),
    ),
    folder=WORKING_STATE,
)
# The statistics that the report reads.
ANALYTICS = (
    FATE,
    TIME_TO_PUBLICATION,
    DESTINATIONS,
    CITATION_RATES,
    GOT_AWAY,
    MOVES,
    FIELD_CITATIONS,
    INTEGRITY,
    AUDIT,
)

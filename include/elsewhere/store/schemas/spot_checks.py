"""Declares the draws of the spot check, and the table of what they show. The answers are verdicts, in `reviews`."""

from elsewhere.store.facts import STAMP
from elsewhere.store.schemas.tracking import KEY, MODEL_VERSION
from elsewhere.store.table import COUNT, DATE, FLAG, NUMBER, TEXT, Column, Table

SPOT_CHECK_ENTRIES = Table(
    "spot_check_entries",
    "Every manuscript that a draw could choose from, drawn or not, as it stood when it entered the check.",
    (
        KEY,
        Column("query", TEXT, "Stands for its title and names: after a withdrawal, its key may name another paper"),
        Column("stratum", TEXT, "As in `spot_checks`, or `pending`"),
        Column("doi", TEXT, "The match or the doubtful candidate, which the person is shown; empty if it has none"),
        MODEL_VERSION,
        Column("entered_on", DATE, "The day of the draw at which it entered"),
        Column("entered", TEXT, "That draw's stamp"),
        Column("lot", NUMBER, "Its random number, from 0 to 1. The lowest are drawn first"),
        Column("chance", NUMBER, "That any draw so far would choose it"),
        Column("draw", TEXT, "The stamp of the draw that chose it; empty if none has"),
        STAMP,
    ),
    ("manuscript_key", "query"),
)

SPOT_CHECKS = Table(
    "spot_checks",
    "What the spot check shows, for each journal and stratum. It has no rows until a sample is drawn.",
    (
        Column("journal", TEXT, "Null for all journals together"),
        Column(
            "stratum",
            TEXT,
            "`published` (by the model), `review`, `not_found` (with `preprint_only`), `accepted` (by a person, and "
            "never drawn) or `all`",
        ),
        Column("manuscripts", COUNT, "The size of the stratum, by the statuses at the draw"),
        Column("drawn", COUNT, "Those in the sample"),
        Column("decided", COUNT, "Those of which a person has said whether they are published"),
        Column("wrong", COUNT, "Matches that were refused, and other manuscripts whose paper was found"),
        Column("share_wrong", NUMBER, "The estimate for the whole stratum; for `not_found`, the share missed"),
        Column("wrong_low", NUMBER, "The lower end of its 95% interval"),
        Column("wrong_high", NUMBER, "The upper end"),
        Column("share_found", NUMBER, "The share that was reported as published at the draw"),
        Column("share_published", NUMBER, "The estimate of the true share; for `all`, the corrected share"),
        Column("published_low", NUMBER, "The lower end of its 95% interval"),
        Column("published_high", NUMBER, "The upper end"),
        Column("drawn_on", DATE, "The earliest day on which any of the journal's manuscripts entered the check"),
        Column("added_or_changed", COUNT, "The journal's searched manuscripts that are new, or have a new outcome"),
        Column("is_too_small", FLAG, "Whether the interval of the journal's corrected share is wider than 20 points"),
        Column("is_too_old", FLAG, "Whether `drawn_on` is more than a year ago"),
        Column("under_another_model", FLAG, "Whether another model has scored the journal's manuscripts since"),
    ),
)

"""Declares what people have told the home, and what it has done for them."""

import pyarrow as pa

from elsewhere.store.facts import STAMP
from elsewhere.store.schemas.tracking import ID, JOURNAL, KEY
from elsewhere.store.table import COUNT, FLAG, MOMENT, TEXT, Column, Table

_TEXTS = pa.list_(TEXT)
_WHO = Column("who", TEXT, "The account that said so")
_FLAG = (
    Column("flag", TEXT, "As in `outcomes`, or `simultaneous` for a row of `simultaneous_submissions`"),
    Column("subject", TEXT, "The DOI that is flagged; for `simultaneous`, the later submission's `manuscript_key`"),
)
_NOTE = Column("note", TEXT, "In the person's own words")

RUN_LOG = Table(
    "runs",
    "Runs of the main job. A later row with the same name says how far that run has come.",
    (
        Column("name", TEXT, "Airflow's id of the run, or a stamp for a command's"),
        Column("by_command", FLAG, "Whether it ran outside Airflow"),
        Column("plan", TEXT, "The stamp that its files under `work/` start with"),
        Column("due", COUNT, "Searches and refreshes"),
        Column("state", TEXT, "`running`, `finished` or `failed`"),
        Column("cause", TEXT, "Of a failure: `source`, `settings` or `other`"),
        Column("why", TEXT, "Its message"),
        STAMP,
    ),
    ("name",),
)
TAUGHT_WORDS = Table(
    "taught_words",
    "What people said, on the upload page, that a heading or a decision word means.",
    (
        Column("lesson", TEXT, "Stands for `kind`, the word and `journals`"),
        Column("kind", TEXT, "`heading` or `decision`"),
        Column("word", TEXT, "As the file has it"),
        Column("meaning", TEXT, "A field or a decision; empty for a column not to use; null once it is forgotten"),
        Column("header", _TEXTS, "For a heading, digests of those that stood beside it"),
        Column("journals", _TEXTS, "The keys of the journals that it holds for; null for the whole home"),
        _WHO,
        STAMP,
    ),
    ("lesson",),
)
ACCOUNTS = Table(
    "accounts",
    "What the home knows of an account. One without a row sees every journal, and gets no mail.",
    (
        Column("account", TEXT, "Its user name, in lower case"),
        Column("journals", _TEXTS, "Those that it is limited to; null for all"),
        Column("email", TEXT, "Where its digest goes; null for nowhere"),
        _WHO,
        STAMP,
    ),
    ("account",),
)
FLAG_NOTE_LOG = Table(
    "flag_notes",
    "What people made of flags and of questions.",
    (
        KEY,
        *_FLAG,
        Column(
            "state", TEXT, "`checked`, `dismissed`, `confirmed`, or `undo`, which withdraws the latest one in force"
        ),
        _NOTE,
        _WHO,
        STAMP,
    ),
    ("stamp",),
)
MAIL_LOG = Table(
    "mails",
    "Each e-mail, noted before it is sent so that none goes twice.",
    (
        Column("occasion", TEXT, "The run that it is about"),
        Column("account", TEXT, "Whose digest it is; empty for a message to the operator"),
        Column("until", TEXT, "A digest tells of the changes up to this stamp"),
        Column("sent", FLAG, "Whether the mail server took it"),
        STAMP,
    ),
    ("occasion", "account"),
)

FLAG_STATES = Table(
    "flag_states",
    "Every flag that is raised, with what a person last made of it.",
    (
        ID,
        JOURNAL,
        *_FLAG,
        Column("state", TEXT, "`open`, `checked`, `dismissed` or `confirmed`"),
        _NOTE,
        Column("noted_by", TEXT, "Who gave it that state"),
        Column("noted_at", MOMENT, "And when"),
        KEY,
    ),
)

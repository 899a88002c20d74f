"""Defines the things that every room talks about: manuscripts, published works, verdicts and matches."""

import hashlib
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal, NamedTuple

Status = Literal["published", "review", "preprint_only", "not_found", "pending"]
STATUSES: tuple[Status, ...] = ("published", "review", "preprint_only", "not_found", "pending")
NO_ID = "no-id-"  # starts the id of a manuscript that its export gave none
FOUND_NOTHING = "found_nothing"
FOUND_UNLISTED = "found_unlisted"
CANNOT_TELL = "cannot_tell"
# The verdicts that name no candidate, each with what its giver did.
WITHOUT_CANDIDATE = {
    FOUND_NOTHING: "looked for its paper and found nothing",
    FOUND_UNLISTED: "found it published, with no DOI that can be used",
    CANNOT_TELL: "could not tell what became of it",
}
_DIGEST_LENGTH = 20  # hexadecimal digits


def digest(*parts: object) -> str:
    """Returns a short name that is always the same for the same values. Stored keys depend on it."""
    text = "\x1f".join(map(str, parts))
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:_DIGEST_LENGTH]


def import_id(data: bytes) -> str:
    """Returns the id of an imported file, which depends on its content and not on its name."""
    return hashlib.sha256(data).hexdigest()[:_DIGEST_LENGTH]


class Author(NamedTuple):
    """A person, or a group. A group's whole name is in `family`."""

    family: str
    given: str = ""
    orcid: str = ""

    def __str__(self) -> str:
        return f"{self.family}, {self.given}" if self.given else self.family


def author_list(authors: tuple[Author, ...]) -> str | None:
    """Returns the names as one cell of a table, or None if there are none."""
    return "; ".join(map(str, authors)) or None


class Spell(NamedTuple):
    """A time for which a journal had a manuscript: from a submission or revision to the decision on it."""

    start: date | None  # None if the rows do not say when this version came
    end: date | None  # the first decision on it; None while there is none, or if its day is not known
    decision_text: str = ""  # in the export's own words
    # It ends in a revision's decision, and may start with an earlier version, so the authors may have had it between.
    may_hold_pause: bool = False
    # It ends with the office closing the file, as after a lapsed invitation or a withdrawal, and not with a decision.
    may_be_closed_late: bool = False


@dataclass(frozen=True, slots=True)
class Manuscript:
    """One submission with all its revisions, or any other text whose published version is wanted."""

    manuscript_id: str
    title: str
    authors: tuple[Author, ...] = ()
    journal: str = ""
    submitted: date | None = None
    decided: date | None = None
    # A submission is `rejected`, `accepted`, `withdrawn` or `open`. What nobody submitted is a `preprint`, or a
    # `reference` to a published work, whose `journal` and year of `submitted` say where and when that appeared.
    decision: str = "rejected"
    stage: str = ""  # desk or reviewed, where the decision says so
    decision_text: str = ""  # in the export's own words
    revision: int = 0
    all_authors: bool = True  # False when the export names only the first or corresponding author
    editor: str = ""
    article_type: str = ""
    section: str = ""
    abstract: str = field(default="", repr=False)  # as confidential as the title, and never sent anywhere
    first_revision: int = 0  # the revision whose date `submitted` is
    given_key: str = field(default="", compare=False)  # the register's `key`, kept whatever else changes
    country: str = ""  # the corresponding author's
    spells: tuple[Spell, ...] = ()  # oldest first; empty where the fields above say all that is known
    was_transferred: bool = False  # whether any row ever spoke of a transfer, referral or cascade, to or from here

    @property
    def is_submission(self) -> bool:
        return self.decision not in ("preprint", "reference")

    @property
    def has_id(self) -> bool:
        return not self.manuscript_id.startswith(NO_ID)

    @property
    def key(self) -> str:
        """The name under which the manuscript is stored. An id alone would not do, since journals can share one."""
        return self.given_key or digest(self.journal.casefold(), self.manuscript_id.casefold())


@dataclass(frozen=True, slots=True)
class Work:
    """A Crossref record. Dates are ISO text at their own precision: `2021`, `2021-09` or `2021-09-30`."""

    doi: str
    title: str = ""
    subtitle: str = ""
    authors: tuple[Author, ...] = ()
    type: str = ""
    journal: str = ""
    publisher: str = ""
    issns: tuple[str, ...] = ()
    issue: str = ""
    page: str = ""
    issued: str = ""  # the date of publication, which is often an issue's cover date
    online: str = ""
    created: str = ""  # the day on which the DOI was registered
    citations: int | None = None
    retracted: bool = False
    is_notice: bool = False  # it corrects or retracts another record
    preprint_of: tuple[str, ...] = ()  # the DOIs of the articles that it names as its published versions
    preprints: tuple[str, ...] = ()  # the DOIs that it names as its preprints
    withdrawn: bool = False  # or removed
    updates: tuple[str, ...] = ()  # retractions and the like, its own and those it announces: see `notices.Update`
    has_update: bool = False  # a deposit, and not only its title, says that it is retracted or withdrawn
    other_titles: tuple[str, ...] = ()  # in other languages
    twins: tuple[str, ...] = ()  # DOIs that it is declared identical to
    abstract: str = field(default="", repr=False)  # may be under copyright, so it is in no published table
    received: str = ""  # the day on which its journal received it
    accepted: str = ""  # only beside `received`
    counted_on: str = ""  # the day of `citations`, where that is not the last day of its source
    reference_count: int | None = None  # how many references it lists; None if that is not known
    version_of: tuple[str, ...] = ()  # the DOIs that it declares to be earlier or later versions of itself
    # Reported in SAGE's format, and never a feature.
    search_rank: int | None = None
    search_score: float | None = None

    @property
    def full_title(self) -> str:
        """The title with the subtitle, unless it already contains that."""
        if not self.subtitle or self.subtitle.casefold() in self.title.casefold():
            return self.title
        if not self.title:
            return self.subtitle
        return f"{self.title.rstrip(': ')}: {self.subtitle}"

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> "Work":
        """Rebuilds a work from its stored JSON, in which every tuple has become a list."""
        tuples: dict[str, Any] = {name: tuple(value) for name, value in stored.items() if type(value) is list}
        tuples["authors"] = tuple(map(Author._make, stored["authors"]))
        return cls(**(stored | tuples))


@dataclass(frozen=True, slots=True)
class Review:
    """A person's verdict on one candidate: accept, refuse, or undo (which takes back the latest one in force).

    A spot check also has verdicts on no candidate, which change no outcome: see `WITHOUT_CANDIDATE`.
    """

    verdict: str
    doi: str
    who: str
    when: str
    work: Work | None = None
    in_spot_check: bool = False  # so it was given quickly, and with no warning of the flags that could follow


@dataclass(frozen=True, slots=True)
class Match:
    """What became of a manuscript, and why we think so."""

    status: Status
    reason: str  # for people to read; code goes by the other fields
    work: Work | None = None
    probability: float | None = None
    preprint: Work | None = None
    flags: tuple[str, ...] = ()
    review: Review | None = None  # the latest verdict in force, which may be about another candidate
    also_published_as: tuple[str, ...] = ()  # the DOIs of other journals' articles that are the same paper
    accepted_by_person: bool = False  # whether `work` is reported because a person accepted it

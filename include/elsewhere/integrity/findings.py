"""Says what a finding is made of: its links, how well each is proven, and the dates behind them."""

from dataclasses import dataclass
from enum import Enum, IntEnum
from typing import Literal, NamedTuple

from elsewhere.records import Manuscript, Work
from elsewhere.text.periods import is_day, is_year

DUAL_SUBMISSION = "dual_submission"
PUBLISHED_BEFORE = "published_before_submission"
UNDER_REVIEW = "under_review_elsewhere"
SIMULTANEOUS = "simultaneous"
DATE_FLAGS = (DUAL_SUBMISSION, PUBLISHED_BEFORE, UNDER_REVIEW)


class Claim(Enum):
    """What a link must prove."""

    SAME_WORK = "It is the same work"
    SAME_PEOPLE = "It is by the same people"
    FULL_PUBLICATION = "It is a full publication"
    WE_HAD_IT = "We had it then"
    THEY_HAD_IT = "They had it then"
    AUTHORS_DOING = "We did not pass it on"


_IDENTITY = (Claim.SAME_WORK, Claim.SAME_PEOPLE)


class Strength(IntEnum):
    UNPROVEN = 0  # the records are too coarse, or show an innocent explanation, so nobody is asked
    LIKELY = 1  # a person could settle it
    PROVEN = 2


class Link(NamedTuple):
    claim: Claim
    strength: Strength
    evidence: str  # in an editor's words: what proves it, or what is missing

    @property
    def holds(self) -> bool:
        return self.strength is Strength.PROVEN


class Event(NamedTuple):
    """One point on a finding's time line."""

    period: str  # a year, a month or a day, in ISO form, as its source wrote it
    what: str
    source: str
    precision: Literal["day", "month", "year"]  # which it really has: the first of a month may stand for that month
    is_ours: bool  # whether it happened at the manuscript's journal

    @classmethod
    def of(cls, written: str, real_period: str, what: str, source: str, is_ours: bool) -> "Event":
        if is_day(real_period):
            return cls(written, what, source, "day", is_ours)
        return cls(written, what, source, "year" if is_year(real_period) else "month", is_ours)


@dataclass(frozen=True)
class Finding:
    flag: str
    manuscript: Manuscript
    other: Work | Manuscript  # the published version, or the submission to another of the home's journals
    links: tuple[Link, ...]
    time_line: tuple[Event, ...]  # oldest first
    innocent_explanations: tuple[str, ...]  # those that no record can rule out

    @property
    def subject(self) -> str:
        """The version's DOI, or the other submission's key."""
        return self.other.doi if isinstance(self.other, Work) else self.other.key

    @property
    def strength(self) -> Strength:
        return min(link.strength for link in self.links)

    @property
    def is_proven(self) -> bool:
        return self.strength is Strength.PROVEN

    @property
    def is_question(self) -> bool:
        return self.strength is Strength.LIKELY

    @property
    def weakest_link(self) -> Link:
        return min(self.links, key=lambda link: link.strength)

    @property
    def doubt_of_identity(self) -> Link | None:
        """The link that fails to prove it the same work by the same people, if one does."""
        return next((link for link in self.links if link.claim in _IDENTITY and not link.holds), None)

    @property
    def strength_if_accepted(self) -> Strength:
        """How strong it would be once a person had said that it is the same paper."""
        return min(link.strength for link in self.links if link.claim not in _IDENTITY)

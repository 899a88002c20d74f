"""What really happened to each paper, and what was written down about it."""

from dataclasses import dataclass, field
from datetime import date
from enum import Enum, auto
from itertools import combinations
from typing import Any


class System(Enum):
    """The software, or the hand-kept sheet, from which an office exports."""

    SCHOLARONE = auto()
    EDITORIAL_MANAGER = auto()
    EJOURNALPRESS = auto()
    SHEET_OF_MONTHS = auto()
    SHEET_OF_FIRST_DAYS = auto()
    SHEET_OF_YEARS = auto()


class State(Enum):
    """What an office can say of a manuscript. Each system has its own words for these."""

    OPEN = auto()
    REVISE = auto()
    ACCEPTED = auto()
    REJECTED = auto()
    DESK_REJECTED = auto()
    INVITED_BACK = auto()
    TRANSFER_OFFERED = auto()
    TRANSFERRED = auto()
    APPEALED = auto()
    WITHDRAWN = auto()


@dataclass(frozen=True)
class Person:
    given: str
    family: str


@dataclass(frozen=True)
class Paper:
    """One wording of a work. Papers with the same `work` are the same research by the same people."""

    work: int
    title: str
    team: tuple[Person, ...]
    group: str = ""


@dataclass(frozen=True)
class Journal:
    name: str
    code: str
    system: System


@dataclass(frozen=True)
class Stay:
    """The days on which a journal really was considering a work."""

    work: int
    journal: str
    start: date
    end: date


@dataclass(frozen=True)
class Entry:
    """A line in an office's log, which need not be made on the day of the event."""

    day: date
    state: State
    revision: int
    submitted: date


@dataclass
class Manuscript:
    """An office's file on a paper. The two placeholders, if given, stand in its exports for the real dates."""

    id: str
    journal: Journal
    paper: Paper
    log: list[Entry] = field(default_factory=list)
    submitted_placeholder: date | None = None
    decided_placeholder: date | None = None


@dataclass
class Publication:
    """Something with a DOI. The fields in `deposited` replace those of a faithful record, and None removes one."""

    doi: str
    paper: Paper
    journal: str
    appeared: date
    received: date | None = None
    is_full: bool = True
    tells_received: bool = False
    deposited: dict[str, Any] = field(default_factory=dict)


@dataclass
class Case:
    """One story, with everything that it left behind."""

    workflow: str
    is_guilty: bool
    stays: list[Stay] = field(default_factory=list)
    manuscripts: list[Manuscript] = field(default_factory=list)
    publications: list[Publication] = field(default_factory=list)

    def shows_misconduct(self) -> bool:
        """Say whether a work was with two journals at once, or with one after it had been published in full."""
        at_once = any(
            one.work == other.work and one.journal != other.journal and one.start < other.end and other.start < one.end
            for one, other in combinations(self.stays, 2)
        )
        already_out = any(
            publication.is_full and publication.paper.work == stay.work and publication.appeared < stay.end
            for publication in self.publications
            for stay in self.stays
        )
        return at_once or already_out

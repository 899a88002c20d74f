"""A made-up publisher, of which everything is known: who sent what, what was decided, and where it appeared."""

import random
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

START = date(2021, 1, 1)
# Each journal's name, its former name, and a slip of the keyboard.
JOURNALS = (
    ("Example Ecology and Evolution", "Example Ecology", "Exmaple Ecology and Evolution"),
    ("Example Open", "Open Letters of Imaginary Press", "Example Opne"),
    ("Imaginary Soils", "Acta Imaginaria", "Imaginery Soils"),
)
RIVALS = ("Rival Letters", "Annals of Made-up Research", "Pretend Reports", "Fictional Advances")
REJECTIONS = ("Reject", "Desk Reject", "Reject After Review", "Reject and Transfer", "Reject & Resubmit")


@dataclass(frozen=True)
class State:
    since: date
    revision: int
    title: str
    decision: str

    @property
    def is_rejected(self) -> bool:
        return self.decision in REJECTIONS

    @property
    def is_final(self) -> bool:
        return self.is_rejected or self.decision == "Accept"


@dataclass(frozen=True)
class Work:
    doi: str
    title: str
    team: str
    journal: str
    registered: date
    type: str = "journal-article"
    cover: date | None = None  # the month of its issue, where that is all that the record gives

    def record(self, today: date) -> dict[str, Any]:
        """As Crossref has it on that day."""
        registered = [self.registered.year, self.registered.month, self.registered.day]
        return {
            "DOI": self.doi,
            "type": self.type,
            "title": [self.title],
            "author": [dict(zip(("family", "given"), name.split(", "), strict=True)) for name in self.team.split("; ")],
            "issued": {"date-parts": [[self.cover.year, self.cover.month] if self.cover else registered]},
            "created": {"date-parts": [registered]},
            "container-title": [self.journal],
            "publisher": f"{self.journal.split()[0]} Press",
            "is-referenced-by-count": (today - self.registered).days * self.registered.day // 365,
        }


@dataclass(eq=False)
class Paper:
    team: str
    submissions: list["Submission"] = field(default_factory=list)
    article: Work | None = None
    forerunner: Work | None = None  # a sister paper or a conference version, which comes out first

    @property
    def titles(self) -> set[str]:
        return {state.title for submission in self.submissions for state in submission.states}


@dataclass(eq=False)
class Submission:
    """One manuscript: a paper's stay at one journal."""

    paper: Paper = field(repr=False)
    journal: int
    id: str
    states: list[State]

    @property
    def submitted(self) -> date:
        return self.states[0].since

    def state_on(self, day: date) -> State | None:
        return next((state for state in reversed(self.states) if state.since <= day), None)


class Publisher:
    """Its authors are all honest: a paper is in one place at a time, and appears after its last decision."""

    def __init__(self, seed: int, manuscripts: int, days: int) -> None:
        self._dice = random.Random(seed)
        self._numbers = [100] * len(JOURNALS)
        self.papers: list[Paper] = []
        self.submissions: list[Submission] = []
        while len(self.submissions) < manuscripts:
            self.papers.append(paper := self._paper(START + self._days(0, days)))
            self.submissions += paper.submissions
        self.works = [work for paper in self.papers for work in (paper.forerunner, paper.article) if work]

    def unrelated_work(self, registered: date) -> Work:
        return Work(f"10.5555/other-{self._word()}", self.title(), self.team(), self._dice.choice(RIVALS), registered)

    def title(self) -> str:
        return " ".join(self._word() for _ in range(8)).capitalize()

    def team(self) -> str:
        return "; ".join(f"{self._word().title()}, {self._word().title()}" for _ in range(self._dice.randint(2, 4)))

    def _word(self) -> str:
        return "".join(self._dice.choice("bdfgklmnprstvz") + self._dice.choice("aiou") for _ in range(4))

    def _reworded(self, title: str) -> str:
        words = title.split()
        words[self._dice.randrange(1, len(words))] = self._word()
        return " ".join(words)

    def _days(self, least: int, most: int) -> timedelta:
        return timedelta(self._dice.randint(least, most))

    def _chance(self, share: float) -> bool:
        return self._dice.random() < share

    def _paper(self, day: date) -> Paper:
        is_regular = self.papers and self._chance(0.15)
        paper = Paper(self._dice.choice(self.papers).team if is_regular else self.team())
        journal = self._dice.randrange(len(JOURNALS))
        last = self._submit(paper, journal, day, self.title())
        if last.is_rejected and (last.decision in REJECTIONS[3:] or self._chance(0.1)):
            if last.decision != "Reject & Resubmit":
                journal = (journal + 1) % len(JOURNALS)
            last = self._submit(paper, journal, last.since + self._days(0, 40), last.title)
        name = f"10.5555/{len(self.papers)}"
        if not last.is_rejected:
            paper.article = Work(name, last.title, paper.team, JOURNALS[journal][0], last.since + self._days(20, 90))
        elif self._chance(0.7):
            self._publish_elsewhere(paper, name, last)
        return paper

    def _submit(self, paper: Paper, journal: int, day: date, title: str) -> State:
        states = [State(day, 0, title, "Under Review")]

        def then(decision: str, revised: bool = False) -> None:
            last = states[-1]
            states.append(State(last.since + self._days(10, 60), last.revision + revised, title, decision))

        if self._chance(0.35):
            then("Major Revision")
            title = self._dice.choice([title, self._reworded(title), self.title()])
            then("Under Review", revised=True)
        then("Accept" if self._chance(0.2) else self._dice.choice(REJECTIONS + REJECTIONS[:3]))
        if states[-1].decision == "Reject" and self._chance(0.2):
            then("Accept", revised=True)  # on appeal
        self._numbers[journal] += 1
        # Two of the journals count from the same number, so their ids clash.
        identifier = f"{'' if journal else 'EXE-'}{self._numbers[journal]}"
        paper.submissions.append(Submission(paper, journal, identifier, states))
        return states[-1]

    def _publish_elsewhere(self, paper: Paper, doi: str, last: State) -> None:
        wait = 60 + int(self._dice.lognormvariate(5.4, 0.7))
        day, rival = last.since + timedelta(wait), self._dice.choice(RIVALS)
        cover = day + self._days(30, 150) if self._chance(0.1) else None
        earlier = last.since + self._days(5, wait - 30)
        kind, title = self._dice.random(), last.title
        if kind < 0.12:
            paper.forerunner = Work(f"{doi}-sister", self._reworded(title), paper.team, RIVALS[0], earlier)
        elif kind < 0.24:
            meeting = "Proceedings of an Invented Meeting"
            paper.forerunner = Work(f"{doi}-talk", title, paper.team, meeting, earlier, "proceedings-article")
        elif kind < 0.4:
            title = self._reworded(title)
        paper.article = Work(doi, title, paper.team, rival, day, cover=cover)

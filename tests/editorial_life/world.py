"""The publisher, its rivals, and the steps of which every story is made."""

from dataclasses import replace
from datetime import date, timedelta
from itertools import count
from random import Random
from typing import Any

from . import people, titles
from .truth import Case, Entry, Journal, Manuscript, Paper, Publication, State, Stay, System

FIRST_DAY = date(2021, 1, 1)
TODAY = date(2026, 6, 30)
ON_SCHOLARONE = [
    Journal("Annals of Applied Physiology", "AAP", System.SCHOLARONE),
    Journal("Ecology and Landscape", "ECL", System.SCHOLARONE),
    Journal("Meridian Open Science", "MOS", System.SCHOLARONE),
]
JOURNALS = [
    *ON_SCHOLARONE,
    Journal("Clinical Outcomes Quarterly", "COQ", System.EDITORIAL_MANAGER),
    Journal("Wildlife Biology Reports", "WBR", System.EDITORIAL_MANAGER),
    Journal("Integrative Life Sciences", "ILS", System.EJOURNALPRESS),
]
SMALL_JOURNALS = [
    Journal("Northern Naturalist Bulletin", "NNB", System.SHEET_OF_MONTHS),
    Journal("Rural Practice Review", "RPR", System.SHEET_OF_FIRST_DAYS),
    Journal("Transactions of the Fenland Society", "TFS", System.SHEET_OF_YEARS),
]
# Each of these journals changes its system on MOVING_DAY. The old system of the second abbreviates its name.
MOVING_DAY = date(2022, 2, 14)
MOVING_JOURNALS = [
    (
        Journal("Comparative Pathobiology", "CPB", System.EJOURNALPRESS),
        Journal("Comparative Pathobiology", "COPA", System.EDITORIAL_MANAGER),
    ),
    (
        Journal("J Environ Physiol", "JEP", System.EJOURNALPRESS),
        Journal("Journal of Environmental Physiology", "JENP", System.SCHOLARONE),
    ),
]
# The publisher owns this journal too, but neither exports from it nor names it as its own.
UNLISTED_SISTER = "Meridian Case Studies"
IN_HOUSE = [journal.name for journal in JOURNALS[::2]]
RIVALS = [
    f"{kind} {field}"
    for kind in ("European Journal of", "Archives of", "International Journal of", "Advances in", "Acta")
    for field in ("Zoology", "Internal Medicine", "Epidemiology", "Conservation", "Human Biology", "Toxicology")
]


class World:
    """The dice, and the story that is being told. Each step notes both the truth and what was written down."""

    def __init__(self, seed: int) -> None:
        self.dice = Random(seed)
        self.titles = titles.Titles(self.dice)
        self.numbers = count(1)
        self.case = Case("", is_guilty=False)

    def chance(self, share: float) -> bool:
        return self.dice.random() < share

    def days(self, least: int, most: int) -> timedelta:
        return timedelta(self.dice.randint(least, most))

    def some_day(self) -> date:
        return FIRST_DAY + self.days(0, 729)

    def journal(self, besides: Journal | None = None) -> Journal:
        return self.dice.choice([journal for journal in JOURNALS if journal != besides])

    def paper(self, title: str = "") -> Paper:
        """Invent a work. Some innocent authors give only initials, which would leave a guilty case unproven."""
        team = people.new_team(self.dice)
        if not self.case.is_guilty and self.chance(0.1):
            team = people.with_initials(team)
        return Paper(next(self.numbers), title or self.titles.distinctive(), team)

    def another_work(self, paper: Paper, title: str) -> Paper:
        return replace(paper, work=next(self.numbers), title=title)

    def open_file(self, paper: Paper, journal: Journal, day: date) -> Manuscript:
        number = next(self.numbers)
        ids = {
            System.EDITORIAL_MANAGER: f"{journal.code}-D-{day:%y}-{number:05}",
            System.EJOURNALPRESS: f"{journal.code}-{day:%Y}-{number:06}",
        }
        manuscript = Manuscript(ids.get(journal.system, f"{journal.code}-{day:%Y}-{number:04}"), journal, paper)
        manuscript.log.append(Entry(day, State.OPEN, revision=0, submitted=day))
        self.case.manuscripts.append(manuscript)
        return manuscript

    def note(self, manuscript: Manuscript, day: date, state: State) -> None:
        """Write a state into the office's log, whether or not anything really happened on that day."""
        manuscript.log.append(replace(manuscript.log[-1], day=day, state=state))

    def stay(self, paper: Paper, journal: str, start: date, end: date) -> None:
        self.case.stays.append(Stay(paper.work, journal, start, end))

    def review(self, paper: Paper, journal: Journal, start: date, end: date, state: State) -> Manuscript:
        """Have one of our journals consider a new submission, and record its decision faithfully."""
        manuscript = self.open_file(paper, journal, start)
        self.stay(paper, journal.name, start, end)
        self.note(manuscript, end, state)
        return manuscript

    def review_again(self, manuscript: Manuscript, start: date, end: date, state: State) -> None:
        """Have the journal consider the next revision."""
        manuscript.log.append(Entry(start, State.OPEN, manuscript.log[-1].revision + 1, submitted=start))
        self.stay(manuscript.paper, manuscript.journal.name, start, end)
        self.note(manuscript, end, state)

    def reject(self, paper: Paper, journal: Journal | None = None, start: date | None = None) -> tuple[date, date]:
        """Have a paper rejected, at the desk or after review. Return the days of submission and decision."""
        start = start or self.some_day()
        at_desk = self.chance(0.45)
        end = start + (self.days(1, 18) if at_desk else self.days(30, 170))
        self.review(paper, journal or self.journal(), start, end, State.DESK_REJECTED if at_desk else State.REJECTED)
        return start, end

    def publish(self, paper: Paper, received: date, appeared: date | None = None, journal: str = "") -> Publication:
        """Have a journal, by default a rival, receive a paper and publish it in full."""
        appeared = appeared or received + self.days(50, 330)
        journal = journal or self.dice.choice(RIVALS)
        self.stay(paper, journal, received, appeared)
        edited = replace(paper, title=titles.in_house_style(paper.title, self.dice))
        publication = Publication(self._doi(appeared), edited, journal, appeared, received)
        publication.tells_received = self.chance(0.2)
        self.case.publications.append(publication)
        return publication

    def publish_openly(self, paper: Paper, received: date, appeared: date | None = None, journal: str = "") -> None:
        """Publish with a journal that tells Crossref when it received the paper."""
        self.publish(paper, received, appeared, journal).tells_received = True

    def post(self, paper: Paper, day: date, series: str, deposited: dict[str, Any]) -> None:
        """Put out something less than a full publication, such as a preprint or an abstract."""
        posted = Publication(self._doi(day), paper, series, day, is_full=False, deposited=deposited)
        self.case.publications.append(posted)

    def move_on(self, paper: Paper, free_from: date) -> None:
        """Let the authors of a rejected paper try elsewhere, sometimes with a new title or colleague, or give up."""
        if self.chance(0.3):
            return
        if self.chance(0.2):
            paper = replace(paper, title=titles.reworded(paper.title, self.dice))
        if self.chance(0.15):
            paper = replace(paper, team=(*paper.team, people.new_person(self.dice)))
        self.publish(paper, free_from + (self.days(0, 14) if self.chance(0.35) else self.days(15, 200)))

    def _doi(self, day: date) -> str:
        return f"10.5555/sim.{day.year}.{next(self.numbers):06}"

"""`elsewhere review`"""

import getpass
import sys
import textwrap
from argparse import Namespace
from contextlib import suppress
from typing import NamedTuple

from elsewhere.cli.marking import LEGEND, marked, show_abstract
from elsewhere.cli.spot_check import run_spot_check
from elsewhere.errors import ElsewhereError, InputError
from elsewhere.jobs.refresh import refresh
from elsewhere.reports.comparison import side_by_side, stated_dates
from elsewhere.reports.weighing import Weighing, weigh
from elsewhere.settings import Settings
from elsewhere.store.areas import Area
from elsewhere.text.plain import counted
from elsewhere.tracking.current import current_outcomes
from elsewhere.tracking.review import (
    Case,
    NotTracked,
    areas_to_review,
    open_case,
    record_verdict,
    review_queue,
    verdict_in_words,
    with_pasted,
)

_PROMPT = "[a]ccept  [r]efuse  [n]ext  [u]ndo  [q]uit  a candidate's number, or a DOI > "
_VERDICTS = {"a": "accept", "accept": "accept", "r": "refuse", "refuse": "refuse"}


class Decided(NamedTuple):
    """Where an undo goes back to."""

    place: int  # in the queue
    seen: str  # as its case stood after the verdict


class Item(NamedTuple):
    area: Area
    key: str


def _show_weighing(weighing: Weighing) -> None:
    for heading, sentences in (("For", weighing.speaks_for), ("Against", weighing.speaks_against)):
        text = " ".join(sentences) or "Nothing that the records show."
        print(textwrap.fill(text, 100, initial_indent=f"  {heading:12}", subsequent_indent=" " * 14))
    for caution in filter(None, [weighing.warning, *weighing.consequences]):
        print(f"  ! {caution}")


def _show(case: Case, chosen: int, place: str) -> None:
    manuscript = case.manuscript
    compared = [side_by_side(manuscript, candidate) for candidate in case.candidates]
    print(f"\n{place}  {manuscript.manuscript_id}  {manuscript.journal}\n{case.match.status}: {case.match.reason}\n")
    if case.match.review:
        print(f"  Already decided: {verdict_in_words(case.match.review)}.\n")
    if not compared:
        print(f"  Manuscript  {manuscript.title}\n  There is no {'likely ' if case.hidden else ''}candidate.\n")
        return
    shown = compared[chosen]
    print(f"  Manuscript  {marked(shown.our_title, ' ')}\n              {marked(shown.our_authors, '; ')}")
    print(f"              {stated_dates(manuscript)}")
    show_abstract(shown.our_abstract)
    print(f"  Candidate   {marked(shown.their_title, ' ')}\n              {marked(shown.their_authors, '; ')}")
    dates = shown.published_on + (f", received {shown.work.received}" if shown.work.received else "")
    print(f"              {shown.work.journal} {dates}  {shown.work.doi}  {shown.probability:.0%}")
    show_abstract(shown.their_abstract)
    print()
    _show_weighing(weigh(case, case.candidates[chosen]))
    print()
    for number, other in enumerate(compared, 1):
        if other is not shown:
            refused = " (refused)" if other.work.doi in case.refused else ""
            print(f"  {number}. {other.probability:4.0%}  {other.work.full_title[:90]}{refused}")


def _queue(settings: Settings, identifier: str | None) -> list[Item]:
    """Returns the manuscripts with this id, or without one all that wait for a person."""
    areas = areas_to_review(settings).values()
    if not identifier:
        return [Item(area, key) for area in areas for key in review_queue(settings, area=area)]
    found = [
        Item(area, row["manuscript_key"])
        for area in areas
        for row in current_outcomes(settings, ["manuscript_id", "manuscript_key"], area=area).to_pylist()
        if row["manuscript_id"].casefold() == identifier.casefold()
    ]
    if not found:
        raise InputError(f"No tracked manuscript has the id {identifier}. Give it without its revision suffix.")
    return found


class _Conversation:
    """Shows a person one case after another, and stores what they answer."""

    def __init__(self, settings: Settings, queue: list[Item], who: str) -> None:
        self._settings = settings
        self._queue = queue
        self._who = who
        self._place = 0  # in the queue
        self._candidate = 0  # the one that is shown in full
        self._with_pasted: Case | None = None  # the present case, while it shows a DOI that was typed
        self._decided: list[Decided] = []
        self._with_hopeless: set[int] = set()
        self.has_verdicts = False

    def _go_to(self, place: int) -> None:
        self._place = place
        self._candidate = 0
        self._with_pasted = None

    def _case(self) -> Case:
        area, key = self._queue[self._place]
        return self._with_pasted or open_case(self._settings, key, self._place in self._with_hopeless, area=area)

    def _record(self, verdict: str, doi: str, seen: str) -> None:
        area, key = self._queue[self._place]
        self._go_to(self._place)  # so that the case is read afresh, also if the verdict cannot be stored
        record_verdict(self._settings, key, verdict, doi, self._who, area=area, seen=seen)
        self.has_verdicts = True

    def _decide(self, case: Case, verdict: str) -> None:
        """Stores a verdict on the shown candidate. To refuse a DOI that was only typed is to put it away."""
        doi = case.candidates[self._candidate].work.doi
        if verdict == "refuse" and doi == case.pasted:
            self._go_to(self._place)
            return
        self._record(verdict, doi, case.seen)
        decided = self._case()
        self._decided.append(Decided(self._place, decided.seen))
        print(f"Now {decided.match.status}.")
        self._go_to(self._place if decided.match.status == "review" else self._place + 1)

    def _undo(self, case: Case) -> None:
        place, seen = self._decided.pop() if self._decided else Decided(self._place, case.seen)
        self._go_to(place)
        self._record("undo", "", seen)

    def _look_at(self, typed: str) -> None:
        """Shows the record of a DOI beside the manuscript, for the next answer to decide.

        A program that pipes its answers in cannot look first, so its DOI is accepted once the record is shown.
        """
        self._go_to(self._place)
        case = with_pasted(self._settings, self._case(), typed)
        if sys.stdin.isatty():
            self._with_pasted = case
            print("Nothing is stored yet. Compare the two, and then answer.")
        else:
            _show(case, self._candidate, self._place_in_words())
            self._decide(case, "accept")

    def _place_in_words(self) -> str:
        return f"{self._place + 1} of {len(self._queue)}"

    def _follow(self, case: Case, answer: str) -> None:
        if answer in ("q", "quit"):
            self._go_to(len(self._queue))
        elif answer in ("n", "next", "s", "skip"):
            self._go_to(self._place + 1)
        elif answer == "h":
            self._with_hopeless.add(self._place)
            self._go_to(self._place)
        elif answer in ("u", "undo"):
            self._undo(case)
        elif answer.isdecimal() and 0 < int(answer) <= len(case.candidates):
            self._candidate = int(answer) - 1
        elif answer in _VERDICTS and case.candidates:
            self._decide(case, _VERDICTS[answer])
        else:
            self._look_at(answer)

    def hold(self) -> None:
        while self._place < len(self._queue):
            try:
                case = self._case()
            except NotTracked:
                print("The next manuscript has been withdrawn or erased meanwhile.")
                self._go_to(self._place + 1)
                continue
            _show(case, self._candidate, self._place_in_words())
            if case.hidden:
                print(f"  Type h to see {counted(case.hidden, 'hopeless candidate')}.")
            try:
                self._follow(case, input(_PROMPT).strip().lower())
            except ElsewhereError as error:
                print(error)


def run(arguments: Namespace, settings: Settings) -> int:
    who = arguments.reviewer or getpass.getuser()
    if arguments.sample and arguments.manuscript_id:
        raise InputError("A sample is drawn at random, so give either an ID or --sample.")
    if arguments.sample:
        return run_spot_check(settings, arguments.sample, arguments.journal, who)
    if arguments.journal:
        raise InputError("--journal chooses the journal of a spot check, so give --sample too.")
    queue = _queue(settings, arguments.manuscript_id)
    print(f"{counted(len(queue), 'manuscript')} to review.{' ' + LEGEND if queue else ''}")
    conversation = _Conversation(settings, queue, who)
    with suppress(EOFError, KeyboardInterrupt):
        conversation.hold()
    if conversation.has_verdicts:
        refresh(settings, "review")
    print("\nYour decisions are in the tables." if conversation.has_verdicts else "")
    return 0

"""`elsewhere review --sample N`"""

import textwrap
from collections.abc import Iterable
from contextlib import suppress

from elsewhere.cli.marking import LEGEND, marked, show_abstract
from elsewhere.errors import ElsewhereError, InputError
from elsewhere.jobs.refresh import refresh
from elsewhere.records import CANNOT_TELL, FOUND_NOTHING, FOUND_UNLISTED
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.reports.comparison import Comparison, side_by_side, stated_dates
from elsewhere.reports.spot_check import SEARCH_WARNING, forecast_in_words, summary_of
from elsewhere.settings import Settings
from elsewhere.spot_check.cases import (
    NotDrawn,
    Question,
    open_cases,
    own_last_answer,
    question_on,
    record_answer,
    search_links,
)
from elsewhere.spot_check.drawing import current_check, draw_sample, forecast
from elsewhere.spot_check.entries import Check
from elsewhere.text.passages import passages
from elsewhere.text.plain import counted
from elsewhere.tracking.review import NotTracked

_ALWAYS = "[c]annot tell  [n]ext  [u]ndo  [q]uit > "
_ON_ONE_CANDIDATE = f"[a]ccept  [r]efuse  {_ALWAYS}"
_ON_A_SEARCH = f"a paper's number or DOI  [x] I found nothing  published [w]ithout a usable DOI\n{_ALWAYS}"
_VERDICTS = {"a": "accept", "accept": "accept", "r": "refuse", "refuse": "refuse"}
_SEARCH_VERDICTS = {"x": FOUND_NOTHING, "w": FOUND_UNLISTED}


def _say(sentences: Iterable[str]) -> None:
    for sentence in sentences:
        print(textwrap.fill(sentence, 100))


def _show_record(heading: str, shown: Comparison) -> None:
    print(f"  {heading:12}{marked(shown.their_title, ' ')}\n              {marked(shown.their_authors, '; ')}")
    kind = f"  ({shown.kind})" if shown.kind else ""
    print(f"              {shown.work.journal} {shown.published_on}  {shown.work.doi}{kind}")
    show_abstract(shown.their_abstract)


def _show_pair(question: Question) -> None:
    shown = side_by_side(question.manuscript, question.candidates[0])
    print(f"Is this the same paper?\n\n  Manuscript  {marked(shown.our_title, ' ')}")
    print(f"              {marked(shown.our_authors, '; ')}\n              {stated_dates(question.manuscript)}")
    show_abstract(shown.our_abstract)
    _show_record("Candidate", shown)


def _show_search(question: Question) -> None:
    manuscript = question.manuscript
    print(f"Has this been published?\n\n  Manuscript  {manuscript.title}")
    print(f"              {'; '.join(map(str, manuscript.authors[:40]))}\n              {stated_dates(manuscript)}")
    show_abstract(passages(manuscript.abstract, ""))
    for number, candidate in enumerate(question.candidates, 1):
        _show_record(f"Paper {number}", side_by_side(manuscript, candidate))
    print()
    for label, address in search_links(manuscript).items():
        print(f"  {label}: {address}")
    print(textwrap.fill(SEARCH_WARNING, 100, initial_indent="  ! ", subsequent_indent="    "))


class _Sitting:
    """Shows a person one open case after another, and stores what they answer."""

    def __init__(self, settings: Settings, journal: str, who: str) -> None:
        self._settings = settings
        self._journal = journal
        self._who = who
        self._passed_over: set[str] = set()  # these stay open for another sitting
        self._present = ""  # the key of the case that is shown, for as long as it is open
        self._with_pasted: Question | None = None

    def _undo(self, check: Check) -> None:
        last = own_last_answer(self._settings, check, self._who, VisibleJournals())
        if not last:
            raise InputError("You have no answer of the past day to undo. For an older one, run `elsewhere review ID`.")
        record_answer(self._settings, check, last.key, "undo", "", self._who, last.stamp)
        self._passed_over.discard(last.key)
        self._present = last.key

    def _follow(self, check: Check, question: Question, typed: str) -> None:
        key = question.manuscript.key
        is_search = not (question.is_pair or question.is_pasted)

        def record(verdict: str, doi: str = "") -> None:
            record_answer(self._settings, check, key, verdict, doi, self._who, question.seen)

        if typed in ("n", "next", "s", "skip"):
            self._passed_over.add(key)
        elif typed in ("u", "undo"):
            self._undo(check)
        elif typed == "c":
            record(CANNOT_TELL)
        elif not is_search:
            if typed not in _VERDICTS:
                raise InputError("Answer a if it is the same paper, r if it is not, or c if you cannot tell.")
            if question.is_pair or _VERDICTS[typed] == "accept":  # to refuse a DOI that was typed is to put it away
                record(_VERDICTS[typed], question.candidates[0].work.doi)
        elif typed in _SEARCH_VERDICTS:
            record(_SEARCH_VERDICTS[typed])
        elif typed in [str(number + 1) for number in range(len(question.candidates))]:
            record("accept", question.candidates[int(typed) - 1].work.doi)
        elif "/" in typed or "%2f" in typed:
            self._with_pasted = question_on(self._settings, check, key, typed)
        else:
            raise InputError("Answer with a paper's number or DOI, x if you found nothing, or c if you cannot tell.")

    def _ask(self, question: Question, left: int) -> str:
        print(f"\n{counted(left, 'case')} left  {question.manuscript.manuscript_id}  {question.manuscript.journal}")
        is_search = not (question.is_pair or question.is_pasted)
        (_show_search if is_search else _show_pair)(question)
        print()
        return input(_ON_A_SEARCH if is_search else _ON_ONE_CANDIDATE).strip().lower()

    def hold(self) -> None:
        while True:
            check = current_check(self._settings, self._journal)  # afresh, since a colleague may be answering too
            waiting = [key for key in open_cases(check) if key not in self._passed_over]
            if not waiting:
                return
            if self._present not in waiting:
                self._present = waiting[0]
                self._with_pasted = None
            try:
                question = self._with_pasted or question_on(self._settings, check, self._present)
            except (NotDrawn, NotTracked):
                print("The next manuscript has been withdrawn or erased meanwhile.")
                self._passed_over.add(self._present)
                continue
            self._with_pasted = None
            typed = self._ask(question, len(waiting))
            if typed in ("q", "quit"):
                return
            try:
                self._follow(check, question, typed)
            except ElsewhereError as error:
                print(error)


def _draw_unless_open(settings: Settings, size: int, journal: str) -> bool:
    """Draws a sample if none is open and the person agrees. Returns whether there is one to answer."""
    check = current_check(settings, journal)
    if waiting := open_cases(check):
        print(f"Nothing new is drawn, since an earlier draw still has {counted(len(waiting), 'open case')}.")
        return True
    _say(forecast_in_words(forecast(settings, check, size)))
    if input("Draw them? [y]es  [n]o > ").strip().lower() not in ("y", "yes"):
        print("Nothing was drawn.")
        return False
    if not draw_sample(settings, size, journal):
        print("Somebody else has just drawn a sample, so you go on with that one.")
    return True


def run_spot_check(settings: Settings, size: int, journal: str, who: str) -> int:
    refresh(settings)  # so that the draw is from outcomes that are up to date
    with suppress(EOFError, KeyboardInterrupt):
        if _draw_unless_open(settings, size, journal):
            print(LEGEND)
            _Sitting(settings, journal, who).hold()
    refresh(settings, "review")
    print()
    _say(summary_of(current_check(settings, journal), settings.today).sentences)
    return 0

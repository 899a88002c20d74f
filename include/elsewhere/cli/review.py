"""`elsewhere review`"""

import getpass
import textwrap
from argparse import Namespace
from contextlib import suppress

from elsewhere.errors import ElsewhereError, InputError
from elsewhere.jobs.republish import republish
from elsewhere.lookup.areas import jobs
from elsewhere.reports.comparison import Marked, side_by_side, stated_dates
from elsewhere.settings import Settings
from elsewhere.text.passages import Passage
from elsewhere.text.plain import counted
from elsewhere.tracking.review import Case, current_outcomes, open_case, record_verdict, review_queue

_PROMPT = "[a]ccept  [r]efuse  [n]ext  [u]ndo  [q]uit  a candidate's number, or a DOI > "
_LEGEND = " Words and names in [brackets] differ. Passages in «quotes» are in both abstracts."
_VERDICTS = {"a": "accept", "accept": "accept", "r": "refuse", "refuse": "refuse"}

Item = tuple[Settings, str]


def _marked(parts: Marked, between: str) -> str:
    return between.join(f"[{text}]" if differs else text for text, differs in parts) or "(not given)"


def _show_abstract(passages: list[Passage]) -> None:
    text = "".join(f"«{text}»" if is_shared else text for text, is_shared in passages)
    if text:
        print(textwrap.fill(text, 100, initial_indent="    Abstract  ", subsequent_indent=" " * 14))


def _show(case: Case, chosen: int, place: str) -> None:
    manuscript, compared = case.manuscript, [side_by_side(case.manuscript, candidate) for candidate in case.candidates]
    print(f"\n{place}  {manuscript.manuscript_id}  {manuscript.journal}\n{case.match.status}: {case.match.reason}\n")
    if not compared:
        print(f"  Manuscript  {manuscript.title}\n  There is no {'likely ' if case.hidden else ''}candidate.\n")
        return
    shown = compared[chosen]
    print(f"  Manuscript  {_marked(shown.our_title, ' ')}\n              {_marked(shown.our_authors, '; ')}")
    print(f"              {stated_dates(manuscript)}")
    _show_abstract(shown.our_abstract)
    print(f"  Candidate   {_marked(shown.their_title, ' ')}\n              {_marked(shown.their_authors, '; ')}")
    dates = shown.published_on + (f", received {shown.work.received}" if shown.work.received else "")
    print(f"              {shown.work.journal} {dates}  {shown.work.doi}  {shown.probability:.0%}")
    _show_abstract(shown.their_abstract)
    print()
    for number, other in enumerate(compared, 1):
        if other is not shown:
            refused = " (refused)" * (other.work.doi in case.refused)
            print(f"  {number}. {other.probability:4.0%}  {other.work.full_title[:90]}{refused}")


def _queue(settings: Settings, identifier: str | None) -> list[Item]:
    if not identifier:
        return [(job, key) for job in jobs(settings).values() for key in review_queue(job)]
    found = [
        (job, row["manuscript_key"])
        for job in jobs(settings).values()
        for row in current_outcomes(job, ["manuscript_id", "manuscript_key"]).to_pylist()
        if row["manuscript_id"].casefold() == identifier.casefold()
    ]
    if not found:
        raise InputError(f"No tracked manuscript has the id {identifier}. Give it without its revision suffix.")
    return found


def _converse(queue: list[Item], who: str, touched: set[Settings]) -> None:
    at, chosen = 0, 0
    decided: list[int] = []
    unhidden: set[int] = set()
    while at < len(queue):
        job, key = queue[at]
        case = open_case(job, key, with_hopeless=at in unhidden)
        _show(case, chosen, f"{at + 1} of {len(queue)}")
        if case.hidden:
            print(f"  Type h to see {counted(case.hidden, 'hopeless candidate')}.")
        answer = input(_PROMPT).strip().lower()
        try:
            if answer in ("q", "quit"):
                return
            if answer in ("n", "next", "s", "skip"):
                at, chosen = at + 1, 0
            elif answer == "h":
                unhidden.add(at)
                chosen = 0
            elif answer in ("u", "undo"):
                at, chosen = decided.pop() if decided else at, 0
                record_verdict(*queue[at], "undo", "", who)
                touched.add(queue[at][0])
            elif answer.isdecimal() and 0 < int(answer) <= len(case.candidates):
                chosen = int(answer) - 1
            else:
                doi = case.candidates[chosen].work.doi if answer in _VERDICTS and case.candidates else answer
                record_verdict(job, key, _VERDICTS.get(answer, "accept"), doi, who)
                touched.add(job)
                decided.append(at)
                status = open_case(job, key).match.status
                print(f"Now {status}.")
                at, chosen = at + (status != "review"), 0
        except ElsewhereError as error:
            print(error)


def run(arguments: Namespace, settings: Settings) -> int:
    queue, touched = _queue(settings, arguments.manuscript_id), set[Settings]()
    print(f"{counted(len(queue), 'manuscript')} to review." + _LEGEND * bool(queue))
    with suppress(EOFError, KeyboardInterrupt):
        _converse(queue, arguments.reviewer or getpass.getuser(), touched)
    for job in touched:
        republish(job, "review")
    print("\nYour decisions are in the tables." if touched else "")
    return 0

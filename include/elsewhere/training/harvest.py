"""Harvests arXiv's papers, whose authors' own DOIs give the training pairs their labels.

arXiv lists the records that changed between two days, a page at a time. The place reached in each list is stored
after every page, so that a crash costs one page.
"""

import logging
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.errors import InputError
from elsewhere.runs.progress import Progress, no_progress
from elsewhere.services.arxiv import FIRST_DAY, Arxiv, BrokenPage, Paper, TokenExpired
from elsewhere.settings import Settings
from elsewhere.store import facts
from elsewhere.store.home import Home, stamp
from elsewhere.store.locks import Lock
from elsewhere.store.rows import author_details
from elsewhere.store.schemas.training import ARXIV_PAPERS, ARXIV_SEARCHES
from elsewhere.store.table import Row

log = logging.getLogger(__name__)
_PLACES = "state/harvest.json"
_FIRST_LOOK_BACK = timedelta(days=31)
_RUNS_AT_A_BROKEN_PAGE = 3
_MOST_EXPIRIES = 3

_Place = dict[str, Any]  # how far one list has been read; see `_new_place`


@dataclass(frozen=True)
class Bounds:
    """What to harvest: the records that changed from `first` to `last`, in these arXiv sets."""

    first: date | None = None
    last: date | None = None
    sets: tuple[str, ...] = ()
    max_pairs: int = 5000  # stop once so many papers wait to be searched, which is half an hour of the polite pool


def unsearched(home: Home) -> pa.Table:
    """Returns the papers that have a DOI and have not been searched for."""
    papers = facts.read(home, ARXIV_PAPERS, ["dois"]).filter(pc.field("dois").is_valid())
    searched = facts.read(home, ARXIV_SEARCHES, ["arxiv_id"])["arxiv_id"].combine_chunks()
    return papers.filter(pc.invert(pc.is_in(papers["arxiv_id"], value_set=searched)))


def _merged(stored: Row, paper: Paper) -> Row:
    """Returns the row to store for a paper, with its earliest text and its latest DOIs. `stored` may be empty.

    arXiv serves only the latest text, which is often the published one, and so teaches nothing about revisions.
    """
    served = paper.manuscript
    earliest = stored or {
        "arxiv_id": served.manuscript_id,
        "title": served.title,
        "author_details": author_details(served.authors),
        "submitted": served.submitted,
    }
    return {
        **earliest,
        "abstract": stored.get("abstract") or served.abstract or None,
        "dois": " ".join(paper.dois) or stored.get("dois"),
    }


def _store_papers(home: Home, papers: list[Paper]) -> int:
    """Stores what is new about these papers, and returns how many of them gained their first DOI."""
    ids = [paper.manuscript.manuscript_id for paper in papers]
    stored = {row["arxiv_id"]: row for row in facts.read(home, ARXIV_PAPERS, where=("arxiv_id", ids)).to_pylist()}
    changed = []
    gained_a_doi = 0
    for paper in papers:
        before = stored.get(paper.manuscript.manuscript_id, {})
        after = _merged(before, paper)
        if after == before:
            continue
        row = {**after, "stamp": stamp()}
        stored[row["arxiv_id"]] = row  # a page may list a paper twice
        changed.append(row)
        if after["dois"] and not before.get("dois"):
            gained_a_doi += 1
    facts.append(home, ARXIV_PAPERS, changed)
    return gained_a_doi


def _new_place(first: str, last: str) -> _Place:
    """Returns the place at the start of a list. Days are ISO text, and "" leaves that end of the list open."""
    return {
        "from": first,
        "until": last,
        "token": "",  # asks arXiv for the next page
        "began": "",  # the day on which arXiv sent the first page
        "reached": "",  # when the last record read was modified; None once records have come out of order
        "done": False,
    }


def _move_past_page(place: _Place, token: str, answered_on: str, datestamps: list[str]) -> None:
    # Skipping ahead after an expiry is safe only while the records come in order of modification.
    days = [place["reached"] or "", *datestamps]
    is_in_order = place["reached"] is not None and days == sorted(days)
    place["token"] = token
    place["began"] = place["began"] or answered_on
    place["reached"] = days[-1] if is_in_order else None


def _end_list(place: _Place, first: str) -> None:
    """Says where the next harvest takes up a list that has been read to its end.

    A list without a last day goes on from the day on which this reading began. One with a last day is done if that
    day was over by then, and is otherwise read again from `first`.
    """
    last = place["until"]
    place["done"] = bool(last) and last < place["began"]
    place["from"] = first if last else place["began"]
    place["began"] = ""
    place["reached"] = ""


class _Harvester:
    """Reads arXiv's lists into the home, and remembers its place in each."""

    def __init__(self, settings: Settings, on_page: Progress) -> None:
        self._home = Home.of(settings)
        self._arxiv = Arxiv(settings)
        self._on_page = on_page
        self._places = self._home.note(_PLACES)
        self._today = settings.today.isoformat()
        self._papers_waiting = len(unsearched(self._home))
        self.records_read = 0

    def follow(self, name: str, first: str, last: str, subject: str, enough: float) -> None:
        """Reads on in the list of this name, until it ends or `enough` papers wait to be searched for."""
        place = self._places.setdefault(name, _new_place(first, last))
        try:
            self._read_pages(place, first, subject, enough)
        except BrokenPage:
            self._note_broken_page(place)
            self._home.write_note(_PLACES, self._places)
            raise

    def _note_broken_page(self, place: _Place) -> None:
        """Counts the runs that have stopped at a broken page, and after several skips the rest of its day.

        A page has no address but its token, so the only way past it is to start the list at a later day.
        """
        day = (place["reached"] or place["from"] or FIRST_DAY.isoformat())[:10]
        runs = place["broken_runs"] + 1 if place.get("broken_on") == day else 1
        place |= {"broken_on": day, "broken_runs": runs}
        if runs < _RUNS_AT_A_BROKEN_PAGE or day >= self._today:
            return
        log.warning("arXiv's page has been broken in %d runs. The rest of what changed on %s is left out.", runs, day)
        next_day = (date.fromisoformat(day) + timedelta(days=1)).isoformat()
        is_over = bool(place["until"]) and next_day > place["until"]
        place |= {"from": next_day, "token": "", "reached": "", "done": is_over}

    def _read_pages(self, place: _Place, first: str, subject: str, enough: float) -> None:
        expiries = 0
        used_tokens = set()
        while not place["done"] and self._papers_waiting < enough:
            if place["token"] in used_tokens:
                raise BrokenPage("arXiv's list leads back to a page that it has sent. The next run tries it again.")
            used_tokens.add(place["token"])
            try:
                page = self._arxiv.list_records(place["from"], place["until"], subject, place["token"])
            except TokenExpired:
                expiries += 1
                if expiries > _MOST_EXPIRIES:
                    raise
                # Start the list afresh, from the day that was reached if that is known.
                place |= {"from": place["reached"] or place["from"], "token": ""}
                used_tokens.clear()
                continue
            self._papers_waiting += _store_papers(self._home, page.papers)
            self.records_read += len(page.papers)
            _move_past_page(place, page.token, page.answered_on, page.datestamps)
            is_last_page = not page.token
            if is_last_page:
                _end_list(place, first)
            self._home.write_note(_PLACES, self._places)
            self._on_page(len(page.papers))
            if is_last_page:
                return


def _arxiv_day(day: date | None) -> str:
    """Returns a day as ISO text, no earlier than the first that arXiv accepts, or "" for None."""
    return max(day, FIRST_DAY).isoformat() if day else ""


def harvest(settings: Settings, bounds: Bounds, on_page: Progress = no_progress) -> int:
    """Stores arXiv's papers within the bounds, and returns how many records were read.

    Without dates, it takes all that changed since the last harvest, because a title is worth most before it is
    revised. If that leaves too few papers with a DOI, it goes on through the archive from where it last stopped.
    """
    first = _arxiv_day(bounds.first)
    last = _arxiv_day(bounds.last)
    if first and last and last < first:
        raise InputError("The harvest would end before it starts. Swap the two dates.")
    home = Home.of(settings)
    with home.lock(Lock.HARVEST):
        harvester = _Harvester(settings, on_page)
        for subject in bounds.sets or ("",):
            if first or last:
                harvester.follow(f"{subject} {first}..{last}", first, last, subject, enough=bounds.max_pairs)
            else:
                recent = _arxiv_day(settings.today - _FIRST_LOOK_BACK)
                harvester.follow(f"{subject} new", recent, "", subject, enough=float("inf"))
                harvester.follow(f"{subject} archive", "", recent, subject, enough=bounds.max_pairs)
        facts.compact(home, ARXIV_PAPERS)
    return harvester.records_read

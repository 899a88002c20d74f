"""Harvest arXiv, a page at a time, so that a crash costs one page."""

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


@dataclass(frozen=True)
class Bounds:
    first: date | None = None
    last: date | None = None
    sets: tuple[str, ...] = ()
    max_pairs: int = 5000  # half an hour of the polite pool


def unsearched(home: Home) -> pa.Table:
    """The ids of papers that have a DOI and have not been searched."""
    papers = facts.read(home, ARXIV_PAPERS, ["dois"]).filter(pc.field("dois").is_valid())
    searched = facts.read(home, ARXIV_SEARCHES, ["arxiv_id"])["arxiv_id"].combine_chunks()
    return papers.filter(pc.invert(pc.is_in(papers["arxiv_id"], value_set=searched)))


def _merged(before: Row, paper: Paper) -> Row:
    """arXiv serves only the latest text, which is often the published one. So what is stored stays, but for DOIs."""
    text = paper.manuscript
    first = before or {
        "arxiv_id": text.manuscript_id,
        "title": text.title,
        "author_details": author_details(text.authors),
        "submitted": text.submitted,
    }
    return {
        **first,
        "abstract": before.get("abstract") or text.abstract or None,
        "dois": " ".join(paper.dois) or before.get("dois"),
    }


def _keep_earliest(home: Home, papers: list[Paper]) -> int:
    """Returns how many gained a DOI."""
    wanted = ("arxiv_id", [paper.manuscript.manuscript_id for paper in papers])
    known = {row["arxiv_id"]: row for row in facts.read(home, ARXIV_PAPERS, where=wanted).to_pylist()}
    rows, gained = [], 0
    for paper in papers:
        before = known.get(paper.manuscript.manuscript_id, {})
        if (now := _merged(before, paper)) != before:
            known[now["arxiv_id"]] = {**now, "stamp": stamp()}
            rows.append(known[now["arxiv_id"]])
            gained += bool(now["dois"] and not before.get("dois"))
    facts.append(home, ARXIV_PAPERS, rows)
    return gained


class _Harvester:
    def __init__(self, settings: Settings, on_page: Progress) -> None:
        self._home, self._arxiv, self._on_page = Home.of(settings), Arxiv(settings), on_page
        self._places = self._home.note(_PLACES)
        self._today = settings.today.isoformat()
        self.waiting, self.records = len(unsearched(self._home)), 0

    def follow(self, name: str, first: str, last: str, subject: str, enough: float) -> None:
        """Go on with one list until it ends or `enough` papers wait. One without a last day never ends for good."""
        start = {"from": first, "until": last, "token": "", "began": "", "reached": "", "done": False}
        place = self._places.setdefault(name, start)
        try:
            self._read_pages(place, first, subject, enough)
        except BrokenPage:
            self._note_broken_page(place)
            self._home.write_note(_PLACES, self._places)
            raise

    def _note_broken_page(self, place: dict[str, Any]) -> None:
        """A page has no address but its token, so the only way past it is to start the list at a later day."""
        day = (place["reached"] or place["from"] or FIRST_DAY.isoformat())[:10]
        runs = place["broken_runs"] + 1 if place.get("broken_on") == day else 1
        place |= {"broken_on": day, "broken_runs": runs}
        if runs < _RUNS_AT_A_BROKEN_PAGE or day >= self._today:
            return
        log.warning("arXiv's page has been broken in %d runs. The rest of what changed on %s is left out.", runs, day)
        next_day = (date.fromisoformat(day) + timedelta(days=1)).isoformat()
        is_over = bool(place["until"]) and next_day > place["until"]
        place |= {"from": next_day, "token": "", "reached": "", "done": is_over}

    def _read_pages(self, place: dict[str, Any], first: str, subject: str, enough: float) -> None:
        last = place["until"]
        expiries, followed = 0, set()
        while not place["done"] and self.waiting < enough:
            if place["token"] in followed:
                raise BrokenPage("arXiv's list leads back to a page that it has sent. The next run tries it again.")
            followed.add(place["token"])
            try:
                page = self._arxiv.list_records(place["from"], last, subject, place["token"])
            except TokenExpired:
                if (expiries := expiries + 1) > 3:
                    raise
                place |= {"from": place["reached"] or place["from"], "token": ""}
                followed.clear()
                continue
            self.waiting += _keep_earliest(self._home, page.papers)
            self.records += len(page.papers)
            # Skipping ahead after an expiry is safe only while the records come in order of modification.
            days = [place["reached"] or "", *page.datestamps]
            in_order = place["reached"] is not None and days == sorted(days)
            place |= {
                "token": page.token,
                "began": place["began"] or page.answered_on,
                "reached": days[-1] if in_order else None,
            }
            if not page.token:
                is_over = bool(last) and last < place["began"]
                place |= {"done": is_over, "began": "", "reached": "", "from": first if last else place["began"]}
            self._home.write_note(_PLACES, self._places)
            self._on_page(len(page.papers))
            if not page.token:
                return


def harvest(settings: Settings, bounds: Bounds, on_page: Progress = no_progress) -> int:
    """Returns how many records were read.

    Without dates, it takes all that changed since the last harvest, because a title is worth most before it is
    revised. If that leaves too few papers with a DOI, it goes on through the archive from where it last stopped.
    """
    first, last = (max(day, FIRST_DAY).isoformat() if day else "" for day in (bounds.first, bounds.last))
    if first and last and last < first:
        raise InputError("The harvest would end before it starts. Swap the two dates.")
    home = Home.of(settings)
    with home.lock(Lock.HARVEST):
        harvester = _Harvester(settings, on_page)
        for subject in bounds.sets or ("",):
            if first or last:
                harvester.follow(f"{subject} {first}..{last}", first, last, subject, bounds.max_pairs)
            else:
                recent = max(settings.today - _FIRST_LOOK_BACK, FIRST_DAY).isoformat()
                harvester.follow(f"{subject} new", recent, "", subject, float("inf"))
                harvester.follow(f"{subject} archive", "", recent, subject, bounds.max_pairs)
        facts.compact(home, ARXIV_PAPERS)
    return harvester.records

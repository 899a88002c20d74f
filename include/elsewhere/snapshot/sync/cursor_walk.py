"""Walks through one window's records page by page, and checks that every page came.

Each page gives the cursor of the next. If Crossref refuses a cursor, repeats one, or ends the list early, the walk
starts again from the first page, a few times at most.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from elsewhere.errors import ElsewhereError, RequestFailed
from elsewhere.services.crossref import BadCursor, Crossref, Page
from elsewhere.snapshot.sync.windows import Window

_MOST_RESTARTS = 3
_MISCOUNT = 0.01  # the share by which Crossref's total may exceed what two walks both found


class Walk:
    """Fetches a window's pages. Its `window` always holds the place after the last record that was handed out."""

    def __init__(self, crossref: Crossref, window: Window) -> None:
        self.window = window
        self.is_complete = False
        self.failure: ElsewhereError | None = None
        self._crossref = crossref
        self._cursors: set[str] = set()  # those that have been given since the last start
        self._restarts = 0
        self._ended_short_at: int | None = None  # how many records the last walk that ended early had found

    def pages(self, most: int) -> Iterator[list[dict[str, Any]]]:
        """Yields the records of at most so many further pages.

        A failure ends them and is left in `failure`, not raised, so that the caller can keep the pages before it.
        """
        try:
            for _ in range(most):
                records = self._next_page()
                if records:
                    yield records
                if self.is_complete:
                    return
        except ElsewhereError as error:
            self.failure = error

    def _next_page(self) -> list[dict[str, Any]]:
        """Fetches one page, returns its records, and moves on, completes the walk or starts it again."""
        try:
            page = self._crossref.page(self.window.filter, self.window.cursor)
        except BadCursor:
            self._restart("Crossref keeps refusing its own cursors")
            return []
        if page.records and page.cursor in self._cursors:
            self._restart("Crossref's cursor leads in a circle")
            return []

        if page.records:
            self._count(page)
        is_last_page = not (page.records and page.cursor)
        if not is_last_page:
            self._cursors.add(page.cursor)
            self.window = replace(self.window, cursor=page.cursor)
        elif self._has_every_page(page):
            self.is_complete = True
        else:
            self._ended_short_at = self.window.seen
            self._restart("Crossref's list ends before its last record")
        return page.records

    def _count(self, page: Page) -> None:
        window = self.window
        least_total = page.total if window.least_total is None else min(page.total, window.least_total)
        self.window = replace(window, seen=window.seen + len(page.records), least_total=least_total)

    def _has_every_page(self, last_page: Page) -> bool:
        """Tells whether a walk that has ended has seen as many records as the list should hold.

        Crossref's total drifts as records come and go, so the lowest one counts. It can also be a little too high,
        which is believed only when two walks end at the same number.
        """
        window = self.window
        expected = window.least_total
        if expected is None:  # no page had any records
            expected = max(window.records, last_page.total)
        if window.seen >= expected:
            return True
        total = window.least_total or last_page.total
        is_nearly_all = window.seen >= total * (1 - _MISCOUNT)
        return is_nearly_all and window.seen == self._ended_short_at

    def _restart(self, why: str) -> None:
        """Goes back to the first page, and raises RequestFailed with this reason if that has happened too often."""
        self.window = self.window.from_the_start()
        self._cursors = set()
        self._restarts += 1
        if self._restarts > _MOST_RESTARTS:
            raise RequestFailed(why)

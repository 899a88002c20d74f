"""Walk one window page by page, and know whether every page came."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from elsewhere.errors import ElsewhereError, RequestFailed
from elsewhere.services.crossref import BadCursor, Crossref, Page
from elsewhere.snapshot.sync.windows import Window

_RESTARTS = 3
_MISCOUNT = 0.01  # the share by which Crossref's total may exceed what two walks both found


class Walk:
    """`window` is always the place after the last record that was handed out."""

    def __init__(self, crossref: Crossref, window: Window) -> None:
        self.window, self.is_complete = window, False
        self.failure: ElsewhereError | None = None
        self._crossref = crossref
        self._tokens: set[str] = set()
        self._restarts = 0
        self._ended_short_at: int | None = None

    def pages(self, most: int) -> Iterator[list[dict[str, Any]]]:
        """A failure ends them and is left in `failure`, so that the caller can keep the pages before it."""
        try:
            for _ in range(most):
                if records := self._next_page():
                    yield records
                if self.is_complete:
                    return
        except ElsewhereError as error:
            self.failure = error

    def _next_page(self) -> list[dict[str, Any]]:
        try:
            page = self._crossref.page(self.window.filter, self.window.cursor)
        except BadCursor:
            self._restart("Crossref keeps refusing its own cursors")
            return []
        if page.records and page.cursor in self._tokens:
            self._restart("Crossref's cursor leads in a circle")
            return []
        if page.records:
            least = page.total if self.window.least_total is None else min(page.total, self.window.least_total)
            self.window = replace(self.window, seen=self.window.seen + len(page.records), least_total=least)
        if page.records and page.cursor:
            self._tokens.add(page.cursor)
            self.window = replace(self.window, cursor=page.cursor)
        elif self._has_every_page(page):
            self.is_complete = True
        else:
            self._ended_short_at = self.window.seen
            self._restart("Crossref's list ends before its last record")
        return page.records

    def _has_every_page(self, last: Page) -> bool:
        """The total drifts as records come and go, so the lowest counts. A second walk can show that it is wrong."""
        window = self.window
        expected = max(window.records, last.total) if window.least_total is None else window.least_total
        total = window.least_total or last.total
        is_confirmed = window.seen == self._ended_short_at and window.seen >= total * (1 - _MISCOUNT)
        return window.seen >= expected or is_confirmed

    def _restart(self, why: str) -> None:
        self.window, self._tokens = self.window.from_the_start(), set()
        self._restarts += 1
        if self._restarts > _RESTARTS:
            raise RequestFailed(why)

"""Decides from all the dates in a file whether it writes the day (dmy) or the month (mdy) first."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from elsewhere.errors import AmbiguousDates
from elsewhere.text.dates import Readings, read_real_date

ORDER_NAMES = {"dmy": "day first", "mdy": "month first"}
_OVERWHELMING = 20  # times as many dates as the other order has; those few are mistypings, and become bad rows
_DOTTED = re.compile(r"\s*\d+\.")


@dataclass
class _Evidence:
    """What a file's dates show. Those that read the same in both orders, like 2021-03-04, show nothing."""

    readable_as: Counter[str] = field(default_factory=Counter)  # how many dates read only as dmy, only mdy, or either
    examples: dict[str, str] = field(default_factory=dict)  # the first of each of those three kinds
    backwards: Counter[str] = field(default_factory=Counter)  # order -> rows that it makes end before they start
    all_dotted: bool = True

    def add_row(self, number: int, cells: Sequence[Any]) -> None:
        dates = [read_real_date(cell) for cell in cells]
        for cell, readings in zip(cells, dates, strict=True):
            if readings and readings.dmy != readings.mdy:
                self._add_date(number, str(cell), readings)
        if len(dates) >= 2 and dates[0] and dates[1]:
            for order, start, end in zip(ORDER_NAMES, dates[0], dates[1], strict=True):
                if start and end and end < start:
                    self.backwards[order] += 1

    def _add_date(self, number: int, text: str, readings: Readings) -> None:
        if readings.dmy and readings.mdy:
            kind = "either"
        elif readings.dmy:
            kind = "dmy"
        else:
            kind = "mdy"
        self.readable_as[kind] += 1
        if kind not in self.examples:
            self.examples[kind] = f"row {number} has {text.strip()}"
        if self.all_dotted and not _DOTTED.match(text):
            self.all_dotted = False


def infer_date_order(name: str, rows: Iterable[tuple[int, Sequence[Any]]], stated: str) -> tuple[str, str]:
    """Returns the date order of the file `name`, and a phrase that says how it is known. Raises AmbiguousDates.

    Each of `rows` is a row's number and its date cells, of which the second should not precede the first. `stated` is
    the user's setting. What the file proves outranks it, because one inbox takes files from many offices.
    """
    evidence = _Evidence()
    for number, cells in rows:
        evidence.add_row(number, cells)
    proofs = evidence.readable_as
    backwards = evidence.backwards
    examples = evidence.examples

    if not proofs:
        return "dmy", "no date leaves a choice between day and month"
    likely, other = sorted(ORDER_NAMES, key=lambda order: (-proofs[order], backwards[order]))
    if proofs[likely] > _OVERWHELMING * proofs[other]:
        return likely, f"{ORDER_NAMES[likely]}, as {examples[likely]}"
    if stated:
        return stated, f"{ORDER_NAMES[stated]}, as the setting says"
    if proofs[other]:
        raise AmbiguousDates(f"{name} mixes day-first and month-first dates: {examples['dmy']}, and {examples['mdy']}.")
    if evidence.all_dotted:
        return "dmy", "day first, as dates with dots are written"
    if not backwards[likely] and backwards[other] > 1:
        return likely, f"{ORDER_NAMES[likely]}, or several decisions would precede their submissions"
    raise AmbiguousDates(f"{name}: its dates could be day first or month first ({examples['either']}).")

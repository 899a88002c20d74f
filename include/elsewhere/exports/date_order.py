"""Whether a file writes the day or the month first, decided from all its dates."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from elsewhere.errors import AmbiguousDates
from elsewhere.text.dates import read_date

ORDER_NAMES = {"dmy": "day first", "mdy": "month first"}


def infer_date_order(name: str, rows: Iterable[tuple[int, Sequence[Any]]], stated: str) -> tuple[str, str]:
    """The order, and how it is known. Each row gives its number and its date cells, the one that starts it first.

    What the file shows outranks the setting, because one inbox takes files from many offices.
    """
    proofs: Counter[str] = Counter()
    backwards: Counter[str] = Counter()
    examples: dict[str, str] = {}
    all_dotted = True
    for number, cells in rows:
        dates = [read_date(cell) for cell in cells]
        for cell, found in zip(cells, dates, strict=True):
            if found and found.dmy != found.mdy:
                kind = "either" if found.dmy and found.mdy else "dmy" if found.dmy else "mdy"
                proofs[kind] += 1
                examples.setdefault(kind, f"row {number} has {str(cell).strip()}")
                all_dotted = all_dotted and bool(re.match(r"\s*\d+\.", str(cell)))
        for at, order in enumerate(ORDER_NAMES):
            days = [found and found[at] for found in dates[:2]]
            if len(days) == 2 and days[0] and days[1]:
                backwards[order] += days[1] < days[0]
    if not proofs:
        return "dmy", "no date leaves a choice between day and month"
    likely, other = sorted(ORDER_NAMES, key=lambda order: (-proofs[order], backwards[order]))
    if proofs[likely] > 20 * proofs[other]:  # a few dates the other way round are mistypings, and are reported
        return likely, f"{ORDER_NAMES[likely]}, as {examples[likely]}"
    if stated:
        return stated, f"{ORDER_NAMES[stated]}, as the setting says"
    if proofs[other]:
        raise AmbiguousDates(f"{name} mixes day-first and month-first dates: {examples['dmy']}, and {examples['mdy']}.")
    if all_dotted:
        return "dmy", "day first, as dates with dots are written"
    if not backwards[likely] and backwards[other] > 1:
        return likely, f"{ORDER_NAMES[likely]}, or several decisions would precede their submissions"
    raise AmbiguousDates(f"{name}: its dates could be day first or month first ({examples['either']}).")

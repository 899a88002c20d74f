"""Writes the summary that closes a run in the terminal."""

from collections import Counter

import pyarrow as pa

from elsewhere.desk.flags import dismissed_flags
from elsewhere.records import STATUSES
from elsewhere.reports.labels import STATUS_NAMES
from elsewhere.store.home import Home


def tally(outcomes: pa.Table, home: Home) -> str:
    """Returns a line with the count of each status, and one that counts the flags if there are any.

    It counts the flags that people have dismissed apart from the others.
    """
    statuses = Counter(outcomes["status"].to_pylist())
    raised = Counter(flag for flags in outcomes["flags"].drop_null().to_pylist() for flag in flags.split())
    by_manuscript = dismissed_flags(home, outcomes)
    dismissed = Counter(flag for flags in by_manuscript.values() for flag in flags)
    counts = [f"{count:,} {flag}" for flag, count in sorted((raised - dismissed).items())]
    if dismissed:
        counts.append(f"{dismissed.total():,} dismissed")
    lines = [f"{statuses[status]:8,}  {status:14} {STATUS_NAMES[status]}" for status in STATUSES]
    if counts:
        lines.append("Flags: " + ", ".join(counts))
    return "\n".join(lines)

"""Writes the summary that closes a run in the terminal."""

from collections import Counter

import pyarrow as pa

from elsewhere.records import STATUSES
from elsewhere.reports.labels import STATUS_NAMES


def tally(outcomes: pa.Table) -> str:
    """Returns a line with the count of each status, and one that counts the flags if there are any."""
    statuses = Counter(outcomes["status"].to_pylist())
    flags = Counter(flag for raised in outcomes["flags"].drop_null().to_pylist() for flag in raised.split())
    lines = [f"{statuses[status]:8,}  {status:14} {STATUS_NAMES[status]}" for status in STATUSES]
    if flags:
        lines.append("Flags: " + ", ".join(f"{count:,} {flag}" for flag, count in sorted(flags.items())))
    return "\n".join(lines)

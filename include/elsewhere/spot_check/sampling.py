"""Chooses a stratified random sample that adds to the earlier ones. It reads and stores nothing.

A manuscript gets a random lot when it enters the check, and each draw takes a stratum's lowest lots that are left. So
after any draws, for any journals and between any imports, a manuscript is in the sample exactly if its lot is below the
highest bar that it has met. That bar is its chance, by which the estimate weighs it. Manuscripts that came late, or
whose journal was not checked, have the lowest lots left, and so the next draw makes up for them first.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple

from elsewhere.records import digest
from elsewhere.spot_check.entries import (
    DOUBTFUL,
    LIFETIME,
    MATCHED,
    NOT_FOUND,
    SAMPLED,
    Check,
    Entry,
    entries_in,
    has_new_outcome,
    stratum_of,
)
from elsewhere.store.table import Row

# The standard deviation that is expected of a stratum's answers. Cases go where they narrow the interval most, which
# is in proportion to this and to the stratum's size. Answers never steer a draw, since that would bias it.
_SPREAD = {MATCHED: 0.2, DOUBTFUL: 0.5, NOT_FOUND: 0.3}
_LOT_DIGITS = 13  # hexadecimal; as many as a float holds


class Draw(NamedTuple):
    size: int
    day: date
    stamp: str
    seed: str  # decides the lots of the manuscripts that enter


def _new_entry(outcome: Row, query: str, stratum: str, draw: Draw) -> Entry:
    key = outcome["manuscript_key"]
    doi = outcome["doi"] or ""
    model = outcome["model_version"]
    lot = int(digest(draw.seed, key, query, stratum, doi, model)[:_LOT_DIGITS], 16) / 16**_LOT_DIGITS
    return Entry(key, query, stratum, doi, model, draw.day, draw.stamp, lot)


def _entries_to_draw_from(check: Check, queries: Mapping[str, str], draw: Draw) -> list[Entry]:
    """Returns an entry for each outcome: the one that it has, unless that no longer speaks of the matcher's error."""
    stored = {entry.manuscript_key: entry for entry in entries_in(check.entries)}
    entries = []
    for outcome in check.outcomes.to_pylist():
        key = outcome["manuscript_key"]
        reviews = check.reviews_of(key)
        entry = stored.get(key)
        if (
            not entry
            or entry.model_version != outcome["model_version"]
            or draw.day - entry.entered_on > LIFETIME
            or has_new_outcome(entry, outcome, reviews)
        ):
            entry = _new_entry(outcome, queries[key], stratum_of(outcome, reviews), draw)
        entries.append(entry)
    return entries


def _share_out(strata: Mapping[str, Sequence[Entry]], size: int) -> Counter[str]:
    """Gives the cases to the strata one by one, each to the stratum that is furthest behind its due."""
    left = {name: sum(not entry.draw for entry in entries) for name, entries in strata.items()}
    # A stratum is only as well covered as its least covered part.
    covered = {name: len(entries) * min(entry.chance for entry in entries) for name, entries in strata.items()}
    given = Counter[str]()

    def claim(name: str) -> tuple[bool, float]:
        cases = covered[name] + given[name]
        return cases == 0, len(strata[name]) * _SPREAD[name] / (cases + 0.5)

    for _ in range(min(size, sum(left.values()))):
        given[max((name for name in strata if given[name] < left[name]), key=claim)] += 1
    return given


def _after_drawing(entries: Sequence[Entry], count: int, stamp: str) -> list[Entry]:
    """Returns a stratum's entries once `count` more of them are drawn."""
    if not count:
        return list(entries)
    lots_left = sorted(entry.lot for entry in entries if not entry.draw)
    bar = lots_left[count] if count < len(lots_left) else 1.0
    return [
        entry._replace(chance=max(entry.chance, bar), draw=entry.draw or (stamp if entry.lot < bar else ""))
        for entry in entries
    ]


def entries_after(check: Check, queries: Mapping[str, str], draw: Draw) -> list[Entry]:
    """Returns the entry of each of the check's outcomes as the draw leaves it. `queries` is by manuscript key."""
    entries = _entries_to_draw_from(check, queries, draw)
    by_name = {name: [entry for entry in entries if entry.stratum == name] for name in SAMPLED}
    strata = {name: its_entries for name, its_entries in by_name.items() if its_entries}
    counts = _share_out(strata, draw.size)
    after = [entry for entry in entries if entry.stratum not in SAMPLED]
    for name, its_entries in strata.items():
        after += _after_drawing(its_entries, counts[name], draw.stamp)
    return after

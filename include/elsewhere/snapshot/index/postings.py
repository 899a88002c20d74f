"""Reads and writes a shard's postings, which say which of its records have which keys.

A posting is one 64-bit number: 36 bits of a key, above the 28 bits of a record's number. The file is these numbers in
order, so all the records of a key lie together, and two binary searches find them.
"""

from array import array
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from elsewhere.snapshot.index.array_files import mapped

_FILE = "postings.bin"
_POSTING = np.dtype("<u8")
_NUMBER_BITS = 28  # which leaves 36 for the key: of 100 million keys, one in 700 shares its place with another
MOST_RECORDS = 2**_NUMBER_BITS - 1
_KEY_SHIFT = np.uint64(_NUMBER_BITS)
_NUMBER_MASK = np.uint64(MOST_RECORDS)
_BUFFERED = 8_000_000  # postings, which bounds the memory of a build


def key_bounds(keys: list[int]) -> np.ndarray:
    """Returns, for each key in turn, a number that sorts before all its postings and one that sorts after them."""
    lowest = np.array(keys, _POSTING) << _KEY_SHIFT
    highest = lowest | _NUMBER_MASK
    return np.stack([lowest, highest], axis=1).ravel()


class Postings:
    def __init__(self, shard: Path) -> None:
        self._sorted = mapped(shard / _FILE, _POSTING)

    def __len__(self) -> int:
        return len(self._sorted)

    def spans(self, bounds: np.ndarray) -> np.ndarray:
        """Returns a row for each key of some `key_bounds`: where its postings start, and where they end."""
        return self._sorted.searchsorted(bounds).reshape(-1, 2)

    def numbers(self, spans: np.ndarray) -> np.ndarray:
        """Returns the record numbers of the postings in these spans, one span after another."""
        pieces = [self._sorted[start:end] for start, end in spans.tolist()]
        return (np.concatenate(pieces) & _NUMBER_MASK).view(np.int64)

    def having(self, key: int) -> list[int]:
        """Returns the numbers of the records that have one key. For so few, plain integers are quicker than arrays."""
        lowest = (key << _NUMBER_BITS) % 2**64
        bounds = np.array([lowest, lowest | MOST_RECORDS], _POSTING)
        start, end = self._sorted.searchsorted(bounds).tolist()
        if start == end:
            return []
        return [posting & MOST_RECORDS for posting in self._sorted[start:end].tolist()]

    def pieces(self) -> Iterator[np.ndarray]:
        """Yields all the postings in order, a buffer's worth at a time."""
        for start in range(0, len(self._sorted), _BUFFERED):
            yield self._sorted[start : start + _BUFFERED]


class PostingsWriter:
    """Writes more postings than fit in memory. Each full buffer is sorted into a file, a run, and runs are merged."""

    def __init__(self, shard: Path) -> None:
        self._shard = shard
        self._runs: list[Path] = []
        self._records_in_runs = 0
        # The buffer: the keys of one record after another, and how many each record has.
        self._keys = array("Q")
        self._key_counts = array("q")

    def add(self, keys: list[int]) -> None:
        """Adds the keys of the next record."""
        self._keys.fromlist(keys)
        self._key_counts.append(len(keys))
        if len(self._keys) >= _BUFFERED:
            self._flush_buffer()

    def add_from(self, source: Postings, is_kept: np.ndarray) -> None:
        """Copies the postings of those of another shard's records that are kept, under the records' new numbers.

        The records stay in their order, so each piece is a sorted run as it is.
        """
        self._flush_buffer()
        kept_before = is_kept.cumsum() - is_kept
        new_numbers = (self._records_in_runs + kept_before).astype(_POSTING)
        for piece in source.pieces():
            kept = piece[is_kept[piece & _NUMBER_MASK]]
            self._write_run((kept & ~_NUMBER_MASK) | new_numbers[kept & _NUMBER_MASK])
        self._records_in_runs += int(is_kept.sum())

    def finish(self) -> int:
        """Merges the runs into the shard's file, and returns how many postings it has.

        All possible postings are cut into as many equal ranges as there are runs, and one range is sorted at a time.
        Hashes are spread evenly, so each is about a buffer's worth.
        """
        self._flush_buffer()
        ranges = len(self._runs)
        range_starts = [2**64 // ranges * step for step in range(ranges)]
        range_bounds = np.array([*range_starts, 2**64 - 1], _POSTING)
        cuts_by_run = {run: mapped(run, _POSTING).searchsorted(range_bounds).tolist() for run in self._runs}
        with (self._shard / _FILE).open("wb") as file:
            for step in range(ranges):
                merged = np.concatenate([_read_run(run, *cuts[step : step + 2]) for run, cuts in cuts_by_run.items()])
                merged.sort()
                file.write(merged.data)
        for run in self._runs:
            run.unlink()
        return sum(cuts[-1] for cuts in cuts_by_run.values())

    def _flush_buffer(self) -> None:
        records = len(self._key_counts)
        numbers = np.arange(self._records_in_runs, self._records_in_runs + records, dtype=_POSTING)
        postings = np.array(self._keys, _POSTING) << _KEY_SHIFT
        postings |= numbers.repeat(np.array(self._key_counts))
        postings.sort()
        is_first = np.ones(len(postings), bool)  # a record can have a key twice
        is_first[1:] = postings[1:] != postings[:-1]
        self._write_run(postings[is_first])
        self._records_in_runs += records
        self._keys = array("Q")
        self._key_counts = array("q")

    def _write_run(self, postings: np.ndarray) -> None:
        run = self._shard / f"run-{len(self._runs)}"
        run.write_bytes(postings.data)
        self._runs.append(run)


def _read_run(run: Path, start: int, end: int) -> np.ndarray:
    return np.fromfile(run, _POSTING, end - start, offset=start * _POSTING.itemsize)

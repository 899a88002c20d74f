"""Which records of a shard have which keys: one sorted file of 64-bit numbers, each a key above a record's number."""

from array import array
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from elsewhere.snapshot.index.array_files import mapped

_FILE, _TYPE = "postings.bin", np.dtype("<u8")
_NUMBER_BITS = 28  # which leaves 36 for the key: of 100 million keys, one in 700 shares its place with another
MOST_RECORDS = 2**_NUMBER_BITS - 1
_SHIFT, _NUMBER = np.uint64(_NUMBER_BITS), np.uint64(MOST_RECORDS)
_BUFFERED = 8_000_000  # postings, which bounds the memory of a build


def key_bounds(keys: list[int]) -> np.ndarray:
    """For each key in turn, a number just below its postings and one just above."""
    lowest = np.array(keys, _TYPE) << _SHIFT
    return np.stack([lowest, lowest | _NUMBER], axis=1).ravel()


class Postings:
    def __init__(self, shard: Path) -> None:
        self._sorted = mapped(shard / _FILE, _TYPE)

    def __len__(self) -> int:
        return len(self._sorted)

    def spans(self, bounds: np.ndarray) -> np.ndarray:
        """Where each key's postings start and end."""
        return self._sorted.searchsorted(bounds).reshape(-1, 2)

    def numbers(self, spans: np.ndarray) -> np.ndarray:
        """The records in one span after another."""
        pieces = [self._sorted[start:end] for start, end in spans.tolist()]
        return (np.concatenate(pieces) & _NUMBER).view(np.int64)

    def having(self, key: int) -> list[int]:
        lowest = (key << _NUMBER_BITS) % 2**64
        start, end = self._sorted.searchsorted(np.array([lowest, lowest | MOST_RECORDS], _TYPE)).tolist()
        return [posting & MOST_RECORDS for posting in self._sorted[start:end].tolist()] if end > start else []

    def pieces(self) -> Iterator[np.ndarray]:
        return (self._sorted[start : start + _BUFFERED] for start in range(0, len(self._sorted), _BUFFERED))


class PostingsWriter:
    """Sorts a buffer at a time into runs on the disk, and merges those at the end."""

    def __init__(self, shard: Path) -> None:
        self._shard, self._runs = shard, list[Path]()
        self._keys, self._counts, self._written = array("Q"), array("q"), 0

    def add(self, keys: list[int]) -> None:
        """Those of the next record."""
        self._keys.fromlist(keys)
        self._counts.append(len(keys))
        if len(self._keys) >= _BUFFERED:
            self._write_run()

    def add_from(self, source: Postings, is_kept: np.ndarray) -> None:
        """Those of another shard's records. Their order stays, so each piece is a sorted run as it is."""
        self._write_run()
        numbers = (self._written + is_kept.cumsum() - is_kept).astype(_TYPE)
        for piece in source.pieces():
            piece = piece[is_kept[piece & _NUMBER]]
            self._keep_run(piece & ~_NUMBER | numbers[piece & _NUMBER])
        self._written += int(is_kept.sum())

    def _keep_run(self, postings: np.ndarray) -> None:
        self._runs.append(self._shard / f"run-{len(self._runs)}")
        self._runs[-1].write_bytes(postings.data)

    def _write_run(self) -> None:
        numbers = np.arange(self._written, self._written + len(self._counts), dtype=_TYPE)
        postings = np.array(self._keys, _TYPE) << _SHIFT
        postings |= numbers.repeat(np.array(self._counts))
        postings.sort()
        is_first = np.ones(len(postings), bool)
        is_first[1:] = postings[1:] != postings[:-1]
        self._keep_run(postings[is_first])
        self._keys, self._counts, self._written = array("Q"), array("q"), self._written + len(self._counts)

    def finish(self) -> int:
        """Returns how many there are. Hashes are spread evenly, so each range of them is about a buffer's worth."""
        self._write_run()
        limits = np.array([2**64 // len(self._runs) * step for step in range(len(self._runs))] + [2**64 - 1], _TYPE)
        cuts = {run: mapped(run, _TYPE).searchsorted(limits).tolist() for run in self._runs}
        with (self._shard / _FILE).open("wb") as file:
            for step in range(len(self._runs)):
                merged = np.concatenate([_piece(run, at[step], at[step + 1]) for run, at in cuts.items()])
                merged.sort()
                file.write(merged.data)
        for run in self._runs:
            run.unlink()
        return sum(at[-1] for at in cuts.values())


def _piece(run: Path, start: int, end: int) -> np.ndarray:
    return np.fromfile(run, _TYPE, end - start, offset=start * _TYPE.itemsize)

"""Maps a shard's files into memory as arrays, without loading them."""

import mmap
from pathlib import Path

import numpy as np
from numpy.typing import DTypeLike


def mapped(path: Path, dtype: DTypeLike) -> np.ndarray:
    """Returns a file's content as a read-only array, which stays readable after the file is removed.

    `np.memmap` is not used, because it is far slower to slice and refuses an empty file.
    """
    with path.open("rb") as file:
        content = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) if path.stat().st_size else b""
    return np.frombuffer(content, dtype)

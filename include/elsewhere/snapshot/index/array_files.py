"""A shard's files, read as arrays without being loaded."""

import mmap
from pathlib import Path

import numpy as np
from numpy.typing import DTypeLike


def mapped(path: Path, kind: DTypeLike) -> np.ndarray:
    """It stays readable after the file is removed. `np.memmap` is far slower to slice, and refuses an empty file."""
    with path.open("rb") as file:
        content = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) if path.stat().st_size else b""
    return np.frombuffer(content, kind)

"""Reads and writes a shard's records, which are known by their number.

They are JSON lines, compressed in blocks of a few, so that any one is quick to read. A second file says where each
block lies.
"""

from collections.abc import Iterator
from pathlib import Path
from struct import Struct
from typing import Any

import numpy as np
import orjson
import pyarrow as pa

from elsewhere.snapshot.index.array_files import mapped

Record = dict[str, Any]
_RECORDS_FILE = "records.zst"
_BLOCKS_FILE = "blocks.bin"
# One row of the blocks' file, as it is read and as it is written. The sizes are in bytes.
_BLOCK = np.dtype([("start", "<u8"), ("compressed_size", "<u4"), ("size", "<u4")])
_BLOCK_ROW = Struct("<QII")
_RECORDS_IN_BLOCK = 8
_CODEC = pa.Codec("zstd", 1)


class RecordBlocks:
    def __init__(self, shard: Path) -> None:
        self._compressed = mapped(shard / _RECORDS_FILE, np.uint8).data
        self._blocks = mapped(shard / _BLOCKS_FILE, _BLOCK)
        if len(self._compressed) != self._end_of_last_block():
            raise ValueError(f"{shard / _RECORDS_FILE} is cut short")

    def __getitem__(self, number: int) -> Record:
        block, line = divmod(number, _RECORDS_IN_BLOCK)
        record: Record = orjson.loads(self._lines(block)[line])
        return record

    def __iter__(self) -> Iterator[Record]:
        for block in range(len(self._blocks)):
            yield from map(orjson.loads, self._lines(block))

    def _end_of_last_block(self) -> int:
        if not len(self._blocks):
            return 0
        start, compressed_size, _ = self._blocks[-1].item()
        return int(start + compressed_size)

    def _lines(self, block: int) -> list[bytes]:
        start, compressed_size, size = self._blocks[block].item()
        text: bytes = _CODEC.decompress(self._compressed[start : start + compressed_size], size, asbytes=True)
        return text.split(b"\n")


class RecordBlocksWriter:
    def __init__(self, shard: Path) -> None:
        self._records_file = (shard / _RECORDS_FILE).open("wb", buffering=2**20)
        self._blocks_file = (shard / _BLOCKS_FILE).open("wb")
        self._lines: list[bytes] = []  # of the next block
        self._start = 0  # of the next block

    def add(self, record: Record) -> None:
        self._lines.append(orjson.dumps(record))
        if len(self._lines) == _RECORDS_IN_BLOCK:
            self._write_block()

    def finish(self) -> None:
        """Writes the last block, and closes the files."""
        if self._lines:
            self._write_block()
        self.close()

    def close(self) -> None:
        try:
            self._records_file.close()
        finally:
            self._blocks_file.close()

    def _write_block(self) -> None:
        text = b"\n".join(self._lines)
        self._lines = []
        compressed_size = self._records_file.write(_CODEC.compress(text, asbytes=True))
        self._blocks_file.write(_BLOCK_ROW.pack(self._start, compressed_size, len(text)))
        self._start += compressed_size

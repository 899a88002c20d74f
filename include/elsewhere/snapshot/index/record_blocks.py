"""A shard's records by their number: JSON lines, compressed a few at a time so that any one is quick to read."""

from collections.abc import Iterator
from pathlib import Path
from struct import pack
from typing import Any

import numpy as np
import orjson
import pyarrow as pa

from elsewhere.snapshot.index.array_files import mapped

Record = dict[str, Any]
_RECORDS, _BLOCKS = "records.zst", "blocks.bin"
_BLOCK = np.dtype([("start", "<u8"), ("packed", "<u4"), ("size", "<u4")])
_IN_BLOCK = 8
_CODEC = pa.Codec("zstd", 1)


class RecordBlocks:
    def __init__(self, shard: Path) -> None:
        self._packed, self._blocks = mapped(shard / _RECORDS, np.uint8).data, mapped(shard / _BLOCKS, _BLOCK)
        if len(self._packed) != sum(self._blocks[-1].item()[:2] if len(self._blocks) else ()):
            raise ValueError(f"{shard / _RECORDS} is cut short")

    def _lines(self, block: int) -> list[bytes]:
        start, packed, size = self._blocks[block].item()
        return list(_CODEC.decompress(self._packed[start : start + packed], size, asbytes=True).split(b"\n"))

    def __getitem__(self, number: int) -> Record:
        record: Record = orjson.loads(self._lines(number // _IN_BLOCK)[number % _IN_BLOCK])
        return record

    def __iter__(self) -> Iterator[Record]:
        for block in range(len(self._blocks)):
            yield from map(orjson.loads, self._lines(block))


class RecordBlocksWriter:
    def __init__(self, shard: Path) -> None:
        self._records, self._blocks = (shard / _RECORDS).open("wb", 2**20), (shard / _BLOCKS).open("wb")
        self._lines, self._start = list[bytes](), 0

    def add(self, record: Record) -> None:
        self._lines.append(orjson.dumps(record))
        if len(self._lines) == _IN_BLOCK:
            self._write_block()

    def _write_block(self) -> None:
        text, self._lines = b"\n".join(self._lines), []
        packed = self._records.write(_CODEC.compress(text, asbytes=True))
        self._blocks.write(pack("<QII", self._start, packed, len(text)))
        self._start += packed

    def finish(self) -> None:
        if self._lines:
            self._write_block()
        self.close()

    def close(self) -> None:
        try:
            self._records.close()
        finally:
            self._blocks.close()

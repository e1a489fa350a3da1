"""Byte strings that are kept compressed: for those that are large, and seldom read one by one."""

import zlib
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from typing import Self

import numpy as np

from archgraph.index.arrays.bundle import Blobs, integers
from archgraph.index.arrays.columns import Offsets
from archgraph.index.arrays.tables import Columns

# Reading one string unpacks its whole block. This size takes about 25 µs, and saves four fifths.
_BLOCK_BYTES = 8_192
_FASTEST = 1


class Packed(Columns):
    """How they stand in a file. No string is divided between blocks."""

    blocks: Blobs
    # Where each block starts, and where each string does, once all is unpacked.
    block_starts: Offsets
    offsets: Offsets

    @classmethod
    def of(cls, blobs: Iterable[bytes]) -> Self:
        blocks, block_starts, offsets = [], [0], [0]
        waiting = bytearray()
        for blob in blobs:
            if waiting and len(waiting) + len(blob) > _BLOCK_BYTES:
                blocks.append(zlib.compress(waiting, _FASTEST))
                block_starts.append(offsets[-1])
                waiting.clear()
            waiting += blob
            offsets.append(offsets[-1] + len(blob))
        blocks.append(zlib.compress(waiting, _FASTEST))
        return cls(Blobs.of(blocks), np.array(block_starts, np.int64), np.array(offsets, np.int64))


class PackedBlobs:
    """Reads them by number, as `Blobs` does. Safe to share between threads."""

    def __init__(self, packed: Packed) -> None:
        self._blocks = packed.blocks
        self._block_starts = integers(packed.block_starts)
        self._offsets = integers(packed.offsets)
        # The block that was last unpacked, and where it starts. Neighbours are often read in turn.
        self._last = b"", 0

    def __len__(self) -> int:
        return len(self._offsets) - 1

    def is_empty(self, number: int) -> bool:
        return bool(self._offsets[number] == self._offsets[number + 1])

    def __getitem__(self, number: int) -> bytes:
        start, end = self._offsets[number], self._offsets[number + 1]
        if start == end:
            return b""
        content, first = self._last
        if not first <= start < first + len(content):
            block = bisect_right(self._block_starts, start) - 1
            content, first = zlib.decompress(self._blocks[block]), self._block_starts[block]
            self._last = content, first
        return content[start - first : end - first]

    def __iter__(self) -> Iterator[bytes]:
        return map(self.__getitem__, range(len(self)))

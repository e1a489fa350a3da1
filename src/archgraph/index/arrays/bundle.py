"""Named arrays in one file, mapped into memory so that opening an index costs nothing."""

import mmap
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property, lru_cache, partial
from pathlib import Path
from typing import Any

import msgspec
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

_ALIGNMENT = 8
_COMPARED_KEPT = 16_384
# A mapping holds a file descriptor, and a store may have hundreds of small datasets.
MAPPED_FROM_BYTES = 2**20


def write_bundle(path: Path, arrays: Mapping[str, Array], facts: object = None) -> None:
    """Write one-dimensional arrays, and any small `facts` that MessagePack can hold."""
    layout, position = {}, 0
    for name, array in arrays.items():
        layout[name] = (array.dtype.str, len(array), position)
        position += array.nbytes + -array.nbytes % _ALIGNMENT
    header = msgspec.msgpack.encode((layout, facts))
    with path.open("wb") as out:
        out.write(len(header).to_bytes(_ALIGNMENT, "little"))
        for chunk in (memoryview(header), *(np.ascontiguousarray(a).data for a in arrays.values())):
            out.write(chunk)
            out.write(bytes(-out.tell() % _ALIGNMENT))


class Bundle:
    """The arrays and facts of one file. Safe to share between threads."""

    def __init__(self, path: Path) -> None:
        self._content: bytes | mmap.mmap
        if path.stat().st_size < MAPPED_FROM_BYTES:
            self._content = path.read_bytes()
        else:
            with path.open("rb") as file:
                self._content = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        end = _ALIGNMENT + int.from_bytes(self._content[:_ALIGNMENT], "little")
        layout, self.facts = msgspec.msgpack.decode(self._content[_ALIGNMENT:end])
        start = end + -end % _ALIGNMENT
        self._arrays: dict[str, Array] = {
            name: np.frombuffer(self._content, dtype, length, start + position)
            for name, (dtype, length, position) in layout.items()
        }

    def __getitem__(self, name: str) -> Array:
        return self._arrays[name]

    def blobs(self, name: str) -> "Blobs":
        return Blobs(self[f"{name}.bytes"], self[f"{name}.offsets"])


class Blobs:
    """Byte strings by number."""

    def __init__(self, content: Array, offsets: Array) -> None:
        self.content, self.offsets = content, offsets
        # Plain views are indexed three times as fast as arrays.
        self._content = memoryview(content.data)
        self._offsets = integers(offsets)
        self.views = self._content, self._offsets

    @classmethod
    def of(cls, blobs: Iterable[bytes]) -> "Blobs":
        content, offsets = bytearray(), [0]
        for blob in blobs:
            content += blob
            offsets.append(len(content))
        return cls(np.frombuffer(content, np.uint8), np.array(offsets, np.int64))

    def __len__(self) -> int:
        return len(self._offsets) - 1

    def __getitem__(self, number: int) -> memoryview:
        return self._content[self._offsets[number] : self._offsets[number + 1]]

    def __iter__(self) -> Iterator[memoryview]:
        return map(self.__getitem__, range(len(self)))

    def text(self, number: int) -> str:
        return str(self._content[self._offsets[number] : self._offsets[number + 1]], "utf-8")

    def position_of(self, key: bytes) -> int:
        """Where the key stands, or would, among blobs that are sorted."""
        return bisect_left(range(len(self)), key, key=self._compared)

    def equal_to(self, key: bytes, or_longer: bool = False) -> slice:
        """Where the key stands among sorted texts. `or_longer` adds all that begin with it."""
        start = self.position_of(key)
        if start == len(self) or not self._compared(start).startswith(key):
            return slice(start, start)
        return slice(start, self.position_of(key + (b"\xff" if or_longer else b"\0")))

    def any_begins_with(self, start: bytes) -> bool:
        """Of blobs that are sorted."""
        position = self.position_of(start)
        return position < len(self) and self._compared(position).startswith(start)

    @cached_property
    def _compared(self) -> Callable[[int], bytes]:
        """Every search passes the same few blobs first, and those for like keys many more."""
        return lru_cache(_COMPARED_KEPT)(partial(_blob, *self.views))


def _blob(content: memoryview, offsets: "memoryview[int]", number: int) -> bytes:
    return content[offsets[number] : offsets[number + 1]].tobytes()


def integers(array: Array) -> "memoryview[Any]":
    """A view that gives Python integers, for reading items one at a time."""
    return memoryview(array.data)

"""The few operations on columns that the index needs: ordering, joining and filtering."""

from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

from archgraph.dates.spans import Spans
from archgraph.index.arrays.bundle import Array

# What goes in comes out: ranks stay ranks.
N = TypeVar("N", bound=np.integer[Any])


def order_by(*keys: Array) -> Array:
    """The positions of rows in order of the first key, then of the next. Equal rows keep theirs.

    Keys have at most 32 bits. Each is sorted with the row's position packed below it, which is
    several times as fast as a stable `argsort`.
    """
    order = None
    for key in reversed(keys):
        ordered = key if order is None else key.take(order)
        if (ordered[1:] >= ordered[:-1]).all():
            continue
        packed = ordered.astype(np.int64)
        packed <<= 32
        packed |= np.arange(len(packed), dtype=np.uint32)
        packed.sort()
        packed &= 2**32 - 1
        order = packed if order is None else order.take(packed)
    return np.arange(len(keys[0])) if order is None else order


def paired(high: Array, low: Array) -> Array:
    """Two columns as one key that sorts as the pair does. `low` is not negative."""
    return (high.astype(np.int64) << 32) | low


def unpaired(keys: Array) -> tuple[Array, Array]:
    return (keys >> 32).astype(np.int32), (keys & (2**32 - 1)).astype(np.int32)


def offsets_of(by: Array, size: int, dtype: DTypeLike = np.int64) -> Array:
    """Where each group starts, once rows are in order of `by`."""
    return np.concatenate(([0], np.cumsum(np.bincount(by, minlength=size)))).astype(dtype)


def expand(offsets: Array, groups: Array) -> tuple[Array, Array]:
    """Join: for each row of each group, the group's position in `groups`, and the row."""
    return ranges(offsets.take(groups), offsets[1:].take(groups))


def ranges(starts: Array, ends: Array) -> tuple[Array, Array]:
    """For each number from a start up to its end: which range it is in, and the number."""
    counts = ends - starts
    positions = np.arange(len(starts), dtype=np.int32).repeat(counts)
    return positions, np.arange(len(positions)) + (ends - counts.cumsum()).repeat(counts)


def during(first: Array, last: Array, days: Spans) -> Array:
    """Which rows hold on any of the days."""
    if len(days) == 1:
        return (first <= days[0][1]) & (last >= days[0][0])
    held: Array = np.zeros(len(first), bool)
    for start, end in days:
        held |= (first <= end) & (last >= start)
    return held


def distinct(numbers: NDArray[N], size: int) -> NDArray[N]:
    """The numbers in order, each once. All are below `size`."""
    if len(numbers) * 32 < size:
        return once(numbers)
    present = np.zeros(size, bool)
    present.put(numbers, True)
    return present.nonzero()[0].astype(numbers.dtype)


def merged(lists: Sequence[Array]) -> Array:
    """The numbers of all the lists in order, each once. `np.unique` is several times slower."""
    numbers = np.concatenate(lists)
    numbers.sort()
    return without_repeats(numbers)


def without_repeats(ordered: NDArray[N]) -> NDArray[N]:
    if len(ordered) < 2:
        return ordered
    new = np.empty(len(ordered), bool)
    new[0] = True
    np.not_equal(ordered[1:], ordered[:-1], out=new[1:])
    return ordered.compress(new)


def once(numbers: NDArray[N]) -> NDArray[N]:
    """The numbers in order, each once, whatever their size."""
    return numbers if len(numbers) < 2 else without_repeats(np.sort(numbers))


def found_in(numbers: Array, ordered: Array) -> Array:
    """Which of the numbers are among those that are in order. `np.isin` would sort them again."""
    if not len(ordered):
        return np.zeros(len(numbers), bool)
    found: Array = ordered.take(ordered.searchsorted(numbers), mode="clip") == numbers
    return found


def among(numbers: Array, allowed: Array, size: int) -> Array:
    """Which of the numbers are allowed. All are below `size`."""
    present = np.zeros(size, bool)
    present[allowed] = True
    return present.take(numbers)


def hashed(*columns: Array) -> Array:
    """One 64-bit number for each row. The constants are those of the SplitMix64 generator."""
    mixed = np.zeros(len(columns[0]), np.uint64)
    for column in columns:
        mixed += column.astype(np.uint64) + np.uint64(0x9E3779B97F4A7C15)
        mixed = (mixed ^ mixed >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
        mixed = (mixed ^ mixed >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
        mixed ^= mixed >> np.uint64(31)
    return mixed.view(np.int64)

"""Many items, a bounded number at a time."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

_T = TypeVar("_T")


def batches(items: Iterable[_T], size: int) -> Iterator[list[_T]]:
    """Lists of `size` items, and a shorter last one. Python has `itertools.batched` from 3.12."""
    rest = iter(items)
    while batch := list(islice(rest, size)):
        yield batch

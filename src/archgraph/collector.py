"""Keeps Python's collector of cycles out of work that makes very many objects and few cycles."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

# Python's own number is 700, which one answer reaches, although it leaves nothing behind.
_NEW_OBJECTS_BETWEEN_COLLECTIONS = 20_000


def collect_seldom() -> None:
    """For the rest of this process's life, and never among the objects that it has made so far."""
    gc.freeze()
    gc.set_threshold(_NEW_OBJECTS_BETWEEN_COLLECTIONS)


@contextmanager
def without_collection() -> Iterator[None]:
    """An import makes millions of objects and hardly a cycle, so looking all the time is wasted."""
    # Only who turns it on again may turn it off, or two threads could leave it off for good.
    if was_on := gc.isenabled():
        gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@contextmanager
def collecting_only_new_objects() -> Iterator[None]:
    """Within it, `gc.collect` takes no time over the objects that were there before."""
    gc.freeze()
    try:
        yield
    finally:
        gc.unfreeze()

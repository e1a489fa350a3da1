"""Tells before a write whether the disk has room for it."""

import logging
import shutil
from pathlib import Path

from archgraph.errors import StoreError

_log = logging.getLogger("archgraph")

# What a quad takes while it is written. At the least, that is its part of the compressed tables
# and of the index. At the most, its text waits to be loaded, and its tables are not compressed.
_LEAST_BYTES, _MOST_BYTES = 180, 560
# And what one takes when the database is compacted, which writes every quad again.
_COMPACTED_BYTES = 300

_ADVICE = "Free some space. `archgraph prune` deletes the copy that is kept for rollback."


def check_room(folder: Path, quads_written: int, quads_compacted: int) -> None:
    """Raises StoreError if the write cannot fit, and warns if it may not."""
    free = shutil.disk_usage(folder).free
    least = (quads_written + quads_compacted) * _LEAST_BYTES
    most = quads_written * _MOST_BYTES + quads_compacted * _COMPACTED_BYTES
    if free >= most:
        return
    need = f"this needs {_size(least)} to {_size(most)} of disk, and {_size(free)} is free"
    if free < least:
        raise StoreError(f"{need}; nothing was changed. {_ADVICE}")
    _log.warning("The disk may be too small: %s. %s", need, _ADVICE)


def bytes_under(folder: Path) -> int:
    """A file with several names counts once."""
    found = (path.stat() for path in folder.rglob("*") if path.is_file())
    return sum({status.st_ino: status.st_size for status in found}.values())


def _size(count: int) -> str:
    return f"{count / 1e9:.1f} GB" if count >= 1e9 else f"{count / 1e6:.1f} MB"

"""Sharing, syncing, checking and deleting the files of a generation.

Windows refuses to rename, replace or delete a file that anybody has open or mapped. So nothing
here depends on that being allowed.
"""

import gc
import os
import shutil
import sys
import time
import zlib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import BinaryIO, TypeVar

from archgraph.store.manifest import FileStamp

_T = TypeVar("_T")

_BLOCK = 2**20
# A reader has the pointer open for microseconds, a virus scanner for a second or so.
_PAUSES_IN_SECONDS = (0.001, 0.005, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 1, 2)


def share(source: Path, target: Path) -> None:
    """Give an immutable file or folder a second name, or copy it where links cannot be made."""
    target.parent.mkdir(parents=True, exist_ok=True)
    if source.is_dir():
        target.mkdir()
        for child in source.iterdir():
            share(child, target / child.name)
        return
    try:
        os.link(source, target)
    except OSError:
        shutil.copy2(source, target)


def copy_if_missing(source: str, target: str) -> None:
    """For files that are named by their content. None is ever left half copied."""
    if not Path(target).exists():
        Path(shutil.copy2(source, f"{target}.part")).replace(target)


def sync(path: Path) -> None:
    if sys.platform == "win32" and path.is_dir():
        return
    descriptor = os.open(path, os.O_RDWR if sys.platform == "win32" else os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def sync_tree(folder: Path) -> None:
    for path in folder.rglob("*"):
        # A file with another name was synced when it got its first.
        if path.is_dir() or path.stat().st_nlink == 1:
            sync(path)
    sync(folder)


def replace_text(path: Path, text: str) -> None:
    """Whatever happens, the file then holds the old text or the new."""
    new = path.with_suffix(".new")
    new.write_text(text, encoding="utf-8")
    sync(new)
    patiently(lambda: new.replace(path))
    sync(path.parent)


def patiently(act: Callable[[], _T]) -> _T:
    """Try again for a few seconds while the system says that a file is in use."""
    for pause in _PAUSES_IN_SECONDS:
        try:
            return act()
        except PermissionError:
            time.sleep(pause)
    return act()


def remove_tree(folder: Path) -> None:
    """Delete what can be deleted. A file that is still in use waits for a later sweep."""
    shutil.rmtree(folder, ignore_errors=True)
    if folder.exists():
        # An index that nothing uses any more keeps its files mapped until it is collected.
        gc.collect()
        shutil.rmtree(folder, ignore_errors=True)


def _crc32(path: Path) -> int:
    value = 0
    with path.open("rb") as file:
        while block := file.read(_BLOCK):
            value = zlib.crc32(block, value)
    return value


def stamp_files(
    folder: Path, earlier: Path | None, earlier_stamps: Mapping[str, FileStamp]
) -> dict[str, FileStamp]:
    """A file that is shared with `earlier` keeps its stamp, so that damage is never approved."""
    stamps = {}
    for path in sorted(path for path in folder.rglob("*") if path.is_file()):
        name, status = path.relative_to(folder).as_posix(), path.stat()
        if earlier and name in earlier_stamps and _is_shared(path, earlier / name):
            stamps[name] = earlier_stamps[name]
        else:
            stamps[name] = FileStamp(status.st_size, status.st_mtime_ns, _crc32(path))
    return stamps


def _is_shared(path: Path, earlier: Path) -> bool:
    """Whether it is a link to the earlier file, or a copy, which is given the same time."""
    if not earlier.exists():
        return False
    new, old = path.stat(), earlier.stat()
    if (new.st_size, new.st_mtime_ns) != (old.st_size, old.st_mtime_ns):
        return False
    # A coarse clock can give one time to two files that were written one after the other.
    return path.samefile(earlier) or _crc32(path) == _crc32(earlier)


def intact(folder: Path, stamps: Mapping[str, FileStamp], thorough: bool) -> bool:
    """Unless `thorough`, only a file that was written to or copied is read through."""
    try:
        for name, stamp in stamps.items():
            status = (folder / name).stat()
            touched = thorough or status.st_mtime_ns != stamp.modified_ns
            if status.st_size != stamp.size or (touched and _crc32(folder / name) != stamp.crc32):
                return False
    except (FileNotFoundError, NotADirectoryError):
        return False
    return True


def hold(file: BinaryIO, alone: bool = False) -> bool:
    """Lock a file until it is closed: along with other readers, or `alone` if there are none."""
    if sys.platform == "win32":
        # There, an open file is locked against deletion without being asked.
        return True
    import fcntl

    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB if alone else fcntl.LOCK_SH)
    except BlockingIOError:
        return False
    return True

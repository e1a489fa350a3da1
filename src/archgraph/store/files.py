"""Sharing, syncing and checking the files of a generation."""

import os
import shutil
import sys
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import BinaryIO

from archgraph.store.manifest import FileStamp

_BLOCK = 2**20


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
    new.replace(path)
    sync(path.parent)


def _crc32(path: Path) -> int:
    value = 0
    with path.open("rb") as file:
        while block := file.read(_BLOCK):
            value = zlib.crc32(block, value)
    return value


def stamp_files(folder: Path, shared: Mapping[str, FileStamp]) -> dict[str, FileStamp]:
    """A shared file keeps the stamp that it had, so that damage to it is never approved."""
    stamps = {}
    for path in sorted(path for path in folder.rglob("*") if path.is_file()):
        name, status = path.relative_to(folder).as_posix(), path.stat()
        stamps[name] = shared.get(name) or FileStamp(
            status.st_size, status.st_mtime_ns, _crc32(path)
        )
    return dict(shared) | stamps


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
        # Windows refuses by itself to move a folder whose files are open.
        return True
    import fcntl

    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB if alone else fcntl.LOCK_SH)
    except BlockingIOError:
        return False
    return True

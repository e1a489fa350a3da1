"""Compressed files, unpacked within the limits."""

import gzip
import io
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import Any

from archgraph import limits
from archgraph.errors import UnreadableFileError

# A small file of repeated rows may honestly shrink more than the ratio allows.
_ALWAYS_ALLOWED = 2**24
_MEMBERS = 100_000


def allowance(packed: int) -> int:
    """The most that a file of this size may unpack to."""
    return min(limits.UNPACKED_BYTES, max(_ALWAYS_ALLOWED, packed * limits.UNPACKED_RATIO))


def _too_large(allowed: int) -> UnreadableFileError:
    return UnreadableFileError(
        f"the file unpacks to more than {allowed:,} bytes, the limit for its size; "
        "if it is genuine, unpack it first, or save it as CSV"
    )


class Gunzipped(io.RawIOBase):
    """A gzip file's content."""

    def __init__(self, path: Path) -> None:
        self._stream = gzip.GzipFile(path)
        self._allowed = allowance(path.stat().st_size)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            count = self._stream.readinto(buffer)
        except (gzip.BadGzipFile, EOFError, zlib.error) as error:
            raise UnreadableFileError(f"the gzip file is damaged or cut short: {error}") from None
        if self._stream.tell() > self._allowed:
            raise _too_large(self._allowed)
        return count

    def close(self) -> None:
        self._stream.close()
        super().close()


@contextmanager
def opened_zip(path: Path) -> Iterator[zipfile.ZipFile]:
    """`zipfile` never reads past a member's declared size, so checking those is enough."""
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
            if sum(m.file_size for m in members) > (allowed := allowance(path.stat().st_size)):
                raise _too_large(allowed)
            if len(members) > _MEMBERS:
                raise UnreadableFileError(f"the zip holds more than {_MEMBERS:,} files")
            if any(member.flag_bits & 1 for member in members):
                raise UnreadableFileError("the zip is protected by a password; unpack it first")
            yield archive
    except (zipfile.BadZipFile, NotImplementedError, EOFError, zlib.error, UnicodeError) as error:
        raise UnreadableFileError(f"the file is damaged or cut short: {error}") from None


def unzip(path: Path, folder: Path) -> None:
    """Write the members as plain files inside the folder, whatever their names say."""
    with opened_zip(path) as archive:
        for member in archive.infolist():
            parts = PurePosixPath(member.filename.replace("\\", "/")).parts
            steps = [part for part in parts if part.strip("./")]
            if steps and not member.is_dir():
                (target := folder.joinpath(*steps)).parent.mkdir(parents=True, exist_ok=True)
                with archive.open(member) as packed, target.open("xb") as out:
                    shutil.copyfileobj(packed, out)

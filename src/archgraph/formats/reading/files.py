"""A file to be read, whatever its compression and encoding."""

import io
from functools import cached_property
from pathlib import Path
from typing import Any, BinaryIO, TextIO

from archgraph.formats.options import ReadOptions
from archgraph.formats.reading.encodings import Decoding, decode_leniently, find_decoding
from archgraph.formats.reading.unpacking import Gunzipped
from archgraph.model import Problem

_HEAD_BYTES = 16_384


class InputFile:
    """`path` is always on disk; `name` is what messages call it."""

    def __init__(self, path: Path, name: str = "") -> None:
        self.path = path
        self.name = name or str(path)
        # What decoding had to say. Detection reports these, so a reader need not.
        self.problems: list[Problem] = []
        self._decodings: dict[str, Decoding] = {}

    @property
    def stem(self) -> str:
        return Path(self.path.name.removesuffix(".gz")).stem

    @property
    def suffix(self) -> str:
        """In lower case, with its dot, and without `.gz`."""
        return Path(self.path.name.lower().removesuffix(".gz")).suffix

    def open(self) -> BinaryIO:
        """The bytes, unpacked if they are gzip."""
        stream = self.path.open("rb")
        if stream.peek(2)[:2] != b"\x1f\x8b":
            return stream
        stream.close()
        return io.BufferedReader(Gunzipped(self.path), 2**16)

    @cached_property
    def start(self) -> bytes:
        """The first few kilobytes."""
        with self.open() as stream:
            return stream.read(_HEAD_BYTES)

    @cached_property
    def head(self) -> str:
        """The same as text, decoded leniently and without a byte-order mark."""
        return decode_leniently(self.start)

    def encoding(self, options: ReadOptions) -> str:
        """An encoding in which the whole file is valid. Raises UnreadableFileError if none is."""
        if (known := self._decodings.get(options.encoding)) is None:
            known = self._decodings[options.encoding] = find_decoding(self.open, options.encoding)
            if known.warning:
                warning = Problem("warning", "encoding", known.warning, self.name, known.line)
                self.problems.append(warning)
        return known.encoding

    def open_text(self, options: ReadOptions) -> TextIO:
        """The text, with every kind of line end as a line feed."""
        encoding = self.encoding(options)
        return io.TextIOWrapper(self.open(), encoding)

    def open_utf8(self, options: ReadOptions) -> BinaryIO:
        """The text as UTF-8 without a byte-order mark, for parsers that stream bytes."""
        encoding = self.encoding(options)
        if encoding not in ("utf-8", "utf-8-sig"):
            return io.BufferedReader(_AsUtf8(self.open_text(options)))
        stream = self.open()
        stream.read(3 if self.start.startswith(b"\xef\xbb\xbf") else 0)
        return stream


class _AsUtf8(io.RawIOBase):
    def __init__(self, text: TextIO) -> None:
        self._text = text
        self._ready = b""

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        ready = self._ready or self._text.read(len(buffer)).encode()
        count = min(len(buffer), len(ready))
        buffer[:count], self._ready = ready[:count], ready[count:]
        return count

    def close(self) -> None:
        self._text.close()
        super().close()

"""From the bytes of a GEDCOM file to its records. A bad line is reported, and the rest goes on."""

import codecs
import io
import re
from collections.abc import Iterator
from functools import lru_cache

from ged4py.parser import (
    CodecError,
    GedcomLine,
    GedcomReader,
    IntegrityError,
    ParserError,
    guess_codec,
)
from msgspec import Struct

from archgraph.errors import RequestError
from archgraph.formats.events.event import EventList
from archgraph.formats.reading.cells import clean
from archgraph.formats.reading.code_pages import likeliest
from archgraph.formats.reading.encodings import marked_encoding

# ged4py stops at a bad line, and finds its number by reading all before it. So it gets the file a
# few lines at a time, between a header and a trailer, and starts anew after each fault.
_LINES_AT_A_TIME = 200
_HEADER, _TRAILER = b"0 HEAD\n0 TRLR\n", b"\n0 TRLR\n"
_CONTINUED = re.compile(rb"[\r\n]+ *\d+ CONC ")
_LEVEL = re.compile(rb"\d{1,2}(?![\d.,)])")
_ANSEL = "gedcom"
# These names of an encoding say only "that of the computer", whichever country it stood in.
_VAGUE = frozenset(("utf-8", "ascii", "cp1252", "iso8859-1"))
_HEADER_BYTES, _SAMPLE_LINES = 2**16, 5_000
# A tree names the same places again and again.
_LONGEST_KEPT = 200
# The tag of a structure whose own line could not be read.
UNREAD = "?"


class Structure(Struct, gc=False):
    """A line with those below it."""

    tag: str
    line: int
    xref: str
    # Not yet decoded, since a long value may be cut in the middle of a letter.
    value: bytes
    below: list["Structure"]

    def first(self, tag: str) -> "Structure | None":
        for each in self.below:
            if each.tag == tag:
                return each
        return None


class GedcomText:
    """One file's structures, and their text. Problems go to the `EventList`."""

    def __init__(self, data: bytes, asked_encoding: str, found: EventList) -> None:
        self._found = found
        if (marked := marked_encoding(data[:4096])).startswith(("utf-16", "utf-32")):
            data = data.decode(marked, "replace").encode()
        self._data = data.removeprefix(codecs.BOM_UTF8).rstrip(b"\x1a\0")
        self._encoding = "utf-8" if marked else self._encoding_of(asked_encoding)

    def _encoding_of(self, asked: str) -> str:
        """Programs often declare another encoding than they write, so the bytes come first."""
        try:
            asked = asked and codecs.lookup(_ANSEL if asked.lower() == "ansel" else asked).name
        except LookupError:
            raise RequestError(f"there is no encoding “{asked}”; try cp1251 or ansel") from None
        lines = _CONTINUED.sub(b"", self._data).splitlines()
        sample = [line for line in lines if not line.isascii()][:_SAMPLE_LINES]
        if 2 * sum(_is_valid(line, "utf-8") for line in sample) >= len(sample):
            return "utf-8"
        if asked:
            return asked
        try:
            header = b"\n".join(self._data[:_HEADER_BYTES].splitlines())
            declared = guess_codec(io.BytesIO(header + _TRAILER), require_char=True, warn=False)[0]
        except (CodecError, UnicodeError):
            declared = _ANSEL if all(map(_looks_like_ansel, sample)) else "ascii"
        is_ansel = declared == _ANSEL
        if (is_ansel and all(map(_looks_like_ansel, sample))) or not (
            is_ansel or declared in _VAGUE
        ):
            return declared
        guessed = likeliest(b"\n".join(sample))[0]
        if guessed != declared:
            message = f"not UTF-8, so read as {guessed}; if names look wrong, give --encoding"
            self._found.warn("encoding", message)
        return guessed

    def text(self, structure: Structure | None) -> str:
        if structure is None:
            return ""
        try:
            text = structure.value.decode(self._encoding)
        except (UnicodeError, LookupError):
            text = structure.value.decode(
                "ascii" if self._encoding == _ANSEL else self._encoding, "replace"
            )
            message = f"“{text[:80]}” has damaged letters, or is in another encoding"
            self._found.warn("encoding", message, structure.line)
        return _cleaned(text) if len(text) <= _LONGEST_KEPT else _cleaned.__wrapped__(text)

    def records(self) -> Iterator[Structure]:
        # The structures that a line may belong to, from its record down.
        path: list[Structure] = []
        after_fault = False
        for number, line in self._lines():
            if isinstance(line, bytes):
                after_fault = True
                if not (level := _LEVEL.match(line)):
                    continue
                # What stands below it must not pass to the structure before it.
                line = GedcomLine(int(level[0]), None, UNREAD, None, 0)
            if line.level > len(path):
                if not after_fault:
                    self._warn(number, f"level {line.level} follows level {len(path) - 1}")
                after_fault = True
                continue
            if line.tag in ("CONC", "CONT") and line.level:
                joint = b" " if line.tag == "CONT" else b""
                path[line.level - 1].value += joint + (line.value or b"")
                continue
            if not line.level and path:
                yield path[0]
            del path[line.level :]
            if after_fault and line.level == 2 and line.tag in ("DATE", "PLAC"):
                _part_from_its_event(path, line.tag, number)
            after_fault = line.tag == UNREAD
            structure = Structure(
                line.tag.upper(), number, line.xref_id or "", line.value or b"", []
            )
            if path:
                path[-1].below.append(structure)
            path.append(structure)
        yield from path[:1]

    def _lines(self) -> Iterator[tuple[int, GedcomLine | bytes]]:
        """Each with its number. One that is no line of GEDCOM is given as it is."""
        lines = self._data.splitlines()
        at = 0
        while at < len(lines):
            batch = lines[at : at + _LINES_AT_A_TIME]
            if not batch[0].strip():
                at += 1
                continue
            start, reader = at, _reader_of(batch)
            try:
                for line in reader.GedcomLines(len(_HEADER)):
                    at += 1
                    yield at, line
            except (ParserError, IntegrityError):
                # Levels are checked in `records`. So only the first line of a batch is at fault.
                if at == start:
                    at += 1
                    shown = batch[0].strip()[:80].decode(self._encoding, "replace")
                    self._warn(at, f"“{shown}” has no level and tag")
                    yield at, batch[0].strip()
            else:
                at = start + len(batch)

    def _warn(self, line: int, cause: str) -> None:
        self._found.warn("bad-line", f"the line is not read: {cause}", line)


@lru_cache(maxsize=16_384)
def _cleaned(text: str) -> str:
    return clean(text.replace("@@", "@"))


def _reader_of(lines: list[bytes]) -> GedcomReader:
    text = _HEADER + b"\n".join(lines)
    reader = GedcomReader(io.BytesIO(text), "latin-1")
    # Its own file looks for a carriage return byte by byte, which takes a quarter of all reading.
    reader._file = io.BytesIO(text)  # type: ignore[assignment]
    return reader


def _part_from_its_event(path: list[Structure], tag: str, line: int) -> None:
    """A second date or place after a bad line is that of an event whose own line it was."""
    if path[1].first(tag) or path[1].tag in ("NAME", "SEX"):
        path[1] = Structure(UNREAD, line, "", b"", [])
        path[0].below.append(path[1])


def _is_valid(line: bytes, encoding: str) -> bool:
    try:
        line.decode(encoding)
    except UnicodeError:
        return False
    return True


def _looks_like_ansel(line: bytes) -> bool:
    """Its accents stand before a plain letter. A word in Cyrillic would be a run of accents."""
    return _is_valid(line, _ANSEL) and not re.search(rb"[\xe0-\xfe]{3}|[\xe0-\xfe](?:[ ,]|$)", line)

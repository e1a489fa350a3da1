"""Finding aids in a file, or in an element that a harvester holds."""

import io
import re
from collections.abc import Iterable, Iterator, Sequence
from html.entities import html5
from typing import Any, BinaryIO

from lxml import etree

from archgraph.errors import UnreadableFileError
from archgraph.formats.finding_aids.ead.finding_aid import FindingAid
from archgraph.formats.finding_aids.ead.identities import Seen
from archgraph.formats.finding_aids.ead.prose import name_of
from archgraph.formats.finding_aids.ead.vocabulary import COMPONENTS, XLINK
from archgraph.formats.options import ReadOptions
from archgraph.formats.reading.encodings import marked_encoding
from archgraph.formats.reading.files import InputFile
from archgraph.formats.reading.problems import guarded
from archgraph.formats.reading.xml import Element, root_name, xml_events
from archgraph.model import Entry, Problem

_SIGN = re.compile(r"<(?:!DOCTYPE\s+|[\w.-]+:)?ead(?:grp)?[\s>\[]", re.IGNORECASE)
# Documents that wrap others. In these, a finding aid may stand after anything else.
_WRAPPERS = ("mets", "OAI-PMH", "searchRetrieveResponse", "DIDL")
_CHUNK = 2**20
_MARC_RECORD = "{http://www.loc.gov/MARC21/slim}record"

# For entities that a finding aid uses, but that only its DTD or another file declares.
_DECLARED_HERE = re.compile(rb"""<!ENTITY\s+([\w.-]+)\s+["']""")
_MARKUP = re.compile(rb"&([A-Za-z_][\w.-]{0,80});|<!\[CDATA\[.*?\]\]>|<!--.*?-->", re.DOTALL)
_ENCODING = re.compile(rb"""(<\?xml[^>]*?)\sencoding\s*=\s*["'][^"']*["']""")
_PARAMETER = re.compile(rb"(?<=[>\[])(\s*)%[\w.-]+;(?=\s*(?:<!|\]|%))")
# The DTD declares this prefix too.
_WITHOUT_XLINK = re.compile(rb"<ead(?=[\s>])(?![^<>]*xmlns:xlink)")
_FILTERED_CHUNK = 2**16


def recognises(file: InputFile) -> bool:
    if not file.head.lstrip().startswith("<"):
        return False
    return bool(_SIGN.search(file.head)) or (root_name(file) in _WRAPPERS and _has_sign(file))


def _has_sign(file: InputFile) -> bool:
    encoding = marked_encoding(file.start) or "latin-1"
    with io.TextIOWrapper(file.open(), encoding, "replace") as text:
        tail = ""
        while chunk := text.read(_CHUNK):
            if _SIGN.search(tail + chunk):
                return True
            tail = chunk[-100:]
    return False


def read(inputs: Sequence[InputFile], options: ReadOptions) -> Iterator[Entry | Problem]:
    seen = Seen()
    for file in inputs:
        yield from guarded(file.name, _read_file(file, options, seen))


def read_element(
    ead_element: Element,
    file_name: str,
    options: ReadOptions | None = None,
    seen: Seen | None = None,
) -> Iterator[Entry | Problem]:
    """The element is left as it is. Give all calls of one import the same `seen`."""
    events = etree.iterwalk(ead_element, events=("start", "end"))
    for aid in _finding_aids(events, file_name, options or ReadOptions(), seen or Seen(), False):
        yield from aid.entries()


def _read_file(file: InputFile, options: ReadOptions, seen: Seen) -> Iterator[Entry | Problem]:
    """Parse the file. If that fails, parse it once more with undeclared entities replaced."""
    marc_lines: set[int | None] = set()

    def noting_marc(events: Iterable[tuple[str, Element]]) -> Iterator[tuple[str, Element]]:
        for event, element in events:
            if element.tag == _MARC_RECORD:
                marc_lines.add(element.sourceline)
            yield event, element

    try:
        aids = _finding_aids(noting_marc(xml_events(file, options)), file.name, options, seen)
    except UnreadableFileError:
        # A fault of any other kind than an entity of the DTD comes up again.
        with file.open_utf8(options) as stream:
            plain = _WithoutEntities(stream)
            events = noting_marc(xml_events(io.BufferedReader(plain)))
            aids = _finding_aids(events, file.name, options, seen)
        for name, line in plain.unknown.items():
            message = f"the entity &{name}; is not defined in this file, and is kept as “[{name}]”"
            yield Problem("warning", "unread-entity", message, file.name, line)
    if not aids:
        raise UnreadableFileError("the file has no <ead> element")
    if marc_lines:
        message = "the MARC beside the finding aid is not read; --format marcxml reads that instead"
        first = min(filter(None, marc_lines), default=None)
        yield Problem("warning", "other-records", message, file.name, first)
    for aid in aids:
        yield from aid.entries()


def _finding_aids(
    events: Iterable[tuple[str, Element]],
    file: str,
    options: ReadOptions,
    seen: Seen,
    freeing: bool = True,
) -> list[FindingAid]:
    """Feed each `<ead>` among the events to a `FindingAid`. `freeing` drops what was read."""
    aids: list[FindingAid] = []
    root: Element | None = None
    for event, element in events:
        name = name_of(element)
        if freeing and options.audience == "internal":
            element.attrib.pop("audience", "")
        if root is None and name == "ead":
            root = element
            aids.append(FindingAid(file, options, seen))
        if root is not None:
            (aids[-1].start if event == "start" else aids[-1].end)(element, name)
        if event == "end":
            root = None if element is root else root
            if freeing and (root is None or name in COMPONENTS):
                _free(element)
    return aids


def _free(element: Element) -> None:
    """The parser still needs the element itself, so it goes when the next of its kind ends."""
    element.clear()
    before, parent = element.getprevious(), element.getparent()
    if before is not None and parent is not None and before.tag == element.tag:
        parent.remove(before)


class _WithoutEntities(io.RawIOBase):
    """UTF-8 XML in which each such entity has become text. Nothing is fetched.

    EAD's DTD declares the ISO characters, whose names HTML shares. Any other entity stays as its
    name, and is listed in `unknown` with its first line.
    """

    def __init__(self, stream: BinaryIO) -> None:
        self.unknown: dict[str, int] = {}
        self._stream = stream
        self._declared = {b"amp", b"lt", b"gt", b"quot", b"apos"}
        self._line = 1
        self._started = False
        self._ready = b""

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._ready = self._ready or self._next_chunk()
        given, self._ready = self._ready[: len(buffer)], self._ready[len(buffer) :]
        buffer[: len(given)] = given
        return len(given)

    def _next_chunk(self) -> bytes:
        chunk = self._stream.read(_FILTERED_CHUNK)
        # End at a tag, so that no entity is cut in two.
        for _ in range(_FILTERED_CHUNK):
            if chunk.endswith(b">") or not (more := self._stream.read(1)):
                break
            chunk += more
        if not self._started:
            chunk, self._started = _PARAMETER.sub(rb"\1", _ENCODING.sub(rb"\1", chunk, 1)), True
        chunk = _WITHOUT_XLINK.sub(rb'<ead xmlns:xlink="%b"' % XLINK.encode(), chunk)
        self._declared.update(_DECLARED_HERE.findall(chunk))
        replaced = _MARKUP.sub(self._as_text, chunk)
        self._line += chunk.count(b"\n")
        return replaced

    def _as_text(self, found: re.Match[bytes]) -> bytes:
        if found[1] is None or found[1] in self._declared:
            return found[0]
        name = found[1].decode()
        if characters := html5.get(f"{name};"):
            return b"".join(b"&#%d;" % ord(character) for character in characters)
        if name not in self.unknown:
            self.unknown[name] = self._line + found.string.count(b"\n", 0, found.start())
        return b"[%b]" % found[1]

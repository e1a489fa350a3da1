"""The features of a GeoJSON or Linked Places file, streamed, each with the line where it starts."""

import re
from collections.abc import Iterator
from typing import Any, BinaryIO

import ijson
import msgspec

from archgraph import limits
from archgraph.errors import UnreadableFileError
from archgraph.formats.options import ReadOptions
from archgraph.formats.reading.cells import clean
from archgraph.formats.reading.files import InputFile

Json = dict[str, Any]

# With ETRS89 and NAD83, which are within two metres of it.
_WGS84 = re.compile(r"CRS:?(84|83)h?$|EPSG[:/]*[\d.]*[:/]*(4326|4979|4258|4269)$", re.IGNORECASE)
# Two numbers and their brackets for each vertex, and as much again for all the rest.
_MOST_EVENTS = 8 * limits.GEOMETRY_VERTICES
_STRING = rb'"(?:[^"\\]++|\\.)*+'
_NOT_A_NUMBER = re.compile(_STRING + rb'"?|(-?(?:NaN|Infinity))', re.DOTALL)
_ENDS_IN_A_STRING = re.compile(rb'(?:[^"]++|%b")*+%b(\\?)' % (_STRING, _STRING), re.DOTALL)


class _Lines:
    """Hands the parser a line at a time, and so knows which line it has reached."""

    def __init__(self, source: BinaryIO) -> None:
        self._source = source
        self.line = 1
        self._ended = False
        # What puts the next piece of a long line back inside the string where it was cut.
        self._reopening = b""

    def read(self, size: int) -> bytes:
        if not size:
            return b""
        self.line += self._ended
        # GeoJSON text sequences put a record separator before each feature.
        text = self._source.readline(size).replace(b"\x1e", b" ")
        for _ in "-Infinity":
            if not (text[-1:].isalpha() or text.endswith(b"-")):
                break
            text += self._source.read(1)
        self._ended = text.endswith(b"\n")
        return self._with_nulls(text)

    def _with_nulls(self, text: bytes) -> bytes:
        """Python and R write NaN for a missing value, although JSON has no such word."""
        skipped, text = len(self._reopening), self._reopening + text
        cut = None if self._ended else _ENDS_IN_A_STRING.fullmatch(text)
        self._reopening = b'"' + cut[1] if cut else b""
        if b"NaN" in text or b"Infinity" in text:
            text = _NOT_A_NUMBER.sub(lambda found: b"null" if found[1] else found[0], text)
        return text[skipped:]


def features_in(
    file: InputFile, options: ReadOptions, collection: Json | None = None
) -> Iterator[tuple[int, Json]]:
    """Of a collection, of a bare list, or standing alone, one or many.

    A caller that gives `collection` finds the collection's other members in it afterwards, and
    sees to `crs` itself. For any other, a system that is not WGS 84 is refused.
    """
    with file.open_utf8(options) as source:
        lines = _Lines(source)
        events = ijson.basic_parse(lines, multiple_values=True, use_float=True)
        try:
            for event, _ in events:
                if event == "start_array":
                    yield from _items(events, lines)
                elif event == "start_map":
                    yield from _members(events, lines, collection)
        except (ijson.JSONError, UnicodeError) as error:
            cause = (
                error.args[0].decode(errors="replace")
                if isinstance(error.args[0], bytes)
                else str(error)
            )
            raise UnreadableFileError(
                f"this is not JSON: {cause.splitlines()[0]}", lines.line
            ) from None


def _members(
    events: Iterator[tuple[str, Any]], lines: _Lines, collection: Json | None
) -> Iterator[tuple[int, Json]]:
    line, rest, is_collection = lines.line, {}, False
    while (key := next(events))[0] != "end_map":
        first = next(events)
        if key[1] == "features" and first[0] == "start_array":
            is_collection = True
            yield from _items(events, lines)
            continue
        rest[key[1]] = value = _value(first, events, lines)
        if key[1] == "crs" and collection is not None:
            collection["crs"] = value
        elif key[1] == "crs" and value and not is_wgs84(name := crs_name(value)):
            raise UnreadableFileError(f"it is in {name}: save it in WGS 84 (EPSG:4326)", lines.line)
    if not is_collection:
        yield line, rest
    elif collection is not None:
        collection.update(rest)


def crs_name(crs: object) -> str:
    """The coordinate system that a `crs` member names. A link to one is never followed."""
    if not isinstance(crs, dict):
        return crs if isinstance(crs, str) and re.search(r"\d{4}", crs) else "CRS84"
    properties = crs.get("properties")
    if not isinstance(properties, dict) or not properties.keys() & {"name", "code"}:
        return "another system"
    return str(properties.get("name") or f"EPSG:{properties.get('code')}")


def is_wgs84(name: str) -> bool:
    return _WGS84.search(name) is not None


def _items(events: Iterator[tuple[str, Any]], lines: _Lines) -> Iterator[tuple[int, Json]]:
    while (first := next(events))[0] != "end_array":
        line = lines.line
        if not isinstance(feature := _value(first, events, lines), dict):
            raise UnreadableFileError("a feature must be a JSON object", line)
        yield line, feature


def _value(first: tuple[str, Any], events: Iterator[tuple[str, Any]], lines: _Lines) -> Any:
    builder, depth, (event, value) = ijson.ObjectBuilder(), 0, first
    for _ in range(_MOST_EVENTS):
        builder.event(event, value)
        if event in ("start_map", "start_array"):
            depth += 1
        elif event in ("end_map", "end_array"):
            depth -= 1
        if not depth:
            return builder.value
        if depth > limits.NESTING:
            raise UnreadableFileError(
                f"the JSON is nested more than {limits.NESTING} deep", lines.line
            )
        event, value = next(events)
    raise UnreadableFileError(
        f"a feature has more than {limits.GEOMETRY_VERTICES:,} vertices", lines.line
    )


def as_text(value: object) -> str:
    """A JSON number or string as a clean cell would hold it."""
    if value is None or isinstance(value, dict | list):
        return ""
    return clean(str(int(value) if isinstance(value, float) and value.is_integer() else value))


def write_features(out: BinaryIO, features: Iterator[Json], **members: object) -> None:
    """A FeatureCollection, with a feature on each line."""
    out.write(msgspec.json.encode({"type": "FeatureCollection", **members})[:-1] + b',"features":[')
    for position, feature in enumerate(features):
        out.write((b",\n" if position else b"\n") + msgspec.json.encode(feature))
    out.write(b"\n]}\n")

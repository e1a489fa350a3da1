"""The result of `geocode` as a spreadsheet or as GeoJSON."""

from collections.abc import Iterator
from typing import BinaryIO

from archgraph import answers
from archgraph.formats.events.event import ADDED_COLUMNS
from archgraph.formats.reading.features import Json, write_features
from archgraph.formats.tables.spreadsheets import write_spreadsheet
from archgraph.geocoding.keys import NO_KEY
from archgraph.geocoding.rows import Geocoded, Located

# The district and the province are enough to tell namesakes apart.
_UNITS_OF_A_CANDIDATE = 3


def write_table(geocoded: Geocoded, ending: str, out: BinaryIO) -> None:
    """`ending` is `.csv`, `.tsv`, `.xlsx` or `.geojson`."""
    header = [*geocoded.source.headings, *ADDED_COLUMNS]
    rows = ([*row.event.cells, *_added_cells(row)] for row in geocoded.rows)
    if ending == ".geojson":
        write_features(out, _features(header, rows))
    else:
        write_spreadsheet(out, header, rows, ending)


def _added_cells(row: Located) -> list[object]:
    found = row.match
    if place := found.place:
        own: list[object] = [place.key, place.name, place.lat, place.lon]
    else:
        is_decided = found.confidence == 1
        own = [row.unknown_key or (NO_KEY if is_decided else ""), "", None, None]
    candidates = (
        f"{each.place.key} = {_described(each.place)} ({each.confidence:.2f})"
        for each in found.candidates
    )
    return [
        *own,
        row.name_then,
        row.units_then,
        found.confidence,
        row.records,
        " | ".join(candidates),
        " | ".join(_warnings(row)),
    ]


def _described(place: answers.PlaceInContext) -> str:
    return ", ".join(each.label for each in (place, *place.chain[:_UNITS_OF_A_CANDIDATE]))


def _warnings(row: Located) -> Iterator[str]:
    found = row.match
    if row.unknown_key:
        yield "no place has this key"
    if row.event.is_date_unread:
        yield "the date cannot be read"
    for words in row.anachronisms:
        yield f"not “{words}” at that date"
    for words in found.untrue:
        yield f"“{words}” is not known of this place"
    if part := found.known_part:
        yield f"only this part is known: {part.key} = {_described(part)}"


def _features(header: list[str], rows: Iterator[list[object]]) -> Iterator[Json]:
    """A row with no place is a feature with no geometry, so that none is lost."""
    # Properties cannot share a name, as columns can.
    names = [
        name if name and name not in header[:at] else f"{name} (column {at + 1})".strip()
        for at, name in enumerate(header)
    ]
    for row in rows:
        said = dict(zip(names, row, strict=True))
        point = {"type": "Point", "coordinates": [said["lon"], said["lat"]]}
        geometry = None if said["lat"] is None else point
        yield {"type": "Feature", "geometry": geometry, "properties": said}

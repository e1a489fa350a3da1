"""What every format of map is read into: layers of features, on WGS 84."""

import json
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from archgraph import limits
from archgraph.errors import InvalidValueError, UnreadableFileError
from archgraph.formats.mapping import heading_key
from archgraph.formats.maps.projections import Projection
from archgraph.formats.options import ReadOptions
from archgraph.formats.reading.features import Json, as_text
from archgraph.formats.reading.files import InputFile

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry


@dataclass(slots=True)
class Feature:
    """One row of a map."""

    # The line of a text file, or else the number of the row, from 1.
    line: int
    properties: dict[str, str]
    # Valid WKT in longitude and latitude. Empty if there is no geometry, or it has a `fault`.
    wkt: str = ""
    # What was wrong with the geometry: mended (`repair`), or beyond mending (`fault`).
    repair: str = ""
    fault: str = ""
    # The id that the format gives a feature beside its properties. It is often a row number.
    own_id: str = ""
    # Latitude and longitude as the file has them, if it is a point. This goes into derived ids.
    point: str = ""
    is_area: bool = False

    def shape(self) -> "BaseGeometry | None":
        import shapely

        return shapely.from_wkt(self.wkt) if self.wkt else None


@dataclass
class Layer:
    """Features that share their properties. Only a GeoPackage or TopoJSON file has several."""

    # What messages call it: the file, and the layer too if there are several.
    name: str
    # The name of the file or layer without an extension. Statements cite it; it may hold a year.
    stem: str
    # The layer's own name, in the formats that have one.
    title: str = ""
    features: list[Feature] = field(default_factory=list)
    # The kind and the text of each warning about the layer as a whole.
    warnings: list[tuple[str, str]] = field(default_factory=list)


def named_layers(file: InputFile, titles: Collection[str], options: ReadOptions) -> list[Layer]:
    """An empty layer for each of a file's layers, or for the one that `--sheet` chooses."""
    if len(titles) == 1:
        layers = [Layer(file.name, file.stem, title) for title in titles]
    else:
        layers = [Layer(f"{file.name} [{title}]", title, title) for title in titles]
    wanted = options.mapping.for_file(file.name).sheet
    chosen = [
        each for each in layers if not wanted or heading_key(each.title) == heading_key(wanted)
    ]
    if wanted and not chosen:
        listed = ", ".join(f"“{title}”" for title in titles)
        raise UnreadableFileError(f"there is no layer “{wanted}”; there are: {listed}")
    options.ignored.note_choice(list(titles), [each.title for each in chosen], wanted, file.stem)
    still_out = [title for title in titles if options.ignored.has("sheet", title, file.stem)]
    if wanted or not still_out:
        return chosen
    listed = ", ".join(f"“{title}”" for title in still_out)
    message = f"an earlier import left out {listed}; --sheet reads one, and --forget-mapping all"
    if not (chosen := [each for each in chosen if each.title not in still_out]):
        raise UnreadableFileError(message)
    chosen[0].warnings.append(("skipped-layer", message))
    return chosen


def feature_of(line: int, feature: Json, projection: Projection | None = None) -> Feature:
    """From a GeoJSON feature or bare geometry, which is the form that every format first takes."""
    from archgraph.geometry.outlines import wkt_of_geojson

    read = Feature(line, _as_texts(feature.get("properties")), own_id=as_text(feature.get("id")))
    if any(len(text) > limits.CELL_CHARACTERS for text in read.properties.values()):
        raise UnreadableFileError(
            f"a property has more than {limits.CELL_CHARACTERS:,} characters", line
        )
    is_bare = "coordinates" in feature or "geometries" in feature
    geometry = feature if is_bare else feature.get("geometry")
    if not geometry:
        return read
    try:
        if projection:
            geometry = projection.to_wgs84(geometry)
        read.wkt, read.repair = wkt_of_geojson(geometry)
    except InvalidValueError as error:
        read.fault = str(error)
    if isinstance(geometry, dict) and not is_bare:
        read.is_area = "Point" not in str(geometry.get("type"))
        numbers = geometry.get("coordinates")
        if geometry.get("type") == "Point" and isinstance(numbers, list):
            read.point = " ".join(map(as_text, numbers[1::-1]))
    return read


def _as_texts(properties: object) -> dict[str, str]:
    texts = {}
    if isinstance(properties, dict):
        for key, value in properties.items():
            is_nested = value and isinstance(value, dict | list)
            texts[key.strip()] = (
                json.dumps(value, ensure_ascii=False) if is_nested else as_text(value)
            )
    return texts

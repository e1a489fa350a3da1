"""The placemarks of a KML file, as Google Earth and My Maps save them. A KMZ is a zip of one.

This reads the XML itself. GDAL would turn the year 1920 into its first day, and gives no lines.
"""

import re
from collections.abc import Iterator

from archgraph.errors import UnreadableFileError
from archgraph.formats.maps.features import Layer, feature_of
from archgraph.formats.maps.fields import DATE_FIELDS
from archgraph.formats.options import ReadOptions
from archgraph.formats.reading.features import Json
from archgraph.formats.reading.files import InputFile
from archgraph.formats.reading.markup import html_text
from archgraph.formats.reading.xml import Element, local_name, parse_xml, root_name

# The property that each element of a placemark becomes.
# Even a year may have a zone, as in 1920+02:00. The day is the one that is written, in any zone.
_TIME_AND_ZONE = re.compile(r"(?<=\d)(?:T.*|Z|[+-]\d\d:\d\d)$")
_PROPERTIES = {
    "{*}name": "name",
    "{*}description": "description",
    "{*}address": "address",
    "{*}TimeSpan/{*}begin": "from",
    "{*}TimeSpan/{*}end": "to",
    "{*}TimeStamp/{*}when": "attested",
}
_NOT_READ = {
    "NetworkLink": "a link to another file or address is not followed",
    "GroundOverlay": "a picture laid over the map is not read",
    "Track": "a recorded track is not read",
    "Model": "a 3D model is not read",
}


def recognises(file: InputFile) -> bool:
    return root_name(file) == "kml"


def layers(file: InputFile, options: ReadOptions) -> Iterator[Layer]:
    root = parse_xml(file, options)
    layer = Layer(file.name, file.stem)
    for placemark, properties in _placemarks(root, {}):
        feature = {
            "id": placemark.get("id"),
            "properties": _with_data(placemark, properties),
            "geometry": next(_geometries(placemark), None),
        }
        layer.features.append(feature_of(placemark.sourceline or 0, feature))
    for tag, message in _NOT_READ.items():
        if (element := root.find(f".//{{*}}{tag}")) is not None:
            if not layer.features:
                raise UnreadableFileError(
                    f"it has no placemarks, and {message}", element.sourceline
                )
            layer.warnings.append(("skipped-layer", f"line {element.sourceline}: {message}"))
    yield layer


def _placemarks(holder: Element, above: dict[str, str]) -> Iterator[tuple[Element, dict[str, str]]]:
    """Each placemark, with what it takes from its folders: the nearest one's name and dates."""
    stated = _stated(holder)
    if dates := {name: stated[name] for name in DATE_FIELDS if name in stated}:
        above = {name: text for name, text in above.items() if name not in DATE_FIELDS} | dates
    if local_name(holder) == "Placemark":
        yield holder, above | stated
        return
    if local_name(holder) == "Folder" and "name" in stated:
        above = above | {"folder": stated["name"]}
    for element in holder.iterchildren("{*}Document", "{*}Folder", "{*}Placemark"):
        yield from _placemarks(element, above)


def _stated(element: Element) -> dict[str, str]:
    stated = {name: text for path, name in _PROPERTIES.items() if (text := element.findtext(path))}
    for name in stated.keys() & DATE_FIELDS:
        stated[name] = _TIME_AND_ZONE.sub("", stated[name].strip())
    if "<" in stated.get("description", ""):
        stated["description"] = html_text(stated["description"])
    return stated


def _with_data(placemark: Element, properties: dict[str, str]) -> dict[str, str]:
    for datum in placemark.iter("{*}Data", "{*}SimpleData"):
        value = datum.findtext("{*}value") if local_name(datum) == "Data" else datum.text
        name = datum.get("name", "")
        if value and properties.setdefault(name, value) != value:
            properties[f"data:{name}"] = value
    return properties


def _geometries(holder: Element) -> Iterator[Json]:
    """Those directly in a placemark or a MultiGeometry, as GeoJSON."""
    for element in holder:
        match local_name(element):
            case "Point":
                yield {"type": "Point", "coordinates": next(iter(_vertices(element)), [])}
            case "LineString" | "LinearRing":
                yield {"type": "LineString", "coordinates": _vertices(element)}
            case "Polygon":
                outer = element.findall("{*}outerBoundaryIs/{*}LinearRing")
                holes = element.findall("{*}innerBoundaryIs/{*}LinearRing")
                yield {"type": "Polygon", "coordinates": [_vertices(r) for r in outer + holes]}
            case "MultiGeometry":
                yield _collected(list(_geometries(element)))


def _collected(parts: list[Json]) -> Json:
    kinds = {part["type"] for part in parts}
    if len(kinds) == 1 and kinds <= {"Point", "LineString", "Polygon"}:
        return {"type": f"Multi{kinds.pop()}", "coordinates": [p["coordinates"] for p in parts]}
    return {"type": "GeometryCollection", "geometries": parts}


def _vertices(element: Element) -> list[list[float]]:
    text = re.sub(r"\s*,\s*", ",", element.findtext("{*}coordinates") or "")
    try:
        return [[float(number) for number in vertex.split(",")[:2]] for vertex in text.split()]
    except ValueError:
        message = f"the coordinates “{text.strip()[:40]}” are not numbers"
        raise UnreadableFileError(message, element.sourceline) from None

"""The features of a GeoJSON file."""

import re
from collections.abc import Iterator

from archgraph.formats.maps.features import Feature, Layer, feature_of
from archgraph.formats.maps.fields import DATE_FIELDS
from archgraph.formats.maps.projections import Projection, projection_named
from archgraph.formats.options import ReadOptions
from archgraph.formats.reading.cells import join_values
from archgraph.formats.reading.features import Json, as_text, crs_name, features_in
from archgraph.formats.reading.files import InputFile

_MARKS = re.compile(r'"type"\s*:\s*"Feature(Collection)?"|"features"\s*:|"geometry"\s*:')
# The members of a collection that say nothing about places.
_STRUCTURE = frozenset(("type", "name", "crs", "bbox", "xy_coordinate_resolution"))
# Where a collection's names are objects, the members that hold their text.
_NAME_FORMS = ("attested", "romanized", "toponym", "name")


def recognises(file: InputFile) -> bool:
    is_json = file.head.lstrip("\x1e \t\r\n").startswith(("{", "["))
    return is_json and (file.suffix == ".geojson" or _MARKS.search(file.head) is not None)


def layers(file: InputFile, options: ReadOptions) -> Iterator[Layer]:
    collection: Json = {}
    features = _features(file, options, collection, None)
    # The system may be named after the features, so a projected map is read a second time.
    if collection.get("crs") and (projection := projection_named(crs_name(collection["crs"]))):
        features = _features(file, options, collection, projection)
    layer = Layer(file.name, file.stem, features=features)
    is_mapped = options.name_property or options.mapping.for_file(file.name).columns
    if collection.get("title") and collection.get("names") and not is_mapped:
        _make_one_place(layer, collection)
    elif unread := [key for key in collection if collection[key] and key not in _STRUCTURE]:
        message = f"what the collection says of itself is not read: {', '.join(unread[:20])}"
        layer.warnings.append(("unused-member", message))
    yield layer


def _make_one_place(layer: Layer, collection: Json) -> None:
    """A collection with names of its own is one place, as in Pleiades, and features locate it."""
    title, names = as_text(collection["title"]), collection["names"]
    variants = []
    for name in names if isinstance(names, list) else [names]:
        forms = (name.get(key) for key in _NAME_FORMS) if isinstance(name, dict) else [name]
        variants += [text for form in forms if (text := as_text(form)) and text != title]
    whole = {
        **{key: as_text(value) for key, value in collection.items() if key not in _STRUCTURE},
        "id": as_text(collection.get("id")) or title,
        "name": title,
        "variant_name": join_values(dict.fromkeys(variants)),
    }
    del whole["title"], whole["names"]
    layer.features = layer.features or [Feature(1, {})]
    for feature in layer.features:
        own = feature.properties.items()
        feature.properties = whole | {
            key if key in DATE_FIELDS else f"location {key}": v for key, v in own
        }


def _features(
    file: InputFile, options: ReadOptions, collection: Json, projection: Projection | None
) -> list[Feature]:
    found = features_in(file, options, collection)
    return [feature_of(line, feature, projection) for line, feature in found]

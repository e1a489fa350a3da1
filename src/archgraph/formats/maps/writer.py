"""Places for a GIS, as GeoJSON or as a GeoPackage, with a feature for each dated location."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import BinaryIO, TypeVar

from msgspec.structs import replace

from archgraph.dates.days import day_number, is_open, iso_day
from archgraph.dates.period import ALWAYS, Period
from archgraph.formats.maps.gdal import write_layers
from archgraph.formats.reading.features import Json, write_features
from archgraph.formats.tables.dating import wording
from archgraph.formats.tables.references import References
from archgraph.formats.writing.contents import Contents
from archgraph.formats.writing.losses import DATE_FIELDS, WrittenFields
from archgraph.model import (
    Appellation,
    Classification,
    Location,
    Place,
    Statement,
    Subordination,
    Value,
)
from archgraph.model.main_name import main_name
from archgraph.model.place import TERRITORIAL
from archgraph.model.uris import uri_of

S = TypeVar("S", bound=Statement)

_WRITTEN: dict[type[Value], str] = {
    Place: "level population names types subordinations locations",
    Appellation: "text lang",
    Classification: "word",
    Subordination: "parent",
    Location: f"wkt {DATE_FIELDS}",
}
_WRITTEN_FIELDS = {
    "geojson": WrittenFields("GeoJSON", _WRITTEN),
    "gpkg": WrittenFields("A GeoPackage", _WRITTEN),
}
# A GIS's date columns know no year before this.
_FIRST_DAY, _LAST_DAY = day_number(1), day_number(9999, 12, 31)


def write(contents: Contents, out: BinaryIO, name: str) -> None:
    features = _Features(contents)
    if name == "gpkg":
        write_layers(features.layers(), out)
    else:
        write_features(out, features.collection())
    _WRITTEN_FIELDS[name].warn_of_losses(contents, features.left_out)


class _Features:
    def __init__(self, contents: Contents) -> None:
        self._contents = contents
        self._references = References(contents, Place)
        # A feature has room for one name in each language, one type and one parent.
        self.left_out: Counter[str] = Counter()
        self._used: set[Statement] = set()

    def _places(self) -> Iterator[Place]:
        """Each place in turn. After its turn, the statements that no feature used are counted."""
        for place in self._contents.each(Place):
            self._used.clear()
            yield place
            for words, statements in (
                ("earlier and unofficial names", place.names),
                ("earlier types", place.types),
                ("earlier parents", place.subordinations),
            ):
                self.left_out[words] += len(set(statements) - self._used)

    def collection(self) -> Iterator[Json]:
        from archgraph.geometry.outlines import to_geojson

        for place in self._places():
            for location in place.locations or (Location(""),):
                properties = self._properties(place, location, location.period or ALWAYS)
                geometry = to_geojson(location.wkt) if location.wkt else None
                yield {"type": "Feature", "properties": properties, "geometry": geometry}

    def layers(self) -> dict[str, list[tuple[Json, str]]]:
        """The properties and WKT of each layer's rows. Areas of each level are a layer."""
        layers = defaultdict(list)
        for place in self._places():
            for location in place.locations or (Location(""),):
                for spell in _spells(place, location):
                    days = spell.period or ALWAYS
                    label = main_name(_latest(place.names, days))
                    row = self._properties(place, spell, days) | {
                        "label": label and label.text,
                        "start_date": _date(days.first),
                        "end_date": _date(days.last),
                    }
                    for sort, wkt in _by_sort(location.wkt):
                        is_levelled = sort == "areas" and place.level is not None
                        layers[f"areas_{place.level}" if is_levelled else sort].append((row, wkt))
        return dict(sorted(layers.items(), reverse=True)) or {"points": []}

    def _properties(self, place: Place, location: Location, days: Period) -> Json:
        """The latest names, type and parent of these days, and the dates of the location."""
        properties: Json = {
            "id": self._references.id(place),
            "uri": uri_of(self._contents.base, place),
        }
        for name in sorted(_latest(place.names, days), key=lambda n: n.name_kind != "official"):
            if (key := f"name:{name.lang}" if len(name.lang) == 2 else "name") not in properties:
                properties[key] = name.text
                self._used.add(name)
        kind = next(iter(_latest(place.types, days)), None)
        links = _latest(place.subordinations, days)
        link = min(links, key=lambda each: each.relation not in TERRITORIAL, default=None)
        self._used.update(filter(None, (kind, link)))
        properties |= {
            "type": kind and kind.word,
            "level": place.level,
            "parent": link and self._references.to(link.parent),
        }
        dates = zip(("from", "to", "attested"), wording(location), strict=True)
        properties |= {key: text or None for key, text in dates}
        if place.population is not None:
            properties["population"] = place.population
        return properties


def _latest(statements: tuple[S, ...], days: Period) -> list[S]:
    """Those that hold on some of these days, or else all, with the latest first."""
    held = [s for s in statements if _meet(s.period or ALWAYS, days)]
    return sorted(held or statements, key=lambda each: -(each.period or ALWAYS).last)


def _meet(one: Period, other: Period) -> bool:
    return one.first <= other.last and other.first <= one.last


def _spells(place: Place, location: Location) -> Iterator[Location]:
    """The location, cut wherever a name, a type or a parent begins, and to the place's life.

    A time slider then shows each place under the name that it had on the day.
    """
    official = [name for name in place.names if name.name_kind == "official"]
    names = [name.period or ALWAYS for name in official] or [ALWAYS]
    life = Period(first=min(p.first for p in names), last=max(p.last for p in names))
    own = location.period or ALWAYS
    first, last = max(own.first, life.first), min(own.last, life.last)
    starts = {(s.period or ALWAYS).first for s in (*official, *place.types, *place.subordinations)}
    cuts = sorted(day for day in starts if first < day <= last)
    if first > last or (not cuts and (first, last) == (own.first, own.last)):
        yield location
        return
    for start, after in pairwise((first, *cuts, last + 1)):
        days = Period(start, start, after - 1, after - 1)
        seen = location.attested if location.attested and _meet(location.attested, days) else None
        yield replace(location, period=days, attested=seen, from_text="", to_text="")


def _date(day: int) -> str | None:
    return None if is_open(day) else iso_day(min(max(day, _FIRST_DAY), _LAST_DAY))


def _by_sort(wkt: str) -> Iterator[tuple[str, str]]:
    """A layer holds one sort of geometry, so a collection is taken apart."""
    if wkt.startswith("GEOMETRYCOLLECTION"):
        import shapely

        for part in shapely.get_parts(shapely.from_wkt(wkt)):
            yield from _by_sort(shapely.to_wkt(part, rounding_precision=-1))
    else:
        kind = wkt.partition("(")[0]
        if "POLYGON" in kind:
            yield "areas", wkt
        elif "LINE" in kind:
            yield "lines", wkt
        else:
            yield "points", wkt

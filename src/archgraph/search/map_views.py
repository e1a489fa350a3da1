"""The map of a day: its borders and its larger places, and what was at one point of it."""

import math
from itertools import islice

import numpy as np

from archgraph import answers
from archgraph.dates.days import calendar_day, is_open, iso_day, today
from archgraph.dates.spans import ALL_TIME, Spans
from archgraph.errors import RequestError
from archgraph.index.arrays.bundle import Array
from archgraph.index.places.gazetteer import Gazetteer
from archgraph.index.places.histories import type_id
from archgraph.index.places.views import COUNTRY_LEVEL, GEOGRAPHIC, PROVINCE_LEVEL
from archgraph.index.store_index import Index
from archgraph.search.borders import Sides, borders_of
from archgraph.search.chains import chains_of
from archgraph.search.counts import counted_place, record_counts, settlements_near
from archgraph.search.labels import place_summary, summaries

# One settlement is given for each square of this side: about the length of a name.
_PIXELS_FOR_A_NAME = 60
_MOST_PIXELS, _MOST_PLACES = 8_000, 500
# A centimetre. A box with no width would otherwise ask for endless detail.
_LEAST_DEGREES_PER_PIXEL = 1e-7
# The share of positions on each side that the first view leaves out, so that a stray one, or a
# pair of swapped coordinates, does not shrink the country to a dot.
_STRAY = 0.001
# A region's gazetteer may name a few places far away, where its people were born.
_MOST = 2 / 3
_NEARBY_KM, _MOST_NEARBY = 15, 5
# Further from a settlement than this, a point is too likely to lie beyond a border.
_SAME_UNITS_KM = 8
_DWARFED = 2
_UNKNOWN = -1
# The types of units that hold their land beside another state.
_BESIDE_A_STATE = ("occupation", "occupied-territory")


def day_of_map(days: Spans | None) -> int:
    """Borders moved within any period, and a map can show only one day of it."""
    if days is None:
        return today()
    bounds = [day for day in days[0] if not is_open(day)]
    return sum(bounds) // len(bounds) if bounds else today()


def map_view(
    index: Index, days: Spans | None, sides: Sides | None, pixels: int, counts: bool, lang: str
) -> answers.MapView:
    if pixels > _MOST_PIXELS:
        raise RequestError(f"pixels: at most {_MOST_PIXELS:,}")
    day, sides = day_of_map(days), sides or index.kept(_extent)
    outlines = index.gazetteer.spatial.outlines
    changes = [d for d in np.union1d(outlines.first, outlines.last).tolist() if not is_open(d)]
    view = answers.MapView(
        day=iso_day(day),
        bbox=sides and list(sides),
        units=[],
        places=[],
        nearest_year=sides and _nearest_year(index, sides, day),
        first_year=calendar_day(changes[0])[0] if changes else None,
    )
    if not sides or not pixels:
        return view
    west, south, east, north = sides
    width = east - west if west <= east else east - west + 360
    degrees_per_pixel = max(max(width, north - south) / pixels, _LEAST_DEGREES_PER_PIXEL)
    named_on = ((day, day),)
    for border in borders_of(index).within(sides, day, degrees_per_pixel):
        unit = answers.MappedUnit(
            place_summary(index, border.place, named_on, lang),
            geometry=border.geometry,
            label_at=border.label_at,
            pieced_together=border.pieced_together,
        )
        if counts:
            unit.update(record_counts(index, border.place, days))
        view.units.append(unit)
    view.units.sort(key=lambda unit: (-(unit.level or 0), unit.key))
    larger = _larger_places(index, sides, day, degrees_per_pixel)
    view["places"] = summaries(index, larger, named_on, lang)
    return view


def _extent(index: Index) -> Sides | None:
    """Around the positions; or around the outlines, if those hold most of them in less room."""
    points, drawn = index.gazetteer.spatial.points, _around_outlines(index)
    if not len(points) or (len(points) == 1 and drawn):
        return drawn
    shares = [_STRAY, 1 - _STRAY]
    west, east = np.quantile(points.lon, shares, method="nearest").tolist()
    south, north = np.quantile(points.lat, shares, method="nearest").tolist()
    if drawn and drawn[2] - drawn[0] < east - west:
        inside = (drawn[0] <= points.lon) & (points.lon <= drawn[2])
        inside &= (drawn[1] <= points.lat) & (points.lat <= drawn[3])
        if inside.mean() > _MOST:
            return drawn
    return west, south, east, north


def _around_outlines(index: Index) -> Sides | None:
    outlines = index.gazetteer.spatial.outlines
    if not len(outlines):
        return None
    lowest, highest = (outlines.west, outlines.south), (outlines.east, outlines.north)
    west, south = (side.min().item() for side in lowest)
    east, north = (side.max().item() for side in highest)
    return west, south, east, north


def _nearest_year(index: Index, sides: Sides, day: int) -> int | None:
    """One in whose middle an outline holds, since that is the day that its map shows."""
    spatial = index.gazetteer.spatial
    rows = spatial.outlines[np.array(spatial.outlines_in(*sides, ALL_TIME), np.int64)]
    rows = rows[rows.area_km2 > 0]
    if not len(rows) or ((rows.first <= day) & (day <= rows.last)).any():
        return None
    half_a_year = 183
    inner = np.where(rows.last < day, rows.last - half_a_year, rows.first + half_a_year)
    return calendar_day(inner[np.abs(inner - day).argmin()].item())[0]


def _larger_places(index: Index, sides: Sides, day: int, degrees_per_pixel: float) -> list[int]:
    """The largest in each square of a grid that is fixed to the earth, so that panning keeps it."""
    gazetteer = index.gazetteer
    points = gazetteer.spatial.points[gazetteer.spatial.points_in(*sides, ALL_TIME)]
    facts = gazetteer.file.places[points.place]
    points = points[(facts.first <= day) & (day <= facts.last)]
    # Where no population is known, a place with many records stands for a large one.
    records = index.catalogue.file.postings.sizes()[points.place]
    populations = _populations(index, points.place)
    is_town = (gazetteer.file.places.level[points.place] <= 0) | (populations > 0)
    order = np.lexsort((-records, -populations))
    order = order[is_town[order]]
    points, populations = points[order], populations[order]
    side = 2.0 ** round(math.log2(_PIXELS_FOR_A_NAME * degrees_per_pixel))
    # Names are wider than they are high.
    squares = np.floor(points.lon / side) * 2**32 + np.floor(points.lat / (side / 2))
    firsts = np.sort(np.unique(squares, return_index=True)[1])
    if len(firsts):
        # A square at the edge of the country may hold only a hamlet, which is no landmark.
        firsts = firsts[populations[firsts] * _DWARFED >= np.median(populations[firsts])]
    return list(dict.fromkeys(points.place[firsts].tolist()))[:_MOST_PLACES]


def _populations(index: Index, places: Array) -> Array:
    """Each is read once, when a map first shows its part of the country."""
    if "populations" not in index.memo:
        index.memo["populations"] = np.full(index.gazetteer.size, _UNKNOWN, np.int64)
    known: Array = index.memo["populations"]
    unread = places[known[places] == _UNKNOWN]
    known[unread] = [index.gazetteer.population(place) for place in unread.tolist()]
    return known.take(places)


def surroundings(
    index: Index, lat: float, lon: float, days: Spans | None, lang: str
) -> answers.Surroundings:
    gazetteer, day = index.gazetteer, day_of_map(days)
    on_day = ((day, day),)
    nearby = list(islice(settlements_near(index, lat, lon, _NEARBY_KM), _MOST_NEARBY))
    outlined = _of_one_side(
        gazetteer, [h.place for h in gazetteer.spatial.at(lat, lon, on_day)], day
    )
    settlement = None
    if not outlined and nearby and nearby[0][1] <= _SAME_UNITS_KM:
        settlement = nearby[0][0]
    lower = outlined if settlement is None else [settlement]
    above = (unit for place in lower for unit in _units_above(gazetteer, place, day))
    units = list(dict.fromkeys([*outlined, *above]))
    units.sort(key=lambda unit: gazetteer.view(unit).level or 0)
    stands_in = settlement if units else None
    return answers.Surroundings(
        lat=lat,
        lon=lon,
        units=[counted_place(index, unit, days, lang) for unit in units],
        units_of=None if stands_in is None else place_summary(index, stands_in, days, lang),
        nearby=[
            answers.CountedPlace(counted_place(index, place, days, lang), km=km)
            for place, km in nearby
        ],
    )


def _units_above(gazetteer: Gazetteer, place: int, day: int) -> list[int]:
    """By every chain, since an occupier stands beside the legal state."""
    chains, _ = chains_of(gazetteer, place, ((day, day),))
    territorial = (chain for chain in chains if (chain.relation or 0) <= GEOGRAPHIC)
    return [unit for chain in territorial for unit in chain.places]


def _of_one_side(gazetteer: Gazetteer, outlined: list[int], day: int) -> list[int]:
    """Maps of two states overlap along their border. Keep the units of one of them.

    That is the state whose own outline holds the point, unless only others' districts do.
    """
    states = {
        unit: {
            each
            for each in (unit, *_units_above(gazetteer, unit, day))
            if gazetteer.view(each).level == COUNTRY_LEVEL
        }
        for unit in outlined
    }
    small = [u for u in outlined if states[u] and (gazetteer.view(u).level or 0) <= PROVINCE_LEVEL]
    if not small:
        return outlined
    drawn = {unit for unit in outlined if gazetteer.view(unit).level == COUNTRY_LEVEL}
    side = states[next((unit for unit in small if states[unit] & drawn), small[0])]
    return [
        unit
        for unit in outlined
        if not states[unit] or states[unit] & side or _claims(gazetteer, unit)
    ]


def _claims(gazetteer: Gazetteer, unit: int) -> bool:
    return any(type_id(each.word) in _BESIDE_A_STATE for each in gazetteer.view(unit).types)

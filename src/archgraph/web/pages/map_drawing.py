"""Lays a map out as shapes, marks and names that do not collide. `map.svg` draws them.

One picture serves every visitor: a script puts it into a map that can be dragged, and without
scripts it is an image.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from archgraph.answers import Answer, MappedUnit, MapView
from archgraph.web.pages.language import _
from archgraph.web.pages.map_paths import Ring, fills, path_of, rings_of
from archgraph.web.pages.rendering import number
from archgraph.web.pages.viewport import Viewport

# A GeoJSON feature of `map_features`.
Feature = Mapping[str, Any]


class _Lettering(NamedTuple):
    size: float
    colour: str
    weight: int = 400
    slant: str = "normal"

    def width_of(self, lines: Sequence[str]) -> int:
        """A guess on the wide side, since the server cannot measure the browser's font."""
        return round(max(map(len, lines)) * self.size * (0.62 if self.weight == 400 else 0.69))


# By level: the colour and width of a border, and the letters of the name.
_BORDERS = {1: ("#d8d1bf", 0.6), 2: ("#a59a80", 0.7), 3: ("#857a62", 1.3), 4: ("#8a80a0", 1.6)}
_COUNTRY_BORDER = ("#766a90", 1.9)
_DISTRICT_NAME = _Lettering(11, "#6b6049", slant="italic")
_PROVINCE_NAME = _Lettering(12, "#655837", 600, "italic")
_COUNTRY_NAME = _Lettering(14, "#54476b", 700)
_PLACE_NAME = _Lettering(11, "#39424c")
_MARK_NAMES = {"main": _Lettering(13, "#8f2a17", 700), "hit": _Lettering(12, "#1d3a53", 600)}
# From few records to many. Names must stay legible on the darkest.
_SHADES = ("#e6eef4", "#cddfed", "#b0cde5", "#8fb8db")
# Marks nearer than this would hide each other, so they become one that lists them all.
_SAME_POINT_PIXELS = 5
_NAMES_IN_A_LABEL = 3
# More names than one to so many square pixels hide the map that they are to explain.
_PIXELS_FOR_A_MARK_NAME, _PIXELS_FOR_A_PLACE_NAME = 14_000, 11_000
# So many towns are named before any unit: they are what a visitor knows.
_LEADING_PLACES = 8
# Two lines of the smallest letters need this much.
_LEAST_NAMED_PIXELS = 30
_LONGEST_SCALE_PIXELS = 90
# More circles than this would hide the borders, so they are only shaded, and have no names.
_MOST_OUTLINED_VICINITIES = 3


def lay_out(
    view: MapView, viewport: Viewport, features: Sequence[Feature], shade: str = ""
) -> Answer:
    """`shade` is the field of the units by which the districts are shaded, if any."""
    names = _Names(viewport, has_key=bool(shade))
    shapes = list(
        zip(view.units, rings_of([u.geometry for u in view.units], viewport), strict=True)
    )
    # A unit that fills the picture has no middle, so such units are named along its top.
    around = [unit for unit, rings in shapes if fills(rings, viewport)]
    for count in range(len(around)):
        line = ", ".join(unit.label for unit in reversed(around[count:]))
        if names.put([line], viewport.width - 8, 14, _PROVINCE_NAME, "end"):
            break
    marks = _marks(features, viewport)
    for mark in marks:
        names.keep_clear(mark.x, mark.y, mark.radius)
    _name_marks(names, marks)
    vicinities = _vicinities(features, viewport)
    outlined = vicinities if len(vicinities) <= _MOST_OUTLINED_VICINITIES else []
    for area in outlined:
        names.put([f"{area.labels[0]}?"], area.x, area.top, _MARK_NAMES["main"], "middle")
    # The features stand for their places, which must not be drawn a second time.
    marked = {(mark.x // 2, mark.y // 2) for mark in marks}
    towns = [
        Answer(name=place.name, x=x, y=y)
        for place in view.places
        for x, y in _rounded(viewport, [[place.lon or 0, place.lat or 0]])
        if (x // 2, y // 2) not in marked
    ]
    room = viewport.width * viewport.height // _PIXELS_FOR_A_PLACE_NAME
    leading = min(_LEADING_PLACES, room // 3)
    dots = _name_towns(names, towns[:leading], leading)
    for unit, rings in shapes:
        if not fills(rings, viewport):
            _name_unit(names, unit, rings, viewport)
    dots += _name_towns(names, towns[leading:], room - len(dots))
    steps = _steps([unit[shade] for unit in _shaded_units(view.units)] if shade else [])
    return Answer(
        levels=_levels(shapes, shade, steps),
        outlines=[
            path_of(rings_of([each["geometry"]], viewport)[0])
            for each in features
            if each["properties"]["role"] == "main" and each["geometry"]["type"] != "Point"
        ],
        vicinities=vicinities,
        outlined_vicinities=outlined,
        circles=list(_circles(features, viewport)),
        dots=dots,
        marks=marks[::-1],
        names=names.placed,
        key=_key(steps),
        scale=_scale(viewport),
    )


def _levels(
    shapes: Sequence[tuple[MappedUnit, list[Ring]]], shade: str, steps: Sequence[int]
) -> list[Answer]:
    """The units of each level, the highest first, with the line that their borders have."""
    shaded = {unit.key for unit in _shaded_units([unit for unit, _rings in shapes]) if shade}
    levels = []
    for level, alike in groupby(shapes, key=lambda shape: shape[0].level or 2):
        units = []
        for unit, rings in alike:
            reached = sum(unit[shade] >= step for step in steps) if unit.key in shaded else 0
            units.append({"path": path_of(rings), "fill": reached and _SHADES[reached - 1]})
        colour, width = _BORDERS.get(level, _COUNTRY_BORDER)
        levels.append(Answer(units=units, colour=colour, width=width))
    return levels


def _rounded(viewport: Viewport, points: Sequence[Sequence[float]]) -> list[list[int]]:
    found: list[list[int]] = viewport.pixels(points).round().astype(int).tolist()
    return found


def _marks(features: Sequence[Feature], viewport: Viewport) -> list[Answer]:
    """One for each spot, the weightiest first, with every place that lies there."""
    points = [
        each
        for each in features
        if each["geometry"]["type"] == "Point" and each["properties"]["role"] in _MARK_NAMES
    ]
    if not points:
        return []
    points.sort(key=lambda each: each["properties"]["role"] != "main")
    pixels = _rounded(viewport, [each["geometry"]["coordinates"] for each in points])
    marks: dict[tuple[int, int], Answer] = {}
    for each, (x, y) in zip(points, pixels, strict=True):
        if 0 <= x <= viewport.width and 0 <= y <= viewport.height:
            said = each["properties"]
            first = Answer(x=x, y=y, role=said["role"], places={})
            mark = marks.setdefault((x // _SAME_POINT_PIXELS, y // _SAME_POINT_PIXELS), first)
            mark.places[said["address"]] = {k: said[k] for k in ("label", "about", "address")}
    crowded = len(marks) > viewport.width * viewport.height / 1_000
    for mark in marks.values():
        mark["places"] = list(mark.places.values())
        if mark.role == "main":
            mark["radius"] = 7
        elif crowded:
            mark["radius"] = 3
        else:
            mark["radius"] = 5
    return list(marks.values())


def _vicinities(features: Sequence[Feature], viewport: Viewport) -> list[Answer]:
    """Where places with no position may have lain. Those with the same neighbours share one."""
    areas: dict[str, Answer] = {}
    for each in features:
        is_vicinity = each["properties"]["role"] == "vicinity"
        if is_vicinity and (path := path_of(rings_of([each["geometry"]], viewport)[0])):
            corners = _rounded(viewport, each["geometry"]["coordinates"][0])
            x, top = min(corners, key=lambda corner: corner[1])
            area = areas.setdefault(path, Answer(path=path, x=x, top=top, labels=[]))
            area.labels.append(each["properties"]["label"])
    return list(areas.values())


def _circles(features: Sequence[Feature], viewport: Viewport) -> Iterator[Answer]:
    for each in features:
        if km := each["properties"].get("km"):
            ((x, y),) = _rounded(viewport, [each["geometry"]["coordinates"]])
            yield Answer(x=x, y=y, radius=round(km / viewport.km_per_pixel))


class _Names:
    """The names that have found room. One that finds none is left out."""

    def __init__(self, viewport: Viewport, has_key: bool) -> None:
        self.placed: list[Answer] = []
        self.area = viewport.width * viewport.height
        self._taken = np.zeros((viewport.height, viewport.width), bool)
        # The corners of the zoom buttons and of the scale.
        self._taken[:80, :50] = self._taken[-26:, :110] = True
        if has_key:
            self._taken[-30:, -204:] = True

    def keep_clear(self, x: int, y: int, radius: int) -> None:
        self._taken[max(0, y - radius) : y + radius, max(0, x - radius) : x + radius] = True

    def is_clear(self, x: int, y: int) -> bool:
        height, width = self._taken.shape
        return 0 <= x < width and 0 <= y < height and not self._taken[y, x]

    def put(self, lines: Sequence[str], x: int, y: int, letters: _Lettering, anchor: str) -> bool:
        width = letters.width_of(lines) + 2
        height = round(len(lines) * letters.size * 1.15) + 2
        left = x - {"start": 0, "middle": width // 2, "end": width}[anchor]
        top = y - height // 2
        box = self._taken[max(0, top) : top + height, max(0, left) : left + width]
        if left < 0 or top < 0 or box.shape != (height, width) or box.any():
            return False
        box[:] = True
        for position, line in enumerate(lines):
            baseline = round(top + letters.size * (0.95 + 1.15 * position))
            self.placed.append(Answer(letters._asdict(), text=line, x=x, y=baseline, anchor=anchor))
        return True

    def put_beside(self, text: str, x: int, y: int, gap: int, letters: _Lettering) -> bool:
        rise = gap + round(letters.size * 0.7)
        sides = ((gap, 0, "start"), (-gap, 0, "end"), (0, -rise, "middle"), (0, rise, "middle"))
        return any(self.put([text], x + dx, y + dy, letters, anchor) for dx, dy, anchor in sides)


def _name_marks(names: _Names, marks: Sequence[Answer]) -> None:
    """A hundred marks that are all called Іванівка need no names, but the towns among them do."""
    room = names.area // _PIXELS_FOR_A_MARK_NAME + 1
    said: set[str] = set()
    for mark in marks:
        labels = [place["label"] for place in mark.places]
        text = ", ".join(labels) if len(labels) <= _NAMES_IN_A_LABEL else ""
        brief = f"{labels[0]} +{len(labels) - 1}" if labels[1:] else ""
        if len(said) < room and labels[0] not in said:
            for each in filter(None, (text, brief)):
                if names.put_beside(each, mark.x, mark.y, mark.radius + 2, _MARK_NAMES[mark.role]):
                    said.add(labels[0])
                    break


def _name_towns(names: _Names, towns: Sequence[Answer], most: int) -> list[Answer]:
    named: list[Answer] = []
    for town in towns:
        if len(named) >= most:
            break
        if names.is_clear(town.x, town.y) and names.put_beside(
            town.name, town.x, town.y, 5, _PLACE_NAME
        ):
            names.keep_clear(town.x, town.y, 3)
            named.append(town)
    return named


def _name_unit(names: _Names, unit: MappedUnit, rings: Sequence[Ring], viewport: Viewport) -> None:
    """Only where the name fits inside what is seen of the unit."""
    level = unit.level or 2
    if level > 3:
        letters = _COUNTRY_NAME
    elif level == 3:
        letters = _PROVINCE_NAME
    else:
        letters = _DISTRICT_NAME
    outer = max(rings, key=attrgetter("width"), default=None)
    if outer is None or min(outer.width, outer.height) < _LEAST_NAMED_PIXELS:
        return
    width, height = outer.width, outer.height
    lines = _two_lines(unit.label)
    if letters.width_of(lines) > width:
        return
    ((x, y),) = _rounded(viewport, [unit.label_at])
    for share in (0, -0.12, 0.12, -0.22, 0.22):
        if names.put(lines, x, y + round(share * height), letters, "middle"):
            return


def _two_lines(label: str) -> list[str]:
    spaces = [position for position, letter in enumerate(label) if letter == " "]
    if not spaces:
        return [label]
    cut = min(spaces, key=lambda position: abs(2 * position - len(label)))
    return [label[:cut], label[cut + 1 :]]


def _shaded_units(units: Sequence[MappedUnit]) -> list[MappedUnit]:
    """The districts; or where none are drawn, the lowest units that are."""
    levels = {unit.level or 2 for unit in units}
    level = 2 if 2 in levels else min(levels, default=0)
    return [unit for unit in units if (unit.level or 2) == level]


def _steps(counts: Sequence[int]) -> list[int]:
    """The least count of each shade: round numbers, which give each about as many units."""
    having = sorted(filter(None, counts))
    positions = (len(having) * step // len(_SHADES) for step in range(len(_SHADES)))
    return sorted({_round_down(having[position]) for position in positions}) if having else []


def _round_down(value: float) -> Any:
    """To 1, 2 or 5 times a power of ten."""
    power = 10 ** math.floor(math.log10(value))
    return power * max(digit for digit in (1, 2, 5) if digit * power <= value * 1.000_001)


def _key(steps: Sequence[int]) -> list[Answer]:
    return [
        Answer(fill=shade, text=f"{number(step)}+")
        for shade, step in zip(_SHADES, steps, strict=False)
    ]


def _scale(viewport: Viewport) -> Answer:
    km = _round_down(_LONGEST_SCALE_PIXELS * viewport.km_per_pixel)
    text = _("%(km)s km") % {"km": f"{km:g}"}
    return Answer(pixels=round(km / viewport.km_per_pixel), text=text)

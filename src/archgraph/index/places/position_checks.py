"""Positions that are probably slips: far outside the parent's outline, or far from all siblings."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from archgraph.geometry.distances import km_between, km_to_outline
from archgraph.index.places.hierarchy_checks import called
from archgraph.index.places.histories import History
from archgraph.index.places.views import ADMINISTRATIVE, STATED, HeldLocation, Link, coincide
from archgraph.model.entity_problem import EntityProblem, warning

# Old district maps are drawn to within ten or fifteen kilometres.
_OUTSIDE_KM = 25
# A place is astray if its nearest sibling is this far, and many times their usual distance.
_ASTRAY_KM = 100
_ASTRAY_TIMES = 6
# No degree is longer than 112 km.
_ASTRAY_DEGREES = _ASTRAY_KM / 112
_EARTH_RADIUS_KM = 6371.3


def check_positions(
    histories: Sequence[History],
    locations: Sequence[Sequence[HeldLocation]],
    links: Sequence[Sequence[Link]],
) -> Iterator[EntityProblem]:
    """Warn of each place that lies far outside its parent, or far from all its siblings."""
    children: dict[int, list[tuple[int, HeldLocation, Link]]] = {}
    for number, own in enumerate(locations):
        for location in own:
            if not location.is_point:
                continue
            for link in links[number]:
                if (
                    link.relation == ADMINISTRATIVE
                    and link.basis == STATED
                    and coincide(location, link)
                ):
                    children.setdefault(link.parent, []).append((number, location, link))
    reported: set[int] = set()
    for parent, rows in children.items():
        outlines = [location for location in locations[parent] if not location.is_point]
        above = histories[parent]
        for number, location, how in _outside(rows, outlines, above) or _astray(rows, above):
            if number not in reported:
                reported.add(number)
                member = histories[number].members[location.member]
                message = (
                    f"{called(histories[number])} at {location.lat:g}, {location.lon:g} lies {how}"
                )
                yield warning(
                    "far-position", message, member, member.locations[location.in_member], "wkt"
                )


def _outside(
    rows: Sequence[tuple[int, HeldLocation, Link]],
    outlines: Sequence[HeldLocation],
    parent: History,
) -> list[tuple[int, HeldLocation, str]]:
    if not outlines:
        return []

    found = []
    for number, location, link in rows:
        distances = [
            km_to_outline(location.lat, location.lon, wkt)
            for outline in outlines
            if coincide(outline, location, link)
            and "POLYGON"
            in (wkt := parent.members[outline.member].locations[outline.in_member].wkt)
        ]
        if distances and min(distances) > _OUTSIDE_KM:
            how = f"{min(distances):.0f} km outside the outline of its parent {called(parent)}"
            found.append((number, location, how))
    return found


def _astray(
    rows: Sequence[tuple[int, HeldLocation, Link]], parent: History
) -> list[tuple[int, HeldLocation, str]]:
    """The siblings that lie far from the middle of the group, and from every other one."""
    siblings = list({number: (number, location) for number, location, _ in rows}.values())
    # The places directly under a country are far apart as a matter of course.
    if len(siblings) < 3 or (parent.level or 0) > 3:
        return []
    norths, easts = (
        [location.lat for _, location in siblings],
        [location.lon for _, location in siblings],
    )
    # Most units are too small for any place in them to be astray.
    if math.hypot(max(norths) - min(norths), max(easts) - min(easts)) < _ASTRAY_DEGREES:
        return []
    lats, lons = np.radians(norths), np.radians(easts)
    points = np.stack([np.cos(lats) * np.cos(lons), np.cos(lats) * np.sin(lons), np.sin(lats)], 1)
    points *= _EARTH_RADIUS_KM
    from_middle = np.linalg.norm(points - np.median(points, axis=0), axis=1)
    limit = max(_ASTRAY_KM, _ASTRAY_TIMES * float(np.median(from_middle)))
    found = []
    for position in np.flatnonzero(from_middle > limit).tolist():
        apart = np.linalg.norm(points - points[position], axis=1)
        apart[position] = np.inf
        (number, location), (_, nearest) = siblings[position], siblings[int(apart.argmin())]
        if (km := km_between(location.lat, location.lon, nearest.lat, nearest.lon)) > limit:
            found.append(
                (number, location, f"{km:.0f} km from any other place in {called(parent)}")
            )
    return found

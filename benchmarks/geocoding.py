"""Reverse geocoding and a radius among many points, beside a plain scan with the same libraries."""

import json
import random
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import shapely

from archgraph.dates.spans import ALL_TIME
from archgraph.geometry.distances import earth
from archgraph.geometry.outlines import wkt_of_geojson
from archgraph.index.spatial import SpatialIndex, build_spatial
from benchmarks.measuring import Row, median_ms, row

_POINTS, _QUESTIONS, _SCANS = 200_000, 500, 20


def _districts(path: Path | None, chance: random.Random) -> list[shapely.Geometry]:
    if path:
        features = json.loads(path.read_text("utf-8"))["features"]
        return [shapely.from_wkt(wkt_of_geojson(each["geometry"])[0]) for each in features]
    seats = shapely.MultiPoint(
        [(chance.uniform(20, 40), chance.uniform(44, 54)) for _ in range(360)]
    )
    cells = shapely.get_parts(shapely.voronoi_polygons(seats)) & shapely.box(20, 44, 40, 54)
    return list(shapely.segmentize(cells, 0.02))


def run(size: float, folder: Path, outlines: Path | None) -> Iterator[Row]:
    chance = random.Random(1)
    districts = _districts(outlines, chance)
    west, south, east, north = shapely.total_bounds(districts)
    count = round(_POINTS * size)
    spots = [
        (chance.uniform(south, north), chance.uniform(west, east))
        for _ in range(count + _QUESTIONS)
    ]
    points, asked = spots[:count], spots[count:]
    wkts = [*(f"POINT ({lon} {lat})" for lat, lon in points), *(each.wkt for each in districts)]
    build_spatial(folder / "spatial", ((n, 0, wkt, *ALL_TIME[0]) for n, wkt in enumerate(wkts)))
    index, (lats, lons) = SpatialIndex(folder / "spatial"), np.array(points).T

    def holding(at: tuple[float, float]) -> set[int]:
        return {hit.place for hit in index.at(*at, ALL_TIME)}

    def scan_outlines(at: tuple[float, float]) -> set[int]:
        return set(np.flatnonzero(shapely.intersects(districts, shapely.Point(at[::-1]))) + count)

    def near(at: tuple[float, float]) -> set[int]:
        return {hit.place for hit in index.near(*at, 25, ALL_TIME) if hit.place < count}

    def scan_points(at: tuple[float, float]) -> set[int]:
        metres = earth().inv(np.full(count, at[1]), np.full(count, at[0]), lons, lats)[2]
        return set(np.flatnonzero(metres <= 25_000))

    for work, ours, peer in (
        ("Reverse geocoding", holding, scan_outlines),
        ("A 25 km radius", near, scan_points),
    ):
        if any(ours(at) != peer(at) for at in asked[:_SCANS]):
            raise AssertionError(f"{work}: the scan gives other answers")
        yield row(
            f"{work}, {count:,} points and {len(districts)} outlines",
            f"{median_ms(ours, asked):.2f} ms",
            f"plain scan: {median_ms(peer, asked[:_SCANS]):.2f} ms",
            "5 ms",
        )

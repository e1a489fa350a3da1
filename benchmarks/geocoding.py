"""Reverse geocoding and a radius among many points, beside a plain scan with the same libraries."""

import csv
import json
import random
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import shapely

import archgraph
from archgraph.geometry.distances import earth
from archgraph.geometry.outlines import wkt_of_geojson
from benchmarks.measuring import Row, command, median_ms, row, run_measured

_POINTS, _QUESTIONS, _SCANS, _KM = 200_000, 500, 20, 25

Position = tuple[float, float]


def _districts(path: Path | None, chance: random.Random) -> list[shapely.Geometry]:
    if path:
        features = json.loads(path.read_text("utf-8"))["features"]
        return [shapely.from_wkt(wkt_of_geojson(each["geometry"])[0]) for each in features]
    seats = shapely.MultiPoint(
        [(chance.uniform(20, 40), chance.uniform(44, 54)) for _ in range(360)]
    )
    cells = shapely.get_parts(shapely.voronoi_polygons(seats)) & shapely.box(20, 44, 40, 54)
    return list(shapely.segmentize(cells, 0.02))


def _within(districts: list[shapely.Geometry], count: int, chance: random.Random) -> list[Position]:
    """Evenly spread over the districts, and none in the sea."""
    tree, found = shapely.STRtree(districts), []
    west, south, east, north = shapely.total_bounds(districts)
    while len(found) < count:
        lats = np.round([chance.uniform(south, north) for _ in range(count)], 5)
        lons = np.round([chance.uniform(west, east) for _ in range(count)], 5)
        inside = np.unique(tree.query(shapely.points(lons, lats), "intersects")[0])
        found += zip(lats[inside].tolist(), lons[inside].tolist(), strict=True)
    return found[:count]


def _imported(folder: Path, points: list[Position], districts: list[shapely.Geometry]) -> Path:
    table, store = folder / "map.csv", folder / "geocoding"
    with table.open("w", encoding="utf-8", newline="") as out:
        writer = csv.writer(out)
        writer.writerow(["id", "name", "level", "lat", "lon", "geometry", "from", "to"])
        writer.writerows([f"s{n}", f"Село {n}", 0, *at] for n, at in enumerate(points))
        writer.writerows(
            [f"d{n}", f"Повіт {n}", 2, "", "", each.wkt, 1796, 1920]
            for n, each in enumerate(districts)
        )
    run_measured(command(store, "import", table))
    return store


def run(size: float, folder: Path, outlines: Path | None) -> Iterator[Row]:
    """Through the Python API, with the first 50 places described."""
    chance, count = random.Random(1), round(_POINTS * size)
    districts = _districts(outlines, chance)
    positions = _within(districts, count + _QUESTIONS, chance)
    points, asked = positions[:count], positions[count:]
    graph, (lats, lons) = archgraph.open(_imported(folder, points, districts)), np.array(points).T

    def holding(at: Position, limit: int = 50) -> set[str]:
        return {place.key for place in graph.places(at=at, when=1897, limit=limit).results}

    def scan_outlines(at: Position) -> set[str]:
        held = shapely.intersects(districts, shapely.Point(at[::-1]))
        return {f"map:d{n}" for n in np.flatnonzero(held)}

    def near(at: Position, limit: int = 50) -> set[str]:
        found = graph.places(near=at, km=_KM, when=1897, limit=limit).results
        return {place.key for place in found if place.level == 0}

    def scan_points(at: Position) -> set[str]:
        metres = earth().inv(np.full(count, at[1]), np.full(count, at[0]), lons, lats)[2]
        return {f"map:s{n}" for n in np.flatnonzero(metres <= _KM * 1000)}

    for work, ours, peer in (
        ("Reverse geocoding", holding, scan_outlines),
        (f"A {_KM} km radius", near, scan_points),
    ):
        if any(ours(at, 1000) != peer(at) for at in asked[:_SCANS]):
            raise AssertionError(f"{work}: the scan gives other answers")
        yield row(
            f"{work}, {count:,} points and {len(districts)} outlines",
            f"{median_ms(ours, asked[_SCANS:]):.2f} ms",
            f"plain scan: {median_ms(peer, asked[:_SCANS]):.2f} ms",
        )

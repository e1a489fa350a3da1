"""The step `names`: other names and populations, from a list that shares no ids with the atlas.

A row is a known settlement if they share a name, and it alone lies in the row's units or near the
row's position.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from anyascii import anyascii

from archgraph.atlas.own_tables import at_row, own_rows
from archgraph.atlas.steps import NamesStep
from archgraph.atlas.workbench import Workbench, folded
from archgraph.dates.parsing import period_between
from archgraph.formats.gazetteers.ukraine import NO_NAME, packaged_geonames
from archgraph.formats.reading.cells import parse_whole_number
from archgraph.formats.tables.units_above import is_unit_column, units_in
from archgraph.geometry.coordinates import parse_latitude, parse_longitude, point_of
from archgraph.geometry.distances import km_between
from archgraph.index.places.histories import type_id
from archgraph.model import Appellation, Citation, Place


class _Row(NamedTuple):
    file: str
    name: str
    # Each with its language.
    other_names: list[tuple[str, str]]
    units: list[str]
    position: tuple[float, float] | None
    population: int | None
    same_as: tuple[str, ...] = ()


def add_other_names(bench: Workbench, step: NamesStep) -> None:
    """Run the step."""
    settlements = _Settlements(bench, step)
    claims: dict[str, list[_Row]] = {}
    for row in _geonames(step) if step.geonames else _rows(bench, step):
        fitting = settlements.fitting(row)
        if len(fitting) == 1:
            claims.setdefault(fitting[0], []).append(row)
        else:
            reason = "rows fit several places" if fitting else "rows fit no known place"
            bench.left_out[row.file, reason] += 1
    for id_, rows in claims.items():
        if best := _surest(bench.places[id_], rows):
            names = tuple(_names(bench, step, bench.places[id_], best))
            part = Place(id=id_, names=names, population=best.population, same_as=best.same_as)
            bench.add(part, step.source)
        unused = len(rows) - 1 if best else len(rows)
        if unused:
            bench.left_out[rows[0].file, "rows fit the same place as another"] += unused


def _surest(place: Place, rows: list[_Row]) -> _Row | None:
    """Rows that claim one place are namesakes. Only a position tells which is the right one."""
    if len(rows) == 1:
        return rows[0]
    located = [row for row in rows if row.position]
    return min(located, key=lambda row: _km(place, row), default=None)


def _km(place: Place, row: _Row) -> float:
    points = filter(None, (point_of(location.wkt) for location in place.locations))
    distances = (km_between(*point, *row.position) for point in points if row.position)
    return min(distances, default=float("inf"))


def _rows(bench: Workbench, step: NamesStep) -> Iterator[_Row]:
    for path, row in own_rows(bench, step.source, step.file, step.mapping, "name"):
        fields = row.table.positions
        with at_row(path, row):
            others = [
                (text, field.partition(":")[2])
                for field in fields
                if field.partition(":")[0] == "variant_name"
                for text in row.values(field)
            ]
            units = [u.name for f in fields if is_unit_column(f) for u in units_in(f, row[f])]
            position = None
            if row["lat"] or row["lon"]:
                position = parse_latitude(row["lat"]), parse_longitude(row["lon"])
            population = parse_whole_number(row["population"]) if row["population"] else None
        yield _Row(Path(path).name, row["name"], others, units, position, population)


def _geonames(step: NamesStep) -> Iterator[_Row]:
    for each in packaged_geonames(step.geonames):
        texts = (each.name, *each.alternatenames)
        others = [(text, "") for text in texts if text and not NO_NAME.match(text)]
        position, same_as = (each.latitude, each.longitude), (f"geonames:{each.geonameid}",)
        yield _Row(step.source, each.name, others, [], position, each.population or None, same_as)


class _Settlements:
    def __init__(self, bench: Workbench, step: NamesStep) -> None:
        self._places, self._near_km = bench.places, step.near_km
        self._called: dict[str, dict[str, None]] = {}
        for id_ in bench.among(step.among):
            if bench.places[id_].level == 0:
                for name in bench.places[id_].names:
                    if name.name_kind == "official":
                        self._called.setdefault(folded(name.text), {})[id_] = None

    def fitting(self, row: _Row) -> list[str]:
        ids = self._named(row, [row.name])
        if not ids and row.position:
            # A list of the world calls Warszawa Warsaw. With a position, any name will do.
            ids = self._named(row, [text for text, _ in row.other_names])
        towns = [id_ for id_ in ids if self._is_town(id_)]
        # A town and the village beside it often share their name, and lists mean the town.
        return towns or ids

    def _named(self, row: _Row, names: list[str]) -> list[str]:
        ids = list({id_: None for name in names for id_ in self._called.get(folded(name), ())})
        if row.position:
            return [id_ for id_ in ids if _km(self._places[id_], row) <= self._near_km]
        wanted = {folded(unit) for unit in row.units}
        return [id_ for id_ in ids if wanted and wanted <= self._names_above(id_)]

    def _is_town(self, id_: str) -> bool:
        return any(type_id(each.word) == "town" for each in self._places[id_].types)

    def _names_above(self, id_: str) -> set[str]:
        seen, waiting = set[str](), [id_]
        while waiting:
            parents = {link.parent for link in self._places[waiting.pop()].subordinations}
            waiting += (parents & self._places.keys()) - seen
            seen.update(waiting)
        return {folded(name.text) for unit in seen for name in self._places[unit].names}


def _names(bench: Workbench, step: NamesStep, place: Place, row: _Row) -> Iterator[Appellation]:
    """Those that say something new: a name without its accents finds the place anyway."""
    own = {name.text for name in place.names}
    spellings = own | {text for text, _ in row.other_names}
    needless = own | {anyascii(text) for text in spellings if _is_accented_latin(text)}
    for text, language in row.other_names:
        if not (found := re.fullmatch(step.take, text)):
            bench.left_out[row.file, "names do not fit `take`"] += 1
            continue
        parts = found.groupdict("")
        if (name := parts["name"].strip()) not in needless:
            period = period_between(parts.get("from", ""), parts.get("to", ""))
            cited = (Citation(step.source),)
            yield Appellation(name, language, "variant", period=period, citations=cited)


def _is_accented_latin(text: str) -> bool:
    return not text.isascii() and any(letter.isascii() and letter.isalpha() for letter in text)

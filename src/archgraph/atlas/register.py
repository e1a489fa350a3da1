"""The step `register`: a list of settlements that names their units, and has no lasting ids.

An id is made of the place's name and those of its units. So it outlasts a new order of the rows,
a corrected position and a village's becoming a town.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from anyascii import anyascii

from archgraph.atlas.own_tables import at_row, own_rows
from archgraph.atlas.recipe_parts import period_of
from archgraph.atlas.steps import RegisterStep, RegisterUnit
from archgraph.atlas.workbench import Workbench
from archgraph.dates.period import Period
from archgraph.errors import InvalidValueError
from archgraph.formats.reading.tables import Row
from archgraph.geometry.coordinates import parse_latitude, parse_longitude, point_wkt
from archgraph.index.places.histories import type_id
from archgraph.model import Appellation, Citation, Classification, Location, Place, Subordination
from archgraph.model.base import fingerprint

# With the name before them, these hexadecimal digits tell the namesakes of any country apart.
_DIGITS = 8


class _Unit(NamedTuple):
    id: str
    # Its name and those above it.
    address: tuple[str, ...]
    # The first day on which it, and all the units above it, may have been there.
    since: int | None


class _Listed(NamedTuple):
    """A row. Namesakes in one unit are sorted as these are, and the first has the plain id."""

    rank: int
    position: tuple[float, ...]
    name: str
    type: str
    unit: _Unit
    file: str
    line: int


def slug(name: str) -> str:
    """A name as a part of an id.

    >>> slug("Łódź-Bałuty 2")
    'lodz-baluty-2'
    """
    return "-".join(re.findall("[a-z0-9]+", anyascii(name).lower()))


def add_register(bench: Workbench, step: RegisterStep) -> None:
    """Run the step."""
    register = _Register(bench, step)
    namesakes: dict[tuple[str, ...], list[_Listed]] = {}
    for path, row in own_rows(bench, step.source, step.file, step.mapping, "name"):
        with at_row(path, row):
            listed = register.read(row, str(path))
        namesakes.setdefault((listed.name, *listed.unit.address), []).append(listed)
    for address, rows in namesakes.items():
        for number, listed in enumerate(sorted(rows, key=lambda each: each[:2])):
            register.add_settlement(_id(listed.name, address, number), listed)


def _id(name: str, *identity: object) -> str:
    return f"{slug(name)}-{fingerprint(identity)[:_DIGITS]}"


class _Register:
    def __init__(self, bench: Workbench, step: RegisterStep) -> None:
        self._bench, self._step = bench, step
        self._date = period_of(step.date)
        self._cited = (Citation(step.source),)
        self._language = bench.options(step.source, {}).lang
        self._levels = sorted({rule.level for rule in step.units}, reverse=True)
        self._units: dict[tuple[str, ...], _Unit] = {(): _Unit(step.parent, (), None)}

    def read(self, row: Row, file: str) -> _Listed:
        if not row["name"]:
            raise InvalidValueError("the row has no name")
        position: tuple[float, ...] = ()
        if row["lat"] or row["lon"]:
            position = parse_latitude(row["lat"]), parse_longitude(row["lon"])
        unit = self._unit(tuple(row[f"in:{level}"] for level in self._levels))
        rank = 0 if type_id(row["type"]) == "town" else 1
        return _Listed(rank, position, row["name"], row["type"], unit, file, row.line)

    def add_settlement(self, id_: str, listed: _Listed) -> None:
        located = [point_wkt(*listed.position)] if listed.position else []
        place = Place(
            id=id_,
            level=0,
            names=(self._name(listed.name, None),),
            types=(Classification(listed.type, citations=self._cited),) if listed.type else (),
            subordinations=self._link(listed.unit, listed.unit.since),
            locations=tuple(Location(wkt, citations=self._cited) for wkt in located),
        )
        self._bench.add(place, self._step.source)
        self._bench.first_met[id_] = listed.file, listed.line

    def _unit(self, cells: tuple[str, ...]) -> _Unit:
        """The lowest of the units that these cells name, the highest first."""
        if cells not in self._units:
            above = self._unit(cells[:-1])
            level = self._levels[len(cells) - 1]
            self._units[cells] = self._new_unit(cells[-1], level, above) if cells[-1] else above
        return self._units[cells]

    def _new_unit(self, cell: str, level: int, above: _Unit) -> _Unit:
        rule, name = _rule_for(cell, level, self._step.units)
        own_since = period_of(rule.since).first if rule.since else None
        since = max((day for day in (own_since, above.since) if day is not None), default=None)
        id_ = _id(name, name, above.id, rule.type)
        place = Place(
            id=id_,
            level=level,
            names=(self._name(name, own_since),),
            types=(Classification(rule.type, citations=self._cited),),
            subordinations=self._link(above, since),
        )
        self._bench.add(place, self._step.source)
        return _Unit(id_, (name, *above.address), since)

    def _name(self, text: str, since: int | None) -> Appellation:
        """The register attests a name on its own date, and says nothing of earlier years."""
        if since is None:
            return Appellation(text, self._language, attested=self._date, citations=self._cited)
        return Appellation(text, self._language, period=self._from(since), citations=self._cited)

    def _link(self, parent: _Unit, since: int | None) -> tuple[Subordination, ...]:
        if not parent.id:
            return ()
        if since is None:
            return (Subordination(parent.id, attested=self._date, citations=self._cited),)
        return (Subordination(parent.id, period=self._from(since), citations=self._cited),)

    def _from(self, since: int) -> Period:
        """Possible from that day, and certain from the register's."""
        return Period(since, max(since, self._date.first))


def _rule_for(cell: str, level: int, rules: Sequence[RegisterUnit]) -> tuple[RegisterUnit, str]:
    for rule in rules:
        if rule.level == level and (found := re.fullmatch(rule.name, cell)):
            return rule, found[1]
    raise InvalidValueError(f"“{cell}” fits no `unit` of level {level}")

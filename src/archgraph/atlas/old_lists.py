"""The step `old-list`: a province's settlements as an official list of one year gives them.

A place that lives on gives its name and unit of that year to today's settlement. Any other
becomes a place of its own.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from archgraph import limits
from archgraph.atlas.classifier import rows_of
from archgraph.atlas.pairing import OldPlace, Settlement, astray, is_renamed, likeness, pair
from archgraph.atlas.recipe_parts import period_of
from archgraph.atlas.steps import OldListStep
from archgraph.atlas.workbench import Workbench, folded, read_json
from archgraph.dates.days import BEFORE_ALL
from archgraph.dates.period import ALWAYS, UNKNOWN, Period
from archgraph.errors import InvalidValueError, RequestError
from archgraph.formats.reading.cells import parse_whole_number
from archgraph.geometry.coordinates import parse_latitude, parse_longitude, point_of, point_wkt
from archgraph.model import (
    Appellation,
    Citation,
    Classification,
    Connection,
    Location,
    Place,
    Subordination,
)
from archgraph.model.base import fingerprint
from archgraph.names.place_types import split_type_word
from archgraph.names.scoring import SAME_NAME

_FATES = ("", "gone", "merged")
_UNIT_LEVEL = 1

# The fields that every row of a list must have.
_NEEDED = ("name", "district")


def add_old_list(bench: Workbench, step: OldListStep) -> None:
    """Run the step."""
    _OldList(bench, step).run()


class _OldList:
    def __init__(self, bench: Workbench, step: OldListStep) -> None:
        self._bench, self._step = bench, step
        self._shown, self._cited = period_of(step.shows), (Citation(step.source),)
        self._language = bench.options(step.source, {}).lang
        self._districts = [
            id_
            for id_, place in bench.places.items()
            if any(link.parent == step.province for link in place.subordinations)
        ]
        if not self._districts:
            raise RequestError(f"no place so far lies in the province “{step.province}”")
        self._district_called: dict[str, str] = {}
        self._ids: Counter[str] = Counter()

    def run(self) -> None:
        places = list(self._read())
        for place in list(astray(places)):
            place.position, place.names_today, place.fate = None, [], ""
            self._leave("positions lie far from their unit")
        for unit in dict.fromkeys(place.unit for place in places if place.unit[1]):
            self._add_unit(unit)
        self._describe_units()
        pairs = pair(places, list(self._settlements()))
        for place in places:
            if place in pairs.same:
                self._add_to_settlement(place, pairs.same[place])
            else:
                self._add_place(place, pairs.merged.get(place, ""))

    def _leave(self, reason: str) -> None:
        self._bench.left_out[Path(self._step.file).name, reason] += 1

    def _read(self) -> Iterator[OldPlace]:
        step = self._step
        for where, row in _listed_rows(self._bench, step.source, step.file, step.mapping):
            try:
                place = self._old_place(row)
            except InvalidValueError as error:
                raise RequestError(f"{where}: {error}") from None
            # A village may be called Mill, and a station may have grown into one.
            is_vouched_for = place.type or place.position
            if step.leave and not is_vouched_for and re.search(step.leave, place.name, re.I):
                self._leave("rows are no settlements")
            else:
                yield place

    def _old_place(self, row: dict[str, str]) -> OldPlace:
        name, _, word = row["name"].rpartition(" ")
        if not (name and word in self._step.types):
            name, word = row["name"], row.get("type", "")
        place = OldPlace(name.strip(), self._unit_of(row), self._step.types.get(word, word))
        if row.get("lat") or row.get("lon"):
            place.position = parse_latitude(row.get("lat", "")), parse_longitude(row.get("lon", ""))
        if row.get("population"):
            place.population = parse_whole_number(row["population"])
        place.names_today = list(filter(None, row.get("name_today", "").split("|")))
        place.fate = row.get("fate", "").casefold()
        if place.fate not in _FATES:
            raise InvalidValueError(f"the fate “{place.fate}” is neither gone nor merged")
        return place

    def _unit_of(self, row: dict[str, str]) -> tuple[str, str]:
        """The id of the row's district, and the bare name of its unit."""
        name = split_type_word(row.get("district", ""))[0]
        if name not in self._district_called:
            score, id_ = max(
                (likeness(name, each.text), id_)
                for id_ in self._districts
                for each in self._bench.places[id_].names
            )
            if score < SAME_NAME:
                raise InvalidValueError(f"“{name}” is no district of “{self._step.province}”")
            self._district_called[name] = id_
        return self._district_called[name], split_type_word(row.get("unit", ""))[0]

    def _settlements(self) -> Iterator[Settlement]:
        """Those that may be as old as the list."""
        for id_ in self._bench.among(self._step.among):
            place = self._bench.places[id_]
            point = next(filter(None, (point_of(each.wkt) for each in place.locations)), None)
            years = (name.period or ALWAYS for name in place.names if name.name_kind == "official")
            if point and not place.level and any(p.first <= self._shown.last for p in years):
                yield Settlement(id_, point, tuple(dict.fromkeys(n.text for n in place.names)))

    def _unit_id(self, unit: tuple[str, str]) -> str:
        return f"{self._step.prefix}-{fingerprint((unit[0], folded(unit[1])))}"

    def _years(self, district: str) -> Period:
        """Certain in the list's year, and possible in the stretch while the district lasted."""
        stretch, life = self._step.stretch.period, self._bench.life(district)
        first, last = max(stretch.first, life.first), min(stretch.last, life.last)
        shown = self._shown
        return Period(min(first, shown.first), shown.first, shown.last, max(last, shown.last))

    def _add_unit(self, unit: tuple[str, str]) -> None:
        years = self._years(unit[0])
        place = Place(
            id=self._unit_id(unit),
            level=_UNIT_LEVEL,
            names=(Appellation(unit[1], self._language, period=years, citations=self._cited),),
            types=(Classification(self._step.unit_type),),
            subordinations=(Subordination(unit[0], period=years, citations=self._cited),),
        )
        self._bench.add(place, self._step.source)

    def _describe_units(self) -> None:
        if not (table := self._step.units):
            return
        rows = list(_listed_rows(self._bench, table.source, table.file, table.mapping))
        for where, row in rows:
            try:
                unit = self._unit_of({"district": row["district"], "unit": row["name"]})
            except InvalidValueError as error:
                raise RequestError(f"{where}: {error}") from None
            if (id_ := self._unit_id(unit)) not in self._bench.places:
                self._bench.left_out[Path(table.file).name, "rows fit no unit of the list"] += 1
                continue
            (listed, *_) = self._bench.places[id_].names
            if misplaced := _names_of_another_unit(row, [each for _, each in rows]):
                self._bench.left_out[Path(table.file).name, "names are another unit's"] += 1
            names = tuple(
                Appellation(
                    split_type_word(text)[0],
                    field.removeprefix("name:"),
                    period=listed.period,
                    citations=(Citation(table.source),),
                )
                for field, text in row.items()
                if field.startswith("name:") and field not in misplaced
            )
            same_as = tuple(filter(None, row.get("same_as", "").split("|")))
            self._bench.add(Place(id=id_, names=names, same_as=same_as), table.source)

    def _link(self, place: OldPlace) -> tuple[Subordination, ...]:
        parent = self._unit_id(place.unit) if place.unit[1] else place.unit[0]
        years = self._years(place.unit[0])
        return (Subordination(parent, period=years, citations=self._cited),)

    def _until(self, last: int) -> Period:
        return Period(BEFORE_ALL, BEFORE_ALL, self._shown.last, last)

    def _add_to_settlement(self, place: OldPlace, id_: str) -> None:
        """A name of unknown age that is not the list's was given after the list's years."""
        after = self._years(place.unit[0]).last + 1
        names = []
        for name in self._bench.places[id_].names:
            period = name.period or ALWAYS
            is_open = period.first == BEFORE_ALL and after <= period.latest_start <= period.last
            is_own = name.name_kind == "official" and name.lang == self._bench.recipe.language
            if is_open and is_own and is_renamed(place.name, name.text):
                name = replace(name, period=replace(period, first=after))
            names.append(name)
        self._bench.change(id_, names=tuple(names))
        old = Appellation(
            place.name,
            self._language,
            "former",
            period=self._until(period_of(self._step.gone_by).first - 1),
            attested=self._shown,
            citations=self._cited,
        )
        part = Place(id=id_, names=(old,), subordinations=self._link(place))
        self._bench.add(part, self._step.source)

    def _add_place(self, place: OldPlace, merged_into: str) -> None:
        id_ = f"{self._step.prefix}-{fingerprint((*place.unit, place.name, place.type))}"
        self._ids[id_] += 1
        if self._ids[id_] > 1:
            id_ += f"-{self._ids[id_]}"
        # One that stands but is in no register of ours lies beyond a border.
        stands = place.position and not (place.fate or merged_into)
        last = UNKNOWN.last if stands else period_of(self._step.gone_by).last
        years = Period(BEFORE_ALL, self._shown.first, self._shown.last, last)
        position = point_wkt(*place.position) if place.position else ""
        # When it was merged is not known, so later parents are left to its successor.
        apart = self._years(place.unit[0]) if merged_into else None
        own = Place(
            id=id_,
            level=0,
            population=place.population or None,
            names=(Appellation(place.name, self._language, period=years, citations=self._cited),),
            types=(Classification(place.type),) if place.type else (),
            subordinations=self._link(place),
            locations=(Location(position, period=apart, citations=self._cited),)
            if position
            else (),
            connections=(Connection(merged_into, "successor"),) if merged_into else (),
        )
        self._bench.add(own, self._step.source)


def _names_of_another_unit(row: Mapping[str, str], rows: Sequence[Mapping[str, str]]) -> set[str]:
    """The fields with a name that another unit of the district has too, and fits better."""
    return {
        field
        for other in rows
        if other.get("district") == row["district"]
        for field, text in row.items()
        if field.startswith("name:") and other.get(field) == text
        if likeness(text, other.get("name", "")) > likeness(text, row["name"])
    }


def _listed_rows(
    bench: Workbench, source: str, file: str, mapping: dict[str, Any]
) -> Iterator[tuple[str, dict[str, str]]]:
    """Where each row stands, for messages, and its filled fields."""
    options = bench.options(source, mapping)
    for path in bench.files.paths(source, file):
        if path.suffix.lower() != ".json":
            for row in rows_of(path, options, *_NEEDED):
                where = f"{path}, line {row.line}"
                if not row["name"]:
                    raise RequestError(f"{where}: the row has no name")
                fields = {field: row[field] for field in row.table.positions if row[field]}
                yield where, {"district": "", **fields}
            continue
        columns = options.mapping.for_file(path.name)
        content = read_json(path, numbers_as_text=True)
        found = ((at, columns.apply(cells)) for at, cells in _objects(content, path))
        rows = [(f"{path}, at {at}", row) for at, row in found if row.keys() >= set(_NEEDED)]
        if not rows:
            raise RequestError(f"{path}: by the mapping, nothing has both a name and a district")
        yield from rows


def _objects(
    value: Any, path: Path, at: str = "", key: str = "", above: dict[str, str] | None = None
) -> Iterator[tuple[str, dict[str, str]]]:
    """Each object's JSON pointer and its cells.

    The cells of an object around it are `KEY/cell`, after the key under which that one stands.
    """
    if at.count("/") > limits.NESTING:
        raise RequestError(f"{path}: the JSON is nested more than {limits.NESTING} deep")
    if isinstance(value, list):
        for number, item in enumerate(value):
            yield from _objects(item, path, f"{at}/{number}", key, above)
    elif isinstance(value, dict):
        own = dict(_cells(value))
        yield at or "/", own | (above or {})
        around = (above or {}) | {f"{key or 'top'}/{name}": text for name, text in own.items()}
        for name, inner in value.items():
            yield from _objects(inner, path, f"{at}/{name}", name, around)


def _cells(item: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """A list of texts or numbers is one cell, and also `key.1`, `key.2` and so on."""
    for key, value in item.items():
        if isinstance(value, str):
            yield key, " ".join(value.split())
        elif isinstance(value, list) and all(isinstance(each, str) for each in value):
            yield key, "|".join(value)
            yield from ((f"{key}.{number}", each) for number, each in enumerate(value, 1))

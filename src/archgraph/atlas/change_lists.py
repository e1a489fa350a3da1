"""Lists of changes, read into one form: our own table, and the border harmonization toolkit's."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any, NamedTuple

from archgraph.atlas.own_tables import at_row, own_rows
from archgraph.atlas.steps import ChangeList
from archgraph.atlas.workbench import Workbench, read_json
from archgraph.dates.days import AFTER_ALL, BEFORE_ALL
from archgraph.dates.parsing import parse_period
from archgraph.dates.period import Period
from archgraph.errors import InvalidValueError, RequestError
from archgraph.formats.reading.tables import Row

# For each kind of change, whether its row needs the column `to`.
_KINDS = {
    "made": False,
    "abolished": False,
    "renamed": True,
    "merged": True,
    "split": True,
    "transferred": True,
    "ceded": True,
}
_COLUMNS = {"date", "change", "unit", "to", "from", "parent", "act", "url", "note"}
_INSIDE = "HOMELAND"


class Act(NamedTuple):
    title: str
    url: str


@dataclass(frozen=True)
class Change:
    """Units are as the list calls them. Land passes from the `givers` to the `takers`.

    A transfer's givers are the units that move, and a renaming's giver is the unit.
    """

    # `land`, `transferred` or `renamed`.
    kind: str
    when: Period
    givers: tuple[str, ...] = ()
    takers: tuple[str, ...] = ()
    # The givers that end, and the takers that begin.
    ending: tuple[str, ...] = ()
    beginning: tuple[str, ...] = ()
    # A merger's or a split's takers begin too, unless they are there already.
    may_begin: bool = False
    # Of the units that begin or are transferred.
    parent: str = ""
    old_name: str = ""
    new_name: str = ""
    acts: tuple[Act, ...] = ()
    note: str = ""
    source: str = ""
    # The file and the line or item, for messages.
    where: str = ""


class Listing(NamedTuple):
    changes: list[Change]
    # Before the first change: each unit and its parent, where the list says so.
    parents: list[tuple[str, str]]


def read_list(bench: Workbench, listed: ChangeList) -> Listing:
    """Raises RequestError, with the file and the line."""
    if listed.format == "border-harmonization":
        return _Toolkit(bench, listed).listing()
    changes, options = [], bench.options(listed.source, listed.mapping)
    for path, row in own_rows(
        bench, listed.source, listed.file, listed.mapping, "date", "change", "unit"
    ):
        with at_row(path, row):
            when = _date(row["date"], row.date_order(options, "date"))
            changes.append(_change_of(row, when, listed.source, f"{path}, line {row.line}"))
        for column in row.table.positions.keys() - _COLUMNS:
            if row[column]:
                bench.left_out[path.name, f"cells stand in the unknown column “{column}”"] += 1
    return Listing(changes, [])


def _date(text: str, order: str) -> Period:
    unclear = InvalidValueError(f"“{text}” is no clear date: write 1938-04-01, or a year alone")
    try:
        when = parse_period(text, order)
    except InvalidValueError:
        raise unclear from None
    if not BEFORE_ALL < when.first <= when.last < AFTER_ALL:
        raise unclear
    return when


def _change_of(row: Row, when: Period, source: str, where: str) -> Change:
    kind = row["change"].casefold()
    units, to = tuple(row.values("unit")), tuple(row.values("to"))
    if kind not in _KINDS:
        raise InvalidValueError(f"“{row['change']}” is not one of {', '.join(_KINDS)}")
    if not units or (_KINDS[kind] and not to):
        raise InvalidValueError(f"“{kind}” needs the column “{'to' if units else 'unit'}” filled")
    if kind in ("renamed", "transferred", "merged") and len(to) > 1:
        raise InvalidValueError(f"“{kind}” takes one value in the column “to”")
    if kind == "made" and to:
        raise InvalidValueError("“made” takes no “to”: name its parent under “parent”")
    if kind not in ("made", "renamed", "transferred") and row["from"]:
        raise InvalidValueError(f"“{kind}” takes no “from”: name those that give land under “unit”")
    acts = tuple(
        Act(*pair) for pair in zip_longest(row.values("act"), row.values("url"), fillvalue="")
    )
    about: dict[str, Any] = {"acts": acts, "note": row["note"], "source": source, "where": where}
    match kind:
        case "renamed":
            return Change(kind, when, units, old_name=row["from"], new_name=to[0], **about)
        case "transferred":
            return Change(kind, when, units, parent=to[0], **about)
        case "made":
            givers = tuple(row.values("from"))
            return Change("land", when, givers, units, (), units, parent=row["parent"], **about)
        case "ceded":
            return Change("land", when, units, to, **about)
    may_begin = kind != "abolished"
    return Change("land", when, units, to, units, (), may_begin, row["parent"], **about)


class _Toolkit:
    """Its state nests countries, regions and districts. Units abroad begin when they are gained."""

    def __init__(self, bench: Workbench, listed: ChangeList) -> None:
        self._source = listed.source
        (self._path, *_), (state, *_) = (
            bench.files.paths(listed.source, name) for name in (listed.file, listed.state)
        )
        try:
            countries = dict(read_json(state)["unit_hierarchy"])
            inside = countries.pop(_INSIDE)
            self._parents = [(unit, region) for region in inside for unit in inside[region]]
            self._regions_abroad = {r: list(u) for c in countries.values() for r, u in c.items()}
        except (KeyError, TypeError, AttributeError, ValueError):
            raise RequestError(f"{state}: it has no `unit_hierarchy` with {_INSIDE}") from None
        self._abroad = {unit for units in self._regions_abroad.values() for unit in units}

    def listing(self) -> Listing:
        items = read_json(self._path)
        if not isinstance(items, list):
            raise RequestError(f"{self._path}: it is not a list of changes")
        dated = []
        for number, item in enumerate(items, 1):
            where = f"{self._path}, item {number}"
            try:
                # Changes of one day that have no order come after those that have one.
                order = item.get("order", float("inf"))
                dated += [(each.when, order, each) for each in self._changes(item, where)]
            except InvalidValueError as error:
                raise RequestError(f"{where}: {error}") from None
            except (KeyError, IndexError, TypeError, AttributeError) as error:
                raise RequestError(f"{where}: it is not a change ({error!r})") from None
        dated.sort(key=lambda each: each[:2])
        return Listing([change for *_, change in dated], self._parents)

    def _changes(self, item: dict[str, Any], where: str) -> Iterator[Change]:
        when, matter = _date(item["date"], "dmy"), item["matter"]
        pairs = zip_longest(item.get("sources", ()), item.get("links", ()), fillvalue="")
        about: dict[str, Any] = {
            "acts": tuple(Act(*pair) for pair in pairs),
            "note": item.get("description", ""),
            "source": self._source,
            "where": where,
        }
        match matter["change_type"]:
            case "OneToMany":
                yield from self._land(when, [matter["take_from"]], matter["take_to"], about)
            case "ManyToOne":
                yield from self._land(when, matter["take_from"], [matter["take_to"]], about)
            case "ChangeAdmState":
                yield from self._move(when, matter["take_from"], matter["take_to"], about)
            case "UnitReform":
                # Other reforms move a seat, of which the atlas says nothing.
                if new := matter["after_reform"].get("current_name"):
                    old = matter["current_name"]
                    yield Change("renamed", when, (old,), old_name=old, new_name=new, **about)
            case other:
                raise InvalidValueError(f"“{other}” is no known kind of change")

    def _land(
        self, when: Period, givers: list[Any], takers: list[Any], about: dict[str, Any]
    ) -> Iterator[Change]:
        def names(units: list[Any], flag: str = "") -> tuple[str, ...]:
            chosen = (unit for unit in units if not flag or unit.get(flag))
            every = (unit.get("current_name") or unit["district"]["name_id"] for unit in chosen)
            return tuple(name for name in every if name not in self._abroad)

        addresses = [unit["new_district_address"] for unit in takers if unit.get("create")]
        yield Change(
            "land",
            when,
            names(givers),
            names(takers),
            ending=names(givers, "delete_unit"),
            beginning=names(takers, "create"),
            parent=addresses[0][1] if addresses else "",
            **about,
        )

    def _move(
        self, when: Period, old: list[str], new: list[str], about: dict[str, Any]
    ) -> Iterator[Change]:
        """An address is a country and a region, and perhaps a district."""
        region, unit = new[1], (new[-1],)
        if new[0] != _INSIDE:
            yield Change("land", when, unit, ending=unit, **about)
        elif old[0] == _INSIDE:
            yield Change("transferred", when, unit, parent=region, **about)
        else:
            if unit == (region,):
                yield Change("land", when, takers=unit, beginning=unit, **about)
            gained = tuple(self._regions_abroad.get(region, ())) if unit == (region,) else unit
            self._abroad -= set(gained)
            yield Change("land", when, takers=gained, beginning=gained, parent=region, **about)

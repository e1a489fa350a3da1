"""The step `beginnings`: nothing is said of a place before it was founded or made."""

from collections.abc import Iterable
from typing import TypeVar

from msgspec.structs import replace

from archgraph.atlas.own_tables import at_row, citations_of, own_rows
from archgraph.atlas.recipe_parts import period_of
from archgraph.atlas.steps import BeginningsStep
from archgraph.atlas.workbench import Workbench
from archgraph.dates.period import ALWAYS, Period
from archgraph.errors import InvalidValueError
from archgraph.index.places.naming import OFFICIAL_KINDS
from archgraph.model import Citation, Statement, Subordination

S = TypeVar("S", bound=Statement)


def add_beginnings(bench: Workbench, step: BeginningsStep) -> None:
    """Run the step."""
    children: dict[str, list[str]] = {}
    for id_, place in bench.places.items():
        for parent in {link.parent for link in place.subordinations}:
            children.setdefault(parent, []).append(id_)
    for path, row in own_rows(bench, step.source, step.file, step.mapping, "id", "from"):
        with at_row(path, row):
            id_, before, began = row["id"], row["before"], period_of(row["from"])
            for each in filter(None, (id_ or " ", before)):
                if each not in bench.places:
                    raise InvalidValueError(f"“{each.strip()}” is the id of no place so far")
            life = bench.life(id_)
            if began.first > life.last:
                raise InvalidValueError(f"“{id_}” had ended by {row['from']}")
        cited = citations_of(row) or (Citation(step.source),)
        if life.first < began.first:
            earlier = Period(life.first, began.last, life.first, began.last)
            for child in children.get(id_, ()):
                _move_child(bench, child, id_, before, earlier, began, cited)
        _cut_back(bench, id_, began, cited)
        bench.contributors[id_].add(step.source)


def _move_child(
    bench: Workbench,
    child: str,
    unit: str,
    before: str,
    earlier: Period,
    began: Period,
    cited: tuple[Citation, ...],
) -> None:
    """Until the unit was made, its child stood under the unit `before`, or else one step higher."""
    links = []
    for link in bench.places[child].subordinations:
        if link.parent != unit:
            links.append(link)
            continue
        links += _from([link], began) if link.period else [link]
        first = max(earlier.first, (link.period or bench.life(child)).first)
        above = [Subordination(before)] if before else bench.places[unit].subordinations
        for upper in above:
            held = upper.period or bench.life(upper.parent)
            start, end = max(first, held.first), min(earlier.last, held.last)
            if start <= end and first < began.first:
                period = Period(start, end, start, end)
                links.append(Subordination(upper.parent, period=period, citations=cited))
    bench.change(child, subordinations=tuple(links))


def _cut_back(bench: Workbench, id_: str, began: Period, cited: tuple[Citation, ...]) -> None:
    """A name that ended earlier stays as a variant, so that it still finds the place."""
    place = bench.places[id_]
    names = []
    for name in place.names:
        if name.name_kind not in OFFICIAL_KINDS or (name.period or ALWAYS).first >= began.first:
            names.append(name)
        elif later := _from([name], began):
            names.append(replace(later[0], citations=tuple(dict.fromkeys(name.citations + cited))))
        else:
            names.append(replace(name, name_kind="variant"))
    locations = []
    for location in place.locations:
        for later_location in _from([location], began) if location.period else [location]:
            locations.append(later_location)
            if location in bench.drawings:
                bench.drawings[later_location] = bench.drawings[location]
    dated = _from((link for link in place.subordinations if link.period), began)
    ended = {
        link.parent
        for link in place.subordinations
        if link.parent in bench.places and bench.life(link.parent).last < began.first
    }
    undated = [link for link in place.subordinations if not (link.period or link.parent in ended)]
    bench.change(
        id_, names=tuple(names), locations=tuple(locations), subordinations=(*undated, *dated)
    )


def _from(statements: Iterable[S], began: Period) -> list[S]:
    """Those that may hold from then on, each no earlier than then."""
    kept = []
    for statement in statements:
        period = statement.period or ALWAYS
        if period.first >= began.first:
            kept.append(statement)
        elif period.last >= began.first:
            period = replace(
                period,
                first=began.first,
                latest_start=min(max(period.latest_start, began.last), period.last),
                earliest_end=max(period.earliest_end, began.first),
            )
            kept.append(replace(statement, period=period, from_text=""))
    return kept

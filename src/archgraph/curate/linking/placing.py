"""Puts each learned place under the units that hold its neighbours, or else its seat."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping

from archgraph.curate.descriptions.named import Named
from archgraph.curate.linking.learning import Learned
from archgraph.curate.matching.known import Known, KnownPlaces
from archgraph.curate.matching.matcher import Matched
from archgraph.curate.matching.traditions import first_year_of
from archgraph.curate.neighbours import Neighbourhoods
from archgraph.dates.days import BEFORE_ALL, day_number
from archgraph.dates.spans import Spans, union
from archgraph.model import Inference

_VOLOST, _DISTRICT = 1, 2


def place_by_neighbours(
    known: KnownPlaces,
    records: Iterable[Matched],
    learned: Mapping[Named, Learned],
    id_of: Callable[[Learned], str],
) -> Iterator[Inference]:
    """`learned` has the place of each wording that no gazetteer knows."""
    company: dict[Learned, set[Known]] = defaultdict(set)
    for match in {match for each in records for _, match in (*each.main, *each.mentioned)}:
        if not match.named.is_unit and (place := learned.get(match.named)):
            company[place].update(match.company.near)
    neighbourhoods = Neighbourhoods(known)
    for place in sorted(company, key=id_of):
        units = list(_loaded_units(place))
        neighbours = company[place].union(*(_members(known, unit) for unit in units))
        # Two places in one title, and no district for either, need not lie near each other.
        if len(neighbours) < 2 and not place.parents:
            continue
        # While a district that the descriptions name was alive, they say where the place lay.
        named = (unit.life for unit in units if unit.level in (_VOLOST, _DISTRICT))
        settled = union((life.first, life.last) for life in named)
        id_ = id_of(place)
        if inference := neighbourhoods.inference(f"near-{id_}", id_, neighbours, settled):
            yield inference
    for unit in dict.fromkeys(learned.values()):
        if unit.seat and unit.level and not unit.parents:
            id_, never = id_of(unit), _days_without_its_type(unit)
            inference = neighbourhoods.inference(f"near-{id_}", id_, [unit.seat], never, unit.level)
            if inference:
                yield inference


def _days_without_its_type(unit: Learned) -> Spans:
    year = first_year_of(unit.usual.word)
    return ((BEFORE_ALL, day_number(year, 1, 1) - 1),) if year else ()


def _loaded_units(place: Learned) -> Iterator[Known]:
    """The nearest ones above it."""
    for parent in place.parents:
        yield from [parent] if isinstance(parent, Known) else _loaded_units(parent)


def _members(known: KnownPlaces, unit: Known) -> Iterator[Known]:
    """The settlements that a gazetteer puts in a volost or a council. A district is too large."""
    if unit.level == _VOLOST:
        yield from known.places_under(unit)

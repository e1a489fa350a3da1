"""Finds the settlement that a unit is called after, which places a unit that is not loaded."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Protocol

from archgraph.curate.descriptions.forms import dictionary_forms
from archgraph.curate.descriptions.lexicon import adjective_in
from archgraph.curate.descriptions.named import Named
from archgraph.curate.matching.candidates import CandidateFinder
from archgraph.curate.matching.grounds import MARGIN_KM, Point
from archgraph.curate.matching.known import Known, KnownPlaces
from archgraph.curate.matching.traditions import was_often_redrawn
from archgraph.geometry.distances import flat_km
from archgraph.index.places.naming import OFFICIAL_KINDS
from archgraph.names.derivation import derivation_likeness
from archgraph.names.scoring import SAME_NAME

# A unit lies this near the seat of the unit above it, and mostly within the second distance.
_NEAR_THE_SEAT_ABOVE_KM, _AROUND_THE_SEAT_ABOVE_KM = 130, 80
# A seat is chosen among namesakes if it has so many times the inhabitants of the next.
_MUCH_LARGER = 3
# Seats that are less alike than the best by this much are not weighed.
_NEARLY_AS_ALIKE = 0.035
# Around the seat above, a name with a slip counts from this likeness.
_WITH_A_SLIP = 0.8


class Units(Protocol):
    """What is known of an archive's units."""

    home: list[Known]

    def loaded_as(self, unit: Named) -> Sequence[Known]: ...

    def stood(self, place: Known, unit: Named) -> bool: ...

    def districts_of(self, named: Named, /) -> list[Known]: ...


class Seats:
    """For one archive."""

    def __init__(self, known: KnownPlaces, settlements: CandidateFinder, units: Units) -> None:
        self._known, self.settlements, self._units = known, settlements, units
        self.of = cache(self._seat_of)
        self.possible = cache(self._possible)
        self.points_called = cache(self._points_called)

    def _possible(self, unit: Named) -> dict[Known, float]:
        """The settlements that it may be called after, each with the likeness of its name."""
        above = self._units.districts_of(unit)

        def fitting(found: Iterable[tuple[Known, str]], least: float) -> dict[Known, float]:
            alike: dict[Known, float] = {}
            for place, name in found:
                likeness = derivation_likeness(unit.text, name)
                if (
                    likeness >= max(least, alike.get(place, 0))
                    and place.may_be_a_settlement
                    and (not above or self._known.is_within(place, above, MARGIN_KM))
                    and self.is_near_those_above(place, unit)
                ):
                    alike[place] = likeness
            return alike

        if exact := fitting(self.settlements.called_after(unit.text), SAME_NAME):
            return exact
        lists = [self.settlements.places_in(each, unit.text) for each in above if each.level == 2]
        lists += [
            self.settlements.places_around(point, unit.text, _AROUND_THE_SEAT_ABOVE_KM)
            for point in self._points_above(unit)
        ]
        return fitting(
            (one for each in lists for one in each.called_after(unit.text)), _WITH_A_SLIP
        )

    def _seat_of(self, unit: Named) -> Known | None:
        """The one of those that stands out."""
        is_a_volost = unit.level == 1
        if is_a_volost and not any(each.level == 2 for each in self._units.districts_of(unit)):
            return None
        alike = self.possible(unit)
        # A catalogue may call an old place by a new raion, but no uyezd is called after a new town.
        seats = [p for p in alike if was_often_redrawn(unit) or self._units.stood(p, unit)]
        if not is_a_volost:
            home = self._units.home
            seats = [p for p in seats if self._known.is_within(p, home, MARGIN_KM)] or seats
            seats = [place for place in seats if self._known.was_a_town(place)] or seats
        best = max((alike[place] for place in seats), default=0)
        nearly = _NEARLY_AS_ALIKE if is_a_volost else 2 * _NEARLY_AS_ALIKE
        seats = [place for place in seats if alike[place] >= best - nearly]
        first, second = (*sorted(seats, key=lambda place: -place.population), None, None)[:2]
        if first and second and not is_a_volost:
            return first if first.population > _MUCH_LARGER * second.population else None
        return None if second else first

    def _points_above(self, unit: Named) -> list[Point]:
        """An okruha is in no gazetteer, but its raions lie around its seat."""
        seats = (self.of(each) for each in unit.within if not self._units.loaded_as(each))
        return [seat.position for seat in seats if seat and seat.position]

    def is_near_those_above(self, place: Known, unit: Named) -> bool:
        here, points = place.position, self._points_above(unit)
        if here is None or not points:
            return True
        return any(flat_km(here, point) <= _NEAR_THE_SEAT_ABOVE_KM for point in points)

    def adjectives_for(self, unit: Named) -> list[str]:
        """What loaded units of other types are called that have the same seat: "Одеський"."""
        seat = self.of(unit)
        names = (
            name.text
            for other in (self._known.above(seat) if seat else ())
            for name in other.names
            if name.kind in OFFICIAL_KINDS and adjective_in(name.text)
        )
        return sorted({name for name in names if derivation_likeness(unit.text, name) >= SAME_NAME})

    def _points_called(self, name: str) -> list[Point]:
        """Where the places lie that may be a landmark of this name: towns, or seats of units."""
        forms = (name, *dictionary_forms(name))
        found = [entry for form in forms for entry in self._known.named(form)]
        places = {place for place, _ in (*found, *self.settlements.called_after(name))}
        known_best = [p for p in places if p.level or p.is_town or self._known.level_of_seat(p)]
        return [place.position for place in known_best or places if place.position]

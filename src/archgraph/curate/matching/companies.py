"""Which names of an archive stand together, and so which places each should lie among."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from archgraph.curate.descriptions.named import Named, letters_of
from archgraph.curate.descriptions.records import Described
from archgraph.curate.matching.known import Known, KnownPlaces
from archgraph.curate.matching.surroundings import Company
from archgraph.curate.matching.units import UnitMatcher

# A record that lists more places than this says little of where each lies.
_LONGEST_LIST = 150
# Beyond what a rough map explains.
_STRAY_KM = 8
# Words that name settlements of one neighbourhood. Headings and the rest may be of any region.
_LISTED = ("announced", "council", "leading", "listed")


class Listing(NamedTuple):
    """The settlements that one record names."""

    names: tuple[Named, ...]
    # Some are only mentioned beside the others, as the villages of a parish or a council are.
    is_a_parish: bool


def listing_of(described: Described) -> Listing:
    main, mentioned = (
        [each.named for each in part if each.named.cue in _LISTED and not each.named.is_unit]
        for part in (described.main, described.mentioned)
    )
    has_a_council = any(each.cue == "council" for each in main)
    return Listing((*main, *mentioned), bool(mentioned) or has_a_council)


def _group_of(unit: Named) -> Hashable:
    """What tells a unit from others in one archive: its name, and that of the unit above."""
    above = next(iter((*unit.within, *unit.presumed_units())), None)
    return (
        unit.level,
        letters_of(unit.text),
        letters_of(above.text) if above and unit.level == 1 else "",
    )


class Companies:
    """For one archive. It knows no place until `note_found` has been called."""

    def __init__(
        self,
        known: KnownPlaces,
        units: UnitMatcher,
        names: Iterable[Named],
        listings: Iterable[Listing],
    ) -> None:
        self._known, self._units = known, units
        self._in_unit: dict[Hashable, list[Named]] = defaultdict(list)
        for named in names:
            # A body's seat or a stray capital is no neighbour to go by.
            if named.cue not in ("body", "bare"):
                for unit in named.units():
                    self._in_unit[_group_of(unit)].append(named)
        self._listings: dict[Named, list[Listing]] = defaultdict(list)
        for listing in listings:
            if 1 < len(listing.names) <= _LONGEST_LIST:
                for named in listing.names:
                    self._listings[named].append(listing)
        self.note_found({})

    def note_found(self, found: Mapping[Named, Known]) -> None:
        self._found = {named: (letters_of(named.text), place) for named, place in found.items()}
        self._strays = cache(self._strays_of)

    def in_all_records(self, named: Named) -> Company:
        return self.in_records(named, self._listings.get(named, ()))

    def in_records(
        self, named: Named, listings: Sequence[Listing], stated: Sequence[Known] = ()
    ) -> Company:
        """`stated` are the places that the record has already."""
        own = letters_of(named.text)

        def places(names: Iterable[Named]) -> list[Known]:
            # Another wording of the same name would only repeat this one's own guess.
            found = filter(None, map(self._found.get, names))
            return [place for letters, place in found if letters != own]

        def with_seat(unit: Named) -> list[Known]:
            seat = self._units.seats.of(unit)
            return places(self._in_unit.get(_group_of(unit), ())) + ([seat] if seat else [])

        near: list[Known] = [*stated]
        far: list[Known] = []
        strays: list[Known] = []
        listed: list[Known] = []
        for listing in listings:
            if named.cue == "council":
                # The councils in one list share a district, and not a parish.
                far += places(listing.names)
            elif listing.is_a_parish:
                near += places(listing.names)
            else:
                listed += places(each for each in listing.names if each.within == named.within)
        has_a_district = False
        for unit in (*named.units(), *named.presumed_units()):
            is_loaded = bool(self._units.loaded_as(unit))
            if unit.level == 1:
                near += with_seat(unit)
            elif unit.level == 2 and is_loaded:
                strays += places(self._strays(unit))
            elif not (is_loaded or has_a_district) and unit.level in (2, 3):
                far += (around := with_seat(unit))
                has_a_district = bool(around)
        parts = (near, far, strays, [] if near else listed)
        return Company(*(list(dict.fromkeys(each)) for each in parts))

    def _strays_of(self, district: Named) -> list[Named]:
        """The names that are said to lie in it, but were found well outside it."""
        units = self._units.loaded_as(district)
        return [
            named
            for named in self._in_unit.get(_group_of(district), ())
            if named in self._found
            and not self._known.is_within(self._found[named][1], units, _STRAY_KM)
        ]

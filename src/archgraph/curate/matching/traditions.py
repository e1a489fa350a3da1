"""Tells which kind of unit a vague word means. A translation's "district" may be an uyezd, an
okruha or a raion: the record's years, the gazetteer and `traditions` in `words.toml` decide."""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

from msgspec.structs import replace

from archgraph.curate.descriptions.lexicon import word_table
from archgraph.curate.descriptions.named import Named
from archgraph.curate.matching.candidates import CandidateFinder
from archgraph.curate.matching.known import Known
from archgraph.curate.matching.unit_candidates import BY_ITS_NAME, UnitFinder
from archgraph.dates.days import calendar_day, is_open
from archgraph.dates.spans import Spans, overlaps
from archgraph.index.places.histories import type_id
from archgraph.names.derivation import root_of

# A unit that is called after a town of so many inhabitants today is one of the large kind. So is
# one that is called like an earlier district, if so many records name it.
_CITY, _MANY_RECORDS = 40_000, 5
_UNITS_TRIED = 40

_Row = Mapping[str, Any]


def first_year_of(word: str) -> int | None:
    """When the first unit of this type was made, if that is known."""
    years = (each["first_years"].get(type_id(word)) for each in word_table()["traditions"])
    return next(filter(None, years), None)


def was_often_redrawn(unit: Named) -> bool:
    """Whether it is of a type, such as the raion, of which no gazetteer has all that there were."""
    return first_year_of(unit.word) is not None


class Traditions:
    """For one archive. `names` are those of all its records, each as often as it stands there."""

    def __init__(self, names: Iterable[Named], units: UnitFinder, seats: CandidateFinder) -> None:
        self._units, self._seats = units, seats
        tables = word_table()["traditions"]
        vague = [
            unit
            for named in names
            for unit in (named, *named.units())
            if unit.is_unit and any(unit.word in table for table in tables)
        ]
        self._records = Counter(unit.text for unit in vague)
        self._holders = {
            root_of(outer.text)
            for unit in vague
            for outer in unit.within
            if outer.word == unit.word
        }
        commonest = Counter(unit.without_units() for unit in vague).most_common(_UNITS_TRIED)
        distinct = [unit for unit, _ in commonest]
        self._table: Mapping[str, Any] = next(
            (table for table in tables if self._serves(table, distinct)), {}
        )
        self.is_needed = bool(vague)
        self.settled = cache(self._settled)

    def _namesakes(self, unit: Named) -> list[Known]:
        alike = self._units.like(unit).items()
        return [place for place, (similarity, _) in alike if similarity >= BY_ITS_NAME]

    def _serves(self, table: Mapping[str, Any], units: Iterable[Named]) -> bool:
        types = set(table["known_by"].split())
        votes = Counter(
            any(not types.isdisjoint(place.types) for place in places)
            for unit in units
            if (places := self._namesakes(unit) or self._around_its_seat(unit))
        )
        return votes[True] > votes[False]

    def _around_its_seat(self, unit: Named) -> list[Known]:
        seats = self._seats.called_after(unit.text)
        return [above for seat, _ in seats for above in self._units.known.above(seat)]

    def _settled(self, named: Named, days: Spans) -> Named:
        """The name, with each vague unit in it as what it was on those days."""
        is_inside_its_like = any(unit.word == named.word for unit in named.within)
        named = replace(
            named,
            within=tuple(self.settled(unit, days) for unit in named.within),
            presumed=tuple(self.settled(each, days) for each in named.presumed),
        )
        if not named.is_unit:
            return named
        if rows := self._table.get(named.word):
            small = [row for row in rows if not row.get("large")]
            return self._by_the_years(named, small if is_inside_its_like else rows, days)
        # Elsewhere a parish is what it says, and is called after its village.
        if named.word == "parish" and not self._namesakes(named):
            return replace(named, cue="located", word="", level=0, is_unit=False)
        return named

    def _by_the_years(self, unit: Named, rows: list[_Row], days: Spans) -> Named:
        first, last = days[0][0], days[-1][1]
        if is_open(first) or is_open(last):
            return unit
        year = calendar_day((first + last) // 2)[0]
        fitting = [
            row
            for row in rows
            if row.get("from", year) <= year <= row.get("until", year)
            and (not row.get("large") or self._is_large(unit, row))
        ]
        row = max(fitting, key=lambda each: each.get("from", 0))
        # A unit of another state, or one that outlived its kind, is in the gazetteer itself.
        later_types = {type_id(each["word"]) for each in rows if "from" in each}
        namesakes = [] if row.get("large") else self._namesakes(unit)
        for place in namesakes:
            stood = overlaps(place.life.first, place.life.last, days)
            is_another = type_id(row["word"]) not in place.types
            if stood and is_another and later_types.isdisjoint(place.types):
                return unit
        settled = replace(unit, word=row["word"], level=row["level"])
        # An "округ" of 1850 is an uyezd only if there was one of that name.
        has_its_own_type = any(each["word"] == unit.word for each in rows)
        if has_its_own_type and row["word"] != unit.word and not self._namesakes(settled):
            return unit
        # A "parish" or a "region" proves nothing by itself, but here it is a volost or a city's.
        is_vouched_for = unit.surely_a_place or row["level"] == 1
        if is_vouched_for or ("from" in row and self._is_called_after_a_city(unit)):
            return replace(settled, cue="announced")
        return settled

    def _is_large(self, unit: Named, row: _Row) -> bool:
        if unit.level == row["level"] or root_of(unit.text) in self._holders:
            return True
        is_often_named = self._records[unit.text] >= _MANY_RECORDS
        earlier = (
            place
            for word in self._table["known_by"].split()
            if not first_year_of(word)
            for place in self._namesakes(replace(unit, word=word))
        )
        return self._is_called_after_a_city(unit) or (is_often_named and any(earlier))

    def _is_called_after_a_city(self, unit: Named) -> bool:
        return any(seat.population >= _CITY for seat, _ in self._seats.called_after(unit.text))

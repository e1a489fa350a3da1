"""Tells an archive's province from a name that does not spell it out."""

import re
from collections import Counter
from collections.abc import Collection, Iterable

from archgraph.curate.descriptions.lexicon import letters_of_a_province
from archgraph.curate.descriptions.named import Named, letters_of
from archgraph.curate.matching.candidates import CandidateFinder
from archgraph.curate.matching.known import Known, KnownPlaces
from archgraph.dates.spans import overlaps
from archgraph.index.places.naming import present
from archgraph.index.places.views import PROVINCE_LEVEL

# From so many places on, an archive's home must hold this share of them. A central one has none.
_MANY_PLACES, _SHARE_AT_HOME = 12, 0.2


def home_of(
    known: KnownPlaces,
    settlements: CandidateFinder,
    archive: str,
    named: Iterable[Named],
    places: Collection[Known],
) -> list[Known]:
    """By its acronym, "ДАХмО", or by its town, "Archiwum Państwowe w Opolu".

    `named` are the names in the archive's own name, and `places` those found in its records.
    """
    towns = [c.place for each in named for c in settlements.exact(each) if c.place.is_town]
    largest = sorted(towns, key=lambda town: -town.population)[:1]
    provinces = [unit for town in largest for unit in known.above(town) if _is_a_province(unit)]
    provinces = provinces or _by_its_acronym(known, archive)
    held = Counter(unit for place in places for unit in known.above(place))
    ranked = sorted(provinces, key=lambda unit: -held[unit])
    if len(ranked) > 1 and held[ranked[0]] == held[ranked[1]]:
        return []
    least = _SHARE_AT_HOME * len(places) if len(places) >= _MANY_PLACES else 0
    return [unit for unit in ranked[:1] if held[unit] >= least]


def _is_a_province(unit: Known) -> bool:
    """One of today's, since those are what archives serve."""
    return unit.level == PROVINCE_LEVEL and overlaps(unit.life.first, unit.life.last, present())


def _by_its_acronym(known: KnownPlaces, archive: str) -> list[Known]:
    """Those that start with its letters, or else have them in order: "Кр" is Кіровоградська."""
    if not (letters := letters_of_a_province(archive)):
        return []
    provinces = list(filter(_is_a_province, known.of_types(frozenset({"oblast"}))))
    for start in (re.compile(letters), re.compile(".*".join(letters))):
        if found := [p for p in provinces if any(start.match(letters_of(n.text)) for n in p.names)]:
            return found
    return []

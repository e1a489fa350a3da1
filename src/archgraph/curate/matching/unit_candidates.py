"""The loaded units that a unit's name may mean, by its spelling and its type word alone."""

from functools import cache

from archgraph.curate.descriptions.lexicon import adjective_in, is_cyrillic, language_rules
from archgraph.curate.descriptions.named import Named, letters_of
from archgraph.curate.matching.known import Known, KnownPlaces
from archgraph.curate.matching.spellings import Shortlist, likeness
from archgraph.names.derivation import derivation_likeness
from archgraph.names.place_types import find_types
from archgraph.names.scoring import SAME_NAME

# Catalogues use these words for one another's units: "повіт" for a Bezirk, "округ" for a Kreis.
_ALSO_MEANS = {
    "uyezd": ("district", "county"),
    "district": ("uyezd", "county", "raion"),
    "county": ("uyezd", "district", "comitatus"),
    "okruha": ("circle",),
    "circle": ("district", "uyezd"),
    "province": ("governorate", "oblast"),
}
_DISTRICTS_AND_PROVINCES = frozenset(_ALSO_MEANS).union(
    *_ALSO_MEANS.values(), ["region", "voivodeship"]
)
# "Lutsk uyezd" is Луцький, but a unit with that very name comes first.
_CALLED_AFTER = 0.96
# From this likeness a unit is called by its own name, in some language or with a suffix more.
BY_ITS_NAME = 0.94
# A name with a slip counts from this likeness, if something else speaks for the unit.
_WITH_A_SLIP, _DERIVED_WITH_A_SLIP = 0.76, 0.84
# "Бердич." is short for a name only if it has so many letters.
_SHORTEST_START = 3


@cache
def kinds_of(word: str) -> frozenset[str]:
    """The types of unit that a word may mean. Empty if the scheme does not know it."""
    own = [each.id for each in find_types(word)]
    return frozenset([*own, *(other for kind in own for other in _ALSO_MEANS.get(kind, ()))])


def is_of_kind(place: Known, unit: Named) -> bool:
    """Whether a place is the sort of unit that was named: a raion is never an uyezd."""
    kinds = kinds_of(unit.word)
    if place.level == 0:
        return False
    if kinds and any(map(find_types, place.types)):
        return not kinds.isdisjoint(place.types)
    return unit.level is None or place.level in (None, unit.level)


def _kinds_to_search(unit: Named) -> frozenset[str]:
    """A translated name is tried as several kinds of unit, so one search serves them all."""
    kinds = kinds_of(unit.word)
    is_translated = language_rules(unit.lang).names_as_adjectives and (unit.level or 0) > 1
    return kinds | _DISTRICTS_AND_PROVINCES if kinds and is_translated else kinds


class UnitFinder:
    """All archives of a dataset share one."""

    def __init__(self, known: KnownPlaces) -> None:
        self.known = known
        self._shortlist = cache(
            lambda kinds, cyrillic: Shortlist(known, known.numbers_of_types(kinds), cyrillic)
        )
        self._scored = cache(self._score)
        self._found: dict[tuple[str, str, int | None], dict[Known, tuple[float, str]]] = {}

    def like(self, unit: Named) -> dict[Known, tuple[float, str]]:
        """Each with the likeness of its best name, and that name."""
        key = unit.text, unit.word, unit.level
        if key not in self._found:
            with_its_word = (f"{unit.text} {unit.word}", f"{unit.word} {unit.text}")
            scored = [(1.0, *entry) for name in with_its_word for entry in self.known.named(name)]
            scored += self._scored(unit.text, _kinds_to_search(unit))
            scored.sort(key=lambda each: (-each[0], each[1].key, each[2]))
            best = self._found[key] = {}
            for similarity, place, name in scored:
                if similarity >= _WITH_A_SLIP and is_of_kind(place, unit):
                    best.setdefault(place, (similarity, name))
        return self._found[key]

    def _score(self, text: str, kinds: frozenset[str]) -> list[tuple[float, Known, str]]:
        if text.endswith("."):
            return self._beginning_so(text, kinds)
        adjective = adjective_in(text)
        forms = [adjective.form(gender) for gender in "mfn"] if adjective else [text]
        scored = [(1.0, place, name) for form in forms for place, name in self.known.named(form)]
        if kinds:
            shortlist = self._shortlist(kinds, is_cyrillic(text))
            alike = dict.fromkeys([*shortlist.like(text), *shortlist.called_after(text)])
        else:
            alike = dict.fromkeys(self.known.spelled_like(text))
        for place, name in alike:
            derived = derivation_likeness(text, name)
            if not adjective and derived < _CALLED_AFTER:
                derived = max(derived, derivation_likeness(name, text))
            if derived >= (SAME_NAME if adjective and adjective_in(name) else _DERIVED_WITH_A_SLIP):
                scored.append((min(derived, _CALLED_AFTER), place, name))
            if not (whole := likeness(text, name)).is_part:
                scored.append((whole.similarity, place, name))
        return scored

    def _beginning_so(self, short: str, kinds: frozenset[str]) -> list[tuple[float, Known, str]]:
        start = letters_of(short)
        if len(start) < _SHORTEST_START:
            return []
        return [
            (SAME_NAME, place, name)
            for number, name, _ in self.known.names_of(self.known.numbers_of_types(kinds))
            if letters_of(name).startswith(start) and (place := self.known.place(number))
        ]

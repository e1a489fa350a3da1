"""The places that bear a name, before anything else that was typed is weighed."""

from collections.abc import Callable
from functools import lru_cache
from operator import methodcaller
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from msgspec import Struct

from archgraph.index.arrays.bundle import integers
from archgraph.index.arrays.rows import found_in
from archgraph.index.places.naming import name_at
from archgraph.index.store_index import Index
from archgraph.model import Place
from archgraph.names.matches import SAME_NAME
from archgraph.search.type_fit import Fit

if TYPE_CHECKING:
    from archgraph.index.names.name_index import NameHit, NameIndex
    from archgraph.names.addresses import Part

# How many of the closest names of each dataset are weighed.
CANDIDATES = 200
# Many spellings lead to the same few towns.
_SEATS_KEPT = 2_000
NAMED_AFTER, IDENTIFIER = "called after that place", "identifier"
# The reason of a place that is offered because the one that was typed is not known in it.
STANDS_IN = "the smallest part of the address that is known"


class Verdict(NamedTuple):
    """What one part of an address says of one place."""

    part: "Part"
    # From 0, if the place has nothing to do with it, to 1.
    likeness: float = 0.0
    # Whether it is true as it was written, and not only after a correction.
    is_true: bool = False
    # The unit or town that it was taken to mean; the place itself for another name of it.
    meant: int | None = None
    # For a town, how far away it is.
    km: float | None = None


class Hit(Struct, gc=False):
    """A place that a text may mean. Retrieval gives the first four fields, ranking the rest."""

    place: int
    # Which of its names is like the typed one, in what way, and how much.
    matched: str
    reason: str
    similarity: float
    type_fit: Fit = Fit.SAME
    # The typed words that are not true of it: a type word, or a unit that it never lay in.
    unmatched: tuple[str, ...] = ()
    # What the typed units leave of its score: 1 if it lay in those that fit best.
    in_district: float = 1.0
    # The name and its type word as they were typed, and what each other part says of this place.
    typed: str = ""
    typed_word: str = ""
    verdicts: tuple[Verdict, ...] = ()
    # Whether that name is the very text that was typed, and whether it is or was official.
    exact: bool = False
    official: bool = False
    score: float = 0.0
    # Whether a better hit leaves little room for this one.
    weak: bool = False

    @property
    def fits_type(self) -> bool:
        return self.type_fit >= Fit.AKIN

    @property
    def has_the_name(self) -> bool:
        """Whether the name is the typed one, if only in another script or language."""
        return self.similarity >= SAME_NAME

    @property
    def is_only_close(self) -> bool:
        """Whether it is just near a town that the address names with no word such as "near"."""
        return any(each.km is not None and each.part.role == "within" for each in self.verdicts)

    @property
    def fits(self) -> bool:
        """Whether every typed word is true of the place."""
        return not self.unmatched and self.has_the_name


def retrieve(index: Index, name: str, limit: int, prefix: bool = False) -> dict[int, Hit]:
    """The best-matching name of each place. With a `limit` of 0, only exact names."""
    if not name:
        return {}
    if not limit:
        return _best_of_each(index, lambda names: names.exact(name))
    return _best_of_each(index, lambda names: names.search(name, limit, prefix))


def retrieve_same(index: Index, name: str) -> dict[int, Hit]:
    """Only the places that have this very name, in whatever spelling. That is far quicker."""
    return _best_of_each(index, lambda names: names.same(name))


def _best_of_each(index: Index, find: Callable[["NameIndex"], list["NameHit"]]) -> dict[int, Hit]:
    hits: dict[int, Hit] = {}
    for names, numbers in index.kept(_names_of_datasets):
        for owner, name, _, score, reason in find(names):
            place = numbers[owner]
            if place not in hits or score > hits[place].similarity:
                hits[place] = Hit(place, name, reason, score)
    return hits


def _names_of_datasets(index: Index) -> "list[tuple[NameIndex, memoryview[int]]]":
    """Each dataset's index of names, and the numbers of its places in the gazetteer."""
    return [
        (segment.place_names, integers(np.asarray(index.gazetteer.of_dataset(segment.name))))
        for segment in index.segments.having(Place)
    ]


def add_units_called_after(index: Index, hits: dict[int, Hit], name: str) -> None:
    """English calls a unit by its seat, "Dubno uyezd", where its own name is "Дубенський"."""
    from archgraph.names.inflection import is_adjective
    from archgraph.names.scoring import similarity

    view = index.gazetteer.view
    same = [hit.place for hit in hits.values() if hit.has_the_name]
    seats = [place for place in same if not view(place).level]
    if is_adjective(name) and (not seats or len(same) > len(seats)):
        # It is a unit's own adjective already.
        return
    spellings = [name]
    if seats:
        # The seat's own name leads from Lemberg to Львівський.
        largest = view(max(seats, key=lambda place: view(place).population))
        own = name_at(largest.names, None, "", index.language)
        if own:
            is_same = similarity(name, own.text)[0] >= SAME_NAME
            spellings = [own.text] if is_same else [name, own.text]
    units = {
        place: Hit(place, matched, NAMED_AFTER, SAME_NAME)
        for seat in spellings
        for place, matched in index.kept(_called_after)(seat)
    }
    for unit in _around_the_seats(index, list(units.values()), seats):
        if unit.place not in hits or not hits[unit.place].has_the_name:
            hits[unit.place] = unit


def _called_after(index: Index) -> Callable[[str], list[tuple[int, str]]]:
    """Gives the units whose names are made from a town's, each with that name."""
    from archgraph.names.inflection import adjectives_from, is_adjective_of, skeletons_of_adjectives

    levels = index.gazetteer.file.places.level

    def look_up(seat: str) -> list[tuple[int, str]]:
        units = []
        skeletons = skeletons_of_adjectives(seat)
        if not skeletons:
            return []
        for adjective in adjectives_from(seat):
            found = _best_of_each(index, methodcaller("with_skeletons", adjective, skeletons))
            for place, hit in found.items():
                if levels[place] != 0 and is_adjective_of(hit.matched, seat):
                    units.append((place, hit.matched))
        return units

    return lru_cache(_SEATS_KEPT)(look_up)


def _around_the_seats(index: Index, units: list[Hit], seats: list[int]) -> list[Hit]:
    """By its consonants "Керченський" may be made from Kherson, but Kherson lay in another.

    Once a unit is known to have held such a town, only those that are called like it are kept.
    """
    from archgraph.names.scoring import similarity

    if not seats:
        return units
    under, towns = index.gazetteer.under, np.array(seats)
    true = {unit.matched for unit in units if found_in(towns, under(unit.place, None)).any()}
    return [
        unit
        for unit in units
        if not true or any(similarity(name, unit.matched)[0] >= SAME_NAME for name in true)
    ]

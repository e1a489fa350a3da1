"""The `in:` columns, which name the units that a row's place lay in.

`in:2` and `in:повіт` each name one unit. A plain `in` may list several: "woj. śląskie, pow.
rybnicki". In a table of places they become a chain of parents, with one place for each distinct
chain: two districts of one name in different provinces stay apart.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import pairwise

from archgraph import limits
from archgraph.errors import InvalidValueError
from archgraph.model import Appellation, Classification, Place, Subordination
from archgraph.model.base import fingerprint
from archgraph.model.place import Relation
from archgraph.names.place_types import find_type, split_type_word

# What people type for "none" and "not known" in a column of units.
_NO_UNIT = re.compile(r"[-–—?.\s]*|n/?a|null|none", re.IGNORECASE)
# A village is in its parish, but not thereby in the district of the parish church. So these
# units make chains of their own. Each has its relation and its rank in that chain.
_APART: dict[str, tuple[Relation, int]] = {
    "parish": ("religious", 1),
    "kahal": ("religious", 1),
    "deanery": ("religious", 2),
    "diocese": ("religious", 3),
    "judicial-district": ("judicial", 1),
}
# Pairs of types that share a usual level, although the first is made up of the second.
_NESTED = frozenset(
    {("region", "department"), ("region", "province"), ("krai", "oblast"), ("okruha", "raion")}
    | {("circle", "district"), ("county", "district"), ("stan", "volost"), ("volost", "council")}
    | {("hromada", "council"), ("gmina", "gromada"), ("viceroyalty", "province")}
    | {("governorate", "province"), ("empire", "kingdom"), ("department", "canton")}
    | {("soviet-republic", "autonomous-republic"), ("amt", "municipality")}
)
_COUNTRY = 5
_COUNTRIES_NAMED_IN = ("en", "uk", "ru", "pl", "de", "fr")


@dataclass(frozen=True)
class NamedUnit:
    """What one cell, or one part of it, says of a unit."""

    # As typed, and then without its type word.
    text: str
    name: str
    word: str
    level: int | None
    # The column's level or type, or else the cell's own type word.
    qualifier: str

    @property
    def type_id(self) -> str:
        return found.id if (found := find_type(self.word)) else self.word.casefold()


def is_unit_column(column: str) -> bool:
    return column == "in" or column.startswith("in:")


@lru_cache(maxsize=16_384)
def units_in(column: str, cell: str) -> tuple[NamedUnit, ...]:
    """The units that a cell of this column names. Raises InvalidValueError."""
    qualifier = column[3:]
    if qualifier.isdecimal() and not 0 <= int(qualifier) <= _COUNTRY:
        raise InvalidValueError(f"a level is 0 (settlement) to 5 (country), not “{qualifier}”")
    parts = [p for part in re.split("[,;]", cell) if not _NO_UNIT.fullmatch(p := part.strip())]
    if not parts:
        return ()
    if max(map(len, parts)) > limits.NAME_CHARACTERS:
        raise InvalidValueError(f"the name is longer than {limits.NAME_CHARACTERS:,} characters")
    listed = tuple(_unit("", part) for part in parts)
    # A comma may also be part of one name, as in "Newport, Isle of Wight".
    if not qualifier or (len(listed) > 1 and all(unit.level for unit in listed)):
        return listed
    return (_unit(qualifier, cell),)


def _unit(qualifier: str, text: str) -> NamedUnit:
    name, word = split_type_word(text := " ".join(text.split()))
    if qualifier.isdecimal():
        return NamedUnit(text, name, word, int(qualifier), qualifier)
    column_word = qualifier.replace("_", " ")
    # A town in the column of districts stands where a district would.
    level = usual_level(column_word) or usual_level(word)
    if not (word or qualifier) and name.casefold() in _countries():
        level = _COUNTRY
    return NamedUnit(text, name, word or column_word, level, column_word or word)


def usual_level(word: str) -> int | None:
    return found.level if word and (found := find_type(word)) else None


@cache
def _countries() -> frozenset[str]:
    from babel import Locale

    locales = map(Locale, _COUNTRIES_NAMED_IN)
    names = (name for each in locales for code, name in each.territories.items() if code.isalpha())
    return frozenset(name.casefold() for name in names)


class UnitChains:
    """Makes the places that `in:` cells name. One serves all the rows of an import."""

    def __init__(self) -> None:
        self._made: set[str] = set()
        self._known: dict[tuple[tuple[str, str], ...], tuple[Subordination, ...]] = {}

    def links(
        self, cells: Iterable[tuple[str, str]], lang: str = "", largest_first: bool = True
    ) -> tuple[tuple[Subordination, ...], list[Place]]:
        """For one row's (column, text) pairs: its undated links, and the units not yet made.

        `largest_first` is the order of the columns, and counts only where levels do not tell.
        Raises InvalidValueError if the units make no chain.
        """
        key = tuple(cells)
        if key in self._known:
            return self._known[key], []
        units = [unit for column, text in key for unit in units_in(column, text)]
        by_relation: dict[Relation, list[NamedUnit]] = {}
        for unit in dict.fromkeys(units):
            relation, _ = _APART.get(unit.type_id, ("administrative", 0))
            by_relation.setdefault(relation, []).append(unit)
        chains = {rel: _from_the_top(each, largest_first) for rel, each in by_relation.items()}
        new: list[Place] = []
        self._known[key] = tuple(
            Subordination(self._make(chain, relation, lang, new), relation)
            for relation, chain in chains.items()
        )
        return self._known[key], new

    def _make(self, chain: list[NamedUnit], relation: Relation, lang: str, new: list[Place]) -> str:
        """The id of the chain's lowest unit."""
        parent = ""
        for unit in chain:
            id_ = unit_id(parent, unit.name, unit.word, unit.level)
            if id_ not in self._made:
                self._made.add(id_)
                new.append(
                    Place(
                        id=id_,
                        level=unit.level,
                        names=(Appellation(unit.name, lang),),
                        types=(Classification(unit.word),) if unit.word else (),
                        subordinations=(Subordination(parent, relation),) if parent else (),
                    )
                )
            parent = id_
        return parent


def unit_id(parent: str, name: str, word: str, level: int | None) -> str:
    """The same for "Дубенський повіт" and "ДУБЕНСЬКИЙ пов.", and another for a raion."""
    kind = found.id if (found := find_type(word)) else word.casefold()
    plain = re.sub("[’ʼ`]", "'", name.casefold())
    return f"u-{fingerprint([parent, plain, kind, level])}"


def _rank(unit: NamedUnit) -> int | None:
    return _APART[unit.type_id][1] if unit.type_id in _APART else unit.level


def _from_the_top(units: list[NamedUnit], largest_first: bool) -> list[NamedUnit]:
    """Units of known level are sorted by it; any other keeps its place among the columns."""
    ranks = [rank for unit in units if (rank := _rank(unit)) is not None]
    if len(set(ranks)) > 1:
        largest_first = ranks[0] >= ranks[-1]
    units = units if largest_first else units[::-1]
    ranked = [unit for unit in units if _rank(unit) is not None]
    types = {unit.type_id for unit in ranked}
    inner = {lower for upper, lower in _NESTED if upper in types}
    ranked.sort(key=lambda unit: (-(_rank(unit) or 0), unit.type_id in inner))
    _check_nesting(ranked)
    in_order = iter(ranked)
    return [unit if _rank(unit) is None else next(in_order) for unit in units]


def _check_nesting(units: Sequence[NamedUnit]) -> None:
    for upper, lower in pairwise(units):
        if _rank(upper) == _rank(lower) and (upper.type_id, lower.type_id) not in _NESTED:
            raise InvalidValueError(
                f"“{upper.text}” and “{lower.text}” are units of one level, so neither lies in the "
                "other; a row names one chain, so give each period a row of its own, or say the "
                "levels, as in “in:3” and “in:2”"
            )

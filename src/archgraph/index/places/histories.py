"""The extents of all that is said of one place, by however many datasets."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from msgspec.structs import replace

from archgraph.dates.days import AFTER_ALL
from archgraph.dates.period import ALWAYS, Period
from archgraph.dates.spans import Spans, difference, union
from archgraph.geometry.coordinates import point_of
from archgraph.index.places.extents import ActDates, Extent, dated_period, extent, life_of
from archgraph.index.places.naming import OFFICIAL_KINDS
from archgraph.index.places.views import (
    ADMINISTRATIVE,
    ATTESTED,
    BY_NEIGHBOURS,
    INFERRED,
    RELATIONS,
    STATED,
    HeldLocation,
    Link,
    Name,
    Type,
)
from archgraph.model import (
    Appellation,
    Classification,
    Entity,
    Inference,
    Location,
    Place,
    Subordination,
)
from archgraph.names.place_types import find_type

_RELATION_NUMBERS = {name: number for number, name in enumerate(RELATIONS)}


class Subordinated(NamedTuple):
    """A subordination, with the days on which it possibly and certainly holds."""

    link: Subordination
    # The entity that states it.
    owner: Entity
    # The parent's number, if it is loaded.
    parent: int | None
    possible: Spans
    certain: Spans
    # STATED, INFERRED, ATTESTED or BY_NEIGHBOURS.
    basis: int


@lru_cache(maxsize=4096)
def type_id(word: str) -> str:
    """The type's id in the scheme, or the word itself where the scheme lacks it."""
    found = find_type(word)
    return found.id if found else word.casefold()


class History:
    """The statements of a pool of places, each with its extent.

    Beside a member from a gazetteer, those that only a catalogue attests add variant names and
    doubtful parents. They change nothing that the gazetteer says.
    """

    __slots__ = ("_acts", "_vouched", "level", "life", "members", "name_views", "names")

    def __init__(self, members: Sequence[Place], acts: ActDates) -> None:
        """The members that only a catalogue attests come last."""
        self.members = members
        self._acts = acts
        # As stated, and not as its type suggests.
        self.level = next((member.level for member in members if member.level is not None), None)
        self._vouched = [member for member in members if not member.attested_only] or members
        names = [name for member in self._vouched for name in member.names]
        for member in members[len(self._vouched) :]:
            names += [_as_variant(name) for name in member.names]
        self.names = [(name, extent(name, names, _renames, acts)) for name in names]
        self.life = life_of([held for name, held in self.names if name.name_kind in OFFICIAL_KINDS])
        self.name_views = tuple(
            [
                Name(*held, n.text, n.lang, self._standing(n), _attested_day(n))
                for n, held in self.names
            ]
        )

    def types(self, members: Sequence[Place] = ()) -> list[tuple[Classification, Extent]]:
        """Those of the given members, or of all."""
        vouched = [each for member in self._vouched for each in member.types]
        types = [each for member in members or self.members for each in member.types]
        return [(each, extent(each, vouched or types, _retypes, self._acts)) for each in types]

    def locations(self) -> Iterator[tuple[int, int, Location, Extent]]:
        """With the member that has each, and its position there."""
        every = [location for member in self.members for location in member.locations]
        lives = () if self.life is ALWAYS else (self.life,)
        for which, member in enumerate(self.members):
            for position, location in enumerate(member.locations):
                yield which, position, location, extent(location, every, _moves, self._acts, lives)

    def subordinations(
        self,
        inferences: Sequence[Inference],
        number_of: Callable[[str], int | None],
        life_at: Callable[[int], Period],
    ) -> list[Subordinated]:
        """The members' own, then the inferred ones on the days that no stated one covers.

        Only a stated one is ever certain, and only a stated one bounds another.
        """

        def transfers(other: Subordination, this: Subordination) -> bool:
            parents = [number_of(each.parent) for each in (other, this)]
            same = other.parent == this.parent or (
                parents[0] is not None and parents[0] == parents[1]
            )
            return other.relation == this.relation and not same

        stated = [link for m in self.members if not m.attested_only for link in m.subordinations]
        found: list[Subordinated] = []
        covered: list[tuple[int, int]] = []
        owners: list[Place | Inference] = [*self.members, *self.applicable(inferences)]
        for owner in owners:
            basis = _basis(owner)
            for link in owner.subordinations:
                parent = number_of(link.parent)
                lives = (self.life,) if parent is None else (self.life, life_at(parent))
                first, last, certain = extent(link, stated, transfers, self._acts, lives)
                possible: Spans = ((first, last),) if first <= last else ()
                if basis in (INFERRED, BY_NEIGHBOURS):
                    possible, certain = difference(possible, covered), ()
                elif basis == ATTESTED:
                    certain = ()
                elif link.relation == RELATIONS[ADMINISTRATIVE]:
                    covered += possible
                found.append(Subordinated(link, owner, parent, possible, certain, basis))
        return found

    def applicable(self, inferences: Sequence[Inference]) -> list[Inference]:
        """Neighbours tell nothing once the place is merged with one that has a position."""
        is_located = any(member.locations for member in self.members)
        return [each for each in inferences if not (each.neighbours and is_located)]

    def _standing(self, name: Appellation) -> str:
        """A former name that is attested after today's came into use is only a variant of it."""
        if name.name_kind == "former" and name.attested is not None:
            for other, (_, last, certain) in self.names:
                begun = bool(certain) and certain[0][0] <= name.attested.first
                dated = other.attested or dated_period(other, self._acts) is not ALWAYS
                if other.name_kind == "official" and last == AFTER_ALL and dated and begun:
                    return "variant"
        return name.name_kind

    def type_views(self) -> tuple[Type, ...]:
        types = self.types(self._vouched) or self.types()
        return tuple([Type(*held, t.word, t.abbreviation, t.word_position) for t, held in types])

    def held_locations(self) -> tuple[HeldLocation, ...]:
        found = []
        for member, position, location, held in self.locations():
            point = point_of(location.wkt)
            found.append(
                HeldLocation(*held, *(point or _centre(location)), bool(point), member, position)
            )
        return tuple(found)


def links_of(place: int, subordinations: Sequence[Subordinated]) -> tuple[Link, ...]:
    """The subordinations to loaded parents, those that repeat or continue one another joined."""
    days: dict[tuple[int, int, int], tuple[Spans, Spans]] = {}
    for link, _, parent, possible, certain, basis in subordinations:
        if parent is None or parent == place or not possible:
            continue
        key = parent, _RELATION_NUMBERS[link.relation], basis
        if known := days.get(key):
            possible, certain = union(known[0] + possible), union(known[1] + certain)
        days[key] = possible, certain
    links = [
        Link(first, last, certain if len(possible) == 1 else _inside(certain, first, last), *key)
        for key, (possible, certain) in days.items()
        for first, last in possible
    ]
    links.sort(key=lambda link: (link.first, link.last, link.relation, link.parent))
    return tuple(links)


def _basis(owner: Place | Inference) -> int:
    if isinstance(owner, Inference):
        return BY_NEIGHBOURS if owner.neighbours else INFERRED
    return ATTESTED if owner.attested_only else STATED


def _as_variant(name: Appellation) -> Appellation:
    return replace(name, name_kind="variant") if name.name_kind in OFFICIAL_KINDS else name


def _attested_day(name: Appellation) -> int | None:
    return name.attested.first if name.attested else None


def _inside(spans: Spans, first: int, last: int) -> Spans:
    return tuple(span for span in spans if first <= span[0] <= last)


def _centre(location: Location) -> tuple[float, float]:
    from archgraph.geometry.outlines import centre

    return centre(location.wkt)


def _renames(other: Appellation, name: Appellation) -> bool:
    if other.lang != name.lang or other.text == name.text:
        return False
    if other.name_kind == "former" and name.name_kind == "official":
        # An old name may linger on maps, so it bounds the official one only from before.
        return bool(other.attested and name.attested and other.attested < name.attested)
    return other.name_kind in OFFICIAL_KINDS and name.name_kind in OFFICIAL_KINDS


def _retypes(other: Classification, this: Classification) -> bool:
    return type_id(other.word) != type_id(this.word)


def _moves(other: Location, this: Location) -> bool:
    same_sort = other.wkt.startswith("POINT") == this.wkt.startswith("POINT")
    return same_sort and other.wkt != this.wkt

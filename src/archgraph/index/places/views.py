"""A place as the search sees it: its datasets pooled, and every statement's days worked out."""

from typing import get_args

from msgspec import Struct

from archgraph.dates.period import Period
from archgraph.dates.spans import Spans
from archgraph.model.place import Relation

# A chain of administrative and geographic links counts as geographic. No others combine.
RELATIONS: tuple[str, ...] = get_args(Relation)
ADMINISTRATIVE, GEOGRAPHIC = 0, 1
# In place of a relation, where a place is reached by no link: it is the one that was asked for.
NO_LINK = -1
# What a link rests on: a source's statement, a map, only the description of some records, or where
# the place's neighbours lie.
STATED, INFERRED, ATTESTED, BY_NEIGHBOURS = range(4)
# The spatial index numbers a location as its member times this, plus its position there.
LOCATIONS_PER_MEMBER = 2**16
UNKNOWN_LEVEL, DISTRICT_LEVEL, PROVINCE_LEVEL, COUNTRY_LEVEL = -1, 2, 3, 5


def combined(lower: int, upper: int) -> int | None:
    """The relation of a chain of two links, or None if they do not form one."""
    if lower == upper:
        return lower
    return GEOGRAPHIC if lower <= GEOGRAPHIC and upper <= GEOGRAPHIC else None


class Held(Struct, frozen=True, array_like=True, gc=False):
    """Possibly from `first` to `last`, and certainly on the `certain` days."""

    first: int
    last: int
    certain: Spans


def coincide(*statements: Held) -> bool:
    """Whether there is a day on which all of them possibly hold."""
    return max(held.first for held in statements) <= min(held.last for held in statements)


class Name(Held, frozen=True):
    text: str
    lang: str
    kind: str
    attested: int | None


class Type(Held, frozen=True):
    word: str
    abbreviation: str
    word_position: str


class Link(Held, frozen=True, cache_hash=True):
    """All the subordinations to one loaded parent that follow one another without a gap."""

    parent: int
    relation: int
    basis: int

    @property
    def inferred(self) -> bool:
        return self.basis in (INFERRED, BY_NEIGHBOURS)


class HeldLocation(Held, frozen=True):
    """A location as a point: its position, or the centre of its outline."""

    lat: float
    lon: float
    is_point: bool
    # Which member holds the location, and which of its locations it is.
    member: int
    in_member: int


class Linked(Struct, frozen=True, array_like=True, gc=False):
    """The start of a `PlaceView`, which a walk upward can read without the rest."""

    links: tuple[Link, ...]


class PlaceView(Linked, frozen=True):
    """The first of `keys` speaks for the pool, and `uri` is its URI."""

    keys: tuple[str, ...]
    uri: str
    level: int | None
    life: Period
    qualifier: str
    names: tuple[Name, ...]
    types: tuple[Type, ...]
    locations: tuple[HeldLocation, ...]
    # The largest that any member states, or nought.
    population: int = 0
    # Whether only catalogues know of it.
    attested_only: bool = False
    # If it has no position: the located places that it lies among.
    neighbours: tuple[int, ...] = ()

"""A place as a description names it, before anybody has looked for it in a gazetteer."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Literal, NamedTuple, Protocol

from msgspec import Struct
from msgspec.structs import replace

from archgraph.curate.descriptions.lexicon import adjective_in, is_cyrillic
from archgraph.names.folding import fold

# What shows that the words are a place's name, from the surest sign to the weakest.
Cue = Literal[
    "announced",  # a type word: "с. Навіз", "Луцького пов."
    "heading",  # an access point, or a column for places
    "council",  # the government of a village: "Бедриковецька с/р"
    "town hall",  # the government or a community of a town: "Дубенської синагоги"
    "leading",  # it opens the title and stands apart: "Шапіївка – перепис"
    "listed",  # it goes on with a list of places
    "located",  # a word that mostly leads a place: "у Луцьку", "Map of Easton"
    "body",  # any other body that is called after it: "Одеської судової палати"
    "bare",  # only its capital letter
    "qualifier",  # a loaded unit that a name's qualifier stands for: "(Ala.)"
]


class Names(Protocol):
    """The little that reading needs to know of a gazetteer."""

    def has_exact_name(self, name: str) -> bool: ...

    def has_name(self, name: str) -> bool: ...

    def has_unit(self, adjective: str) -> bool: ...

    def level_of_unit(self, adjective: str) -> int: ...

    def has_reference(self, reference: str) -> bool: ...


class Named(Struct, frozen=True, cache_hash=True):
    """Equal wordings are equal values, so that each is looked for only once."""

    text: str
    cue: Cue
    # The dictionary form of its type word, such as "село" or "повіт".
    word: str = ""
    lang: str = ""
    # Known for most units. A settlement's is 0; None if the words do not tell.
    level: int | None = None
    is_unit: bool = False
    # Whether the grammar around it allows a case ending: "у місті Дубні".
    inflected: bool = False
    # The units that it is said to lie in directly. Each has its own.
    within: tuple["Named", ...] = ()
    # What the rest of the description names. This probably lies there too, but nobody says so.
    presumed: tuple["Named", ...] = ()
    # Names in brackets, and those among them that are said to be today's.
    other_names: tuple[str, ...] = ()
    present_names: tuple[str, ...] = ()
    # Words after it that may say which namesake is meant: "Colo.", "Kent", "in Westfalen".
    qualifiers: tuple[str, ...] = ()
    # Better known places that it is said to be near, or their adjectives: "Лука (Житомирська)".
    near: tuple[str, ...] = ()

    @property
    def is_derived(self) -> bool:
        """Whether its text may be an adjective, and not the name itself."""
        return self.cue in ("council", "town hall", "body")

    @property
    def as_written(self) -> tuple["Named", ...]:
        """Those of `within` that do not depend on what is loaded."""
        return tuple(unit for unit in self.within if unit.cue != "qualifier")

    def without_units(self) -> "Named":
        return replace(self, within=(), presumed=()) if self.within or self.presumed else self

    def units(self) -> Iterator["Named"]:
        """All the units that it is said to lie in, each before those above it."""
        for unit in self.within:
            yield unit
            yield from unit.units()

    def presumed_units(self) -> Iterator["Named"]:
        for other in self.presumed:
            if other.is_unit:
                yield other
            yield from other.units()

    @property
    def surely_a_place(self) -> bool:
        """Whether it deserves to become a place if no gazetteer has it."""
        return self.cue in ("announced", "heading")

    def label(self) -> str:
        """The name and its units, for people: "село Навіз, Рожищенська волость"."""
        is_an_adjective = adjective_in(self.text) is not None and is_cyrillic(self.text)
        if (self.is_unit or self.is_derived) and (self.lang == "en" or is_an_adjective):
            own = f"{self.text} {self.word}"
        else:
            own = f"{self.word} {self.text}"
        if extra := (*self.other_names, *self.present_names, *self.qualifiers, *self.near):
            own += f" ({', '.join(dict.fromkeys(extra))})"
        return ", ".join([own.strip(), *(unit.label() for unit in self.as_written)])


# What separates a phrase from the one before it, from the weakest break to the strongest.
Gap = Literal["none", "comma", "words", "stop"]


class Phrase(NamedTuple):
    """One settlement, or the units that share a type word. `start` and `end` are in the text."""

    names: list[Named]
    start: int
    end: int
    gap: Gap
    # What stands in brackets after it, if that names units or places of its own.
    aside: tuple["Phrase", ...] = ()
    # For units: they are in a body's title, or a colon follows and then a list of their places.
    of_a_body: bool = False
    heads_a_list: bool = False
    # An "and" stands before it, so it does not hold what came before.
    is_separate: bool = False
    # The record is not about it.
    in_passing: bool = False

    @property
    def is_unit(self) -> bool:
        return self.names[0].is_unit


class Cited(Struct, frozen=True):
    """A name with the words that it was read from, letter for letter."""

    named: Named
    words: str
    # The record is not about it: it is only a body's seat, say, or stands in brackets.
    in_passing: bool = False
    # It is the unit in a body's title, and so that body's jurisdiction.
    of_a_body: bool = False


@lru_cache(maxsize=262_144)
def letters_of(name: str) -> str:
    """What two spellings share if they differ only in case, accents, hyphens and spaces."""
    return fold(name).replace(" ", "")

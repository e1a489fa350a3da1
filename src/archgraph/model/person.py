"""Persons of the authority file, and their portraits."""

from typing import ClassVar, Literal

from archgraph.dates.period import Period
from archgraph.model.base import (
    Citation,
    Entity,
    PersonRef,
    PlaceRef,
    SourceRef,
    Value,
    intern_field,
)

PersonNameKind = Literal[
    "main",
    "variant",
    "maiden",
    "married",
    "pseudonym",
    "cryptonym",
    "secular",
    "real",
    "monastic",
    "erroneous",
]


class PersonName(Value, frozen=True):
    """A name, or the part of the main name that it replaces. An erroneous one is private."""

    text: str
    name_kind: PersonNameKind = "main"
    name_part: Literal["", "surname", "forename", "full"] = ""
    lang: str = ""
    citations: tuple[Citation, ...] = ()

    def __post_init__(self) -> None:
        intern_field(self, "name_kind")


class LifeDate(Value, frozen=True):
    """When a person was born, died or was active."""

    event: Literal["birth", "death", "activity"]
    period: Period
    wording: str = ""
    # "By other accounts".
    alternative: bool = False
    citations: tuple[Citation, ...] = ()


class Person(Entity, frozen=True, kw_only=True):
    """A person with exactly one main name."""

    KIND: ClassVar[str] = "person"

    person_names: tuple[PersonName, ...] = ()
    entered_under: Literal["", "surname", "forename"] = ""
    life_dates: tuple[LifeDate, ...] = ()
    birth_places: tuple[PlaceRef, ...] = ()
    death_places: tuple[PlaceRef, ...] = ()
    citations: tuple[Citation, ...] = ()


class Image(Entity, frozen=True, kw_only=True):
    """The card of a picture. The store keeps its master under `checksum`."""

    KIND: ClassVar[str] = "image"

    checksum: str = ""
    title: str = ""
    image_kind: str = ""
    creators: tuple[str, ...] = ()
    dates: str = ""
    technique: str = ""
    rights: str = ""
    original_in: SourceRef = ""
    shows: tuple[PersonRef, ...] = ()

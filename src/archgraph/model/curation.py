"""What a curator adds about other datasets' entities, without rewriting them."""

from typing import ClassVar, Literal

from archgraph.model.base import Entity, PlaceRef, RecordRef
from archgraph.model.place import Subordination


class Tagging(Entity, frozen=True, kw_only=True):
    """A record concerns a place."""

    KIND: ClassVar[str] = "tagging"

    record: RecordRef
    place: PlaceRef
    by_machine: bool = False
    confidence: float | None = None
    reason: str = ""


class Inference(Entity, frozen=True, kw_only=True):
    """Parents that a place's position suggests. They are never certain."""

    KIND: ClassVar[str] = "inference"

    place: PlaceRef
    subordinations: tuple[Subordination, ...] = ()


class Judgement(Entity, frozen=True, kw_only=True):
    """Two places, or two persons, are or are not the same. `kept` and `merged` are keys."""

    KIND: ClassVar[str] = "judgement"

    about: Literal["place", "person"]
    kept: str
    merged: str
    same: bool = True

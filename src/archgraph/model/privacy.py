"""Which statements are kept and indexed, but never published."""

from msgspec.structs import replace

from archgraph.model.base import Entity
from archgraph.model.person import Person
from archgraph.model.record import Holding

_PRIVATE_OF_HOLDING = ("permanent_location", "temporary_location", "transferor")


def split_private(entity: Entity) -> tuple[Entity | None, Entity | None]:
    """The public and the private part of an entity. `add_up` joins them again."""
    if isinstance(entity, Person):
        wrong = tuple(name for name in entity.person_names if name.name_kind == "erroneous")
        if wrong:
            right = tuple(name for name in entity.person_names if name not in wrong)
            private = Person(
                id=entity.id, dataset=entity.dataset, own_uri=entity.own_uri, person_names=wrong
            )
            return replace(entity, person_names=right), private
    if isinstance(entity, Holding):
        if entity.confidential:
            return None, entity
        if hidden := {name: v for name in _PRIVATE_OF_HOLDING if (v := getattr(entity, name))}:
            bare = Holding(id=entity.id, dataset=entity.dataset, own_uri=entity.own_uri)
            return replace(entity, **dict.fromkeys(hidden, "")), replace(bare, **hidden)
    return entity, None

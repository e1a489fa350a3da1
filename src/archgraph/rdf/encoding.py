"""Entities as N-Quads. Every field is written under its `ag:` property, so nothing is lost."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from operator import attrgetter
from typing import Any

from archgraph.dates.period import Period
from archgraph.model import Citation, Description, Entity, Subordination, Value
from archgraph.model.base import fingerprint
from archgraph.model.resolution import Resolution
from archgraph.model.schema import Field
from archgraph.model.uris import dataset_uri, mint
from archgraph.rdf.derived import say_derived
from archgraph.rdf.mapping import Property, class_name, properties_of
from archgraph.rdf.patterns import ADDITIONS, ALIASES, CLASSES
from archgraph.rdf.patterns.common import Owner, of_entity
from archgraph.rdf.syntax import boolean, double, integer, literal, term, valid_iri
from archgraph.rdf.writing import GraphText, typed

_LITERALS: dict[type, Callable[[Any], str]] = {
    str: literal,
    int: integer,
    float: double,
    bool: boolean,
}
_KEY = term("ag:key")
_ORDER = term("ag:order")


@dataclass(frozen=True, slots=True)
class _Step:
    """How to write one field."""

    field: Field
    # A default that says something, such as `administrative`, is written for queries to find.
    always: bool
    as_literal: Callable[[Any], str] | None
    # Ours and its aliases. A reference has these for its IRI, and one more for its text.
    predicates: tuple[str, ...]
    text_predicate: str
    fragment: str


@dataclass(frozen=True, slots=True)
class _Plan:
    types: list[str]
    values: Callable[[Value], tuple[Any, ...]]
    steps: tuple[_Step, ...]
    additions: Callable[[Any, str, Owner], list[str]] | None


class Encoder:
    """Writes the entities of one dataset. A node that they share is written with its first user."""

    def __init__(self, base: str, dataset: str) -> None:
        self._graph = GraphText(base, dataset)
        self._citations: dict[Value, str] = {}

    def quads(self, entity: Entity) -> str:
        graph = self._graph
        minted = minted_node(graph.base, entity)
        owner = Owner(entity, graph, entity_node(entity, minted), minted, {})
        said = [f"{_KEY} {literal(entity.key)}", *of_entity(owner)]
        self._write(entity, owner.uri, said, owner)
        return graph.take()

    def resolved(self, kind: str, key: str, uri: str, resolution: Resolution) -> str:
        """The derived statements. None of them is among the entity's `quads`."""
        say_derived(self._graph, kind, key, uri, resolution)
        return self._graph.take()

    def _write(self, value: Value, node: str, said: list[str], owner: Owner) -> None:
        """Write a value at its node: what is `said` already, each filled field, then additions."""
        plan, graph = _plan(type(value)), self._graph
        said += plan.types
        for step, held in zip(plan.steps, plan.values(value), strict=False):
            if not held and not step.always and held == step.field.default:
                continue
            field = step.field
            for position, one in enumerate(held) if field.many else ((0, held),):
                if field.refers:
                    said.append(f"{step.text_predicate} {literal(one)}")
                    if not (target := graph.target(field.refers, one)):
                        continue
                    written = f"<{target}>"
                elif step.as_literal:
                    written = step.as_literal(one)
                elif field.type is Period:
                    written = f"<{graph.period(one)}>"
                else:
                    written = f"<{self._part(one, step, position, node, owner)}>"
                for predicate in step.predicates:
                    said.append(f"{predicate} {written}")
        if plan.additions:
            said += plan.additions(value, node, owner)
        graph.say(node, said)

    def _part(self, part: Value, step: _Step, position: int, holder: str, owner: Owner) -> str:
        if step.field.in_order:
            start = f"{owner.minted}#" if holder == owner.uri else f"{holder}-"
            node = f"{start}{step.fragment}-{position + 1}"
            self._write(part, node, [f"{_ORDER} {integer(position + 1)}"], owner)
            return node
        if _names_only_a_source(part):
            if part not in self._citations:
                self._citations[part] = self._graph.shared_node(step.fragment, part)
                self._write(part, self._citations[part], [], owner)
            return self._citations[part]
        if part not in owner.nodes:
            owner.nodes[part] = f"{owner.minted}#{step.fragment}-{fingerprint(part)}"
            self._write(part, owner.nodes[part], [], owner)
        return owner.nodes[part]


def _names_only_a_source(part: Value) -> bool:
    """Such citations repeat by the thousand, so each is written once for its dataset."""
    return isinstance(part, Citation) and bool(part.source) and part == Citation(part.source)


def minted_node(base: str, entity: Entity) -> str:
    """The URI of which the entity's parts are fragments."""
    if isinstance(entity, Description):
        return dataset_uri(base, entity.dataset)
    return mint(base, entity.KIND, entity.key)


def entity_node(entity: Entity, minted: str) -> str:
    """The subject of the entity's own statements."""
    if entity.own_uri and not isinstance(entity, Description):
        return valid_iri(entity.own_uri) or minted
    return minted


@cache
def _plan(cls: type[Value]) -> _Plan:
    properties = properties_of(cls)
    return _Plan(
        typed(f"ag:{class_name(cls)}", *CLASSES.get(cls, ())),
        # The first name is repeated because a getter of one attribute gives no tuple.
        attrgetter(*(each.field.name for each in properties), properties[0].field.name),
        tuple(_step(cls, each) for each in properties),
        ADDITIONS.get(cls),
    )


def _step(cls: type[Value], each: Property) -> _Step:
    field = each.field
    names = [f"ag:{each.name}", *ALIASES.get(cls, {}).get(field.name, "").split()]
    if cls is Subordination and field.name == "parent":
        # Which places the reference names depends on all that is loaded, so `resolved` says it.
        names = []
    return _Step(
        field,
        always=bool(field.default),
        as_literal=_LITERALS.get(field.type),
        predicates=tuple(term(name) for name in names),
        text_predicate=term(f"ag:{each.text_name}"),
        fragment=re.sub("[A-Z]", lambda capital: f"-{capital[0].lower()}", each.name),
    )

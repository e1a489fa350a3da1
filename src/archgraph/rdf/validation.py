"""SHACL on the entities of an import, with each result traced back to what it is about."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache

from archgraph.dates.days import iso_day
from archgraph.dates.period import Period
from archgraph.model import Entity, Person, Place, Value
from archgraph.model.base import fingerprint
from archgraph.model.entity_problem import EntityProblem, error, warning
from archgraph.model.main_name import main_name
from archgraph.model.schema import fields_of, parts
from archgraph.names.alphabets import alphabet_problem
from archgraph.names.place_types import type_at_level
from archgraph.rdf.encoding import entity_node, minted_node
from archgraph.rdf.mapping import model_classes, properties_of
from archgraph.rdf.periods import period_of_token, period_prefix, period_quads
from archgraph.rdf.shape_engines import ShapeResult, entity_results
from archgraph.rdf.syntax import valid_iri
from archgraph.rdf.vocabulary import SHAPES, expand

_alphabet_problem = lru_cache(maxsize=65_536)(alphabet_problem)


def check(
    entities: Sequence[Entity],
    nquads: str,
    base: str,
    note_results: Callable[[list[ShapeResult]], None] | None = None,
) -> list[EntityProblem]:
    """The faults of some whole entities of one dataset, given the text that the Encoder gave.

    `note_results` is shown what the SHACL engine itself said.
    """
    if not entities:
        return []
    dataset = entities[0].dataset
    # The node of a period is written only with the first entity that has it, in any chunk.
    prefix = period_prefix(base, dataset)
    tokens = set(re.findall(f"<{re.escape(prefix)}([\\w-]+)>", nquads))
    periods = "".join([period_quads(base, dataset, token) or "" for token in tokens])
    results = entity_results(nquads + periods)
    if note_results:
        note_results(results)
    found = list(_problems(results, entities, valid_iri(base) or base, prefix)) if results else []
    for entity in entities:
        found += usage_warnings(entity)
    return sorted(set(found), key=lambda each: (each.key, each.kind, each.statement, each.message))


def _problems(
    results: Sequence[ShapeResult], entities: Sequence[Entity], base: str, periods: str
) -> Iterator[EntityProblem]:
    """A result is about an entity, a part of one, or a period, which many entities may share."""
    owners = {}
    for entity in entities:
        minted = minted_node(base, entity)
        owners[minted] = owners[entity_node(entity, minted)] = entity
    faulty: dict[Period | None, ShapeResult] = {}
    for result in results:
        node = result.focus
        start, _, fragment = node.partition("#")
        if node.startswith(periods):
            faulty[period_of_token(node.removeprefix(periods))] = result
        elif owner := owners.get(node) or owners.get(start):
            named = (p for p in _values(owner) if fragment.endswith(fingerprint(p)))
            field = _fields_by_path().get(result.path, "")
            # The value of a date comparison is a bound, which the archivist never typed.
            value = result.value_text if field else None
            yield _problem(result, owner, next(named, None), field, value)
    if not faulty:
        return
    for entity in entities:
        for value_ in _values(entity):
            for name, period in _periods(value_):
                if period in faulty:
                    days = f"{iso_day(period.first)} to {iso_day(period.last)}"
                    part = None if value_ is entity else value_
                    yield _problem(faulty[period], entity, part, name, days)


def _problem(
    result: ShapeResult, entity: Entity, part: Value | None, field: str, value: str | None
) -> EntityProblem:
    kind = result.shape.removeprefix(SHAPES)
    message = f"{called(entity)}: {result.message}"
    if value and getattr(part, "name_kind", "") != "erroneous" and kind != "bad-key":
        message += f" (“{clipped(value)}”)"
    report = error if result.is_violation else warning
    return report(kind, message, entity, part, field)


def _values(value: Value) -> Iterator[Value]:
    yield value
    for _, part in parts(value):
        yield from _values(part)


def _periods(value: Value) -> Iterator[tuple[str, Period]]:
    for field in fields_of(type(value)):
        if field.type is Period and (held := getattr(value, field.name)):
            yield from ((field.name, period) for period in (held if field.many else (held,)))


@cache
def _fields_by_path() -> dict[str, str]:
    properties = (each for cls in model_classes() for each in properties_of(cls))
    found = {expand(f"ag:{each.text_name}"): each.field.name for each in properties}
    return found | {expand("ag:key"): "id"}


def called(entity: Entity) -> str:
    """An entity as a message names it."""
    main = main_name(entity.names) if isinstance(entity, Place) else None
    name = main.text if main else ""
    if name.strip() and name != entity.id:
        return f"“{clipped(name)}” ({clipped(entity.id)})"
    return f"{entity.KIND} “{clipped(entity.id)}”"


def clipped(text: str) -> str:
    return text if len(text) <= 80 else f"{text[:79]}…"


def usage_warnings(entity: Entity) -> Iterator[EntityProblem]:
    """The warnings of `shapes/usage.ttl`, which the fast SHACL engine cannot work out."""
    if not isinstance(entity, Place | Person):
        return
    names = entity.names if isinstance(entity, Place) else entity.person_names
    for name in names:
        # Warnings are stored and shown, and an erroneous name is private.
        if name.name_kind != "erroneous" and (problem := _alphabet_problem(name.text, name.lang)):
            yield warning("alphabet", f"{called(entity)}: {problem}", entity, name, "text")
    if isinstance(entity, Place):
        yield from _type_warnings(entity)


def _type_warnings(place: Place) -> Iterator[EntityProblem]:
    level, words = place.level, {}
    for each in place.types:
        if (found := type_at_level(each.word, level)) is None:
            message = f"{called(place)} has the type “{clipped(each.word)}”, which is not known"
            yield warning("unknown-type", message, place, each, "word")
            continue
        words[found] = each.word
        if level is not None and not found.fits(level):
            message = (
                f"{called(place)} is at level {level}, "
                f"but has the type “{each.word}”, which is usual at level {found.level}"
            )
            yield warning("type-level", message, place, each, "word")
    if level is not None and level > 0 and len(words) > 1:
        message = (
            f"{called(place)} changes its type ({', '.join(words.values())}); "
            "by custom that makes a new place, with the old one as its predecessor"
        )
        yield warning("type-change", message, place, field="word")
    settlement = any(each.is_settlement for each in words) or (level == 0 and not words)
    if settlement and not (level or place.locations or place.attested_only):
        yield warning("no-position", f"{called(place)} has no position", place)

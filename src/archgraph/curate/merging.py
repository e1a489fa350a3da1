"""Places and persons that are probably one, and the decisions on such pairs."""

from collections.abc import Sequence
from typing import Literal

from archgraph.answers import Answer
from archgraph.curate.decisions.audit import is_in_effect
from archgraph.curate.decisions.ledger import MERGES
from archgraph.curate.pairs import Pair, decided_apart
from archgraph.curate.person_duplicates import person_pairs
from archgraph.curate.place_duplicates import place_pairs
from archgraph.errors import NotFoundError, RequestError
from archgraph.index.store_index import Index
from archgraph.model import Judgement, Person, Place
from archgraph.model.base import fingerprint
from archgraph.search.labels import place_in_context
from archgraph.search.persons import person_summary, resolve_person
from archgraph.search.place_choice import resolve_place
from archgraph.search.question_parts import Page
from archgraph.store.generation import Generation

About = Literal["place", "person"]


def duplicates(
    generation: Generation, dataset: str, about: str, limit: int, offset: int, lang: str
) -> Answer:
    """One page of pairs that are probably one, best first, but for those decided to be apart."""
    if dataset:
        generation.require(dataset)
    index = generation.index
    pairs: list[tuple[str, Pair]] = []
    for kind, find in (("place", place_pairs), ("person", person_pairs)):
        if about in ("", kind):
            apart = decided_apart(index, kind)
            pairs += [
                (kind, p) for p in find(index, dataset) if frozenset((p.one, p.other)) not in apart
            ]

    def describe(found: tuple[str, Pair]) -> Answer:
        kind, pair = found
        both = [pair.one, pair.other]
        first: Answer
        second: Answer
        if kind == "place":
            # The place with more under it comes first, as the one to keep.
            both.sort(key=lambda number: -len(index.gazetteer.under(number, None)))
            first, second = (place_in_context(index, number, None, lang) for number in both)
        else:
            first, second = (person_summary(index, n, index.person_members(n)) for n in both)
        return Answer(
            kind=kind, score=pair.score, reason=", ".join(pair.reasons), first=first, second=second
        )

    return Page(limit, offset).listing(sorted(pairs, key=lambda found: -found[1].score), describe)


def decided_pairs(generation: Generation) -> Answer:
    """One is not `in_effect` if its entities are gone, or if a "not the same" stands between."""
    index = generation.index
    results = [
        Answer(
            kind=each.about,
            kept=each.kept,
            merged=each.merged,
            same=each.same,
            in_effect=is_in_effect(index, each),
            dataset=each.dataset,
        )
        for each in index.segments.each(Judgement)
    ]
    return Answer(total=len(results), results=results)


def with_pairs(
    index: Index, pairs: Sequence[tuple[str, str]], same: bool | None
) -> list[Judgement]:
    """The stored decisions and these. With None for `same`, those on the pairs are taken back."""
    segment = index.segments.by_name.get(MERGES)
    said = {each.id: each for each in segment.each(Judgement)} if segment else {}
    for kept, merged in pairs:
        if same is None and _id_of(kept, merged) in said:
            del said[_id_of(kept, merged)]
            continue
        about, kept, merged = _identified(index, kept, merged)
        if same is not None:
            judgement = Judgement(
                id=_id_of(kept, merged), about=about, kept=kept, merged=merged, same=same
            )
            said[judgement.id] = judgement
        elif said.pop(_id_of(kept, merged), None) is None:
            raise NotFoundError(f"nothing was recorded about {kept} and {merged}")
    return list(said.values())


def _id_of(one: str, other: str) -> str:
    return fingerprint(sorted((one, other)))


def _identified(index: Index, one: str, other: str) -> tuple[About, str, str]:
    (about, first), (other_about, second) = _entity(index, one), _entity(index, other)
    if about != other_about:
        raise RequestError(f"{first} is a {about} and {second} is a {other_about}")
    if first == second:
        raise RequestError(f"“{one}” and “{other}” both name {first}; give two keys")
    return about, first, second


def _entity(index: Index, text: str) -> tuple[About, str]:
    """A key names its own member of a pool, so that a pool can be taken apart again."""
    if place := index.find(Place, text):
        return "place", place.key
    if person := index.find(Person, text):
        return "person", person.key
    try:
        return "place", index.gazetteer.view(resolve_place(index, text)).keys[0]
    except NotFoundError as unknown:
        try:
            return "person", index.authorities.view(resolve_person(index, text)).keys[0]
        except NotFoundError:
            raise unknown from None

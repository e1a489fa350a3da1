"""Walks up the hierarchy. Periods are intersected along the way."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import islice

from msgspec import Struct
from msgspec.structs import astuple, replace

from archgraph.dates.days import AFTER_ALL, BEFORE_ALL
from archgraph.dates.spans import ALL_TIME, Spans, difference, intersection, meet, overlaps
from archgraph.index.places.gazetteer import Gazetteer
from archgraph.index.places.views import (
    ATTESTED,
    BY_NEIGHBOURS,
    GEOGRAPHIC,
    Link,
    PlaceView,
    combined,
)

# A real place has a few dozen. A lattice of parents can have more than could ever be listed.
MOST_CHAINS = 1_000
_MOST_STEPS = 100_000
_MOST_ROUTES = 100
# Villages are many, but their links are to few units, and on the same few runs of days.
_ROUTES_KEPT, _STEPS_KEPT = 20_000, 32_768


class Chain(Struct, frozen=True, gc=False, cache_hash=True):
    """Places from the parent upward, and when all the links between them hold."""

    places: tuple[int, ...]
    relation: int | None
    first: int
    last: int
    certain: Spans
    inferred: bool
    # Whether a link was inferred from where a place's neighbours lie, and not from a map.
    by_neighbours: bool = False


NO_CHAIN = Chain((), None, BEFORE_ALL, AFTER_ALL, ALL_TIME, False)
_UNKNOWN: list[Chain] = []


def _joined(link: Link, chain: Chain, places: tuple[int, ...]) -> Chain | None:
    """A link and a chain that meets it at either end, if they ever hold together."""
    first = link.first if link.first > chain.first else chain.first
    last = link.last if link.last < chain.last else chain.last
    kind: int | None = link.relation
    if chain.relation is not None and chain.relation != kind:
        kind = combined(link.relation, chain.relation)
    if first > last or kind is None:
        return None
    certain = intersection(link.certain, chain.certain)
    by_neighbours = chain.by_neighbours or link.basis == BY_NEIGHBOURS
    return Chain(places, kind, first, last, certain, chain.inferred or link.inferred, by_neighbours)


@lru_cache(_STEPS_KEPT)
def _continued(chain: Chain, link: Link) -> Chain | None:
    """The chain with one more link at its upper end."""
    return _joined(link, chain, (*chain.places, link.parent))


def _steps_up(gazetteer: Gazetteer, place: int, chain: Chain, asked: int | None) -> list[Chain]:
    steps = []
    for link in gazetteer.view(chain.places[-1] if chain.places else place).links:
        step = _continued(chain, link)
        if step and (asked is None or combined(asked, step.relation or 0) == asked):
            steps.append(step)
    return steps


def chains_of(
    gazetteer: Gazetteer, place: int, days: Spans | None, relation: int | None = None
) -> tuple[list[Chain], bool]:
    """The chains that hold on any of the days, in order of time, and whether that is all of them.

    Each goes as far up as links hold. Where a parent has no parent for a time, a shorter chain
    covers that time.
    """
    window = days or ALL_TIME
    steps_left = _MOST_STEPS

    def climb(chain: Chain) -> Iterator[Chain]:
        nonlocal steps_left
        steps = [
            step
            for step in _steps_up(gazetteer, place, chain, relation)
            if step.places[-1] != place and step.places[-1] not in chain.places
        ]
        for step in steps:
            steps_left -= 1
            if steps_left > 0 and overlaps(step.first, step.last, window):
                yield from climb(step)
        if chain.places and (relation != GEOGRAPHIC or chain.relation == GEOGRAPHIC):
            for span in difference(
                ((chain.first, chain.last),), [(s.first, s.last) for s in steps]
            ):
                if overlaps(*span, window):
                    certain = intersection(chain.certain, (span,))
                    yield replace(chain, first=span[0], last=span[1], certain=certain)

    found = list(islice(climb(NO_CHAIN), MOST_CHAINS + 1))
    whole = len(found) <= MOST_CHAINS and steps_left > 0
    return sorted(found[:MOST_CHAINS], key=lambda c: (c.first, c.last, c.relation, c.places)), whole


def _steps_during(place: int, chain: Chain, top: PlaceView, days: Spans) -> list[Chain]:
    """A chain from `place` to `top`, continued by each link that holds on the days. No loops."""
    start, end = days[0][0], days[-1][1]
    steps = []
    for link in top.links:
        if link.last < start or link.first > end:
            continue
        if link.parent == place or link.parent in chain.places:
            continue
        if (step := _continued(chain, link)) and overlaps(step.first, step.last, days):
            steps.append(step)
    return steps


def units_above(gazetteer: Gazetteer, place: int, days: Spans) -> set[int]:
    """All that a place lay under on any of the days."""
    found: set[int] = set()
    waiting = [NO_CHAIN]
    for chain in islice(waiting, _MOST_STEPS):
        top = gazetteer.view(chain.places[-1] if chain.places else place)
        for step in _steps_during(place, chain, top, days):
            found.add(step.places[-1])
            waiting.append(step)
    return found


def likeliest_chain(gazetteer: Gazetteer, place: int, days: Spans | None) -> Chain | None:
    """One chain to tell a place from its namesakes: of those days, or else the present one.

    A place that has ended gets the chain that held longest. An uyezd is known by the empire, and
    not by the state that it lay in for its last year.
    """
    window = days or ALL_TIME
    lower = gazetteer.view(place)
    by_length = days is None and lower.life.last != AFTER_ALL
    chain = NO_CHAIN
    while steps := _steps_during(place, chain, lower, window):
        chain = steps[0] if len(steps) == 1 else _likeliest(steps, lower, days, by_length)
        lower = gazetteer.view(chain.places[-1])
    if chain.places:
        return chain
    return likeliest_chain(gazetteer, place, None) if days else None


def _likeliest(steps: list[Chain], lower: PlaceView, days: Spans | None, by_length: bool) -> Chain:
    """Of the chains that lead on from one place."""
    # A slip in one title must not tell a reader where a village lay.
    vouched = {link.parent for link in lower.links if link.basis != ATTESTED}
    end = days[-1][1] if days else AFTER_ALL
    return max(
        steps,
        key=lambda step: (
            -(step.relation or 0),
            not step.by_neighbours,
            step.places[-1] in vouched,
            days is not None and meet(step.certain, days),
            step.last - step.first if by_length else 0,
            step.last if step.last < end else end,
            step.first,
        ),
    )


def routes(
    gazetteer: Gazetteer, link: Link, target: int, below: tuple[int, ...] = ()
) -> list[Chain] | None:
    """Every chain that begins with a link and ends at the target. None for very many, or a loop.

    `below` are the units that were passed on the way to the link.
    """
    kept = gazetteer.routes
    found: list[Chain] | None = kept.get((link, target), _UNKNOWN)
    if found is _UNKNOWN:
        found = None if link.parent in below else _worked_out_routes(gazetteer, link, target, below)
        if len(kept) > _ROUTES_KEPT:
            kept.clear()
        kept[link, target] = found
    return found


def _worked_out_routes(
    gazetteer: Gazetteer, link: Link, target: int, below: tuple[int, ...]
) -> list[Chain] | None:
    unit = link.parent
    if unit == target:
        only = _continued(NO_CHAIN, link)
        return [only] if only else []
    above: list[Chain] = []
    for upper in gazetteer.links(unit):
        if upper.first <= link.last and link.first <= upper.last:
            if (further := routes(gazetteer, upper, target, (*below, unit))) is None:
                return None
            above += further
    found = [chain for each in above if (chain := _joined(link, each, (unit, *each.places)))]
    return found if len(found) <= _MOST_ROUTES else None


def chain_to(
    gazetteer: Gazetteer,
    place: int,
    target: int,
    days: Spans,
    sure: Spans,
    relation: int | None,
    allowed: Mapping[int, Spans] | None = None,
) -> tuple[Chain, bool] | None:
    """A chain up to the target on one of the `days`, and whether it is certain on a `sure` day.

    The `sure` days are among the `days`. With `allowed`, a doubtful chain may pass only those
    places, and each only on its days.
    """
    if not days:
        return None
    first, last, doubtful = days[0][0], days[-1][1], None
    for link in gazetteer.links(place):
        if link.last < first or link.first > last:
            continue
        if (chains := routes(gazetteer, link, target)) is None:
            return _search_upward(gazetteer, place, target, days, sure, relation, allowed)
        for chain in chains:
            if relation is None or chain.relation == relation:
                if meet(chain.certain, sure):
                    return chain, True
                if not doubtful and _holds(chain, days, allowed):
                    doubtful = chain
    return None if doubtful is None else (doubtful, False)


def _holds(chain: Chain, days: Spans, allowed: Mapping[int, Spans] | None) -> bool:
    if allowed is not None:
        for place in chain.places:
            days = intersection(days, allowed.get(place, ()))
    return overlaps(chain.first, chain.last, days)


def _search_upward(
    gazetteer: Gazetteer,
    place: int,
    target: int,
    days: Spans,
    sure: Spans,
    relation: int | None,
    allowed: Mapping[int, Spans] | None,
) -> tuple[Chain, bool] | None:
    """The same, for a lattice or a loop: each place is passed once for each span of days."""
    doubtful = None
    queue, seen = [NO_CHAIN], set()
    for chain in queue:
        for step in _steps_up(gazetteer, place, chain, relation):
            if not _holds(step, days, allowed):
                continue
            if step.places[-1] != target:
                if (state := (step.places[-1], *astuple(step)[1:5])) not in seen:
                    seen.add(state)
                    queue.append(step)
            elif relation is None or step.relation == relation:
                if intersection(step.certain, sure):
                    return step, True
                doubtful = doubtful or step
    return None if doubtful is None else (doubtful, False)

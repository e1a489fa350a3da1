"""Pairs of places that are probably one. A name alone is never enough."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from archgraph.curate.pairs import ALIKE, Pair, best_first, reason_of_names
from archgraph.dates.spans import overlaps
from archgraph.geometry.distances import km_between
from archgraph.index.places.histories import type_id
from archgraph.index.places.naming import position_at
from archgraph.index.places.views import PlaceView, coincide
from archgraph.index.store_index import Index
from archgraph.model import Place
from archgraph.model.identifiers import usual_spelling
from archgraph.names.folding import fold
from archgraph.names.scoring import similarity

# Equal names alone score 0.65, so a pair needs at least one other thing in its favour.
_PROPOSED_FROM = 0.7
# Below every other proposal, so that accepting by score does not join the rivals too.
_RIVALLED, _CLEAR_LEAD = 0.5, 0.05
# Two gazetteers put one village's centre up to this far apart; further than the other, never.
_SAME_POSITION_KM, _OTHER_POSITION_KM = 2.5, 12
# Namesakes within one dataset are compared in full only up to this many.
_LARGEST_GROUP = 300


def place_pairs(index: Index, dataset: str) -> list[Pair]:
    """Best first. With a dataset, the pairs that have a place of it."""
    pairs = []
    for (one, other), alike in _candidates(index, dataset).items():
        pair = _weighed(index, one, other, alike)
        if pair and pair.score >= _PROPOSED_FROM:
            pairs.append(pair)
    return best_first(_with_rivals(index, pairs))


def _with_rivals(index: Index, pairs: list[Pair]) -> Iterator[Pair]:
    """A place that fits two others, which do not fit each other, can be only one of them."""
    partners: dict[int, dict[int, float]] = defaultdict(dict)
    for score, one, other, _ in pairs:
        partners[one][other] = partners[other][one] = score
    for pair in pairs:
        rivalled = any(
            rival != b and rival not in partners[b] and score > pair.score - _CLEAR_LEAD
            for a, b in ((pair.one, pair.other), (pair.other, pair.one))
            for rival, score in partners[a].items()
            if not _is_one_unit_listed_twice(index, a, b, rival)
        )
        reasons = (*pair.reasons, "but another place fits as well")
        yield pair._replace(score=_RIVALLED, reasons=reasons) if rivalled else pair


def _is_one_unit_listed_twice(index: Index, drawn: int, one: int, other: int) -> bool:
    """A catalogue lists a district that changed its province under each. One outline holds both."""
    first, second = index.gazetteer.view(one), index.gazetteer.view(other)
    if one == other or not first.level or first.life != second.life:
        return False
    evidence = _by_outline(index, drawn, one) + _by_outline(index, drawn, other)
    return sum(weight > 0 for weight, _ in evidence) == 2


def _candidates(index: Index, dataset: str) -> dict[tuple[int, int], float]:
    """Each dataset's names are looked up in the larger ones; within one, equal names are paired."""
    gazetteer = index.gazetteer
    segments = sorted(index.segments.having(Place), key=lambda segment: segment.count(Place))
    found: dict[tuple[int, int], float] = {}

    def add(one: int, other: int, alike: float) -> None:
        if one != other:
            key = min(one, other), max(one, other)
            found[key] = max(alike, found.get(key, 0))

    for small, large in combinations(segments, 2):
        if dataset and dataset not in (small.name, large.name):
            continue
        mine, theirs = gazetteer.of_dataset(small.name), gazetteer.of_dataset(large.name)
        # A place that an identifier already ties to the other dataset needs no proposal.
        tied = np.isin(np.arange(gazetteer.size), np.intersect1d(mine, theirs))
        for place, number in zip(small.each(Place), mine.tolist(), strict=True):
            if tied[number]:
                continue
            for text in {name.text for name in place.names}:
                for hit in large.place_names.search(text):
                    if hit.score >= ALIKE and not tied[theirs[hit.owner]]:
                        add(number, int(theirs[hit.owner]), hit.score)
    for segment in segments:
        if not dataset or segment.name == dataset:
            groups: dict[str, set[int]] = {}
            numbers = gazetteer.of_dataset(segment.name).tolist()
            for place, number in zip(segment.each(Place), numbers, strict=True):
                for name in place.names:
                    groups.setdefault(fold(name.text), set()).add(number)
            for group in groups.values():
                for one, other in _close_enough(index, group):
                    add(one, other, 1.0)
    return found


def _close_enough(index: Index, group: set[int]) -> Iterator[tuple[int, int]]:
    """Within a dataset, namesakes are distinct unless they share a parent or a position."""
    if not 1 < len(group) <= _LARGEST_GROUP:
        return
    views = {number: index.gazetteer.view(number) for number in sorted(group)}
    parents = {number: {link.parent for link in view.links} for number, view in views.items()}
    for one, other in combinations(views, 2):
        km = _km_apart(views[one], views[other])
        if parents[one] & parents[other] or (km is not None and km <= _SAME_POSITION_KM):
            yield one, other


def _km_apart(one: PlaceView, other: PlaceView) -> float | None:
    here, there = position_at(one.locations, None), position_at(other.locations, None)
    if here is None or there is None or not (here.is_point and there.is_point):
        return None
    # A degree of latitude is 111 km, which settles most namesakes without the geodesic.
    rough = abs(here.lat - there.lat) * 111
    return (
        rough
        if rough > _OTHER_POSITION_KM
        else km_between(here.lat, here.lon, there.lat, there.lon)
    )


def _weighed(index: Index, one: int, other: int, alike: float) -> Pair | None:
    """The pair with its score and reasons, or None if something rules it out.

    The score starts so far below the likeness of the names that even equal names are not proposed
    without further evidence. It never rises above that likeness.
    """
    first, second = index.gazetteer.view(one), index.gazetteer.view(other)
    if None not in (first.level, second.level) and first.level != second.level:
        return None
    if not overlaps(first.life.first, first.life.last, ((second.life.first, second.life.last),)):
        return None
    is_unit = bool(first.level or second.level)
    types = [{type_id(each.word) for each in view.types} for view in (first, second)]
    km = _km_apart(first, second)
    # A unit that changes its kind is by custom a new place.
    if (is_unit and all(types) and not types[0] & types[1]) or _told_apart(index, one, other):
        return None
    if km is not None and km > _OTHER_POSITION_KM and not is_unit:
        return None
    evidence = [(0.0, reason_of_names(alike))]
    if km is not None and km <= _SAME_POSITION_KM:
        evidence.append((0.3, f"{km:.1f} km apart"))
    evidence += _by_parents(index, first, second)
    evidence += _by_outline(index, one, other) or _by_outline(index, other, one)
    if is_unit and types[0] & types[1]:
        # There are few units of a kind, and few of those share a name.
        evidence.append((0.05 * max(first.level or 0, 2), "the same type"))
    score = alike - 0.35 + sum(weight for weight, _ in evidence)
    reasons = tuple(reason for _, reason in evidence)
    return Pair(round(min(score, alike), 3), one, other, reasons)


def _told_apart(index: Index, one: int, other: int) -> bool:
    """Whether one authority has a different code for each."""

    def authorities(number: int) -> set[str]:
        spelled = (
            usual_spelling(i) for place in index.place_members(number) for i in place.same_as
        )
        return {identifier.partition(":")[0] for identifier in spelled} - {"http", "https", "urn"}

    return bool(authorities(one) & authorities(other))


def _by_parents(index: Index, first: PlaceView, second: PlaceView) -> list[tuple[float, str]]:
    view = index.gazetteer.view
    pairs = [
        (mine.parent, theirs.parent)
        for mine in first.links
        for theirs in second.links
        if not (mine.inferred or theirs.inferred)
        if coincide(mine, theirs)
    ]
    if any(mine == theirs for mine, theirs in pairs):
        return [(0.2, "the same parent")]
    dated = [[link for link in each.links if not link.inferred] for each in (first, second)]
    if first.level and all(dated) and not pairs:
        # As a rule, the later unit is the successor of the earlier.
        return [(-0.15, "parents in other years")]
    comparable = [(view(a), view(b)) for a, b in pairs if view(a).level == view(b).level]
    for mine, theirs in comparable:
        if any(similarity(a.text, b.text)[0] >= ALIKE for a in mine.names for b in theirs.names):
            return [(0.17, "parents of the same name")]
    return [(-0.15, "other parents")] if comparable else []


def _by_outline(index: Index, drawn: int, listed: int) -> list[tuple[float, str]]:
    """Whether the one's outline holds the other, or the places that are under the other."""
    gazetteer = index.gazetteer
    if all(location.is_point for location in gazetteer.view(drawn).locations):
        return []
    places = [listed, *gazetteer.under(listed, None)[:_LARGEST_GROUP].tolist()]
    locations = [location for place in places for location in gazetteer.view(place).locations[:1]]
    if not locations:
        return []
    lats, lons = np.array([(location.lat, location.lon) for location in locations]).T
    point, unit, *_ = gazetteer.spatial.containing(lats, lons)
    inside = len(np.unique(point[unit == drawn]))
    if inside * 2 >= len(locations):
        return [(0.2, f"the outline holds {inside} of the other's {len(locations)} positions")]
    return [] if inside else [(-0.15, "the outline holds none of the other's positions")]

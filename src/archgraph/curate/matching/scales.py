"""Weighs the candidates for one name against each other, and against "none of them"."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from archgraph.curate.descriptions.named import Named
from archgraph.curate.matching.candidates import Candidate
from archgraph.curate.matching.evidence import Observer, Situation
from archgraph.curate.matching.known import Known
from archgraph.curate.matching.weights import Evidence, weights
from archgraph.names.place_types import find_type
from archgraph.names.scoring import SAME_NAME

# A candidate is likely from the first weight, and past saving by any neighbours below the second.
_LIKELY, _HOPELESS = 1.5, -9
_WHOLE_NAME = ("as written", "fuller", "present", "nominative", "derived")
# A twin lies this near a place that is this much larger, and fits better by less than this weight.
_TWINS_KM, _MUCH_LARGER, _A_LITTLE = 4, 3, 0.5
# If only the larger one is of the type that is said, the twin may fit better by this much.
_MUCH = 2
# A part of a name is never a link. This only keeps it behind whole names in a review.
_PART_OF_THE_NAME, _MOST_FOR_A_PART = -3, 0.5


class Option(NamedTuple):
    """A candidate, with how likely it is the place that was meant."""

    candidate: Candidate
    probability: float
    evidence: Evidence

    @property
    def place(self) -> Known:
        return self.candidate.place


def weigh(
    observer: Observer, named: Named, candidates: Sequence[Candidate], situation: Situation
) -> list[Option]:
    """The likeliest first. What their probabilities leave of 1 is for "none of them"."""
    total_of = weights().total
    candidates = [
        each
        for each in candidates
        if total_of(observer.of_wording(named, each)) > _HOPELESS
        and not observer.is_ruled_out(named, each)
    ]
    evidence = [
        observer.of_wording(named, each) | observer.of_situation(named, each, situation)
        for each in candidates
    ]
    if len(candidates) > 1:
        candidates, evidence = _without_twins(named, candidates, evidence)
        _compare_the_likely(candidates, evidence)
    odds = [
        math.exp(total_of(own) + (_PART_OF_THE_NAME if each.is_part else 0))
        for each, own in zip(candidates, evidence, strict=True)
    ]
    # A part of a name takes nothing from the others, since it cannot be the link.
    total = 1 + sum(own for each, own in zip(candidates, odds, strict=True) if not each.is_part)
    options = [
        Option(
            each, min(own / (total + own), _MOST_FOR_A_PART) if each.is_part else own / total, seen
        )
        for each, own, seen in zip(candidates, odds, evidence, strict=True)
    ]
    return sorted(options, key=lambda option: (-option.probability, option.place.key))


def _without_twins(
    named: Named, candidates: Sequence[Candidate], evidence: list[Evidence]
) -> tuple[list[Candidate], list[Evidence]]:
    """A village's station, manor or colony bears its name, but is meant only if that is said."""
    totals = [weights().total(each) for each in evidence]
    likely = [number for number, total in enumerate(totals) if total > -_LIKELY]
    said = kind.id if (kind := find_type(named.word)) else ""

    def is_beside(small: int, large: int) -> bool:
        one, other = candidates[small].place, candidates[large].place
        if one.point and other.point:
            return math.dist(one.point, other.point) < _TWINS_KM
        in_one_district = all("it lay in the district" in evidence[n] for n in (small, large))
        return bool(other.point) and in_one_district

    def is_a_twin(small: int, large: int) -> bool:
        one, other = candidates[small].place, candidates[large].place
        is_smaller = (one.population, other.key) < (other.population, one.key)
        if not (is_smaller and is_beside(small, large)):
            return False
        if (said in one.types) != (said in other.types):
            return said in other.types and totals[large] > totals[small] - _MUCH
        if totals[large] > totals[small]:
            return True
        is_much_smaller = bool(one.point) and one.population * _MUCH_LARGER <= other.population
        return is_much_smaller and totals[large] > totals[small] - _A_LITTLE

    twins = {small for small in likely if any(is_a_twin(small, large) for large in likely)}
    kept = [number for number in range(len(candidates)) if number not in twins]
    return [candidates[n] for n in kept], [evidence[n] for n in kept]


def _compare_the_likely(candidates: Sequence[Candidate], evidence: list[Evidence]) -> None:
    """Add what counts against a candidate only because another is there."""
    weighed = zip(candidates, evidence, strict=True)
    likely = [each for each, own in weighed if not each.is_part and weights().total(own) > _LIKELY]
    has_exact = any(each.similarity == 1 and each.form in _WHOLE_NAME for each in likely)
    has_present = any(each.form == "present" for each in likely)
    most = max(
        (each.place.population for each in likely if each.similarity >= SAME_NAME), default=0
    )
    for each, own in zip(candidates, evidence, strict=True):
        least = SAME_NAME if each.form == "derived" else 1
        is_lesser = each.similarity < least or each.form not in _WHOLE_NAME
        if (has_exact and is_lesser) or (has_present and each.form != "present"):
            own["another place has the very name"] = 1
        # A station is called after its town, and not the other way round.
        if 0 < each.place.population < most:
            own["a namesake is larger"] = math.log10(most / each.place.population)
        elif most and not each.place.population and each.place.level == 0:
            own["a namesake is better known"] = 1

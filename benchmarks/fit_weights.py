"""Fit the weights of linking to labelled titles, and write them into `weights.toml`.

    python -m benchmarks.fit_weights CORPUS --ukraine STORE --poland STORE

Each name in a labelled title is one choice: among its candidates, or none of them. The weights are
those that make the labelled choices likeliest (a conditional logit), held to their signs and drawn
a little towards nought. Which neighbours a name has depends on the weights, so it runs twice.
"""

import argparse
import math
import re
import tomllib
import zlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

import numpy as np

from archgraph.curate.linking.verdicts import verdict_on
from archgraph.curate.links import in_shelf_order
from archgraph.curate.matching.known import Known, KnownPlaces
from archgraph.curate.matching.matcher import Match, Matched, match_records
from archgraph.curate.matching.weights import Evidence, Weights, weights
from archgraph.formats.detection import read_paths
from archgraph.formats.options import ReadOptions
from archgraph.geometry.distances import flat_km
from archgraph.graph.stores import open_store
from archgraph.index.store_index import Index
from archgraph.model import Entry, Record
from archgraph.model.assembly import assemble
from benchmarks.labelled import NEAR_KM, Label, Labelled, labelled_sets

_TABLE = Path(str(files("archgraph.curate.matching") / "weights.toml"))
# As if each weight were known beforehand to lie within about this much of nought.
_SPREAD = 3
# One village in so many is hidden from the atlas in a second run, as if it had vanished. The labels
# have too few such villages, since the model left out the rows that it could not tell.
_HIDDEN = 5
# Other labelled choices count again for this much without their right place, for the same reason.
_IF_IT_WERE_MISSING = 0.05
# About this share of the labels and the points is wrong.
_WRONG_LABELS = 0.03
# Links from this probability count as the surest, whose share of right ones is measured.
_SUREST = 0.97
_MOST_CLAIMED = 0.99
_FEWEST_CHOICES = 10


class Choice(NamedTuple):
    candidates: list[Evidence]
    # The position of the right one, or None.
    right: int | None
    # How many choices it counts for.
    worth: float = 1.0


class Gathered(NamedTuple):
    choices: list[Choice]
    # By a line of `at_most`: whether each such link was right.
    outcomes: dict[str, list[bool]]


class WithoutSome(KnownPlaces):
    """An atlas from which some villages have vanished."""

    def __init__(self, index: Index, hidden: set[str]) -> None:
        super().__init__(index)
        self._hidden = hidden

    def _place(self, number: int) -> Known | None:
        place = super()._place(number)
        return None if place and place.key in self._hidden else place


def records_in(paths: Sequence[Path]) -> list[Record]:
    entries = [each for each in read_paths(paths, ReadOptions(), "") if isinstance(each, Entry)]
    return in_shelf_order(assemble("labelled", entries).each(Record))


def gather(sets: Sequence[Labelled], indexes: dict[str, Index]) -> Gathered:
    gathered = Gathered([], defaultdict(list))
    for each in (each for each in sets if each.is_fitted and each.atlas in indexes):
        index, records = indexes[each.atlas], records_in(each.files)
        keys = {label.key for labels in each.labels.values() for label in labels}
        hidden = {key for key in keys if zlib.crc32(key.encode()) % _HIDDEN == 0}
        known = WithoutSome(index, hidden) if each.only_the_first else KnownPlaces(index)
        before = len(gathered.choices)
        _add(gathered, each, match_records(known, records, {}, lambda _: None))
        print(f"{each.name}: {len(gathered.choices) - before:,} choices", flush=True)
    return gathered


def _add(gathered: Gathered, labelled: Labelled, found: Iterator[Matched]) -> None:
    """A wording counts once, however many rows have it."""
    seen = set()
    for matched in found:
        id_ = matched.record.id
        if id_ not in labelled.labels and id_ not in labelled.points:
            continue
        own = (*matched.main, *matched.mentioned)
        matches = [match for cited, match in own if cited.words in matched.record.title]
        if labelled.only_the_first or labelled.points:
            matches = [match for match in matches if not match.named.is_unit][:1]
        for match in matches:
            if match.named in seen:
                continue
            seen.add(match.named)
            if not match.named.is_unit:
                _add_settlement(gathered, labelled, id_, match)
            if labelled.labels and not labelled.only_the_first:
                _add_unit_or_learned(gathered, labelled.labels[id_], match)


def _add_settlement(gathered: Gathered, labelled: Labelled, id_: str, match: Match) -> None:
    options = [each for each in match.options if not each.candidate.is_part]
    if labelled.points:
        point = labelled.points[id_]
        near = [
            o for o in options if o.place.position and flat_km(point, o.place.position) < NEAR_KM
        ]
    else:
        near = [o for o in options if any(_is(o.place, label) for label in labelled.labels[id_])]
    right = options.index(max(near, key=lambda o: o.candidate.similarity)) if near else None
    if options:
        gathered.choices.append(Choice([each.evidence for each in options], right))
    others = [each.evidence for each in options if each not in near]
    if near and others and labelled.labels and not labelled.only_the_first:
        gathered.choices.append(Choice(others, None, _IF_IT_WERE_MISSING))
    if options and options[0].probability >= _SUREST:
        gathered.outcomes[match.sort].append(options[0] in near)


def _is(place: Known, label: Label) -> bool:
    if label.key and place.may_be_a_settlement:
        return label.key == place.key
    # A body's seat may be labelled as its district, and the other way round.
    is_of_that_kind = (
        not label.is_needed or (label.kind == "settlement") == place.may_be_a_settlement
    )
    is_notable = place.is_town or not place.may_be_a_settlement
    return is_of_that_kind and is_notable and label.is_called(name.text for name in place.names)


def _add_unit_or_learned(gathered: Gathered, labels: list[Label], match: Match) -> None:
    named, verdict = match.named, verdict_on(match)
    if named.is_unit and verdict.sure:
        is_right = any(_is(verdict.sure.place, label) for label in labels)
        gathered.outcomes[match.units.match(named).sort].append(is_right)
    elif verdict.missing:
        fitting = [each for each in labels if named.is_unit or not each.key]
        sort = "a learned unit" if named.is_unit else "a learned settlement"
        gathered.outcomes[sort].append(any(each.is_called([named.text]) for each in fitting))


def fit(choices: Sequence[Choice], signs: dict[str, int]) -> dict[str, float]:
    """By Newton's method. A weight that would take the wrong sign stays at nought."""
    names, sign = list(signs), np.array(list(signs.values()))
    rows = [evidence for choice in choices for evidence in choice.candidates]
    values = np.array([[row.get(name, 0.0) for name in names] for row in rows])
    sizes = np.array([len(choice.candidates) for choice in choices])
    starts, owner = np.cumsum(sizes) - sizes, np.repeat(np.arange(len(choices)), sizes)
    worth = np.array([choice.worth for choice in choices])
    answered = [number for number, choice in enumerate(choices) if choice.right is not None]
    observed = worth[answered] @ values[[starts[n] + choices[n].right for n in answered]]

    def loss(weight: np.ndarray) -> float:
        totals = 1 + np.add.reduceat(np.exp(values @ weight), starts)
        return worth @ np.log(totals) - observed @ weight + weight @ weight / (2 * _SPREAD**2)

    weight = np.zeros(len(names))
    for _ in range(200):
        odds = np.exp(values @ weight)
        likely = values * (odds / (1 + np.add.reduceat(odds, starts))[owner])[:, None]
        means = np.add.reduceat(likely, starts)
        slope = worth @ means - observed + weight / _SPREAD**2
        curvature = (values.T * worth[owner]) @ likely - (means.T * worth) @ means
        curvature += np.eye(len(names)) / _SPREAD**2
        free = (weight != 0) | (slope * sign <= 0)
        step = np.zeros(len(names))
        step[free] = np.linalg.solve(curvature[np.ix_(free, free)], -slope[free])
        tried = (weight + step / 2**halvings for halvings in range(30))
        allowed = (np.where(each * sign < 0, 0, each) for each in tried)
        better = next((each for each in allowed if loss(each) < loss(weight) - 1e-7), None)
        if better is None:
            break
        weight = better
    return dict(zip(names, np.where(sign < 0, -weight, weight).tolist(), strict=True))


def fit_despite_wrong_labels(choices: Sequence[Choice], signs: dict[str, int]) -> dict[str, float]:
    """A wrong label would flatten every weight. So each choice counts as far as its label is
    likely to be right, by the weights that the last fit gave."""
    fitted = fit(choices, signs)
    for _ in range(4):
        signed = Weights({name: fitted[name] * (signs[name] or 1) for name in fitted}, {})
        trusted = []
        for choice in choices:
            odds = [math.exp(signed.total(each)) for each in choice.candidates]
            likely = (1 if choice.right is None else odds[choice.right]) / (1 + sum(odds))
            by_chance = _WRONG_LABELS / (len(odds) + 1)
            trusted.append(choice._replace(worth=choice.worth * likely / (likely + by_chance)))
        fitted = fit(trusted, signs)
    return fitted


def share_right(outcomes: Sequence[bool]) -> float:
    """With one wrong link more than was seen, so that a few right ones promise little."""
    share = (sum(outcomes) + 1) / (len(outcomes) + 2)
    return min(_MOST_CLAIMED, math.floor(100 * share) / 100)


def rewrite(fitted: dict[str, float], shares: dict[str, float]) -> None:
    """Only the numbers change."""
    evidence, heading, at_most = _TABLE.read_text("utf-8").partition("[at_most]")
    line = re.compile(r'^"(.+)" = .*$', re.MULTILINE)
    evidence = line.sub(lambda m: f'"{m[1]}" = {round(fitted[m[1]], 2) + 0.0}', evidence)
    at_most = line.sub(lambda m: f'"{m[1]}" = {shares[m[1]]}', at_most)
    _TABLE.write_text(evidence + heading + at_most, "utf-8")
    weights.cache_clear()


def refit(gathered: Gathered) -> None:
    table = tomllib.loads(_TABLE.read_text("utf-8"))
    sections = {"either_way": 0, "for": 1, "against": -1}
    signs = {name: sign for section, sign in sections.items() for name in table[section]}
    fitted = fit_despite_wrong_labels(gathered.choices, signs)
    for section in sections:
        for name, weight in table[section].items():
            count = sum(any(name in each for each in c.candidates) for c in gathered.choices)
            if count < _FEWEST_CHOICES:
                print(f"Only {count} choices show “{name}”, so its weight stays")
                fitted[name] = weight
    for sort in table["at_most"]:
        print(f"{sort}: {sum(gathered.outcomes[sort])} of {len(gathered.outcomes[sort])} right")
    shares = {sort: share_right(gathered.outcomes[sort]) for sort in table["at_most"]}
    rewrite(fitted, shares)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="see benchmarks/labels/README.md")
    parser.add_argument("--ukraine", type=Path, required=True, help="a store with that atlas")
    parser.add_argument("--poland", type=Path, required=True, help="a store with that atlas")
    given = parser.parse_args()
    stores = {"ukraine": given.ukraine, "poland": given.poland}
    indexes = {name: open_store(path).current().index for name, path in stores.items()}
    for _ in range(2):
        refit(gather(labelled_sets(given.corpus), indexes))


if __name__ == "__main__":
    main()

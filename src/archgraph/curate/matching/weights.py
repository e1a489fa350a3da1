"""The fitted numbers of `weights.toml`, which `benchmarks/fit_weights.py` writes."""

import math
import tomllib
from collections.abc import Iterator, Mapping
from functools import cache
from importlib.resources import files
from typing import NamedTuple

# What was observed of a candidate: by the name of a weight, how far it applies, mostly from 0 to 1.
Evidence = dict[str, float]
Observed = Iterator[tuple[str, float]]


class Weights(NamedTuple):
    # Logs of odds, with their signs.
    of_evidence: dict[str, float]
    # How often links of a sort were right, which no link of that sort claims to exceed.
    at_most: dict[str, float]

    def total(self, evidence: Mapping[str, float]) -> float:
        weights = self.of_evidence
        return sum([weights[name] * value for name, value in evidence.items()])


@cache
def weights() -> Weights:
    table = tomllib.loads((files(__package__) / "weights.toml").read_text("utf-8"))
    against = {name: -weight for name, weight in table["against"].items()}
    return Weights(table["either_way"] | table["for"] | against, table["at_most"])


def ramp(value: float, start: float, end: float) -> float:
    """From 0 at `start` to 1 at `end`, and the same beyond them."""
    return min(1.0, max(0.0, (value - start) / (end - start)))


def by_ratio(value: float, start: float, end: float) -> float:
    """As `ramp`, but each doubling adds the same."""
    return min(1.0, math.log(value / start) / math.log(end / start)) if value > start else 0.0

"""Timing, and the rows that every benchmark gives."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

Row = dict[str, Any]

# A process's peak of memory starts from its parent's, so a small one launches what is measured.
_LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def row(work: str, ours: str, peer: str = "", target: str = "") -> Row:
    return {"work": work, "ours": ours, "peer": peer, "target": target}


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def each_ms(work: Callable[[Any], object], questions: Iterable[Any]) -> list[float]:
    return [1000 * seconds(lambda q=question: work(q)) for question in questions]


def median_ms(work: Callable[[Any], object], questions: Iterable[Any]) -> float:
    return statistics.median(each_ms(work, questions))


def percentile(values: Sequence[float], share: float) -> float:
    return sorted(values)[min(len(values) - 1, int(len(values) * share))]


def command(store: Path, *words: object) -> list[str]:
    return [sys.executable, "-m", "archgraph", "--store", *map(str, (store, *words))]


def run_measured(words: Sequence[str]) -> tuple[float, float]:
    """The seconds that a command takes, and the most gigabytes that it holds at once."""
    launched = subprocess.run(
        [sys.executable, "-c", _LAUNCHER, *words], check=True, capture_output=True
    )
    elapsed, peak = map(float, launched.stdout.split())
    return elapsed, peak * (1 if sys.platform == "darwin" else 1024) / 1e9


def show(rows: Iterable[Row]) -> None:
    """As rows of a Markdown table, each as soon as it is measured."""
    for each in rows:
        print("| {work} | {ours} | {peer} | {target} |".format(**each), flush=True)

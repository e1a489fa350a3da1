"""Timing, and the rows that every benchmark gives."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

Row = dict[str, Any]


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
    start = time.perf_counter()
    with subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, words)
    return time.perf_counter() - start, usage.ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    ) / 1e9


def show(rows: Iterable[Row]) -> None:
    """As rows of a Markdown table, each as soon as it is measured."""
    for each in rows:
        print("| {work} | {ours} | {peer} | {target} |".format(**each), flush=True)

"""Timing, and the rows that every benchmark gives."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

Row = dict[str, Any]

# How many questions one side gets before it is the other's turn.
IN_A_TURN = 20

# A process's peak of memory starts from its parent's, so a small one launches what is measured.
# The system gives the peak of the largest process, so on Linux their sum is sampled as well.
_LAUNCHER = """
import glob, resource, subprocess, sys, threading, time

def kilobytes(pid):
    try:
        own = int(open(f"/proc/{pid}/statm").read().split()[1]) * resource.getpagesize() // 1024
        lists = glob.glob(f"/proc/{pid}/task/*/children")
        return own + sum(kilobytes(child) for name in lists for child in open(name).read().split())
    except OSError:
        return 0

def sample():
    while not time.sleep(0.2):
        sums.append(kilobytes(process.pid))

sums, start = [], time.perf_counter()
process = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL)
threading.Thread(target=sample, daemon=True).start()
if process.wait():
    sys.exit(process.returncode)
largest = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(time.perf_counter() - start, max([largest, *sums]))
"""


def row(work: str, ours: str, peer: str = "") -> Row:
    return {"work": work, "ours": ours, "peer": peer}


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def each_ms(work: Callable[[Any], object], questions: Iterable[Any]) -> list[float]:
    return [1000 * seconds(lambda q=question: work(q)) for question in questions]


def in_turns(questions: Sequence[Any], *works: Callable[[Any], object]) -> list[list[float]]:
    """Each work's times in milliseconds. They take turns, since a machine's speed drifts."""
    times: list[list[float]] = [[] for _ in works]
    for start in range(0, len(questions), IN_A_TURN):
        for own, work in zip(times, works, strict=True):
            own += each_ms(work, questions[start : start + IN_A_TURN])
    return times


def median_ms(work: Callable[[Any], object], questions: Iterable[Any]) -> float:
    return statistics.median(each_ms(work, questions))


def percentile(values: Sequence[float], share: float) -> float:
    return sorted(values)[min(len(values) - 1, int(len(values) * share))]


def command(store: Path, *words: object) -> list[str]:
    return [sys.executable, "-m", "archgraph", "--store", *map(str, (store, *words))]


def run_measured(words: Sequence[str]) -> tuple[float, float]:
    """The seconds that a command takes, and the most gigabytes that it holds at once."""
    launched = subprocess.run([sys.executable, "-c", _LAUNCHER, *words], capture_output=True)
    if launched.returncode:
        raise SystemExit(f"{' '.join(words)} failed:\n{launched.stderr.decode()[-2000:]}")
    elapsed, peak = map(float, launched.stdout.split())
    return elapsed, peak * (1 if sys.platform == "darwin" else 1024) / 1e9


def show(rows: Iterable[Row]) -> None:
    """As rows of a Markdown table, each as soon as it is measured."""
    for each in rows:
        print("| {work} | {ours} | {peer} |".format(**each), flush=True)

"""Mixed look-ups over HTTP, sent by `wrk` to a server on loopback.

    python -m benchmarks.traffic STORE [--beside COMMAND ITS_STORE]

COMMAND is another installed `archgraph`, such as an earlier release, and ITS_STORE is what it made
of the same files. The two servers then take turns with the same requests.
"""

import argparse
import json
import os
import random
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import urlopen

from archgraph.graph.parameters import MOST_RESULTS
from benchmarks.measuring import Row, command, row, show
from benchmarks.names import misspelled
from benchmarks.servers import free_port

_CONNECTIONS, _TURNS, _SECONDS = 16, 4, 5
# More than a server answers in a turn. The first turn only warms it up.
_REQUESTS_FOR_A_TURN = 25_000
_COMPARED, _MOST_CODES = 600, 100_000
_SETTLEMENT, _DISTRICT = 0, 2
_SCRIPT = """
local paths, sent = {}, 0
function init(arguments)
  for line in io.lines(arguments[1]) do paths[#paths + 1] = line end
end
function request()
  sent = sent + 1
  return wrk.format("GET", paths[sent] or "/none-left")
end
function done(summary, latency)
  local e = summary.errors
  local errors = e.connect + e.read + e.write + e.status + e.timeout
  print(summary.requests, summary.duration, errors, latency:percentile(95))
end
"""


@dataclass
class Server:
    port: int
    pid: int
    seconds_to_start: float
    # Of the turns so far.
    requests: int = 0
    errors: int = 0
    seconds: float = 0
    processor_seconds: float = 0
    slow_ms: list[float] = field(default_factory=list)

    def get(self, path: str) -> dict[str, Any]:
        try:
            with urlopen(f"http://127.0.0.1:{self.port}{path}") as reply:
                return json.load(reply)
        except HTTPError as error:
            return {"status": error.code}

    def listed(self, question: str, most: int = 10**9, **values: object) -> list[dict[str, Any]]:
        """Every result, or whole pages from all along the list if there are more than `most`."""
        start = f"/api/{question}?{urlencode(values)}"
        total = self.get(f"{start}&limit=0")["total"]
        offsets = range(0, total, MOST_RESULTS * max(1, total // most))
        pages = (self.get(f"{start}&limit={MOST_RESULTS}&offset={n}") for n in offsets)
        return [result for page in pages for result in page["results"]]

    def load(self, script: Path, paths: Path, seconds: int, counts: bool) -> None:
        before = _processor_seconds(self.pid)
        words = ["wrk", "-t1", f"-c{_CONNECTIONS}", f"-d{seconds}s", "--timeout", "30s"]
        words += ["-s", str(script), f"http://127.0.0.1:{self.port}", "--", str(paths)]
        printed = subprocess.run(words, check=True, capture_output=True, text=True).stdout
        requests, microseconds, errors, slow = map(float, printed.splitlines()[-1].split())
        if counts:
            self.requests += int(requests)
            self.errors += int(errors)
            self.seconds += microseconds / 1e6
            self.processor_seconds += _processor_seconds(self.pid) - before
            self.slow_ms.append(slow / 1000)

    @property
    def rate(self) -> float:
        return self.requests / self.seconds

    def figures(self) -> str:
        return (
            f"{self.rate:.0f} requests/s, 95 % under {max(self.slow_ms):.0f} ms, "
            f"{1000 * self.processor_seconds / self.requests:.2f} ms of processor time each, "
            f"{self.errors} errors"
        )


def serving(store: Path, beside: Sequence[str] = (), seconds: int = _SECONDS) -> Iterator[Row]:
    """`beside` is the other command and its store."""
    work = f"Mixed look-ups over HTTP, {_CONNECTIONS} connections"
    if not shutil.which("wrk"):
        yield row(work, "not run: it needs wrk")
        return
    commands = [command(store)]
    if beside:
        commands.append([beside[0], "--store", beside[1]])
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        # These two are only read for what to ask, so that the timed ones have kept nothing of it.
        with ExitStack() as reading:
            servers = [reading.enter_context(_started(words)) for words in commands]
            paths = look_ups(servers, (_TURNS + 1) * _REQUESTS_FOR_A_TURN)
            same = _share_answered_alike(servers, paths[:_COMPARED])
        ours, *others = servers = [stack.enter_context(_started(words)) for words in commands]
        yield row("`serve`: first answer", *(f"{s.seconds_to_start:.2f} s" for s in servers))
        (folder / "script.lua").write_text(_SCRIPT, "ascii")
        for turn in range(_TURNS + 1):
            (folder / "paths").write_text("\n".join(paths[turn :: _TURNS + 1]), "ascii")
            for server in servers:
                server.load(folder / "script.lua", folder / "paths", seconds, counts=turn > 0)
        ratio = "".join(f"{ours.rate / other.rate:.2f} times as many: " for other in others)
        yield row(work, ratio + ours.figures(), *(other.figures() for other in others))
        if others:
            yield row("Answers with the same total and the same results", f"{same:.1%}")
        if Path("/proc/self/smaps_rollup").exists():
            megabytes = (f"{_megabytes(server.pid):.0f} MB" for server in servers)
            yield row("`serve`: memory after that load", *megabytes)


def look_ups(servers: Sequence[Server], count: int) -> list[str]:
    """Six kinds in equal shares, with pages of 20, about places that all the servers know.

    No two are alike until a kind has run out, as the histories of a small store do.
    """
    settlements, districts = (_known(servers, level) for level in (_SETTLEMENT, _DISTRICT))
    located = [place for place in settlements if place["lat"] is not None]
    records = servers[0].listed("records", _MOST_CODES)
    codes = sorted({record["full_code"] for record in records} - {None})
    chance = random.Random(2)
    names = sorted({place["name"] for place in settlements})

    def shuffled(items: Sequence[Any]) -> Iterator[Any]:
        while True:
            yield from chance.sample(items, len(items))

    def years() -> str:
        first = chance.randint(1800, 1950)
        return f"{first}/{first + 20}"

    name, centre, told, village, code = map(
        shuffled, (names, located, settlements, settlements, codes)
    )
    district_years = shuffled([(d["key"], y) for d in districts for y in range(1800, 1951)])
    paths = []
    for _ in range(count // 6):
        typed, position, (district, first) = next(name), next(centre), next(district_years)
        if len(typed) > 2 and chance.random() < 0.5:
            typed = misspelled(typed, chance)
        lists = (
            ("places", {"name": typed}),
            ("places", {"near": f"{position['lat']},{position['lon']}", "km": 10}),
            ("records", {"place": next(village)["key"], "when": years()}),
            ("records", {"place": district, "as_of": "any", "when": f"{first}/{first + 20}"}),
            ("records", {"code": next(code)}),
        )
        paths += [f"/api/{route}?{urlencode(values)}&limit=20" for route, values in lists]
        paths.append(f"/api/history?{urlencode({'place': next(told)['key']})}")
    return paths


def _known(servers: Sequence[Server], level: int) -> list[dict[str, Any]]:
    ours, *others = (server.listed("places", level=level) for server in servers)
    for theirs in others:
        keys = {place["key"] for place in theirs}
        ours = [place for place in ours if place["key"] in keys]
    return ours


def _share_answered_alike(servers: Sequence[Server], paths: Sequence[str]) -> float:
    """A later version may add fields, so only totals and keys are compared."""

    def gist(answer: dict[str, Any]) -> object:
        keys = tuple(result["key"] for result in answer.get("results", ()))
        return answer.get("status"), answer.get("key"), answer.get("total"), keys

    alike = sum(len({gist(server.get(path)) for server in servers}) == 1 for path in paths)
    return alike / len(paths)


@contextmanager
def _started(words: Sequence[str]) -> Iterator[Server]:
    port, start = free_port(), time.perf_counter()
    # With it, the other command could run this version's code, which would reindex its store.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    with subprocess.Popen(
        [*words, "serve", "--port", str(port)], stdout=subprocess.PIPE, env=environment
    ) as process:
        try:
            if not (process.stdout and process.stdout.readline()):
                raise SystemExit(f"{' '.join(words)} serve did not start")
            server = Server(port, process.pid, 0)
            server.get("/api/records?when=1880/1900")
            server.seconds_to_start = time.perf_counter() - start
            yield server
        finally:
            process.terminate()


def _family(pid: int) -> list[Path]:
    """The folders of a process and its descendants under /proc. There are none but on Linux."""
    process = Path("/proc") / str(pid)
    lists = process.glob("task/*/children")
    children = [int(child) for each in lists for child in each.read_text().split()]
    own = [process] if process.exists() else []
    return own + [folder for child in children for folder in _family(child)]


def _processor_seconds(pid: int) -> float:
    # User and system time are the twelfth and thirteenth fields after the program's name.
    fields = ((each / "stat").read_text().rpartition(")")[2].split() for each in _family(pid))
    return sum(int(own[11]) + int(own[12]) for own in fields) / os.sysconf("SC_CLK_TCK")


def _megabytes(pid: int) -> float:
    """Shared pages are counted once."""
    texts = ((each / "smaps_rollup").read_text() for each in _family(pid))
    return sum(int(text.split("Pss:")[1].split()[0]) for text in texts) / 1000


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("store", type=Path)
    parser.add_argument("--beside", nargs=2, default=(), metavar=("COMMAND", "ITS_STORE"))
    parser.add_argument("--seconds", type=int, default=_SECONDS, help="the length of each turn")
    given = parser.parse_args()
    show(serving(given.store, given.beside, given.seconds))

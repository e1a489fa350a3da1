"""SPARQL on a national store, through a server's endpoint with the default limits.

`python -m benchmarks.sparql STORE` runs it on any store with the generated dataset `country`.
The peer reads the same database files, in this process and with no HTTP, which is to its advantage.
"""

import json
import random
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlencode

import archgraph
from archgraph.examples.cookbook import cookbook
from archgraph.graph.stores import open_store
from archgraph.model.uris import dataset_uri
from archgraph.rdf.vocabulary import PREFIXES
from benchmarks import peers
from benchmarks.country import PROVINCES
from benchmarks.measuring import Row, command, row, seconds, show
from benchmarks.servers import free_port

_QUESTIONS = 15
# The published texts ask about the demonstration data.
_RECIPES = {recipe.name: recipe.query for recipe in cookbook()}


class Endpoint:
    def __init__(self, port: int) -> None:
        self._port = port

    def run(self, query: str) -> tuple[float, bytes]:
        """The seconds until the last byte of the JSON result, and that result."""
        form = {"Content-Type": "application/x-www-form-urlencoded"}
        connection = HTTPConnection("127.0.0.1", self._port)
        start = time.perf_counter()
        connection.request("POST", "/sparql", urlencode({"query": query}), form)
        reply = connection.getresponse()
        body = reply.read()
        elapsed = time.perf_counter() - start
        connection.close()
        if reply.status != 200:
            raise RefusedError(json.loads(body)["detail"])
        return elapsed, body


class RefusedError(Exception):
    """The endpoint gave no answer within its limits."""


@contextmanager
def _serving(store: Path) -> Iterator[Endpoint]:
    port = free_port()
    words = command(store, "serve", "--port", port)
    with subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server:
        try:
            endpoint = Endpoint(port)
            while server.poll() is None:
                try:
                    endpoint.run("ASK {}")
                    break
                except ConnectionError:
                    time.sleep(0.1)
            yield endpoint
        finally:
            server.terminate()


def _rows(body: bytes, *names: str) -> list[tuple[str, ...]]:
    bindings = json.loads(body)["results"]["bindings"]
    return sorted(tuple(each[name]["value"] for name in names) for each in bindings)


def _filled(recipe: str, question: peers.Question) -> str:
    place, first, last = question
    query = _RECIPES[recipe]
    for sample, value in (
        ('"Херсонська губернія"', f'"country:{place}"'),
        ('"demo:kherson-province"', f'"country:{place}"'),
        ('"1880/1900"', f'"{first}/{last}"'),
        ('"1880-01-01T', f'"{first}-01-01T'),
        ('"1900-12-31T', f'"{last}-12-31T'),
    ):
        query = query.replace(sample, value)
    return query


def run(store: Path) -> Iterator[Row]:
    with _serving(store) as endpoint:
        yield from _main_question(store, endpoint)
        yield from _cookbook(store, endpoint)


def _main_question(store: Path, endpoint: Endpoint) -> Iterator[Row]:
    """Each takes its turn at each question, and all must find the same records."""
    from pyoxigraph import NamedNode, QueryResultsFormat, Store

    generation, chance = open_store(store).current(), random.Random(5)
    bare = Store.read_only(str(generation.graph_folder))
    graph = NamedNode(dataset_uri(generation.base, "country"))

    def best_plain(question: peers.Question) -> tuple[float, bytes]:
        """The chain is unrolled to this country's depth, and the order of joins is forced."""
        records = peers.unrolled_query(question, lateral=True)
        query = f"SELECT * {{ {{ {records} }} LATERAL {{ ?record rdfs:label ?title }} }}"
        body: list[bytes] = []

        def ask() -> None:
            solutions = bare.query(query, prefixes=dict(PREFIXES), default_graph=graph)
            body.append(solutions.serialize(format=QueryResultsFormat.JSON))

        return seconds(ask), body[0]

    def joined(question: peers.Question) -> tuple[float, bytes]:
        """Anything more than the published text keeps the index from giving the titles too."""
        query = _filled("main-question", question).replace("?title\n}", "?title FILTER (true) }")
        return endpoint.run(query)

    ways = {
        "`SERVICE ask:`": lambda q: endpoint.run(_filled("main-question", q)),
        "the same, joined by Oxigraph": joined,
        "the published plain query, without titles": lambda q: endpoint.run(
            _filled("records-of-a-district", q)
        ),
    }
    times: dict[str, list[float]] = {name: [] for name in ("peer", *ways)}
    sizes = []
    for turn in range(_QUESTIONS + 1):
        first = chance.randrange(1840, 1930)
        question = (f"p{chance.randrange(PROVINCES)}", first, first + chance.choice((10, 20, 30)))
        elapsed, body = best_plain(question)
        times["peer"].append(elapsed)
        sizes.append(len(_rows(body, "record")))
        for name, way in ways.items():
            # Each of the server's processes starts a worker of its own, and loads the index in it.
            for _ in range(8 if turn == 0 and "plain" not in name else 1):
                elapsed, ours = way(question)
            times[name].append(elapsed)
            columns = ("record",) if "plain" in name else ("record", "title")
            if _rows(ours, *columns) != _rows(body, *columns):
                raise AssertionError(f"{name} gives other answers than the peer for {question}")
    # The first turn only warms up.
    peer, *medians = (1000 * statistics.median(each[1:]) for each in times.values())
    for name, own in zip(ways, medians, strict=True):
        yield row(
            f"A province's {statistics.median(sizes):,.0f} records with their titles: {name}",
            f"{own:.0f} ms, {peer / own:.1f} times as fast; slowest {max(times[name][1:]):.2f} s",
            f"the best plain query on bare Oxigraph: {peer:.0f} ms",
        )


def _cookbook(store: Path, endpoint: Endpoint) -> Iterator[Row]:
    """As the query page offers it on this store."""
    for recipe in cookbook(archgraph.open(store)):
        try:
            elapsed, body = endpoint.run(recipe.query)
            outcome = f"{elapsed:.2f} s, {len(_rows(body)):,} rows"
        except RefusedError as refusal:
            outcome = f"REFUSED: {refusal}"
        yield row(f"Cookbook: `{recipe.name}`", outcome)


if __name__ == "__main__":
    show(run(Path(sys.argv[1])))

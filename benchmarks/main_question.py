"""A province's records in some years, in full and in brief, beside other databases."""

import random
import shutil
import statistics
from collections.abc import Callable, Iterator
from typing import Any

from pyoxigraph import Store

import archgraph
from benchmarks import peers
from benchmarks.measuring import IN_A_TURN, Row, each_ms, row
from benchmarks.workshop import Workshop

_QUESTIONS = 300
_FULL = "A province's records: first 50, each explained, and exact total"
_BRIEF = "The same with `brief`"


def run_beside_sqlite(workshop: Workshop) -> Iterator[Row]:
    """It needs only the store, and takes a minute."""
    with peers.sqlite(*peers.tables_of(workshop.country), workshop.folder / "peer.sqlite") as peer:
        yield _beside(workshop, "SQLite, recursive query", peer)
        yield _beside(workshop, "SQLite, recursive query", peer, brief=True)


def run_beside_the_others(workshop: Workshop) -> Iterator[Row]:
    if peers.postgresql_programs():
        with peers.postgresql(workshop.country, workshop.folder) as peer:
            yield _beside(workshop, "PostgreSQL, recursive query", peer)
    oxigraph = peers.oxigraph(Store.read_only(str(workshop.bare())))
    yield _beside(workshop, "SPARQL on plain Oxigraph", oxigraph, sparql=True)
    del oxigraph
    if shutil.which("virtuoso-t"):
        with peers.virtuoso(workshop.quads(), workshop.folder) as virtuoso:
            yield _beside(workshop, "SPARQL on Virtuoso", virtuoso, sparql=True)


def questions_of(places: list[str], count: int, seed: int) -> list[peers.Question]:
    """Each is another place or other years, so that no cache of answers helps."""
    chance = random.Random(seed)
    every = [
        (p, year, year + span)
        for p in places
        for year in range(1840, 1930)
        for span in (10, 20, 30)
    ]
    return chance.sample(every, min(count, len(every)))


def _beside(
    workshop: Workshop,
    name: str,
    peer: Callable[[peers.Question], Any],
    *,
    brief: bool = False,
    sparql: bool = False,
) -> Row:
    """The store is opened afresh, and the two take turns, since a machine's speed drifts."""
    warm_up, *asked = questions_of(workshop.country.provinces, _QUESTIONS + 1, 1)
    graph, answers, ours, theirs = archgraph.open(workshop.store()), {}, [], []

    def records(question: peers.Question, **more: int) -> archgraph.Answer:
        place, first, last = question
        return graph.records(place=f"country:{place}", when=f"{first}/{last}", brief=brief, **more)

    def as_the_peer_has_it(question: peers.Question) -> Any:
        found = records(question)
        if not sparql:
            return found.total, [record.code for record in found.results]
        pages = (records(question, limit=1000, offset=n) for n in range(0, found.total, 1000))
        return {record.uri for page in pages for record in page.results}

    records(warm_up)
    peer(warm_up)
    for start in range(0, len(asked), IN_A_TURN):
        turn = asked[start : start + IN_A_TURN]
        ours += each_ms(records, turn)
        # A SPARQL peer is so slow that it gets only the first question of each turn.
        theirs += each_ms(lambda q: answers.update({q: peer(q)}), turn[:1] if sparql else turn)
    if any(answer != as_the_peer_has_it(question) for question, answer in answers.items()):
        raise AssertionError(f"{name} gives other answers than archgraph")
    own, other = statistics.median(ours), statistics.median(theirs)
    return row(
        _BRIEF if brief else _FULL,
        f"{own:.2f} ms, {other / own:.1f} times as fast",
        f"{name}: {other:.1f} ms",
    )

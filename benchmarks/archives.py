"""Eight archives, added one after another over a country's gazetteer."""

import shutil
import statistics
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from pyoxigraph import RdfFormat, parse

import archgraph
from archgraph.graph.stores import open_store
from benchmarks.country import RECORDS, archive_records, write_records
from benchmarks.main_question import questions_of
from benchmarks.measuring import Row, command, each_ms, row, run_measured
from benchmarks.workshop import Workshop

# Each has half as many records as the country's own dataset, about all of its provinces.
_ARCHIVES = 8
_QUESTIONS, _IN_A_TURN = 300, 20
_SH = "http://www.w3.org/ns/shacl#"


def run(workshop: Workshop) -> Iterator[Row]:
    """It leaves the store `archives` in the folder."""
    store, table = workshop.folder / "archives", workshop.folder / "archive.csv"
    shutil.rmtree(store, ignore_errors=True)
    places = workshop.tables() / "places.csv"
    elapsed, memory = run_measured(command(store, "import", places, "--dataset", "country"))
    yield row("The gazetteer alone", f"{elapsed:.0f} s, {memory:.2f} GB")

    each, times, quarter = round(RECORDS * workshop.size / 2), [], None
    for number in range(1, _ARCHIVES + 1):
        write_records(table, archive_records(workshop.country, number, each), "country:")
        elapsed, memory = run_measured(command(store, "import", table, "--dataset", f"a{number}"))
        times.append(elapsed)
        ours = f"{elapsed:.0f} s, {elapsed / times[0]:.2f} times the first; {memory:.2f} GB"
        yield row(f"Archive {number}, to {number * each:,} records", ours)
        if number == _ARCHIVES // 4:
            quarter = _index_alone(store, workshop.folder / "archives-quarter")

    assert quarter
    small, large = _first_pages(workshop, [quarter, store])
    yield row(
        f"A province's first page, among {_ARCHIVES * each:,} records",
        f"{large:.2f} ms, {large / small:.2f} times as slow",
        f"among a quarter of them: {small:.2f} ms",
    )


def validating(workshop: Workshop) -> Iterator[Row]:
    """Check the store that `run` leaves, and read the report as a user's program would."""
    store, report = workshop.folder / "archives", workshop.folder / "report.ttl"
    if not open_store(store).exists():
        yield from run(workshop)
    elapsed, memory = run_measured(command(store, "validate", "--report", report))
    said = Counter(each.predicate.value for each in parse(path=report, format=RdfFormat.TURTLE))
    if said[f"{_SH}conforms"] != 1:
        raise AssertionError(f"{report} is not a whole report")
    quads = sum(entry.quads for entry in open_store(store).current().manifest.datasets.values())
    yield row(
        f"`validate --report` on {quads:,} quads",
        f"{elapsed:.0f} s, {memory:.2f} GB; {said[f'{_SH}result']:,} results",
    )


def _index_alone(store: Path, copy: Path) -> Path:
    """A copy of the store that can answer questions, without the far larger RDF."""
    shutil.rmtree(copy, ignore_errors=True)
    return shutil.copytree(store, copy, ignore=shutil.ignore_patterns("graph"))


def _first_pages(workshop: Workshop, stores: list[Path]) -> list[float]:
    """The median milliseconds in each store. They take turns, since a machine's speed drifts."""
    asked = questions_of(workshop.country.provinces, _QUESTIONS, 1)
    graphs = [archgraph.open(store) for store in stores]
    times: list[list[float]] = [[] for _ in stores]
    for start in range(0, len(asked), _IN_A_TURN):
        for graph, own in zip(graphs, times, strict=True):
            own += each_ms(
                lambda q, graph=graph: graph.records(
                    place=f"country:{q[0]}", when=f"{q[1]}/{q[2]}"
                ),
                asked[start : start + _IN_A_TURN],
            )
    return [statistics.median(own) for own in times]

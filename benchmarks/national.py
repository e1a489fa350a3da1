"""A whole country: the main question beside the slower peers, other questions, and serving it."""

import random
import statistics
import sys
from collections.abc import Iterator
from pathlib import Path

import archgraph
from archgraph.graph.stores import open_store
from archgraph.web.app import create_app
from benchmarks import main_question, traffic
from benchmarks.country import Country, write_records
from benchmarks.main_question import questions_of
from benchmarks.measuring import (
    Row,
    command,
    each_ms,
    median_ms,
    percentile,
    row,
    run_measured,
)
from benchmarks.names import misspelled
from benchmarks.workshop import Workshop


def run(workshop: Workshop) -> Iterator[Row]:
    help_words = [str(Path(sys.executable).with_name("archgraph")), "--help"]
    helping = statistics.median(run_measured(help_words)[0] for _ in range(7))
    yield row("`archgraph --help`", f"{helping:.2f} s")
    country, store, folder = workshop.country, workshop.store(), workshop.folder
    yield from main_question.run_beside_the_others(workshop)
    yield from other_questions(store, country)
    yield from traffic.serving(store)
    yield _replacing(store, country, folder)


def other_questions(store: Path, country: Country) -> Iterator[Row]:
    graph, chance = archgraph.open(store), random.Random(3)
    years = ["", "1796/2000", *(f"{1790 + n}/{1990 - n}" for n in range(40))]
    counted = median_ms(
        lambda when: graph.records(place="country:country", when=when, facets=True), years
    )
    yield row("A country's records, with the counts for filters", f"{counted:.1f} ms")

    names = [s[1] for s in chance.sample(country.settlements, 500) if len(s[1]) > 4]
    codes = [record[0] for record in chance.sample(country.records, 500)]
    slips = [misspelled(name, chance) for name in names]
    yield _spread("A place by a misspelled name", each_ms(graph.places, slips))
    for work, typed in (
        ("A record by its code", codes),
        ("An inventory's records by its code", [code.rpartition(",")[0] for code in codes]),
    ):
        yield _spread(work, each_ms(lambda code: graph.records(code=code), typed))

    client = create_app(open_store(store)).test_client()

    def page(address: str) -> None:
        assert client.get(address, headers={"Accept": "text/html"}).status_code == 200, address

    places = [graph.history(f"country:{s[0]}").uri for s in chance.sample(country.settlements, 100)]
    lists = [
        f"/records?place=country:{p}&when={a}/{b}"
        for p, a, b in questions_of(country.provinces, 100, 4)
    ]
    for work, addresses in (
        ("A place's page", places),
        ("A province's first page of records", lists),
    ):
        yield _spread(work, each_ms(page, addresses))


def _spread(work: str, times: list[float]) -> Row:
    usual, slow = statistics.median(times), percentile(times, 0.95)
    return row(work, f"{usual:.1f} ms, 95 % under {slow:.1f} ms")


def _replacing(store: Path, country: Country, folder: Path) -> Row:
    for seed in (1, 2):
        chosen = random.Random(seed).sample(country.records, min(1000, len(country.records)))
        write_records(folder / "extra.csv", chosen, "country:")
        elapsed, _ = run_measured(command(store, "import", folder / "extra.csv"))
    run_measured(command(store, "remove", "extra"))
    return row("Replacing a dataset of 1,000 records", f"{elapsed:.1f} s")

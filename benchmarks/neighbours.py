"""What neighbours add to the records of today's raions, and how often they guess right.

It uses the store that the benchmark `linking` leaves in the folder, and the same catalogue.
"""

import csv
import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path
from unittest.mock import patch

import archgraph
from archgraph.curate.links import links_of
from archgraph.curate.matching.known import Known, KnownPlaces
from archgraph.dates.days import today
from archgraph.graph.parameters import MOST_RESULTS
from archgraph.index.places.closure import ancestors
from archgraph.index.places.gazetteer import Gazetteer
from archgraph.model import Inference, Place, Tagging
from archgraph.store.store import Store
from benchmarks.measuring import Row, row

_DATASET = "books"
# One village in so many is hidden. The others stay, to be its neighbours.
_ONE_IN = 5
_LEVELS = {1: "hromada", 2: "raion", 3: "oblast"}


def run(folder: Path, catalogue: Path | None) -> Iterator[Row]:
    store = folder / "linked-with-the-atlas"
    if catalogue is None or not store.exists():
        yield row("Neighbours", "not run: it needs --catalogue, and `linking` with the atlas")
        return
    archive_of = {
        cells["id"]: path.stem
        for path in sorted((catalogue / "books").glob("*.csv"))
        for cells in _table(path)
    }
    yield from _found_by_raions(archgraph.open(store), archive_of)
    truth = {each["id"]: each["today"] for each in _table(catalogue / "truth.csv") if each["today"]}
    yield from _guesses_for_hidden_villages(Store(store), truth)


def _table(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as lines:
        return list(csv.DictReader(lines))


def _found_by_raions(graph: archgraph.Graph, archive_of: Mapping[str, str]) -> Iterator[Row]:
    found, found_otherwise = set(), set()
    for raion in graph.places(level=2, when=2024, dataset="katottg", limit=MOST_RESULTS).results:
        total = graph.records(place=raion.key, as_of=2024, limit=0, hints=False).total
        for offset in range(0, total, MOST_RESULTS):
            page = graph.records(
                place=raion.key, as_of=2024, limit=MOST_RESULTS, offset=offset, hints=False
            )
            for record in page.results:
                found.add(id_ := record.key.partition(":")[2])
                if not all(match.by_neighbours for match in record.matches):
                    found_otherwise.add(id_)
    for archive in ("", *sorted(set(archive_of.values()))):
        rows = {id_ for id_, own in archive_of.items() if archive in ("", own)}
        yield row(
            f"…{archive}" if archive else "Registers that one of today's raions finds",
            f"{len(found & rows):,} of {len(rows):,}",
            f"Without neighbours: {len(found_otherwise & rows):,}",
        )


def _guesses_for_hidden_villages(store: Store, truth: Mapping[str, str]) -> Iterator[Row]:
    """The catalogue is linked as if the atlas lacked some villages, which are then learned."""
    live = store.current()
    gazetteer = live.index.gazetteer
    village_of = {id_: gazetteer.lookup.find(f"katottg:{code}") for id_, code in truth.items()}
    villages = sorted({each for each in village_of.values() if each is not None})
    hidden = set(random.Random(1).sample(villages, len(villages) // _ONE_IN))
    look_up = KnownPlaces._place

    def unless_hidden(known: KnownPlaces, number: int) -> Known | None:
        return None if number in hidden else look_up(known, number)

    with patch.object(KnownPlaces, "_place", unless_hidden):
        entities = links_of(_DATASET, live).links.entities
    learned = {each.id for each in entities if isinstance(each, Place) and each.level == 0}
    guesses = {each.place: each for each in entities if isinstance(each, Inference)}
    pairs = {
        (each.place, village)
        for each in entities
        if isinstance(each, Tagging) and each.role == "main" and each.place in learned
        if (village := village_of.get(each.record.partition(":")[2])) is not None
        if village in hidden
    }
    counts: dict[int, Counter[bool]] = defaultdict(Counter)
    for place, village in pairs:
        if place in guesses:
            real = _units_today(gazetteer, village)
            for unit in _guessed_today(gazetteer, guesses[place]):
                counts[gazetteer.view(unit).level or 0][unit in real] += 1
    for level, kind in _LEVELS.items():
        made = counts[level].total()
        yield row(
            f"Today's {kind} of {len(pairs):,} villages that were hidden, and so learned",
            f"guessed for {made:,}, right for {counts[level][True]:,}",
        )


def _units_today(gazetteer: Gazetteer, place: int) -> set[int]:
    above = ancestors(gazetteer.links, place).items()
    return {unit for (unit, _), days in above if days[-1][0] <= today() <= days[-1][1]}


def _guessed_today(gazetteer: Gazetteer, guess: Inference) -> set[int]:
    units: set[int] = set()
    for link in guess.subordinations:
        parent = gazetteer.lookup.find(link.parent)
        if parent is not None and link.period and link.period.first <= today() <= link.period.last:
            units |= {parent, *_units_today(gazetteer, parent)}
    return units

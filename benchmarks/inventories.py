"""Linking general inventories: what is found, how often it is right, and what it costs.

Each inventory is imported with `--link` into a copy of a store that has the atlas, and the links
are read back as users get them.
"""

import csv
import random
import shutil
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import archgraph
from archgraph.geometry.distances import flat_km
from benchmarks.labelled import NEAR_KM, Label, Labelled, labelled_sets
from benchmarks.linking import copy_of_store
from benchmarks.measuring import Row, command, row, run_measured

_DATASET = "inventory"
_FAR_KM = 25
_BANDS = (1.01, 0.99, 0.95, 0.85, 0.7)
_PERSONS = 15_000
_HIGHEST_PROVINCE = 3


class _Link(NamedTuple):
    confidence: float
    is_right: bool


def run(folder: Path, corpus: Path | None) -> Iterator[Row]:
    """The folder needs a store `atlas` with the atlas of Ukraine, and may have one `poland`."""
    stores = {"ukraine": folder / "atlas", "poland": folder / "poland"}
    if corpus is None or not stores["ukraine"].exists():
        yield row("General inventories", "not run: it needs --corpus, and the benchmark `atlas`")
        return
    by_file: dict[tuple[Path, ...], list[Labelled]] = defaultdict(list)
    for each in labelled_sets(corpus):
        if not each.only_the_first and stores[each.atlas].exists():
            by_file[each.files].append(each)
    held_back: list[_Link] = []
    store = folder / "inventory"
    for files, sets in by_file.items():
        _import(store, stores[sets[0].atlas], files[0], "--link")
        graph = archgraph.open(store)
        for each in sets:
            links: list[_Link] = []
            measure = _by_points if each.points else _by_labels
            yield row(each.name, measure(graph, each, links))
            held_back += [] if each.is_fitted else links
    for high, low in pairwise(_BANDS):
        band = [link.is_right for link in held_back if low <= link.confidence < high]
        yield row(f"Confidence from {low}, not fitted", f"{_share(band)} of {len(band):,} right")
    for path in (corpus / "inventories" / "central.csv", _persons(folder / "persons.csv")):
        plain = _import(store, stores["ukraine"], path)
        linked = _import(store, stores["ukraine"], path, "--link")
        ours = f"{linked:.0f} s, {linked / plain:.1f} times"
        yield row(f"`import --link` of {path.name}", ours, f"Plain import: {plain:.0f} s")
    shutil.rmtree(store)


def _import(store: Path, atlas: Path, path: Path, *options: str) -> float:
    copy_of_store(atlas, store)
    return run_measured(command(store, "import", path, "--dataset", _DATASET, *options))[0]


def _own_links(graph: archgraph.Graph, id_: str) -> list[archgraph.Answer]:
    """Those that were made from the record's own title, to anything below a state."""
    record = graph.record(record=f"{_DATASET}:{id_}")
    return [
        match
        for match in record.matches
        if match.via == "tag" and match.role != "possible" and match.words
        if match.words in record.title and (match.place.level or 0) <= _HIGHEST_PROVINCE
    ]


def _by_labels(graph: archgraph.Graph, labelled: Labelled, links: list[_Link]) -> str:
    """A needed unit is found also if it only stands above the place of a link."""

    history = cache(graph.history)

    def is_labelled(key: str, label: Label) -> bool:
        place = history(key)
        if label.key and (label.key in place["keys"] or not place.level):
            return label.key in place["keys"]
        is_of_its_kind = not label.is_needed or (label.kind == "settlement") != bool(place.level)
        return is_of_its_kind and label.is_called(name.name for name in place.names)

    found = []
    for id_, labels in labelled.labels.items():
        matches = _own_links(graph, id_)
        for match in matches:
            is_right = any(is_labelled(match.place.key, label) for label in labels)
            links.append(_Link(match.confidence, is_right))
        keys = [place.key for match in matches for place in (match.place, *match.chain)]
        needed = [each for each in labels if each.is_needed and (each.key or each.kind == "unit")]
        found += [any(is_labelled(key, label) for key in keys) for label in needed]
    right = [link.is_right for link in links]
    return f"{_share(found)} of {len(found)} found, {_share(right)} of {len(right)} right"


def _by_points(graph: archgraph.Graph, labelled: Labelled, links: list[_Link]) -> str:
    """A title may list several villages, and its point is that of one of them."""
    kms = []
    for id_, point in labelled.points.items():
        located = [
            (flat_km(point, (match.place.lat, match.place.lon)), match.confidence)
            for match in _own_links(graph, id_)
            if match.role == "main" and not match.place.level and match.place.lat is not None
        ]
        if located:
            km, confidence = min(located)
            kms.append(km)
            links.append(_Link(confidence, km <= _FAR_KM))
    near = sum(km <= NEAR_KM for km in kms) / len(labelled.points)
    far = _share([km > _FAR_KM for km in kms])
    return (
        f"{100 * near:.1f} % of {len(labelled.points)} near their points; {far} of the located far"
    )


def _share(outcomes: Sequence[bool]) -> str:
    return f"{100 * sum(outcomes) / len(outcomes):.1f} %" if outcomes else "none"


def _persons(path: Path) -> Path:
    """Invented titles that name only people. Most of the surnames are in no dictionary."""
    chance = random.Random(1)
    starts = "бар вер гор дан жук зал кар лев мар нес пан рад сем тар фед хар чер шум гав дем кул"
    given = {"Іван": "Івана", "Петро": "Петра", "Василь": "Василя", "Григорій": "Григорія"}
    with path.open("w", encoding="utf-8", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["id", "repository", "code", "title", "dates"])
        for number in range(_PERSONS):
            parts = chance.choices(starts.split(), k=2)
            ending = chance.choice(["енко", "ук", "чук", "ський", "ов", "ець", "ич"])
            surname = (chance.choice("аои").join(parts) + ending).capitalize()
            name, father = chance.choice(list(given)), chance.choice(["Іванович", "Семенович"])
            titles = (
                f"{surname} {name} {father}",
                f"Особова справа. {surname}, {name} {father}",
                f"Справа по обвинуваченню {surname}а {given[name]} {father}а",
                f"Дело по обвинению {surname} {name[0]}. {father[0]}.",
                f"Листи {given[name]} {surname}а до родини",
            )
            code = f"ф. Р-{number // 3000 + 1}, оп. 1, спр. {number % 3000 + 1}"
            archive = "Державний архів Хмельницької області"
            rows.writerow(
                [number, archive, code, chance.choice(titles), chance.randint(1930, 1950)]
            )
    return path

"""Inventories whose places are known, for fitting the weights of linking and for measuring it.

`benchmarks/labels/README.md` says what each is, and where the inventories come from.
"""

import csv
import zlib
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from archgraph.curate.matching.grounds import Point
from archgraph.curate.matching.spellings import likeness
from archgraph.names.derivation import derivation_likeness

LABELS = Path(__file__).with_name("labels")
# A place is the one that a volunteer's point means if it lies this near.
NEAR_KM = 10
# Names in two languages, or a name and its adjective, are this alike at least.
_ALIKE = 0.8


class Label(NamedTuple):
    """A place that a title names. It has no key if it is a unit, or is not in the atlas."""

    is_needed: bool
    kind: str
    name: str
    key: str

    def is_called(self, names: Iterable[str]) -> bool:
        own = self.name.rpartition(" ")[0] if self.kind == "unit" else self.name
        return any(
            max(
                likeness(name, own or self.name).similarity,
                derivation_likeness(name, own or self.name),
                derivation_likeness(own or self.name, name),
            )
            >= _ALIKE
            for name in names
        )


@dataclass(frozen=True)
class Labelled:
    """Some rows of an inventory, with the places that each names, or the point of its first."""

    name: str
    files: tuple[Path, ...]
    is_fitted: bool
    atlas: str = "ukraine"
    labels: Mapping[str, list[Label]] = field(default_factory=dict)
    points: Mapping[str, Point] = field(default_factory=dict)
    # The labels have only the settlement that the title is about.
    only_the_first: bool = False


def labelled_sets(corpus: Path) -> list[Labelled]:
    """`corpus` has the folders `inventories/`, `catalogue/` and `own-files/`."""
    inventories, books = corpus / "inventories", corpus / "catalogue" / "books"
    sets = []
    for name in ("khmelnytskyi", "central"):
        files = (inventories / f"{name}.csv",)
        sets += [
            Labelled(name, files, False, labels=_labels(inventories / f"{name}-labels.tsv")),
            Labelled(
                f"{name}, fitted fonds", files, True, labels=_labels(LABELS / f"{name}-fit.tsv")
            ),
            Labelled(
                f"{name}, other fonds", files, False, labels=_labels(LABELS / f"{name}-held.tsv")
            ),
        ]
    for name, atlas in (("koreni", "ukraine"), ("geneteka", "poland")):
        files, points = (inventories / f"{name}.csv",), _points(inventories / f"{name}-points.csv")
        for half, is_fitted in (("fitted half", True), ("other half", False)):
            own = {id_: p for id_, p in points.items() if _is_in_first_half(p) == is_fitted}
            sets.append(Labelled(f"{name}, {half}", files, is_fitted, atlas, points=own))
    for name in ("criminal", "poltava", "galicia"):
        labels = _labels(LABELS / f"{name}-fit.tsv")
        sets.append(Labelled(f"{name}, invented", (LABELS / f"{name}.csv",), True, labels=labels))
    for name in ("cases", "cherkasy", "stanislawow"):
        labels = _labels(LABELS / f"{name}-held.tsv")
        sets.append(Labelled(f"{name}, invented", (LABELS / f"{name}.csv",), False, labels=labels))
    for name, atlas in (("mixed", "ukraine"), ("poland", "poland")):
        files = (LABELS / f"{name}.csv",)
        for half, table, is_fitted in (("fitted half", "fit", True), ("other half", "held", False)):
            labels = _labels(LABELS / f"{name}-{table}.tsv")
            sets.append(Labelled(f"{name}, invented, {half}", files, is_fitted, atlas, labels))
    fitted_books = tuple(path for path in sorted(books.glob("*.csv")) if path.stem != "zhytomyr")
    labels = _labels(LABELS / "catalogue-fit.tsv") | _by_rule(corpus / "catalogue" / "truth.csv")
    sets.append(
        Labelled("parish registers", fitted_books, True, labels=labels, only_the_first=True)
    )
    return sets


def _is_in_first_half(point: Point) -> bool:
    """By the place, since several rows may be of one."""
    return zlib.crc32(f"{point[0]:.2f} {point[1]:.2f}".encode()) % 2 == 0


def _rows(path: Path) -> list[dict[str, str]]:
    is_tabbed = path.suffix == ".tsv"
    with path.open(encoding="utf-8", newline="") as file:
        quoting = csv.QUOTE_NONE if is_tabbed else csv.QUOTE_MINIMAL
        return list(csv.DictReader(file, delimiter="\t" if is_tabbed else ",", quoting=quoting))


def _labels(path: Path) -> dict[str, list[Label]]:
    labels: dict[str, list[Label]] = defaultdict(list)
    for row in _rows(path):
        own = labels[row["id"]]
        if row["name"]:
            own.append(Label(row["need"] == "must", row["kind"], row["name"], row["key"] or ""))
    return dict(labels)


def _points(path: Path) -> dict[str, Point]:
    return {row["id"]: (float(row["lat"]), float(row["lon"])) for row in _rows(path)}


def _by_rule(path: Path) -> dict[str, list[Label]]:
    """The easy rows of the catalogue, thinned so as not to outweigh the labelled hard ones."""
    easy = [row for row in _rows(path) if row["today"]]
    return {
        row["id"]: [Label(True, "settlement", "", f"katottg:{row['today']}")] for row in easy[::6]
    }

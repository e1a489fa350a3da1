"""The places of all datasets, pooled and numbered in alphabetical order."""

from functools import cached_property, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import msgspec
import numpy as np

from archgraph.dates.spans import Spans
from archgraph.index.arrays.bundle import Array, integers
from archgraph.index.arrays.columns import Flags, PlaceNumbers
from archgraph.index.arrays.rows import distinct, during
from archgraph.index.arrays.tables import read_file
from archgraph.index.places.gazetteer_file import FILE, GazetteerFile, Spells, Steps
from archgraph.index.places.views import Link, Linked, PlaceView
from archgraph.index.places.walking import Reached, setting_out, walk

if TYPE_CHECKING:
    from archgraph.index.places.spatial import SpatialIndex
    from archgraph.index.places.terms import TermFile, Terms

# About 30 MB, and room for every administrative unit of a large country.
_VIEWS_KEPT = 16_384
# A question and its hints name the same place, and histories the same units.
_REFERENCES_KEPT, _LONGEST_KEPT = 4_096, 200
_decode = msgspec.msgpack.Decoder(PlaceView).decode
_decode_links = msgspec.msgpack.Decoder(Linked).decode


class Gazetteer:
    """Reads what `gazetteer_building` wrote."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.file = read_file(folder / FILE, GazetteerFile)
        self.lookup = self.file.references
        self._found = lru_cache(_REFERENCES_KEPT)(self.lookup.find)
        views = self.file.views
        self.size = len(views)
        # For the search: the chains that it has worked out from a link to a unit above it.
        self.routes: dict[tuple[Link, int], Any] = {}
        self.view = lru_cache(_VIEWS_KEPT)(lambda number: _decode(views[number]))
        self.links = lru_cache(_VIEWS_KEPT)(lambda number: _decode_links(views[number]).links)

    def find(self, reference: str) -> int | None:
        """The place that a key, a URI or an identifier names."""
        if len(reference) > _LONGEST_KEPT:
            return self.lookup.find(reference)
        return self._found(reference)

    @cached_property
    def link_columns(self) -> "list[memoryview[int]]":
        """Offsets by place; then each link's first day, last day and number."""
        parents = self.file.parents
        columns = parents.offsets, parents.rows.first, parents.rows.last, self.file.link_numbers
        return [integers(np.asarray(column)) for column in columns]

    @cached_property
    def is_successor(self) -> Flags:
        """Which places took another over."""
        flags = np.zeros(self.size, bool)
        flags[self.file.successions.later] = True
        return flags

    @cached_property
    def spatial(self) -> "SpatialIndex":
        from archgraph.index.places.spatial import SpatialIndex

        return SpatialIndex(self.folder / "spatial")

    def terms(self, name: str) -> "Terms":
        """`name`, `qualifier`, `note` or `language`."""
        from archgraph.index.places.terms import Terms

        return Terms(self._terms, name)

    @cached_property
    def _terms(self) -> "TermFile":
        from archgraph.index.places.terms import TermFile

        return read_file(self.folder / "terms", TermFile)

    @cached_property
    def merged(self) -> frozenset[str]:
        """The keys of the places that a curator merged into another."""
        return frozenset(self.file.merged)

    def population(self, place: int) -> int:
        """Read past the kept views, which a whole country's places would push out."""
        return _decode(self.file.views[place]).population

    def uris(self, place: int) -> tuple[str, ...]:
        """Those of all its members, the one that speaks first."""
        return tuple(self.file.uris.text(place).split("\n"))

    def of_dataset(self, name: str) -> PlaceNumbers:
        """For each place of a dataset, its number here."""
        return self.file.of_dataset.get(name, self.file.datings.place[:0])

    def under(self, place: int, days: Spans | None, relation: int | None = None) -> PlaceNumbers:
        """The places that are under this one, at any depth, on any of the days."""
        spells = self.file.below.of(place)
        return distinct(spells.place.compress(holding(spells, days, relation)), self.size)

    def children(self, place: int, days: Spans | None, relation: int | None = None) -> PlaceNumbers:
        links = self.file.children.of(place)
        if not len(links):
            return links.place
        return distinct(links.place.compress(holding(links, days, relation)), self.size)

    def surely_under(self, place: int) -> Reached:
        """The places below this one, with the days on which every link between is certain."""
        start = setting_out(np.zeros(1, np.int32), np.array([place], np.int32))
        return walk(self.file.sure_children, start)

    def without_parent(self, days: Spans | None) -> Flags:
        """Which places have no loaded parent on any of the days."""
        links = self.file.children.rows
        orphans = np.ones(self.size, bool)
        orphans[links.place.compress(holding(links, days, None))] = False
        return orphans

    def alive(self, days: Spans) -> Flags:
        """Which places have an official name on any of the days."""
        return during(self.file.places.first, self.file.places.last, days)

    def of_types(self, type_ids: set[str], days: Spans | None) -> PlaceNumbers:
        """The places that are of any of the types on any of the days."""
        typings = self.file.typings
        held = np.array([each in type_ids for each in self.file.type_ids], bool)[typings.type]
        if days is not None:
            held &= during(typings.first, typings.last, days)
        return distinct(typings.place[held], self.size)


def holding(rows: Spells | Steps | Reached, days: Spans | None, relation: int | None) -> Array:
    """Which rows hold on any of the days, and are of the relation. None stands for any."""
    held = np.ones(len(rows), bool) if days is None else during(rows.first, rows.last, days)
    if relation is not None:
        held &= rows.relation == relation
    return held

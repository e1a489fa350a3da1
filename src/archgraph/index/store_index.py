"""A whole index: a segment for each dataset, and three layers over them all."""

from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from archgraph.index.layer import Resolutions, WrittenResolutions, read_problems
from archgraph.index.persons.authorities import Authorities, build_authorities
from archgraph.index.places.gazetteer import Gazetteer
from archgraph.index.records.catalogue import Catalogue
from archgraph.index.records.record_resolutions import RecordResolutions
from archgraph.index.segment import Segment, Segments
from archgraph.model import Entity, Person, Place
from archgraph.model.base import fingerprint
from archgraph.model.entity_problem import EntityProblem

E = TypeVar("E", bound=Entity)
T = TypeVar("T")

# Raise it with any change to the files of the index. An index of another version is rebuilt.
INDEX_VERSION = 11

_PLACE_KINDS = frozenset({"place", "inference", "judgement", "source"})
# In the order of building, each with the kinds of entity that it follows from.
LAYERS = {
    "gazetteer": _PLACE_KINDS,
    "authorities": _PLACE_KINDS | {"person", "image"},
    "catalogue": _PLACE_KINDS | {"person", "record", "tagging"},
}


def segment_folder(folder: Path, dataset: str) -> Path:
    # Not the name itself: some file systems ignore case, and some alter accents.
    return folder / "datasets" / fingerprint(dataset)


class Index:
    """Opening one reads nothing; each part is opened when first needed."""

    def __init__(self, folder: Path, datasets: Iterable[str], base: str, language: str) -> None:
        self.folder = folder
        self.base = base
        # The language of names where a question asks for none.
        self.language = language
        self.segments = Segments(Segment(name, segment_folder(folder, name)) for name in datasets)
        # For the floors above: what they work out from this index and want to keep with it.
        self.memo: dict[object, Any] = {}

    def kept(self, make: Callable[["Index"], T]) -> T:
        """What `make` gives for this index. It is made once, and lives as long as the index."""
        if make not in self.memo:
            self.memo[make] = make(self)
        found: T = self.memo[make]
        return found

    @cached_property
    def gazetteer(self) -> Gazetteer:
        return Gazetteer(self.folder / "gazetteer")

    @cached_property
    def authorities(self) -> Authorities:
        return Authorities(self.folder / "authorities")

    @cached_property
    def catalogue(self) -> Catalogue:
        return Catalogue(self.folder / "catalogue", self.segments)

    @cached_property
    def resolutions(self) -> list[Resolutions]:
        folder = self.folder / "catalogue"
        of_records = RecordResolutions(folder, self.catalogue, self.gazetteer, self.base)
        return [*(WrittenResolutions(self.folder / layer) for layer in LAYERS), of_records]

    def problems(self) -> list[EntityProblem]:
        """What is wrong across entities."""
        return [problem for layer in LAYERS for problem in read_problems(self.folder / layer)]

    def build_layers(self, layers: Collection[str]) -> None:
        """Raises UnindexableError. The segments, and the other layers, must be there."""
        from archgraph.index.places.gazetteer_building import build_gazetteer
        from archgraph.index.records.catalogue_building import build_catalogue

        if "gazetteer" in layers:
            build_gazetteer(self.folder / "gazetteer", self.segments, self.base)
        if "authorities" in layers:
            build_authorities(self.folder / "authorities", self.segments, self.gazetteer, self.base)
        if "catalogue" in layers:
            folder = self.folder / "catalogue"
            build_catalogue(folder, self.segments, self.gazetteer, self.authorities, self.base)

    def pooled(self, kind: str) -> Gazetteer | Authorities:
        """The layer that pools and numbers each `place`, or each `person`."""
        return self.gazetteer if kind == Place.KIND else self.authorities

    def place_members(self, number: int) -> list[Place]:
        """The places that are pooled under a number, the one that speaks first."""
        found = (self.segments.find(Place, key) for key in self.gazetteer.view(number).keys)
        return [place for place in found if place]

    def person_members(self, number: int) -> list[Person]:
        """The public parts of the persons that are pooled under a number."""
        found = (self.segments.find(Person, key) for key in self.authorities.view(number).keys)
        return [person for person in found if person]

    def each(self, cls: type[E]) -> Iterator[E]:
        """With `find` and `base`, this makes an index the `Contents` that writers take."""
        return self.segments.each(cls)

    def find(self, cls: type[E], reference: str) -> E | None:
        """The public part of the entity that a key, a URI or an identifier names."""
        if (found := self.segments.find(cls, reference)) is not None:
            return found
        if cls in (Place, Person):
            layer = self.pooled(cls.KIND)
            if (number := layer.lookup.find(reference)) is not None:
                return self.segments.find(cls, layer.view(number).keys[0])
        return None

"""The part of the index that follows from one dataset alone.

It is built once, when the dataset is imported, and shared by every later generation.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import msgspec
import numpy as np

from archgraph.dates.period import Period
from archgraph.index.arrays.bundle import Array
from archgraph.index.arrays.columns import EntityNumber, Node
from archgraph.index.arrays.tables import read_file, write_file
from archgraph.index.backlinks import Backlinks, tokens_naming, write_backlinks
from archgraph.index.entities import Entities, write_entities
from archgraph.index.records.shelf_file import ShelfFile, shelf_file_of
from archgraph.index.records.shelves import Level, Shelves
from archgraph.index.records.taggings import (
    LinkingFile,
    TaggingFile,
    linking_file_of,
    tagging_file_of,
)
from archgraph.model import Entity, Person, Place, Record, Source
from archgraph.model.plain_fields import searched_texts

if TYPE_CHECKING:
    from archgraph.index.names.name_index import NameIndex
    from archgraph.index.records.codes import CodeIndex
    from archgraph.index.records.text import TextIndex

E = TypeVar("E", bound=Entity)


def build_segment(
    folder: Path, entities: Iterable[Entity], reuse: Callable[[str, str], bool] | None = None
) -> None:
    """Index one dataset's whole entities. Raises UnindexableError.

    Each file or folder follows from the entities of one kind. `reuse` is asked with that kind and
    that name, and if it says that it has put an earlier build there, the work is spared.
    """
    by_kind: dict[str, list[Entity]] = {}
    for entity in entities:
        by_kind.setdefault(entity.KIND, []).append(entity)
    folder.mkdir(parents=True, exist_ok=True)
    for kind, own in by_kind.items():
        for name, write in _Parts(kind, own).writers().items():
            if not (reuse and reuse(kind, name)):
                write(folder / name)


class _Parts:
    """The files that follow from the entities of one kind."""

    def __init__(self, kind: str, entities: list[Entity]) -> None:
        self._kind = kind
        self._entities = entities

    def writers(self) -> dict[str, Callable[[Path], None]]:
        special: dict[str, dict[str, Callable[[Path], None]]] = {
            "record": {"shelves": self._shelf_file, "codes": self._codes, "text": self._text},
            "place": {"place-names": self._place_names},
            "person": {"person-names": self._person_names},
            "tagging": {"taggings": self._taggings, "linkings": self._linkings},
        }
        return special.get(self._kind, {}) | {
            f"{self._kind}.entities": lambda path: write_entities(path, self._numbered),
            f"{self._kind}.backlinks": lambda path: write_backlinks(path, self._numbered),
        }

    @cached_property
    def _by_id(self) -> list[Any]:
        return sorted(self._entities, key=lambda entity: entity.id)

    @cached_property
    def _shelves(self) -> Shelves:
        return Shelves(self._by_id)

    @property
    def _numbered(self) -> list[Any]:
        """Records are numbered in shelf order, and all else in the order of ids."""
        return self._shelves.records if self._kind == "record" else self._by_id

    def _shelf_file(self, path: Path) -> None:
        write_file(path, shelf_file_of(self._shelves))

    def _taggings(self, path: Path) -> None:
        write_file(path, tagging_file_of(self._numbered))

    def _linkings(self, path: Path) -> None:
        write_file(path, linking_file_of(self._numbered))

    def _codes(self, path: Path) -> None:
        from archgraph.index.records.codes import build_codes

        build_codes(path, self._shelves.codes())

    def _text(self, path: Path) -> None:
        from archgraph.index.records.text import build_text

        build_text(path, ((n, r.title, _other_text(r)) for n, r in enumerate(self._numbered)))

    def _place_names(self, path: Path) -> None:
        from archgraph.index.names.name_index import build_names

        places: list[Place] = self._numbered
        names = ((n, name.text, name.lang) for n, p in enumerate(places) for name in p.names)
        build_names(path, dict.fromkeys(names))

    def _person_names(self, path: Path) -> None:
        from archgraph.index.names.name_index import build_names
        from archgraph.index.persons.name_forms import searchable_names

        persons: list[Person] = self._numbered
        forms = ((n, form, "") for n, p in enumerate(persons) for form in searchable_names(p))
        build_names(path, forms)


def _other_text(record: Record) -> str:
    notes = [note.text for note in record.notes]
    mentions = [text for mention in record.mentions for text in (mention.text, mention.normal)]
    return "\n".join([*notes, *mentions, *searched_texts(record)])


class Segment:
    """A dataset's index. Each file is opened when it is first needed."""

    def __init__(self, name: str, folder: Path) -> None:
        self.name = name
        self.folder = folder
        self.kinds = {path.stem for path in folder.glob("*.entities")}
        self._entities: dict[str, Entities[Any]] = {}

    def entities(self, cls: type[E]) -> Entities[E]:
        """Only for a class whose kind is among `kinds`."""
        if (found := self._entities.get(cls.KIND)) is None:
            path = self.folder / f"{cls.KIND}.entities"
            found = self._entities[cls.KIND] = Entities(path, cls)
        return found

    def each(self, cls: type[E]) -> Iterator[E]:
        return iter(self.entities(cls)) if cls.KIND in self.kinds else iter(())

    def count(self, cls: type[Entity]) -> int:
        return len(self.entities(cls)) if cls.KIND in self.kinds else 0

    @cached_property
    def backlinks(self) -> dict[str, Backlinks]:
        """By the kind of entity that refers."""
        return {kind: Backlinks(self.folder / f"{kind}.backlinks") for kind in sorted(self.kinds)}

    @cached_property
    def shelves(self) -> ShelfFile:
        return read_file(self.folder / "shelves", ShelfFile)

    @cached_property
    def taggings(self) -> TaggingFile:
        return read_file(self.folder / "taggings", TaggingFile)

    @cached_property
    def linkings(self) -> LinkingFile:
        return read_file(self.folder / "linkings", LinkingFile)

    @cached_property
    def levels(self) -> dict[Node, Level]:
        """The levels in the hierarchy of records that this dataset only implies."""
        found = map(msgspec.msgpack.Decoder(Level).decode, self.shelves.levels)
        return {level.node: level for level in found}

    @cached_property
    def place_names(self) -> "NameIndex":
        from archgraph.index.names.name_index import NameIndex

        return NameIndex(self.folder / "place-names")

    @cached_property
    def person_names(self) -> "NameIndex":
        from archgraph.index.names.name_index import NameIndex

        return NameIndex(self.folder / "person-names")

    @cached_property
    def codes(self) -> "CodeIndex":
        from archgraph.index.records.codes import CodeIndex

        return CodeIndex(self.folder / "codes")

    @cached_property
    def text(self) -> "TextIndex":
        from archgraph.index.records.text import TextIndex

        return TextIndex(self.folder / "text")


class Segments:
    """All the datasets, in order of name."""

    def __init__(self, segments: Iterable[Segment]) -> None:
        self.by_name = {s.name: s for s in sorted(segments, key=lambda segment: segment.name)}

    def having(self, cls: type[Entity]) -> list[Segment]:
        return [segment for segment in self.by_name.values() if cls.KIND in segment.kinds]

    def each(self, cls: type[E]) -> Iterator[E]:
        return (entity for segment in self.having(cls) for entity in segment.entities(cls))

    def by_dataset(self, cls: type[Entity], column: Array) -> dict[str, Array]:
        """Cuts up a column that has a row for `each` entity."""
        segments = self.having(cls)
        parts = np.split(column, np.cumsum([segment.count(cls) for segment in segments], dtype=int))
        return {segment.name: part for segment, part in zip(segments, parts, strict=False)}

    def locate(self, cls: type[Entity], reference: str) -> tuple[Segment, EntityNumber] | None:
        """The dataset and number of what a key, a URI or an identifier names."""
        named = self.by_name.get(reference.partition(":")[0])
        for segment in [named] if named and cls.KIND in named.kinds else self.having(cls):
            if (number := segment.entities(cls).lookup.find(reference)) is not None:
                return segment, EntityNumber(number)
        return None

    def find(self, cls: type[E], reference: str) -> E | None:
        """The public part of what a reference names."""
        if (found := self.locate(cls, reference)) is None:
            return None
        entities = found[0].entities(cls)
        return entities[found[1]] if entities.published(found[1]) else None

    def referring_to(
        self, target: Entity, only: str = ""
    ) -> list[tuple[Segment, str, EntityNumber]]:
        """Dataset, kind and number of all with a backlink to this one, or `only` of one kind."""
        tokens = tokens_naming(target)
        return [
            (segment, kind, number)
            for segment in self.by_name.values()
            for kind, backlinks in segment.backlinks.items()
            if not only or kind == only
            for number in backlinks.to(tokens)
        ]

    def act_date(self, reference: str) -> Period | None:
        """When an act took effect, or failing that, when it was issued."""
        act = self.find(Source, reference)
        return None if act is None else act.effective or act.issued

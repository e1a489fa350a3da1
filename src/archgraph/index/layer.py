"""What each layer over all datasets leaves behind: problems, and statements to publish."""

import hashlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, Protocol

import msgspec
import numpy as np

from archgraph.index.arrays.bundle import Array
from archgraph.index.arrays.columns import Positions, Tokens
from archgraph.index.arrays.packed import Packed, PackedBlobs
from archgraph.index.arrays.reference_numbers import Lookup, token_of, token_of_bytes
from archgraph.index.arrays.rows import found_in
from archgraph.index.arrays.tables import Columns, read_file, write_file
from archgraph.model import Entity
from archgraph.model.entity_problem import EntityProblem
from archgraph.model.resolution import Resolution

_PROBLEMS_FILE = "findings"


class UnindexableError(Exception):
    """The data is past a limit, or so tangled that no index can be built for it."""

    def __init__(self, *problems: EntityProblem) -> None:
        self.problems = problems


def write_problems(folder: Path, problems: list[EntityProblem]) -> None:
    (folder / _PROBLEMS_FILE).write_bytes(msgspec.msgpack.encode(problems))


def read_problems(folder: Path) -> list[EntityProblem]:
    return msgspec.msgpack.decode((folder / _PROBLEMS_FILE).read_bytes(), type=list[EntityProblem])


class Resolved(msgspec.Struct, frozen=True, array_like=True, gc=False):
    """An entity's resolution, with what the RDF encoder needs to know of the entity."""

    kind: str
    key: str
    uri: str
    resolution: Resolution


class Resolutions(Protocol):
    """Some of the resolutions of one generation."""

    def of(self, entity: Entity) -> Resolved | None: ...

    def in_dataset(self, name: str) -> Iterator[Resolved]: ...

    def missing_from(self, other: Any, name: str) -> Iterable[Resolved]:
        """Those of a dataset that the same part of another generation lacks, or has differently."""

    def digest(self, name: str) -> str:
        """It changes whenever a dataset's resolutions do."""


class _ResolutionFile(Columns):
    resolved: Packed
    # A hash of each, by which two generations are compared without unpacking them.
    hashes: Tokens
    # From an entity's kind and key to its position in `resolved`.
    entities: Lookup
    # For each of `resolved`, a position in `datasets`.
    dataset: Positions
    datasets: list[str]


class ResolutionWriter:
    """Collects resolutions as bytes, since a country has too many to keep as objects."""

    def __init__(self) -> None:
        self._blobs: list[bytes] = []
        self._numbers: dict[int, int] = {}
        self._datasets: dict[str, int] = {}
        self._dataset_of: list[int] = []

    def add(self, entity: Entity, uri: str, resolution: Resolution) -> None:
        self._numbers[_token(entity.KIND, entity.key)] = len(self._blobs)
        self._dataset_of.append(self._datasets.setdefault(entity.dataset, len(self._datasets)))
        resolved = Resolved(entity.KIND, entity.key, uri, resolution)
        self._blobs.append(msgspec.msgpack.encode(resolved))

    def write(self, folder: Path) -> None:
        content = _ResolutionFile(
            Packed.of(self._blobs),
            np.fromiter(map(token_of_bytes, self._blobs), np.int64),
            Lookup.of(self._numbers),
            np.array(self._dataset_of, np.int32),
            list(self._datasets),
        )
        write_file(folder / "resolutions", content)


def _token(kind: str, key: str) -> int:
    return token_of(f"{kind}\0{key}")


_decode = msgspec.msgpack.Decoder(Resolved).decode


class WrittenResolutions:
    """What a `ResolutionWriter` wrote."""

    def __init__(self, folder: Path) -> None:
        self._file = read_file(folder / "resolutions", _ResolutionFile)
        self._resolved = PackedBlobs(self._file.resolved)

    def of(self, entity: Entity) -> Resolved | None:
        number = self._file.entities.by_token(_token(entity.KIND, entity.key))
        return None if number is None else _decode(self._resolved[number])

    def in_dataset(self, name: str) -> Iterator[Resolved]:
        return self._at(self._numbers_in(name))

    def missing_from(self, other: "WrittenResolutions", name: str) -> list[Resolved]:
        numbers = self._numbers_in(name)
        theirs = np.sort(other._file.hashes[other._numbers_in(name)])
        return list(self._at(numbers[~found_in(self._file.hashes[numbers], theirs)]))

    def digest(self, name: str) -> str:
        hashes = self._file.hashes[self._numbers_in(name)]
        return hashlib.blake2b(hashes.tobytes(), digest_size=8).hexdigest()

    def _numbers_in(self, name: str) -> Array:
        file = self._file
        if name not in file.datasets:
            return np.zeros(0, np.int64)
        return np.flatnonzero(file.dataset == file.datasets.index(name))

    def _at(self, numbers: Array) -> Iterator[Resolved]:
        return (_decode(self._resolved[number]) for number in numbers.tolist())

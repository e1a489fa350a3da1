"""How a dataset that is being imported differs from the one of its name in the store."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import msgspec

from archgraph.batches import batches
from archgraph.model import Entity
from archgraph.model.assembly import Assembly
from archgraph.model.privacy import split_private
from archgraph.resources import bundled
from archgraph.settings import Settings
from archgraph.store.journal import Journal, entity_digest

# The digest is taken of so many entities at a time. Stores keep it, so the number must stay.
_DIGESTED_AT_ONCE = 2_000

# The packages whose code and tables decide an entity's triples, and the warnings about it.
_DECIDING_PACKAGES = ("codes", "dates", "geometry", "model", "names", "rdf")


@dataclass
class Difference:
    """The entities whose published part differs. Each is given by its kind and id."""

    added: set[tuple[str, str]] = field(default_factory=set)
    altered: set[tuple[str, str]] = field(default_factory=set)
    gone: set[tuple[str, str]] = field(default_factory=set)

    def all(self) -> set[tuple[str, str]]:
        return self.added | self.altered | self.gone


def difference_from(journal: Journal, dataset: Assembly) -> Difference:
    """The journal has a digest of each entity as it was last imported."""
    found, stored = Difference(), journal.digests()
    for kind, entities in dataset.entities.items():
        digests = stored.setdefault(kind, {})
        for id_, entity in entities.items():
            if (public := split_private(entity)[0]) is None:
                continue
            if (digest := digests.pop(id_, None)) is None:
                found.added.add((kind, id_))
            elif digest != entity_digest(public):
                found.altered.add((kind, id_))
    found.gone = {(kind, id_) for kind, digests in stored.items() for id_ in digests}
    return found


def in_order(dataset: Assembly) -> list[Entity]:
    """By kind and id, so that nothing depends on the order of the files."""
    kinds = sorted(dataset.entities.items())
    return [entities[id_] for _, entities in kinds for id_ in sorted(entities)]


def dataset_digest(entities: Sequence[Entity]) -> str:
    """Of all that a dataset's entities say, given `in_order`."""
    digest = hashlib.blake2b(digest_size=16)
    for some in batches(entities, _DIGESTED_AT_ONCE):
        digest.update(msgspec.json.encode([(entity.KIND, entity) for entity in some]))
    return digest.hexdigest()


@cache
def program_digest() -> str:
    """It is the same for two copies of archgraph only if they write and check entities alike.

    A correction finds an entity's old triples by writing the old entity again, and repeats the
    warnings about the entities that it does not check. Both are right only for the same program.
    """
    package = Path(__file__).parent.parent
    folders = [*(package / name for name in _DECIDING_PACKAGES), bundled("shapes")]
    if own_schemes := Settings.from_environment().code_schemes:
        folders.append(Path(own_schemes))
    digest = hashlib.blake2b(digest_size=8)
    for path in _source_files(folders):
        digest.update(path.read_bytes())
    return digest.hexdigest()


def _source_files(folders: Iterable[Path]) -> Iterator[Path]:
    for folder in folders:
        found = (path for path in folder.rglob("*") if path.suffix != ".pyc")
        yield from sorted(path for path in found if path.is_file())

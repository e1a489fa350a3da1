"""One immutable state of a store."""

import weakref
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import BinaryIO

from archgraph.errors import NotFoundError
from archgraph.index.store_index import INDEX_VERSION, Index
from archgraph.model import Entity
from archgraph.model.base import fingerprint
from archgraph.rdf.version import RDF_VERSION
from archgraph.settings import Settings
from archgraph.store.files import hold, intact, remove_tree
from archgraph.store.journal import Journal
from archgraph.store.manifest import read_manifest

_SAVED = "saved"


def journal_path(folder: Path, dataset: str) -> Path:
    return folder / "journals" / f"{fingerprint(dataset)}.sqlite"


def private_path(folder: Path, dataset: str) -> Path:
    return folder / "private" / f"{fingerprint(dataset)}.nq"


def let_go(manifest: BinaryIO) -> None:
    """Stop holding a generation. The last to let go of a slimmed one deletes its database."""
    manifest.close()
    folder = Path(manifest.name).parent
    if (folder / _SAVED).exists() and (folder / "graph").exists():
        # A reader may have no right to write. Windows renames no folder whose files are in use.
        with suppress(OSError), Path(manifest.name).open("rb") as file:
            if hold(file, alone=True):
                remove_tree(folder / "unused")
                remove_tree((folder / "graph").rename(folder / "unused"))


class Generation:
    """While any process has one open, no writer sweeps it away."""

    def __init__(self, folder: Path, settings: Settings) -> None:
        """Raises FileNotFoundError if it has just been swept."""
        held = (folder / "manifest.json").open("rb")
        weakref.finalize(self, let_go, held)
        hold(held)
        self.folder = folder
        self.name = folder.name
        self.settings = settings
        self.manifest = read_manifest(folder)
        self.base = self.manifest.base
        # The Oxigraph database. It holds nothing private, and is only ever opened read-only.
        self.graph_folder = folder / "graph"
        # Only if it is slim: see `rollback_copy`.
        self.saved_folder = folder / _SAVED
        self.media_folder = folder.parent.parent / "media"
        # For files that follow from this generation, such as dumps. It goes with the generation.
        self.cache_folder = folder.parent.parent / "cache" / self.name

    @cached_property
    def index(self) -> Index:
        return Index(
            self.folder / "index", self.manifest.datasets, self.base, self.settings.language
        )

    @property
    def is_slim(self) -> bool:
        """Whether it is only kept for `rollback`, and has given up its database."""
        return self.saved_folder.exists()

    def index_is_sound(self, thorough: bool = False) -> bool:
        current = self.manifest.index_version == INDEX_VERSION
        return current and intact(self.folder / "index", self.manifest.index_files, thorough)

    def rdf_is_outdated(self) -> bool:
        """Whether this program would write the same entities as other triples."""
        return self.manifest.rdf_version != RDF_VERSION

    def require(self, dataset: str) -> None:
        if dataset not in self.manifest.datasets:
            known = ", ".join(self.manifest.datasets) or "none"
            raise NotFoundError(f"no dataset is called “{dataset}”; the store has: {known}")

    def journal(self, dataset: str) -> Journal:
        """Of a dataset that is loaded, or that was removed."""
        return Journal(journal_path(self.folder, dataset))

    def journal_names(self) -> list[str]:
        return sorted([*self.manifest.datasets, *self.manifest.removed])

    def read_back(self, dataset: str) -> Iterator[Entity]:
        """A dataset's whole entities, from its RDF and not from the index."""
        from archgraph.store.triples import read_entities

        private = private_path(self.folder, dataset)
        return read_entities(self.graph_folder, private, self.base, dataset)

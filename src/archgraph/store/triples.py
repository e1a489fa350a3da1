"""The Oxigraph database of a generation: making the next one, and reading one back."""

import threading
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from pyoxigraph import NamedNode, Quad, RdfFormat, Store, parse

from archgraph.errors import StoreError
from archgraph.model import Entity, Problem
from archgraph.model.assembly import add_up
from archgraph.model.uris import dataset_uri

ONTOLOGY_GRAPH = "https://w3id.org/archgraph/ontology"
# Given a whole file, the loader takes 1.7 GB. Given this much, it takes a quarter, and no longer.
_BYTES_AT_ONCE = 64 * 2**20


def open_graph(folder: Path) -> Store:
    try:
        return Store.read_only(str(folder))
    except (OSError, RuntimeError) as error:
        raise StoreError(f"{folder} is damaged ({error}): restore it from a backup") from None


def quads_of(graph: Store, base: str, dataset: str) -> Iterator[Quad]:
    return graph.quads_for_pattern(None, None, None, NamedNode(dataset_uri(base, dataset)))


def read_entities(folder: Path, private: Path, base: str, dataset: str) -> Iterator[Entity]:
    from archgraph.rdf.decoding import decode, decode_graph

    hidden: dict[tuple[str, str], Entity] = {}
    if private.exists():
        for part in decode(parse(path=private, format=RdfFormat.N_QUADS)):
            if isinstance(part, Problem):
                raise StoreError(f"{private} is damaged: {part.message}")
            hidden[part.KIND, part.id] = part
    for entity in decode_graph(open_graph(folder), dataset_uri(base, dataset)):
        rest = hidden.pop((entity.KIND, entity.id), None)
        yield entity if rest is None else add_up([entity, rest])
    yield from hidden.values()


def _parts(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while part := file.read(_BYTES_AT_ONCE) + file.readline():
            yield part
    path.unlink()


class GraphWriter:
    """A new database: empty, or sharing the files of an earlier one."""

    def __init__(self, folder: Path, earlier: Path | None) -> None:
        if earlier is not None:
            open_graph(earlier).backup(str(folder))
        self._folder = folder
        self._store = Store(str(folder))
        self._waiting: Iterator[bytes] = iter(())
        self._taking = threading.Lock()

    def remove_graph(self, uri: str) -> None:
        self._store.remove_graph(NamedNode(uri))

    def remove(self, nquads: str) -> None:
        for quad in parse(nquads, RdfFormat.N_QUADS):
            self._store.remove(quad)

    def queue(self, path: Path) -> None:
        """A file of N-Quads, whose terms the encoder has checked. It is deleted once read."""
        with self._taking:
            self._waiting = chain(self._waiting, _parts(path))

    def load(self) -> None:
        """Load what is queued. The loader keeps one core busy, so two threads may share this."""
        while True:
            with self._taking:
                part = next(self._waiting, None)
            if part is None:
                return
            self._store.bulk_load(part, RdfFormat.N_QUADS, lenient=True)

    def give_up(self) -> None:
        """Let `load` return after the part that it is at."""
        with self._taking:
            self._waiting = iter(())

    def load_ontology(self, turtle: str) -> None:
        self.remove_graph(ONTOLOGY_GRAPH)
        self._store.load(turtle, RdfFormat.TURTLE, to_graph=NamedNode(ONTOLOGY_GRAPH))

    def close(self, optimise: bool) -> None:
        self._store.flush()
        if optimise:
            self._store.optimize()
        del self._store
        # RocksDB's own log says nothing that a user needs, and names this machine's paths.
        for log in self._folder.glob("LOG*"):
            log.unlink()

"""The Oxigraph database of a generation: making the next one, and reading one back."""

import os
import shutil
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from itertools import count, groupby, islice
from pathlib import Path
from typing import Any, BinaryIO

from pyoxigraph import NamedNode, Quad, RdfFormat, Store, parse

from archgraph.errors import StoreError
from archgraph.model import Entity, Problem
from archgraph.model.assembly import add_up
from archgraph.model.uris import dataset_uri
from archgraph.store.files import share

ONTOLOGY_GRAPH = "https://w3id.org/archgraph/ontology"
# Given a whole file, the loader takes 1.7 GB. Given this much, it takes a quarter, and no longer.
_BYTES_AT_ONCE = 64 * 2**20
# Some 10,000 quads in a transaction, and half a million in the database's memory.
_SUBJECTS_REMOVED_AT_ONCE, _REMOVALS_BETWEEN_FLUSHES = 1_000, 50
# A thread that is this nice gets a fifth of the time that an ordinary one does.
_COMPACTION_NICENESS = 7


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


def _share_database(earlier: Path, folder: Path) -> None:
    """A closed database never changes its tables, so the next one can have the same files.

    Oxigraph's `backup` does the same, but fails where the file system has no hard links.
    """
    folder.mkdir()
    for path in earlier.iterdir():
        if path.suffix == ".sst":
            share(path, folder / path.name)
        else:
            shutil.copyfile(path, folder / path.name)


def _remove_graph(store: Store, graph: NamedNode) -> None:
    """Oxigraph's own removal is one transaction, which holds over a kilobyte for each quad."""
    rows: Any = store.query("SELECT ?s { ?s ?p ?o FILTER (isIRI(?s)) }", default_graph=graph)
    subjects = (subject for subject, _ in groupby(str(row[0]) for row in rows))
    quads = f"GRAPH {graph} {{ ?s ?p ?o }}"
    for number in count(1):
        if not (some := " ".join(islice(subjects, _SUBJECTS_REMOVED_AT_ONCE))):
            break
        store.update(
            f"DELETE {{ {quads} }} WHERE {{ VALUES ?s {{ {some} }} LATERAL {{ {quads} }} }}"
        )
        if number % _REMOVALS_BETWEEN_FLUSHES == 0:
            store.flush()
    store.remove_graph(graph)


def _let_compaction_wait() -> None:
    """Have RocksDB's threads for compacting give way to all others. Only Linux can.

    After every other load they rewrite all that is loaded so far, and Oxigraph has no setting
    against that. It would take a quarter of a large import's time, and the last load undoes it.
    """
    for name in Path("/proc/self/task").glob("*/comm"):
        with suppress(OSError):
            if name.read_bytes().strip() == b"rocksdb:low":
                os.setpriority(os.PRIO_PROCESS, int(name.parent.name), _COMPACTION_NICENESS)


class GraphWriter:
    """A new database, which is filled by other threads while the caller gets on with its work.

    Oxigraph lets go of the interpreter, so this is what keeps a second core busy. A failure of
    those threads is raised by the next call that has to wait for them.
    """

    def __init__(
        self, folder: Path, scratch: Path, earlier: Path | None, without: Sequence[str]
    ) -> None:
        """It starts empty, or as an earlier one `without` some graphs. Quads wait in `scratch`."""
        self._folder = folder
        self._scratch = scratch
        self._worker = ThreadPoolExecutor(1)
        self._tasks: list[Future[None]] = []
        self._opened = self._worker.submit(self._open, earlier, without)
        self._waiting: deque[Path] = deque()
        self._part: BinaryIO | None = None
        self._parts = 0

    def _open(self, earlier: Path | None, without: Sequence[str]) -> None:
        if earlier is not None:
            _share_database(earlier, self._folder)
        try:
            self._store = Store(str(self._folder))
        except RuntimeError as error:
            raise StoreError(f"{earlier} is damaged ({error}): restore it from a backup") from None
        for uri in without:
            _remove_graph(self._store, NamedNode(uri))

    def _later(self, work: Callable[[], None]) -> None:
        def once_open() -> None:
            self._opened.result()
            work()

        self._tasks.append(self._worker.submit(once_open))

    def _wait(self) -> None:
        self._opened.result()
        while self._tasks:
            self._tasks.pop(0).result()

    def remove(self, nquads: str) -> None:
        """Call it before the same quads are added."""
        self._opened.result()
        for quad in parse(nquads, RdfFormat.N_QUADS, lenient=True):
            self._store.remove(quad)

    def add(self, nquads: str) -> None:
        """The encoder has checked their terms. They wait on disk, since loading is the slower."""
        if self._part is None:
            self._parts += 1
            self._part = (self._scratch / f"{self._parts}.nq").open("wb")
        self._part.write(nquads.encode())
        if self._part.tell() >= _BYTES_AT_ONCE:
            self._later(_let_compaction_wait)
            self.start_loading()

    def start_loading(self, least_bytes: int = 0) -> None:
        """Have all that was added loaded now, unless it is so little that it may as well wait."""
        if self._part is not None and self._part.tell() >= least_bytes:
            self._part.close()
            self._waiting.append(Path(self._part.name))
            self._part = None
            self._later(self.load)

    def load(self) -> None:
        """Load what is waiting. That keeps one core busy, so two threads may share it."""
        self._opened.result()
        while True:
            try:
                path = self._waiting.popleft()
            except IndexError:
                return
            self._store.bulk_load(path.read_bytes(), RdfFormat.N_QUADS, lenient=True)
            path.unlink()

    def add_ontology(self, turtle: str) -> None:
        graph = NamedNode(ONTOLOGY_GRAPH)
        self._later(lambda: self._store.load(turtle, RdfFormat.TURTLE, to_graph=graph))

    def finish_loading(self) -> None:
        """This thread helps to load the rest, now that it has nothing else to do."""
        self.start_loading()
        self.load()
        self._wait()

    def count(self, uri: str) -> int:
        """The quads of a graph, once loading is finished."""
        query = "SELECT (COUNT(*) AS ?count) { ?s ?p ?o }"
        rows: Any = self._store.query(query, default_graph=NamedNode(uri))
        return int(next(rows)["count"].value)

    @contextmanager
    def closing(self, compact: bool) -> Iterator[None]:
        """Close the database while the caller does something else."""
        self._later(lambda: self._close(compact))
        yield
        self._wait()

    def _close(self, compact: bool) -> None:
        self._store.flush()
        if compact:
            self._store.optimize()
        del self._store
        # RocksDB's own log says nothing that a user needs, and names this machine's paths.
        for log in self._folder.glob("LOG*"):
            log.unlink()

    def abandon(self) -> None:
        """Wait until nothing writes into the folder any more, and let go of its files."""
        self._waiting.clear()
        self._worker.shutdown(cancel_futures=True)
        with suppress(AttributeError):
            del self._store
        if self._part is not None:
            with suppress(OSError):
                self._part.close()

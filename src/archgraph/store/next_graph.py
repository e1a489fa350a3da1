"""The RDF of a draft: a new database, or the earlier one with what has changed."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import TextIO

from archgraph.index.store_index import Index
from archgraph.model import ENTITY_CLASSES
from archgraph.model.base import fingerprint
from archgraph.model.uris import dataset_uri
from archgraph.rdf.encoding import Encoder
from archgraph.rdf.syntax import valid_iri
from archgraph.rdf.vocabulary import ontology_turtle
from archgraph.store.corrections import Corrector
from archgraph.store.differences import Difference
from archgraph.store.disk_space import check_room
from archgraph.store.generation import Generation
from archgraph.store.triples import ONTOLOGY_GRAPH, GraphWriter

# Removing a quad costs about as much as writing this many into a new database.
_REMOVAL_COST = 2
# Compacting rewrites the whole database. That pays in faster queries after it grew by this share.
_GROWTH_WORTH_COMPACTING = 0.25
# Each load has a fixed cost, so less than this waits for the derived statements.
_BYTES_WORTH_A_LOAD = 2**20
# Counting this many takes about a second. A larger graph's size is taken from the lines that were
# written, which is slightly too high where two entities say the same.
_MOST_QUADS_TO_COUNT = 1_000_000


def is_cheaper_afresh(quads_going: int, quads_staying: int) -> bool:
    """Whether to write what stays into a new database, and not remove what goes from the old."""
    return quads_going * _REMOVAL_COST > quads_staying


class NextGraph:
    """Call `add` with each dataset that is written whole, then `complete`, then `closing`."""

    def __init__(
        self,
        folder: Path,
        source: Generation | None,
        staying: Collection[str],
        afresh: bool,
        quads_coming: int,
    ) -> None:
        """`staying` are the datasets of the source that are kept, or only corrected.

        `quads_coming` is a guess at the size of the others. Raises StoreError if they cannot fit.
        """
        self._source = source
        stored = source.manifest.datasets if source else {}
        going = [name for name in stored if name not in staying]
        self._staying_quads = sum(stored[name].quads for name in staying)
        gone = sum(stored[name].quads for name in going)
        # Afresh, even the datasets that stay are written again, from the index.
        has_no_graph = source is None or source.is_slim
        self.afresh = afresh or has_no_graph or is_cheaper_afresh(gone, self._staying_quads)
        if self.afresh:
            check_room(folder, quads_coming + self._staying_quads, 0)
        else:
            compacted = self._staying_quads if self._is_worth_compacting(quads_coming) else 0
            check_room(folder, quads_coming, compacted)
        # The number of each dataset's quads.
        self.sizes = Counter({} if self.afresh else {name: stored[name].quads for name in staying})
        self._touched: set[str] = set()

        earlier, without, new_ontology = None, [], True
        if source and not self.afresh:
            earlier = source.graph_folder
            without = [dataset_uri(source.base, name) for name in going]
            if new_ontology := source.manifest.ontology_digest != fingerprint(ontology_turtle()):
                without.append(ONTOLOGY_GRAPH)
        self._scratch = folder / "scratch"
        self._scratch.mkdir()
        self._writer = GraphWriter(folder / "graph", self._scratch, earlier, without)
        if new_ontology:
            self._writer.add_ontology(ontology_turtle())

    def add(self, dataset: str, nquads: str) -> None:
        self._touched.add(dataset)
        self.sizes[dataset] += nquads.count("\n")
        self._writer.add(nquads)

    def start_loading(self) -> None:
        """Let Oxigraph load what it has while the index is being built."""
        self._writer.start_loading(_BYTES_WORTH_A_LOAD)

    def complete(
        self, index: Index, written: Iterable[str], staying: Mapping[str, Difference]
    ) -> None:
        """Add what follows from the new index, and bring the datasets that stay into line."""
        for name in written:
            self._add_all(name, _derived_quads(index, name))
        for name, difference in staying.items():
            if self.afresh:
                self._add_all(name, _stated_quads(index, name))
                self._add_all(name, _derived_quads(index, name))
            else:
                self._correct(name, difference, index)
        self._writer.finish_loading()
        for name in self._touched:
            if self.sizes[name] <= _MOST_QUADS_TO_COUNT:
                self.sizes[name] = self._writer.count(
                    valid_iri(dataset_uri(index.base, name)) or ""
                )

    def _add_all(self, dataset: str, texts: Iterable[str]) -> None:
        for text in texts:
            self.add(dataset, text)

    def _correct(self, dataset: str, difference: Difference, index: Index) -> None:
        assert self._source
        corrector = Corrector(dataset, self._source, index)
        # The additions wait, on disk, until the last removal is made.
        has_removed = False
        with self._waiting_file("added.nq") as added, self._waiting_file("kept.nq") as kept:
            for correction in corrector.corrections(difference):
                self._writer.remove(correction.removed)
                has_removed |= bool(correction.removed)
                added.write(correction.added)
                kept.write(correction.kept)
                self._touched.add(dataset)
                self.sizes[dataset] += correction.growth
            to_load = [added, kept] if has_removed else [added]
            for file in to_load:
                file.seek(0)
                while lines := file.readlines(_BYTES_WORTH_A_LOAD):
                    self._writer.add("".join(lines))

    @contextmanager
    def _waiting_file(self, name: str) -> Iterator[TextIO]:
        with (self._scratch / name).open("w+", encoding="utf-8", newline="\n") as file:
            yield file
        (self._scratch / name).unlink()

    def closing(self) -> AbstractContextManager[None]:
        """The database is whole and closed once the block has ended."""
        growth = self.sizes.total() - self._staying_quads
        return self._writer.closing(compact=self.afresh or self._is_worth_compacting(growth))

    def _is_worth_compacting(self, growth: int) -> bool:
        return growth > _GROWTH_WORTH_COMPACTING * self._staying_quads

    def close(self) -> None:
        """Stop all work, finished or not, and let go of every file."""
        self._writer.abandon()


def _stated_quads(index: Index, dataset: str) -> Iterator[str]:
    encoder, segment = Encoder(index.base, dataset), index.segments.by_name[dataset]
    for kind in sorted(segment.kinds):
        yield from map(encoder.quads, segment.each(ENTITY_CLASSES[kind]))


def _derived_quads(index: Index, dataset: str) -> Iterator[str]:
    encoder = Encoder(index.base, dataset)
    for layer in index.resolutions:
        for each in layer.in_dataset(dataset):
            yield encoder.resolved(each.kind, each.key, each.uri, each.resolution)

"""The few quads to remove and to add, where most of a dataset's graph stays as it is.

An entity's old quads are found by writing the old entity again. But several entities may say the
same quad: records share the nodes of their periods and of their archive, and a tagging speaks of
its record. Such a quad stays for as long as anything says it. Who else may say it follows from one
rule of the encoder: an entity speaks only of its own nodes, of nodes that it links to, and of the
ancestries whose descendant it is.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from pyoxigraph import NamedNode, Store

from archgraph.batches import batches
from archgraph.index.layer import Resolved
from archgraph.index.store_index import Index
from archgraph.model import ENTITY_CLASSES, Description, Entity
from archgraph.model.dataset import DESCRIPTION_ID
from archgraph.model.uris import dataset_uri
from archgraph.rdf.encoding import Encoder
from archgraph.rdf.syntax import term, valid_iri
from archgraph.rdf.vocabulary import expand
from archgraph.store.differences import Difference
from archgraph.store.generation import Generation
from archgraph.store.triples import open_graph

# The quads of so many entities are compared at a time, which bounds memory.
_ENTITIES_AT_ONCE = 2_000
# The same neighbours come up for many nodes. So many are kept, at about 20 kB of quads each.
_ENTITIES_REMEMBERED = 5_000

_DESCENDANT = NamedNode(expand("ag:descendant"))


class Correction(NamedTuple):
    """N-Quads. All of a dataset's removals must be made before any of its additions."""

    removed: str
    added: str
    # Said before and still said. It must be added again if anything of the dataset is removed,
    # since another batch may have found nobody who still says it.
    kept: str
    # By how many quads the graph grows, if nothing else said the new ones already.
    growth: int


class Corrector:
    """Works out the corrections of one dataset, from the old graph and from both indexes."""

    def __init__(self, dataset: str, earlier: Generation, new: Index) -> None:
        self._dataset = dataset
        self._graph_folder = earlier.graph_folder
        self._old = earlier.index
        self._new = new
        self._by_uri: dict[tuple[Index, str], list[Entity]] = {}
        self._uri = valid_iri(dataset_uri(new.base, dataset)) or ""

    @cached_property
    def _graph(self) -> Store:
        """Most writes correct nothing in most datasets, and so never open it."""
        return open_graph(self._graph_folder)

    def corrections(self, difference: Difference) -> Iterator[Correction]:
        """For the entities that differ, and for those of which something else now follows."""
        for some in batches(sorted(difference.all()), _ENTITIES_AT_ONCE):
            before = (
                self._entity(self._old, *each) for each in some if each not in difference.added
            )
            after = (self._entity(self._new, *each) for each in some if each not in difference.gone)
            yield self._correction(self._lines(before, ()), self._lines(after, ()))
        for old, new in zip(self._old.resolutions, self._new.resolutions, strict=True):
            stale = {(r.kind, r.key): r for r in old.missing_from(new, self._dataset)}
            fresh = {(r.kind, r.key): r for r in new.missing_from(old, self._dataset)}
            for some in batches(sorted(stale.keys() | fresh.keys()), _ENTITIES_AT_ONCE):
                was = self._lines((), (stale[each] for each in some if each in stale))
                now = self._lines((), (fresh[each] for each in some if each in fresh))
                yield self._correction(was, now)

    def _correction(self, before: set[str], after: set[str]) -> Correction:
        by_subject: dict[str, set[str]] = {}
        removed = []
        for line in before - after:
            subject, predicate, _ = line.split(" ", 2)
            if predicate == term("ag:descendant"):
                # Only one place ever says this, so its thousands of siblings need not be asked.
                removed.append(line)
            else:
                by_subject.setdefault(subject[1:-1], set()).add(line)
        said: dict[tuple[str, str], set[str]] = {}
        for node, lines in by_subject.items():
            removed += self._unsaid(node, lines, said)
        growth = len(after - before) - len(removed)
        return Correction(_text(removed), _text(after - before), _text(after & before), growth)

    def _unsaid(
        self, node: str, lines: set[str], said: dict[tuple[str, str], set[str]]
    ) -> set[str]:
        """Those of a node's lines that nothing says any more. `said` saves writing twice."""
        for speaker in self._speakers_of(node, set()):
            name = speaker.KIND, speaker.id
            if name not in said:
                if len(said) > _ENTITIES_REMEMBERED:
                    said.clear()
                resolved = (layer.of(speaker) for layer in self._new.resolutions)
                said[name] = self._lines([speaker], filter(None, resolved))
            if not (lines := lines - said[name]):
                break
        return lines

    def _speakers_of(self, node: str, seen: set[str]) -> Iterator[Entity]:
        """As they now are, the entities that may have spoken of a node."""
        yield from self._owners(self._new, node)
        graph = NamedNode(self._uri)
        for link in self._graph.quads_for_pattern(NamedNode(node), _DESCENDANT, None, graph):
            yield from self._owners(self._new, link.object.value)  # type: ignore[union-attr]
        for link in self._graph.quads_for_pattern(None, None, NamedNode(node), graph):
            if (linking := link.subject.value) in seen:  # type: ignore[union-attr]
                continue
            seen.add(linking)
            if owners := self._owners(self._new, linking):
                yield from owners
            elif not self._owners(self._old, linking):
                # A shared node, which is written by whoever links to it in turn.
                yield from self._speakers_of(linking, seen)

    def _owners(self, index: Index, node: str) -> list[Entity]:
        """The entities that have this URI, or of whose URI it is a fragment."""
        start = node.partition("#")[0]
        if start == self._uri:
            return [self._entity(index, Description.KIND, DESCRIPTION_ID)]
        if start == node or start.startswith(f"{index.base}/"):
            return self._named(index, start)
        # A URI that was minted elsewhere may have a fragment of its own.
        return self._named(index, start) + self._named(index, node)

    def _named(self, index: Index, uri: str) -> list[Entity]:
        if (found := self._by_uri.get((index, uri))) is None:
            if len(self._by_uri) > _ENTITIES_REMEMBERED:
                self._by_uri.clear()
            segment = index.segments.by_name[self._dataset]
            kinds = (segment.entities(ENTITY_CLASSES[kind]) for kind in segment.kinds)
            numbered = ((entities, entities.lookup.find(uri)) for entities in kinds)
            found = [each[n] for each, n in numbered if n is not None and each.published(n)]
            self._by_uri[index, uri] = found
        return found

    def _entity(self, index: Index, kind: str, id_: str) -> Entity:
        entity = index.segments.find(ENTITY_CLASSES[kind], f"{self._dataset}:{id_}")
        assert entity is not None, f"the journal and the index disagree about {kind} {id_}"
        return entity

    def _lines(self, entities: Iterable[Entity], resolutions: Iterable[Resolved]) -> set[str]:
        # An encoder writes each shared node only once, so every comparison needs a new one.
        encoder = Encoder(self._new.base, self._dataset)
        texts = [encoder.quads(entity) for entity in entities]
        texts += [encoder.resolved(r.kind, r.key, r.uri, r.resolution) for r in resolutions]
        return set("".join(texts).split("\n")) - {""}


def _text(lines: Iterable[str]) -> str:
    return "".join([f"{line}\n" for line in lines])

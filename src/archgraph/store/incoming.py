"""A dataset that is put into a draft: how much of it is new, and what must be checked."""

from collections import Counter
from collections.abc import Callable

from archgraph.model import ENTITY_CLASSES, Entity
from archgraph.model.assembly import Assembly
from archgraph.model.entity_problem import EntityProblem
from archgraph.model.privacy import split_private
from archgraph.rdf.encoding import Encoder
from archgraph.store.checking import check_entities
from archgraph.store.differences import (
    Difference,
    dataset_digest,
    difference_from,
    in_order,
    program_digest,
)
from archgraph.store.generation import Generation, private_path
from archgraph.store.journal import Line, SourceFile
from archgraph.store.next_graph import is_cheaper_afresh
from archgraph.store.origins import Origins

# Where more than this share of a dataset differs, it is written whole. Correcting an entity costs
# about four times as much as writing it into a new database, and little more than taking it out of
# a database that must stay, because most of that holds other datasets.
_MOST_TO_CORRECT, _MOST_TO_CORRECT_AMONG_OTHERS = 0.25, 0.75
# A dataset's size is guessed from so many of its entities.
_SAMPLE = 200


class Incoming:
    """A dataset beside the stored one of its name. It is the same, is corrected, or is written."""

    def __init__(self, dataset: Assembly, live: Generation | None, base: str) -> None:
        self.dataset = dataset
        self.name = dataset.name
        self._base = base
        self.entities = in_order(dataset)
        self.digest = dataset_digest(self.entities)

        self.counts: Counter[str] = Counter()
        self._with_secrets: set[tuple[str, str]] = set()
        self.private_quads = self._count_and_encode_private()

        known = live.manifest.datasets.get(self.name) if live else None
        self.origin = dataset.origin or (known.origin if known else "")
        # The generation to compare with. Under another base, nothing is as it was.
        self._stored = live if live and known and live.base == base else None
        self._same_entities = bool(self._stored and known and known.digest == self.digest)
        self.unchanged = bool(
            self._same_entities and known and known.remembered == dataset.remembered
        )
        # None if it is to be written whole.
        self.difference = self._difference()
        # What the shapes say of its entities, once `check` has run.
        self.problems: list[EntityProblem] = []
        self._journal: tuple[list[Line], tuple[SourceFile, ...]] | None = None

    def _count_and_encode_private(self) -> str:
        """Few entities have a private part, so those are always written and checked anew."""
        encoder, texts = Encoder(self._base, self.name), []
        for entity in self.entities:
            public, private = split_private(entity)
            if public is not None:
                self.counts[entity.KIND] += 1
            if private is not None:
                self._with_secrets.add((entity.KIND, entity.id))
                texts.append(encoder.quads(private))
        return "".join(texts)

    def _difference(self) -> Difference | None:
        stored = self._stored
        if stored is None or stored.manifest.program != program_digest():
            return None
        if self.name not in stored.manifest.correctable:
            return None
        if self._same_entities:
            return Difference()
        found = difference_from(stored.journal(self.name), self.dataset)
        sizes = {name: entry.quads for name, entry in stored.manifest.datasets.items()}
        afresh = is_cheaper_afresh(sizes.pop(self.name), sum(sizes.values()))
        most = _MOST_TO_CORRECT if afresh else _MOST_TO_CORRECT_AMONG_OTHERS
        return found if len(found.all()) <= most * len(self.entities) else None

    def likely_quads(self) -> int:
        """About how many it adds, not counting the derived ones."""
        count = len(self.entities if self.difference is None else self.difference.added)
        # Nobody's disk is too full for so few.
        if count < _SAMPLE:
            return 0
        sample = self.entities[:: len(self.entities) // _SAMPLE]
        encoder = Encoder(self._base, self.name)
        quads = sum(encoder.quads(entity).count("\n") for entity in sample)
        return quads * count // len(sample)

    def check(self, keep: Callable[[str], None] | None) -> None:
        """Find the faults of each entity. If it is to be written whole, `keep` gets its N-Quads."""
        if self.difference is None or self._stored is None:
            total = len(self.entities)
            found = list(check_entities(self.entities, total, self._base, self.name, keep))
        else:
            anew = self.difference.all() | self._with_secrets | self._had_secrets()
            found = [
                problem
                for problem in self._stored.journal(self.name).problems()
                if (problem.entity_kind, problem.key.partition(":")[2]) not in anew
            ]
            changed = self._called(anew)
            found += check_entities(changed, len(changed), self._base, self.name)
        self.problems = sorted(
            found, key=lambda f: (f.entity_kind, f.key, f.kind, f.statement, f.message)
        )

    def _called(self, names: set[tuple[str, str]]) -> list[Entity]:
        found = (self.dataset.entities.get(kind, {}).get(id_) for kind, id_ in sorted(names))
        return [entity for entity in found if entity is not None]

    def _had_secrets(self) -> set[tuple[str, str]]:
        """The stored entities with a private part, of whose changes the journal knows nothing."""
        assert self._stored
        if not private_path(self._stored.folder, self.name).exists():
            return set()
        segment = self._stored.index.segments.by_name[self.name]
        found = set()
        for kind in segment.kinds:
            entities = segment.entities(ENTITY_CLASSES[kind])
            numbers = (number for number, blob in enumerate(entities.private) if blob)
            found |= {(kind, entities.whole(number).id) for number in numbers}
        return found

    def journal(self) -> tuple[list[Line], tuple[SourceFile, ...]]:
        """The lines of its journal, and the files that they refer to. Worked out only once."""
        if self._journal is None:
            origins = Origins(self.dataset)
            self._journal = sorted(origins.lines()), tuple(origins.files)
        return self._journal

    def changed_kinds(self) -> set[str]:
        """The kinds of entity that the index must look at again."""
        if self.difference is None or self._stored is None:
            before = self._stored.index.segments.by_name[self.name].kinds if self._stored else ()
            return {*before, *self.dataset.entities}
        kinds = {kind for kind, _ in self.difference.all()}
        path = private_path(self._stored.folder, self.name)
        if self.private_quads.encode() != (path.read_bytes() if path.exists() else b""):
            kinds |= {kind for kind, _ in self._with_secrets | self._had_secrets()}
        return kinds

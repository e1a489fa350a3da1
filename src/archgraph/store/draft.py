"""The next generation, built beside the live one. Nobody sees it until it is committed."""

import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import UTC, datetime
from functools import cached_property, partial
from pathlib import Path

from msgspec.structs import replace

from archgraph.dates.days import MOMENT
from archgraph.index.store_index import INDEX_VERSION, Index
from archgraph.model import Record
from archgraph.model.assembly import Assembly
from archgraph.model.base import fingerprint
from archgraph.model.entity_problem import EntityProblem
from archgraph.rdf.version import RDF_VERSION
from archgraph.rdf.vocabulary import ontology_turtle
from archgraph.settings import Settings
from archgraph.store.differences import Difference, program_digest
from archgraph.store.files import share, stamp_files, sync_tree
from archgraph.store.generation import Generation, journal_path, private_path
from archgraph.store.incoming import Incoming
from archgraph.store.items.changes import compare_items
from archgraph.store.items.datestamps import write_datestamps
from archgraph.store.journal import Journal, Line, Summary, WarningGroup, write_journal
from archgraph.store.manifest import FORMAT, DatasetEntry, FileStamp, Manifest, write_manifest
from archgraph.store.next_graph import NextGraph
from archgraph.store.next_index import NextIndex
from archgraph.version import VERSION

_log = logging.getLogger("archgraph")


class Draft:
    """Starts as a copy of `source`, which is the live generation except in a rollback.

    Call `put` or `drop`, then `build_index`, then `finish`. It is built in the folder that it
    will live in, since Windows cannot move a folder whose files are in use. Its manifest, which is
    written last, tells it from a generation.
    """

    def __init__(
        self,
        folder: Path,
        live: Generation | None,
        source: Generation | None,
        base: str,
        settings: Settings,
        upgrade: bool = True,
    ) -> None:
        """Without `upgrade`, RDF that an earlier release wrote stays as it is."""
        folder.mkdir(parents=True)
        self.folder = folder
        self.base = base
        self.live = live
        self._source = source
        self._settings = settings
        self._before = source.manifest if source else Manifest(FORMAT, base)
        self._revision = len(live.manifest.revisions) if live else 0
        self._upgrades = upgrade and source is not None and source.rdf_is_outdated()
        self._keeps_old_rdf = not upgrade and source is not None and source.rdf_is_outdated()
        # The datasets of the source that stay just as they are, and the new or changed ones.
        self._kept = dict(self._before.datasets)
        self._put: dict[str, Incoming] = {}
        self._graph: NextGraph | None = None
        self._index: Index | None = None
        self._reindexed = False

    @property
    def changes_data(self) -> bool:
        """A new index or an upgrade alone does not."""
        return (
            bool(self._put) or self._source is not self.live or self._kept != self._before.datasets
        )

    @property
    def changes_anything(self) -> bool:
        return self.changes_data or self._upgrades

    def put(self, datasets: Iterable[Assembly], only_check: bool = False) -> list[EntityProblem]:
        """Add datasets, or replace those of their names, and give the faults of their entities.

        Call it once. After `only_check`, the draft can get its index, but cannot be finished.
        """
        incoming = [Incoming(dataset, self.live, self.base) for dataset in datasets]
        for each in incoming:
            if not each.unchanged:
                self._kept.pop(each.name, None)
                self._put[each.name] = each
        graph = self._next_graph() if self._put and not only_check else None
        for each in incoming:
            each.check(partial(graph.add, each.name) if graph and not each.unchanged else None)
        if graph:
            graph.start_loading()
        return [problem for each in incoming for problem in each.problems]

    def drop(self, dataset: str) -> None:
        del self._kept[dataset]

    def _staying(self) -> dict[str, Difference]:
        """The datasets whose graphs stay, wholly or but for these entities."""
        corrected = {name: e.difference for name, e in self._put.items() if e.difference}
        return {name: Difference() for name in self._kept} | corrected

    def _next_graph(self) -> NextGraph:
        if self._graph is None:
            coming = sum(incoming.likely_quads() for incoming in self._put.values())
            staying = self._staying()
            self._graph = NextGraph(self.folder, self._source, staying, self._upgrades, coming)
        return self._graph

    def build_index(self, anew: bool = False) -> Index:
        """With `anew`, nothing of the source's index is used. Raises UnindexableError."""
        source = self._source
        if source and self._staying() and not anew and self._next_graph_is_written_from_index():
            # The RDF is the record of the data, and must not take on damage from the index.
            anew = not source.index_is_sound(thorough=True)
        self._reindexed = anew
        building = NextIndex(
            self.folder / "index", source, self.base, self._settings.language, anew
        )
        self._index = building.build(self._kept, self._put)
        return self._index

    def _next_graph_is_written_from_index(self) -> bool:
        only_checked = self._put and self._graph is None
        return not only_checked and self._next_graph().afresh

    def finish(
        self, landing: Path, previous: str, warnings: Mapping[str, Sequence[WarningGroup]]
    ) -> None:
        """Write all that is left and sync it, so that the generation can be made live.

        `previous` is the generation that `rollback` is to return to.
        """
        assert self._index
        _log.info("Loading the graph")
        graph, staying = self._next_graph(), self._staying()
        written = [name for name in self._put if name not in staying]
        if self._reindexed and not graph.afresh:
            # The same data resolves in the same way, so a new index changes no statement.
            staying = {}
        graph.complete(self._index, written, staying)
        with graph.closing():
            self._write_journals(warnings)
            self._write_datestamps(self._index)
            self._write_private()
            earlier = self._source.folder / "index" if self._source else None
            stamps = stamp_files(self.folder / "index", earlier, self._before.index_files)
        (self.folder / "scratch").rmdir()
        sync_tree(self.folder)
        landing.touch()
        # Last, so that a change is stamped as near as can be to the moment that it shows.
        write_manifest(self.folder, self._manifest(previous, graph.sizes, stamps))
        sync_tree(self.folder)

    def close(self) -> None:
        """Wait until nothing writes into the folder any more, and let go of its files."""
        if self._graph:
            self._graph.close()
        self._graph = self._index = self._source = self.live = None
        self._put = {}

    def _write_private(self) -> None:
        for name, incoming in self._put.items():
            if incoming.private_quads:
                path = private_path(self.folder, name)
                path.parent.mkdir(exist_ok=True)
                path.write_text(incoming.private_quads, encoding="utf-8", newline="\n")
        for name in self._kept:
            if self._source and (path := private_path(self._source.folder, name)).exists():
                share(path, private_path(self.folder, name))

    def _write_journals(self, warnings: Mapping[str, Sequence[WarningGroup]]) -> None:
        """One for each dataset that the store has or ever had, since harvesters ask what went."""
        live, source = self.live, self._source
        known = live.journal_names() if live else []
        rebased = live is not None and self.base != live.base
        for name in {*known, *self._kept, *self._put}:
            path = journal_path(self.folder, name)
            earlier = journal_path(live.folder, name) if live and name in known else None
            lines: Iterable[Line] = ()
            summary, problems = Summary(), []
            if name in self._put and live and rebased:
                journal, problems = live.journal(name), self._put[name].problems
                lines, summary = journal.lines(), journal.summary()
            elif name in self._put:
                (lines, files), problems = self._put[name].journal(), self._put[name].problems
                summary = Summary(files, tuple(warnings.get(name, ())))
            elif earlier and self._as_it_lives(name):
                share(earlier, path)
                continue
            elif name in self._kept and source:
                journal = source.journal(name)
                lines, summary = journal.lines(), journal.summary()
                problems = journal.problems() if name in self._before.correctable else []
            write_journal(path, lines, summary, problems, self._revision, earlier)

    def _write_datestamps(self, index: Index) -> None:
        """Stamp the items whose published forms differ from those of the live generation."""
        if (live := self.live) is None or self._restamps_all:
            return
        compared = {}
        if self.changes_data:
            compared = compare_items(live.index, index, list(self._edited(live)))
        for name in live.journal_names():
            journals = journal_path(self.folder, name), journal_path(live.folder, name)
            write_datestamps(*journals, compared.get(name, ()), self._revision)

    @cached_property
    def _restamps_all(self) -> bool:
        """Whether every URI is new, or items get forms that cannot be compared with the old."""
        if (live := self.live) is None:
            return False
        if self.base != live.base or (live.rdf_is_outdated() and not self._keeps_old_rdf):
            return True
        return self.changes_data and not live.index_is_sound(thorough=self._reindexed)

    def _edited(self, live: Generation) -> Iterator[tuple[str, str]]:
        """The kind and key of each entity that was added, altered or removed."""
        stored = live.manifest.datasets
        for name in {*stored, *self._kept, *self._put}:
            if name in self._kept and self._as_it_lives(name):
                continue
            in_both = name in stored and (name in self._kept or name in self._put)
            for kind, id_ in Journal(journal_path(self.folder, name)).edited_in(self._revision):
                # A record that comes or goes changes no other item by itself, and they are many.
                if in_both or kind != Record.KIND:
                    yield kind, f"{name}:{id_}"

    def _as_it_lives(self, name: str) -> bool:
        """Whether a kept dataset is the live generation's, as it is except in a rollback."""
        return bool(self.live and self.live.manifest.datasets.get(name) == self._kept.get(name))

    def _manifest(
        self, previous: str, sizes: Mapping[str, int], stamps: dict[str, FileStamp]
    ) -> Manifest:
        live = self.live.manifest if self.live else self._before
        datasets = {}
        for name, entry in self._kept.items():
            revision = entry.revision if self._as_it_lives(name) else self._revision
            datasets[name] = replace(entry, revision=revision, quads=sizes[name])
        for name, each in self._put.items():
            datasets[name] = DatasetEntry(
                origin=each.origin,
                digest=each.digest,
                revision=self._revision,
                counts=dict(each.counts),
                quads=sizes[name],
                remembered=each.dataset.remembered,
            )
        same_program = self._before.program == program_digest()
        correctable = [n for n in self._before.correctable if same_program and n in self._kept]
        now = datetime.now(UTC).strftime(MOMENT)
        return Manifest(
            self._before.format if self._keeps_old_rdf else FORMAT,
            self.base,
            # Never earlier than the last, even if the clock was set back.
            revisions=(*live.revisions, max((now, *live.revisions[-1:]))),
            previous=previous,
            datasets=dict(sorted(datasets.items())),
            removed=tuple(sorted({*live.datasets, *live.removed} - datasets.keys())),
            ontology_digest=fingerprint(ontology_turtle()),
            index_version=INDEX_VERSION,
            index_files=stamps,
            rdf_version=self._before.rdf_version if self._keeps_old_rdf else RDF_VERSION,
            program=program_digest(),
            correctable=tuple(sorted([*correctable, *self._put])),
            written_by=self._before.written_by if self._keeps_old_rdf else VERSION,
            all_restamped=self._revision if self._restamps_all else live.all_restamped,
        )

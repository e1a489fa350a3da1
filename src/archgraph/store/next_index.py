"""The index of a draft: the files of the earlier one where they still hold, and new ones."""

import gc
import logging
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path

from archgraph.collector import collecting_only_new_objects
from archgraph.index.segment import build_segment
from archgraph.index.store_index import LAYERS, Index, segment_folder
from archgraph.model import Place
from archgraph.store.files import share
from archgraph.store.gazetteer_process import gazetteer_built_aside, is_worth_a_process
from archgraph.store.generation import Generation
from archgraph.store.incoming import Incoming

_log = logging.getLogger("archgraph")

_GAZETTEER = "gazetteer"
# The one part of a segment that follows from places and that the gazetteer does not read.
_PLACE_NAMES = "place-names"


class NextIndex:
    """Builds into `folder`. With `anew`, nothing of the source's index is used."""

    def __init__(
        self, folder: Path, source: Generation | None, base: str, language: str, anew: bool
    ) -> None:
        self._folder = folder
        self._source = source
        self._base = base
        self._language = language
        self._anew = anew

    def build(self, kept: Collection[str], put: Mapping[str, Incoming]) -> Index:
        """Of the source's datasets that are `kept`, and of new ones. Raises UnindexableError."""
        with collecting_only_new_objects():
            return self._build(kept, put)

    def _build(self, kept: Collection[str], put: Mapping[str, Incoming]) -> Index:
        names = [*kept, *put]
        changed = {name: incoming.changed_kinds() for name, incoming in put.items()}
        stale = self._stale_layers(names, changed.values())
        for layer in LAYERS.keys() - stale:
            self._share(Path(layer))
        for name in kept:
            self._keep(name)

        if _GAZETTEER in stale and self._has_work_for_a_second_process(kept, put):
            # A second core builds the gazetteer as soon as the places are there to be read.
            for name, incoming in put.items():
                self._build_segment(incoming, changed[name], only_for_gazetteer=True)
            with gazetteer_built_aside(self._folder, names, self._base):
                for name, incoming in put.items():
                    self._build_segment(incoming, changed[name])
                    # It fills the wait. A first import does it later, while Oxigraph compacts.
                    if self._source:
                        incoming.journal()
            stale.remove(_GAZETTEER)
        else:
            for name, incoming in put.items():
                self._build_segment(incoming, changed[name])

        _log.info("Linking the datasets")
        index = Index(self._folder, names, self._base, self._language)
        # The collector is off during a write, and each builder leaves its work in a cycle.
        gc.collect(1)
        index.build_layers(stale)
        gc.collect(1)
        return index

    def _stale_layers(self, names: Collection[str], changed: Iterable[set[str]]) -> set[str]:
        """Those that follow from a kind of entity of which any has changed or gone."""
        source = self._source
        if self._anew or source is None or source.base != self._base:
            return set(LAYERS)
        segments = source.index.segments.by_name
        gone = (segment.kinds for name, segment in segments.items() if name not in names)
        kinds = set().union(*changed, *gone)
        return {layer for layer, needed in LAYERS.items() if needed & kinds}

    def _has_work_for_a_second_process(
        self, kept: Collection[str], put: Mapping[str, Incoming]
    ) -> bool:
        """With nothing to put, this process would only wait for the other."""
        stored = self._source.manifest.datasets if self._source else {}
        counts = [stored[name].counts for name in kept] + [each.counts for each in put.values()]
        return bool(put) and is_worth_a_process(sum(each.get(Place.KIND, 0) for each in counts))

    def _keep(self, name: str) -> None:
        """Take over the segment of a dataset that stays as it is."""
        assert self._source
        if self._anew:
            _log.info("Indexing %s", name)
            build_segment(segment_folder(self._folder, name), self._source.read_back(name))
        else:
            self._share(segment_folder(Path(), name))

    def _build_segment(
        self, incoming: Incoming, changed: Collection[str], only_for_gazetteer: bool = False
    ) -> None:
        """Build the parts that are not there yet, or share those of kinds that are the same."""
        _log.info("Indexing %s", incoming.name)
        segment = segment_folder(Path(), incoming.name)

        def is_spared(kind: str, part: str) -> bool:
            if only_for_gazetteer and (kind not in LAYERS[_GAZETTEER] or part == _PLACE_NAMES):
                return True
            if (self._folder / segment / part).exists():
                return True
            return kind not in changed and not self._anew and self._share(segment / part)

        build_segment(self._folder / segment, incoming.entities, is_spared)

    def _share(self, part: Path) -> bool:
        """False if the source has no such part."""
        assert self._source
        if exists := (earlier := self._source.folder / "index" / part).exists():
            share(earlier, self._folder / part)
        return exists

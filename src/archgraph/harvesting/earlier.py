"""What the last harvest of a source left in the store."""

import json
from collections.abc import Iterator
from typing import Any

from msgspec.structs import replace

from archgraph.errors import RequestError
from archgraph.model import ENTITY_CLASSES, Description, Entity, Entry, Retained
from archgraph.model.uris import DEFAULT_BASE
from archgraph.publishing.linked_data import description_of
from archgraph.store.store import Store


class Earlier:
    """Its `state` is kept in the dataset's description, so that both change together."""

    def __init__(self, store: Store, name: str, source: str, full: bool) -> None:
        self.name, self.source = name, source
        self.state: dict[str, Any] = {}
        self._generation = store.current() if store.exists() else None
        self.local_base = self._generation.base if self._generation else DEFAULT_BASE
        if self._generation and name in self._generation.manifest.datasets:
            about = description_of(self._generation, name)
            if about.harvested_from != source:
                raise RequestError(
                    f"the dataset “{name}” was not harvested from {source}: "
                    "remove it, or give another --dataset"
                )
            kept = next((each.text for each in about.retained if each.format == "harvest"), "{}")
            self.state = {} if full else json.loads(kept)

    def entities(self) -> Iterator[Entity]:
        """Nothing, where all is to be fetched anew."""
        if self._generation and self.state:
            segment = self._generation.index.segments.by_name[self.name]
            for cls in ENTITY_CLASSES.values():
                if cls is not Description:
                    yield from segment.each(cls)

    def described(self, about: Description, state: dict[str, Any]) -> Entry:
        retained = (Retained("harvest", json.dumps(state, sort_keys=True)),)
        return Entry(replace(about, harvested_from=self.source, retained=retained))

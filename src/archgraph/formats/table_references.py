"""How ids and references are written in tables, so that the tables import again."""

import logging
from collections import Counter

from archgraph.formats.contents import Contents
from archgraph.model import Description, Entity, Source
from archgraph.model.base import fingerprint


class References:
    """One dataset is written with bare ids. With several, keys serve as ids, so none collide."""

    def __init__(self, contents: Contents, cls: type[Entity]) -> None:
        datasets = {each.dataset for each in contents.each(Description)}
        datasets = datasets or {each.dataset for each in contents.each(cls)}
        self._own = f"{datasets.pop()}:" if len(datasets) == 1 else ""
        self._contents = contents
        self._sources = {"": ""}

    def id(self, entity: Entity) -> str:
        return self.to(entity.key)

    def to(self, reference: str) -> str:
        return reference.removeprefix(self._own)

    def to_source(self, reference: str) -> str:
        """A source that was only ever a line of text is written as that line."""
        if reference not in self._sources:
            source = self._contents.find(Source, reference)
            title = source.title if source and source.id.endswith(_cited_id(source)) else ""
            self._sources[reference] = title or self.to(reference)
        return self._sources[reference]


def _cited_id(source: Source) -> str:
    return f"s-{fingerprint(source.title)}"


def warn_of_losses(table: str, losses: Counter[str]) -> None:
    if lost := ", ".join(f"{what} ({count:,})" for what, count in (+losses).items()):
        message = "%s has no room for: %s; an RDF export keeps everything"
        logging.getLogger("archgraph").warning(message, table, lost)

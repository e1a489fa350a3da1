"""The program of a SPARQL worker that can answer `SERVICE ask:`.

The questions are asked in the worker itself, so they fall under its limits on time and memory.
"""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from archgraph.settings import Settings
from archgraph.sparql import refusals, worker
from archgraph.sparql.calls import Call, Row
from archgraph.store.files import hold

if TYPE_CHECKING:
    from archgraph.index.store_index import Index
    from archgraph.store.generation import Generation


class _IndexAsker:
    """Imports and opens the index at the first call, since most queries make none."""

    def __init__(self, graph_folder: Path) -> None:
        self._folder = graph_folder.parent
        self._index: Index | None = None

    def rows(self, call: Call) -> list[Row] | None:
        from archgraph.ask.rows import rows_for

        if (generation := self._generation()) is None:
            raise refusals.ServiceRefusedError("SERVICE ask: needs a store's index.")
        return rows_for(generation, call)

    def parameters_and_fields(self, question: str) -> tuple[set[str], set[str]]:
        from archgraph.ask.rows import parameters_and_fields

        return parameters_and_fields(question)

    def quads_at(self, uri: str) -> str:
        from archgraph.publishing.linked_data import quads_at

        generation = self._generation()
        return quads_at(generation, uri) if generation else ""

    def _generation(self) -> "Generation | None":
        from archgraph.store.generation import Generation

        try:
            generation = Generation(self._folder, Settings.from_environment())
        except FileNotFoundError:
            return None
        generation.index = self._index = self._index or generation.index
        return generation


def _claim(graph_folder: Path) -> Callable[[], bool]:
    """Keep the generation from being swept away under this worker, and leave once it is old."""
    generation = graph_folder.parent
    pointer = generation.parent.parent / "current"
    try:
        manifest = (generation / "manifest.json").open("rb")
    except FileNotFoundError:
        return graph_folder.exists
    hold(manifest)

    def is_live() -> bool:
        with suppress(OSError):
            if pointer.read_bytes().strip() == generation.name.encode():
                return True
        from archgraph.store.generation import let_go

        let_go(manifest)
        return False

    return is_live


if __name__ == "__main__":
    worker.main(_IndexAsker, _claim)

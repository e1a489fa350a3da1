"""Keeps the generation that `rollback` returns to from holding a second database.

It shares most of its database's files with the live generation, until RocksDB rewrites those. Then
it is *slimmed*: its database is deleted, and only the datasets that the live one lacks, or has
otherwise, are saved as compressed N-Quads. A rollback to it writes the RDF again from its index.
"""

import gzip
import logging
from pathlib import Path

from archgraph.model.base import fingerprint
from archgraph.store.files import remove_tree, share, sync, sync_tree
from archgraph.store.generation import Generation

_log = logging.getLogger("archgraph")

# Slimming makes a rollback slow, so it must free this share of the live database, and this much.
_SHARE_WORTH_FREEING = 0.25
_BYTES_WORTH_FREEING = 64 * 2**20


def slim_if_large(kept: Generation, live: Generation) -> None:
    """The database goes as soon as no process holds `kept` any more."""
    if kept.is_slim or not _is_large(kept.graph_folder, live.graph_folder):
        return
    from archgraph.store.dumps import dump

    _log.info("Packing the copy for rollback")
    unfinished = kept.saved_folder.with_suffix(".part")
    remove_tree(unfinished)
    unfinished.mkdir()
    for name, entry in kept.manifest.datasets.items():
        now = live.manifest.datasets.get(name)
        if now is None or now.digest != entry.digest or live.base != kept.base:
            path = dump(kept, name, "nq").path
            sync(path)
            share(path, _saved_path(unfinished, name))
    sync_tree(unfinished)
    unfinished.rename(kept.saved_folder)
    sync(kept.folder)


def restore_graph(kept: Generation, live: Generation) -> None:
    """Give a slimmed generation a database again, from which its index can be rebuilt.

    Its derived triples may be those of `live`, so it still counts as slim.
    """
    from pyoxigraph import RdfFormat, Store

    from archgraph.store.triples import open_graph, quads_of

    remove_tree(kept.graph_folder)
    graph, live_graph = Store(kept.graph_folder), open_graph(live.graph_folder)
    for name in kept.manifest.datasets:
        if (path := _saved_path(kept.saved_folder, name)).exists():
            with gzip.open(path) as file:
                graph.bulk_load(file, RdfFormat.N_QUADS, lenient=True)  # type: ignore[arg-type]
        else:
            graph.bulk_extend(quads_of(live_graph, live.base, name))
    graph.flush()


def _saved_path(folder: Path, dataset: str) -> Path:
    return folder / f"{fingerprint(dataset)}.nq.gz"


def _is_large(kept: Path, live: Path) -> bool:
    """Whether one database has many bytes that it does not share with the other."""
    own = 0
    for path in kept.glob("*.sst"):
        twin = live / path.name
        if not (twin.exists() and twin.samefile(path)):
            own += path.stat().st_size
    live_bytes = sum(path.stat().st_size for path in live.glob("*.sst"))
    return own >= max(_BYTES_WORTH_FREEING, _SHARE_WORTH_FREEING * live_bytes)

"""The exports that no single format writes: a zip of our tables, and the stored RDF."""

import io
import zipfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from pyoxigraph import Quad, RdfFormat, parse

from archgraph.formats.registry import FORMATS
from archgraph.formats.writing.losses import report_losses
from archgraph.model import ENTITY_CLASSES, Description
from archgraph.publishing.datasets import StoredContents
from archgraph.store.generation import Generation, private_path

# `export --format tables` writes each of our tables that has rows.
TABLES = {
    "places": "place",
    "records": "record",
    "persons": "person",
    "sources": "source",
    "images": "image",
    "holdings": "holding",
    "tags": "tagging",
}


def write_tables(generation: Generation, contents: StoredContents, out: BinaryIO) -> None:
    kinds = {
        kind for name in contents.names for kind in generation.index.segments.by_name[name].kinds
    }
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, kind in TABLES.items():
            if kind in kinds:
                table = io.BytesIO()
                FORMATS[name].writer().write(contents, table, name)
                archive.writestr(
                    zipfile.ZipInfo(f"{name}.csv"), table.getvalue(), zipfile.ZIP_DEFLATED
                )
    # A dataset's description is given with the options of `import`, and is no row.
    left = sorted(kinds - {*TABLES.values(), Description.KIND})
    counts = {f"{kind}s": sum(1 for _ in contents.each(ENTITY_CLASSES[kind])) for kind in left}
    report_losses("a set of tables", Counter(counts))


def stored_quads(generation: Generation, names: list[str], private: bool) -> Iterator[Quad]:
    from archgraph.store.triples import open_graph, quads_of

    graph = open_graph(generation.graph_folder)
    for name in names:
        yield from quads_of(graph, generation.base, name)
        hidden: Path = private_path(generation.folder, name)
        if private and hidden.exists():
            yield from (q for q in parse(path=hidden, format=RdfFormat.N_QUADS) if q not in graph)

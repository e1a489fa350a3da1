"""A dataset turned into RDF and checked against the shapes, before anything is loaded."""

import hashlib
import logging
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

import msgspec

from archgraph.model import Entity
from archgraph.model.assembly import Assembly
from archgraph.model.base import fingerprint
from archgraph.model.finding import Finding
from archgraph.model.privacy import split_private
from archgraph.rdf.encoding import Encoder
from archgraph.rdf.validation import check

_log = logging.getLogger("archgraph")

# The SHACL engine keeps a chunk in memory, at about a kilobyte a triple.
_ENTITIES_IN_A_CHUNK = 2_000


@dataclass
class Staged:
    """What a draft needs to take a dataset in."""

    assembly: Assembly
    quads_path: Path
    quads: int = 0
    private_quads: str = ""
    digest: str = ""
    findings: list[Finding] = field(default_factory=list)


def stage(assembly: Assembly, base: str, folder: Path) -> Staged:
    """Write the public N-Quads into the folder, and check them and the private ones."""
    staged = Staged(assembly, folder / f"{fingerprint(assembly.name)}.nq")
    entities = sorted(assembly.all(), key=lambda entity: (entity.KIND, entity.id))
    digest = hashlib.blake2b(digest_size=16)
    public_encoder, private_encoder = (Encoder(base, assembly.name) for _ in range(2))
    private: list[str] = []
    checks: deque[Future[list[Finding]]] = deque()
    # The engine lets go of the interpreter, so one chunk is checked while the next is encoded.
    with staged.quads_path.open("wb") as out, ThreadPoolExecutor(1) as checker:
        for chunk in _chunks(assembly.name, entities):
            digest.update(msgspec.json.encode([(entity.KIND, entity) for entity in chunk]))
            halves = [split_private(entity) for entity in chunk]
            text = "".join([public_encoder.quads(half) for half, _ in halves if half is not None])
            out.write(text.encode())
            staged.quads += text.count("\n")
            if hidden := [private_encoder.quads(half) for _, half in halves if half is not None]:
                private += hidden
                text = "".join(map(Encoder(base, assembly.name).quads, chunk))
            checks.append(checker.submit(check, chunk, text, base))
            if len(checks) > 2:
                staged.findings += checks.popleft().result()
        for waiting in checks:
            staged.findings += waiting.result()
    staged.private_quads, staged.digest = "".join(private), digest.hexdigest()
    return staged


def _chunks(name: str, entities: Sequence[Entity]) -> Iterator[Sequence[Entity]]:
    for start in range(0, len(entities), _ENTITIES_IN_A_CHUNK):
        _log.info("Checking %s: %s of %s", name, f"{start:,}", f"{len(entities):,}")
        yield entities[start : start + _ENTITIES_IN_A_CHUNK]

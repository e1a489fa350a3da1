"""From a finding about an entity back to the file, line and column that it came from."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import msgspec

from archgraph.model import Entry, Problem
from archgraph.model.assembly import Assembly
from archgraph.model.base import fingerprint, uuid_of
from archgraph.model.finding import Finding
from archgraph.model.privacy import split_private
from archgraph.model.schema import parts
from archgraph.store.journal import Journal, Line, SourceFile, entity_digest

# Where an entry stood: its file's number, its line, and the fingerprints of its parts.
_Origin = Sequence[Any]


class Origins:
    """The origins of a dataset that is being imported."""

    def __init__(self, assembly: Assembly) -> None:
        self._assembly = assembly
        self._numbers: dict[tuple[str | None, int], int] = {}
        self.files: list[SourceFile] = []

    def _of(self, entries: Sequence[Entry]) -> list[_Origin]:
        found: list[_Origin] = []
        for entry in entries:
            file = entry.file, id(entry.columns)
            if (number := self._numbers.get(file)) is None:
                source = SourceFile(entry.file, dict(entry.columns or {}))
                if source not in self.files:
                    self.files.append(source)
                number = self._numbers[file] = self.files.index(source)
            # The first entry answers for whatever no other does.
            prints = [fingerprint(part) for _, part in parts(entry.entity)] if found else []
            found.append((number, entry.line, prints))
        return found

    def locate(self, finding: Finding) -> Problem:
        by_id = self._assembly.entries.get(finding.entity_kind, {})
        origins = self._of(by_id.get(finding.key.partition(":")[2], ()))
        return _located(finding, origins, self.files)

    def lines(self) -> Iterator[Line]:
        """The journal's lines. A change to what is private moves no datestamp."""
        encode = msgspec.json.encode
        for entity in self._assembly.all():
            if (public := split_private(entity)[0]) is not None:
                digest = entity_digest(public)
                origins = encode(self._of(self._assembly.entries[entity.KIND][entity.id])).decode()
                yield Line(uuid_of(entity.key), entity.KIND, entity.id, digest, origins)


def locate_stored(findings: Sequence[Finding], journal: Journal) -> Iterator[Problem]:
    """Each finding of a stored dataset, with the file and line that its journal kept."""
    files = journal.summary().files
    origins = journal.origins([(each.entity_kind, uuid_of(each.key)) for each in findings])
    for finding, text in zip(findings, origins, strict=True):
        yield _located(finding, msgspec.json.decode(text), files)


def _located(finding: Finding, origins: Sequence[_Origin], files: Sequence[SourceFile]) -> Problem:
    if not origins:
        return Problem(finding.severity, finding.kind, finding.message)
    number, line, _ = next((o for o in origins if finding.statement in o[2]), origins[0])
    file = files[number]
    column = file.columns.get(finding.field)
    return Problem(finding.severity, finding.kind, finding.message, file.name, line, column)


def dataset_of(finding: Finding) -> str:
    return finding.key.partition(":")[0]


def locate_all(findings: Iterable[Finding], datasets: Iterable[Assembly]) -> Iterator[Problem]:
    """Each finding with its file and line, or else with the name of its dataset."""
    origins = {dataset.name: Origins(dataset) for dataset in datasets}
    for finding in findings:
        if own := origins.get(dataset_of(finding)):
            yield own.locate(finding)
        else:
            message = f"{finding.message} (in the dataset {dataset_of(finding)})"
            yield Problem(finding.severity, finding.kind, message)

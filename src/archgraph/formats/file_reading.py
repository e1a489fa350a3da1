"""Reading an import's files through the right mapping, which may be that of an earlier import."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

from archgraph.formats.detection import read_paths
from archgraph.formats.ignored import Ignored
from archgraph.formats.mapping import ColumnMapping
from archgraph.formats.options import ReadOptions
from archgraph.formats.preview import preview
from archgraph.model import Entry, Problem

# The key under which a dataset remembers its mapping.
MAPPING = "mapping"


class FileReading:
    """Files that are given no mapping are read through the one of the dataset's last import.

    What earlier imports left out, its `omissions`, stays out under any mapping.
    """

    def __init__(
        self,
        paths: Sequence[Path],
        options: ReadOptions,
        format_name: str,
        last: Mapping[str, str],
        omissions: Iterable[str] = (),
    ) -> None:
        self._paths, self._format_name = paths, format_name
        self._last = ColumnMapping.parse(last.get(MAPPING, ""))
        self._recalled = bool(self._last) and not options.mapping
        self._ignored = Ignored(omissions)
        # Version 0.2 kept only the mapping.
        if not (self._recalled or self._ignored):
            self._ignored.recall(self._last)
        mapping = self._last if self._recalled else options.mapping
        self._options = replace(options, mapping=mapping, ignored=self._ignored)

    def items(self) -> Iterator[Entry | Problem]:
        """All that the files give. A remembered mapping that fits nothing is dropped."""
        items = read_paths(self._paths, self._options, self._format_name)
        if not self._recalled:
            yield from items
            return
        # Wrong headings are reported before any row is read.
        early: list[Entry | Problem] = []
        for item in items:
            early.append(item)
            if isinstance(item, Entry):
                break
        wrong = sum(isinstance(i, Problem) and i.kind == "unknown-heading" for i in early)
        if not wrong or wrong < len(self._options.mapping.missing(())):
            yield from chain(early, items)
            return
        self._options, self._recalled = replace(self._options, mapping=ColumnMapping()), False
        self._ignored.recall(self._last)
        message = "none of the headings of the dataset's last mapping is here, so it is not used"
        yield Problem("warning", "unused-mapping", message, str(self._paths[0]))
        yield from self.items()

    def omissions(self) -> tuple[str, ...]:
        """What this import and the earlier ones have left out. Ask after all has been read."""
        for heading in self._options.mapping.ignore:
            self._ignored.note_left_out("column", heading)
        return self._ignored.digests()

    def to_remember(self) -> dict[str, str]:
        mapping = self._options.mapping
        return {MAPPING: mapping.to_toml()} if mapping else {}

    def report(self, entries: Iterable[Entry], dry_run: bool) -> dict[str, Any]:
        """What the import's report gains: the mapping, and for a dry run the first rows."""
        more: dict[str, Any] = self.to_remember()
        if more:
            more["mapping_remembered"] = self._recalled
        if dry_run:
            more["preview"] = preview(list(entries))
        return more

"""What every write does so that nobody's work is lost in silence.

Before an import is loaded, its corrected rows get their earlier keys, tags follow renumbered files,
and review tables are added to the decisions that stand. Once the new index is there, it is compared
with the old one, and all that was lost nevertheless is reported.
"""

import dataclasses
from collections.abc import Collection, Iterable, Sequence
from functools import cache
from typing import Literal

from archgraph.answers import Answer
from archgraph.curate.continuity.endings import Comparison
from archgraph.curate.continuity.keys import Kept, with_earlier_keys
from archgraph.curate.continuity.pairing import Changes, changes_of
from archgraph.curate.continuity.renumbering import Renumbering
from archgraph.curate.decisions.adding import REVIEWED_KINDS, Revision, reviewed_entries
from archgraph.curate.decisions.audit import audit, places_come_back
from archgraph.curate.decisions.following import Following
from archgraph.curate.decisions.ledger import Ledger, Subject, is_made_by_link, ledger_of
from archgraph.curate.links import links_name
from archgraph.curate.review.files import IMPORTED_TABLES, with_tables
from archgraph.index.store_index import Index
from archgraph.model import Place, Problem, Record
from archgraph.model.assembly import Assembly
from archgraph.model.base import uuid_of
from archgraph.store.generation import Generation
from archgraph.store.manifest import Manifest
from archgraph.store.origins import dataset_of, locate_all

# Where an import's datasets come from. Only `files` that people keep have rows without ids, and
# review tables. A `dump` is loaded just as it is, and so is what a `program` supplies, such as an
# atlas or a harvest. What is `worked out` from the store, such as links, is not compared with its
# earlier self.
Kind = Literal["files", "dump", "program", "worked out"]

# Remembered of a dataset whose decisions are not all shown by the table that was imported last.
_SEVERAL_TABLES = "several-tables"


class Safeguard:
    """One import. Load `datasets` and `others`, and call `consequences` with the new index."""

    def __init__(self, live: Generation | None, datasets: Sequence[Assembly], kind: Kind) -> None:
        self._live = live
        self._before = ledger_of(live)
        self._kept: list[Kept] = []
        self._comparisons: list[Comparison] = []
        self.datasets = [self._with_earlier_keys(each, kind) for each in datasets]
        self._revision = revision = Revision(self._before, self.datasets)
        if kind != "files":
            revision.replace_whole()
        if kind != "worked out":
            for dataset in self.datasets:
                self._compare(dataset)
        if kind == "files":
            self.datasets = [self._with_earlier_decisions(each) for each in self.datasets]
        self.others = _others(revision, live)
        # Tags that a program supplies among its data are its own to change, and no person's work.
        supplied = (each.name for each in datasets if kind == "program")
        self._unaudited = {name for name in supplied if _holds_data(live, name)}
        self._carries = kind == "files" or bool(self.others)

    def _with_earlier_keys(self, dataset: Assembly, kind: Kind) -> Assembly:
        if kind == "files" and self._live and dataset.name in self._live.manifest.datasets:
            stored = self._live.index.segments.by_name[dataset.name]
            dataset, kept = with_earlier_keys(dataset, stored)
            self._kept += kept
        return dataset

    def _compare(self, dataset: Assembly) -> None:
        stored = self._live.index.segments.by_name.get(dataset.name) if self._live else None
        if self._live and stored and not is_made_by_link(stored):
            self._comparisons.append(comparison := Comparison(dataset, self._live.index))
            self._revision.follow(Following(dataset, comparison.records, comparison.renumbering))
        elif not stored and self._before.standing:
            arriving = Changes({}, dataset.entities.get(Record.KIND, {}), [])
            self._revision.follow(Following(dataset, arriving, Renumbering()))

    def _with_earlier_decisions(self, dataset: Assembly) -> Assembly:
        if not (reviewed_entries(dataset) or dataset.name in self._before.held):
            return dataset
        known = self._live.manifest.datasets.get(dataset.name) if self._live else None
        last = known.remembered if known else {}
        is_same_table = (
            bool(known and known.origin == dataset.origin) and _SEVERAL_TABLES not in last
        )
        remembered = dict(dataset.remembered)
        if not self._revision.add(dataset, is_same_table):
            remembered[_SEVERAL_TABLES] = "yes"
        if tables := with_tables(
            last.get(IMPORTED_TABLES, ""), remembered.get(IMPORTED_TABLES, "")
        ):
            remembered[IMPORTED_TABLES] = tables
        return dataclasses.replace(self._revision.revised(dataset), remembered=remembered)

    def consequences(self, index: Index) -> list[Problem]:
        """What the import does to URIs and to decisions, if this index becomes the live one."""
        written = [*self.datasets, *self.others]
        imported = {each.name for each in self.datasets}
        # Tags stay where a dataset is imported again, but all else that it says is new.
        replaced = imported | set(map(links_name, imported))
        found = [p for each in self._comparisons for p in each.warnings(index, replaced)]
        stored = self._live.manifest.datasets if self._live else {}
        names = {each.name for each in written}
        after = Ledger(index, {n: e.revision for n, e in stored.items() if n not in names})
        entity_problems = [
            *audit(self._before, after, self._revision.moved),
            *places_come_back(self._before, after, cache(self._had_ended)),
        ]
        audited = [each for each in entity_problems if dataset_of(each) not in self._unaudited]
        return [*found, *self._revision.problems, *locate_all(audited, written)]

    def is_repeated(self, problem: Problem) -> bool:
        """Whether it is about an earlier decision, which was reported when it became idle."""
        is_of_a_decision = problem.message.partition(" ")[0] in REVIEWED_KINDS
        is_carried = self._carries and not problem.file
        return problem.kind == "not-loaded" and is_of_a_decision and is_carried

    def _had_ended(self, key: str) -> bool:
        dataset = key.partition(":")[0]
        if self._live is None or dataset not in self._live.journal_names():
            return False
        return self._live.journal(dataset).change(Place.KIND, uuid_of(key)) is not None

    def report(self) -> dict[str, object]:
        """What the import's report gains."""
        kept = [Answer(key=each.key, was=str(each.was), now=str(each.now)) for each in self._kept]
        return {"corrected": kept} if kept else {}


class Removal:
    """The same for a dataset that is removed. Its codes may name other files when it is back."""

    def __init__(self, live: Generation, name: str) -> None:
        self._revision = Revision(ledger_of(live), [nothing := Assembly(name)])
        if any(each.kind == "tag" and each.inventory == name for each in ledger_of(live).standing):
            records = changes_of(Record, live.index.segments.by_name[name], nothing)
            self._revision.leave_out(name)
            self._revision.follow(Following(nothing, records, Renumbering()))
        self.others = _others(self._revision, live)
        self.problems, self.explained = self._revision.problems, self._revision.moved


def without_overruled(live: Generation, order: Manifest) -> list[Assembly]:
    """The datasets that hold decisions which later ones contradict, less those decisions.

    Only version 0.2 left such. Which stands follows from the `order` in which the datasets were
    written, and that is lost in a dump, a `rebase` or a `rollback`.
    """
    revision = Revision(Ledger(live.index, {n: e.revision for n, e in order.datasets.items()}), ())
    revision.settle()
    return _others(revision, live)


def _holds_data(live: Generation | None, name: str) -> bool:
    known = live.manifest.datasets.get(name) if live else None
    return known is not None and not known.counts.keys().isdisjoint((Place.KIND, Record.KIND))


def _others(revision: Revision, live: Generation | None) -> list[Assembly]:
    """The stored datasets whose decisions have changed."""
    stored = live.manifest.datasets if live else {}
    found = revision.others()
    return [dataclasses.replace(each, remembered=stored[each.name].remembered) for each in found]


def decisions_lost(
    before: Generation, after: Generation, explained: Collection[Subject] = ()
) -> Iterable[Problem]:
    """What a write that is no import has done to the decisions."""
    return locate_all(audit(ledger_of(before), ledger_of(after), explained), ())

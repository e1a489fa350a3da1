"""Puts the rows of a review table among the decisions that a store has.

A table changes only what its reviewer changed. It may have been written weeks ago, and copies of it
may have gone to several people, so a row that nobody touched never undoes a later decision.
"""

import dataclasses
from collections.abc import Mapping, Sequence

from msgspec.structs import replace

from archgraph.curate.decisions.following import Following, unmarked
from archgraph.curate.decisions.ledger import Ledger, Subject, is_own_work
from archgraph.curate.decisions.rows import StaleRows, for_record, reviewed
from archgraph.model import (
    ENTITY_CLASSES,
    Decision,
    Description,
    Entry,
    Judgement,
    Problem,
    Tagging,
)
from archgraph.model.assembly import Assembly, assemble

REVIEWED_KINDS = frozenset((Decision.KIND, Tagging.KIND))


def reviewed_entries(dataset: Assembly) -> list[Entry]:
    by_kind = (dataset.entries.get(kind, {}) for kind in sorted(REVIEWED_KINDS))
    return [entries[0] for by_id in by_kind for entries in by_id.values()]


class Revision:
    """The store's decisions while an import changes them."""

    def __init__(self, ledger: Ledger, incoming: Sequence[Assembly]) -> None:
        self._ledger = ledger
        self._incoming = {each.name: each for each in incoming}
        # By dataset, the oldest first. Several may hold one decision, but then they agree.
        self._held: dict[str, dict[Subject, Entry]] = {
            name: {ledger.subject(e): Entry(e) for e in own if not isinstance(e, Judgement)}
            for name, own in ledger.held.items()
        }
        self._changed: set[str] = set()
        # Earlier versions let two datasets disagree. Writing one would change which of them stands.
        self._overruled = set()
        for subject, decision in ledger.contradicted():
            if self._held[decision.dataset].pop(subject, None):
                self._overruled.add(decision.dataset)
        self.problems: list[Problem] = []
        # The tags that went with their files, under the subjects that they had.
        self.moved: set[Subject] = set()

    def settle(self) -> None:
        """Have the overruled decisions removed, even if nothing else changes."""
        self._changed |= self._overruled

    def leave_out(self, dataset: str) -> None:
        """Forget what a stored dataset holds."""
        self._held.pop(dataset, None)

    def replace_whole(self) -> None:
        """The incoming datasets take the place of the stored ones, and stand over all others."""
        for name in self._incoming:
            self.leave_out(name)
        if any(self._held.values()):
            for dataset in self._incoming.values():
                (about,) = dataset.each(Description)
                if is_own_work(about):
                    for entry in reviewed_entries(dataset):
                        self._remove(self._subject(entry), unless=self._answer(entry))

    def follow(self, following: Following) -> None:
        """Give each tag the key that its file has now."""
        for name, held in self._held.items():
            moving = {}
            for subject, entry in held.items():
                written = reviewed(entry).record
                key = following.reference(written, subject.first) if written else ""
                if key != written:
                    moving[subject] = for_record(entry, key)
                    if key != unmarked(key):
                        self._warn_of_idle(entry, "its file is gone")
                elif following.has_another_file(key):
                    self._warn_of_idle(entry, "its code is back, but with another title")
            for subject in moving:
                del held[subject]
                self._changed.add(name)
                self.moved.add(subject)
            held.update((s._replace(first=reviewed(e).record), e) for s, e in moving.items())

    def _warn_of_idle(self, tag: Entry, reason: str) -> None:
        message = f"{self._describe(tag)} applies to nothing: {reason}. `tag -o` lists it"
        self.problems.append(Problem("warning", "idle-decision", message))

    def add(self, dataset: Assembly, is_same_table: bool) -> bool:
        """Take in a table's rows. Says whether no decision stays that the table has blank.

        `is_same_table` says that the dataset's decisions all came from this very file.
        """
        name = dataset.name
        own = self._held[name] = self._held.pop(name, {})
        self._changed.add(name)
        stale = StaleRows(self._ledger.index, self._incoming)
        rows = [(self._subject(row), row) for row in stale.up_to_date(reviewed_entries(dataset))]
        self.problems += stale.problems
        answered = {subject: row for subject, row in rows if row.review.is_answered}
        dropped = self._dropped(own, rows, answered)
        # A table with new answers may as well be a colleague's copy, saved under the same name.
        decided_records = {subject.first for subject in own if subject.kind == "tag"}
        is_correction = is_same_table and not any(
            self._standing(subject) is None and subject.first not in decided_records
            for subject, row in answered.items()
            if row.review.state == "answered"
        )
        for subject, row in rows:
            if row.review.state == "cleared" and subject not in answered:
                self._take_back(subject, row)
        for subject, row in dropped.items():
            if is_correction:
                self._remove(subject)
            elif subject in own:
                self._warn_of_staying(own[subject], row)
        for subject, row in answered.items():
            self._decide(own, subject, row, is_same_table and subject in own)
        self._warn_of_second_tags(answered, dropped)
        return all(subject not in own for subject in dropped)

    def _dropped(
        self,
        own: Mapping[Subject, Entry],
        rows: Sequence[tuple[Subject, Entry]],
        answered: Mapping[Subject, Entry],
    ) -> dict[Subject, Entry]:
        """The dataset's decisions that the table has blank, or with another place in their row."""
        listed = dict(rows)
        retagged = {s.first: row for s, row in answered.items() if isinstance(row.entity, Tagging)}
        cleared = {subject for subject, row in rows if row.review.state == "cleared"}
        found = {}
        for subject, entry in own.items():
            row = listed.get(subject)
            if row is None and isinstance(entry.entity, Tagging):
                row = retagged.get(subject.first)
            place = reviewed(entry).place
            # A wording whose place has gone is offered blank, and its decision waits for the place.
            is_waiting = subject.kind == "wording" and place and not self._ledger.place(place)
            if row and subject not in answered and subject not in cleared and not is_waiting:
                found[subject] = row
        return found

    def _take_back(self, subject: Subject, row: Entry) -> None:
        if (standing := self._standing(subject)) is None:
            return
        if self._answer(standing) == row.review.was:
            self._remove(subject)
        else:
            self._warn_of_later(standing, row)

    def _decide(self, own: dict[Subject, Entry], subject: Subject, row: Entry, last: bool) -> None:
        """`last` says that the decision which stands came from this same table."""
        standing, answer = self._standing(subject), self._answer(row)
        may_be_outdated = row.review.state == "untouched" and not last
        if standing and self._answer(standing) != answer and may_be_outdated:
            self._warn_of_later(standing, row)
        else:
            self._remove(subject, unless=answer)
            # A row that only repeats a decision lacks what was first said with it, as its reason.
            is_repeated = standing and row.review.state == "untouched"
            if standing and is_repeated and self._answer(standing) == answer:
                row = replace(row, entity=standing.entity)
            own[subject] = row

    def _remove(self, subject: Subject, unless: str = "") -> None:
        for name, held in self._held.items():
            if subject in held and self._answer(held[subject]) != unless:
                del held[subject]
                self._changed.add(name)

    def _standing(self, subject: Subject) -> Entry | None:
        found = (held[subject] for held in reversed(self._held.values()) if subject in held)
        return next(found, None)

    def _warn_of_staying(self, standing: Entry, row: Entry) -> None:
        is_tag = bool(reviewed(standing).record)
        cure = "import a row for it with “no”" if is_tag else "clear it in a new table of `link -o`"
        message = f"{self._describe(standing)} is not in this table, and stays; to undo it, {cure}"
        self.problems.append(row.problem("warning", "decision-stays", message, "meant"))

    def _warn_of_later(self, standing: Entry, row: Entry) -> None:
        message = (
            f"{self._describe(standing)} has become “{self._answer(standing)}” since this table "
            "was written, and stays so; to change it, write a new table"
        )
        self.problems.append(row.problem("warning", "decision-stays", message, "meant"))

    def _warn_of_second_tags(
        self, answered: Mapping[Subject, Entry], told: Mapping[Subject, Entry]
    ) -> None:
        """A corrected copy of a table would otherwise leave the wrong tag beside the right one."""
        new = {
            subject.first: row
            for subject, row in answered.items()
            if isinstance(row.entity, Tagging) and subject not in self._ledger.standing
        }
        others = {s: e for held in self._held.values() for s, e in held.items() if s.first in new}
        for subject, entry in others.items():
            if (
                isinstance(entry.entity, Tagging)
                and subject not in answered
                and subject not in told
            ):
                self._warn_of_staying(entry, new[subject.first])

    def _subject(self, entry: Entry) -> Subject:
        return self._ledger.subject(reviewed(entry))

    def _answer(self, entry: Entry) -> str:
        return self._ledger.answer(reviewed(entry))

    def _describe(self, entry: Entry) -> str:
        return self._ledger.describe(reviewed(entry))

    def revised(self, dataset: Assembly) -> Assembly:
        """An incoming dataset, with the decisions that it is now to hold."""
        if dataset.name not in self._changed:
            return dataset
        made = assemble(dataset.name, self._held[dataset.name].values())
        entities = {k: v for k, v in dataset.entities.items() if k not in REVIEWED_KINDS}
        entries = {k: v for k, v in dataset.entries.items() if k not in REVIEWED_KINDS}
        return dataclasses.replace(
            dataset, entities=made.entities | entities, entries=made.entries | entries
        )

    def others(self) -> list[Assembly]:
        """The stored datasets that must be written again, since their decisions have changed."""
        names = (self._changed | self._overruled) if self._changed else set()
        return [self._rewritten(name) for name in sorted(names - self._incoming.keys())]

    def _rewritten(self, name: str) -> Assembly:
        assert self._ledger.index
        segment = self._ledger.index.segments.by_name[name]
        entries = list(self._held[name].values())
        for kind in sorted(segment.kinds - REVIEWED_KINDS):
            entities = segment.entities(ENTITY_CLASSES[kind])
            entries += [Entry(entities.whole(number)) for number in range(len(entities))]
        return assemble(name, entries)

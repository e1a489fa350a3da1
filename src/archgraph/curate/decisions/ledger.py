"""The decisions that stand in a store, each under what it is about."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache, partial
from typing import NamedTuple
from weakref import WeakKeyDictionary

from archgraph.index.segment import Segment
from archgraph.index.store_index import Index
from archgraph.model import Decision, Description, Judgement, Place, Record, Tagging
from archgraph.store.generation import Generation

# The title by which the dataset that `link` made is told from a namesake of the user's own.
LINKS_TITLE = "Places that the descriptions in “{}” name, linked by machine"

# What a review table gives: an accepted tag, a refused one, or what a wording means.
Reviewed = Decision | Tagging

# The dataset in which `merge` keeps its decisions.
MERGES = "merges"


class Subject(NamedTuple):
    """What is decided. Two decisions with one subject agree or contradict each other."""

    # A `wording`, with its inventory and its id; a `tag`, with the keys of its record and its
    # place; or a `pair` of places or persons, with their keys.
    kind: str
    first: str
    second: str

    @property
    def inventory(self) -> str:
        """The dataset whose links depend on it."""
        return "" if self.kind == "pair" else self.first.partition(":")[0]


def _is_of_links(about: Description) -> bool:
    return about.title.startswith(LINKS_TITLE.partition("{")[0])


def is_made_by_link(segment: Segment) -> bool:
    return _is_of_links(next(segment.each(Description), Description()))


def is_own_work(about: Description) -> bool:
    """Whether a dataset is neither the program's links, nor a copy of another site's."""
    return not about.harvested_from and not _is_of_links(about)


def _holds_decisions(segment: Segment) -> bool:
    if segment.kinds.isdisjoint((Decision.KIND, Tagging.KIND, Judgement.KIND)):
        return False
    return is_own_work(next(segment.each(Description), Description()))


class Ledger:
    """The decisions of one state of a store. The index is None for a store that is still empty.

    `revisions` says when each dataset was written. One that it lacks is being written now.
    """

    def __init__(self, index: Index | None, revisions: Mapping[str, int]) -> None:
        self.index = index
        self.record = cache(partial(_record, index))
        # The key of the loaded place that a reference names, or "".
        self.place = cache(partial(_place_key, index))
        segments = filter(_holds_decisions, index.segments.by_name.values() if index else ())
        newest = max(revisions.values(), default=0) + 1
        # By dataset, the oldest first.
        self.held: dict[str, list[Reviewed | Judgement]] = {
            each.name: [*each.each(Decision), *each.each(Tagging), *each.each(Judgement)]
            for each in sorted(segments, key=lambda each: revisions.get(each.name, newest))
        }
        self.standing = self.by_subject(each for own in self.held.values() for each in own)

    def by_subject(
        self, decisions: Iterable[Reviewed | Judgement]
    ) -> dict[Subject, Reviewed | Judgement]:
        """Where two have one subject, the later stands."""
        return {self.subject(each): each for each in decisions}

    def subject(self, decision: Reviewed | Judgement) -> Subject:
        if isinstance(decision, Judgement):
            return Subject("pair", *sorted((decision.kept, decision.merged)))
        if isinstance(decision, Decision) and not decision.record:
            return Subject("wording", decision.inventory, decision.wording_id)
        record = self.record(decision.record)
        key = record.key if record else decision.record
        return Subject("tag", key, self.place(decision.place) or decision.place)

    def answer(self, decision: Reviewed | Judgement) -> str:
        """What was decided, in a few words. Those of two decisions are equal if they agree."""
        if isinstance(decision, Judgement):
            return "the same" if decision.same else "not the same"
        if decision.record:
            return "yes" if isinstance(decision, Tagging) else "no"
        assert isinstance(decision, Decision)
        if decision.meant == "place":
            return self.place(decision.place) or decision.place
        return "new" if decision.meant == "own place" else "none"

    def describe(self, decision: Reviewed | Judgement) -> str:
        if isinstance(decision, Judgement):
            return f"the decision on {decision.kept} and {decision.merged}"
        if isinstance(decision, Decision) and not decision.record:
            wording = decision.wording or decision.wording_id
            return f"the decision on “{wording}” in “{decision.inventory}”"
        noun = "tag" if isinstance(decision, Tagging) else "refused tag"
        return f"the {noun} {decision.place} of the record “{decision.record}”"

    def contradicted(self) -> Iterator[tuple[Subject, Reviewed | Judgement]]:
        """The decisions over which a later dataset's stand."""
        for own in list(self.held.values())[:-1]:
            for each in own:
                subject = self.subject(each)
                if self.answer(each) != self.answer(self.standing[subject]):
                    yield subject, each


def _record(index: Index | None, reference: str) -> Record | None:
    return index.find(Record, reference) if index else None


def _place_key(index: Index | None, reference: str) -> str:
    found = index.find(Place, reference) if index else None
    return found.key if found else ""


# One write asks for the same ledger several times.
_LEDGERS: WeakKeyDictionary[Generation, Ledger] = WeakKeyDictionary()


def ledger_of(generation: Generation | None) -> Ledger:
    if generation is None:
        return Ledger(None, {})
    if generation not in _LEDGERS:
        revisions = {name: each.revision for name, each in generation.manifest.datasets.items()}
        _LEDGERS[generation] = Ledger(generation.index, revisions)
    return _LEDGERS[generation]

"""Works out the dataset `D-links` for a dataset D, from its records and the live gazetteer."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from archgraph.answers import Answer
from archgraph.codes.natural import natural_keys
from archgraph.curate.decisions.ledger import (
    LINKS_TITLE,
    Ledger,
    Reviewed,
    is_made_by_link,
    is_own_work,
    ledger_of,
)
from archgraph.errors import RequestError
from archgraph.model import Decision, Description, Entry, Judgement, Place, Problem, Record, Tagging
from archgraph.model.assembly import Assembly
from archgraph.model.uris import is_dataset_name
from archgraph.store.generation import Generation

if TYPE_CHECKING:
    from archgraph.curate.decisions.applying import Decided, LastLinking, Outcome, Wordings
    from archgraph.curate.linking.linker import Links
    from archgraph.curate.matching.known import KnownPlaces

_SUFFIX = "-links"
# A write that changes these changes the gazetteer, which linking must then see.
_KINDS_OF_A_GAZETTEER = {"place", "inference", "judgement"}
_RECORDS_NAMED = 3


@dataclass
class Linked:
    """A dataset's links, and what came of its decisions."""

    links: "Links"
    outcome: "Outcome"


def links_name(dataset: str) -> str:
    return dataset + _SUFFIX


def is_linked(live: Generation | None, dataset: str) -> bool:
    """Whether the store has links that `link` made for it, and not a namesake of the user's own."""
    segment = live.index.segments.by_name.get(links_name(dataset)) if live else None
    return segment is not None and is_made_by_link(segment)


def to_link(datasets: Sequence[Assembly], live: Generation | None, asked: bool) -> list[str]:
    """The datasets whose links an import makes, or would leave out of date."""
    imported = {each.name: each for each in datasets}
    names = {
        each.name
        for each in datasets
        if (asked and Record.KIND in each.entities) or is_linked(live, each.name)
    }
    ledger = ledger_of(live)
    stored = live.manifest.datasets if live else {}
    for dataset in datasets:
        held = {
            each for each in ledger.held.get(dataset.name, ()) if not isinstance(each, Judgement)
        }
        now = set(_reviewed_in(dataset))
        for each in held ^ now:
            subject = ledger.subject(each)
            # To decide a wording is to ask for the link, even where only a dry run offered it.
            is_asked = (
                subject.kind == "wording"
                and each in now
                and subject.inventory in stored.keys() - imported.keys()
                and Record.KIND in stored[subject.inventory].counts
                and links_name(subject.inventory) not in stored
            )
            if is_asked or is_linked(live, subject.inventory):
                names.add(subject.inventory)
    # A dump brings its links with it.
    return sorted(name for name in names if links_name(name) not in imported)


def _reviewed_in(dataset: Assembly) -> list[Reviewed]:
    (about,) = dataset.each(Description)
    return [*dataset.each(Decision), *dataset.each(Tagging)] if is_own_work(about) else []


def outdated(before: Generation | None, after: Generation) -> list[str]:
    """The linked datasets whose decisions, or the places that those name, are not as they were."""
    differing = _as_linking_sees(before) ^ _as_linking_sees(after)
    return sorted(name for name in {each[0] for each in differing} if is_linked(after, name))


def _as_linking_sees(generation: Generation | None) -> set[tuple[str, object, str, str]]:
    """Each decision, with the key that speaks for its place, which a `merge` changes."""
    ledger = ledger_of(generation)

    @cache
    def speaking_key(reference: str) -> str:
        assert ledger.index
        number = ledger.index.gazetteer.lookup.find(reference) if reference else None
        return "" if number is None else ledger.index.gazetteer.view(number).keys[0]

    return {
        (subject.inventory, subject, ledger.answer(each), speaking_key(each.place))
        for subject, each in ledger.standing.items()
        if not isinstance(each, Judgement)
    }


def decided_elsewhere(live: Generation | None, dump: Collection[str]) -> list[str]:
    """The datasets whose links a dump brings, but without all the decisions on them."""
    ledger = ledger_of(live)
    outside = (each for name, own in ledger.held.items() if name not in dump for each in own)
    inventories = {ledger.subject(each).inventory for each in outside}
    return sorted(name for name in inventories if links_name(name) in dump)


def changes_the_gazetteer(datasets: Sequence[Assembly], live: Generation | None) -> bool:
    before = live.manifest.datasets if live else {}
    return any(
        _KINDS_OF_A_GAZETTEER
        & {*each.entities, *(before[each.name].counts if each.name in before else ())}
        for each in datasets
    )


def links_of(
    dataset: str,
    live: Generation | None,
    incoming: Sequence[Assembly] = (),
    before: Generation | None = None,
) -> Linked:
    """`incoming` are being imported, and count in place of the store's datasets of those names.

    `before` is the state in which the dataset was linked last, if that is not the live one.
    """
    from archgraph.curate.linking.linker import Inventory, link_records
    from archgraph.curate.matching.known import KnownPlaces

    _check_name(dataset, live)
    new = {each.name: each for each in incoming}
    stored = live.index.segments.by_name if live else {}
    records = new[dataset].each(Record) if dataset in new else stored[dataset].each(Record)
    shelved = in_shelf_order(records)
    name = links_name(dataset)
    earlier = list(stored[name].each(Place)) if name in stored else []
    known = KnownPlaces(live.index if live else None)
    decided = decisions_on(dataset, shelved, known, live, incoming)

    levels = _levels_described_elsewhere(live, {dataset, *new}, shelved)

    def run(decisions: Mapping[str, Decision]) -> tuple["Links", "Wordings"]:
        inventory = Inventory(
            shelved, decided.stated, decisions, earlier, decided.waiting, decided.refused, levels
        )
        made = link_records(known, inventory, name)
        return made, made.wordings

    made = decided.follow(run, last_linking(dataset, before or live))
    _add_links(made, [each for own in decided.outcome.unread.values() for each in own])
    return Linked(made, decided.outcome)


def _add_links(made: "Links", more: Sequence[Tagging]) -> None:
    if not more:
        return
    by_id = {each.id: each for each in more}
    placed = {e.record for e in made.entities if isinstance(e, Tagging) and e.role == "main"}
    gained = len({each.record for each in more if each.role == "main"} - placed)
    made.linked, made.unplaced = made.linked + gained, made.unplaced - gained
    made.entities = [*(each for each in made.entities if each.id not in by_id), *by_id.values()]


def _levels_described_elsewhere(
    live: Generation | None, replaced: Collection[str], records: Sequence[Record]
) -> list[Record]:
    """An archive may keep its list of fonds in one dataset, and their inventories in others."""
    from archgraph.curate.descriptions.levels_above import LOWEST_LEVELS

    repositories, found = {record.repository for record in records}, []
    if live is None:
        return []
    for segment in live.index.segments.having(Record):
        levels = segment.shelves.facets.level
        higher = [n for n, level in enumerate(levels.values) if level not in LOWEST_LEVELS]
        if higher and segment.name not in replaced:
            entities = segment.entities(Record)
            found += [entities[n] for n in np.flatnonzero(np.isin(levels.coded, higher)).tolist()]
    return [record for record in found if record.repository in repositories]


def decisions_on(
    dataset: str,
    records: Sequence[Record],
    known: "KnownPlaces",
    live: Generation | None,
    incoming: Sequence[Assembly] = (),
) -> "Decided":
    from archgraph.curate.decisions.applying import Decided

    ledger, replaced = ledger_of(live), {each.name for each in incoming}
    stored = [each for name, own in ledger.held.items() if name not in replaced for each in own]
    standing = ledger.by_subject([*stored, *(e for each in incoming for e in _reviewed_in(each))])
    own = [e for subject, e in standing.items() if subject.inventory == dataset]
    former = {f"{dataset}:{c.code}": e.key for e in records for c in e.other_codes if c.former}
    keys = former | {each.key: each.key for each in records} if own else {}

    def key_of(reference: str) -> str:
        record = None if reference in keys else ledger.record(reference)
        return keys.get(record.key if record else reference, reference)

    return Decided(known, records, (e for e in own if not isinstance(e, Judgement)), key_of)


def last_linking(dataset: str, live: Generation | None) -> "LastLinking":
    from archgraph.curate.decisions.applying import LastLinking

    ledger = ledger_of(live)
    standing = (e for e in ledger.standing.values() if isinstance(e, Decision) and not e.record)
    decisions = {each.wording_id: each for each in standing if each.inventory == dataset}
    if not (live and decisions and is_linked(live, dataset)):
        return LastLinking(decisions=decisions)
    taggings = live.index.segments.by_name[links_name(dataset)].each(Tagging)
    decided = [each for each in taggings if not each.by_machine and each.role != "possible"]
    return LastLinking(decided, decisions, ledger.record)


def _check_name(dataset: str, live: Generation | None) -> None:
    name = links_name(dataset)
    if not is_dataset_name(name):
        raise RequestError(f"“{name}” is too long for the dataset of links: use a shorter name")
    if live and name in live.manifest.datasets and not is_linked(live, dataset):
        raise RequestError(f"the dataset “{name}” holds other data, which linking would replace")


def in_shelf_order(records: Iterable[Record]) -> list[Record]:
    return sorted(records, key=lambda each: (natural_keys(each.code or each.id)[1], each.id))


def entries_of(dataset: str, linked: Linked) -> list[Entry]:
    about = Description(title=LINKS_TITLE.format(dataset))
    return [Entry(about), *map(Entry, linked.links.entities)]


def problems_of(linked: Linked) -> Iterator[Problem]:
    """The decisions that the links do not follow."""
    describe = Ledger(None, {}).describe
    for decision, reason in linked.outcome.idle.items():
        message = f"{describe(decision)} applies to nothing: {reason}"
        yield Problem("warning", "idle-decision", message)
    for decision, keys in linked.outcome.lost.items():
        named = ", ".join(f"“{key}”" for key in keys[:_RECORDS_NAMED])
        more = f" and {len(keys) - _RECORDS_NAMED:,} more" if keys[_RECORDS_NAMED:] else ""
        message = (
            f"{describe(decision)} no longer applies to {named}{more}: the wording has changed"
        )
        yield Problem("warning", "idle-decision", message)


def summary_of(dataset: str, linked: Linked) -> Answer:
    links = linked.links
    return Answer(
        dataset=dataset,
        links=links_name(dataset),
        records=links.linked + links.unplaced,
        linked=links.linked,
        located=links.located,
        doubtful=links.doubtful,
        unplaced=links.unplaced,
        learned=links.learned,
        wordings_to_review=sum(each.decision is None for each in links.doubts),
        decisions_carried=len({*linked.outcome.carried, *linked.outcome.unread}),
    )

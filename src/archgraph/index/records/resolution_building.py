"""Works out the resolutions of records and taggings, so that plain SPARQL answers as we do."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from archgraph.index.arrays.bundle import Array
from archgraph.index.arrays.reference_numbers import NOT_FOUND, References, token_of
from archgraph.index.arrays.rows import found_in, hashed, once, paired, unpaired
from archgraph.index.arrays.runs import Runs, without
from archgraph.index.arrays.tables import Grouped, group, write_file
from archgraph.index.layer import ResolutionWriter
from archgraph.index.places.gazetteer import Gazetteer
from archgraph.index.places.walking import Reached
from archgraph.index.records import record_resolutions as published
from archgraph.index.records.catalogue_file import CatalogueFile, Tags
from archgraph.index.records.dating import FROM_TITLE
from archgraph.index.records.descriptions import Reach
from archgraph.index.records.filing import Filing, each_description_once
from archgraph.index.records.record_resolutions import RecordFacts, RecordResolutionFile
from archgraph.index.records.shelf_order import ShelfOrder
from archgraph.index.records.taggings import INHERITED
from archgraph.index.records.tags import ResolvedTaggings
from archgraph.model import Record, Tagging
from archgraph.model.resolution import Resolution
from archgraph.model.uris import is_uri, mint, uri_of


def write_resolutions(
    folder: Path,
    catalogue: CatalogueFile,
    order: ShelfOrder,
    taggings: Sequence[ResolvedTaggings],
    gazetteer: Gazetteer,
    filing: Filing,
    reach: Reach,
    base: str,
) -> None:
    """Keep what each record and tagging is to publish, with a digest that shows a change."""
    entities = [segment.entities(Record) for segment in order.segments]
    uri_tokens = order.by_rank((each.uri_tokens for each in entities), np.int64)
    key_tokens = order.by_rank((each.key_tokens for each in entities), np.int64)
    facts = RecordFacts.joined(
        (
            *_stated_otherwise(order, gazetteer, base),
            *_inherited(catalogue),
            *_described(catalogue, filing, reach),
        )
    )
    by_rank = group(facts, facts.record, order.size)
    identities = hashed(key_tokens, uri_tokens)
    digests = _digests(by_rank, gazetteer, identities) + _kind_digests(catalogue, identities)
    write_file(folder / published.FILE, RecordResolutionFile(by_rank, digests))

    out = ResolutionWriter()
    for resolved in taggings:
        for tagging, resolution in _of_taggings(resolved, order, uri_tokens, gazetteer, base):
            out.add(tagging, uri_of(base, tagging), resolution)
    out.write(folder)


def _facts(
    field: int,
    records: Array,
    place: Array | int = 0,
    first: Array | int = 0,
    last: Array | int = 0,
) -> RecordFacts:
    columns: list[Array] = [np.broadcast_to(c, len(records)) for c in (field, place, first, last)]
    return RecordFacts(records, *columns)


def _written(base: str, kind: str, reference: str) -> str:
    """The URI that a reference is published as, before anything is known of what it names."""
    return reference if is_uri(reference) else mint(base, kind, reference)


def _unwritten(references: References, places: Array, gazetteer: Gazetteer, base: str) -> Array:
    """Which references name a loaded place otherwise than by a URI that it is published under."""
    # Most are keys of places with minted URIs, and need no closer look.
    odd: Array = (places != NOT_FOUND) & ~found_in(
        references.exact, np.sort(gazetteer.file.uri_tokens)
    )
    for position in np.flatnonzero(odd).tolist():
        written = _written(base, "place", references.texts.text(position))
        odd[position] = written not in gazetteer.uris(places[position])
    return odd


def _stated_otherwise(order: ShelfOrder, gazetteer: Gazetteer, base: str) -> Iterator[RecordFacts]:
    for segment, ranks in order:
        stated = segment.shelves.places
        places = gazetteer.lookup.resolve(stated.targets)
        rows = _unwritten(stated.targets, places, gazetteer, base)[stated.target]
        yield _facts(published.PLACES, ranks[stated.record[rows]], places[stated.target[rows]])


def _inherited(catalogue: CatalogueFile) -> Iterator[RecordFacts]:
    periods, tags = catalogue.periods.rows, catalogue.tags.rows
    periods = periods[catalogue.dated_by[periods.record] >= FROM_TITLE]
    yield _facts(published.INHERITED_PERIODS, periods.record, 0, periods.first, periods.last)
    tags = tags[tags.role == INHERITED]
    yield _facts(published.INHERITED_PLACES, tags.record, tags.place)


def _described(catalogue: CatalogueFile, filing: Filing, reach: Reach) -> Iterator[RecordFacts]:
    tags = each_description_once(catalogue.tags.rows)
    tag, units = catalogue.units.join(tags.description)
    pairs = once(paired(tags.record[tag], units.place))
    yield _facts(published.DESCRIBED_IN, *unpaired(pairs))

    for field, allowed in (
        (published.OUTRANKED, reach.on_own_days),
        (published.OUTRANKED_AS_OF, reach.as_of),
    ):
        lost = _lost(tags, reach.unweighed, allowed)
        # Another place of the same record may lead there after all.
        _, every_tag = catalogue.tags.join(once(unpaired(lost.key)[0]))
        lost = without(lost, _by_walk_and_place(filing.of(every_tag, allowed)))
        if field == published.OUTRANKED:
            run, dates = catalogue.periods.join(unpaired(lost.key)[0])
            matters = (dates.first <= lost.last[run]) & (lost.first[run] <= dates.last)
            lost = lost[once(run[matters])]
        yield _facts(field, *unpaired(lost.key), lost.first, lost.last)


def _lost(tags: Tags, unweighed: Grouped[Reached], allowed: Grouped[Reached]) -> Runs:
    """By record and unit, the days on which links lead there that a description does not allow."""
    lost = without(_by_walk_and_place(unweighed.rows), _by_walk_and_place(allowed.rows))
    tag, runs = group(lost, unpaired(lost.key)[0], len(allowed.offsets) - 1).join(tags.description)
    return Runs(paired(tags.record[tag], unpaired(runs.key)[1]), runs.first, runs.last)


def _by_walk_and_place(reached: Reached) -> Runs:
    return Runs(paired(reached.walk_id, reached.place), reached.first, reached.last)


def _digests(facts: Grouped[RecordFacts], gazetteer: Gazetteer, identities: Array) -> Array:
    """They rest on URIs and not on numbers, so they are alike in two generations."""
    rows = facts.rows
    places = np.zeros(len(rows), np.int64)
    has_place = rows.field != published.INHERITED_PERIODS
    places[has_place] = gazetteer.file.places.uri_digest[rows.place[has_place]]
    hashes = hashed(identities[rows.record], rows.field, places, rows.first, rows.last)
    digests = np.zeros(len(identities), np.int64)
    np.add.at(digests, rows.record, hashes)
    return digests


def _kind_digests(catalogue: CatalogueFile, identities: Array) -> Array:
    """Nought for a record that has no confession and no genre."""
    kinds = catalogue.facets.kinds
    ids = (" ".join(value.confessions + value.genres) for value in kinds.values)
    tokens = np.array([token_of(text) if text else 0 for text in ids], np.int64)[kinds.coded]
    return np.where(tokens != 0, hashed(identities, tokens), 0)


def _of_taggings(
    resolved: ResolvedTaggings,
    order: ShelfOrder,
    uri_tokens: Array,
    gazetteer: Gazetteer,
    base: str,
) -> Iterator[tuple[Tagging, Resolution]]:
    """Only those that name their record or their place otherwise than by its published URI."""
    segment, ranks, places = resolved
    file = segment.taggings
    loaded = ranks != NOT_FOUND
    odd_record = np.zeros(len(ranks), bool)
    odd_record[loaded] = file.records.exact[loaded] != uri_tokens[ranks[loaded]]
    odd_place = _unwritten(file.places, places, gazetteer, base)
    rows = file.taggings
    odd = loaded[rows.record] & (odd_record[rows.record] | odd_place[rows.place])
    for number in np.flatnonzero(odd).tolist():
        tagging, rank = segment.entities(Tagging)[number], ranks[rows.record[number]]
        record = order.segments[order.segment[rank]].entities(Record)[order.number[rank]]
        record_uri, place = uri_of(base, record), rows.place[number]
        if odd_place[place]:
            place_uri = gazetteer.uris(places[place])[0]
        elif record_uri != _written(base, "record", tagging.record):
            place_uri = _written(base, "place", tagging.place)
        else:
            continue
        yield tagging, Resolution(places=(place_uri,), record=record_uri, role=tagging.role)

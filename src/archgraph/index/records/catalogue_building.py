"""Builds the layer of records over all datasets: one shelf order, and postings by place.

Every import rebuilds it, so all work that grows with the store is done on whole arrays.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from pathlib import Path
from typing import TypeVar

import numpy as np

from archgraph.index.arrays.bundle import Array
from archgraph.index.arrays.reference_numbers import NOT_FOUND
from archgraph.index.arrays.rows import paired, unpaired
from archgraph.index.arrays.tables import Grouped, group, write_file
from archgraph.index.layer import write_problems
from archgraph.index.persons.authorities import Authorities
from archgraph.index.places.gazetteer import Gazetteer
from archgraph.index.records.catalogue_file import (
    FILE,
    NO_DESCRIPTION,
    CatalogueFile,
    Periods,
    Postings,
    Records,
    Tagged,
    Tags,
)
from archgraph.index.records.dating import FROM_ABOVE, UNDATED
from archgraph.index.records.descriptions import Reach
from archgraph.index.records.filing import Filing, each_description_once
from archgraph.index.records.inheritance import Ancestry
from archgraph.index.records.kinds import PLAIN_REGISTER, Kinds, with_confessions_of, with_genres_of
from archgraph.index.records.resolution_building import write_resolutions
from archgraph.index.records.shelf_file import Facet, Facets
from archgraph.index.records.shelf_order import ShelfOrder
from archgraph.index.records.taggings import INHERITED
from archgraph.index.records.tags import resolve_taggings, tags_of
from archgraph.index.segment import Segments
from archgraph.model import Record, Tagging

V = TypeVar("V", bound=Hashable)

# Tags are joined with their ancestors so many at a time, which bounds memory.
_TAGS_AT_ONCE = 100_000


def build_catalogue(
    folder: Path, segments: Segments, gazetteer: Gazetteer, authorities: Authorities, base: str
) -> None:
    """Order, date, tag and file the records of all segments, and write the layer."""
    folder.mkdir(parents=True)
    order = ShelfOrder(segments.having(Record))
    ancestry = Ancestry(order)
    facets = _facets(order)
    periods, dated_by = _dates(order, ancestry, facets)
    _inherit_kinds(ancestry, facets.kinds)

    taggings = [resolve_taggings(each, order, gazetteer) for each in segments.having(Tagging)]
    tags, descriptions = tags_of(order, ancestry, taggings, gazetteer)
    reach = Reach(descriptions, gazetteer.file)
    filing = Filing(gazetteer)
    described = each_description_once(tags.rows)
    content = CatalogueFile(
        dataset=Facet([segment.name for segment in order.segments], order.segment),
        number=order.number,
        of_dataset={segment.name: ranks for segment, ranks in order},
        facets=facets,
        periods=periods,
        dated_by=dated_by,
        tags=tags,
        postings=_postings(tags.rows, periods, filing, reach, gazetteer.size),
        tagged=_tagged(tags.rows, periods, tags.rows.place, gazetteer.size),
        units=descriptions.units,
        described=_tagged(described, periods, described.description, len(descriptions.places)),
        reach=reach.on_own_days,
        reach_as_of=reach.as_of,
        described_under=group(reach.as_of.rows, reach.as_of.rows.place, gazetteer.size),
        of_person=_of_person(order, authorities),
    )
    write_file(folder / FILE, content)
    write_problems(folder, [])
    write_resolutions(folder, content, order, taggings, gazetteer, filing, reach, base)


def _facets(order: ShelfOrder) -> Facets:
    def joined(parts: Sequence[Facet[V]]) -> Facet[V]:
        positions: dict[V, int] = {}

        def recoded(part: Facet[V]) -> Array:
            own = [positions.setdefault(value, len(positions)) for value in part.values]
            return np.array(own, np.int32)[part.coded]

        coded = order.by_rank(map(recoded, parts), np.int32)
        return Facet(list(positions), coded)

    own = [segment.shelves.facets for segment in order.segments]
    return Facets(
        repository=joined([each.repository for each in own]),
        fonds=joined([each.fonds for each in own]),
        level=joined([each.level for each in own]),
        decades=joined([each.decades for each in own]),
        kinds=joined([each.kinds for each in own]),
    )


def _inherit_kinds(ancestry: Ancestry, kinds: Facet[Kinds]) -> None:
    """A record that says no confession, or no exact genre, has that of the nearest level above."""
    positions = {value: position for position, value in enumerate(kinds.values)}

    def inherit(says: Callable[[Kinds], bool], taking: Callable[[Kinds, Kinds], Kinds]) -> None:
        has = np.array([says(value) for value in kinds.values], bool)[kinds.coded]
        heirs, givers = ancestry.nearest_with(has)
        pairs, pair_of_heir = np.unique(
            paired(kinds.coded[heirs], kinds.coded[givers]), return_inverse=True
        )
        taken = (
            taking(kinds.values[own], kinds.values[above])
            for own, above in zip(*unpaired(pairs), strict=True)
        )
        coded = [positions.setdefault(value, len(positions)) for value in taken]
        kinds.coded[heirs] = np.array(coded, np.int32)[pair_of_heir]
        kinds.values = list(positions)

    inherit(lambda own: bool(own.confessions), with_confessions_of)
    # First the exact genres, past any level that says only "metrical books".
    inherit(
        lambda own: own.is_other_genre or own.genres not in ((), PLAIN_REGISTER), with_genres_of
    )
    inherit(lambda own: own.is_other_genre or own.genres != (), with_genres_of)


def _dates(order: ShelfOrder, ancestry: Ancestry, facets: Facets) -> tuple[Grouped[Periods], Array]:
    """Each record's periods, and where they come from. Inherited ones go into `facets` too."""
    parts = ((ranks, segment.shelves.periods) for segment, ranks in order)
    own = Periods.joined(Periods(ranks[p.record], p.first, p.last, p.sure) for ranks, p in parts)
    periods = group(own, own.record, order.size)
    dated_by = order.by_rank((segment.shelves.dated_by for segment in order.segments), np.int8)
    heirs, givers = ancestry.nearest_with(dated_by != UNDATED)
    if not len(heirs):
        return periods, dated_by
    dated_by[heirs] = FROM_ABOVE
    facets.decades.coded[heirs] = facets.decades.coded[givers]
    heir, given = periods.join(givers)
    inherited = Periods(heirs[heir], given.first, given.last, np.zeros(len(heir), bool))
    every = Periods.joined((own[dated_by[own.record] != FROM_ABOVE], inherited))
    return group(every, every.record, order.size), dated_by


def _tagged(tags: Tags, periods: Grouped[Periods], by: Array, size: int) -> Grouped[Tagged]:
    tag, dates = periods.join(tags.record)
    role, described = tags.role[tag], tags.description[tag] != NO_DESCRIPTION
    sure = dates.sure & (role != INHERITED)
    rows = Tagged(dates.record, dates.first, dates.last, sure, role, described)
    return group(rows, by[tag], size)


def _postings(
    tags: Tags, periods: Grouped[Periods], filing: Filing, reach: Reach, size: int
) -> Grouped[Postings]:
    """A posting's days are those that lie both within the record's dates and under the place."""
    places = [np.zeros(0, np.int32)]

    def parts() -> Iterator[Postings]:
        for start in range(0, len(tags), _TAGS_AT_ONCE):
            under = filing.of(tags[start : start + _TAGS_AT_ONCE], reach.on_own_days)
            row, dates = periods.join(under.walk_id)
            first = np.maximum(dates.first, under.first[row])
            last = np.minimum(dates.last, under.last[row])
            held = first <= last
            places.append(under.place[row[held]])
            yield Postings(dates.record, under.relation[row], first, last)[held]

    postings = Postings.joined(parts())
    return group(postings, np.concatenate(places), size)


def _of_person(order: ShelfOrder, authorities: Authorities) -> Grouped[Records]:
    records, persons = [np.zeros(0, np.int32)], [np.zeros(0, np.int32)]
    for segment, ranks in order:
        referring = segment.shelves.persons
        person = authorities.lookup.resolve(referring.targets)[referring.target]
        records.append(ranks[referring.record[person != NOT_FOUND]])
        persons.append(person[person != NOT_FOUND])
    rows = Records(np.concatenate(records))
    return group(rows, np.concatenate(persons), authorities.size, then_by=rows.record)

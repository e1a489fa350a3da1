"""The records of all datasets. A record is known by its rank: its place in shelf order."""

from functools import cached_property, lru_cache, partial
from pathlib import Path

import numpy as np

from archgraph.dates.spans import Spans, union
from archgraph.index.arrays.bundle import Array, integers
from archgraph.index.arrays.columns import EntityNumber, PlaceNumber, Rank, Ranks
from archgraph.index.arrays.rows import distinct, during, without_repeats
from archgraph.index.arrays.tables import read_file
from archgraph.index.places.views import NO_LINK
from archgraph.index.records.catalogue_file import (
    FILE,
    NO_DESCRIPTION,
    STATED_BY_RECORD,
    CatalogueFile,
    Periods,
)
from archgraph.index.records.kinds import Kinds
from archgraph.index.records.taggings import MAIN, POSSIBLE, Linking, LinkingFile, read_linking
from archgraph.index.segment import Segment, Segments
from archgraph.model import Record, Tagging

# A page of one district meets the same few hundred again and again.
_DESCRIPTIONS_KEPT = 4_096
# Up to this share of all records, picking out their periods is quicker than going through all.
_FEW_RECORDS = 0.1

NO_PLACE = -1

# A row of `Tags` without its record: place, role, description and origin.
Tag = tuple[PlaceNumber, int, int, int]


class Catalogue:
    """Reads what `catalogue_building` wrote. Lists of ranks are in order, with no repeats."""

    def __init__(self, folder: Path, segments: Segments) -> None:
        self.file = file = read_file(folder / FILE, CatalogueFile)
        self.size = len(file.number)
        self._all_segments = segments
        self._segments = [segments.by_name[name] for name in file.dataset.values]
        # A page reads these columns an item at a time.
        self._segment, self._number = integers(file.dataset.coded), integers(file.number)
        self._kinds = integers(file.facets.kinds.coded)
        tags = file.tags.rows
        self._tag_offsets = integers(file.tags.offsets)
        self._tags = [integers(c) for c in (tags.place, tags.role, tags.description, tags.origin)]
        self.units = lru_cache(_DESCRIPTIONS_KEPT)(partial(_units, file))
        self.reach = lru_cache(_DESCRIPTIONS_KEPT)(partial(_reach, file))

    def locate(self, rank: Rank) -> tuple[Segment, EntityNumber]:
        return self._segments[self._segment[rank]], self._number[rank]

    def listing(self, rank: Rank) -> memoryview:
        """A record's `Listing`, not yet decoded."""
        content: memoryview
        content, offsets = self._listings[self._segment[rank]]
        number = self._number[rank]
        return content[offsets[number] : offsets[number + 1]]

    @cached_property
    def _listings(self) -> "list[tuple[memoryview, memoryview[int]]]":
        return [segment.shelves.listings.views for segment in self._segments]

    def of_dataset(self, name: str) -> Ranks:
        """For each record of a dataset, its rank."""
        return self.file.of_dataset.get(name, self.file.periods.rows.record[:0])

    def every_rank(self) -> Ranks:
        ranks: Array = np.arange(self.size, dtype=np.int32)
        return ranks

    def rank_of(self, reference: str) -> Rank | None:
        found = self._all_segments.locate(Record, reference)
        return None if found is None else Rank(self.of_dataset(found[0].name).item(found[1]))

    def days(self, rank: Rank) -> Spans:
        """The days that a record may cover, even if it has them from its title or from above."""
        periods = self.file.periods.of(rank)
        return union(zip(periods.first.tolist(), periods.last.tolist(), strict=True))

    def kinds(self, rank: Rank) -> Kinds:
        """A record's confessions and genres, even if it has them from above."""
        position: int = self._kinds[rank]
        return self.file.facets.kinds.values[position]

    def tags(self, rank: Rank) -> list[Tag]:
        """The loaded places of a record, the main ones first."""
        start, end = self._tag_offsets[rank], self._tag_offsets[rank + 1]
        if end - start == 1:
            place, role, description, origin = self._tags
            return [(place[start], role[start], description[start], origin[start])]
        return list(zip(*[column[start:end] for column in self._tags], strict=True))

    @cached_property
    def plain_places(self) -> "memoryview[int]":
        """By rank: the one place of a record that states it itself, with no units; or NO_PLACE."""
        tags = self.file.tags.rows
        is_alone = (self.file.tags.sizes() == 1).take(tags.record)
        is_plain = is_alone & (tags.origin == STATED_BY_RECORD) & (tags.role == MAIN)
        is_plain &= tags.description == NO_DESCRIPTION
        places = np.full(self.size, NO_PLACE, np.int32)
        places[tags.record[is_plain]] = tags.place[is_plain]
        return integers(places)

    def linking(self, origin: int) -> Linking:
        """What the tagging that a tag comes from rests on."""
        for file in self._linkings:
            if origin < len(file.coded):
                return read_linking(file.distinct[file.coded.item(origin)])
            origin -= len(file.coded)
        raise IndexError(origin)

    @cached_property
    def _linkings(self) -> list[LinkingFile]:
        return [segment.linkings for segment in self._all_segments.having(Tagging)]

    def written_under(self, place: int, days: Spans | None, relation: int | None) -> Ranks:
        """Records of the place, or of one that was under it on a day within their dates."""
        if not self.file.postings.has(place):
            return self.file.postings.rows.record[:0]
        postings = self.file.postings.of(place)
        held = None if days is None else during(postings.first, postings.last, days)
        if relation is not None:
            related = (postings.relation == relation) | (postings.relation == NO_LINK)
            held = related if held is None else held & related
        return without_repeats(postings.record if held is None else postings.record.compress(held))

    def tagged_with(self, places: Array, days: Spans | None, certain: bool = False) -> Ranks:
        """Records that have any of these very places, in any role."""
        tagged = self.file.tagged.join(places)[1]
        return self.dated_among(
            tagged[tagged.role != POSSIBLE] if certain else tagged, days, certain
        )

    def dated(
        self, days: Spans | None, certain: bool = False, wanted: Ranks | None = None
    ) -> Ranks:
        """Records that cover any of the days. Those that are not `wanted` may be left out."""
        rows = self.file.periods.rows
        if wanted is not None and len(wanted) < self.size * _FEW_RECORDS:
            rows = self.file.periods.join(wanted)[1]
        return self.dated_among(rows, days, certain)

    def dated_among(self, rows: Periods, days: Spans | None, certain: bool) -> Ranks:
        """The records of those rows that hold on any of the days, and if need be, beyond doubt."""
        if not len(rows) or (days is None and not certain):
            return distinct(rows.record, self.size)
        held = rows.sure if days is None else during(rows.first, rows.last, days)
        return distinct(rows.record.compress(held & rows.sure if certain else held), self.size)

    def of_person(self, person: int) -> Ranks:
        return without_repeats(self.file.of_person.of(person).record)

    @cached_property
    def decade_spans(self) -> Array:
        """Rows of a position among the `decades` values, a first and a last decade."""
        values = enumerate(self.file.facets.decades.values)
        rows = [(position, *span) for position, spans in values for span in spans]
        return np.array(rows, np.int64).reshape(-1, 3)


def _units(file: CatalogueFile, description: int) -> tuple[int, ...]:
    """The units that a description names, the lowest first."""
    return tuple(file.units.rows.place[file.units.span(description)].tolist())


def _reach(file: CatalogueFile, description: int, as_of: bool) -> dict[int, Spans]:
    """Each unit under which a description puts its records, with the days."""
    days: dict[int, Spans] = {}
    for _, place, _, _, first, last in (
        (file.reach_as_of if as_of else file.reach).of(description).tuples()
    ):
        days[place] = (*days.get(place, ()), (first, last))
    return days

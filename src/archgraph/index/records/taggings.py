"""One dataset's taggings as columns, so that an import resolves them without decoding any."""

from collections.abc import Sequence

import msgspec
import numpy as np

from archgraph.index.arrays.bundle import Blobs
from archgraph.index.arrays.columns import Choices, Positions
from archgraph.index.arrays.reference_numbers import References, coded_references
from archgraph.index.arrays.tables import Columns, Table
from archgraph.model import Tagging

# What a place is to a record, the weightiest first. The first two carry it up the hierarchy.
MAIN, INHERITED, POSSIBLE, MENTIONED = range(4)
ROLE_NAMES = ("main", "main", "possible", "mentioned")


class TaggingRows(Table):
    """One row for each tagging."""

    # Positions in `records` and in `places`.
    record: Positions
    place: Positions
    role: Choices
    # Taggings with the same units share a list.
    unit_list: Positions


class ListedUnits(Table):
    unit_list: Positions
    # A position in `units`.
    unit: Positions


class TaggingFile(Columns):
    taggings: TaggingRows
    listed_units: ListedUnits
    list_count: int
    records: References
    places: References
    units: References


class Linking(msgspec.Struct, frozen=True, array_like=True, gc=False):
    """What a match says of its tagging."""

    by_machine: bool
    confidence: float | None
    words: str


read_linking = msgspec.msgpack.Decoder(Linking).decode


class LinkingFile(Columns):
    # The books of one parish share their `Linking`.
    distinct: Blobs
    # For each tagging, a position in `distinct`.
    coded: Positions


def linking_file_of(taggings: Sequence[Tagging]) -> LinkingFile:
    positions: dict[Linking, int] = {}
    linkings = (Linking(each.by_machine, each.confidence, each.words) for each in taggings)
    coded = np.fromiter((positions.setdefault(each, len(positions)) for each in linkings), np.int32)
    return LinkingFile(Blobs.of(map(msgspec.msgpack.encode, positions)), coded)


def tagging_file_of(taggings: Sequence[Tagging]) -> TaggingFile:
    record, records = coded_references(tagging.record for tagging in taggings)
    place, places = coded_references(tagging.place for tagging in taggings)
    role = np.array([ROLE_NAMES.index(tagging.role) for tagging in taggings], np.int8)
    lists: dict[tuple[str, ...], int] = {}
    unit_list = np.array([lists.setdefault(t.units, len(lists)) for t in taggings], np.int32)
    unit, units = coded_references(unit for listed in lists for unit in listed)
    owners = np.repeat(np.arange(len(lists), dtype=np.int32), [len(listed) for listed in lists])
    rows = TaggingRows(record, place, role, unit_list)
    return TaggingFile(rows, ListedUnits(owners, unit), len(lists), records, places, units)

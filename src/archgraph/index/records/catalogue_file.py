"""What the catalogue's file holds."""

from archgraph.index.arrays.columns import (
    Choices,
    Days,
    EntityNumbers,
    Flags,
    PlaceNumbers,
    Positions,
    Ranks,
)
from archgraph.index.arrays.tables import Columns, Grouped, Table
from archgraph.index.places.walking import Reached
from archgraph.index.records.shelf_file import Facet, Facets

FILE = "records"

# The origin of a tag that the record itself states.
STATED_BY_RECORD = -1
NO_DESCRIPTION = -1


class Periods(Table):
    """The days that records may cover, by their own dates, their titles or the levels above."""

    record: Ranks
    first: Days
    last: Days
    # Whether the record's dates are beyond doubt on these days.
    sure: Flags


class Tags(Table):
    """A record and a loaded place that it concerns."""

    record: Ranks
    place: PlaceNumbers
    # MAIN, INHERITED, POSSIBLE or MENTIONED.
    role: Choices
    # Which description names its units, or NO_DESCRIPTION; see `descriptions`.
    description: Positions
    # A position among the taggings of all datasets, or STATED_BY_RECORD.
    origin: Positions


class Tagged(Periods):
    """A tag with one period of its record."""

    role: Choices
    # Whether the tag has a description, which then decides what the record is under.
    described: Flags


class Units(Table):
    place: PlaceNumbers


class Postings(Table):
    """A record is found under a place on these days, all of which lie within its dates."""

    record: Ranks
    # Of the chain, or NO_LINK if the record itself names the place.
    relation: Choices
    first: Days
    last: Days


class Records(Table):
    record: Ranks


class CatalogueFile(Columns):
    # For each rank, its dataset and its number there; and the other way round.
    dataset: Facet[str]
    number: EntityNumbers
    of_dataset: dict[str, Ranks]
    facets: Facets
    # By rank. Tags stand in order of role, and those that the record states lead.
    periods: Grouped[Periods]
    dated_by: Choices
    tags: Grouped[Tags]
    # By place, each in shelf order. `postings` answers the main question when it has no `as_of`.
    postings: Grouped[Postings]
    tagged: Grouped[Tagged]
    # By description: the units that it names, and its records.
    units: Grouped[Units]
    described: Grouped[Tagged]
    # By description: where it puts its records, on their own days and with `as_of`.
    reach: Grouped[Reached]
    reach_as_of: Grouped[Reached]
    # By place: the descriptions (`walk_id`) that lead there in a question with `as_of`.
    described_under: Grouped[Reached]
    # By person.
    of_person: Grouped[Records]

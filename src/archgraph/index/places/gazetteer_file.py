"""What the gazetteer's file holds."""

from archgraph.index.arrays.bundle import Blobs
from archgraph.index.arrays.columns import (
    Characters,
    Choices,
    Days,
    Flags,
    PlaceNumbers,
    Positions,
    Tokens,
)
from archgraph.index.arrays.reference_numbers import Lookup
from archgraph.index.arrays.tables import Columns, Grouped, Table

FILE = "places"


class PlaceFacts(Table):
    """One row for each place."""

    # Or UNKNOWN_LEVEL.
    level: Choices
    # Its life, as the bounds of a `Period`.
    first: Days
    latest_start: Days
    earliest_end: Days
    last: Days
    # Whether it has a position or an outline.
    located: Flags
    # It changes whenever the URIs of the place's members do.
    uri_digest: Tokens


class Spells(Table):
    """Runs of days on which `place` is under `ancestor`, by one link or by a chain of them."""

    place: PlaceNumbers
    ancestor: PlaceNumbers
    relation: Choices
    first: Days
    last: Days


class Steps(Table):
    """Links as seen from one of their ends. `place` is the other end."""

    place: PlaceNumbers
    relation: Choices
    # STATED, INFERRED or ATTESTED.
    basis: Choices
    first: Days
    last: Days


class Successions(Table):
    """A place that has ended, and one that took it over. In order of the earlier place."""

    earlier: PlaceNumbers
    later: PlaceNumbers
    # The first day on which it may have been gone.
    since: Days
    # The first day on which it certainly stood where the later one did. After a split, NEVER.
    surely_since: Days


class Typings(Table):
    place: PlaceNumbers
    # A position in `type_ids`.
    type: Positions
    first: Days
    last: Days


class Datings(Table):
    """The days of each official name and each outline."""

    place: PlaceNumbers
    first: Days
    last: Days


class Initials(Table):
    """The characters that a place's names begin with. A nameless place has a space."""

    character: Characters


class GazetteerFile(Columns):
    # For each place, its `PlaceView`; and its members' URIs, one to a line.
    views: Blobs
    uris: Blobs
    # Both as `ready_summaries` gives them.
    summaries: Blobs
    common_summaries: Blobs
    places: PlaceFacts
    references: Lookup
    # The references that are published as they stand: see `Entities.uri_tokens`.
    uri_tokens: Tokens
    # For each place of each dataset, its number here.
    of_dataset: dict[str, PlaceNumbers]
    # By ancestor.
    below: Grouped[Spells]
    # By child, and by parent: the days on which a link may hold.
    parents: Grouped[Steps]
    children: Grouped[Steps]
    # For each row of `parents`, a number that it shares with all links that are equal to it.
    link_numbers: Positions
    # By parent: the days on which a link certainly holds.
    sure_children: Grouped[Steps]
    successions: Successions
    typings: Typings
    type_ids: list[str]
    datings: Datings
    # By place. They tell which places may come first in another language's order.
    initials: Grouped[Initials]
    # The keys of the places that a curator merged into another.
    merged: list[str]

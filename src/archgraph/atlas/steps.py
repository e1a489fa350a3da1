"""What each step of a recipe may say. `docs/gazetteers/recipes.md` explains the keys."""

# A struct copies an empty default for each instance.
# ruff: noqa: RUF012

import re
from collections.abc import Iterator
from typing import Annotated, Any, Literal

import msgspec
from msgspec import Meta, field

from archgraph.atlas.recipe_parts import (
    Part,
    Reading,
    Stretch,
    Text,
    When,
    check_patterns,
    period_of,
)
from archgraph.dates.parsing import period_between


class _Step(Part, frozen=True, kw_only=True, tag_field="do"):
    # The ids of the places that the step may touch, as a regular expression.
    among: str = ".*"
    # The name by which another recipe may borrow the step.
    part: str = ""

    def readings(self) -> Iterator[Any]:
        """Whatever in the step has a `source` and a `mapping`: itself, or its tables."""
        values = (self, *msgspec.structs.astuple(self))
        parts = (each for v in values for each in (v if isinstance(v, tuple) else (v,)))
        return (each for each in parts if hasattr(each, "mapping"))

    def source_ids(self) -> set[str]:
        return {reading.source for reading in self.readings() if reading.source}


class PlacesStep(_Step, frozen=True, kw_only=True, tag="places"):
    """Adds the places of any files that can be imported."""

    source: str = ""
    files: tuple[str, ...] = ()
    mapping: dict[str, Any] = {}
    # In place of files, what the command of this name loads.
    builtin: Literal["", "ukraine"] = ""
    # The part of an id that a row shares with a known place. With it, no place is added.
    join: str = ""
    replaces: tuple[Literal["names", "positions"], ...] = ()
    # A source whose replaced position lay further off than this was speaking of a namesake.
    namesake_km: float = 0
    skip_invalid: bool = False
    # When the places `among` began, where their files do not date their names.
    since: When = ""

    def __post_init__(self) -> None:
        check_patterns(self.among, self.join)
        period_between(str(self.since), "")
        if not (self.builtin or (self.source and self.files)):
            raise ValueError("it needs a source and its files")


class Edition(Reading, frozen=True, kw_only=True):
    """One printing of a classifier, with the fields `code`, `name` and perhaps `category`."""

    date: When

    def __post_init__(self) -> None:
        period_of(self.date)


class UnitRule(Part, frozen=True, kw_only=True):
    """How a code names a unit above it. A rule with no type leads to a unit that is known."""

    # Its brackets take the unit's own code, which is filled up with noughts.
    code: Text
    # What the unit's row must look like. The brackets in `name` take the bare name.
    name: str = "(.+)"
    category: str = ".*"
    type: str = ""
    level: Annotated[int, Meta(ge=1, le=5)] | None = None
    # For a unit whose row is that of its seat: its name, with {} for the seat's, where no unit
    # of today lends it an adjective.
    after_seat: str = ""

    def __post_init__(self) -> None:
        check_patterns(self.code, self.name, groups=1)
        check_patterns(self.category)


class EditionsStep(_Step, frozen=True, kw_only=True, tag="editions"):
    """Dates names and parents by the editions of a classifier whose codes show the hierarchy."""

    # A table with the fields `id` and `code`, the code being that of the last edition.
    codes: Reading
    editions: Annotated[tuple[Edition, ...], Meta(min_length=1)] = field(name="edition")
    units: tuple[UnitRule, ...] = field(name="unit", default=())
    join: str = ".+"
    # The classifier's prefix in `same_as`. It keeps namesakes from being taken for duplicates.
    authority: str = ""
    digits: Annotated[int, Meta(ge=1, le=40)]
    # How many digits two codes share if a name alone may pair them, the most first.
    name_within: tuple[int, ...] = ()
    # The years of the hierarchy, and why it may be taken back beyond its first edition.
    start: When = field(name="from")
    end: When = field(name="to")
    why: Text
    # The date of the names that the places have so far.
    names_as_of: When

    def __post_init__(self) -> None:
        check_patterns(self.among, self.join)
        period_between(str(self.start), str(self.end))
        dates = [period_of(each.date) for each in self.editions] + [period_of(self.names_as_of)]
        if any(dates[n].last >= dates[n + 1].first for n in range(len(dates) - 1)):
            raise ValueError("the editions must stand oldest first, and before names_as_of")


class MapStep(_Step, frozen=True, kw_only=True, tag="map"):
    """Gives known units the outlines that a map draws."""

    source: Text
    files: tuple[str, ...]
    mapping: dict[str, Any]
    shows: When = ""
    stretches: tuple[Stretch, ...] = field(name="stretch", default=())
    # A feature's name, or "name, parent", and the ids of the units that it is, or is a part of.
    same: dict[str, str | tuple[str, ...]] = {}
    # What to do with a feature that is no known unit.
    others: Literal["refuse", "leave"] = "refuse"
    # The ids of the parents that are to be drawn, each as all its features, in place of the units.
    draws_parents: str = ""
    # How far outside all outlines a position may lie, as on a coast, and still get the nearest.
    reach_km: Annotated[float, Meta(ge=0, le=100)] = 0
    # How far inside an outline a position must lie, where the map is coarse.
    margin_km: Annotated[float, Meta(ge=0, le=1000)] = 0

    def __post_init__(self) -> None:
        check_patterns(self.among, self.draws_parents)
        if self.shows:
            period_of(self.shows)


class LandsStep(_Step, frozen=True, kw_only=True, tag="lands"):
    """Draws units by a table that says who held which land, and when."""

    source: Text
    file: Text
    mapping: dict[str, Any] = {}
    # A table that gives names to pieces of land.
    regions: str = ""
    # Besides the holders, the units whose outlines from maps give way to the table.
    among: str = ""
    # What is left of such an outline is dropped where it is narrower than this.
    sliver_km: Annotated[float, Meta(ge=0, le=1000)] = 0
    reach_km: Annotated[float, Meta(ge=0, le=100)] = 0
    # In place of the recipe's.
    simplify_metres: Annotated[float, Meta(ge=0)] = 0
    # The holders are second parents, as occupiers are, and displace no other.
    beside: bool = False

    def __post_init__(self) -> None:
        check_patterns(self.among)


class CertaintyStep(_Step, frozen=True, kw_only=True, tag="certainty"):
    """Takes from names and parents the certainty that no source gives them."""

    # The date of the register that attests what has no end.
    today: When
    # The sources that vouch for no date: their ids, or their wording in a `source` column.
    unsure: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        check_patterns(self.among)
        period_of(self.today)


class LateNamesStep(_Step, frozen=True, kw_only=True, tag="late-names"):
    """Keeps the names of a later age out of the years before it."""

    # Regular expressions, of which one must fit the start of a word of the name.
    names: tuple[Text, ...] = ()
    # The years in which such names were abolished. A name that ended then was one of them.
    abolished: When = ""
    # When the age began. The first that fits a place counts.
    stretches: Annotated[tuple[Stretch, ...], Meta(min_length=1)] = field(name="stretch")

    def __post_init__(self) -> None:
        check_patterns(self.among, *self.names)
        if self.abolished:
            period_of(self.abolished)


class BeginningsStep(_Step, frozen=True, kw_only=True, tag="beginnings"):
    """Cuts what is said of places back to when they were founded or made."""

    source: Text
    file: Text
    mapping: dict[str, Any] = {}


class StraysStep(_Step, frozen=True, kw_only=True, tag="strays"):
    """Drops the variants that a source has put on the wrong place."""

    # The id of that source.
    of: Text
    # From this many people, a variant need only be like the name of a place this near.
    town_population: Annotated[int, Meta(ge=0)] = 10_000
    near_km: Annotated[float, Meta(ge=0, le=1000)] = 60

    def __post_init__(self) -> None:
        check_patterns(self.among)


class OldListStep(_Step, frozen=True, kw_only=True, tag="old-list"):
    """Adds a province's list of settlements of one year, paired with the known ones."""

    source: Text
    file: Text
    mapping: dict[str, Any]
    shows: When
    # The id of the province, whose districts the list names.
    province: Text
    # What the ids of new places begin with.
    prefix: Text
    # The years of the units between a district and its settlements, and their type.
    stretch: Stretch
    unit_type: Text
    # A table that gives those units further names and identifiers.
    units: Reading | None = None
    # The list's words for kinds of settlement, and the type that each means.
    types: dict[str, str] = {}
    # Rows whose name has a match of this are no settlements, such as a railway's huts.
    leave: str = ""
    # The date of the register, by which a place that it lacks had gone.
    gone_by: When

    def __post_init__(self) -> None:
        check_patterns(self.among, self.leave)
        if period_of(self.gone_by).first <= period_of(self.shows).last:
            raise ValueError("`gone_by` must be later than `shows`")


class RegisterUnit(Part, frozen=True, kw_only=True):
    """What a cell of the field `in:LEVEL` names. The first rule of its level that fits counts."""

    level: Annotated[int, Meta(ge=1, le=5)]
    type: Text
    # What the cell must look like. The brackets take the bare name.
    name: str = "(.+)"
    # When such units were made.
    since: When = ""

    def __post_init__(self) -> None:
        check_patterns(self.name, groups=1)
        period_between(str(self.since), "")


class RegisterStep(_Step, frozen=True, kw_only=True, tag="register"):
    """Adds the settlements and units of a register that has no lasting ids."""

    source: Text
    file: Text
    mapping: dict[str, Any] = {}
    date: When
    units: tuple[RegisterUnit, ...] = field(name="unit", default=())
    # The id of the place that the highest units lie in.
    parent: str = ""

    def __post_init__(self) -> None:
        period_of(self.date)


class NamesStep(_Step, frozen=True, kw_only=True, tag="names"):
    """Gives known settlements the other names of a list that shares no ids with them."""

    source: Text
    file: str = ""
    mapping: dict[str, Any] = {}
    # In place of a file, a country's code in the GeoNames that comes as a package.
    geonames: str = ""
    near_km: Annotated[float, Meta(gt=0)] = 5
    # What another name must look like. Its groups are `name`, and perhaps `from` and `to`.
    take: str = "(?P<name>.+)"

    def __post_init__(self) -> None:
        check_patterns(self.among, self.take)
        if "name" not in re.compile(self.take).groupindex:
            raise ValueError("`take` needs a group (?P<name>…)")
        if bool(self.file) == bool(self.geonames):
            raise ValueError("it needs either `file` or `geonames`")


class ChangeList(Reading, frozen=True, kw_only=True):
    """A file of dated changes."""

    format: Literal["table", "border-harmonization"] = "table"
    # For the latter format, its file of the units before the first change.
    state: str = ""


class Skip(Part, frozen=True, kw_only=True):
    """A mistake in the first list: the changes of that date whose first unit is this one."""

    date: When
    unit: Text
    why: Text

    def __post_init__(self) -> None:
        period_of(self.date)


class ChangesStep(_Step, frozen=True, kw_only=True, tag="changes"):
    """Takes known units through a list of dated changes."""

    lists: Annotated[tuple[ChangeList, ...], Meta(min_length=1)] = field(name="list")
    # The years for which the first list has every change.
    start: When = field(name="from", default="")
    end: When = field(name="to", default="")
    # The date of the map whose outlines are taken through the changes.
    map_of: When = ""
    # A list's name for a unit, and its id.
    same: dict[str, str] = {}
    skips: tuple[Skip, ...] = field(name="skip", default=())

    def __post_init__(self) -> None:
        check_patterns(self.among)
        period_between(str(self.start), str(self.end))
        period_between(str(self.map_of), "")


class BorrowStep(_Step, frozen=True, kw_only=True, tag="borrow"):
    """Runs some steps of another atlas, for the units that the two share."""

    atlas: Annotated[str, Meta(pattern=r"^[\w-]+$")]
    parts: Annotated[tuple[Text, ...], Meta(min_length=1)]
    # The ids of the borrowed places to keep, besides those that a kept place lies in.
    keep: str = ""
    # Makes all the borrowed sources optional.
    optional: bool = False

    def __post_init__(self) -> None:
        check_patterns(self.keep)


Step = (
    PlacesStep
    | EditionsStep
    | MapStep
    | LandsStep
    | CertaintyStep
    | LateNamesStep
    | BeginningsStep
    | OldListStep
    | StraysStep
    | RegisterStep
    | NamesStep
    | ChangesStep
    | BorrowStep
)

"""The values and small tables that many parts of a recipe have."""

import re
from typing import Annotated, Any

import msgspec
from msgspec import Meta, field

from archgraph.dates.parsing import parse_period, period_between
from archgraph.dates.period import ALWAYS, Period
from archgraph.errors import InvalidValueError

# TOML reads a bare year as a number and a bare day as a date.
When = str | int
Text = Annotated[str, Meta(min_length=1)]


class Part(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """A table of the recipe. A ValueError in `__post_init__` is reported with its place there."""


def check_patterns(*patterns: str, groups: int = 0) -> None:
    for pattern in filter(None, patterns):
        try:
            found = re.compile(pattern).groups
        except re.error as error:
            raise ValueError(f"“{pattern}” is no regular expression: {error}") from None
        if found < groups:
            raise ValueError(f"“{pattern}” needs brackets around the part to take")


def period_of(when: When) -> Period:
    """The days that a date in a recipe may mean."""
    if (period := parse_period(str(when))) is None:
        raise InvalidValueError(f"“{when}” is no date")
    return period


class Reading(Part, frozen=True, kw_only=True):
    """A file of one of the recipe's sources, and how its columns are read."""

    source: Text
    file: Text
    mapping: dict[str, Any] = {}


class Stretch(Part, frozen=True, kw_only=True):
    """The years for which a map may stand, and the reason."""

    why: Text
    start: When = field(name="from", default="")
    end: When = field(name="to", default="")
    # The ids of the units that this is about. The first stretch that fits a unit counts.
    only: str = ".*"

    def __post_init__(self) -> None:
        check_patterns(self.only)
        period_between(str(self.start), str(self.end))

    @property
    def period(self) -> Period:
        return period_between(str(self.start), str(self.end)) or ALWAYS

"""One date, alone or as a side of a range: what it says, and the days that it may mean."""

from collections.abc import Callable
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from archgraph.dates.calendars import FIRST_WORLD_YEAR, LAST_WORLD_YEAR, days_in, world_calendar
from archgraph.dates.days import AFTER_ALL, BEFORE_ALL, day_number
from archgraph.dates.julian import julian_day_number
from archgraph.dates.kinds import ERAS, STYLES, Kind
from archgraph.dates.spans import Span
from archgraph.errors import InvalidValueError

# "About" reaches this many years either way; or months or days, if the date gives them.
ABOUT = 5
# A season is known by its first month.
WINTER = 12
NO_CENTURY = "a year needs its century, as in 1918, 0018 or 18 AD"
# A later year is a slip, or belongs to another era.
_LAST_YEAR = 2400
_THIS_CENTURY = 21
# How databases say "still".
_FOREVER = (2999, 9999)

# From, to, and out of how many parts: the second half is (1, 2, 2).
Portion = tuple[int, int, int]


class Point(NamedTuple):
    """The first and the last day that a date may mean."""

    first: int
    last: int
    approximate: bool = False
    julian: bool = False


class Date(Struct, frozen=True):
    """What a date says. The other side of its range may supply what it leaves out."""

    # The kinds of its figures, such as "NUMBER MONTH YEAR".
    shape: str = ""
    qualifiers: frozenset[Kind] = frozenset()
    year: int | None = None
    last_year: int | None = None
    month: int | None = None
    day: int | None = None
    season: int | None = None
    century: int | None = None
    decade: int | None = None
    # One whose meaning only the other side can tell, and how many digits it was given with.
    number: int | None = None
    digits: int = 0
    portion: Portion | None = None
    # One of `calendars`, if its month or its year shows that.
    calendar: str = ""
    # The year that its month may be instead: 1705/09.
    or_last_year: int | None = None
    # Its era stands before its figures, and so may speak for a whole range: "BC 500–400".
    era_first: bool = False
    # For a time that is given by several dates: its days, given whether it is Old Style.
    days: Callable[[bool], Point] | None = None

    @property
    def complete(self) -> bool:
        return self.year is not None or self.century is not None or self.days is not None

    @property
    def empty(self) -> bool:
        """It names no time: a blank side, two dots, a question mark, or "present"."""
        return self.shape in ("", "DOTS", "PRESENT") and not self.portion and not self.days

    @property
    def endless(self) -> bool:
        return self.shape == "PRESENT" or (self.year in _FOREVER and not self.says(Kind.BCE))

    def says(self, *kinds: Kind) -> bool:
        return not self.qualifiers.isdisjoint(kinds)

    def saying(self, *kinds: Kind) -> "Date":
        return replace(self, qualifiers=self.qualifiers.union(kinds)) if kinds else self


def standing_alone(date: Date) -> Date:
    """A lone Roman number is a century, and a small one beside an era is a year."""
    if date.number is None:
        return date
    if date.shape == "ROMAN" or (date.portion and date.number <= _THIS_CENTURY):
        return replace(date, number=None, century=date.number)
    if date.says(*ERAS):
        return replace(date, number=None, year=date.number)
    return date


def calendar_of(date: Date) -> str:
    """One of `calendars`, or nothing for a date that counts our own years."""
    named = ""
    if date.says(Kind.HIJRI):
        named = "hijri"
    elif date.says(Kind.HEBREW):
        named = "hebrew"
    elif date.says(Kind.CREATION):
        named = world_calendar(date.year or 0)
    if date.calendar and (named not in ("", date.calendar) or date.says(Kind.BCE, Kind.CE)):
        raise InvalidValueError("its month and its year belong to different calendars")
    return named or date.calendar


def point_of(date: Date, julian_file: bool = False) -> Point:
    """The days of a date. In a `julian_file`, one that names no style is Old Style."""
    julian = date.says(Kind.OLD_STYLE) if date.says(*STYLES) else julian_file
    if date.days:
        return date.days(julian)
    if date.empty and date.says(Kind.DOUBT):
        return Point(BEFORE_ALL, AFTER_ALL)
    if not date.complete:
        lacks_century = date.number is not None or date.decade is not None
        raise InvalidValueError(NO_CENTURY if lacks_century else "it has no year")
    if calendar := calendar_of(date):
        first, last = _days_in_other_calendar(date, calendar)
        julian = calendar == "byzantine"
    else:
        first, last = _days(date, julian_day_number if julian else day_number)
    return Point(
        BEFORE_ALL if Kind.BEFORE in date.qualifiers else first,
        AFTER_ALL if Kind.AFTER in date.qualifiers else last,
        date.says(Kind.ABOUT, Kind.DOUBT),
        julian,
    )


def _days(date: Date, number_of: Callable[[int, int, int], int]) -> Span:
    """Stretches are counted in months from the year 0, and do not include their end."""

    def day(months: int) -> int:
        return number_of(months // 12, months % 12 + 1, 1)

    year, last_year = _years(date)
    _check_not_future(last_year)
    margin = ABOUT if Kind.ABOUT in date.qualifiers else 0
    if date.month is not None:
        if not 1 <= date.month <= 12:
            raise InvalidValueError(f"there is no month {date.month}")
        start = year * 12 + date.month - 1
        if date.day is not None:
            first = day(start)
            if not 1 <= date.day <= day(start + 1) - first:
                raise InvalidValueError(f"that month has no day {date.day}")
            return first + date.day - 1 - margin, first + date.day - 1 + margin
        if date.portion:
            first, end = _part(day(start), day(start + 1), date.portion)
            return first - margin, end - 1 + margin
        end = start + 1
    elif date.season:
        start = year * 12 + date.season - 1
        end = start + 3
        if date.last_year is not None:
            end += 12 * (last_year - year)
            if date.season == WINTER:
                # The winter of 1850/51 already ends in its second year.
                end -= 12
        elif date.season == WINTER:
            # A year has a winter at either end.
            start -= 12
    elif year == last_year:
        start, end = _part(year * 12, year * 12 + 12, date.portion)
        margin *= 12
    else:
        start, end = (12 * each for each in _part(year, last_year + 1, date.portion))
        margin *= 12
    if end <= start:
        raise InvalidValueError("it ends before it starts")
    return day(start - margin), day(end + margin) - 1


def _days_in_other_calendar(date: Date, calendar: str) -> Span:
    has_our_months = calendar == "byzantine"
    named_by_us = "MONTH" in date.shape and not date.calendar and not has_our_months
    # Hebrew months are counted from Nisan by some, and from Tishri by others.
    numbered = date.month is not None and "MONTH" not in date.shape
    if date.season or named_by_us or (numbered and calendar in ("hebrew", "republican")):
        raise InvalidValueError("its month and its year belong to different calendars")
    year, last_year = _years(date)
    if last_year < year:
        raise InvalidValueError("it ends before it starts")
    first = days_in(calendar, year or 1, date.month, date.day)[0]
    last = days_in(calendar, last_year, date.month, date.day)[1]
    first, end = _part(first, last + 1, date.portion)
    if date.day:
        days_in_unit = 1
    elif date.month:
        days_in_unit = 30
    else:
        days_in_unit = 365
    margin = ABOUT * days_in_unit if date.says(Kind.ABOUT) else 0
    return first - margin, end - 1 + margin


def _part(start: int, end: int, portion: Portion | None) -> tuple[int, int]:
    """Rounded outward."""
    low, high, parts = portion or (0, 1, 1)
    return start + (end - start) * low // parts, start - (start - end) * high // parts


def _years(date: Date) -> tuple[int, int]:
    """The first and the last year, where 0 is 1 BCE."""
    bce = Kind.BCE in date.qualifiers
    if date.century is not None:
        if not 0 < date.century <= (99 if bce else _LAST_YEAR // 100):
            raise InvalidValueError(f"there is no century {date.century}")
        first = (date.century - 1) * 100 + (date.decade or 0)
        last = first + (99 if date.decade is None else 9)
        if bce and date.decade is None:
            first, last = first + 1, last + 1
    else:
        first = date.year or 0
        last = first if date.last_year is None else date.last_year
    if bce and first < 1:
        raise InvalidValueError("years BCE are counted from 1")
    return (1 - last, 1 - first) if bce else (first, last)


def _check_not_future(year: int) -> None:
    if year <= _LAST_YEAR:
        return
    if year > 99_999:
        raise InvalidValueError(f"{year} is neither a year nor a day")
    if year > 9_999:
        raise InvalidValueError(
            "it looks like a spreadsheet's number for a day; format the column as dates or as text"
        )
    cause = f"{year} is too far in the future, or a spreadsheet's number for a day"
    if FIRST_WORLD_YEAR <= year <= LAST_WORLD_YEAR:
        cause += f"; write a year from the Creation as {year} AM"
    raise InvalidValueError(cause)

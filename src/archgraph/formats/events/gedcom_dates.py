"""The days that a GEDCOM date may mean. ged4py has the grammar, and `dates` the calendars."""

import re
from functools import lru_cache

from ged4py import date as gedcom
from ged4py.calendar import CalendarDate, CalendarType

from archgraph.dates.calendars import days_in
from archgraph.dates.days import AFTER_ALL, BEFORE_ALL, day_number
from archgraph.dates.julian import julian_day_number
from archgraph.dates.parsing import parse_periods
from archgraph.dates.spans import ALL_TIME, Span, Spans, possible_days
from archgraph.errors import InvalidValueError

# GEDCOM 7 names a calendar by a bare word, where 5.5.1 has an escape.
_CALENDAR_OF_7 = re.compile(r"(?<![#\w])(GREGORIAN|JULIAN|HEBREW|FRENCH_R)\b")
# Programs write "Abt. 1850" and "about 1850" for "ABT 1850".
_KEYWORD = re.compile(r"^(ABT|CAL|EST|BEF|AFT|BET)(?:\.|ORE|ER|WEEN|CULATED|IMATED)? ")
_PHRASE = re.compile(r"\((.*)\)")
# "About" is five years either way, or five months or days if the date gives them, as in a table.
_ABOUT_YEAR, _ABOUT_MONTH, _ABOUT_DAY = 5 * 365 + 1, 5 * 30, 5
# GEDCOM counts the Hebrew months from Tishri, and `calendars` from Nisan.
_HEBREW_MONTHS = (7, 8, 9, 10, 11, 12, 13, 1, 2, 3, 4, 5, 6)
_ADAR, _SECOND_ADAR = 12, 13
_LAST_YEAR = 2999


@lru_cache(maxsize=65_536)
def gedcom_days(text: str) -> Spans | None:
    """None if it gives no time. Any date that a table may have is read too.

    Raises InvalidValueError.

    >>> gedcom_days("JULIAN 20 DEC 1857") == gedcom_days("1 JAN 1858")
    True
    """
    written = _CALENDAR_OF_7.sub(lambda found: f"@#D{found[1].replace('_', ' ')}@", text.upper())
    written = _KEYWORD.sub(r"\1 ", " ".join(written.replace(" BCE", " B.C.").split()))
    cause = ""
    try:
        value = gedcom.DateValue.parse(written)
        if not isinstance(value, gedcom.DateValuePhrase):
            return (_span_of(value),)
    except ValueError as error:
        cause = str(error)
    try:
        phrase = _PHRASE.fullmatch(text)
        days = possible_days(parse_periods(phrase[1] if phrase else text))
    except InvalidValueError:
        if not cause:
            raise
        raise InvalidValueError(f"“{text[:80]}” cannot be read as a date: {cause}") from None
    return None if days in ((), ALL_TIME) else days


def _span_of(value: gedcom.DateValue) -> Span:
    """Raises ValueError."""
    if isinstance(value, gedcom.DateValuePeriod | gedcom.DateValueRange):
        first, last = _days(value.date1)[0], _days(value.date2)[1]
        if first > last:
            raise ValueError("it ends before it begins")
        return first, last
    date: CalendarDate = value.date  # type: ignore[attr-defined]
    first, last = _days(date)
    if isinstance(value, gedcom.DateValueBefore | gedcom.DateValueTo):
        return BEFORE_ALL, last
    if isinstance(value, gedcom.DateValueAfter | gedcom.DateValueFrom):
        return first, AFTER_ALL
    if isinstance(value, gedcom.DateValueAbout | gedcom.DateValueEstimated):
        if date.day:
            margin = _ABOUT_DAY
        elif date.month:
            margin = _ABOUT_MONTH
        else:
            margin = _ABOUT_YEAR
        return first - margin, last + margin
    return first, last


def _days(date: CalendarDate) -> Span:
    month, day = date.month_num, date.day
    if date.month and not month:
        raise ValueError(f"its calendar has no month “{date.month}”")
    if date.calendar == CalendarType.FRENCH_R:
        return days_in("republican", date.year, month, day)
    if date.calendar == CalendarType.HEBREW:
        return _hebrew_days(date.year, month and _HEBREW_MONTHS[month - 1], day)
    # "1699/00" is the later year, by today's count.
    year = getattr(date, "dual_year", None) or date.year
    if not 0 < year <= _LAST_YEAR or (year < 100 and not date.bc):
        raise ValueError(f"{year} is no likely year")
    year = 1 - year if date.bc else year
    count = julian_day_number if date.calendar == CalendarType.JULIAN else day_number
    if month and day is not None:
        return count(year, month, day), count(year, month, day)
    following = count(year, month + 1, 1) if month and month < 12 else count(year + 1, 1, 1)
    return count(year, month or 1, 1), following - 1


def _hebrew_days(year: int, month: int | None, day: int | None) -> Span:
    from convertdate import hebrew

    # A year with one Adar may have it under either tag.
    if month == _SECOND_ADAR and not hebrew.leap(year):
        month = _ADAR
    return days_in("hebrew", year, month, day)

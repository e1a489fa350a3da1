"""Periods as text: EDTF that parses back to the same bounds, or plain years for people."""

from collections.abc import Callable
from functools import lru_cache

from archgraph.dates.days import calendar_day, is_open
from archgraph.dates.julian import julian_calendar_day
from archgraph.dates.period import Period
from archgraph.dates.single_dates import ABOUT

_Calendar = Callable[[int], tuple[int, int, int]]
_OLD_STYLE = " O.S."


def print_start(period: Period) -> str:
    """Empty for a blank side, and "?" for an unknown one."""
    return _with_style(_sides(period)[0], period)


def print_end(period: Period) -> str:
    return _with_style(_sides(period)[1], period)


def print_period(period: Period) -> str:
    start, end = _sides(period)
    return _with_style(
        start if start and start == end else f"{start or '..'}/{end or '..'}", period
    )


def print_years(first: int, last: int) -> str:
    """Such as "1861–1920", "1991–" or "932 BCE". Empty if both sides are open."""
    start, end = (_year_for_people(day) for day in (first, last))
    return start if start == end else f"{start}–{end}"


def _year_for_people(day: int) -> str:
    if is_open(day):
        return ""
    year = calendar_day(day)[0]
    return str(year) if year > 0 else f"{1 - year} BCE"


def _with_style(text: str, period: Period) -> str:
    return text + _OLD_STYLE if period.calendar == "julian" and text.strip("?./") else text


@lru_cache(maxsize=16_384)
def _sides(period: Period) -> tuple[str, str]:
    calendar = julian_calendar_day if period.calendar == "julian" else calendar_day
    start = _point(period.first, period.latest_start, period.approximate, calendar)
    end = _point(period.earliest_end, period.last, period.approximate, calendar)
    if period.approximate and "~" not in start + end:
        start, end = (f"{text}?" if text.strip("?") else text for text in (start, end))
    return start, end


def _point(first: int, last: int, approximate: bool, calendar: _Calendar) -> str:
    if is_open(first) and is_open(last):
        return "" if first == last else "?"
    start = () if is_open(first) else _coarsest(first, first, calendar)
    end = () if is_open(last) else _coarsest(last, last + 1, calendar)
    if start and end:
        for precision in range(max(len(start), len(end)), 4):
            if (shared := calendar(first)[:precision]) == calendar(last)[:precision]:
                return _iso(shared)
        if len(start) == len(end) == 1:
            years = end[0] - start[0] + 1
            if approximate and years == 2 * ABOUT + 1:
                return f"{_iso((start[0] + ABOUT,))}~"
            if years in (10, 100) and start[0] >= 0 and start[0] % years == 0:
                return _iso(start)[: -1 if years == 10 else -2].ljust(4, "X")
    return f"[{_iso(start)}..{_iso(end)}]"


def _coarsest(day: int, edge: int, calendar: _Calendar) -> tuple[int, ...]:
    """The day's year or month, if one begins on the day `edge`; else the day itself."""
    _, month, day_of_month = calendar(edge)
    if day_of_month > 1:
        return calendar(day)
    return calendar(day)[:2] if month > 1 else calendar(day)[:1]


def _iso(parts: tuple[int, ...]) -> str:
    if not parts:
        return ""
    if parts[0] < -9999:
        sign = "Y-"
    elif parts[0] < 0:
        sign = "-"
    else:
        sign = ""
    return "-".join([f"{sign}{abs(parts[0]):04d}", *(f"{part:02d}" for part in parts[1:])])

"""Days as integers in the proleptic Gregorian calendar, where year 0 is 1 BCE."""

import time
from datetime import date
from functools import lru_cache

# Stand-ins for an open side. They fit 32-bit arrays, and never leave the program.
BEFORE_ALL = -(2**30)
AFTER_ALL = 2**30

# A moment in UTC, as revisions and OAI-PMH write it. Such texts sort as their times do.
MOMENT = "%Y-%m-%dT%H:%M:%SZ"

# The Gregorian calendar repeats every 400 years, which lets `date` serve any year.
_CYCLE_YEARS = 400
_CYCLE_DAYS = 146_097
# The day from which the system counts its seconds.
_EPOCH, _SECONDS_A_DAY = date(1970, 1, 1).toordinal(), 86_400


def day_number(year: int, month: int = 1, day: int = 1) -> int:
    """The day's number, 0001-01-01 being 1. Raises ValueError if there is no such day."""
    cycles, year_in_cycle = divmod(year - 1, _CYCLE_YEARS)
    return date(year_in_cycle + 1, month, day).toordinal() + cycles * _CYCLE_DAYS


def calendar_day(number: int) -> tuple[int, int, int]:
    """The year, month and day that a day number stands for."""
    cycles, day_in_cycle = divmod(number - 1, _CYCLE_DAYS)
    found = date.fromordinal(day_in_cycle + 1)
    return found.year + cycles * _CYCLE_YEARS, found.month, found.day


def is_open(number: int) -> bool:
    """Whether this stands for no bound at all."""
    return not BEFORE_ALL < number < AFTER_ALL


@lru_cache(maxsize=65_536)
def iso_day(number: int) -> str | None:
    """The day as ISO 8601, or None for an open side."""
    if is_open(number):
        return None
    year, month, day = calendar_day(number)
    return f"{'-' if year < 0 else ''}{abs(year):04d}-{month:02d}-{day:02d}"


def today() -> int:
    """The present day, the same in every time zone."""
    return _EPOCH + int(time.time() // _SECONDS_A_DAY)

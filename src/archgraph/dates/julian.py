"""The Julian calendar, or Old Style, on the day numbers of `days`."""

from datetime import date

# Its leap years repeat every four years, so four Gregorian ones of the same pattern can serve.
_PATTERN_YEAR = 2001
_PATTERN_START = date(_PATTERN_YEAR, 1, 1).toordinal()
_CYCLE_DAYS = 1461
# The Julian 0001-01-01 is the Gregorian 0000-12-30.
_EPOCH = -1


def julian_day_number(year: int, month: int = 1, day: int = 1) -> int:
    """Raises ValueError if the Julian calendar has no such day."""
    cycles, year_in_cycle = divmod(year - 1, 4)
    day_in_cycle = date(_PATTERN_YEAR + year_in_cycle, month, day).toordinal() - _PATTERN_START
    return _EPOCH + cycles * _CYCLE_DAYS + day_in_cycle


def julian_calendar_day(number: int) -> tuple[int, int, int]:
    cycles, day_in_cycle = divmod(number - _EPOCH, _CYCLE_DAYS)
    found = date.fromordinal(_PATTERN_START + day_in_cycle)
    return cycles * 4 + found.year - _PATTERN_YEAR + 1, found.month, found.day

"""Dates and periods as people type them. What could mean two things is refused, not guessed."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache

from archgraph.dates.days import AFTER_ALL, BEFORE_ALL, day_number
from archgraph.dates.grammar import GRAMMAR
from archgraph.dates.kinds import ERAS, Kind
from archgraph.dates.lists import read_list, says_nothing
from archgraph.dates.matching import Reader
from archgraph.dates.period import UNKNOWN, Calendar, Period
from archgraph.dates.ranges import BLANK_END, BLANK_START, period_from
from archgraph.dates.single_dates import Point
from archgraph.dates.tokens import tokenise
from archgraph.dates.words import plain, words_in
from archgraph.errors import InvalidValueError

# A list of every year of five centuries fits.
_LONGEST_TEXT = 4_000
# Most dates of a catalogue are these, and need no grammar.
_PLAIN_YEARS = re.compile(r"(1\d{3}|20\d\d)(?:[-–/](1\d{3}|20\d\d))?", re.ASCII)
_ERA_WORDS = {Kind.BCE: "BCE", Kind.HIJRI: "AH", Kind.HEBREW: "AM", Kind.CREATION: "AM"}
_SLASHED = re.compile(r"(?<![\d/])(\d\d?) ?/ ?(\d\d?) ?/ ?\d{3,4}(?!\d)")


@lru_cache(maxsize=65_536)
def parse_periods(
    text: str, order: str = "", calendar: Calendar = "gregorian"
) -> tuple[Period, ...]:
    """A record's dates. Empty for a blank or "undated", and `UNKNOWN` for a question mark.

    `order` is that of slashed dates. `calendar` holds for each date that does not name its own.
    """
    if calendar == "gregorian" and (periods := _plain_years(text)):
        return periods
    try:
        if len(text) > _LONGEST_TEXT:
            raise InvalidValueError(f"it is longer than {_LONGEST_TEXT:,} characters")
        return read_list(tokenise(text), Reader(GRAMMAR, order, calendar == "julian"))
    except InvalidValueError as error:
        raise _unreadable(text, str(error)) from None


def parse_period(text: str, order: str = "", calendar: Calendar = "gregorian") -> Period:
    """Exactly one date or range. "Undated" is `UNKNOWN`."""
    periods = parse_periods(text, order, calendar)
    if len(periods) > 1:
        raise InvalidValueError(f"“{_quoted(text)}” is several dates, where one is needed")
    if not text.strip():
        raise InvalidValueError("a date is needed here")
    return periods[0] if periods else UNKNOWN


@lru_cache(maxsize=65_536)
def period_between(
    start: str, end: str, order: str = "", calendar: Calendar = "gregorian"
) -> Period | None:
    """From the cells `from` and `to`. A blank side is open; None if both are."""
    first = BLANK_START if _is_blank(start, False) else _side(start, order, calendar, False)
    last = BLANK_END if _is_blank(end, True) else _side(end, order, calendar, True)
    if (first, last) == (BLANK_START, BLANK_END):
        return None
    if first.first > last.last:
        raise InvalidValueError(f"the period from “{start}” to “{end}” ends before it starts")
    return period_from(first, last)


def settle_order(texts: Iterable[str]) -> str:
    """Either dmy or mdy, or "" if the slashed dates among these show neither, or both."""
    shown = set()
    for text in texts:
        for one, other in _SLASHED.findall(text):
            if min(int(one), int(other)) <= 12 < max(int(one), int(other)) <= 31:
                shown.add("dmy" if int(one) > 12 else "mdy")
    return shown.pop() if len(shown) == 1 else ""


def with_era_of(text: str, later: str) -> str:
    """`text`, with the era that only the later date names: 384 of "384–322 BCE" is BCE too."""
    try:
        own, theirs = tokenise(text), tokenise(later)
    except InvalidValueError:
        return text
    has_figures = any(token.kind in (Kind.YEAR, Kind.NUMBER, Kind.ROMAN) for token in own)
    if not has_figures or any(token.kind in ERAS or token.calendar for token in own):
        return text
    eras = [token.kind for token in theirs if token.kind in ERAS - {Kind.CE}]
    if not eras:
        return text
    # As it was typed, if it stands last and on its own.
    typed = re.search(r"(?<=\d)\D{2,}$", later)
    if typed and [token.kind for token in tokenise(f"1000{typed[0]}")[1:]] == eras:
        return text.rstrip() + typed[0]
    return f"{text.rstrip()} {_ERA_WORDS[eras[0]]}"


def _plain_years(text: str) -> tuple[Period, ...]:
    """A list of years and ranges of years, such as "1883–1884, 1897". Else nothing."""
    if len(text) > _LONGEST_TEXT:
        return ()
    periods = []
    for part in text.split(", "):
        years = _PLAIN_YEARS.fullmatch(part)
        if not years or (years[2] or years[1]) < years[1]:
            return ()
        periods.append(Period(*_days_of(int(years[1])), *_days_of(int(years[2] or years[1]))))
    return tuple(dict.fromkeys(periods))


@cache
def _days_of(year: int) -> tuple[int, int]:
    return day_number(year), day_number(year + 1) - 1


def _quoted(text: str) -> str:
    return text.strip() if len(text) < 200 else f"{text[:80]}…"


def _unreadable(text: str, cause: str) -> InvalidValueError:
    """A word that the cause begins with gets back the accents that it was typed with."""
    for word in words_in(text):
        if cause.startswith(named := f"“{plain(word)}”"):
            cause = f"“{word.lower()}”{cause.removeprefix(named)}"
            break
    return InvalidValueError(f"“{_quoted(text)}” cannot be read as a date: {cause}")


def _is_blank(text: str, at_end: bool) -> bool:
    if len(text) > 40 or not text:
        return not text.strip()
    try:
        tokens = tokenise(text)
        date = Reader(GRAMMAR, "dmy").read("date", tokens) if at_end else None
    except InvalidValueError:
        return False
    return says_nothing(tokens) or bool(date and date.endless)


def _side(text: str, order: str, calendar: Calendar, at_end: bool) -> Point:
    """A range in such a cell is a start or an end at some time within it."""
    period = parse_period(text, order, calendar)
    first, last = period.first, period.last
    if at_end and period.blank_start and last != AFTER_ALL:
        first = period.earliest_end
    elif not at_end and period.blank_end and first != BEFORE_ALL:
        last = period.latest_start
    return Point(first, last, period.approximate, period.calendar == "julian")

"""The meanings of the grammar's rules for one date. None says that a rule does not apply."""

from typing import Any

from msgspec.structs import replace

from archgraph.dates import words
from archgraph.dates.kinds import ERAS, LIMITS, QUALIFIERS, STYLES, Kind, Token, Tokens, shape_of
from archgraph.dates.matching import Match
from archgraph.dates.single_dates import WINTER, Date, Portion
from archgraph.dates.words import listed
from archgraph.errors import InvalidValueError

_PORTIONS = (Kind.STRETCH, Kind.FRACTION, Kind.ORDINAL)
_JOINTS = frozenset({Kind.HYPHEN, Kind.DASH, Kind.SLASH})
_EDTF_SEASONS = {21: 3, 22: 6, 23: 9, 24: WINTER}
# The English year began on 25 March until 1752, and some went on writing both years for a while.
_DUAL_YEARS = range(1100, 1800)
_LAST_DUAL_MONTH = 3
# Below this, three digits beside a day are more likely a year that lost one: 28.01.191.
_FIRST_EARLY_YEAR = 210


def short_year(year: int, ending: int, digits: int, reach: int = 1) -> int | None:
    """The later year that has this ending: 1883 for 1882 and "83".

    It may lie in the next century, or decade, only if it is at most `reach` years later.
    """
    step = 10**digits
    later: int = year + (ending - year) % step
    if year < 1000 or later == year or (later // step > year // step and later - year > reach):
        return None
    return later


def same_date(match: Match) -> Date:
    date: Date = match.parts["date"]
    return date


def as_named(match: Match) -> Date | None:
    """Each named token gives the field of that name."""
    return _date(match, **match.parts)


def _date(match: Match, **tokens: Token) -> Date | None:
    month, year = tokens.get("month"), tokens.get("year")
    if month and month.kind is Kind.ROMAN and month.text.endswith(("e", "er")):
        # "Ve" and "ver" are the French for "fifth", or words of other languages.
        return None
    calendar = (month.calendar if month else "") or (year.calendar if year else "")
    calendars = {token.calendar for token in (year, month) if token}
    if "republican" in calendars and len(calendars) > 1:
        # "12 mai an II". Hebrew and Hijri years, though, are plain numbers.
        return None
    counted = tokens.get("number") or year
    values: dict[str, Any] = {name: token.value for name, token in tokens.items()}
    digits = len(counted.text) if counted and counted.text.isdigit() else 0
    return Date(shape_of(match.tokens), digits=digits, calendar=calendar, **values)


def masked_year(match: Match) -> Date:
    token = match.parts["year"]
    years = 10 ** (4 - sum(map(str.isdigit, token.text)))
    return Date("MASKED_YEAR", year=token.value * years, last_year=(token.value + 1) * years - 1)


def decade(match: Match) -> Date:
    """The English "1800s" is a century more often than a decade. "Années 1885" is one year."""
    year = match.parts["year"].value
    has_ending = match.tokens[-1].text in words.listed("century_endings")
    whole_century = has_ending and year % 100 == 0 and year < 1900
    last_year = None if year % 10 else year + (99 if whole_century else 9)
    return Date(shape_of(match.tokens), year=year, last_year=last_year)


def iso_month(match: Match) -> Date | None:
    """EDTF numbers the seasons from 21 to 24."""
    year = match.parts["year"]
    if year.calendar:
        return None
    if season := _EDTF_SEASONS.get(match.parts["month"].value):
        last_year = year.value + 1 if season == WINTER else None
        return Date(shape_of(match.tokens), year=year.value, season=season, last_year=last_year)
    return as_named(match)


def month_after_year(match: Match) -> Date | None:
    """1850.5 may be a fraction."""
    month = match.parts["month"]
    return None if month.kind is Kind.NUMBER and len(month.text) == 1 else as_named(match)


def month_or_next_year(match: Match) -> Date | None:
    """1914/15 is two years, and 1918/03 a month. 1705/09 may be either."""
    year, ending = match.parts["year"], match.parts["next"]
    later = short_year(year.value, ending.value, len(ending.text))
    if later and (later == year.value + 1 or ending.value > 12):
        return Date(shape_of(match.tokens), year=year.value, last_year=later)
    date = _date(match, year=year, month=ending)
    return date and replace(date, or_last_year=later)


def _next_year(match: Match) -> int | None:
    """The year after the slash, if it is the one that follows the year before it."""
    following: int = match.parts["year"].value + 1
    return following if str(following).endswith(match.parts["next"].text) else None


def split_year(match: Match) -> Date | None:
    """A date that ends in two years, one after the other."""
    year, following = [token for token in match.tokens if token.kind not in QUALIFIERS][-3::2]
    if not str(year.value + 1).endswith(following.text):
        return None
    date: Date | None = match.reader.read("date", match.tokens)
    return date


def dual_year(match: Match) -> Date | None:
    """From January to March both years were written. The date is Old Style, in the later one."""
    following = _next_year(match)
    date = _date(match, **{name: token for name, token in match.parts.items() if name != "next"})
    if not date or date.calendar or following not in _DUAL_YEARS:
        return None
    if (date.month or 0) > _LAST_DUAL_MONTH:
        return None
    return replace(date, year=following).saying(Kind.OLD_STYLE)


def season_of_two_years(match: Match) -> Date:
    year, last = match.parts["year"].value, match.parts["next"]
    step = 10 ** len(last.text)
    last_year = last.value if last.kind is Kind.YEAR else year + (last.value - year) % step
    season = match.parts["season"].value
    return Date(shape_of(match.tokens), season=season, year=year, last_year=last_year)


def in_either_order(match: Match) -> Date | None:
    """03/04/1918 is read by the file's order. 28/01/1918 needs none."""
    parts, order = dict(match.parts), match.reader.order
    day, month = parts.pop("one"), parts.pop("other")
    if not order and day.value != month.value and max(day.value, month.value) <= 12:
        raise InvalidValueError(
            "nothing shows whether the day or the month stands first; "
            "say so with --date-order dmy or --date-order mdy"
        )
    if order == "mdy" or (not order and month.value > 12):
        day, month = month, day
    return _date(match, day=day, month=month, **parts)


def stretch(match: Match) -> Portion:
    """Its number in `words.toml` is the first and the last quarter that it covers."""
    first, last = divmod(match.parts["stretch"].value, 10)
    return first - 1, last, 4


def fraction(match: Match) -> Portion | None:
    which, parts = match.parts["which"].value, match.parts["of"].value
    # "Last" is numbered -1.
    which = parts if which < 0 else which
    return (which - 1, which, parts) if 0 < which <= parts else None


def middle(match: Match) -> Portion | None:
    """A half with no number is the middle."""
    return (1, 3, 4) if match.parts["of"].value == 2 else None


def qualified(match: Match) -> Date | None:
    date: Date = match.parts["figures"]
    if portion := match.parts.get("part"):
        if date.day is not None or date.shape in ("PRESENT", "DOTS"):
            word = next(token for token in match.tokens if token.kind in _PORTIONS).text
            raise InvalidValueError(f"“{word}” needs a month, a year or a century")
        date = replace(date, portion=portion)
    return _with_qualifiers(date, match.tokens)


def part_of_month(match: Match) -> Date | None:
    date = _date(match, year=match.parts["year"], month=match.parts["month"])
    return date and _with_qualifiers(replace(date, portion=match.parts["part"]), match.tokens)


def qualified_year(match: Match) -> Date | None:
    (token,) = match.parts.values()
    date = _date(match, **match.parts)
    return date and _with_qualifiers(replace(date, shape=token.kind.name), match.tokens)


def _with_qualifiers(date: Date, tokens: Tokens) -> Date | None:
    """None if a qualifier contradicts another, or stands where it can mean nothing."""
    said = frozenset([token.kind for token in tokens]) & QUALIFIERS
    if said:
        if len(said & ERAS - {Kind.CREATION}) > 1 or said >= STYLES:
            return None
        if said >= {Kind.BEFORE, Kind.AFTER} or not _are_in_place(tokens):
            return None
        # A dual year is Old Style unless it says otherwise.
        implied = frozenset() if said & STYLES else date.qualifiers
        date = replace(date, qualifiers=said | implied, era_first=tokens[0].kind in ERAS)
    if date.digits == 3 and date.year is not None and not said & ERAS and not date.calendar:
        if date.day and date.year < _FIRST_EARLY_YEAR:
            raise InvalidValueError(f"the year {date.year} seems to lack a digit")
        if date.shape == "NUMBER YEAR":
            raise InvalidValueError(
                "it may be one number, or a month and a year; write it like 1784 or 01.0784"
            )
    return date


def _are_in_place(tokens: Tokens) -> bool:
    """“Until” leads its date. “After” may also follow it or its year, as in “1850 után”."""
    figures = [at for at, token in enumerate(tokens) if token.kind not in QUALIFIERS]
    for at, token in enumerate(tokens):
        inside = bool(figures) and figures[0] < at < figures[-1]
        if inside and token.kind in ERAS and {tokens[at - 1].kind, tokens[at + 1].kind} & _JOINTS:
            # "44 BC-1795" is a range, and not a month and a year.
            return False
        if token.kind not in LIMITS or not figures:
            continue
        if at < figures[0]:
            # "A. 1850" is "anno" or "ante" as often as the French "à".
            in_place = token.text != "a"
        elif at > figures[-1]:
            # Short words such as "по" and "с" are more likely the start of something cut off.
            is_short = len(token.text) <= 2 and token.text not in listed("only_after_a_date")
            in_place = token.kind is not Kind.UNTIL and not is_short
        else:
            after_year = tokens[figures[0]].kind is Kind.YEAR and at < figures[1]
            named_month = any(each.kind is Kind.MONTH for each in tokens)
            in_place = after_year and named_month and token.kind in (Kind.AFTER, Kind.BEFORE)
        if not in_place:
            return False
    return True

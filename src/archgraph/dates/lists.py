"""A wording with several dates: where it divides, and what its dates leave to each other.

The grammar reads one date or range. Here "May 4 and 5, 1927" becomes "May 4 1927" and
"May 5 1927" for it. Patterns in this file are regular expressions over `shape_of` some tokens.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby, pairwise
from typing import NamedTuple

from archgraph.dates.figures import short_year
from archgraph.dates.kinds import (
    DASHES,
    ERAS,
    NUMERALS,
    OTHER_ERAS,
    QUALIFIERS,
    STYLES,
    Kind,
    Token,
    Tokens,
    shape_of,
)
from archgraph.dates.matching import Reader
from archgraph.dates.period import Period
from archgraph.dates.single_dates import NO_CENTURY
from archgraph.dates.twofold import is_year_of_the_world, same_time
from archgraph.errors import InvalidValueError

# No single range has half as many tokens.
_LONGEST_RANGE = 60
_COMMA, _GLOSS = Token(Kind.COMMA, 0, ","), Token(Kind.GLOSS, 0, "=")
_SEPARATORS = frozenset({Kind.COMMA, Kind.AND, Kind.GLOSS, Kind.UNDATED})
_OF_LISTS = _SEPARATORS | {Kind.OPEN, Kind.CLOSE, Kind.EITHER}
_SAYS_NOTHING = DASHES | {Kind.DOTS, Kind.SEVERAL_YEARS}
# A question mark on its own is a date, an unknown one.
_AFTERTHOUGHTS = QUALIFIERS - {Kind.DOUBT} | {Kind.PRESENT}
# "Until" and "before" may also divide a range.
_MERE_QUALIFIERS = QUALIFIERS - {Kind.UNTIL, Kind.BEFORE}
_MONTHS = frozenset({Kind.MONTH, Kind.SEASON})

_TO = "(?:DASH|HYPHEN|UNTIL|BEFORE)"
# The day in the other style, as brackets hold it: "(28)", "(9 March)", "(March 9, 1814)".
_OTHER_STYLE = re.compile(
    "NUMBER(?:(?: SLASH)? (?:NUMBER|ROMAN|MONTH)(?:(?: SLASH)? YEAR)?)?"
    "|MONTH NUMBER(?:(?: COMMA)? YEAR)?"
)
# How the part after "1791," starts if it is the rest of that date: "Feb. 3", "3 Feb.", "late May".
_REST_OF_DATE = "(?:NUMBER |STRETCH |AFTER |BEFORE |ABOUT )?(?:MONTH|SEASON)(?: NUMBER)?"
_ENDS_IN_BARE_YEAR = re.compile(rf"(?:^|(?:{_TO}|MONTH SLASH|AND|OR|BETWEEN) )YEAR(?: SLASH \w+)?$")
_ONLY_DAYS = re.compile(f"NUMBER(?: {_TO} NUMBER)?(?: YEAR)?")
_ONLY_NUMBERS = re.compile("(?:STRETCH )?(?:NUMBER|ROMAN)(?: (?:DASH|HYPHEN) (?:NUMBER|ROMAN))?")
_TWO_DIGIT_YEAR = re.compile(
    "NUMBER (?:(?:HYPHEN|SLASH) )?(?:NUMBER|ROMAN|MONTH) (?:(?:HYPHEN|SLASH) )?NUMBER"
    "|MONTH HYPHEN NUMBER"
)


class _Item(NamedTuple):
    """One date or range of a list, and the kind of the separator before it."""

    tokens: list[Token]
    separator: Kind


def says_nothing(tokens: Tokens) -> bool:
    """Whether these are at most a dash, as in an empty cell."""
    return all(token.kind in _SAYS_NOTHING for token in tokens)


def read_list(tokens: list[Token], reader: Reader) -> tuple[Period, ...]:
    """The periods of a whole wording, in its order."""
    tokens = _with_lost_commas(tokens)
    if _OF_LISTS.isdisjoint([token.kind for token in tokens]):
        return () if says_nothing(tokens) else (_period(tokens, reader),)
    tokens = _with_brackets_settled(tokens)
    alternatives = bool(tokens) and tokens[0].kind is Kind.EITHER
    if alternatives:
        tokens = [_COMMA if token.kind in (Kind.OR, Kind.EITHER) else token for token in tokens]
    clauses = [list(clause) for parts, clause in groupby(tokens, _parts_clauses) if not parts]
    items = [item for each in clauses for item in _items(each) if not says_nothing(item.tokens)]
    _share_years_and_months(items)
    if alternatives:
        for item in items:
            item.tokens.append(Token(Kind.DOUBT))
    return tuple(dict.fromkeys(_periods(items, reader)))


def _period(tokens: Tokens, reader: Reader) -> Period:
    if len(tokens) > _LONGEST_RANGE:
        raise InvalidValueError("several dates need commas between them")
    period: Period | None = reader.read("period", tokens)
    if period is None:
        raise InvalidValueError(_cause_of_refusal(tokens, reader))
    return period


def _cause_of_refusal(tokens: Tokens, reader: Reader) -> str:
    """Names a word, if the rest could be read without it."""
    advice = "write it like 1897, 28.01.1918 or 1880/1900"
    for at, token in reversed(list(enumerate(tokens))):
        if token.text[:1].isalpha():
            rest = [*tokens[:at], *tokens[at + 1 :]]
            with suppress(InvalidValueError):
                if not rest or Reader(reader.grammar, "dmy").read("period", rest):
                    return f"“{token.text}” is not understood where it stands; {advice}"
    if tokens[0].kind is Kind.TURN:
        return "a turn needs both of its centuries"
    return NO_CENTURY if _TWO_DIGIT_YEAR.search(shape_of(tokens)) else advice


def _with_lost_commas(tokens: list[Token]) -> list[Token]:
    """Parts "1803, 1805 1809–1810". Two years on their own may have lost a dash instead."""
    years = [at for at, token in enumerate(tokens) if token.kind is Kind.YEAR]
    for at, following in reversed(list(pairwise(years))):
        one, other, between = tokens[at], tokens[following], tokens[at + 1 : following]
        if len(between) == 1 and between[0].kind in OTHER_ERAS:
            # 1317 H. [1899]
            tokens.insert(following, _GLOSS)
        elif not between and len(years) > 2 and 1000 <= one.value < other.value:
            tokens.insert(following, _COMMA)
    return tokens


def _with_brackets_settled(tokens: list[Token]) -> list[Token]:
    """Brackets stay around the other style. Around any other date they are separators."""
    settled: list[Token] = []
    opened = None
    for token in tokens:
        if token.kind is Kind.CLOSE and opened is not None:
            before, inside = settled[:opened], settled[opened + 1 :]
            figures = [each for each in inside if each.kind not in STYLES]
            if before and _OTHER_STYLE.fullmatch(shape_of(figures)) and not _is_foreign(tokens):
                settled.append(token)
            elif any(each.kind in NUMERALS for each in inside):
                settled = [*before, _GLOSS, *inside, _COMMA]
            else:
                settled = [*before, *inside]
            opened = None
        else:
            opened = len(settled) if token.kind is Kind.OPEN else opened
            settled.append(token)
    return settled


def _parts_clauses(token: Token) -> bool:
    """No date holds a semicolon, as it may a comma."""
    return token.kind is Kind.COMMA and token.text != ","


def _items(tokens: list[Token]) -> list[_Item]:
    """Divides at separators, but not at the commas inside a date."""
    parts = [_Item([], Kind.COMMA)]
    for token in tokens:
        if token.kind not in _SEPARATORS:
            parts[-1].tokens.append(token)
        elif parts[-1].tokens:
            parts.append(_Item([], token.kind))
    dated = [token.kind for token in tokens if token.kind in _MONTHS or token.kind is Kind.YEAR]
    # The last month has no year after it, so years stand before their months.
    year_first = bool(dated) and dated[-1] in _MONTHS
    items = parts[:1]
    for part in parts[1:]:
        held = items[-1].tokens
        if part.tokens and _continues(held, part, year_first):
            held += part.tokens
        elif part.tokens:
            items.append(part._replace(tokens=[*_shared_start(held, part.tokens), *part.tokens]))
    return items


def _continues(held: list[Token], part: _Item, year_first: bool) -> bool:
    """Whether the part after a separator is more of the date before it."""
    first = part.tokens[0].kind
    if first is Kind.YEAR and _MONTHS.isdisjoint([token.kind for token in held]):
        return False
    shape = shape_of(part.tokens)
    if all(token.kind in _AFTERTHOUGHTS for token in part.tokens):
        return bool(held)  # 1850, O.S.
    if first in (Kind.UNTIL, Kind.OR, Kind.PAIRED_AND, Kind.CORRECTED):
        return part.separator is Kind.COMMA or first is Kind.CORRECTED  # May 3, 1871, to June 9
    figures = shape_of([token for token in held if token.kind not in _MERE_QUALIFIERS])
    if first in DASHES or first is Kind.BEFORE:
        closes_year = first in DASHES and figures.endswith("MONTH NUMBER YEAR")
        opened = closes_year or held[0].kind is Kind.SINCE
        if opened and part.separator is Kind.COMMA:
            return True  # May 3, 1871,-June 9, 1872
    if re.match("(?:ABOUT |DOUBT )*YEAR", shape) and part.separator is not Kind.AND:
        lacks_year = re.search("(?:MONTH|SEASON)(?!.*YEAR)", figures)
        has_it_first = re.search("YEAR (?:NUMBER |STRETCH )?(?:MONTH|SEASON)(?!.*YEAR)", figures)
        return bool(lacks_year) and not has_it_first  # Sep 20, 2002
    if part.separator is Kind.COMMA and _ENDS_IN_BARE_YEAR.search(figures):
        rest = _REST_OF_DATE if year_first else f"{_REST_OF_DATE} {_TO} YEAR"
        return bool(re.match(rest, shape))  # 1791, Feb. 3
    return False


def _shared_start(held: list[Token], part: list[Token]) -> list[Token]:
    """What a date takes from the one before it: "May 4, 5, 1927" and "1927 May 4, June 5"."""
    kinds = [token.kind for token in held]
    if Kind.MONTH not in kinds:
        return []
    month = len(kinds) - 1 - kinds[::-1].index(Kind.MONTH)
    if Kind.YEAR in kinds[month:]:
        return []
    year = [token for token in held[:month] if token.kind is Kind.YEAR][-1:]
    year = year if kinds[0] is Kind.YEAR else []
    shape = shape_of(part)
    if kinds[-1] is Kind.NUMBER and _ONLY_DAYS.fullmatch(shape):
        return [*year, held[month]]
    return year if re.match(_REST_OF_DATE, shape) and "YEAR" not in shape else []


def _share_years_and_months(items: list[_Item]) -> None:
    """In "12, 15 March 1918" and "March, May 1918", the last date ends them all."""
    for item, following in reversed(list(pairwise(items))):
        kinds, later = {token.kind for token in item.tokens}, following.tokens
        if Kind.YEAR in kinds and Kind.DECADE not in kinds:
            continue
        if (shape_of(item.tokens), shape_of(later)) == ("YEAR DECADE", "NUMBER DECADE"):
            # Only in "1920s and 30s" does the first date give to the last.
            year = short_year(item.tokens[0].value, later[0].value, 2)
            later[0] = Token(Kind.YEAR, year, str(year)) if year else later[0]
        elif _ONLY_NUMBERS.fullmatch(shape_of(item.tokens)):
            if replaced := _ONLY_NUMBERS.match(shape_of(later)):
                item.tokens.extend(later[len(replaced[0].split()) :])
        elif kinds & _MONTHS and Kind.YEAR not in kinds and _MONTHS & {t.kind for t in later}:
            item.tokens.extend(_first_year(later))
            item.tokens.extend(token for token in later if token.kind in STYLES | ERAS)


def _first_year(tokens: list[Token]) -> list[Token]:
    """With its second half, if it is a dual year at their end."""
    at = next((at for at, token in enumerate(tokens) if token.kind is Kind.YEAR), len(tokens))
    is_dual = shape_of(tokens[at:]) in ("YEAR SLASH NUMBER", "YEAR SLASH YEAR")
    return tokens[at:] if is_dual else tokens[at : at + 1]


def _periods(items: list[_Item], reader: Reader) -> Iterator[Period]:
    """A date that is given in two calendars is one period. An era at the end holds for all."""
    at = 0
    while at < len(items):
        tokens = items[at].tokens
        if at + 1 < len(items) and (period := _in_two_calendars(tokens, items[at + 1], reader)):
            yield period
            at += 2
        else:
            yield _period([*tokens, *_shared_era(items, at)], reader)
            at += 1


def _shared_era(items: list[_Item], at: int) -> list[Token]:
    """That of "500, 400 BCE" or "AH 1300, 1305", for a date that names none."""
    if _names_era(items[at].tokens):
        return []
    for later in items[at + 1 :]:
        if eras := [token for token in later.tokens if token.kind in ERAS]:
            # In brackets, another calendar is a gloss, and says nothing of what precedes it.
            is_gloss = later.separator is Kind.GLOSS and eras[-1].kind in OTHER_ERAS
            return eras[-1:] if later.tokens[-1].kind in ERAS - {Kind.CE} and not is_gloss else []
    leading = items[0].tokens[0]
    return [leading] if leading.kind in OTHER_ERAS and items[at].separator is not Kind.GLOSS else []


def _in_two_calendars(tokens: list[Token], following: _Item, reader: Reader) -> Period | None:
    """1890 (5650), and 1317 [1899]: that the two agree shows the calendar where no word does."""
    pair = (tokens, following.tokens)
    if following.separator is not Kind.GLOSS:
        return None
    for ours, theirs in (pair, pair[::-1]):
        marked = _names_era(theirs)
        if _is_foreign(ours) or (marked and not _is_foreign(theirs)):
            continue
        guess = Token(Kind.CREATION if _is_foreign(theirs) else Kind.HIJRI)
        steps = len(reader.steps)
        try:
            other = _period(theirs if marked else [*theirs, guess], reader)
            period = same_time(_period(ours, reader), other)
        except InvalidValueError:
            # Each is then read on its own, and refused if it is wrong.
            del reader.steps[steps:]
            continue
        if period:
            return period
        if not marked and guess.kind is Kind.CREATION:
            raise InvalidValueError("its two calendars do not name the same time")
        del reader.steps[steps:]
    return None


def _names_era(tokens: Tokens) -> bool:
    return any(token.kind in ERAS or token.calendar for token in tokens)


def _is_foreign(tokens: Tokens) -> bool:
    """Whether a word, or a year that is too great, shows another calendar than ours."""
    if any(token.kind is Kind.BCE for token in tokens):
        return False
    return any(
        token.calendar
        or token.kind in OTHER_ERAS
        or (token.kind is Kind.YEAR and is_year_of_the_world(token.value))
        for token in tokens
    )

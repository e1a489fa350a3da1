"""Reading the parts that questions have in common."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

from archgraph.answers import Answer
from archgraph.dates.days import day_number
from archgraph.dates.lives import parse_century
from archgraph.dates.parsing import parse_periods
from archgraph.dates.spans import ALL_TIME, Spans, possible_days
from archgraph.errors import InvalidValueError, RequestError
from archgraph.index.arrays.bundle import Array
from archgraph.index.places.views import RELATIONS

T = TypeVar("T")

_MOST_YEARS = 10


class Page(NamedTuple):
    limit: int = 50
    offset: int = 0

    def of(self, items: Sequence[T] | Array) -> list[T]:
        part = items[self.offset : self.offset + self.limit]
        found: list[T] = part.tolist() if hasattr(part, "tolist") else list(part)
        return found

    def listing(self, items: Sequence[T] | Array, describe: Callable[[T], Any]) -> Answer:
        return Answer(total=len(items), results=list(map(describe, self.of(items))))


@contextmanager
def reading(parameter: str) -> Iterator[None]:
    """A value that cannot be read is a wrong request."""
    try:
        yield
    except InvalidValueError as error:
        raise RequestError(f"{parameter}: {error}") from None


@lru_cache(maxsize=1024)
def days_of(text: str, parameter: str = "when") -> Spans | None:
    """The days that a date or period may mean, or None if none is given."""
    if not text:
        return None
    if text.casefold() == "any":
        return ALL_TIME
    with reading(parameter):
        periods = parse_periods(text)
        if not periods and text.strip():
            raise InvalidValueError(f"“{text[:80]}” names no time; write it like 1880/1900")
        return possible_days(periods)


def years_of(text: str, parameter: str) -> tuple[int, ...]:
    """A few single years, with commas between."""
    years = [each.strip() for each in text.split(",") if each.strip()]
    if len(years) > _MOST_YEARS or not all(re.fullmatch("[1-9][0-9]{2,3}", y) for y in years):
        raise RequestError(f"{parameter}: give up to {_MOST_YEARS} years, such as 1900,1935")
    return tuple(map(int, years))


def century_of(text: str) -> Spans | None:
    with reading("century"):
        return century_days(parse_century(text)) if text else None


def century_days(first_year: int) -> Spans:
    return ((day_number(first_year), day_number(first_year + 100) - 1),)


def relation_of(text: str) -> int | None:
    if not text:
        return None
    if text.casefold() not in RELATIONS:
        raise RequestError(f"relation: “{text}” is none of {', '.join(RELATIONS)}")
    return RELATIONS.index(text.casefold())

"""Which column is this? Every table and map asks here, and `headings.toml` has the words.

An inventory's heading may stand for several fields, so it has `claims_of` that its reader weighs.
In the other tables a heading has one meaning, which `Headings` gives.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from typing import Any, Literal, NamedTuple

from archgraph.formats.reading.cells import column_name
from archgraph.model import Entity, Record
from archgraph.model.plain_fields import plain_fields
from archgraph.resources import any_of, data_table

TableKind = Literal["records", "places"]

_NUMBER_SIGN = re.compile(any_of(data_table(__file__, "headings")["signs"]["number"]))
_SAME_LETTERS = str.maketrans("\N{CYRILLIC SMALL LETTER IO}", "\N{CYRILLIC SMALL LETTER IE}")
_REMARK = re.compile(r"\([^()]*\)")
# What joins two wordings of one heading, as in "Sygnatura / Reference".
_WORDINGS = re.compile(r" [/+|=] |\n")


class Claim(NamedTuple):
    """That a heading stands for a field. The better claim sorts first."""

    # The entry's place in the data table.
    rank: int
    # How much of the heading had to be dropped: 0 nothing, 1 a remark, 2 another wording.
    loss: int
    field: str
    tier: str

    @property
    def exact(self) -> bool:
        return self.loss == 0


class Headings:
    """Our name for each heading in a table of places, persons, sources, images or holdings."""

    def __init__(self, cls: type[Entity], own_columns: Iterable[str] = ()) -> None:
        names: dict[str, Iterable[str]] = dict.fromkeys(own_columns, ())
        names |= other_names(cls.KIND)
        names |= {field.column: (field.name, *field.headings) for field in plain_fields(cls)}
        self._columns = {
            _in_one_word(heading): column
            for column, headings in names.items()
            for heading in (column, *headings)
        }

    def column_for(self, heading: str) -> str:
        """An unknown heading is given back, and so is whatever follows a colon."""
        name, colon, qualifier = heading.partition(":")
        return self._columns.get(_in_one_word(name), name) + colon + qualifier


def _in_one_word(heading: str) -> str:
    return column_name(heading).replace("_", "")


def other_names(section: str) -> dict[str, list[str]]:
    """What else each of our words is called, in one section of `[other_names]`."""
    return dict(_words()["other_names"][section])


def signs(name: str) -> list[str]:
    """One list of `[signs]`."""
    return list(_words()["signs"][name])


def has_sign(heading: str, name: str) -> bool:
    """Whether a word of that list is a part of the heading."""
    return any(sign in heading.casefold() for sign in signs(name))


@lru_cache(maxsize=4096)
def is_code_heading(heading: str) -> bool:
    """Whether the heading can only stand over whole reference codes."""
    return plain_heading(heading) in map(plain_heading, signs("code"))


def plain_heading(heading: str) -> str:
    """Only the letters and digits, in lower case, with one sign for "number"."""
    text = _NUMBER_SIGN.sub("№", heading.casefold().translate(_SAME_LETTERS).replace("_", " "))
    return "".join(sign for sign in text if sign.isalnum() or sign == "№")


@lru_cache(maxsize=4096)
def claims_of(heading: str, kind: TableKind) -> tuple[Claim, ...]:
    bare = _REMARK.sub("", heading)
    wordings = _WORDINGS.split(bare)
    spellings = [(0, heading), (1, bare), *((2, each) for each in wordings)]
    whole, beginnings = _entries(kind)
    claims = []
    for loss, spelling in spellings:
        plain = plain_heading(spelling)
        claims += [claim._replace(loss=loss) for claim in whole.get(plain, ())]
        claims += [c._replace(loss=loss) for start, c in beginnings if plain.startswith(start)]
    # "Крайні дати" over "початкова" is where the dates start, whatever the upper words say.
    sides = [claim for claim in claims if claim.field in ("from", "to")]
    return tuple(sorted(sides if sides and "\n" in heading else claims))


@cache
def _entries(kind: TableKind) -> tuple[dict[str, list[Claim]], list[tuple[str, Claim]]]:
    """The claims of whole headings, and of those that any words may follow."""
    whole: dict[str, list[Claim]] = {}
    beginnings = []
    for rank, (field, tier, heading) in enumerate(_listed(kind)):
        claim = Claim(rank, 0, field, tier)
        if heading.endswith("*"):
            beginnings.append((plain_heading(heading), claim))
        else:
            whole.setdefault(plain_heading(heading), []).append(claim)
    return whole, beginnings


def _listed(kind: TableKind) -> Iterator[tuple[str, str, str]]:
    """Each field with a tier and a heading, in the order in which fields are given out."""
    if kind == "records":
        for plain in plain_fields(Record):
            yield plain.column, "same", plain.name
            yield from ((plain.column, "usual", heading) for heading in plain.headings)
            yield from ((plain.column, "vague", heading) for heading in plain.vague_headings)
    for field, tiers in _words()[kind].items():
        for tier, headings in tiers.items():
            yield from ((field, tier, heading) for heading in headings)


def _words() -> dict[str, Any]:
    return data_table(__file__, "headings")

"""A Wikidata item: its terms, and its statements with their ranks, qualifiers and dates."""

import re
from collections.abc import Iterator
from typing import Any

import msgspec

from archgraph.formats.gazetteers.world import tag_of
from archgraph.formats.reading.cells import clean
from archgraph.model.identifiers import usual_spelling
from archgraph.resources import data_table

_JULIAN = "Q1985786"
_CIRCA = "Q5727902"
_SOURCING = "P1480"
_EARLIEST, _LATEST = "P1319", "P1326"
_TIME = re.compile(r"([+-]?\d+)-(\d\d)-(\d\d)")
# Wikidata's numbers for how precise a date is.
_MILLENNIUM, _CENTURY, _DECADE, _YEAR, _MONTH, _DAY = range(6, 12)
_NOTHING = msgspec.Raw(b"[]")


def vocabulary() -> dict[str, dict[str, str]]:
    return data_table(__file__, "vocabulary")


class Snak(msgspec.Struct):
    """A value, or `somevalue` for one that is not known, or `novalue`."""

    snaktype: str = "value"
    datavalue: dict[str, Any] = {}

    @property
    def value(self) -> Any:
        return self.datavalue.get("value")

    @property
    def item(self) -> str:
        """The id of the item that is the value, or "". Old dumps give only its number."""
        value = self.value
        return str(value.get("id") or f"Q{value['numeric-id']}") if isinstance(value, dict) else ""


class Claim(msgspec.Struct):
    mainsnak: Snak
    rank: str = "normal"
    # Here and below, an empty map may be written as an empty list.
    qualifiers: dict[str, list[Snak]] | list[None] = []

    def qualifier(self, property_id: str) -> list[Snak]:
        return self.qualifiers.get(property_id, []) if isinstance(self.qualifiers, dict) else []

    def date_of(self, property_id: str) -> str:
        """A qualifier's date as the date grammar reads it; "" if there is none."""
        return next((date_text(snak) for snak in self.qualifier(property_id)), "")

    def date(self) -> str:
        """The same for the statement's own value, with what qualifiers say of its certainty."""
        earliest, latest = (self.date_of(p).strip("?") for p in (_EARLIEST, _LATEST))
        text = date_text(self.mainsnak)
        bounds = f"{earliest}..{latest}"
        if (text == "?" or (earliest and latest)) and re.fullmatch(r"[\d.-]{3,}", bounds):
            return f"[{bounds}]"
        is_circa = any(snak.item == _CIRCA for snak in self.qualifier(_SOURCING))
        return re.sub(r"^([\d-]+)(?= |$)", r"\1~", text) if is_circa else text


class _Term(msgspec.Struct):
    value: str


class Item(msgspec.Struct):
    """Its parts are decoded only when asked for, so that passing over an item costs little."""

    id: str = ""
    claims: dict[str, msgspec.Raw] | list[None] = []
    labels: msgspec.Raw = _NOTHING
    aliases: msgspec.Raw = _NOTHING
    descriptions: msgspec.Raw = _NOTHING

    def has(self, *property_ids: str) -> bool:
        return any(each in self.claims for each in property_ids)

    def stated(self, property_id: str) -> list[Claim]:
        """The statements that are not deprecated, the preferred ones first."""
        if not isinstance(self.claims, dict) or property_id not in self.claims:
            return []
        claims = _CLAIMS.decode(self.claims[property_id])
        standing = (claim for claim in claims if claim.rank != "deprecated")
        return sorted(standing, key=lambda claim: claim.rank != "preferred")

    def best(self, property_id: str) -> list[Claim]:
        """The preferred statements if there are any, and else the normal ones."""
        claims = self.stated(property_id)
        return [claim for claim in claims if claim.rank == claims[0].rank]

    def items(self, property_id: str) -> list[str]:
        return [id_ for claim in self.stated(property_id) if (id_ := claim.mainsnak.item)]

    def texts(self, part: msgspec.Raw) -> Iterator[tuple[str, str]]:
        """The language tag and the text of each of the labels, aliases or descriptions."""
        by_code = _TERMS.decode(part)
        if not isinstance(by_code, dict):
            return
        for code, terms in by_code.items():
            for term in terms if isinstance(terms, list) else [terms]:
                if text := clean(term.value):
                    yield tag_of(code), text

    def codes(self, table: str) -> list[list[str]]:
        """For each property of a table of the vocabulary, its best values as `authority:code`."""
        return [
            [usual_spelling(f"{authority}:{code.replace(' ', '')}") for code in codes if code]
            for property_id, authority in vocabulary()[table].items()
            if (codes := [claim.mainsnak.value for claim in self.best(property_id)])
        ]


decode_item = msgspec.json.Decoder(Item).decode
_CLAIMS = msgspec.json.Decoder(list[Claim])
_TERMS = msgspec.json.Decoder(dict[str, _Term | list[_Term]] | list[None])


def date_text(snak: Snak) -> str:
    """A date in EDTF, as precise as Wikidata says it is: "?" if unknown, and "" if none."""
    if snak.snaktype != "value":
        return "?" if snak.snaktype == "somevalue" else ""
    found = _TIME.match(snak.value["time"])
    precision = snak.value.get("precision", _DAY)
    # Geological ages are before any record.
    if not found or precision < _MILLENNIUM or abs(int(found[1])) > 9000:
        return ""
    year, month, day = map(int, found.groups())
    if precision < _YEAR:
        first, last = sorted(_span(year, precision))
        return f"[{_year(first)}..{_year(last)}]"
    if precision == _YEAR or not month:
        return _year(year)
    text = f"{_year(year)}-{month:02d}" + (f"-{day:02d}" if precision > _MONTH and day else "")
    return f"{text} O.S." if snak.value.get("calendarmodel", "").endswith(_JULIAN) else text


def _span(year: int, precision: int) -> tuple[int, int]:
    """The 1890s begin with 1890, but the 19th century runs from 1801 to 1900."""
    sign, number = (-1 if year < 0 else 1), max(abs(year), 1)
    if precision == _DECADE:
        return sign * max(number // 10 * 10, 1), sign * (number // 10 * 10 + 9)
    length = 100 if precision == _CENTURY else 1000
    before = (number - 1) // length * length
    return sign * (before + 1), sign * (before + length)


def _year(year: int) -> str:
    """Wikidata's JSON has no year 0, so its -44 is 44 BCE, which ISO 8601 calls -0043."""
    return f"-{-year - 1:04d}" if year < -1 else f"{max(year, 0):04d}"

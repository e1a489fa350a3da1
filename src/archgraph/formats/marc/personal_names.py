"""Names and dates in the headings of persons."""

import re
from collections.abc import Iterable, Iterator
from typing import Literal

from archgraph.dates.days import calendar_day, is_open
from archgraph.dates.parsing import parse_period
from archgraph.errors import InvalidValueError
from archgraph.formats.marc.records import MARC21, Family, Field, Subfield, field
from archgraph.model import LifeDate, PersonName
from archgraph.model.person import PersonNameKind

Event = Literal["birth", "death", "activity"]

# Each kind's code in UNIMARC $5, and its phrase in MARC 21 $i.
_KINDS: dict[PersonNameKind, tuple[str, str]] = {
    "pseudonym": ("e", "Pseudonym:"),
    "real": ("f", "Real name:"),
    "monastic": ("i", "Name in religion:"),
    "married": ("j", "Married name:"),
    "maiden": ("k", "Name before marriage:"),
    "secular": ("m", "Secular name:"),
}
_KIND_BY_SIGN: dict[str, PersonNameKind] = {
    sign.lower().rstrip(":"): kind for kind, signs in _KINDS.items() for sign in signs
} | {"pseu": "pseudonym", "nawi": "real", "l": "pseudonym", "maiden name": "maiden"}
# A full stop after a whole word is a cataloguer's; after an initial it is part of the name.
_FINAL_MARK = re.compile(r"[\s,;:]+$|(?<=\w{3})\.$")
_EVENT_WORDS: tuple[tuple[Event, re.Pattern[str]], ...] = (
    ("activity", re.compile(r"(?:active|fl\.|flourished|действ\w*\.?|діяльн\w*\.?) ?(.+)")),
    ("birth", re.compile(r"(?:b\.|born|род\.|нар\.) ?(.+)")),
    ("death", re.compile(r"(?:d\.|died|ум\.|пом\.) ?(.+)")),
)
_BEFORE_ERA = re.compile(r" ?(B\.C\.(E\.)?|до н\. ?[эе]\.?)$")


def name_in(each: Field, family: Family) -> str:
    """The name as one text. A comma stays where only it shows the end of the surname."""
    entry = _FINAL_MARK.sub("", each.first("a"))
    rest = each.first("b") if family is MARC21 else each.first("g") or each.first("b")
    rest = _FINAL_MARK.sub("", rest).strip("()")
    if family is not MARC21 and rest:
        entry = f"{entry}, {rest}" if " " in entry else f"{entry} {rest}"
        rest = ""
    numeral = rest if family is MARC21 else _FINAL_MARK.sub("", each.first("d"))
    return f"{entry} {numeral}".strip()


def kind_in(each: Field, family: Family) -> PersonNameKind:
    signs = each.every("i4") if family is MARC21 else [each.first("5")[:1]]
    kinds = (_KIND_BY_SIGN.get(sign.lower().rstrip(": ")) for sign in signs)
    return next(filter(None, kinds), "variant")


def entered_under(each: Field, family: Family) -> Literal["", "surname", "forename"]:
    sign = each.indicators[0 if family is MARC21 else 1]
    return "forename" if sign == "0" else "surname" if sign in "12" else ""


def name_field(tag: str, name: PersonName, under: str, family: Family, years: str = "") -> Field:
    by_forename = under == "forename" or name.name_part == "forename"
    entry, rest = name.text, ""
    if not by_forename:
        entry, _, rest = name.text.partition(", " if ", " in name.text else " ")
    sign = "0" if by_forename else "1"
    code, phrase = _KINDS.get(name.name_kind, ("", ""))
    subfields: tuple[Subfield, ...]
    if family is MARC21:
        text = (f"{entry}, {rest}" if rest else entry) + ("," if years else "")
        subfields = (("w", "r" if phrase else ""), ("i", phrase), ("a", text), ("d", years))
        return field(tag, *subfields, indicators=f"{sign} ")
    subfields = (("5", code), ("a", entry), ("b", rest), ("f", years))
    return field(tag, *subfields, indicators=f" {sign}")


def years_of(dates: Iterable[LifeDate]) -> str:
    """The dates of a heading, such as "1880-1951"."""
    years = {"birth": "", "death": ""}
    for date in dates:
        period = date.period
        if date.alternative or is_open(period.first) or is_open(period.last):
            continue
        first, last = calendar_day(period.first)[0], calendar_day(period.last)[0]
        if first == last > 0 and date.event != "activity":
            years[date.event] = f"{first}{'?' * period.approximate}"
    return "-".join(years.values()) if any(years.values()) else ""


def dates_in_heading(text: str) -> list[LifeDate]:
    """From "1916-1995", "1934-", "d. 1520" or "active 16th century"."""
    text = text.strip("(), ")
    for event, pattern in _EVENT_WORDS:
        if found := pattern.fullmatch(text):
            return list(_dates((event, found[1])))
    born, dash, died = re.sub("[–—]", "-", text).partition("-")
    if not dash or re.search(r"cent|вв?\.|ст\.", died):
        return list(_dates(("activity", text)))
    if (era := _BEFORE_ERA.search(died)) and born and not _BEFORE_ERA.search(born):
        born += era[0]
    return list(_dates(("birth", born), ("death", died)))


def coded_dates(each: Field, family: Family) -> list[LifeDate]:
    """From MARC 21 field 046, or UNIMARC 103 or 640."""
    if family is MARC21:
        active = [_iso(each.first(code)) for code in "st"]
        span = "/".join(text or ".." for text in active) if all(active) else "".join(active)
        born, died = _iso(each.first("f")), _iso(each.first("g"))
        return list(_dates(("birth", born), ("death", died), ("activity", span)))
    if each.tag == "103":
        return list(_dates(("birth", _iso(each.first("a"))), ("death", _iso(each.first("b")))))
    event = EVENTS_OF_640.get(each.indicators[0])
    return list(_dates((event, _iso(each.first("f"))))) if event else []


EVENTS_OF_640: dict[str, Event] = {"1": "birth", "2": "death", "3": "activity"}


def _iso(coded: str) -> str:
    coded = coded.strip("# ")
    if re.fullmatch(r"\d\d", coded):
        return f"{coded}XX"
    if re.fullmatch(r"\d{6}|\d{8}", coded):
        return "-".join(p for p in (coded[:4], coded[4:6], coded[6:]) if p not in ("", "00"))
    return coded


def _dates(*texts: tuple[Event, str]) -> Iterator[LifeDate]:
    """Those that can be read. The caller retains the field, so nothing is lost."""
    for event, text in texts:
        # French files write an unknown digit as a dot.
        text = re.sub(r"^(\d\d)\.\.$", r"\1XX", text.strip())
        text = re.sub(r"(?<=\d)\.$", "", text).replace("approximately", "ca.")
        if re.search(r"\d|[IVX]", text):
            try:
                yield LifeDate(event, parse_period(text, "dmy"), text)
            except InvalidValueError:
                continue

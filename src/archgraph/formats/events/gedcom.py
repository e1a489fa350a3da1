"""The events of a family tree in GEDCOM 5.5.1 or 7: all that have a place."""

import logging
import re
from collections.abc import Iterator

from archgraph.errors import InvalidValueError
from archgraph.formats.events.event import Event, EventList, words
from archgraph.formats.events.gedcom_dates import gedcom_days
from archgraph.formats.events.gedcom_lines import UNREAD, GedcomText, Structure
from archgraph.formats.options import ReadOptions
from archgraph.formats.reading.files import InputFile

_DEGREES = re.compile(r"([NSEW+-]?) ?(\d{1,3}(?:[.,]\d+)?)", re.IGNORECASE)
_RECORDS_BETWEEN_REPORTS = 200
# These have an address, but nothing happened there.
_NO_EVENTS = frozenset(("SOUR", "NOTE", "OBJE", "CHAN", "CREA", "NO"))


def read_gedcom(file: InputFile, options: ReadOptions) -> EventList:
    found = EventList(file.name, ["person", "event", "place", "date"])
    with file.open() as stream:
        tree = _Tree(GedcomText(stream.read(), options.encoding, found), found)
    tree.read()
    return found


class _Tree:
    def __init__(self, text: GedcomText, found: EventList) -> None:
        self._source, self._text, self._found = text, text.text, found
        # What the header says that the parts of each place are.
        self._form = ""
        self._names: dict[str, str] = {}
        # A family may stand before its spouses, so its events get their names at the end.
        self._of_families: list[tuple[Event, list[str]]] = []

    def read(self) -> None:
        record = None
        for count, record in enumerate(self._source.records()):
            if not count % _RECORDS_BETWEEN_REPORTS:
                logging.getLogger("archgraph").info("Reading line %s", record.line)
            if record.tag == "HEAD":
                place = record.first("PLAC")
                self._form = self._text(place and place.first("FORM"))
            elif record.tag in ("INDI", "FAM", UNREAD):
                self._read_record(record)
        if record and record.tag != "TRLR":
            self._found.warn(
                "cut-short", "the file has no TRLR at its end: is it whole?", record.line
            )
        for event, spouses in self._of_families:
            names = (self._names.get(spouse) for spouse in spouses)
            event.person = event.cells[0] = " & ".join(filter(None, names)) or event.person

    def _read_record(self, record: Structure) -> None:
        def pointers(*tags: str) -> list[str]:
            values = (
                each.value.strip().decode("latin-1") for each in record.below if each.tag in tags
            )
            return [value for value in values if value != "@VOID@"]

        name = self._names[record.xref] = self._name(record.first("NAME")) or record.xref
        spouses = pointers("HUSB", "WIFE")
        kin = (record.xref, *pointers("FAMC", "FAMS", "CHIL"), *spouses)
        for structure in _with_places(record):
            if event := self._event(structure, name, kin):
                self._found.events.append(event)
                if spouses:
                    self._of_families.append((event, spouses))

    def _name(self, name: Structure | None) -> str:
        if name is None:
            return ""
        pieces = [self._text(name).replace("/", " ")]
        if not pieces[0].strip():
            pieces = [self._text(name.first(tag)) for tag in ("GIVN", "SURN")]
        return " ".join(" ".join(pieces).split())

    def _event(self, structure: Structure, person: str, kin: tuple[str, ...]) -> Event | None:
        place, date = structure.first("PLAC"), structure.first("DATE")
        text = self._text(place) or self._postal_address(structure.first("ADDR"))
        if not text.strip(", "):
            return None
        kind = words("tags").get(structure.tag, structure.tag)
        if structure.tag in ("EVEN", "FACT"):
            kind = self._text(structure.first("TYPE")) or kind
        written = self._text(date) or self._text(date and date.first("PHRASE"))
        line = (place or structure).line
        event = Event(line, [person, kind, text, written], text, written, None, person, kind, kin)
        if date and written:
            try:
                event.days = gedcom_days(written)
            except InvalidValueError as error:
                event.is_date_unread = True
                self._found.warn("bad-date", f"{error}; the event is taken as undated", date.line)
        if place:
            event.address, event.is_of_unit = _by_form(
                text, self._text(place.first("FORM")) or self._form
            )
            event.position = self._position(place.first("MAP"))
        return event

    def _postal_address(self, address: Structure | None) -> str:
        parts = (self._text(address.first(tag)) for tag in ("CITY", "STAE", "CTRY") if address)
        return ", ".join(filter(None, parts))

    def _position(self, stated: Structure | None) -> tuple[float, float] | None:
        if stated is None:
            return None
        texts = self._text(stated.first("LATI")), self._text(stated.first("LONG"))
        lat, lon = map(_degrees, texts)
        if lat is not None and lon is not None and abs(lat) <= 90 and abs(lon) <= 180:
            # Some programs write zeros for a position that they do not know.
            return (lat, lon) if lat or lon else None
        message = f"“{texts[0][:40]}” and “{texts[1][:40]}” are no latitude and longitude"
        self._found.warn("bad-position", message, stated.line)
        return None


def _with_places(record: Structure) -> Iterator[Structure]:
    """In the order of the file. Most stand directly below the record."""
    waiting = record.below[::-1]
    while waiting:
        structure = waiting.pop()
        if structure.below and structure.tag not in _NO_EVENTS:
            if structure.first("PLAC") or structure.first("ADDR"):
                yield structure
            waiting += [each for each in reversed(structure.below) if each.tag != "PLAC"]


def _degrees(text: str) -> float | None:
    """
    >>> _degrees("N50.25"), _degrees("W3,5"), _degrees("north")
    (50.25, -3.5, None)
    """
    if not (found := _DEGREES.fullmatch(text)):
        return None
    return float(found[2].replace(",", ".")) * (-1 if found[1].upper() in ("S", "W", "-") else 1)


def _by_form(place: str, form: str) -> tuple[str, bool]:
    """The address from its smallest part up, and whether that is a unit, as PLAC.FORM tells.

    >>> _by_form("Ukraine, 44661, Kolki", "Country, Postal code, City")
    ('Kolki, Ukraine', False)
    >>> _by_form(", Dubno, Ukraine", "City, County, Country")
    ('Dubno, Ukraine', True)
    """
    labels = [label.strip().casefold() for label in form.split(",")]
    parts = [part.strip() for part in place.split(",")]
    # Many places of a tree do not keep to the form that its header states.
    if not form or len(labels) != len(parts):
        return "", False
    known = words("form")
    pairs = [pair for pair in zip(labels, parts, strict=True) if pair[0] not in known["left_out"]]
    if pairs and pairs[0][0] in known["units"] and pairs[-1][0] not in known["units"]:
        pairs.reverse()
    pairs = [(label, part) for label, part in pairs if part]
    return ", ".join(part for _, part in pairs), bool(pairs) and pairs[0][0] in known["units"]

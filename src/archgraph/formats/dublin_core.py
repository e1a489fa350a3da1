"""A record from simple Dublin Core, as OAI-PMH repositories give it."""

from collections.abc import Iterator

from lxml import etree

from archgraph.dates.parsing import parse_periods
from archgraph.dates.period import Period
from archgraph.errors import InvalidValueError
from archgraph.model import Entry, Mention, Note, OtherCode, Problem, Record
from archgraph.model.uris import is_uri

_LEVELS = frozenset({"collection", "fonds", "subfonds", "series", "subseries", "file", "item"})
# What another archgraph calls the items that are not records.
_NOT_RECORDS = frozenset({"Place", "Person", "Source"})


def read_dublin_core(
    element: etree._Element, id_: str, repository: str, file: str
) -> Iterator[Entry | Problem]:
    """An element that has no field of its own becomes a note of that kind."""
    said: dict[str, list[str]] = {}
    for child in element.iterchildren(etree.Element):
        if text := " ".join("".join(child.itertext()).split()):
            said.setdefault(etree.QName(child).localname, []).append(text)

    def take(name: str) -> tuple[list[str], list[str]]:
        """The texts of an element, and apart from them its addresses."""
        values = said.pop(name, [])
        return [v for v in values if not is_uri(v)], [v for v in values if is_uri(v)]

    if other := _NOT_RECORDS.intersection(said.get("type", ())):
        message = f"a {min(other).lower()} is not read; harvest the site itself to get it"
        yield Problem("warning", "not-a-record", message, file)
        return
    dates = "; ".join(said.pop("date", []))
    periods: tuple[Period, ...] = ()
    try:
        periods = parse_periods(dates)
    except InvalidValueError as error:
        yield Problem("warning", "unread-date", f"{error}; it is kept as text", file)
    titles, types = said.pop("title", [""]), said.pop("type", [])
    (codes, addresses), (places, place_uris) = take("identifier"), take("coverage")
    (subjects, subject_uris), (relations, links) = take("subject"), take("relation")
    said |= {"title": titles[1:], "relation": relations, "scope": said.pop("description", [])}
    web = [uri for uri in (id_, *addresses) if uri.startswith(("http://", "https://"))]
    record = Record(
        id=id_,
        own_uri=web[0] if web else "",
        code=codes[0] if codes else "",
        other_codes=tuple(OtherCode(code, former=False) for code in codes[1:]),
        title=titles[0],
        record_level=next((t.lower() for t in types if t.lower() in _LEVELS), ""),
        dates=dates,
        periods=periods,
        repository=said.pop("publisher")[0] if len(said.get("publisher", ())) == 1 else repository,
        extent="; ".join(said.pop("format", [])),
        creators=tuple(said.pop("creator", [])),
        languages=tuple(said.pop("language", [])),
        urls=(*addresses, *links),
        places=tuple(place_uris),
        mentions=(
            *(Mention(text) for text in places),
            *(Mention(text, "subject") for text in (*subjects, *subject_uris)),
            *(Mention(text, "genre") for text in types if text.lower() not in _LEVELS),
        ),
        notes=tuple(Note(text, kind) for kind, texts in said.items() for text in texts),
    )
    yield Entry(record, file)

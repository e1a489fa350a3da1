"""LP-TSV, the table form of Linked Places. A year with a minus is BCE: -0320 is 320 BCE."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import Any, BinaryIO

from archgraph.dates.days import calendar_day, is_open
from archgraph.dates.period import ALWAYS
from archgraph.errors import InvalidValueError
from archgraph.formats.gazetteers.linked_places.whens import YEAR_OF_SOURCE, attests
from archgraph.formats.gazetteers.linked_places.writer import title_of
from archgraph.formats.options import ReadOptions
from archgraph.formats.reading.cells import join_values
from archgraph.formats.reading.languages import stated_language
from archgraph.formats.reading.tables import CellError, Row, Table
from archgraph.formats.tables.dating import dating
from archgraph.formats.tables.namesakes import Namesakes
from archgraph.formats.tables.references import References
from archgraph.formats.tables.shared_columns import plain_id, read_shapes
from archgraph.formats.tables.spreadsheets import write_csv
from archgraph.formats.writing.contents import Contents
from archgraph.formats.writing.losses import WrittenFields
from archgraph.geometry.coordinates import point_of
from archgraph.model import (
    Appellation,
    Citation,
    Classification,
    Entry,
    Location,
    Note,
    Place,
    Problem,
    Source,
    Subordination,
)
from archgraph.model.base import fingerprint
from archgraph.model.uris import is_uri

_DATES = ("start", "end", "attestation_year")
_ISO_DATE = r"(-\d{1,4}|\d{3,4})(-\d\d){0,2}"
_ISO_DATES = re.compile(rf"\d\d?|{_ISO_DATE}(/{_ISO_DATE})?")
# Columns that the model has no field for. Each is kept as a note of its own kind.
_KEPT = ("title_uri", "ccodes", "fclasses", "geo_source", "geo_id", "approximation")
# As earlier versions of the format, and its own examples, head them.
_OTHER_HEADINGS = {
    "type": "types",
    "aat_type": "aat_types",
    "geo_wkt": "geowkt",
    "title_source_year": "attestation_year",
}
_COLUMNS = (
    *("id", "title", "title_source", *_DATES, "variants", "types", "aat_types", "matches"),
    *("parent_name", "parent_id", "lon", "lat", "geowkt", "description", *_KEPT),
)
_WRITTEN_FIELDS = WrittenFields(
    "LP-TSV",
    {
        Place: "names types subordinations locations same_as notes",
        Appellation: "text lang name_kind citations period attested",
        Classification: "word type_identifier",
        Subordination: "parent parent_label",
        Location: "wkt",
        Citation: "source",
        Note: "text",
    },
)


def recognises(table: Table) -> bool:
    columns = table.positions.keys()
    return "title" in columns and bool(
        columns & {"title_source", "ccodes", "fclasses", "aat_types"}
    )


def read(tables: Sequence[Table], options: ReadOptions) -> Iterator[Entry | Problem]:
    seen: dict[str, Row] = {}
    items: list[Entry | Problem] = []
    namesakes = Namesakes()
    titled: dict[str, set[str]] = defaultdict(set)
    for table in tables:
        table.rename(lambda column: _OTHER_HEADINGS.get(column, column))
        if "parent_name" in table.positions:
            for row in table.rows():
                titled[row["title"]].add(_id(row))
    for table in tables:
        yield from table.unused(_COLUMNS, keep=True)
        items += table.read(lambda row: _convert(row, options, seen, titled, namesakes))
    yield from namesakes.told_apart(items)


def _id(row: Row) -> str:
    content = [row[column] for column in ("parent_id", "title", "lat", "lon")]
    return plain_id(row["id"]) or f"p-{fingerprint(content)}"


def _parent(row: Row, titled: Mapping[str, set[str]]) -> str:
    """A name with no id means the one other row that has it as its title."""
    if stated := plain_id(row["parent_id"]).removeprefix("#"):
        return stated
    named = titled.get(row["parent_name"], set()) - {_id(row)}
    return min(named) if row["parent_name"] and len(named) == 1 else row["parent_name"]


def _types(row: Row) -> list[tuple[str, str]]:
    """Words and AAT codes go in pairs, and a word that has no code leaves a gap."""
    codes = [plain_id(code.strip()).removeprefix("aat:") for code in row["aat_types"].split(";")]
    pairs = zip_longest(row.values("types", ";"), [c and f"aat:{c}" for c in codes], fillvalue="")
    return [(word or code, code) for word, code in pairs if word or code]


def _date(text: str) -> str:
    """As ISO 8601 has it, where 320 BCE is -0319. A pair of dates is a range."""

    def in_iso(year: re.Match[str]) -> str:
        number = int(year[0]) + 1 if year[0].startswith("-") else int(year[0])
        return f"{number:05d}" if number < 0 else f"{number:04d}"

    if year := re.fullmatch(r"-(\d+)", text):
        return f"{int(year[1])} BCE"
    return re.sub(r"(?<![^/])-?\d+", in_iso, text) if _ISO_DATES.fullmatch(text) else text


def _convert(
    row: Row,
    options: ReadOptions,
    seen: dict[str, Row],
    titled: Mapping[str, set[str]],
    namesakes: Namesakes,
) -> Iterator[Entry | Problem]:
    if not row["title"]:
        raise CellError("missing-name", "the row has no title", "title")
    start, end, attested = (_date(row[column]) for column in _DATES)
    try:
        dated: dict[str, Any] = dict(dating(start, end, attested, row.date_order(options, *_DATES)))
    except InvalidValueError as error:
        raise CellError("bad-date", str(error), next(c for c in _DATES if row[c])) from None
    published = []
    if not attests(dated["attested"], dated["period"]):
        dated |= {"attested": None, "attested_text": ""}
        published.append(Note(row["attestation_year"], YEAR_OF_SOURCE))
    id_ = _id(row)
    if row["id"] and (first := seen.setdefault(id_, row)) is not row:
        message = f"{first.where(row)} also has the id {id_}; they are one place"
        yield row.warning("shared-id", message, "id")
    cited = (Citation(row["title_source"]),) if row["title_source"] else ()
    variants = (
        variant.rpartition("@") if "@" in variant else (variant, "", "")
        for variant in row.values("variants", ";")
    )
    types, parent = _types(row), _parent(row, titled)
    wkts, repair = read_shapes(row, "geowkt")
    if repair:
        yield row.warning("repaired-geometry", repair, "geowkt")
    notes = [
        Note(row[column], column.replace("_", "-"))
        for column in ("description", *_KEPT)
        if row[column]
    ]
    place = Place(
        id=id_,
        own_uri=id_ if is_uri(id_) else "",
        names=(
            Appellation(row["title"], options.lang, citations=cited, **dated),
            *(
                Appellation(text.strip(), stated_language(lang.strip()), "variant")
                for text, _, lang in variants
                if text.strip()
            ),
        ),
        types=tuple(Classification(word, type_identifier=code, **dated) for word, code in types),
        subordinations=(Subordination(parent, parent_label=row["parent_name"], **dated),)
        if parent
        else (),
        locations=tuple(Location(wkt, **dated) for wkt in wkts),
        same_as=tuple(row.values("matches", ";")),
        notes=(*notes, *published, *map(Note, row.leftovers())),
    )
    if not row["id"]:
        namesakes.add(row, place)
    yield row.entry(place, {"text": "title", "word": "types", "parent": "parent_id", "wkt": "lat"})


def write(contents: Contents, out: BinaryIO, name: str) -> None:
    references = References(contents, Place)
    losses: Counter[str] = Counter()
    rows = (_cells(place, contents, references, losses) for place in contents.each(Place))
    write_csv(out, _COLUMNS, ([cells.get(column) for column in _COLUMNS] for cells in rows), "\t")
    _WRITTEN_FIELDS.warn_of_losses(contents, losses)


def _year(day: int) -> str:
    year = calendar_day(day)[0]
    if is_open(day):
        return ""
    if year > 0:
        return f"{year:04d}"
    return f"-{1 - year:04d}"


def _cells(
    place: Place, contents: Contents, references: References, losses: Counter[str]
) -> dict[str, object]:
    """A row has room for one parent and one period: the latest parent, and the place's life."""
    title = title_of(place)
    main = next((n for n in place.names if n.text == title and n.name_kind == "official"), None)
    periods = [n.period or ALWAYS for n in place.names if n.name_kind == "official"] or [ALWAYS]
    link = max(place.subordinations, key=lambda each: (each.period or ALWAYS).last, default=None)
    parent = contents.find(Place, link.parent) if link else None
    source = contents.find(Source, main.citations[0].source) if main and main.citations else None
    point = next(filter(None, (point_of(each.wkt) for each in place.locations)), None)
    outlines = [each.wkt for each in place.locations if not point_of(each.wkt)]
    losses["earlier parents"] += max(0, len(place.subordinations) - 1)
    cited = sum(len(name.citations) for name in place.names)
    losses["citations"] += cited if source is None else cited - 1
    losses["kinds of names"] += sum(n.name_kind != "variant" for n in place.names if n is not main)
    if main and main.lang:
        losses["languages of names"] += 1
    losses["identifiers of types"] += sum(
        t.type_identifier[:4] not in ("", "aat:") for t in place.types
    )
    losses["earlier positions"] += max(0, len(place.locations) - len(outlines) - 1)
    losses["earlier outlines"] += max(0, len(outlines) - 1)
    # Only the years of the whole life are written, and one attestation of the title.
    losses["dates of names"] += sum(
        bool(n.attested or n.period) for n in place.names if n is not main or len(set(periods)) > 1
    )
    # Codes pair with words by position, so the words that have one stand first.
    types = sorted(
        {(each.word, each.type_identifier) for each in place.types},
        key=lambda t: (not t[1].startswith("aat:"), t),
    )
    others = dict.fromkeys(
        f"{n.text}@{n.lang}" if n.lang or "@" in n.text else n.text
        for n in place.names
        if n is not main
    )
    kept = {note.kind.replace("-", "_"): note.text for note in place.notes}
    return {column: kept.get(column) for column in _KEPT} | {
        "id": references.id(place),
        "title": title,
        "title_source": source.title if source else place.dataset,
        "start": _year(min(period.first for period in periods)),
        "end": _year(max(period.last for period in periods)),
        "attestation_year": _year(main.attested.first)
        if main and main.attested
        else kept.get("attestation_year"),
        "variants": join_values(others, ";"),
        "types": join_values([word for word, _ in types], ";"),
        "aat_types": ";".join(code[4:] for _, code in types if code.startswith("aat:")),
        "matches": join_values(place.same_as, ";"),
        "parent_name": link and (link.parent_label or (title_of(parent) if parent else "")),
        "parent_id": link
        and (link.parent if is_uri(link.parent) else f"#{references.to(link.parent)}"),
        "lon": point and point[1],
        "lat": point and point[0],
        "geowkt": outlines[-1] if outlines else "",
        "description": " ".join(
            n.text for n in place.notes if n.kind.replace("-", "_") not in (*_KEPT, *_DATES)
        ),
    }

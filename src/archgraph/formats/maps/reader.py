"""Places from the features of maps. Snapshots of one unit in several years become one place."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from msgspec.structs import replace

from archgraph.errors import InvalidValueError, UnreadableFileError
from archgraph.formats.maps.fields import LINK_FIELDS, NAME_FIELDS, Row, UnknownHeadingsError
from archgraph.formats.maps.identities import Identities
from archgraph.formats.maps.layers import layers_of, main_files
from archgraph.formats.maps.snapshots import Snapshots
from archgraph.formats.maps.survey import Survey
from archgraph.formats.options import ReadOptions
from archgraph.formats.reading.cells import parse_number
from archgraph.formats.reading.files import InputFile
from archgraph.formats.reading.languages import language_tag
from archgraph.formats.reading.problems import caught, guarded, unreadable
from archgraph.formats.tables.place_links import settled
from archgraph.formats.tables.shared_columns import RELATIONS, parse_level
from archgraph.formats.tables.units_above import UnitChains
from archgraph.model import (
    Appellation,
    Citation,
    Classification,
    Connection,
    Entry,
    Location,
    Note,
    Place,
    Problem,
    Subordination,
)
from archgraph.model.base import fingerprint
from archgraph.model.place import NameKind
from archgraph.model.uris import is_absolute
from archgraph.names.place_types import find_type, split_type_word

# Between two names, as in Biel/Bienne, but not within one, as in Frankfurt a/M, or in brackets.
_SLASH = re.compile(
    r"(?:(?:(?<=[^\W\d_]{3})|(?<=\)))\s*/\s*(?=[^\W\d_]{3})|\s+/\s+)(?![^(\[]*[)\]])",
)
_KINDS: dict[str, NameKind] = {
    "name": "official",
    "variant_name": "variant",
    "former_name": "former",
}
# The field of a map that fills each field of the model, for messages.
_FILLED_BY = {"text": "name", "parent": "parent", "word": "type", "level": "level"}


class Units:
    """The units above a feature that its `in:` fields name.

    They are made as for a table, but like all else on a map they are dated by it.
    """

    def __init__(self) -> None:
        self._chains = UnitChains()
        self._undated: dict[str, Place] = {}
        self._given: set[object] = set()
        # Units that a nameless feature draws. No other feature is taken for them.
        self.drawn: set[str] = set()

    def ids(self) -> set[str]:
        return self._undated.keys() - self.drawn

    def above(
        self, row: Row, lang: str, dated: dict[str, Any]
    ) -> tuple[tuple[Subordination, ...], list[Place]]:
        """A row's undated links, and the units above it that have not yet had these dates."""
        links, new = self._chains.links(row.units, lang)
        self._undated |= {unit.id: unit for unit in new}
        units, waiting = [], [link.parent for link in links]
        while waiting:
            unit = self._undated[waiting.pop()]
            if (key := (unit.id, *dated.values())) not in self._given:
                self._given.add(key)
                waiting += (link.parent for link in unit.subordinations)
                statements = {
                    name: tuple(replace(each, **dated) for each in getattr(unit, name))
                    for name in ("names", "types", "subordinations")
                }
                units.append(replace(unit, **statements))
        return links, units


class _Name(NamedTuple):
    text: str
    lang: str
    kind: NameKind = "official"


class _Doubt(NamedTuple):
    kind: str
    message: str


def read(files: Sequence[InputFile], options: ReadOptions) -> Iterator[Entry | Problem]:
    surveys = []
    for file in main_files(files):
        layers = []
        with caught(file.name) as failure:
            layers = layers_of(file, options)
        yield from failure
        for layer in layers:
            try:
                mapping = options.mapping.for_file(file.name, layer.title)
                surveys.append(Survey(layer, mapping, options))
            except UnreadableFileError as error:
                yield unreadable(layer.name, error)
            except UnknownHeadingsError as error:
                yield from (Problem("error", "unknown-heading", m, layer.name) for m in error.args)
    identities = Identities(surveys)
    snapshots = Snapshots(surveys, identities, options)
    units = Units()
    items = [
        item
        for survey in surveys
        for item in guarded(
            survey.layer.name, _Map(survey, identities, snapshots, units, options).read()
        )
    ]
    yield from settled(items, units.ids(), listing=())


class _Map:
    """Turns one layer's rows into places."""

    def __init__(
        self,
        survey: Survey,
        identities: Identities,
        snapshots: Snapshots,
        units: Units,
        options: ReadOptions,
    ) -> None:
        self._survey, self._fields = survey, survey.fields
        self._identities, self._snapshots = identities, snapshots
        self._units = units
        self._options = options
        self._unused = set(self._fields.unused())
        # The place and the dates of each area so far.
        self._areas: set[object] = set()

    def read(self) -> Iterator[Entry | Problem]:
        survey, file = self._survey, self._survey.layer.name
        self._map_dates = self._snapshots.of_map(survey)
        self._name_fields = self._find_name_fields()
        yield from (Problem("warning", kind, text, file) for kind, text in survey.assumptions)
        read_from = self._fields.read_from
        columns = {own: read_from[n][0] for own, n in _FILLED_BY.items() if read_from.get(n)}
        columns["wkt"] = "geometry"
        for row in survey.rows:
            line = row.feature.line
            try:
                for item in list(self._read_row(row)):
                    if isinstance(item, Place):
                        yield Entry(item, file, line, columns, made_id=not row["id"])
                    else:
                        yield Problem("warning", item.kind, item.message, file, line)
            except InvalidValueError as error:
                called = self._identities.of(row) or "with no name"
                yield Problem("error", "bad-feature", f"the feature {called}: {error}", file, line)

    def _find_name_fields(self) -> list[tuple[str, str, NameKind]]:
        """Each with its language and kind. The plain name leads, as its type word counts."""
        found = []
        for name in self._fields.read_from:
            family, _, lang = name.partition(":")
            if family in NAME_FIELDS:
                try:
                    found.append((name, lang and language_tag(lang), _KINDS[family]))
                except InvalidValueError as error:
                    raise UnreadableFileError(f"the field “{name}”: {error}") from None
        return sorted(found, key=lambda each: (each[2] != "official", bool(each[1])))

    def _read_row(self, row: Row) -> Iterator[Place | _Doubt]:
        """One feature as a part of a place, after any units above it that it brings in."""
        feature, wkt = row.feature, row.feature.wkt
        if feature.fault:
            raise InvalidValueError(feature.fault)
        id_ = self._identities.of(row) or (wkt and f"feature-{fingerprint(wkt)}")
        if not id_:
            raise InvalidValueError("it has neither a name nor a geometry")
        dated: dict[str, Any] = {
            **self._snapshots.of_feature(row, id_, self._survey, self._map_dates)
        }
        sources = self._fields.values(row, "source") or [self._survey.layer.stem]
        cited = {**dated, "citations": tuple(map(Citation, sources))}
        links, units = self._links(row, id_, dated)
        yield from units
        if row.is_parents_own and links:
            id_ = links[0].parent
            self._units.drawn.add(id_)
            place = Place(id=id_)
        else:
            links = [replace(link, **cited) for link in links if link.parent != id_]
            place = replace(self._place(row, id_, dated), subordinations=tuple(links))
        if feature.repair:
            yield _Doubt("repaired-geometry", f"{id_}: {feature.repair}")
        yield from self._doubts(row, id_, dated)
        yield replace(
            place,
            locations=(Location(wkt, **cited),) if wkt else (),
            notes=tuple(self._notes(row)),
        )

    def _place(self, row: Row, id_: str, dated: dict[str, Any]) -> Place:
        fields, options = self._fields, self._options
        names = (
            _Name(text, lang or self._language(row), kind)
            for name, lang, kind in self._name_fields
            # An official name is one text, whatever separates the values of other cells.
            for text in (
                row.texts.get(name, ()) if kind == "official" else fields.values(row, name)
            )
        )
        word, level = row["type"] or options.place_type, row["level"] or options.level
        return replace(
            _named_place(id_, names, word, level, dated),
            population=_population(row["population"]),
            same_as=tuple(fields.values(row, "same_as")),
            connections=tuple(
                Connection(self._identities.meant_by(other, id_, self._survey) or other, role)
                for role in LINK_FIELDS
                for other in fields.values(row, role)
            ),
        )

    def _language(self, row: Row) -> str:
        return language_tag(row["lang"]) if row["lang"] else self._options.lang

    def _links(
        self, row: Row, id_: str, dated: dict[str, Any]
    ) -> tuple[list[Subordination], list[Place]]:
        """A row's undated links to its parents, and those parents that are no features."""
        lang = self._language(row)
        chained, units = self._units.above(row, lang, dated)
        links = list(chained)
        for parent in self._fields.values(row, "parent"):
            if (feature := self._identities.parent_meant_by(parent, id_)) is not None:
                links.append(Subordination(feature, _relation(row)))
            elif parent != row.name:
                links.append(Subordination(parent, _relation(row)))
                if not (is_absolute(parent) or parent.isdecimal()):
                    units.append(_named_place(parent, [_Name(parent, lang)], "", "", dated))
        return links, units

    def _notes(self, row: Row) -> Iterator[Note]:
        for name, texts in row.texts.items():
            family, _, kind = name.partition(":")
            if family == "note":
                yield from (Note(text, kind) for text in texts)
        none = self._fields.mapping.none_in()
        for key, value in row.feature.properties.items():
            if value and key in self._unused and value.casefold() not in none:
                yield Note(f"{key}: {value}", "property")

    def _doubts(self, row: Row, id_: str, dated: dict[str, Any]) -> Iterator[_Doubt]:
        """Where features are taken for one place, and may not be."""
        wkt = row.feature.wkt
        if wkt and not wkt.startswith("POINT"):
            if (area := (id_, dated.get("period"), dated.get("attested"))) in self._areas:
                message = f"several features are “{id_}”, and are one place"
                yield _Doubt("joined-features", f"{message}; --id-property tells them apart")
            self._areas.add(area)
        earlier, its_map = self._identities.first_names.get(id_, (row.name, self._survey))
        is_renamed = its_map is not self._survey and earlier != row.name
        if is_renamed and not row.is_parents_own and "id" not in self._fields.asked:
            yield _Doubt(
                "joined-features",
                f"“{row.name}” is taken for a new name of “{earlier}”, as both have the id {id_}; "
                "if ids only number the rows, give the property with the names as --id-property",
            )


def _population(text: str) -> int | None:
    """Maps write -99 and the like for "not known"."""
    number = round(parse_number(text)) if text else 0
    return number if number > 0 else None


def _relation(row: Row) -> Any:
    if (relation := RELATIONS.get(row["relation"].lower())) is None:
        known = ", ".join(filter(None, RELATIONS))
        raise InvalidValueError(f"“{row['relation']}” is not a relation; use one of: {known}")
    return relation


def _named_place(
    id_: str, names: Iterable[_Name], word: str, level: str, dated: dict[str, Any]
) -> Place:
    """Where no type is given, the first type word in a name is the type."""
    appellations = []
    for text, lang, kind in names:
        for position, one in enumerate(filter(None, _SLASH.split(text))):
            bare, own_word = split_type_word(one)
            if kind == "former":
                # The map's dates are those in which it was no longer the name.
                appellations.append(Appellation(bare, lang, kind))
            else:
                word = word or own_word
                appellations.append(
                    Appellation(bare, lang, "variant" if position else kind, **dated)
                )
    usual = find_type(word) if word else None
    usual_level = usual.level if usual else None
    return Place(
        id=id_,
        level=parse_level(level) if level else usual_level,
        names=tuple(appellations),
        types=(Classification(word, **dated),) if word else (),
    )

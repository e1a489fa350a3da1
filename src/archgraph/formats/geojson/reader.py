"""Places from the features of maps. Snapshots of one unit in several years become one place."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from msgspec.structs import replace

from archgraph.dates.parsing import parse_periods, period_between, settle_order
from archgraph.dates.period import ALWAYS, Period
from archgraph.dates.printing import print_period
from archgraph.errors import InvalidValueError, UnreadableFileError
from archgraph.formats.dating import dating
from archgraph.formats.geojson.survey import Survey, surveyed
from archgraph.formats.options import ReadOptions
from archgraph.formats.reading.features import Json, features_in
from archgraph.formats.reading.files import InputFile
from archgraph.formats.reading.problems import caught, guarded
from archgraph.formats.table_columns import parse_level
from archgraph.model import (
    Appellation,
    Citation,
    Classification,
    Entry,
    Location,
    Note,
    Place,
    Problem,
    Subordination,
)
from archgraph.model.base import fingerprint
from archgraph.model.uris import is_absolute
from archgraph.names.place_types import find_type, split_type_word

_MARKS = re.compile(r'"type"\s*:\s*"Feature(Collection)?"|"features"\s*:|"geometry"\s*:')


def recognises(file: InputFile) -> bool:
    is_json = file.head.lstrip("\x1e \t\r\n").startswith(("{", "["))
    return is_json and (file.suffix == ".geojson" or _MARKS.search(file.head) is not None)


def read(files: Sequence[InputFile], options: ReadOptions) -> Iterator[Entry | Problem]:
    surveys = []
    for file in files:
        with caught(file.name) as failure:
            surveys.append(surveyed(file, options))
        yield from failure
    for survey in surveys:
        yield from guarded(survey.file.name, _Map(survey, surveys, options).entries())


def _stretch(survey: Survey, every: Sequence[Survey], options: ReadOptions) -> dict[str, Any]:
    """What all of a map's statements are dated by: certain in its year, possible in the stretch."""
    seen = survey.attested
    try:
        stretch = period_between(options.start, options.end, options.date_order) or ALWAYS
    except InvalidValueError as error:
        raise UnreadableFileError(f"--from and --to: {error}") from None
    if seen is None:
        return {"period": None if stretch == ALWAYS else stretch}
    years = [other.attested for other in every if other.attested and other.attested != seen]
    if survey.has_areas and not (options.start or options.end or years):
        raise UnreadableFileError(
            f"the map shows {print_period(seen)}, and borders move: say how far it may be "
            "stretched, with --from YEAR and --to YEAR (`..` leaves a side open)"
        )
    if not (stretch.first <= seen.last and seen.first <= stretch.last):
        message = f"the map's date, {print_period(seen)}, (see --attested) is outside the stretch"
        raise UnreadableFileError(message)
    return {"period": _between(stretch, seen, years), "attested": seen}


def _between(stretch: Period, seen: Period, others: Sequence[Period]) -> Period:
    """Another snapshot takes over from its own date on."""
    first = max([stretch.first, *(other.last + 1 for other in others if other.last < seen.first)])
    last = min([stretch.last, *(other.first - 1 for other in others if other.first > seen.last)])
    return Period(min(first, seen.first), seen.first, seen.last, max(last, seen.last))


class _Map:
    def __init__(self, survey: Survey, every: Sequence[Survey], options: ReadOptions) -> None:
        self._survey, self._every, self._options = survey, every, options
        self._file = survey.file.name
        self._columns = {
            field: survey.roles[role]
            for field, role in (
                ("text", "name"),
                ("parent", "parent"),
                ("word", "type"),
                ("level", "level"),
            )
            if role in survey.roles
        } | {"wkt": "geometry"}
        cells = (survey.value(row, role) for row in survey.rows for role in ("from", "to", "date"))
        self._order = options.date_order or settle_order(cells)
        # A name that stands under several parents in any one map needs its parent to tell it apart.
        self._shared_names = {
            name
            for other in every
            for name, count in Counter(
                n for n, _ in {self._naming(other, r) for r in other.rows}
            ).items()
            if count > 1
        }
        self._ids = {self._id(survey, row) for row in survey.rows}
        self._years: dict[str, list[Period]] = defaultdict(list)
        for row in survey.rows:
            # A date that cannot be read is reported with its feature.
            with suppress(InvalidValueError):
                self._years[self._id(survey, row)] += parse_periods(
                    survey.value(row, "date"), self._order
                )
        self._by_name: dict[str, set[str]] = {}
        for other in every:
            for row in other.rows:
                self._by_name.setdefault(self._naming(other, row)[0], set()).add(
                    self._id(other, row)
                )

    @staticmethod
    def _naming(survey: Survey, row: dict[str, str]) -> tuple[str, str]:
        translated = (row.get(key, "") for key in sorted(survey.translations))
        return survey.value(row, "name") or next(filter(None, translated), ""), survey.value(
            row, "parent"
        )

    def _id(self, survey: Survey, row: dict[str, str]) -> str:
        """Never the feature's own number, which is most often only its place in the file."""
        name, parent = self._naming(survey, row)
        in_full = f"{name}, {parent}" if name in self._shared_names and parent else name
        return survey.value(row, "id") or in_full

    def entries(self) -> Iterator[Entry | Problem]:
        survey = self._survey
        shared = _stretch(survey, self._every, self._options)
        yield from (Problem("warning", kind, text, self._file) for kind, text in survey.assumptions)
        seen: set[object] = set()
        for (line, feature), row in zip(
            features_in(survey.file, self._options), survey.rows, strict=True
        ):
            try:
                for item in list(self._read(feature, row, shared, seen)):
                    if isinstance(item, Place):
                        yield Entry(item, self._file, line, self._columns)
                    else:
                        yield Problem("warning", *item, self._file, line)
            except InvalidValueError as error:
                called = self._id(survey, row) or "with no name"
                yield Problem(
                    "error", "bad-feature", f"the feature {called}: {error}", self._file, line
                )

    def _dated(self, row: dict[str, str], shared: dict[str, Any]) -> dict[str, Any]:
        cells = [self._survey.value(row, role) for role in ("from", "to", "date")]
        if not any(cells):
            return shared
        own: dict[str, Any] = dict(dating(cells[0], cells[1], cells[2], self._order))
        if own["period"] is None and (seen := own["attested"]):
            years = self._years[self._id(self._survey, row)]
            own["period"] = _between(shared["period"] or ALWAYS, seen, years)
        return own

    def _read(
        self, feature: Json, row: dict[str, str], shared: dict[str, Any], seen: set[object]
    ) -> Iterator[Place | tuple[str, str]]:
        from archgraph.geometry.outlines import wkt_of_geojson

        survey, options = self._survey, self._options
        dated = self._dated(row, shared)
        wkt, repair = wkt_of_geojson(feature["geometry"]) if feature.get("geometry") else ("", "")
        name, parent = self._naming(survey, row)
        if not (id_ := self._id(survey, row) or (wkt and f"feature-{fingerprint(wkt)}")):
            raise InvalidValueError("it has neither a name nor a geometry")
        if repair:
            yield "repaired-geometry", f"{id_}: {repair}"
        if (id_, dated.get("period"), dated.get("attested")) in seen and wkt[:5] != "POINT":
            yield (
                "joined-features",
                f"several features are “{id_}”, and are one place; --id-property tells them apart",
            )
        parent_id = self._parent_id(parent) if parent not in ("", name, id_) else ""
        if (
            parent_id
            and parent_id not in self._ids
            and parent not in self._by_name
            and not self._is_reference(parent)
        ):
            yield self._place(parent, [(parent, options.lang)], "", "", dated)
        texts = [
            (survey.value(row, "name"), options.lang),
            *((row.get(k, ""), lang) for k, lang in survey.translations.items()),
        ]
        place = self._place(
            id_,
            texts,
            survey.value(row, "type") or options.place_type,
            survey.value(row, "level") or options.level,
            dated,
        )
        used = {*survey.roles.values(), *survey.translations}
        notes = tuple(
            Note(f"{key}: {value}", "property")
            for key, value in row.items()
            if value and key not in used
        )
        cited = {**dated, "citations": (Citation(survey.file.stem),)}
        yield replace(
            place,
            subordinations=(Subordination(parent_id, **cited),) if parent_id else (),
            locations=(Location(wkt, **cited),) if wkt else (),
            notes=notes,
        )
        if wkt[:5] != "POINT":
            seen.add((id_, dated.get("period"), dated.get("attested")))

    def _is_reference(self, parent: str) -> bool:
        return is_absolute(parent) or parent.isdecimal()

    def _parent_id(self, parent: str) -> str:
        named = self._by_name.get(parent, set())
        if parent in self._ids or not named:
            return parent
        if len(named) > 1:
            raise InvalidValueError(
                f"its parent “{parent}” is the name of several features; use ids"
            )
        return min(named)

    @staticmethod
    def _place(
        id_: str, texts: list[tuple[str, str]], word: str, level: str, dated: dict[str, Any]
    ) -> Place:
        names = []
        for text, lang in texts:
            for position, one in enumerate(filter(None, map(str.strip, text.split("/")))):
                bare, own_word = split_type_word(one)
                word = word or own_word
                names.append(
                    Appellation(bare, lang, "variant" if position else "official", **dated)
                )
        usual = find_type(word) if word else None
        return Place(
            id=id_,
            level=parse_level(level) if level else usual.level if usual else None,
            names=tuple(names),
            types=(Classification(word, **dated),) if word else (),
        )

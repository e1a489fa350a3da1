"""A first look at a map: what the user has not said about its properties and its year."""

import re

from archgraph.dates.parsing import parse_period, settle_order
from archgraph.dates.period import Period
from archgraph.errors import InvalidValueError, UnreadableFileError
from archgraph.formats.headings import has_sign, other_names
from archgraph.formats.mapping import ColumnMapping, heading_key
from archgraph.formats.maps.features import Layer
from archgraph.formats.maps.fields import DATE_FIELDS, Fields
from archgraph.formats.options import ReadOptions
from archgraph.formats.privacy import has_contact, how_to_publish, says_internal, why_private
from archgraph.model.uris import is_absolute

# OpenStreetMap's `type` is that of a relation, and not of a place.
_NO_TYPES = frozenset({"boundary", "multipolygon", "node", "way", "relation"})
_LEVELS = frozenset({"", *"012345"})
_NAME_IN_LANGUAGE = re.compile(r"name[:_]([a-z]{2})", re.IGNORECASE)
# Headings so much our own that they can mean nothing else.
_OWN_HEADING = re.compile(r"(?:former|variant)_name(?::[a-z]{2,3})?|in:.+")
_YEAR_IN_FILE_NAME = re.compile(
    r"(?<![^\W_])(bc)?(1\d{3}|20\d\d)(?![^\W_])|(?<=[a-z])(1\d{3})$", re.I
)
_WORDS = re.compile(r"[^\W\d]{2}")
_CODE = re.compile(r"\S*\d\S*|[A-Z]{2,3}")


class Survey:
    """One layer, understood. Raises UnreadableFileError, naming the options to give, if unclear."""

    def __init__(self, layer: Layer, mapping: ColumnMapping, options: ReadOptions) -> None:
        self.layer = layer
        self.fields = Fields(layer, mapping, options)
        self.rows = self.fields.rows
        self.has_areas = any(feature.is_area for feature in layer.features)
        # The date that the whole map shows.
        self.attested: Period | None = None
        # The kind and text of a warning for each thing that was taken for granted.
        self.assumptions = list(layer.warnings)
        self._options = options
        if self.rows:
            private = _PrivateProperties(layer, self.fields, options, self.assumptions)
            private.before_guessing()
            self._take_usual_properties()
            self._take_further_names()
            self._find_date()
            if not self.fields.has_names:
                self._find_names()
            if "id" not in self.fields.asked:
                self._check_ids()
            self._find_parents_own()
            private.before_keeping()
        else:
            self.assumptions.append(("empty-file", "the map has no features"))
        cells = (row[name] for row in self.rows for name in DATE_FIELDS)
        self.date_order = options.date_order or settle_order(cells)

    def _take_usual_properties(self) -> None:
        fields = self.fields
        by_lower = {key.lower(): key for key in reversed(fields.keys)}
        # An id may be the name too, but `--column name:en=name` must not give the name twice.
        spoken_for = {k for n, keys in fields.read_from.items() if n != "id" for k in keys}
        # What was said of every feature is not overruled by a property with the usual name.
        said = {"level": self._options.level, "type": self._options.place_type}
        for name, usual in other_names("map").items():
            present = (by_lower[each] for each in usual if each in by_lower)
            free = (k for k in present if name == "id" or k not in spoken_for)
            key = next((k for k in free if self._suits(name, k)), None)
            if key and name not in fields.asked and not said.get(name):
                fields.take(name, key)

    def _suits(self, name: str, key: str) -> bool:
        """Other maps use these words in other senses, as Natural Earth does LEVEL."""
        if key in self.fields.withheld:
            return False
        if name == "level":
            return key == "level" and self.fields.column(key) <= _LEVELS
        if name == "population":
            return all(
                text.isdecimal() and len(text) < 12 for text in self.fields.column(key) - {""}
            )
        return name != "type" or not self.fields.column(key) & _NO_TYPES

    def _take_further_names(self) -> None:
        fields = self.fields
        # `--name-property NAME_EN` gives the plain name, and the property is still English.
        plain = [key for name in ("id", "name") for key in fields.read_from.get(name, ())]
        for key in sorted({*fields.unused(), *plain}):
            found = _NAME_IN_LANGUAGE.fullmatch(key)
            name = f"name:{found[1].lower()}" if found else heading_key(key)
            is_name = found and any(map(_WORDS.search, fields.column(key)))
            if (is_name or _OWN_HEADING.fullmatch(name)) and name not in fields.asked:
                fields.take(name, key)

    def _check_ids(self) -> None:
        """Features' own ids count if parents refer to them. An id that many share is none."""
        fields = self.fields
        if not fields.has("id"):
            parents = {row["parent"] for row in self.rows} - {""}
            if parents & {row.feature.own_id for row in self.rows}:
                fields.read_from["id"] = []
                for row in self.rows:
                    row.texts["id"] = [row.feature.own_id]
        elif not fields.has(*DATE_FIELDS):
            names: dict[str, str] = {}
            for row in self.rows:
                if row["id"] and row.name and names.setdefault(row["id"], row.name) != row.name:
                    message = (
                        f"“{fields.read_from['id'][0]}” is not taken for an id, as "
                        f"“{names[row['id']]}” and “{row.name}” share one; --id-property "
                        "insists on it"
                    )
                    self.assumptions.append(("assumed-id", message))
                    fields.drop("id")
                    return

    def _find_names(self) -> None:
        fields, worded = self.fields, self._worded()
        if len(worded) > 1:
            name, *others = worded
            guess = f"--name-property {name}"
            # A parent has fewer values than its children.
            if fewer := [k for k in others if len(fields.column(k)) < len(fields.column(name))]:
                guess += f" --parent-property {fewer[0]}"
            if self.has_areas and not (self._options.start or self._options.end):
                guess += " --from YEAR --to YEAR"
            raise UnreadableFileError(
                f"say where the names are, perhaps with {guess}. {fields.offer()}"
            )
        if worded:
            fields.take("name", worded[0])
            message = f"names are taken from “{worded[0]}”; --name-property chooses another"
            self.assumptions.append(("assumed-name", message))

    def _worded(self) -> list[str]:
        """The properties that hold words and not codes, the likeliest to be the name first."""
        counts = {
            key: sum(bool(_WORDS.search(v)) and not _CODE.fullmatch(v) for v in column)
            for key in self.fields.unused()
            if (column := self.fields.column(key))
        }
        worded = [key for key, count in counts.items() if count]
        return sorted(worded, key=lambda key: ("name" not in key.lower(), -counts[key]))

    def _find_parents_own(self) -> None:
        """Mark each nameless area that is the outline of its parent.

        Say that a map of districts has an area with the province "Baden" and no district's name.
        That area is Baden itself, which had no districts. If the map also has districts of Baden,
        the nameless area is the whole province only if they all lie inside it.
        """
        nameless = [r for r in self.rows if r.above and not r.name and r.feature.is_area]
        if not (nameless and self.fields.has_names):
            return
        drawn = {text for row in self.rows for text in (row.name, row["id"])}
        children: dict[str, list[int]] = {}
        for position, row in enumerate(self.rows):
            if row.name and row.feature.wkt:
                children.setdefault(row.above, []).append(position)
        for row in nameless:
            outline, parent = row.feature.shape(), row["parent"]
            if parent and (parent in drawn or is_absolute(parent) or parent.isdecimal()):
                continue
            others = (self.rows[each].feature.shape() for each in children.get(row.above, ()))
            if outline and all(outline.covers(o.representative_point()) for o in others if o):
                row.is_parents_own = True

    def _find_date(self) -> None:
        options = self._options
        dated = self.fields.has(*DATE_FIELDS)
        years = list(_YEAR_IN_FILE_NAME.finditer(self.layer.stem))
        try:
            if options.attested:
                self.attested = parse_period(options.attested, options.date_order)
            elif not dated and len(years) == 1:
                (found,) = years
                year = (found[2] or found[3]) + (" BCE" if found[1] else "")
                self.attested = parse_period(year)
                message = (
                    f"the map is taken to show {year}, from its name; --attested gives another date"
                )
                self.assumptions.append(("assumed-year", message))
        except InvalidValueError as error:
            raise UnreadableFileError(f"--attested: {error}") from None
        if not (dated or self.attested or options.start or options.end):
            self._say_undated([key for key in self.fields.keys if has_sign(key, "date")])

    def _say_undated(self, likely: list[str]) -> None:
        message = "the map has no date, and is taken to hold at all times; "
        if likely:
            message += (
                f"if {' or '.join(f'“{key}”' for key in likely[:4])} dates its features, "
                "give --date-property, or --from-property and --to-property"
            )
        else:
            message += "--attested, --from and --to date it"
        if likely or self.has_areas:
            self.assumptions.append(("undated-map", message))


class _PrivateProperties:
    """Keeps private properties from being published, as `formats.privacy` does for a table.

    It adds to `fields.withheld`, and to the kinds and texts of the layer's `warnings`.
    """

    def __init__(
        self, layer: Layer, fields: Fields, options: ReadOptions, warnings: list[tuple[str, str]]
    ) -> None:
        self._layer = layer
        self._fields = fields
        self._ignored = options.ignored
        self._loads_internal = options.audience == "internal"
        self._warnings = warnings

    def before_guessing(self) -> None:
        """What is left out here is not read as a name or a note either, whatever it is called."""
        for key in self._fields.unused():
            if self._ignored.has("column", key, self._layer.stem):
                self._leave_out(key, "ignored-column", "an earlier import ignored it")
        mapped = {key for keys in self._fields.read_from.values() for key in keys}
        for key in self._fields.keys:
            if key in self._fields.withheld and key not in mapped:
                self._ignored.note_left_out("column", key, self._layer.stem)
            else:
                self._ignored.note_read("column", key, self._layer.stem)
        if not self._loads_internal:
            for key in self._fields.unused():
                if says_internal(key):
                    self._leave_out(key, "private-column", why_private(key))

    def before_keeping(self) -> None:
        """The properties that are still unused would be kept as notes."""
        for key in self._fields.unused():
            if self._ignored.has_all_unmapped():
                self._leave_out(key, "ignored-column", "an earlier import ignored it")
            elif not self._loads_internal:
                self._screen(key)

    def _screen(self, key: str) -> None:
        every = [
            feature.properties for feature in self._layer.features if key in feature.properties
        ]
        if reason := why_private(key, (properties[key] for properties in every)):
            self._leave_out(key, "private-column", reason)
        elif reachable := [properties for properties in every if has_contact(properties[key])]:
            for properties in reachable:
                del properties[key]
            message = (
                f"“{key}” is left out where it has a telephone number or an e-mail address "
                f"({len(reachable):,}); {how_to_publish(key)}"
            )
            self._warnings.append(("private-cell", message))

    def _leave_out(self, key: str, kind: str, reason: str) -> None:
        self._fields.withheld.add(key)
        message = f"the property “{key}” is left out, as {reason}; {how_to_publish(key)}"
        self._warnings.append((kind, message))

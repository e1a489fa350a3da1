"""A first pass over a map: which property is what, which features are namesakes, and its year."""

import re
from collections import Counter
from dataclasses import dataclass, field

from archgraph.dates.parsing import parse_period
from archgraph.dates.period import Period
from archgraph.errors import InvalidValueError, UnreadableFileError
from archgraph.formats.options import ReadOptions
from archgraph.formats.reading.features import Json, as_text, features_in
from archgraph.formats.reading.files import InputFile

# For each role, the properties that have it with no option given, in lower case.
_USUAL = {
    "id": ("id",),
    "name": ("name", "title", "toponym", "назва", "название", "nazwa"),
    "parent": ("parent",),
    "type": ("type",),
    "level": ("level",),
    "from": ("from", "start", "start_date", "valid_from"),
    "to": ("to", "end", "end_date", "valid_to"),
    "date": ("attested",),
}
NAME_IN_LANGUAGE = re.compile(r"name[:_]([a-z]{2})", re.IGNORECASE)
_YEAR_IN_FILE_NAME = re.compile(
    r"(?<![^\W_])(bc)?(1\d{3}|20\d\d)(?![^\W_])|(?<=[a-z])(1\d{3})$", re.I
)


def properties_of(feature: Json) -> dict[str, object]:
    found = feature.get("properties")
    return (
        {str(key).strip(): value for key, value in found.items()} if isinstance(found, dict) else {}
    )


@dataclass
class Survey:
    file: InputFile
    # The property that has each role, where one does.
    roles: dict[str, str] = field(default_factory=dict)
    # Properties with a name in a language, and that language.
    translations: dict[str, str] = field(default_factory=dict)
    # The features' identifiers and texts, without their geometries.
    rows: list[dict[str, str]] = field(default_factory=list)
    has_areas: bool = False
    attested: Period | None = None
    # What was taken for granted, to be said in warnings.
    assumptions: list[tuple[str, str]] = field(default_factory=list)

    def value(self, row: dict[str, str], role: str) -> str:
        return row.get(self.roles.get(role, ""), "")


def surveyed(file: InputFile, options: ReadOptions) -> Survey:
    """Raises UnreadableFileError, naming the options to give, if the map is unclear."""
    survey = Survey(file)
    for _, feature in features_in(file, options):
        survey.rows.append({key: as_text(value) for key, value in properties_of(feature).items()})
        geometry = feature.get("geometry")
        survey.has_areas |= isinstance(geometry, dict) and "Point" not in str(geometry.get("type"))
    keys = list(dict.fromkeys(key for row in survey.rows for key in row))
    by_lower = {key.lower(): key for key in reversed(keys)}
    for role, usual in _USUAL.items():
        if asked := getattr(options, f"{role}_property", ""):
            if asked not in keys and asked.lower() not in by_lower:
                raise UnreadableFileError(
                    f"--{role}-property: no feature has “{asked}”. {_offer(survey, keys)}"
                )
            survey.roles[role] = asked if asked in keys else by_lower[asked.lower()]
        elif found := next((by_lower[name] for name in usual if name in by_lower), None):
            survey.roles[role] = found
    survey.translations = {
        key: m[1].lower() for key in keys if (m := NAME_IN_LANGUAGE.fullmatch(key))
    }
    _date(survey, options)
    if "name" not in survey.roles and not survey.translations and (worded := _worded(survey, keys)):
        if len(worded) > 1:
            guess = f"--name-property {worded[0]} --parent-property {worded[1]}"
            dates = (
                ""
                if options.start or options.end or not survey.has_areas
                else " --from YEAR --to YEAR"
            )
            raise UnreadableFileError(
                f"say where the names are, perhaps with {guess}{dates}. {_offer(survey, keys)}"
            )
        survey.roles["name"] = worded[0]
        survey.assumptions.append(
            ("assumed-name", f"names are taken from “{worded[0]}”; --name-property chooses another")
        )
    return survey


def _worded(survey: Survey, keys: list[str]) -> list[str]:
    """The properties that hold words, the one with most different ones first."""
    counts = Counter(
        {
            key: len({v for row in survey.rows if re.search(r"[^\W\d]{2}", v := row.get(key, ""))})
            for key in keys
        }
    )
    return [
        key for key, count in counts.most_common() if count and key not in survey.roles.values()
    ]


def _offer(survey: Survey, keys: list[str]) -> str:
    samples = (
        (key, next((row[key] for row in survey.rows if row.get(key)), "")) for key in keys[:20]
    )
    return "The properties are: " + ", ".join(f"{key} (“{value[:30]}”)" for key, value in samples)


def _date(survey: Survey, options: ReadOptions) -> None:
    dated = survey.roles.keys() & {"from", "to", "date"}
    try:
        if options.attested:
            survey.attested = parse_period(options.attested, options.date_order)
        elif not dated and len(found := list(_YEAR_IN_FILE_NAME.finditer(survey.file.stem))) == 1:
            year = (found[0][2] or found[0][3]) + (" BCE" if found[0][1] else "")
            survey.attested = parse_period(year)
            message = (
                f"the map is taken to show {year}, from its name; --attested gives another date"
            )
            survey.assumptions.append(("assumed-year", message))
    except InvalidValueError as error:
        raise UnreadableFileError(f"--attested: {error}") from None

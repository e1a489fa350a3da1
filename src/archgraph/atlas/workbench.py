"""The places of an atlas while its steps work on them. Ids are bare until they are dealt out."""

import json
import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from msgspec.structs import replace

from archgraph import limits
from archgraph.atlas.downloads import SourceFiles
from archgraph.atlas.recipe import Recipe
from archgraph.dates.period import Period
from archgraph.errors import RequestError, UnreadableFileError
from archgraph.formats.mapping import ColumnMapping
from archgraph.formats.maps.features import Feature
from archgraph.formats.options import ReadOptions
from archgraph.formats.reading.encodings import decode_leniently
from archgraph.index.places.histories import History
from archgraph.model import Appellation, Citation, Location, Place, Problem, Source
from archgraph.names.folding import fold

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

# The fields of a place that hold statements.
STATEMENTS = ("names", "types", "subordinations", "locations", "connections")
# Each name is compared in every edition and with every map. There is room for a large country's.
folded = lru_cache(maxsize=2**17)(fold)


class Drawing(NamedTuple):
    """An outline as parents are inferred from it: not simplified, and less its margin."""

    shape: "BaseGeometry"
    reach_km: float
    # Land that is known to be another's, where the outline does not reach.
    barred: "BaseGeometry | None" = None
    # It makes a second parent, as an occupier's outline does.
    beside: bool = False


class DoubtfulLand(NamedTuple):
    """Land that a unit may have held on some days, though no map shows how much of it."""

    unit: str
    days: tuple[int, int]
    shape: "BaseGeometry"
    citations: tuple[Citation, ...]


class Workbench:
    """What the steps share."""

    def __init__(self, recipe: Recipe, files: SourceFiles) -> None:
        self.recipe = recipe
        self.files = files
        self.places: dict[str, Place] = {}
        self.sources = {
            each.id: Source(id=each.id, title=each.title, url=each.url) for each in recipe.sources
        }
        self.drawings: dict[Location, Drawing] = {}
        self.doubtful_lands: list[DoubtfulLand] = []
        # The file and line where each place was first met, for messages.
        self.first_met: dict[str, tuple[str | None, int | None]] = {}
        # The recipe's sources that have added to each place, for the credits.
        self.contributors: dict[str, set[str]] = {}
        # How many rows or features were not used, by file and reason.
        self.left_out: Counter[tuple[str, str]] = Counter()
        # What the readers had to say of the files.
        self.warnings: list[Problem] = []
        # Several steps may draw from one map, which is then read once. By path and layer.
        self.maps: dict[tuple[Path, str], list[Feature]] = {}

    def options(self, source: str, mapping: dict[str, Any]) -> ReadOptions:
        """How to read a file. What a mapping does not name is not wanted in an atlas."""
        table = {"ignore": "*", **mapping} if mapping.get("columns") else mapping
        (origin,) = (each for each in self.recipe.sources if each.id == source)
        return ReadOptions(
            encoding=origin.encoding,
            lang=origin.language or self.recipe.language,
            mapping=ColumnMapping.from_toml(table),
        )

    def add(self, part: Place, source: str) -> None:
        """Add to the place of this id, or make it. Of single values, the first stands."""
        self.contributors.setdefault(part.id, set()).add(source)
        if (known := self.places.get(part.id)) is None:
            self.places[part.id] = part
            return
        changes: dict[str, Any] = {}
        for field in Place.__struct_fields__:
            own, new = getattr(known, field), getattr(part, field)
            if isinstance(new, tuple) and new:
                changes[field] = tuple(dict.fromkeys(own + new))
            elif own is None:
                changes[field] = new
        self.places[part.id] = replace(known, **changes)

    def change(self, id_: str, **fields: Any) -> None:
        self.places[id_] = replace(self.places[id_], **fields)

    def among(self, pattern: str) -> list[str]:
        """The ids that a regular expression fits as a whole."""
        if not (ids := list(filter(re.compile(pattern).fullmatch, self.places))):
            raise RequestError(f"no place so far has an id that fits “{pattern}”")
        return ids

    def history(self, id_: str) -> History:
        """The place's statements with their days. Dates that only an act gives are not known."""
        return History([self.places[id_]], lambda act: None)

    def life(self, id_: str) -> Period:
        return self.history(id_).life


class Join:
    """Finds the known place that a row means, by a part that their ids share."""

    def __init__(self, part: str, ids: Iterable[str]) -> None:
        self._part = re.compile(part)
        self._ids: dict[str, list[str]] = {}
        for id_ in ids:
            if found := self._part.search(id_):
                self._ids.setdefault(found[0], []).append(id_)

    def find(self, id_: str) -> str | None:
        """None if no place shares the part, or if several do and none has this very id."""
        found = self._part.search(id_)
        fitting = self._ids.get(found[0], []) if found else []
        if id_ in fitting:
            return id_
        return fitting[0] if len(fitting) == 1 else None


def unreadable(path: Path, error: UnreadableFileError) -> RequestError:
    """The same error, with the file and the line."""
    line = f", line {error.line}" if error.line else ""
    return RequestError(f"{path}{line}: {error}")


def without_repeats(names: Iterable[Appellation]) -> tuple[Appellation, ...]:
    """Drop each undated further name that says no more than another of the same spelling."""

    def weight(name: Appellation) -> tuple[bool, bool, bool, bool]:
        dated = bool(name.period or name.attested)
        return name.name_kind == "official", dated, name.name_kind == "former", bool(name.lang)

    kept: list[Appellation] = []
    languages: dict[str, set[str]] = {}
    # A recipe writes `und` to keep its own language off a column.
    plain = (replace(name, lang="") if name.lang == "und" else name for name in names)
    for name in sorted(dict.fromkeys(plain), key=weight, reverse=True):
        said_in = languages.setdefault(folded(name.text), set())
        repeats = name.lang in said_in or (bool(said_in) and not name.lang)
        if any(weight(name)[:2]) or not repeats:
            kept.append(name)
            said_in.add(name.lang)
    return tuple(kept)


def read_json(path: Path, numbers_as_text: bool = False) -> Any:
    """A source's file. Raises RequestError, with the line, if it is not JSON."""
    number = str if numbers_as_text else None
    try:
        return json.loads(decode_leniently(path.read_bytes()), parse_float=number, parse_int=number)
    except json.JSONDecodeError as error:
        raise RequestError(f"{path}, line {error.lineno}: it is not JSON: {error.msg}") from None
    except RecursionError:
        raise RequestError(f"{path}: the JSON is nested more than {limits.NESTING} deep") from None

"""A recipe: its sources, its datasets and its `steps`. See `docs/gazetteers/recipes.md`."""

import re
import tomllib
from collections.abc import Iterator
from datetime import date
from pathlib import Path, PurePosixPath
from typing import Annotated, Any

import msgspec
from msgspec import Meta, field

from archgraph.atlas.recipe_parts import Part, Text, check_patterns
from archgraph.atlas.recipe_parts import Stretch as Stretch
from archgraph.atlas.recipe_parts import period_of as period_of
from archgraph.atlas.steps import Edition as Edition
from archgraph.atlas.steps import EditionsStep as EditionsStep
from archgraph.atlas.steps import MapStep as MapStep
from archgraph.atlas.steps import PlacesStep as PlacesStep
from archgraph.atlas.steps import Step as Step
from archgraph.atlas.steps import UnitRule as UnitRule
from archgraph.errors import RequestError
from archgraph.formats.mapping import ColumnMapping
from archgraph.formats.reading.encodings import decode_leniently
from archgraph.model.uris import is_dataset_name

_SHIPPED = Path(__file__).parent / "recipes"
_CHECKSUM_LINE = re.compile(r"([0-9a-f]{64}) [ *](.+)")

Checksum = Annotated[str, Meta(pattern="^[0-9a-f]{64}$")]


class File(Part, frozen=True, kw_only=True):
    """A file to download. `path` follows the source's address; `name` is what it is saved as."""

    name: Text
    sha256: Checksum
    path: str = ""

    def __post_init__(self) -> None:
        saved = PurePosixPath(self.name)
        if saved.is_absolute() or ".." in saved.parts or re.search(r"[\\:]", self.name):
            raise ValueError(f"the name “{self.name}” leads out of the folder of downloads")


class Origin(Part, frozen=True, kw_only=True):
    """A `[[source]]`: whose data it is, and where it is published.

    With no address, its files lie beside the recipe.
    """

    id: Text
    title: Text
    credit: Text
    licence: Text
    url: str = ""
    # Of its text files, where it cannot be told from their bytes.
    encoding: str = ""
    # Of its names that state none, where that is not the recipe's language.
    language: str = ""
    address: str = ""
    # Further addresses of the same files.
    mirrors: tuple[str, ...] = ()
    # If its files cannot be had, the atlas is built without the steps that read them.
    optional: bool = False
    files: tuple[File, ...] = ()
    # For many files: a list beside the recipe as `sha256sum` writes it, and the folder to save in.
    checksums: str = ""
    folder: str = ""

    def __post_init__(self) -> None:
        addresses = (self.address, *self.mirrors) if self.files or self.checksums else ()
        if not all(each.startswith(("https://", "http://")) for each in addresses):
            raise ValueError("files to download need an address that starts with https://")


class Dataset(Part, frozen=True, kw_only=True):
    """One of the datasets that the atlas writes. A place goes to the first whose `ids` fit."""

    name: str
    title: Text
    licence: str = ""
    ids: str = ".*"

    def __post_init__(self) -> None:
        check_patterns(self.ids)
        if not is_dataset_name(self.name):
            raise ValueError(f"“{self.name}” cannot name a dataset")


class Recipe(Part, frozen=True, kw_only=True):
    """A whole recipe."""

    title: Text
    # Of the names that state none.
    language: str = ""
    # How far a stored outline may stray from the map's. Parents are inferred from the map's own.
    simplify_metres: Annotated[float, Meta(ge=0)] = 200
    datasets: Annotated[tuple[Dataset, ...], Meta(min_length=1)] = field(name="dataset")
    # The dataset of inferred parents. Without it, none are inferred.
    inferred: Dataset | None = None
    # The ids of states and lands whose districts no map has. No neighbour's reach enters them.
    undivided: str = ""
    sources: tuple[Origin, ...] = field(name="source")
    steps: Annotated[tuple[Step, ...], Meta(min_length=1)] = field(name="step")

    def __post_init__(self) -> None:
        check_patterns(self.undivided)
        ids = [source.id for source in self.sources]
        names = [each.name for each in (*self.datasets, self.inferred) if each]
        for listed in (ids, names):
            if twice := next((each for each in listed if listed.count(each) > 1), None):
                raise ValueError(f"“{twice}” names two sources or two datasets")
        for reading in self._readings():
            if reading.source and reading.source not in ids:
                raise ValueError(f"no source is called “{reading.source}”")

    def _readings(self) -> Iterator[Any]:
        return (reading for step in self.steps for reading in step.readings())

    def home_of(self, id_: str) -> str:
        """The name of the dataset that a place goes to."""
        for dataset in self.datasets:
            if re.fullmatch(dataset.ids, id_):
                return dataset.name
        raise RequestError(f"the id “{id_}” fits the `ids` of no dataset")


def shipped_recipes() -> dict[str, Path]:
    """The atlases that come with the program, by name."""
    return {path.parent.name: path for path in sorted(_SHIPPED.glob("*/recipe.toml"))}


def find_recipe(name: str) -> Path:
    """The recipe of a shipped atlas, or else a file, or the `recipe.toml` of a folder."""
    shipped = shipped_recipes()
    for path in (shipped.get(name.lower()), Path(name), Path(name) / "recipe.toml"):
        if path and path.is_file():
            return path
    raise RequestError(f"“{name}” is no recipe file, and no atlas: there is {', '.join(shipped)}")


def read_recipe(path: Path) -> Recipe:
    """Raises RequestError, which names the file and the key, if the recipe is wrong."""
    try:
        text = decode_leniently(path.read_bytes()).replace("\r\n", "\n")
        recipe = msgspec.convert(_dates_as_text(tomllib.loads(text)), Recipe)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise RequestError(f"{path} is not valid TOML: {error}") from None
    except msgspec.ValidationError as error:
        # People count the steps from one.
        message = re.sub(r"\[(\d+)\]", lambda n: f" {int(n[1]) + 1}", str(error))
        raise RequestError(f"{path}: {message.replace('`$.', '`')}") from None
    for reading in recipe._readings():
        ColumnMapping.from_toml(reading.mapping, str(path))
    return recipe


def _dates_as_text(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _dates_as_text(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_dates_as_text(each) for each in value]
    return value.isoformat() if isinstance(value, date) else value


def files_of(source: Origin, recipe_folder: Path) -> list[File]:
    """All the files that a source has to download."""
    files = list(source.files)
    if not source.checksums:
        return files
    path = recipe_folder / source.checksums
    for number, line in enumerate(decode_leniently(path.read_bytes()).splitlines(), 1):
        try:
            if found := _CHECKSUM_LINE.fullmatch(line.strip()):
                name = str(PurePosixPath(source.folder, found[2]))
                files.append(File(name=name, sha256=found[1], path=found[2]))
            elif line.strip():
                raise ValueError("it is not a SHA-256 checksum, two spaces and a file's name")
        except ValueError as error:
            raise RequestError(f"{path}, line {number}: {error}") from None
    return files

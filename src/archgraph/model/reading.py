"""What a reader yields: entities and problems, each with its place in a file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Literal

from msgspec import Struct

from archgraph.model.base import Entity


class Problem(Struct, frozen=True, gc=False):
    """An error refuses the import, or with `--skip-invalid` leaves out what it is about."""

    severity: Literal["error", "warning"]
    # A slug such as `bad-date`. Many warnings of one kind are summed up.
    kind: str
    message: str
    file: str | None = None
    line: int | None = None
    column: str | None = None


class Entry(Struct, frozen=True, gc=False):
    """An entity, or a part of one: entries of one kind and id add up.

    Records are the exception: two with one id are an error that names both lines. A row with an
    error yields the problem and no entry.
    """

    entity: Entity
    file: str | None = None
    line: int | None = None
    # The file's own heading for each field of the model, for messages. One mapping serves a file.
    columns: Mapping[str, str] | None = None
    # The master of an image.
    attachment: Path | None = None

"""The schema of the index: a file is a class, which its builder fills and its reader gets back.

    class Postings(Table):
        record: Ranks
        first: Days

    class Example(Columns):
        postings: Grouped[Postings]
        titles: Blobs
        languages: list[str]

    write_file(path, Example(postings, titles, languages))
    read_file(path, Example).postings.of(place).record

A field is a column (see `columns`), `Blobs`, other `Columns`, or a dictionary of any of these.
Anything else is a small fact, which is kept in the file's header and decoded when it is opened.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Generic, Self, TypeVar, get_args, get_origin, get_type_hints

import msgspec
import numpy as np
from msgspec.structs import astuple

from archgraph.index.arrays.bundle import Array, Blobs, Bundle, write_bundle
from archgraph.index.arrays.columns import Offsets
from archgraph.index.arrays.rows import expand, offsets_of, order_by


class Columns(msgspec.Struct, eq=False):
    """Named parts of a file."""


class Table(Columns):
    """Columns of one length."""

    @classmethod
    def from_rows(cls, rows: Iterable[tuple[Any, ...]]) -> Self:
        found = np.fromiter(rows, _row_type(cls))
        return cls(*(np.ascontiguousarray(found[name]) for name in cls.__struct_fields__))

    @classmethod
    def empty(cls) -> Self:
        return cls(*_empty_columns(cls))

    @classmethod
    def joined(cls, parts: Iterable[Self]) -> Self:
        """The rows of all the parts, one part after another."""
        by_column = zip(*map(astuple, (cls.empty(), *parts)), strict=True)
        return cls(*(np.concatenate(c, dtype=c[0].dtype, casting="unsafe") for c in by_column))

    def __len__(self) -> int:
        return len(getattr(self, self.__struct_fields__[0]))

    def __getitem__(self, rows: Array | slice) -> Self:
        """Some rows: by a slice, by their positions, or by a flag for each."""
        if isinstance(rows, slice):
            return type(self)(*[column[rows] for column in astuple(self)])
        positions = rows.nonzero()[0] if rows.dtype == bool else rows
        return type(self)(*[column.take(positions) for column in astuple(self)])

    def tuples(self) -> Iterator[tuple[Any, ...]]:
        return zip(*[column.tolist() for column in astuple(self)], strict=True)


T = TypeVar("T", bound=Table)
C = TypeVar("C", bound=Columns)


class Grouped(Columns, Generic[T]):
    """A table in which the rows of each place, say, stand together. Groups count from nought."""

    offsets: Offsets
    rows: T

    def of(self, group: int) -> T:
        return self.rows[self.span(group)]

    def span(self, group: int) -> slice:
        return slice(self.offsets.item(group), self.offsets.item(group + 1))

    def has(self, group: int) -> bool:
        """Whether the group has any rows."""
        return bool(self.offsets.item(group) < self.offsets.item(group + 1))

    def join(self, groups: Array) -> tuple[Array, T]:
        """The rows of all these groups, each with the position of its group in `groups`."""
        positions, rows = expand(self.offsets, groups)
        return positions, self.rows[rows]

    def sizes(self) -> Array:
        return np.diff(self.offsets)

    def groups(self) -> Array:
        """For each row, its group."""
        return np.repeat(np.arange(len(self.offsets) - 1, dtype=np.int32), self.sizes())


def group(rows: T, by: Array, size: int, then_by: Array | None = None) -> Grouped[T]:
    """`size` groups. Within each, rows stand in order of `then_by`, or else as they came."""
    order = order_by(by) if then_by is None else order_by(by, then_by)
    return Grouped(offsets_of(by, size), rows[order])


def write_file(path: Path, content: Columns) -> None:
    arrays: dict[str, Array] = {}
    facts: dict[str, object] = {}

    def put(name: str, hint: Any, value: Any) -> None:
        if get_origin(hint) is Annotated:
            arrays[name] = np.asarray(value, get_args(hint)[1])
        elif hint is Blobs:
            arrays[f"{name}.bytes"], arrays[f"{name}.offsets"] = value.content, value.offsets
        elif _is_columns(hint):
            for field, inner in _fields(hint):
                put(f"{name}.{field}", inner, getattr(value, field))
        elif _is_dictionary_of_parts(hint):
            facts[name] = list(value)
            for position, part in enumerate(value.values()):
                put(f"{name}.{position}", get_args(hint)[1], part)
        else:
            facts[name] = value

    put("", type(content), content)
    write_bundle(path, arrays, facts)


def read_file(path: Path, cls: type[C]) -> C:
    """The columns are mapped, not read. They are safe to share between threads."""
    bundle = Bundle(path)

    def get(name: str, hint: Any) -> Any:
        if get_origin(hint) is Annotated:
            return bundle[name]
        if hint is Blobs:
            return bundle.blobs(name)
        if _is_columns(hint):
            parts = [get(f"{name}.{field}", inner) for field, inner in _fields(hint)]
            return (get_origin(hint) or hint)(*parts)
        if _is_dictionary_of_parts(hint):
            keys = enumerate(bundle.facts[name])
            return {key: get(f"{name}.{position}", get_args(hint)[1]) for position, key in keys}
        return msgspec.convert(bundle.facts[name], hint)

    content: C = get("", cls)
    return content


def _is_columns(hint: Any) -> bool:
    cls = get_origin(hint) or hint
    return isinstance(cls, type) and issubclass(cls, Columns)


def _is_dictionary_of_parts(hint: Any) -> bool:
    if get_origin(hint) is not dict:
        return False
    part = get_args(hint)[1]
    return get_origin(part) is Annotated or part is Blobs or _is_columns(part)


@cache
def _fields(hint: Any) -> Sequence[tuple[str, Any]]:
    """Each field's name and type. In `Grouped[Postings]`, the type of `rows` is `Postings`."""
    cls = get_origin(hint) or hint
    given = dict(zip(getattr(cls, "__parameters__", ()), get_args(hint), strict=True))

    def filled_in(inner: Any) -> Any:
        if isinstance(inner, TypeVar):
            return given[inner]
        if get_origin(inner) is list:
            return list[filled_in(get_args(inner)[0])]  # type: ignore[misc]
        return inner

    hints = get_type_hints(cls, include_extras=True)
    return [(name, filled_in(hints[name])) for name in cls.__struct_fields__]


@cache
def _empty_columns(cls: Any) -> tuple[Array, ...]:
    return astuple(cls.from_rows(()))


@cache
def _row_type(cls: Any) -> np.dtype[Any]:
    return np.dtype([(name, get_args(hint)[1]) for name, hint in _fields(cls)])

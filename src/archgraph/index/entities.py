"""One dataset's entities, by number and by reference."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, Generic, TypeVar

import msgspec
import numpy as np

from archgraph.index.arrays.columns import Bytes, Tokens
from archgraph.index.arrays.packed import Packed, PackedBlobs
from archgraph.index.arrays.reference_numbers import Lookup, token_of, token_of_uuid, tokens_for
from archgraph.index.arrays.tables import Columns, read_file, write_file
from archgraph.model import ENTITY_CLASSES, Entity, Record
from archgraph.model.assembly import add_up
from archgraph.model.base import uuid_of
from archgraph.model.privacy import split_private

E = TypeVar("E", bound=Entity)

_UUID_LENGTH = 36
_DECODERS: dict[str, msgspec.msgpack.Decoder[Any]] = {
    kind: msgspec.msgpack.Decoder(cls) for kind, cls in ENTITY_CLASSES.items()
}


class _EntityFile(Columns):
    # Each entity's two halves as MessagePack. A half that does not exist is empty.
    public: Packed
    private: Packed
    references: Lookup
    # The UUIDs of the keys, as text, end to end.
    uuids: Bytes
    key_tokens: Tokens
    # The token of an entity's own URI, or where it has none, of its key.
    uri_tokens: Tokens


def write_entities(path: Path, entities: Sequence[Entity]) -> None:
    """Entities of one kind. Each one's number is its position among them."""
    write_file(path, _file_of(entities))


def _file_of(entities: Sequence[Entity]) -> _EntityFile:
    """The entities' public and private halves, and a look-up by all that may name them."""
    encode = msgspec.msgpack.Encoder().encode
    halves = [split_private(entity) for entity in entities]
    uuids = [uuid_of(entity.key) for entity in entities]
    key_tokens = [token_of_uuid(uuid) for uuid in uuids]
    uri_tokens = key_tokens.copy()
    numbers = {token: number for number, token in enumerate(key_tokens)}
    for number, entity in enumerate(entities):
        if entity.own_uri:
            uri_tokens[number] = token_of(entity.own_uri)
            numbers.setdefault(uri_tokens[number], number)
        if isinstance(entity, Record):
            # A record's id is most often its code, so its old key and URI follow from the old code.
            for other in entity.other_codes:
                if other.former:
                    numbers.setdefault(token_of(f"{entity.dataset}:{other.code}"), number)
        if entity.KIND not in ("place", "person"):
            for identifier in entity.same_as:
                numbers.setdefault(tokens_for(identifier)[1], number)
    return _EntityFile(
        public=Packed.of(encode(public) if public else b"" for public, _ in halves),
        private=Packed.of(encode(private) if private else b"" for _, private in halves),
        references=Lookup.of(numbers),
        uuids=np.frombuffer("".join(uuids).encode(), np.uint8),
        key_tokens=np.array(key_tokens, np.int64),
        uri_tokens=np.array(uri_tokens, np.int64),
    )


class Entities(Generic[E]):
    """The entities of one kind. Only `whole` gives anything that is private."""

    def __init__(self, path: Path, cls: type[E]) -> None:
        file = read_file(path, _EntityFile)
        self._decode = _DECODERS[cls.KIND].decode
        self.public, self.private = PackedBlobs(file.public), PackedBlobs(file.private)
        self.lookup = file.references
        self.key_tokens, self.uri_tokens = file.key_tokens, file.uri_tokens
        self._uuids = memoryview(file.uuids.data)

    def __len__(self) -> int:
        return len(self.public)

    def __getitem__(self, number: int) -> E:
        entity: E = self._decode(self.public[number])
        return entity

    def __iter__(self) -> Iterator[E]:
        return (self._decode(blob) for blob in self.public if blob)

    def published(self, number: int) -> bool:
        return not self.public.is_empty(number)

    def whole(self, number: int) -> E:
        blobs = self.public[number], self.private[number]
        entity: E = add_up([self._decode(blob) for blob in blobs if blob])
        return entity

    def uuid(self, number: int) -> str:
        return str(self._uuids[number * _UUID_LENGTH : (number + 1) * _UUID_LENGTH], "ascii")

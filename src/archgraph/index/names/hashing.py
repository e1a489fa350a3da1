"""The short stand-ins for words that the builder files and the reader looks up."""

import zlib
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache

import numpy as np

from archgraph.index.arrays.bundle import Array, integers
from archgraph.index.names.names_file import WIDTH, ByChecksum

# So many keys at a time stay in the processor's cache.
PIECE = 2**14
# The lower half of a name's `initials` is for all its words, the upper for its abbreviations.
ABBREVIATIONS_SHIFT = 32
_INITIALS = b"aeioubpdtgkvflrmnszSZcCx"
_ASCII = 128


def by_checksum(texts: Iterable[bytes]) -> ByChecksum:
    checksums = np.fromiter(map(zlib.crc32, texts), np.uint32)
    order = np.argsort(checksums, kind="stable").astype(np.int32)
    return ByChecksum(checksums[order], order)


def positions_with(table: ByChecksum, text: bytes) -> Array:
    """Where the text stood, and very seldom another with the same checksum."""
    checksum, column = zlib.crc32(text), integers(table.checksum)
    start = bisect_left(column, checksum)
    if start == len(column) or column[start] != checksum:
        return table.position[:0]
    return table.position[start : bisect_right(column, checksum, start)]


def meaning_key(meaning: str) -> bytes:
    """The key under which a word is filed in every language. No word sounds like it."""
    return f"#{meaning.upper()}".encode()


def initial_bits(sounds: Sequence[bytes]) -> int:
    """A bit for each sound that a word may begin with. Digits share the last one."""
    return sum({1 << _INITIALS.find(sound[0]) % ABBREVIATIONS_SHIFT for sound in sounds})


def signatures(keys: Array) -> Array:
    """For each key, one of 64 bits for each pair of neighbouring sounds, its ends included.

    Like words differ in few bits, and bits can be compared for a million keys in a millisecond.
    """
    letters = keys.view(np.uint8).reshape(-1, WIDTH)
    found = np.empty(len(keys), np.uint64)
    for at in range(0, len(keys), PIECE):
        piece = letters[at : at + PIECE]
        padded = np.zeros((len(piece), WIDTH + 1), np.uint16)
        padded[:, 1:] = piece
        pairs = padded[:, :-1] * _ASCII + padded[:, 1:]
        found[at : at + PIECE] = np.bitwise_or.reduce(_pair_bits()[pairs], axis=1)
    return found


@lru_cache(maxsize=256)
def signature_of(key: bytes) -> np.uint64:
    """As `signatures`, several times faster for one key."""
    bit_of, signature = _pair_bits().item, 0
    for before, after in zip(b"\0" + key, (key + b"\0")[:WIDTH], strict=False):
        signature |= bit_of(before * _ASCII + after)
    return np.uint64(signature)


@cache
def _pair_bits() -> Array:
    # Vowels that alternate share their bits, and so cost nothing.
    merged = bytes(range(_ASCII)).translate(bytes.maketrans(b"eo", b"ii"))
    letters = np.frombuffer(merged, np.uint8)
    pairs = (letters[:, None].astype(np.uint64) * _ASCII + letters).ravel()
    # Two multipliers of SplitMix64 scatter the pairs, and the top six bits choose one of 64.
    mixed = pairs * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ mixed >> np.uint64(29)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = np.uint64(1) << (mixed >> np.uint64(58))
    # The padding after a key's end is no pair.
    bits[0] = 0
    return bits

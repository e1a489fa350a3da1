"""A name as it is compared: its words, each with its meanings and the ways it may sound."""

import re
from functools import lru_cache

from msgspec import Struct

from archgraph.names.alphabets import cyrillic_twin
from archgraph.names.folding import tidy, without_accents
from archgraph.names.sounds import phonology
from archgraph.names.tokens import (
    ABBREVIATION,
    FIRST_HALF,
    LOOK_ALIKE,
    PLAIN,
    QUALIFIER,
    TYPE_WORD,
    tokenise,
)
from archgraph.names.vocabulary import short_for, vocabulary

__all__ = [
    "ABBREVIATION", "PLAIN", "QUALIFIER", "TYPE_WORD",
    "Name", "Word", "likeliest_regular_form", "pack_word", "read_name", "unpack_word",
]  # fmt: skip

_GERMAN_LETTERS = re.compile("[a-zäöü]+")

# The sound, the regular form, the broad form and the skeleton; see `sounds`.
Reading = tuple[bytes, bytes, bytes, bytes]


class Word(Struct, frozen=True, gc=False, cache_hash=True):
    # One of the roles in `tokens`.
    role: str
    folded: str
    # The likeliest first.
    readings: tuple[Reading, ...]
    # What the word means in English, if it is in the vocabulary, or what it may be short for.
    meanings: tuple[str, ...]
    # The likeliest sound.
    sound: bytes
    # Whether it had no accents but those of German. Folding hides that Wirów is not Wirow.
    has_german_letters: bool

    @property
    def sounds(self) -> list[bytes]:
        return list(dict.fromkeys(reading[0] for reading in self.readings))

    @property
    def regular_forms(self) -> list[bytes]:
        return list(dict.fromkeys(reading[1] for reading in self.readings))


class Name(Struct, frozen=True, gc=False):
    words: tuple[Word, ...]
    # Several words written as one, or else the only word.
    joined: Word | None
    # The words as others would divide them, if they would; see `Tokens`.
    regrouped: tuple[Word, ...] = ()


@lru_cache(maxsize=2048)
def read_name(text: str) -> Name:
    words, joined, regrouped = tokenise(text, tidy(text))
    return Name(
        tuple(map(_read_word, words)),
        _read_word(joined) if joined else None,
        tuple(map(_read_word, regrouped)),
    )


@lru_cache(maxsize=4096)
def _read_word(token: str) -> Word:
    # By way of the form that an index stores, so that a stored word and a typed one cannot differ.
    return unpack_word(pack_word(token))


def pack_word(token: str) -> bytes:
    """A word as one line with tabs: its head, its meanings, then each reading.

    The head is its role, a digit for `has_german_letters`, and its folded text.
    """
    role, word = token[0], token[1:]
    folded = without_accents(word)
    readings = phonology().readings(word)
    meanings = ""
    if role == LOOK_ALIKE:
        role, readings = PLAIN, readings + phonology().readings(cyrillic_twin(word.upper()))
    elif role == ABBREVIATION:
        meanings = " ".join(short_for(folded))
    elif role in (PLAIN, FIRST_HALF):
        known = vocabulary()
        if folded in known.qualifiers:
            role, meanings = QUALIFIER, known.qualifiers[folded]
        else:
            role, meanings = PLAIN, known.translated.get(folded, "")
    # A word with no sound, such as a lone soft sign, still equals itself.
    keys = [" ".join(reading) for reading in readings] or ["- -"]
    letters = "1" if _GERMAN_LETTERS.fullmatch(word) else "0"
    return "\t".join((role + letters + folded, meanings, *keys)).encode()


def likeliest_regular_form(line: bytes) -> bytes:
    """Of a word as `pack_word` wrote it, without unpacking the rest."""
    return line.split(b"\t", 3)[2].partition(b" ")[2]


def unpack_word(line: bytes) -> Word:
    head, meanings, *keys = line.split(b"\t")
    sounds = phonology()
    readings = []
    for key in keys:
        sound, regular = key.split()
        readings.append((sound, regular, regular.translate(sounds.broad), sounds.skeleton(regular)))
    text = head.decode()
    meant = tuple(meanings.decode().split()) if meanings else ()
    return Word(text[0], text[2:], tuple(readings), meant, readings[0][0], text[1] == "1")

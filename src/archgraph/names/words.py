"""A name taken apart into words, each with the keys by which it is compared."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from archgraph.names.alphabets import cyrillic_twin
from archgraph.names.folding import tidy, without_accents
from archgraph.names.place_types import split_type_word
from archgraph.names.rules import table
from archgraph.names.sounds import phonology

# A token is a tidied word after one letter that gives its role.
PLAIN, ABBREVIATION, TYPE_WORD, QUALIFIER, LOOK_ALIKE = "patql"

# More words than this are not compared, nor more letters of a word.
_MOST_WORDS, _MOST_LETTERS = 12, 60
_MOST_JOINED = 4
_CONTRACTION = re.compile(r"\b[А-Яа-я]{1,2}-[а-яі]{1,4}\b")


# The sound, the regular form, the broad form and the skeleton.
Reading = tuple[bytes, bytes, bytes, bytes]


class Word(NamedTuple):
    role: str
    folded: str
    readings: tuple[Reading, ...]
    # The qualifiers that the word is or may be short for, in English.
    meanings: tuple[str, ...]
    # The likeliest sound.
    sound: bytes

    @property
    def sounds(self) -> list[bytes]:
        return list(dict.fromkeys(reading[0] for reading in self.readings))

    @property
    def regular_forms(self) -> list[bytes]:
        return list(dict.fromkeys(reading[1] for reading in self.readings))


class Name(NamedTuple):
    words: tuple[Word, ...]
    # Several words written as one, or else the only word.
    joined: Word | None


@lru_cache(maxsize=2048)
def read_name(text: str) -> Name:
    tokens, joined = tokenise(text, tidy(text))
    return Name(tuple(map(read_word, tokens)), read_word(joined) if joined else None)


@lru_cache(maxsize=4096)
def read_word(token: str) -> Word:
    return unpack_word(pack_word(token))


def tokenise(text: str, tidied: str) -> tuple[list[str], str]:
    """The tokens of a name, and one for all its words joined, or ""."""
    if tidied.isalpha():
        token = (LOOK_ALIKE if cyrillic_twin(text) else PLAIN) + tidied[:_MOST_LETTERS]
        return [token], token
    if "-" in text and (expanded := _CONTRACTION.sub(_uncontracted, text)) != text:
        text, tidied = expanded, tidy(expanded)
    words = [word for word in tidied.split() if word != "."][:_MOST_WORDS]
    type_words = tidy(split_type_word(text)[1]).split()
    tokens = [
        _role(word, type_words, len(words)) + word.rstrip(".")[:_MOST_LETTERS] for word in words
    ]
    proper = [token[1:] for token in tokens if token[0] != TYPE_WORD]
    joined = "".join(proper)[:_MOST_LETTERS] if len(proper) <= _MOST_JOINED else ""
    return tokens, joined and PLAIN + joined


def pack_word(token: str) -> bytes:
    """A word's keys as one line: role and folded text, meanings, then each reading."""
    role, word = token[0], token[1:]
    folded = without_accents(word)
    readings = phonology().readings(word)
    meanings = ""
    if role == LOOK_ALIKE:
        role, readings = PLAIN, readings + phonology().readings(cyrillic_twin(word.upper()))
    elif role == ABBREVIATION:
        meanings = " ".join(_short_for(folded))
    elif role == PLAIN and folded in _qualifiers():
        role, meanings = QUALIFIER, _qualifiers()[folded]
    # A word with no sound, such as a lone soft sign, still equals itself.
    keys = [" ".join(reading) for reading in readings] or ["- -"]
    return "\t".join((role + folded, meanings, *keys)).encode()


def unpack_word(line: bytes) -> Word:
    head, meanings, *keys = line.split(b"\t")
    sounds = phonology()
    readings = []
    for key in keys:
        sound, regular = key.split()
        readings.append((sound, regular, regular.translate(sounds.broad), sounds.skeleton(regular)))
    text = head.decode()
    return Word(
        text[0], text[1:], tuple(readings), tuple(meanings.decode().split()), readings[0][0]
    )


def _role(word: str, type_words: list[str], count: int) -> str:
    if word in type_words and count > len(type_words):
        return TYPE_WORD
    # A full stop after a long word only ends a sentence.
    short = len(word) == 1 or (word[-1] == "." and len(word) <= 7)
    return ABBREVIATION if short and count > 1 and word[0].isalpha() else PLAIN


def _uncontracted(match: re.Match[str]) -> str:
    return _contractions().get(match[0].lower(), match[0])


@cache
def _contractions() -> dict[str, str]:
    """Qualifiers as they are written without their middle: "б-шие"."""
    return {
        f"{word[:start]}-{word[-end:]}": word
        for word in reversed(_qualifiers())
        for start in (1, 2)
        for end in range(1, min(5, len(word) - start))
    }


@lru_cache(maxsize=1024)
def _short_for(folded: str) -> tuple[str, ...]:
    """The qualifiers that begin so. A longer abbreviation may have a wrong vowel."""
    if len(folded) > 4:
        start = re.compile(folded[0] + re.sub("[aeioаеиіо]", ".", folded[1:]))
    else:
        start = re.compile(folded)
    found = [meaning for word, meaning in _qualifiers().items() if start.match(word)]
    return tuple(dict.fromkeys(found))


@cache
def _qualifiers() -> dict[str, str]:
    return {
        without_accents(stem + ending.strip("-")): meaning
        for group in table("qualifiers")["group"]
        for meaning, stems in group["stems"].items()
        for stem in stems.split()
        for ending in group["endings"].split()
    }

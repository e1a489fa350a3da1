"""The one reader of addresses: "Kolki, Lutsk, Russia", "Ruda bei Lemberg", "Kowel Wolyn Poland".

It takes a text apart into a name and the parts that tell it from its namesakes. It holds no
gazetteer. Where words alone cannot tell, it asks the caller's, through `KnownNames`.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, Protocol

from archgraph.names.address_words import (
    ALSO,
    NEAR,
    WITHIN,
    Role,
    is_blank,
    is_joining,
    leading_role,
    trailing_role,
    type_word_length,
)
from archgraph.names.alphabets import has_cyrillic
from archgraph.names.folding import fold
from archgraph.names.inflection import split_units
from archgraph.names.matches import PART, SHARED_WORD, Match
from archgraph.names.place_types import find_types, is_unit_word, split_type_word
from archgraph.names.vocabulary import vocabulary

# Text that was copied from a page may have its tags.
_SEPARATORS = re.compile(r"</?\w+>|&nbsp;|[,;()\[\]|>\n]|--|\s[—:]\s")
_WORD = re.compile(r"[^\s,;()\[\]/.-]+")
# Where commas were left out: spaces, slashes, a lone dash, and the dot of "pow.Łuck".
_GAPS = re.compile(r"\s+[-–]\s+|[\s/]+|(?<=\.)(?=\w{2})")
# More words than this are a sentence and not an address, and each would cost a search.
_MOST_LOOSE_WORDS = 24
# "Kingdom of Galicia and Lodomeria".
_MOST_WORDS_OF_A_NAME = 5
# No address has more. The rest are read as one part, which keeps the work bounded.
_MOST_PARTS = 12
# Words are one name if together they are this like a known one, which leaves room for a mistake.
_ONE_NAME = 0.78


class Part(NamedTuple):
    """A unit above the place, a town near it, an addition to its name, or another name of it."""

    # With its type word, but without a word such as "near".
    text: str
    role: Role = WITHIN
    # The whole of it, if that differs from the text.
    wording: str = ""

    @property
    def written(self) -> str:
        return self.wording or self.text


class Address(NamedTuple):
    # The name, with its type word if it has one.
    head: str
    parts: tuple[Part, ...] = ()
    # Whether the place was not written first, which is the less usual way.
    is_turned: bool = False


class KnownNames(Protocol):
    """What the reader asks of a gazetteer."""

    def has_place(self, name: str) -> bool:
        """Whether a place has this very name."""

    def has_unit(self, name: str) -> bool:
        """Whether a unit has this very name."""

    def closest(self, name: str) -> Match:
        """How like the closest name is, and in what way."""


def readings(typed: str, known: KnownNames) -> Iterator[Address]:
    """The ways to read a text by its punctuation and small words, the plainest first."""
    pieces = _pieces(typed, known)
    if not pieces:
        return
    head, parts = pieces[0].text, tuple(map(_with_role, pieces[1:]))
    yield Address(head, parts)
    yield from _turned(Address(head, parts), known)
    if len(parts) == 1 and not split_type_word(typed)[1]:
        # The brackets or the comma may belong to the name: "Aubiers (Les)".
        yield Address(typed)
    core, addition = split_addition(head)
    if addition:
        joined = part_of(head[len(core) :].strip(" -/"))
        yield Address(core, (Part(addition, joined.role, joined.wording), *parts))
    if (first := part_of(head)).text != head:
        # "of Lutsk" is Lutsk, but "near Lutsk" names no place of its own.
        yield Address("", (first, *parts)) if first.role == NEAR else Address(first.text, parts)


def run_on_readings(typed: str, known: KnownNames) -> Iterator[Address]:
    """The ways to read it if commas were left out. These cost more, so try them last.

    The longest name comes first: "Stara Huta Kovel" is Stara Huta before it is Stara.
    """
    pieces = _pieces(typed, known)
    if not pieces or len(re.split(r"[\s/.-]+", typed)) > _MOST_LOOSE_WORDS:
        return
    later = tuple(part for piece in pieces[1:] for part in _divided(_words(piece.written), known))
    if len(later) >= len(pieces):
        yield Address(pieces[0].text, later)
    words = _words(pieces[0].text)
    role, skipped = leading_role(words)
    if role == NEAR:
        yield Address("", (*_divided(words, known), *later))
    else:
        words = words[skipped:]
    for count in reversed(_lengths_of_head(words, known)):
        address = Address(" ".join(words[:count]), (*_divided(words[count:], known), *later))
        yield address
        yield from _turned(address, known)


def _turned(address: Address, known: KnownNames) -> Iterator[Address]:
    """With another part as the place: its other name, or the last if the first is a unit."""
    head, parts = address.head, address.parts
    if parts and parts[0].role == ALSO:
        yield Address(parts[0].text, (Part(head, ALSO), *parts[1:]))
    elif parts and parts[-1].role == WITHIN and _may_be_a_unit(head, known):
        yield Address(parts[-1].text, (*reversed(parts[:-1]), Part(head)), is_turned=True)


def _may_be_a_unit(text: str, known: KnownNames) -> bool:
    return is_unit_word(split_type_word(text)[1]) or known.has_unit(text)


def split_pieces(text: str) -> list[str]:
    """What commas, brackets and the like set apart, without blanks such as "?".

    >>> split_pieces("Millbrook (Lake County, ?, Colo.)")
    ['Millbrook', 'Lake County', 'Colo.']
    """
    pieces = (piece.strip() for piece in _SEPARATORS.split(text))
    return [piece for piece in pieces if not is_blank(piece)]


def _pieces(typed: str, known: KnownNames) -> list[Part]:
    """A name and its districts, each with its type word, which a comma may have set off."""
    if typed.isalpha():
        return [Part(typed)]
    found = [unit for piece in split_pieces(typed) for unit in _genitives_apart(piece)]
    if found != [Part(typed)] and known.has_place(typed):
        return [Part(typed)]
    pieces = found[:1]
    for piece in found[1:]:
        text, before = piece.text, pieces[-1].text
        # In "Easton, Lake" there may be a county called Lake.
        is_type = find_types(text) and not (text[0].isupper() and known.has_unit(text))
        if fold(text) in vocabulary().articles and not known.has_unit(text):
            # An index files Les Aubiers as "Aubiers (Les)".
            pieces[-1] = Part(f"{text} {before}" if text[-1].isalpha() else text + before)
        elif (is_type and not split_type_word(before)[1]) or len(pieces) > _MOST_PARTS:
            pieces[-1] = Part(f"{before}, {text}")
        else:
            pieces.append(piece)
    return pieces


def _genitives_apart(piece: str) -> list[Part]:
    """ "с. Бакорин Дубенського повіту" needs no comma. Each such unit is two words."""
    words, parts = piece.split(), list[Part]()
    for text in reversed(split_units(piece)):
        wording, words = " ".join(words[-2:]), words[:-2]
        parts.insert(
            0, Part(text) if text in " ".join(piece.split()) else Part(text, WITHIN, wording)
        )
    return parts


def _with_role(piece: Part) -> Part:
    return piece if piece.wording else part_of(piece.text)


def part_of(piece: str) -> Part:
    """A piece of an address, with the word that says what it is to the place set apart.

    >>> part_of("bei Luzk")
    Part(text='Luzk', role='near', wording='bei Luzk')
    """
    words = _GAPS.split(piece)
    role, length = leading_role(words)
    if length:
        return Part(" ".join(words[length:]), role, piece)
    if len(words) > 1 and (after := trailing_role(words[-1])):
        return Part(" ".join(words[:-1]), after, piece)
    return Part(piece)


def _words(piece: str) -> list[str]:
    words = [word for word in _GAPS.split(piece) if not is_blank(word)]
    if len(words) == 1:
        # "Kolki-Lutsk-Volhynia".
        words = [word for word in words[0].split("-") if word]
    return words


def _lengths_of_head(words: Sequence[str], known: KnownNames) -> list[int]:
    """How many of the first words may be the place's name with its type word, leaving some."""
    start = type_word_length(words)
    lengths = list(_name_ends(words, start, known))
    if not start:
        for end in lengths.copy():
            if more := type_word_length(words[end:]):
                # In "Kolki village Lutsk" the word is Kolki's, and in "Kolki Ujesd Luzk" it is not.
                is_of_a_unit = is_unit_word(" ".join(words[end : end + more]))
                if not is_of_a_unit or _trailing_type_word(words[:end], words[end:]):
                    lengths.append(end + more)
    return sorted(
        end
        for end in set(lengths)
        if _has_a_name(words[:end]) and _has_a_name(words[end + type_word_length(words[end:]) :])
    )


def _has_a_name(words: Sequence[str]) -> bool:
    """ "Stara" or "an der" is no name."""
    qualifiers = vocabulary().qualifiers
    return any(not is_joining(word) and fold(word) not in qualifiers for word in words)


def _name_ends(words: Sequence[str], start: int, known: KnownNames) -> Iterator[int]:
    """Where a name that begins at `start` may end: after one word, or after all of a known name."""
    yield start + 1
    for end in range(start + 2, min(len(words), start + _MOST_WORDS_OF_A_NAME) + 1):
        if is_joining(words[end - 1]):
            continue
        if is_unit_word(words[end - 1]) and type_word_length(words[end - 1 : end]):
            return
        if end == start + 2 and not _has_a_name(words[start : start + 1]):
            # "Neu Grafenau" is one name, known or not.
            yield end
            continue
        score, reason = known.closest(" ".join(words[start:end]))
        if not score or reason == SHARED_WORD:
            return
        if score >= _ONE_NAME and (reason != PART or end == start + 2):
            yield end


def _divided(words: Sequence[str], known: KnownNames) -> list[Part]:
    """The parts that some words run together. Each is the longest name that is known."""
    parts = []
    while words:
        role, first = leading_role(words)
        start = first + type_word_length(words[first:])
        if start >= len(words):
            start = first
        elif first < start < len(words) - 1 and is_joining(words[start]):
            # "district of Lutsk".
            start += 1
        end = max(_name_ends(words, start, known))
        if start == first:
            end += _trailing_type_word(words[start:end], words[end:])
        text = " ".join(split_units(" ".join(words[first:end])))
        if end < len(words) and (after := trailing_role(words[end])):
            role, end = after, end + 1
        wording, words = " ".join(words[:end]), words[end:]
        parts.append(Part(text, role, wording if wording != text else ""))
    return parts


def _trailing_type_word(name: Sequence[str], rest: Sequence[str]) -> int:
    """How many words after a name are its type word, and not that of the next name."""
    length = type_word_length(rest)
    if not length or length == len(rest):
        return length
    word = " ".join(rest[:length])
    may_lead = is_joining(rest[length]) or split_type_word(f"{word} {rest[length]}")[1]
    # An abbreviation may stand on either side: "Луцький пов.", but "pow. Łuck".
    is_either = word.endswith(".") and not has_cyrillic(word)
    trails = split_type_word(f"{' '.join(name)} {word}")[1] and not is_either
    return length if trails or not may_lead else 0


@lru_cache(maxsize=4096)
def split_addition(name: str) -> tuple[str, str]:
    """A name, and the river, region or town that is joined to it. In doubt it is left whole.

    >>> split_addition("Frankfurt an der Oder"), split_addition("Halle (Saale)")
    (('Frankfurt', 'Oder'), ('Halle', 'Saale'))
    >>> split_addition("Ростов-на-Дону"), split_addition("Bad Homburg")
    (('Ростов', 'Дону'), ('Bad Homburg', ''))
    """
    words = list(_WORD.finditer(name))
    joins = [is_joining(word[0]) for word in words]
    for at in range(1, len(words)):
        set_off = any(mark in name[words[at - 1].end() : words[at].start()] for mark in ",(/[")
        if set_off or joins[at]:
            first = next((n for n in range(at, len(words)) if not joins[n]), None)
            if first is not None:
                return name[: words[at - 1].end()], name[words[first].start() : words[-1].end()]
    return name, ""

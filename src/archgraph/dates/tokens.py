"""From the text of a date to tokens. Each kind of token is one character, so that the rest of
the grammar can be patterns over a short string, the date's *shape*."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from archgraph.dates.respelling import respelled
from archgraph.errors import InvalidValueError


class Token(NamedTuple):
    """Besides the kinds in `_KINDS`: y a year, n a number below 100, R a Roman one, X a year with
    digits left out, W "some time from … to", `:` two dots, `-` a hyphen, `–` a dash, and `/()`."""

    kind: str
    value: int = 0
    text: str = ""


Tokens = Sequence[Token]

_KINDS = {
    "months": "M",
    "seasons": "E",
    "ordinals": "O",
    "fractions": "H",
    "stretches": "P",
    "about": "~",
    "probably": "?",
    "unknown": "?",
    "undated": "K",
    "present": "N",
    "after": ">",
    "before": "<",
    "since": "S",
    "until": "U",
    "between": "b",
    "and": "&",
    "or": "o",
    "turn": "Z",
    "century": "C",
    "decade": "D",
    "years": "d",
    "bce": "B",
    "ce": "A",
    "old_style": "J",
    "new_style": "G",
    "century_or_filler": "w",
    "century_or_about": "c",
    "and_or_filler": "i",
    "several_years": "Y",
    "filler": "_",
}
_MARKS = {"%": "~", "≈": "~", "..": ":", "[": "_", "]": "_", "{": "_", "}": "_", "'": "_"}
_MARKS |= dict.fromkeys(";|", ",") | {mark: mark for mark in "-–/(),?~<>"}

# What a token means beside its neighbours, in order. `_` drops it.
_CONTEXT = [
    (re.compile(pattern), kind)
    for pattern, kind in (
        (r"(?<=[yRCY])[iI](?=[yR~PO]|n[^,])|(?<=n)I(?=n)", "&"),
        (r"i", "_"),
        (r"I", "R"),
        (r"(?<=[nR])[wc]|(?<=[nR]-)c(?![yn])", "C"),
        (r"w", "_"),
        (r"c", "~"),
        # “ст. ст.” is also the plural of “ст.”.
        (r"(?<=[-–&,]R)J|(?<=^n[-–]n)J|(?<=[-–]P[nR])J", "C"),
        (
            r"(?<=D)D|(?<=n)D(?=M|Ry|C|[-–/][nR]D?C)|(?<=[<>~])-|(?<=P)-(?![PO])|-(?=C)|(?<=[<>U])[<U]",
            "_",
        ),
        (r"(?<=[-–])[U<](?=N)|(?<=C)U(?=R)", "_"),
        (r"d(?=[yn](?![-–/U&,]))", "D"),
        (r"d", "_"),
    )
]

_LETTERS = str.maketrans(
    {"ł": "l", "−": "-", "‐": "-", "\n": ";"}
    | dict.fromkeys("‒—―", "–")
    | dict.fromkeys("’ʼ`", "'")
    | dict.fromkeys('"«»“”„\u200b\u200e\u200f\ufeff\xad')
)
_ROMAN_LOOK_ALIKES = str.maketrans("хіуѵ", "xivv")
_ROMAN = re.compile(r"(x{0,2})(ix|iv|v?i{0,3})(?:e|er|eme)?")
_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")

_PIECE = re.compile(
    r"(?P<masked>\d{3}[xuх]|\d\d[xuх]{2}|\d[xuх]{3})(?![^\W\d])"
    r"|(?P<signed>(?:(?<![^\[/,;– ])|(?<=\.\.))(?:-\d{1,4}|y-\d{5,6}))(?!\.?\d)"
    r"|(?P<number>\d+)|(?P<word>[^\W\d_]+)|\.\.|[^\s.]"
)
_ENDING = re.compile(r"[-']?([^\W\d_]+)")
_LONGEST_PHRASE = 5


def shape_of(tokens: Tokens) -> str:
    return "".join([token.kind for token in tokens])


def plain(text: str) -> str:
    """In lower case and without accents, as the words of dates are compared."""
    text = unicodedata.normalize("NFKD", text).casefold().translate(_LETTERS)
    return text if text.isascii() else "".join(c for c in text if not unicodedata.combining(c))


def tokenise(text: str) -> list[Token]:
    text = respelled(plain(text.strip()))
    tokens = [token for token in _tokens(text) if token.kind != "_"]
    shape = shape_of(tokens)
    for pattern, kind in _CONTEXT:
        shape = pattern.sub(kind, shape)
    tokens = [t._replace(kind=k) for t, k in zip(tokens, shape, strict=True) if k != "_"]
    for position, token in enumerate(tokens):
        # “сер.” is the middle of something, but after a day it is August.
        after_day = token.kind == "P" and position and tokens[position - 1].kind == "n"
        if after_day and (month := _month(token.text)):
            tokens[position] = Token("M", month)
    return tokens


def _tokens(text: str) -> Iterator[Token]:
    pieces = list(_PIECE.finditer(text))
    texts = [piece[0] for piece in pieces]
    position = done = brackets = 0
    while position < len(pieces):
        piece = pieces[position]
        position += 1
        if piece.start() < done:
            continue
        brackets += (piece[0] == "[") - (piece[0] == "]")
        if piece["masked"]:
            yield Token("X", int(digits := piece[0].rstrip("xuх")), digits)
        elif piece["signed"]:
            yield Token("y", int(piece[0].lstrip("y")), piece[0])
        elif piece[0] == ".." and brackets > 0:
            yield Token("W")
        elif phrase := _phrase(texts, position - 1):
            position += phrase[0] - 1
            yield phrase[1]
        elif piece[0] in _MARKS:
            yield Token(_MARKS[piece[0]])
        else:
            yield (token := _number(piece[0]) if piece["number"] else _word(piece[0]))
            if token.kind in "ynRI" and (ending := _ENDING.match(text, piece.end())):
                of_decade = ending[1] in _listed("decade_endings")
                if of_decade or ending[1] in _listed("ordinal_endings"):
                    done = ending.end()
                if of_decade and token.value % 10 == 0 and token.kind in "yn":
                    yield Token("D", text=ending[1])


def _number(digits: str) -> Token:
    if len(digits) == 5:
        raise InvalidValueError(
            "it looks like a spreadsheet's number for a day; format the column as dates or as text"
        )
    if len(digits) > 5:
        raise InvalidValueError(f"{digits[:20]} is neither a year nor a day")
    return Token("y" if len(digits) > 2 else "n", int(digits), digits)


def _word(word: str) -> Token:
    if value := roman_number(word):
        # Also the Ukrainian and Polish “and”.
        return Token("I" if word in ("i", "і") else "R", value, word)
    if month := _month(word):
        return Token("M", month, word)
    raise InvalidValueError(f"“{word[:40]}” is not known as a part of a date")


def roman_number(word: str) -> int:
    """Up to XXIX, also as typed with Cyrillic letters. 0 for any other word."""
    found = _ROMAN.fullmatch(word.translate(_ROMAN_LOOK_ALIKES))
    return len(found[1]) * 10 + _UNITS.index(found[2]) if found else 0


def _phrase(texts: Sequence[str], start: int) -> tuple[int, Token] | None:
    if texts[start].isdigit():
        return None
    for length in range(min(_LONGEST_PHRASE, len(texts) - start), 0, -1):
        if token := _phrases().get(tuple(texts[start : start + length])):
            return length, token
    return None


def _month(word: str) -> int:
    """By any beginning that only one month has. A case ending of two letters may differ."""
    months = _month_beginnings()
    stems = (word, *(stem for stem in (word[:-1], word[:-2]) if len(stem) > 3))
    return next((months[stem] for stem in stems if stem in months), 0)


@cache
def _table() -> dict[str, Any]:
    return tomllib.loads(files("archgraph.dates").joinpath("words.toml").read_text("utf-8"))


@cache
def _listed(name: str) -> frozenset[str]:
    return frozenset(plain(_table()[name]).split(", "))


@cache
def _phrases() -> dict[tuple[str, ...], Token]:
    table = _table()
    groups = [(name, 0, words) for name, words in table["signs"].items()]
    groups += [(n, int(v), words) for n in _KINDS for v, words in table.get(n, {}).items()]
    return {
        tuple(piece[0] for piece in _PIECE.finditer(phrase)): Token(_KINDS[name], value, phrase)
        for name, value, words in groups
        for phrase in plain(words).split(", ")
    }


@cache
def _month_beginnings() -> dict[str, int]:
    from babel.dates import get_month_names

    meanings: dict[str, set[int]] = {}
    for language in _listed("month_languages"):
        for context in ("format", "stand-alone"):
            for width in ("wide", "abbreviated"):
                for month, name in get_month_names(width, context, language).items():
                    word = plain(name).rstrip(".")
                    for length in range(3, len(word) + 1):
                        meanings.setdefault(word[:length], set()).add(month)
    return {word: months.pop() for word, months in meanings.items() if len(months) == 1}

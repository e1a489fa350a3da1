"""The words of dates, from `words.toml` and from CLDR's names of months."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import Any

from archgraph.dates.kinds import Kind, Token
from archgraph.resources import data_table

_LETTERS = str.maketrans(
    {"ł": "l", "ѣ": "е", "−": "-", "‐": "-", "\n": ";"}
    | dict.fromkeys("‒—―", "–")
    | dict.fromkeys("’‘ʼʻʿʾ`׳", "'")
    | dict.fromkeys('"«»“”„״\u200b\u200e\u200f\ufeff\xad')
)
_PIECE = re.compile(r"\d+|[^\W\d_]+|[^\s.]")
_ROMAN_LOOK_ALIKES = str.maketrans("хіуѵ", "xivv")
_ROMAN = re.compile(r"(x{0,2})(ix|iv|v?i{0,3})(?:e|er|eme)?")
_ROMAN_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
# Two letters would not tell March from May, or June from July.
_SHORTEST_MONTH = 3


def plain(text: str) -> str:
    """In lower case and without accents, as the words of dates are compared."""
    text = unicodedata.normalize("NFKD", text).casefold().translate(_LETTERS)
    return text if text.isascii() else "".join(c for c in text if not unicodedata.combining(c))


@lru_cache(maxsize=1)
def words_in(text: str) -> tuple[str, ...]:
    """Its distinct words, as they were typed."""
    return tuple(dict.fromkeys(re.findall(r"[^\W\d_]+", text)))


def roman_number(word: str) -> int:
    """Up to XXIX, also as typed with Cyrillic letters or a French ending. 0 for any other word."""
    found = _ROMAN.fullmatch(word.translate(_ROMAN_LOOK_ALIKES))
    return len(found[1]) * 10 + _ROMAN_UNITS.index(found[2]) if found else 0


@lru_cache(maxsize=16_384)
def starts_a_date(word: str) -> bool:
    """Whether a listed phrase that bears on a date begins with this word. Months do not count."""
    found = phrases().get(plain(word), ())
    return any(token.kind not in (Kind.FILLER, Kind.MONTH) for _, token in found)


@cache
def listed(name: str) -> frozenset[str]:
    """One of the plain lists at the top of `words.toml`."""
    return frozenset(_split(_table()[name]))


@cache
def phrases() -> dict[str, list[tuple[list[str], Token]]]:
    """By first word, the pieces of each phrase and its token. The longest phrase comes first."""
    tokens = {
        tuple(_PIECE.findall(spelling)): token
        for token in _listed_tokens()
        for spelling in _spellings(token)
    }
    by_first: dict[str, list[tuple[list[str], Token]]] = {}
    for pieces in sorted(tokens, key=len, reverse=True):
        by_first.setdefault(pieces[0], []).append((list(pieces), tokens[pieces]))
    return by_first


@cache
def months() -> dict[str, int]:
    """Each name of a month, its cases, and every beginning of it that no other month has."""
    from babel.dates import get_month_names

    beginnings: dict[str, set[int]] = {}
    cases: dict[str, set[int]] = {}
    for language in listed("month_languages"):
        endings = _split(_table()["month_endings"].get(language, ""))
        for context in ("format", "stand-alone"):
            for width in ("wide", "abbreviated"):
                for month, name in get_month_names(width, context, language).items():
                    word = plain(name).rstrip(".")
                    for length in range(_SHORTEST_MONTH, len(word) + 1):
                        beginnings.setdefault(word[:length], set()).add(month)
                    if width == "wide":
                        for form in _cases(word, endings):
                            cases.setdefault(form, set()).add(month)
    meanings = cases | beginnings
    return {word: min(found) for word, found in meanings.items() if len(found) == 1}


def _cases(name: str, endings: list[str]) -> list[str]:
    """An ending follows the name, or takes the place of its last vowel or soft sign."""
    stem = name[:-1] if name[-1] in listed("replaced_by_an_ending") else name
    return [stem + ending for ending in endings if len(stem) >= _SHORTEST_MONTH]


def _listed_tokens() -> Iterator[Token]:
    table = _table()
    for kind, words in table["signs"].items():
        yield from (Token(Kind(kind), 0, word) for word in _split(words))
    numbered = [(kind, "", table[kind]) for kind in Kind if kind in table]
    numbered += [(Kind.MONTH, name, names) for name, names in table["months_of"].items()]
    for kind, calendar, by_number in numbered:
        for number, words in by_number.items():
            yield from (Token(kind, int(number), word, calendar) for word in _split(words))


def _spellings(token: Token) -> set[str]:
    """The months of other calendars are typed with and without hyphens and apostrophes."""
    if not token.calendar:
        return {token.text}
    spaced = {token.text, token.text.replace("-", " ")}
    return spaced | {text.replace("'", "") for text in spaced}


def _split(words: str) -> list[str]:
    return plain(words).split(", ") if words else []


def _table() -> dict[str, Any]:
    return data_table(__file__, "words")

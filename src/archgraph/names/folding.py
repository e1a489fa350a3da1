"""The differences between two texts that nobody means."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache

from archgraph.names.alphabets import unmix
from archgraph.names.rules import letter_pairs, table

_BASES = letter_pairs(table("letters")["bases"])
# Accents of Latin, Greek and Cyrillic, Hebrew points and Arabic vowels. In other scripts a mark
# is as good as a letter.
_ACCENT = re.compile("[\u0300-\u036f\u0483-\u0489\u0591-\u05c7\u064b-\u065f\u0670\u0640]")
_APOSTROPHES = "'’‘ʼʻʽʹʺ`´′‛＇׳"
_AFTER_APOSTROPHE = table("letters")["after_an_apostrophe"]
# Keyboards without an apostrophe make people type a quotation mark: Кам"янка.
_QUOTE_FOR_APOSTROPHE = re.compile(rf'(?i)(?<=\w)["”*](?=[{_AFTER_APOSTROPHE}])')


class LetterTable(dict[int, str]):
    """A table for `str.translate` that works out each character when it is first met."""

    def __init__(self, replace: Callable[[str], str]) -> None:
        self._replace = replace

    def __missing__(self, code: int) -> str:
        replacement = self[code] = self._replace(chr(code))
        return replacement


def fold(text: str) -> str:
    """Words without case, accents, apostrophes, punctuation or letters of the wrong alphabet.

    >>> fold("Кам’янець-Подільський"), fold("ŁÓDŹ")
    ('камянець подільськии', 'lodz')
    """
    return without_accents(tidy(text))


@lru_cache(maxsize=16_384)
def fold_name(name: str) -> str:
    """As `fold`, for a short text that is likely to come again."""
    return fold(name)


def tidy(text: str) -> str:
    """As `fold`, but accented letters and full stops stay, since they tell how to read a word."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _QUOTE_FOR_APOSTROPHE.sub("", text))
        return unmix(" ".join(text.translate(_TIDY).split()))
    return " ".join(text.translate(_TIDY).split())


def without_accents(tidied: str) -> str:
    return unmix(" ".join(tidied.translate(_BARE).split()))


def _tidy(character: str) -> str:
    category = unicodedata.category(character)
    if character in _APOSTROPHES or category == "Cf":
        return ""
    if category[0] not in "LMN":
        return ". " if character == "." else " "
    plain = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", character).casefold())
    # An accent that joined no letter marks stress.
    return "".join(c for c in _ACCENT.sub("", plain) if unicodedata.category(c)[0] in "LMN")


def _bare(character: str) -> str:
    base = _ACCENT.sub("", unicodedata.normalize("NFD", character))
    return "" if base == "." else _BASES.get(base) or unicodedata.normalize("NFC", base)


_TIDY = LetterTable(_tidy)
_BARE = LetterTable(_bare)

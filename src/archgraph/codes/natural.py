"""Natural order for a code of any shape: 6, 6a, 10; I, IV, IX; A, B, C, D."""

import re
import unicodedata
from functools import lru_cache

from archgraph.codes.spelling import LETTERS, as_cyrillic, as_latin, fold_letters, has_cyrillic

# A number with the letters of an insertion (6a), a number, or a word.
_TOKEN = re.compile(r"\d+[^\W\d_]+(?![^\W_])|\d+|[^\W\d_]+|\+")
_NUMBERED = re.compile(r"(\d+)(.*)")
_ROMAN = re.compile("M{0,3}(?:CM|CD|D?C{0,3})(?:XC|XL|L?X{0,3})(?:IX|IV|V?I{0,3})")
_ROMAN_DIGITS = {"I": 1, "V": 5, "X": 10, "L": 50, "C": 100, "D": 500, "M": 1000}
# Far more often the letters of a series than 50, 100, 200, 400 or 1,001.
_SERIES_LETTERS = re.compile("[LC]|C[CDLM]|[DM].?")
# Letters are moved to a block that lies after Latin and that normalisation leaves alone.
_MOVED = {letter: chr(0x1401 + rank) for rank, letter in enumerate(LETTERS["cyrillic_order"])}
_IN_ORDER = str.maketrans(_MOVED | {"ł": "l~"})
_NUMBER, _WORD, END = b"\x02", b"\x03", b"\x01"


def roman_value(word: str) -> int:
    """The value of a Roman numeral, also if typed in Cyrillic look-alikes; else 0."""
    word = as_latin(word.upper())
    if not _ROMAN.fullmatch(word):
        return 0
    digits = [_ROMAN_DIGITS[letter] for letter in word]
    following = [*digits[1:], 0]
    return sum(-d if d < after else d for d, after in zip(digits, following, strict=False))


def numeral_value(word: str) -> int:
    """As `roman_value`, but 0 for what is more likely the letter of a series."""
    return 0 if _SERIES_LETTERS.fullmatch(as_latin(word.upper())) else roman_value(word)


def number_order(digits: str) -> bytes:
    """Bytes that sort as the number does: its length, and then its digits."""
    digits = digits.lstrip("0")
    return bytes((min(len(digits), 250) + 2,)) + digits.encode()


def letter_order(letters: str) -> bytes:
    """Alphabetical order. An accented letter follows its plain one."""
    return unicodedata.normalize("NFD", letters.casefold().translate(_IN_ORDER)).encode() + END


@lru_cache(maxsize=65_536)
def _token(token: str, among_cyrillic: bool) -> tuple[str, bytes]:
    if value := numeral_value(token):
        # I, V and X are in alphabetical order too. Each numeral is filed directly after the
        # greatest of them that it reaches, so both readings of a lone letter come out right.
        if value < 5:
            letter = b"i"
        elif value < 10:
            letter = b"v"
        else:
            letter = b"x"
        return as_latin(token.upper()).lower(), _WORD + letter + END + b"\xff%04d" % value
    if among_cyrillic:
        token = as_cyrillic(token)
    if numbered := _NUMBERED.match(token):
        digits, letters = numbered.groups()
        order = _NUMBER + number_order(digits) + letter_order(letters)
        return (digits.lstrip("0") or "0") + fold_letters(letters), order
    return fold_letters(token), _WORD + letter_order(token)


def natural_keys(text: str) -> tuple[str, bytes]:
    """The key and the sort key of any text. Punctuation only separates."""
    among_cyrillic = has_cyrillic(text)
    tokens = [_token(token, among_cyrillic) for token in _TOKEN.findall(text)]
    if not tokens:
        return text, _WORD + text.encode()
    keys, orders = zip(*tokens, strict=True)
    return " ".join(keys), b"".join(orders)

"""Alphabetical order without a locale."""

import re

from archgraph.names.folding import LetterTable, tidy, without_accents

# Ukrainian order, with the other Cyrillic letters where their own alphabets have them.
_ORDER = "абвгґдђеєжзѕиіїйјклљмнњопрстћуўфхцчџшщъыьѣэюяѳѵabcdefghijklmnopqrstuvwxyz"
_RANKS = {letter: chr(ord("0") + 1 + rank) for rank, letter in enumerate(_ORDER)}
_NUMBER = re.compile("0*([0-9]{1,40})")


def alphabetical(text: str) -> bytes:
    """A sort key: numbers by value, then Cyrillic, Latin and other scripts.

    Case, apostrophes and punctuation do not count, and accents only between equals.
    """
    tidied = " ".join(tidy(text).replace(".", "").split())
    pieces = _NUMBER.split(tidied)
    pieces[::2] = [piece.translate(_WEIGHTS) for piece in pieces[::2]]
    pieces[1::2] = [f"0{chr(ord('0') + len(number))}{number}" for number in pieces[1::2]]
    return f"{''.join(pieces)}\x01{tidied}".encode()


def _weight(letter: str) -> str:
    bare = letter if letter in _RANKS or letter == " " else without_accents(letter)
    return "".join(_RANKS.get(each, each) for each in bare)


_WEIGHTS = LetterTable(_weight)

"""Letters of one alphabet typed among those of another."""

import re
import unicodedata
from functools import lru_cache

from archgraph.names.rules import letter_pairs, table

_LETTERS = table("letters")
_TO_CYRILLIC = str.maketrans(letter_pairs(_LETTERS["look_alikes"]["to_cyrillic"]))
_TO_LATIN = str.maketrans(letter_pairs(_LETTERS["look_alikes"]["to_latin"]))
_LATIN = re.compile("[a-zà-ɏ]")
_CYRILLIC = re.compile("[\u0400-\u052f]")
_WORD = re.compile(r"[^\W\d_]+")
_UNSEEN = re.compile("['’ʼ`\u0300-\u036f\u00ad]")
_ROMAN_NUMERAL = re.compile("(?=.)M{0,3}(CM|CD|D?C{0,3})(XC|XL|L?X{0,3})(IX|IV|V?I{0,3})")
_NUMERAL_TWINS = str.maketrans(letter_pairs(_LETTERS["look_alikes"]["in_roman_numerals"]))
_CONFUSED = ("Latin", "Cyrillic", "Greek")
_SCRIPT_TAGS = {"latn": "Latin", "cyrl": "Cyrillic", "grek": "Greek", "hebr": "Hebrew"}
_ALPHABET_OF: dict[str, str] = {
    lang: name for name, langs in _LETTERS["languages"].items() for lang in langs.split()
}


def has_cyrillic(text: str) -> bool:
    return _CYRILLIC.search(text) is not None


def language_of(tag: str) -> str:
    """A BCP 47 tag without its script and region."""
    return tag.partition("-")[0].lower()


def is_written_in_latin(lang: str) -> bool:
    """False also for a language that is not known here, or that has two alphabets."""
    return _expected_alphabet(lang) == "Latin"


def unmix(lowered: str) -> str:
    """Put look-alike letters into the alphabet of their word, or of the words around them."""
    if not (_CYRILLIC.search(lowered) and _LATIN.search(lowered)):
        return lowered
    words = lowered.split(" ")
    cyrillic = [word.translate(_TO_CYRILLIC) for word in words]
    latin = [word.translate(_TO_LATIN) for word in words]
    surely_cyrillic = any(map(_CYRILLIC.search, latin))
    surely_latin = any(map(_LATIN.search, cyrillic))
    if surely_cyrillic != surely_latin:
        return " ".join(cyrillic if surely_cyrillic else latin)
    return " ".join(map(_unmixed_word, words))


def _unmixed_word(word: str) -> str:
    cyrillic, latin = word.translate(_TO_CYRILLIC), word.translate(_TO_LATIN)
    if not _CYRILLIC.search(word):
        return word
    if not _CYRILLIC.search(latin) and _LATIN.search(cyrillic):
        return latin
    return cyrillic


def cyrillic_twin(text: str) -> str:
    """The Cyrillic word that Latin capitals look like, as "CPCP" does, or ""."""
    twin = text.lower().translate(_TO_CYRILLIC) if text.isascii() and text.isupper() else ""
    return twin if twin.isalpha() and not _LATIN.search(twin) else ""


def as_roman_numeral(word: str) -> str:
    """In Latin letters, whichever it was typed in. Empty for any other word."""
    latin = word.translate(_NUMERAL_TWINS)
    return latin if _ROMAN_NUMERAL.fullmatch(latin) else ""


def alphabet_problem(text: str, lang: str) -> str | None:
    """What is wrong with the letters of a name, in an archivist's words, or None."""
    used: set[str] = set()
    for word in _WORD.findall(_UNSEEN.sub("", text)):
        if as_roman_numeral(word):
            continue
        alphabets = set(map(_alphabet, word))
        if len(mixed := [name for name in _CONFUSED if name in alphabets]) > 1:
            letters = {name: [c for c in word if _alphabet(c) == name] for name in mixed}
            odd = min(mixed, key=lambda name: len(letters[name]))
            strays = ", ".join(dict.fromkeys(letters[odd]))
            return f"“{word}” mixes {' and '.join(mixed)} letters ({odd}: {strays})"
        used |= alphabets - {"Modifier", ""}
    expected = _expected_alphabet(lang)
    if expected and used and expected not in used:
        return (
            f"“{text}” is in {min(used)} letters, "
            f"but its language, {lang}, is written in {expected} letters"
        )
    return None


def _expected_alphabet(lang: str) -> str | None:
    language, *subtags = lang.lower().split("-")
    if script := next((tag for tag in subtags if len(tag) == 4 and tag.isalpha()), None):
        return _SCRIPT_TAGS.get(script)
    return _ALPHABET_OF.get(language)


@lru_cache(maxsize=4096)
def _alphabet(letter: str) -> str:
    plain = unicodedata.normalize("NFKC", letter)[0]
    return unicodedata.name(plain, "").partition(" ")[0].capitalize()

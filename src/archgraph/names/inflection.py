"""Names in running text: case endings, words for units, and adjectives made from names."""

import re
from functools import lru_cache

from archgraph.names.alphabets import has_cyrillic
from archgraph.names.place_types import find_types
from archgraph.names.rules import table
from archgraph.names.words import read_name
from archgraph.resources import any_of

_GENITIVE_ADJECTIVE = re.compile(
    any_of(table("wording")["genitive_adjective"]) + "$", re.IGNORECASE
)
_FINAL_VOWELS = re.compile(f"[{table('letters')['final_vowels']}]+$")
# The skeleton of -ськ-, -цьк-, -sk- and -ck-.
_SUFFIX = b"sg"
# An adjective may change the last vowel of its name, but not the first three sounds.
_SAME_START = 3
# A stem of up to three letters would begin too many words. No case ending has more than four.
_LONGEST_ABBREVIATION, _LONGEST_ENDING = 3, 4


def has_stem(word: str, stems: str) -> bool:
    """Whether the word is one of the stems with an ending. A short stem must be the whole word."""
    return any(
        word.startswith(stem)
        and len(word) - len(stem) <= (_LONGEST_ENDING if len(stem) > _LONGEST_ABBREVIATION else 0)
        for stem in stems.split()
    )


@lru_cache(maxsize=4096)
def unit_word(token: str) -> str:
    """The type of unit that a word means in any case, in a form that `find_types` knows, or ""."""
    word = token.lower().rstrip(".")
    types = find_types(word)
    # One or two letters, such as "р." or "у", are more often something else.
    if len(word) > 2 and types and types[0].level and not any(t.is_settlement for t in types):
        return word
    stems: dict[str, str] = table("wording")["unit_stems"]
    return next((usual for usual, own in stems.items() if has_stem(word, own)), "")


def with_other_endings(word: str) -> list[str]:
    """What a word may be in the dictionary, by the table of endings. Likeliest first."""
    lower, known = word.lower(), table("wording")["endings"]
    fitting = sorted((e for e in known if lower.endswith(e) and len(word) > len(e) + 1), key=len)
    return [word[: -len(ending)] + new for ending in reversed(fitting) for new in known[ending]]


def split_units(text: str) -> list[str]:
    """A name, and the units that follow it in the genitive, each in its dictionary form.

    >>> split_units("с. Бакорин Дубенського повіту")
    ['с. Бакорин', 'Дубенський uyezd']
    """
    words, units = text.split(), list[str]()
    while len(words) > 1 and _GENITIVE_ADJECTIVE.search(words[-2]) and unit_word(words[-1]):
        *words, adjective, word = words
        units.insert(0, f"{[*with_other_endings(adjective), adjective][0]} {unit_word(word)}")
    return [" ".join(words), *units] if words else units


def adjectives_from(name: str) -> list[str]:
    """Spellings near enough to the adjective of a name to retrieve it."""
    stem = _FINAL_VOWELS.sub("", name.lower())
    made = table("wording")["adjective_of_a_name"][
        "cyrillic" if has_cyrillic(stem[:1]) else "latin"
    ]
    suffix, infix = made["suffix"], made["infix"]
    return [stem + suffix, stem + infix + suffix, stem[:-1] + suffix] if len(stem) > 1 else []


def is_adjective(name: str) -> bool:
    """Whether it is shaped like the name of a unit that is called after a town.

    >>> is_adjective("Lutskyi"), is_adjective("Волинська"), is_adjective("Lutsk")
    (True, True, False)
    """
    return bool(_FINAL_VOWELS.search(name.lower())) and is_adjective_of(name, name)


def skeletons_of_adjectives(name: str) -> frozenset[bytes]:
    """Whatever `is_adjective_of` a name has one of these."""
    word = read_name(name).joined
    if word is None:
        return frozenset()
    return frozenset(stem + _SUFFIX for *_, its in word.readings for stem in _stems_of(its))


def _stems_of(skeleton: bytes) -> tuple[bytes, ...]:
    """The suffix may swallow a last consonant, or bring -ен- or -ів- with it."""
    return skeleton, skeleton[:-1], skeleton.removesuffix(_SUFFIX), skeleton + b"n", skeleton + b"v"


def is_adjective_of(adjective: str, name: str) -> bool:
    """Whether a unit may be called after a town, in whatever languages the two are written.

    >>> is_adjective_of("Острозький", "Ostróg"), is_adjective_of("Дубровицький", "Дубно")
    (True, False)
    """
    made, source = read_name(adjective).joined, read_name(name).joined
    return any(
        broad[:_SAME_START] == its_broad[:_SAME_START]
        and skeleton.endswith(_SUFFIX)
        and skeleton.removesuffix(_SUFFIX) in _stems_of(its)
        for _, _, broad, skeleton in (made.readings if made else ())
        for _, _, its_broad, its in (source.readings if source else ())
    )

"""What the words of an address mean: "near", "now", type words, blanks and abbreviations."""

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Literal

from archgraph.names.folding import fold
from archgraph.names.inflection import unit_word, with_other_endings
from archgraph.names.place_types import all_types, find_types, split_type_word
from archgraph.names.rules import table
from archgraph.names.vocabulary import vocabulary

# What a part of an address is to the place: a unit above it, a town near it, or its other name.
Role = Literal["within", "near", "also"]
WITHIN: Role = "within"
NEAR: Role = "near"
ALSO: Role = "also"
# "Near" a town is within a day's walk of it.
NEAR_KM = 40

# "in der Nähe von", and "селище міського типу".
_LONGEST_MARKER, _LONGEST_TYPE_WORD = 4, 3
_PROVINCE = 3


def _folded(listed: str) -> frozenset[str]:
    return frozenset(map(fold, listed.split()))


@cache
def _listed(name: str) -> frozenset[str]:
    return _folded(table("addresses")[name])


@cache
def _roles(side: str) -> dict[str, Role]:
    lists = table("addresses")[side]
    return {word: role for role, listed in lists.items() for word in _folded(listed)}


def is_blank(piece: str) -> bool:
    """Whether it has no letter or digit, or only says that something is not known."""
    folded = fold(piece)
    return not folded or folded in _listed("blanks")


@lru_cache(maxsize=4096)
def is_joining(word: str) -> bool:
    folded = fold(word)
    return folded in vocabulary().joining or folded in _listed("joining")


def is_site(text: str) -> bool:
    """Whether it names a building or a street.

    >>> is_site("Jewish cemetery"), is_site("Nr. 12"), is_site("Kolki")
    (True, True, False)
    """
    words = fold(text).split()
    is_number = any(map(str.isdigit, words)) and all(w.isdigit() or len(w) < 3 for w in words)
    return is_number or not _listed("sites").isdisjoint(words)


def is_known_abroad(name: str) -> bool:
    """Whether it is that of a country, a region or a city that is known all over the world.

    >>> is_known_abroad("New York"), is_known_abroad("Kanada"), is_known_abroad("Kolki")
    (True, True, False)
    """
    return fold(name) in _well_known()


@cache
def _well_known() -> frozenset[str]:
    from babel import Locale

    lists = dict(table("well_known_places"))
    languages = map(Locale, lists.pop("languages").split())
    countries = {fold(name) for each in languages for name in each.territories.values()}
    return _folded(" ".join(lists.values())) | countries


def leading_role(words: Sequence[str]) -> tuple[Role, int]:
    """What the first words say of the name after them, and how many they are."""
    for length in range(min(_LONGEST_MARKER, len(words) - 1), 0, -1):
        marker = " ".join(words[:length])
        # A capital with a dot is an initial, as in "В. Любаша".
        is_initial = marker[:1].isupper() and len(marker.rstrip(".")) == 1
        if not is_initial and (role := _roles("leading").get(fold(marker))):
            return role, length
    return WITHIN, 0


def trailing_role(word: str) -> Role | None:
    return _roles("trailing").get(fold(word))


def type_word_length(words: Sequence[str]) -> int:
    """How many of the first words are the type word of a settlement or of a unit, if any."""
    for length in range(min(_LONGEST_TYPE_WORD, len(words)), 0, -1):
        word = " ".join(words[:length])
        if word[:1].isupper() and len(word.rstrip(".")) == 1:
            return 0
        for kind in find_types(word)[:1]:
            # The word for a state, such as "Empire", is a part of its name.
            if kind.is_settlement or 0 < (kind.level or 0) <= _PROVINCE:
                return length
    return 1 if words and words[0].islower() and unit_word(words[0]) else 0


def loose_type_word(text: str) -> tuple[str, str]:
    """As `split_type_word`, for a word in an unusual place, case or form.

    Such a word may as well be a part of the name, as in "Нове Місто".

    >>> loose_type_word("Ikva village"), loose_type_word("powiecie łuckim")
    (('Ikva', 'village'), ('łuckim', 'uyezd'))
    """
    words = text.split()
    if len(words) > 1:
        if word := _as_type_word(words[0]):
            # "City of Easton" has a word between the two.
            between = len(words) > 2 and fold(words[1]) in vocabulary().joining
            return " ".join(words[2:] if between else words[1:]), word
        if word := _as_type_word(words[-1]):
            return " ".join(words[:-1]), word
    return text, ""


def _as_type_word(word: str) -> str:
    if len(word) > 1 and find_types(word):
        return word
    return unit_word(word) if word.islower() else ""


def plain_forms(part: str) -> list[str]:
    """The part itself, and what it may be without a joining word, a type word or a case ending.

    >>> "Волинь" in plain_forms("на Волині")
    True
    """
    words = part.split()
    while len(words) > 1 and words[0].islower() and is_joining(words[0]):
        words = words[1:]
    bare = " ".join(words)
    name = split_type_word(bare)[0]
    return list(dict.fromkeys([part, bare, name, *with_other_endings(name)]))


def abbreviated_types() -> frozenset[str]:
    """The types of the units that are well enough known to be cut short: provinces and above."""
    return frozenset(each.id for each in all_types() if (each.level or 0) >= _PROVINCE)


def abbreviates(short: str, name: str) -> bool:
    """Whether a part is the name cut short, as library headings cut those of states.

    >>> abbreviates("N.Y.", "New York"), abbreviates("Va.", "Virginia")
    (True, True)
    >>> abbreviates("Ala.", "Oregon"), abbreviates("N.Y.", "New Jersey")
    (False, False)
    """
    if "." not in short:
        return False
    parts, words = fold(short).split(), fold(name).split()
    return len(parts) == len(words) and all(
        word.startswith(part) or (word[0] == part[0] and word[-len(part) + 1 :] == part[1:])
        for part, word in zip(parts, words, strict=True)
    )


@lru_cache(maxsize=4096)
def stands_for(part: str, name: str) -> bool:
    """Whether a part is that name: in any spelling, with a case ending, or either cut short.

    >>> stands_for("Westf.", "Westfalen"), stands_for("на Дону", "Дон")
    (True, True)
    """
    from archgraph.names.scoring import SAME_NAME, similarity

    return any(
        abbreviates(form, name) or abbreviates(name, form) or similarity(form, name)[0] >= SAME_NAME
        for form in plain_forms(part)
    )

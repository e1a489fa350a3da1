"""Whether a unit or a body is called after a place: Бедриковецька after Бедриківці.

Adjectives are made by the rules in `derivation.toml`, and compared by their sounds, so the two
may be in different languages and scripts. A *stem* is an adjective's sounds before its -k-.

Linking needs this score to choose among the villages of a district. A search has only a few units
to tell apart, and uses the looser and far quicker `inflection.is_adjective_of`.
"""

import re
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

from rapidfuzz.distance import OSA

from archgraph.names.rules import table
from archgraph.names.sounds import phonology
from archgraph.names.words import ABBREVIATION, QUALIFIER, TYPE_WORD, Word, read_name

_LAST_VOWELS = re.compile("(?<=..)[aeiou]+$")
_DOUBLED = re.compile(r"(.)\1")
# Only the likeliest ways to read a word are worth their time.
_READINGS = 3
_START, _MOST_WRONG, _LONGEST_END = 3, 2, 3
# What each sound that differs takes from a likeness of 1; one that is of the same class, as d and
# t are; and one of the vowels that alternate. In a shorter word than usual they all weigh more.
_WRONG_SOUND, _SIMILAR_SOUND, _OTHER_VOWEL, _USUAL_LENGTH = 0.115, 0.06, 0.012, 9
_ONE_VOWEL = bytes.maketrans(b"eo", b"ii")
_BY_A_RARER_RULE, _WITH_AN_INITIAL = 0.02, 0.02
# "Ушицький" is called after one word of Нова Ушиця, and "Кам'янецький" of Кам'янець-Подільський.
_BY_ONE_WORD = 0.05
# Where the suffix was dropped in translation, as in "Okhtyr district", a little is guessed.
# More is where a sound or two went with it: "Bernashi" for Бернашівська.
_WITHOUT_ITS_SUFFIX, _CUT_SHORT = 0.01, 0.04


class _Stem(NamedTuple):
    sound: bytes
    with_one_vowel: bytes
    broad: bytes
    # What its making takes from the likeness.
    cost: float


# Linking compares the same names again and again, far more of them than a search keeps.
words_of = lru_cache(maxsize=65_536)(read_name)


@lru_cache(maxsize=131_072)
def derivation_likeness(derived: str, name: str) -> float:
    """From 0 to 1, on the scale of `names.scoring`.

    >>> derivation_likeness("Бедриковецька", "Бедриківці") > 0.95
    True
    >>> derivation_likeness("Білоцерківський", "Біла Церква") > 0.95
    True
    >>> derivation_likeness("Літинська", "Ледне") > 0.9
    False
    """
    mine, theirs = _proper_words(derived), _proper_words(name)
    if not mine or not theirs:
        return 0.0
    # "Іванівська Друга" is of Іванівка Друга.
    is_numbered = len(mine) > 1 and len(theirs) > 1 and mine[-1].role == QUALIFIER
    if is_numbered and mine[-1].meanings == theirs[-1].meanings:
        mine, theirs = mine[:-1], theirs[:-1]
    if len(mine) > 1 and mine[0].role == ABBREVIATION:
        return _with_an_initial(mine, theirs)
    written = _stems_as_written(mine)
    best = _best_likeness(written, _stems_of(theirs)) if _start_alike(mine, theirs) else 0.0
    if (
        len(mine) == 1 < len(theirs)
        and (word := _main_word(theirs))
        and _start_alike(mine, (word,))
    ):
        best = max(best, _best_likeness(written, _stems_of((word,))) - _BY_ONE_WORD)
    return best


def sounds_of_seats(derived: str) -> list[bytes]:
    """The regular forms, roughly, of the names that it may be made from, to look for them by."""
    words = tuple(word for word in _proper_words(derived) if word.role != ABBREVIATION)
    found: list[str] = []
    if words:
        for stem in _stems_as_written(words):
            sound = stem.sound.decode()
            found.append(sound + "ki")
            for pattern, endings in _back_to_the_name():
                if cut := pattern.search(sound):
                    found += [sound[: cut.start()] + ending for ending in endings]
    return [phonology().regular_form(each.encode()) for each in dict.fromkeys(found)]


def root_of(derived: str) -> bytes:
    """Equal for most spellings of one unit's name, with or without an adjective's suffix."""
    stems = _stems_as_written(words) if (words := _proper_words(derived)) else ()
    return stems[0].broad if stems else b""


@lru_cache(maxsize=65_536)
def _proper_words(name: str) -> tuple[Word, ...]:
    words = words_of(name).words
    return tuple(word for word in words if word.role != TYPE_WORD) or words


def _start_alike(mine: tuple[Word, ...], theirs: tuple[Word, ...]) -> bool:
    """A quick test, which spares most names the making of their adjectives."""
    is_one_word = len(mine) == len(theirs) == 1
    for _, _, one, _ in mine[0].readings:
        for _, _, other, _ in theirs[0].readings:
            if OSA.distance(one[:_START], other[:_START]) < 2:
                # No rule changes more than the end of a word.
                kept = max(0, min(len(one), len(other)) - _LONGEST_END) if is_one_word else 0
                if OSA.distance(one[:kept], other[:kept]) <= _MOST_WRONG:
                    return True
    return False


def _main_word(words: tuple[Word, ...]) -> Word | None:
    """The one word that is neither a qualifier nor an adjective of its own."""
    nouns = [w for w in words if w.role != QUALIFIER and not _ending().search(w.sound.decode())]
    return nouns[0] if len(nouns) == 1 else None


def _with_an_initial(mine: tuple[Word, ...], theirs: tuple[Word, ...]) -> float:
    """As in "М. Скнитська" for Малий Скнит, or "Нов.-Волинський" for Новоград-Волинський."""
    if not theirs[0].sound.startswith(mine[0].sound):
        return 0.0
    written = _stems_as_written(mine[1:])
    if len(theirs) > 1:
        return _best_likeness(written, _stems_of(theirs[1:])) - _WITH_AN_INITIAL
    # The first word may be joined to the second: "В. Лепетиський" is Великолепетиський.
    ends_alike = any(
        other.broad.endswith(stem.broad) and len(other.broad) > len(stem.broad) + 2
        for stem in written
        for other in _stems_of(theirs)
    )
    return 1 - _BY_ONE_WORD if ends_alike else 0.0


def _best_likeness(mine: tuple[_Stem, ...], theirs: tuple[_Stem, ...]) -> float:
    best = 0.0
    pairs = [
        (wrong, one, other)
        for one, other in product(mine, theirs)
        if (wrong := OSA.distance(one.broad, other.broad)) <= _MOST_WRONG
    ]
    fewest = min((wrong for wrong, _, _ in pairs), default=0)
    for wrong, one, other in pairs:
        if wrong > fewest:
            continue
        similar = OSA.distance(one.with_one_vowel, other.with_one_vowel) - wrong
        vowels = OSA.distance(one.sound, other.sound) - wrong - similar
        shortness = _USUAL_LENGTH / min(len(one.sound), _USUAL_LENGTH)
        cost = (wrong * _WRONG_SOUND + similar * _SIMILAR_SOUND + vowels * _OTHER_VOWEL) * shortness
        best = max(best, 1 - cost - one.cost - other.cost)
    return best


@lru_cache(maxsize=65_536)
def _stems_as_written(words: tuple[Word, ...]) -> tuple[_Stem, ...]:
    """An adjective's own stem. Any other word may be a name, or a stem with or without its -s."""
    stems: list[_Stem] = []
    for sound in _joined_sounds(words):
        if ending := _ending().search(sound):
            stems.append(_stem(sound[: ending.start()], 0))
            continue
        bare = _LAST_VOWELS.sub("", sound)
        made = [
            pattern.sub(new, bare, 1) for pattern, new in _rules("usual") if pattern.search(bare)
        ]
        made = [*made[:1], sound + "s"]
        stems += [_stem(each, _WITHOUT_ITS_SUFFIX) for each in made]
        stems += [_stem(each, _CUT_SHORT) for each in (bare + "ivs", sound + "vs", sound + "c")]
    return tuple(dict.fromkeys(stems))


@lru_cache(maxsize=65_536)
def _stems_of(words: tuple[Word, ...]) -> tuple[_Stem, ...]:
    """Those of all the adjectives that may be made from a name."""
    stems: list[_Stem] = []
    for sound in _joined_sounds(words):
        if ending := _ending().search(sound):
            stems.append(_stem(sound[: ending.start()], 0))
            # Стецьки only looks like one.
            if len(words) > 1 or len(ending[0]) > len("ki"):
                continue
        bare = _LAST_VOWELS.sub("", sound)
        for rules, start, cost in (
            ("usual", bare, 0.0),
            ("rarer", bare, _BY_A_RARER_RULE),
            ("with_its_vowels", sound, 0.0),
        ):
            fitting = [(pattern, new) for pattern, new in _rules(rules) if pattern.search(start)]
            stems += [_stem(pattern.sub(new, start, 1), cost) for pattern, new in fitting]
    return tuple(dict.fromkeys(stems))


def _joined_sounds(words: tuple[Word, ...]) -> list[str]:
    """A compound links its words by a vowel of its own: Великий Скнит, Великоскнитська."""
    first = "".join(_LAST_VOWELS.sub("", word.sound.decode()) + "o" for word in words[:-1])
    sounds = [first + each.decode() for each in words[-1].sounds[:_READINGS]]
    if len(words) > 1 and words[0].role != QUALIFIER:
        whole = "".join(word.sound.decode() for word in words)
        sounds.append(whole)
    return sounds


@lru_cache(maxsize=131_072)
def _stem(sound: str, cost: float) -> _Stem:
    for pattern, new in _rules("merging"):
        sound = pattern.sub(new, sound)
    encoded = _DOUBLED.sub(r"\1", sound).encode()
    return _Stem(encoded, encoded.translate(_ONE_VOWEL), encoded.translate(phonology().broad), cost)


@cache
def _ending() -> re.Pattern[str]:
    return re.compile(table("derivation")["ending"])


@cache
def _rules(name: str) -> list[tuple[re.Pattern[str], str]]:
    return [(re.compile(pattern), new) for pattern, new in table("derivation")[name]]


@cache
def _back_to_the_name() -> list[tuple[re.Pattern[str], list[str]]]:
    rules = table("derivation")["back"]
    return [(re.compile(pattern), endings) for pattern, *endings in rules]

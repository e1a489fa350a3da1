"""Compares a name with those of a few hundred places, much faster than a search of them all."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache
from itertools import accumulate
from typing import NamedTuple

from anyascii import anyascii
from rapidfuzz import fuzz, process
from rapidfuzz.distance import OSA, Prefix

from archgraph.curate.descriptions.forms import without_joiners
from archgraph.curate.descriptions.lexicon import adjective_in
from archgraph.curate.descriptions.named import letters_of
from archgraph.curate.matching.known import Known, KnownPlaces, in_own_script
from archgraph.index.arrays.bundle import Array
from archgraph.names.derivation import root_of, words_of
from archgraph.names.scoring import ABBREVIATED, PART, RELATED, SHARED_WORD, Comparison
from archgraph.names.sounds import phonology
from archgraph.names.words import ABBREVIATION, TYPE_WORD, Name

# The rough comparison lets this many sounds through to the careful one, if this alike, of 100.
_SHORTLIST, _ROUGHLY_ALIKE = 8, 66
# "В. Любаша" is Велика Любаша as surely as a spelling in another language is.
_WITH_AN_INITIAL = 0.93
_OTHER_JOINER = 0.99
_OTHER_SUFFIX, _LONGEST_SUFFIX = 0.88, 6
_NAMES_OF_A_PLACE = 3
# Fewer sounds than this are a part of too many names.
_SHORTEST_PART = 4
# So many stray letters may stick to a name. After a shorter name they may well make another.
_SCRAPS, _LONG_NAME = (2, 3), 8
# The broad sound of what follows an adjective's stem.
_SUFFIX = b"gi"


class Likeness(NamedTuple):
    """From 0 to 1, on the scale of `names.scoring`."""

    similarity: float
    # One name has a word that the other lacks, as "Вишнівець" and "Старий Вишнівець" do.
    is_part: bool = False


_UNLIKE = Likeness(0.0)


@lru_cache(maxsize=4096)
def _comparison(name: str) -> Comparison:
    return Comparison(words_of(name))


@lru_cache(maxsize=262_144)
def likeness(written: str, known: str) -> Likeness:
    """Names that share a word but each have another, as Велика and Мала Любаша, are unlike."""
    if letters_of(written) == letters_of(known):
        return Likeness(1.0)
    mine, theirs = words_of(written), words_of(known)
    counts = _proper_words(mine), _proper_words(theirs)
    if max(counts) > 1:
        bare = without_joiners(written), without_joiners(known)
        if bare != (written, known) and letters_of(bare[0]) == letters_of(bare[1]):
            return Likeness(_OTHER_JOINER)
    score, reason = _comparison(written).against(theirs)
    if reason == ABBREVIATED:
        return Likeness(_WITH_AN_INITIAL)
    if counts == (2, 2) and score < _OTHER_SUFFIX and _differ_in_a_suffix(written, known):
        return Likeness(_OTHER_SUFFIX)
    if reason in (PART, SHARED_WORD) or (not score and counts[0] > counts[1]):
        shorter, longer = sorted((mine, theirs), key=_proper_words)
        score, reason = Comparison(shorter).against(longer)
        return Likeness(score, True) if reason == PART else _UNLIKE
    return Likeness(score) if score >= RELATED else _UNLIKE


def _differ_in_a_suffix(written: str, known: str) -> bool:
    """As Слобідка-Рихтецька and Слобідка-Рихтівська do, which are both called after Рихта."""
    mine, theirs = (name.replace("-", " ").split() for name in (written, known))
    if mine[0] != theirs[0] or not (adjective_in(mine[-1]) and adjective_in(theirs[-1])):
        return False
    shared = Prefix.similarity(mine[-1], theirs[-1])
    return shared >= max(_SHORTEST_PART, len(mine[-1]) - _LONGEST_SUFFIX)


def _proper_words(name: Name) -> int:
    return sum(word.role != TYPE_WORD for word in name.words)


@lru_cache(maxsize=262_144)
def _rough_words(name: str) -> tuple[bytes, ...]:
    """How its words broadly sound, in any script."""
    words = words_of(name).words
    return tuple(
        word.readings[0][2] for word in words if word.role not in (TYPE_WORD, ABBREVIATION)
    )


def rough_sound(name: str) -> bytes:
    return b"".join(_rough_words(name))


def regular_forms(name: str) -> tuple[bytes, ...]:
    """The ways that its words may sound when joined."""
    joined = words_of(name).joined
    return tuple(joined.regular_forms) if joined else ()


def same_name_key(name: str) -> bytes:
    """Equal for most spellings of one name: in any script, with its words in any order."""
    return b"".join(sorted(word.readings[0][1] for word in words_of(name).words))


def likeliest_names(names: Iterable[tuple[int, str]], text: str) -> list[tuple[int, str]]:
    """Of each numbered place's names, the few that are most like the text, letter for letter.

    A town may have fifty spellings of one name, and a careful comparison of each is wasted.
    """
    by_place: dict[int, list[str]] = defaultdict(list)
    for place, name in names:
        by_place[place].append(name)
    plain = _in_plain_letters(text)
    for own in by_place.values():
        if len(own) > _NAMES_OF_A_PLACE:
            own.sort(key=lambda name: -fuzz.ratio(plain, _in_plain_letters(name)))
    return [(place, name) for place, own in by_place.items() for name in own[:_NAMES_OF_A_PLACE]]


@lru_cache(maxsize=262_144)
def _in_plain_letters(name: str) -> str:
    return anyascii(name).lower()


class Shortlist:
    """Some places, such as those of one district, by the rough sound of their names.

    Of a place that has names in Cyrillic letters, only those are compared with such a name.
    """

    def __init__(self, known: KnownPlaces, places: Array, cyrillic: bool) -> None:
        self._known = known
        names = known.names_of(places)
        self._names = names = in_own_script(names) if cyrillic else names
        broad = phonology().broad
        # Each distinct sound once, with the positions of the names that have it.
        having: dict[bytes, list[int]] = defaultdict(list)
        for number, (_, _, regular) in enumerate(names):
            having[regular.translate(broad)].append(number)
        self._sounds, self._having = list(having), list(having.values())
        self._in_one_text = b"\n".join(self._sounds)
        self._starts = list(accumulate((len(sound) + 1 for sound in self._sounds), initial=0))

    def like(self, name: str) -> list[tuple[Known, str]]:
        """The places and their names that are worth comparing with this one."""
        words = _rough_words(name)
        found = self._nearest({b"".join(words), b"".join(reversed(words))})
        longest = max(words, key=len, default=b"")
        if len(longest) >= _SHORTEST_PART:
            several_words = (n for n in self._holding(longest) if not self._names[n][1].isalpha())
            found.update(n for n in several_words if longest in _rough_words(self._names[n][1]))
        return self._entries(found, name)

    def called_after(self, derived: str) -> list[tuple[Known, str]]:
        """Those that are worth comparing with an adjective, or with a name that may have one."""
        root = root_of(derived)
        found = self._nearest({root, root + _SUFFIX})
        if len(start := root[:-2]) >= _SHORTEST_PART:
            found.update(n for n in self._holding(start) if not self._names[n][1].isalpha())
        return self._entries(found, derived)

    def within_letters(self, name: str, most: int) -> list[Known]:
        """The places whose names differ from it by so many letters at most, or lack its last."""
        own = letters_of(name)
        found = process.extract(own, self._letters, scorer=OSA.distance, score_cutoff=most)
        numbers = [number for _, _, number in found]
        starts = {own[:-scrap] for scrap in _SCRAPS if len(own) - scrap >= _LONG_NAME}
        numbers += [number for number, letters in enumerate(self._letters) if letters in starts]
        places = (self._known.place(self._names[number][0]) for number in numbers)
        return list(dict.fromkeys(place for place in places if place and place.may_be_a_settlement))

    @cached_property
    def _letters(self) -> list[str]:
        return [letters_of(name) for _, name, _ in self._names]

    def _holding(self, sounds: bytes) -> Iterator[int]:
        at = self._in_one_text.find(sounds)
        while at >= 0:
            number = bisect_right(self._starts, at) - 1
            yield from self._having[number]
            at = self._in_one_text.find(sounds, self._starts[number + 1])

    def _nearest(self, sounds: Iterable[bytes]) -> set[int]:
        numbers: set[int] = set()
        for sound in sounds:
            found = process.extract(
                sound,
                self._sounds,
                scorer=fuzz.ratio,
                score_cutoff=_ROUGHLY_ALIKE,
                limit=_SHORTLIST,
            )
            numbers.update(number for _, _, position in found for number in self._having[position])
        return numbers

    def _entries(self, numbers: set[int], text: str) -> list[tuple[Known, str]]:
        names = likeliest_names((self._names[number][:2] for number in sorted(numbers)), text)
        return [(place, name) for own, name in names if (place := self._known.place(own))]

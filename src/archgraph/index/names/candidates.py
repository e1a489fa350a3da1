"""Picks the names that are worth scoring, from what each word of a query finds."""

from collections.abc import Sequence

import numpy as np

from archgraph.index.arrays.bundle import Array
from archgraph.index.arrays.rows import merged
from archgraph.index.names.hashing import ABBREVIATIONS_SHIFT, initial_bits
from archgraph.index.names.keys import NOTHING, Found, FuzzyKeys, SpelledKeys
from archgraph.index.names.names_file import NamesFile
from archgraph.names.german_forms import looks_german, looks_slavic
from archgraph.names.scoring import weight
from archgraph.names.tokens import ABBREVIATION, PLAIN
from archgraph.names.words import Name, Word

# Candidates are ranked only roughly, so this many more are scored than were asked for.
_SPARE = 40
# A regrouped name counts only if all its words match, and few names do.
_REGROUPED = 12
# A name that lacks a word of the query is about this far behind one that has them all. Such names
# are legion, so only one in eight of the places goes to them.
_FAR_BEHIND, _SHARE_OF_STRAGGLERS = 0.3, 8
# A word in more names than this, such as a common forename, brings no candidates of its own.
_COMMON_WORD = 4_000
# A scan takes a millisecond in a large index. A query gets two: for two readings of its only word,
# or for its two longest words.
_SCANS = 2
# An initial is worth what a doubtful word is.
_WORTH_OF_INITIAL = 0.7
# As in scoring, a name with further words loses a tenth, and a little more for each.
_FOR_SURPLUS, _PER_SURPLUS_WORD = 0.1, 0.01
# A worth is packed below a name's number as thousandths, which take ten bits.
_WORTH_BITS, _WORTH_STEPS = 10, 1000


class Candidates:
    def __init__(self, file: NamesFile) -> None:
        self._names = file.names
        self._fuzzy, self._spelled = FuzzyKeys(file.regular), SpelledKeys(file.spelled)

    def like(self, asked: Name, limit: int, prefix: bool) -> Array:
        """Names that may be the one asked for, in another spelling or with slips."""
        words = asked.words
        if len(words) == 1:
            found, whole = [self._with_word(words[0], _SCANS, prefix)], NOTHING
        else:
            scanned = _longest(words)
            unfinished = words[-1] if prefix and len(words[-1].folded) > 1 else None
            found = [self._with_word(w, int(w in scanned), w is unfinished) for w in words]
            whole = self._with_word(asked.joined, 1, prefix) if asked.joined else NOTHING
        numbers = self._best(words, found, whole, limit + _SPARE, prefix)
        if not asked.regrouped:
            return numbers
        # The regrouped name is a second guess, so it gets no scans and few candidates.
        known = dict(zip(words, found, strict=True))
        found = [known.get(word) or self._with_word(word, 0, False) for word in asked.regrouped]
        return merged([numbers, self._best(asked.regrouped, found, NOTHING, _REGROUPED, False)])

    def same(self, asked: Name) -> Array:
        """Names that may be the very one asked for, in another spelling or order."""
        found = [self._fuzzy.names_with(asked.joined)] if asked.joined else []
        for words in (asked.words, asked.regrouped):
            if words and words != (asked.joined,):
                plain = [word for word in words if word.role == PLAIN] or words
                found.append(min(map(self._fuzzy.names_with, plain), key=len))
        return merged(found)

    def akin(self, asked: Name, limit: int) -> Array:
        """Names that may be the Slavic original of a German one, or its German form."""
        words = asked.words
        forms = [w for w in _longest(words) if looks_german(w) or looks_slavic(w)]
        if not forms:
            return NOTHING.names
        found = [
            _each_once([self._fuzzy.names_akin(w)]) if w in forms else self._with_word(w, 0, False)
            for w in words
        ]
        return self._best(words, found, NOTHING, min(limit, _SPARE) + _SPARE, False)

    def nearest(self, asked: Name, most_words: int) -> Array:
        """Names that have something of the query's longest word, however little."""
        return self._fuzzy.names_nearest(max(asked.words, key=weight), most_words)

    def _with_word(self, word: Word, scans: int, unfinished: bool) -> Found:
        found = [self._fuzzy.names_like(word, scans)]
        if scans:
            found.append(self._spelled.names_a_slip_from(word))
        if unfinished:
            found.append(self._spelled.names_beginning(word))
        return _each_once(found)

    def _best(
        self, words: Sequence[Word], found: list[Found], whole: Found, most: int, prefix: bool
    ) -> Array:
        """`found` is what each word finds, and `whole` what they find when joined."""
        # A qualifier, an initial or a very common word only adds to what another word has found.
        leading = [
            each.names
            for each, word in zip(found, words, strict=True)
            if word.role == PLAIN and len(each.names)
        ]
        rarest, *others = sorted(leading or [each.names for each in found], key=len)
        more = [each for each in others if 0 < len(each) < _COMMON_WORD]
        numbers = merged([rarest, whole.names, *more]) if more or len(whole.names) else rarest
        if len(numbers) <= min(most, _SPARE):
            return numbers
        # As in scoring, slips in the joined words count double.
        as_whole = 2 * _worth_of(numbers, whole) - 1
        rough = np.maximum(self._coverage(words, found, numbers, prefix), as_whole)
        best = np.argsort(-rough, kind="stable")[:most]
        fair = np.count_nonzero(rough[best] >= rough[best[0]] - _FAR_BEHIND / len(words))
        return numbers[best[: fair + most // _SHARE_OF_STRAGGLERS]]

    def _coverage(
        self, words: Sequence[Word], found: list[Found], numbers: Array, prefix: bool
    ) -> Array:
        """A rough score for each name: how much of the query it holds, and how little else."""
        initials = self._names.initials[numbers]
        covered = np.zeros(len(numbers))
        for word, each in zip(words, found, strict=True):
            # A typed initial fits any word, and a typed word fits an initial in the name.
            is_short = word.role == ABBREVIATION or (prefix and len(word.folded) == 1)
            bits = initial_bits(word.sounds) << (0 if is_short else ABBREVIATIONS_SHIFT)
            by_initial = np.where(initials & np.uint64(bits), _WORTH_OF_INITIAL, 0)
            covered += weight(word) * np.maximum(_worth_of(numbers, each), by_initial)
        covered /= sum(map(weight, words))
        surplus = self._names.word_count[numbers] - len(words)
        covered -= np.where(surplus > 0, _FOR_SURPLUS + _PER_SURPLUS_WORD * surplus, 0)
        return covered


def _longest(words: Sequence[Word]) -> list[Word]:
    return sorted((word for word in words if word.role == PLAIN), key=weight)[-_SCANS:]


def _each_once(found: list[Found]) -> Found:
    """Each name once, in order, with the best of its worths."""
    found = [each for each in found if len(each.names)]
    if not found:
        return NOTHING
    names, worth = found[0] if len(found) == 1 else map(np.concatenate, zip(*found, strict=True))
    # One sort of integers, with the worth in the low bits, is the fastest way.
    packed = names.astype(np.int64) << _WORTH_BITS | (_WORTH_STEPS * worth).astype(np.int64)
    packed.sort()
    names = packed >> _WORTH_BITS
    is_last = np.empty(len(packed), np.bool_)
    is_last[-1] = True
    np.not_equal(names[:-1], names[1:], out=is_last[:-1])
    steps = packed.compress(is_last) & (2**_WORTH_BITS - 1)
    return Found(names.compress(is_last), steps / _WORTH_STEPS)


def _worth_of(numbers: Array, found: Found) -> Array:
    """What each of these names was found to be worth, or 0."""
    if not len(found.names):
        return np.zeros(len(numbers))
    at = found.names.searchsorted(numbers)
    is_found = found.names.take(at, mode="clip") == numbers
    return np.where(is_found, found.worth.take(at, mode="clip"), 0)

"""Looks one word up among sorted keys, to find the names that may hold it."""

import re
from collections.abc import Collection
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import OSA, Indel
from rapidfuzz.process import cdist

from archgraph.index.arrays.bundle import Array
from archgraph.index.arrays.rows import expand, merged
from archgraph.index.names.hashing import PIECE, meaning_key, positions_with, signature_of
from archgraph.index.names.names_file import KEY, WIDTH, KeyList, RegularForms
from archgraph.names.german_forms import outlines, skeletons_of_kin
from archgraph.names.sounds import phonology
from archgraph.names.word_scoring import (
    LENGTH_ALLOWANCE,
    TOO_SHORT_TO_GUESS,
    allowed_cost,
    edit_costs,
)
from archgraph.names.words import Word

# How many keys are looked at closely, for one reading or one skeleton. That takes about half a
# millisecond, and is all that is near in any but a worldwide index.
_NEAREST, _OF_ONE_SKELETON = 500, 1_000
# One slip changes up to six bits of a signature, and two seldom change more than this.
_MOST_BITS_APART = 10
# The fewest consonants that a key of the full width is taken to have.
_CUT_SKELETON = 6
# From this length a word may have lost or gained two sounds, and a shorter word one.
_LONG_WORD = 6
# The cost here is rough, so a key may exceed what scoring allows by about one wrong vowel.
_SLACK = 0.3
# A German form may differ from its Slavic name by a whole ending: Grunau, Gronowice.
_REACH_OF_FORMS = 3
# A dozen skeletons are guessed at for its forms, so each brings fewer keys.
_OF_ONE_GUESS = 100
# The keys that are kept as possible forms of a word, and the least rough likeness of one. Few true
# pairs lie beyond either.
_MOST_FORMS, _LEAST_LIKENESS_OF_FORMS = 30, 0.55

# The words of the last few queries.
_WORDS_KEPT = 128

# A letter too many or two swapped is worth what a wrong vowel is.
_COST_OF_SLIP = 0.7
# A completion ranks with the good matches, a shorter one first; a word that only holds the typed
# sounds comes after all of them.
_WORTH_OF_COMPLETION, _WORTH_OF_SHORTNESS, _WORTH_OF_INSIDE = 0.9, 0.09, 0.8
# These keep a suggestion for two letters within a few milliseconds in a worldwide index.
_MOST_COMPLETIONS, _MOST_INSIDE = 50_000, 300


class Found(NamedTuple):
    """Names, and for each a rough worth from 0 to 1."""

    names: Array
    worth: Array


NOTHING = Found(np.empty(0, np.int64), np.empty(0))


def _holders(key_list: KeyList, keys: Array, worth: Array) -> Found:
    if not len(keys):
        return NOTHING
    key, row = expand(key_list.holders.offsets, keys)
    return Found(key_list.holders.rows.name.take(row), worth.take(key))


class _Sought:
    """A word of a query in the forms that keys are compared with. All datasets share it."""

    def __init__(self, word: Word) -> None:
        self.regulars = list(dict.fromkeys(regular[:WIDTH] for regular in word.regular_forms))
        # So many of them are sounds, and the rest are meanings.
        self.sounded = len(self.regulars)
        self.regulars += map(meaning_key, word.meanings)
        self.broads = _broad(self.regulars)
        self.skeletons = set(phonology().skeletons(self.regulars))
        self._length = length = len(word.sound)
        self._per_regular, self._per_broad, per_skeleton = edit_costs(word)
        if per_skeleton < self._per_regular:
            # The skeleton is not worth making here: about half of all edits show in it.
            self._per_broad += per_skeleton / 2
        self._allowed = allowed_cost(length + 1) + _SLACK if length >= TOO_SHORT_TO_GUESS else 0
        self.most_edits = int(self._allowed / (self._per_regular + self._per_broad))

    def worth(self, form: int, key: bytes, in_broad: int) -> float:
        """Of a key that is so many edits from one of the broad forms; nought if it cannot match."""
        edits = OSA.distance(self.regulars[form], key)
        cost = self._per_regular * edits + self._per_broad * in_broad
        return 1 - cost / (self._length + LENGTH_ALLOWANCE) if cost <= self._allowed else 0


_sought = lru_cache(_WORDS_KEPT)(_Sought)


class FuzzyKeys:
    """Regular forms, found by their skeleton and by the pairs of sounds that they share."""

    def __init__(self, forms: RegularForms) -> None:
        self._forms = forms
        self._by_length = forms.by_length.tolist()

    def names_like(self, word: Word, scans: int) -> Found:
        """Names with a word that may be this one.

        Only a scan of all keys finds a wrong consonant. One is made for each of the word's first
        `scans` regular forms.
        """
        sought = _sought(word)
        found = [self._of_skeleton(skeleton) for skeleton in sought.skeletons]
        found += map(self._nearest, sought.regulars[: min(scans, sought.sounded)])
        numbers = np.concatenate(found)
        if not len(numbers):
            return NOTHING
        keys = self._forms.keys.take(numbers)
        # An edit in the broad form shows in the regular one too, which rules most keys out.
        in_broad = cdist(sought.broads, _broad_forms(keys), scorer=OSA.distance)
        form, near = (in_broad <= sought.most_edits).nonzero()
        pairs = zip(
            form.tolist(),
            numbers.take(near).tolist(),
            keys.take(near).tolist(),
            in_broad[form, near].tolist(),
            strict=True,
        )
        worths: dict[int, float] = {}
        for at, number, key, edits in pairs:
            if (worth := sought.worth(at, key, edits)) > worths.get(number, 0):
                worths[number] = worth
        if not worths:
            return NOTHING
        return _holders(self._forms, np.array(list(worths)), np.array(list(worths.values())))

    def names_with(self, word: Word) -> Array:
        """Names with this very word, in any spelling or language."""
        sought, keys = _sought(word), self._forms.keys
        numbers = [
            number
            for skeleton in sought.skeletons
            for number in self._of_skeleton(skeleton).tolist()
            if keys.item(number) in sought.regulars
        ]
        return _holders(self._forms, np.array(numbers), np.zeros(len(numbers))).names

    def names_of_skeletons(self, skeletons: Collection[bytes]) -> Array:
        """Names with a word that has one of these skeletons, and a few more."""
        found = [self._of_skeleton(skeleton) for skeleton in skeletons]
        # The key of a long word is cut short, and so has only the start of its skeleton.
        for start in {each[:end] for each in skeletons for end in range(_CUT_SKELETON, len(each))}:
            keys = self._of_skeleton(start)
            found.append(keys[keys >= self._by_length[WIDTH]])
        numbers = np.concatenate(found)
        return _holders(self._forms, numbers, np.zeros(len(numbers))).names

    def names_sounding(self, regulars: list[bytes]) -> Array:
        """Names with a word that has the consonants of one of these forms, and most vowels."""
        wanted = list({regular[:WIDTH] for regular in regulars})
        skeletons = set(phonology().skeletons(wanted))
        numbers = merged([self._of_skeleton(skeleton) for skeleton in skeletons])
        if not len(numbers):
            return numbers
        keys = _broad(self._forms.keys[numbers].tolist())
        # A short word has too many neighbours to allow it another vowel.
        allowed = np.array([len(each) > _LONG_WORD for each in wanted])[:, None]
        numbers = numbers[(cdist(_broad(wanted), keys, scorer=OSA.distance) <= allowed).any(axis=0)]
        return _holders(self._forms, numbers, np.zeros(len(numbers))).names

    def names_akin(self, word: Word) -> Found:
        """Names with a word that may be the German form of this one, or its Slavic original."""
        found = [self._of_skeleton(each)[:_OF_ONE_GUESS] for each in skeletons_of_kin(word)]
        found.append(self._nearest(word.regular_forms[-1][:WIDTH], _REACH_OF_FORMS, 2 * WIDTH))
        numbers = merged(found)
        if not len(numbers):
            return NOTHING
        keys, mine = self._forms.keys[numbers].tolist(), outlines(word)
        alike = Indel.normalized_similarity
        whole = cdist([each.broad for each in mine], _broad(keys), scorer=alike)
        skeletons = phonology().skeletons(keys)
        consonants = cdist([each.skeleton for each in mine], skeletons, scorer=alike)
        likeness = (whole + consonants).max(axis=0) / 2
        best = np.argsort(-likeness, kind="stable")[:_MOST_FORMS]
        best = best[likeness[best] >= _LEAST_LIKENESS_OF_FORMS]
        return _holders(self._forms, numbers[best], likeness[best])

    def names_nearest(self, word: Word, most: int) -> Array:
        """Names with one of the `most` words that are nearest to this one, however far that is."""
        regular = word.regular_forms[0][:WIDTH]
        numbers = self._nearest(regular)
        if not len(numbers):
            return numbers
        edits = cdist([regular], self._forms.keys[numbers].tolist(), scorer=OSA.distance)[0]
        nearest = numbers[np.argsort(edits, kind="stable")[:most]]
        return _holders(self._forms, nearest, np.zeros(len(nearest))).names

    def _of_skeleton(self, skeleton: bytes) -> Array:
        return positions_with(self._forms.by_skeleton, skeleton)[:_OF_ONE_SKELETON]

    def _nearest(self, regular: bytes, reach: int = 0, most_bits: int = 0) -> Array:
        """The keys of about this length whose signatures are most like its own.

        `reach` is how far their length may be off, and `most_bits` their signature. Without them,
        as far as slips would take either.
        """
        reach = reach or (1 if len(regular) < _LONG_WORD else 2)
        most_bits = most_bits or min(len(regular), _MOST_BITS_APART)
        start = self._by_length[max(len(regular) - reach, 0)]
        end = self._by_length[min(len(regular) + reach, WIDTH) + 1]
        if end - start <= _NEAREST:
            return np.arange(start, end)
        signature = signature_of(regular)
        apart = np.empty(end - start, np.uint8)
        for at in range(0, end - start, 2 * PIECE):
            piece = self._forms.signatures[start + at : min(start + at + 2 * PIECE, end)]
            np.bitwise_count(piece ^ signature, out=apart[at : at + 2 * PIECE])
        close: Array = (apart <= most_bits).nonzero()[0]
        if len(close) > _NEAREST:
            close = close.take(apart.take(close).argsort(kind="stable")[:_NEAREST])
        close += start
        return close


def _broad_forms(keys: Array) -> list[bytes]:
    broad: list[bytes] = np.frombuffer(keys.tobytes().translate(phonology().broad), KEY).tolist()
    return broad


def _broad(keys: list[bytes]) -> list[bytes]:
    return b"\n".join(keys).translate(phonology().broad).split(b"\n")


class SpelledKeys:
    """Sounds and Latin spellings in alphabetical order."""

    def __init__(self, key_list: KeyList) -> None:
        self._list = key_list
        self._keys = key_list.keys

    def names_a_slip_from(self, word: Word) -> Found:
        """A letter too many, or two swapped: slips that leave few pairs of sounds as they were."""
        length = len(word.sound)
        if not len(self._keys) or not TOO_SHORT_TO_GUESS < length < WIDTH:
            return NOTHING
        wanted = _slips_of(word)
        numbers = self._keys.searchsorted(wanted)
        numbers = numbers.compress(self._keys.take(numbers, mode="clip") == wanted)
        if not len(numbers):
            return NOTHING
        worth = 1 - _COST_OF_SLIP / (length + LENGTH_ALLOWANCE)
        return _holders(self._list, numbers, np.full(len(numbers), worth))

    def names_beginning(self, word: Word) -> Found:
        """Names with a word that begins with this one; if those are few, also that holds it."""
        starts = _spellings(word)
        numbers = np.concatenate([self._beginning(start[: WIDTH - 1]) for start in starts])
        lengths = np.strings.str_len(self._keys[numbers])
        worth = _WORTH_OF_COMPLETION + _WORTH_OF_SHORTNESS / lengths
        if len(numbers) < _MOST_INSIDE and len(word.sound) > TOO_SHORT_TO_GUESS:
            inside = self._holding(word.sound)
            numbers = np.concatenate([numbers, inside])
            worth = np.concatenate([worth, np.full(len(inside), _WORTH_OF_INSIDE)])
        return _holders(self._list, numbers, worth)

    def _beginning(self, start: bytes) -> Array:
        first, last = self._keys.searchsorted(np.array([start, start + b"\xff"], KEY))
        return np.arange(first, min(last, first + _MOST_COMPLETIONS))

    def _holding(self, sound: bytes) -> Array:
        hits = re.finditer(re.escape(sound), self._keys.view(np.uint8).data)
        return np.fromiter((hit.start() // WIDTH for hit in islice(hits, _MOST_INSIDE)), np.int64)


@lru_cache(_WORDS_KEPT)
def _slips_of(word: Word) -> Array:
    slips = set()
    for key in _spellings(word):
        for at in range(len(key)):
            slips.add(key[:at] + key[at + 1 :])
            slips.add(key[:at] + key[at : at + 2][::-1] + key[at + 2 :])
    return np.array(sorted(slips), KEY)


def _spellings(word: Word) -> set[bytes]:
    return {*word.sounds, word.folded.encode()} if word.folded.isascii() else {*word.sounds}

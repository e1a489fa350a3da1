"""How alike two names are, and why. Scores do not depend on what else is in an index."""

import re
from collections.abc import Sequence

from anyascii import anyascii
from rapidfuzz.distance import OSA

from archgraph.names.folding import fold
from archgraph.names.sounds import is_gibberish, phonology
from archgraph.names.words import ABBREVIATION, PLAIN, QUALIFIER, TYPE_WORD, Name, Word, read_name

# From this score up, two spellings can be taken for one name: they differ only in script, in
# regular correspondences, in the order of words or in a type word. A typing slip scores less.
SAME_NAME = 0.9
# Below this, two names have nothing to do with each other.
RELATED = 0.6

EXACT = "exact name"
TYPE_WORD_APART = "same name apart from a type word"
WORD_ORDER = "same words in another order"
JOINED = "same name, joined or split"
SAME_SOUND = "same name in another spelling"
CORRESPONDS = "same name in another language"
ABBREVIATED = "abbreviated name"
SOUNDS_ALIKE = "sounds alike"
SIMILAR = "similar spelling"
PART = "part of the name"
SHARED_WORD = "shares a word"
BEGINS = "beginning of the name"
REASONS = (
    EXACT, TYPE_WORD_APART, WORD_ORDER, JOINED, SAME_SOUND, CORRESPONDS, ABBREVIATED,
    SOUNDS_ALIKE, SIMILAR, PART, SHARED_WORD, BEGINS,
)  # fmt: skip

Match = tuple[float, str]
UNRELATED: Match = (0.0, "")

# An edit costs 1 if it shows in the regular form, the broad form and the skeleton, so that a
# consonant counts for more than a vowel, and о for і counts least.
EDIT_COSTS = (0.42, 0.3, 0.28)
# Hebrew and Arabic letters say little about vowels.
_ABJAD_EDIT_COSTS = (0.15, 0.15, 0.7)
_ALLOWED_COSTS = (0.0, 0.0, 0.0, 0.75, 1.05, 1.2, 1.5, 1.8, 2.05, 2.1, 2.3, 2.5, 2.8, 3.05)
_NOT_EXACT = 0.98
_SAME_SOUND, _CORRESPONDS, _TRANSLATED = 0.965, 0.945, 0.92
_ABBREVIATED, _ABBREVIATED_IN_TRANSLATION = 0.85, 0.8
_NEAR = 0.89
# Small enough only to order names that are otherwise equally good.
_PER_SOUND, _PER_LETTER, _MOST_COUNTED = 0.006, 0.003, 4
_WEIGHTS = {QUALIFIER: 3.0, ABBREVIATION: 2.0, TYPE_WORD: 0.1}
_UNLIKELY_READING = 0.004
# Башина for Башине
_OTHER_ENDING, _VOWELS = 0.35, b"aeiou"
_DIGIT = re.compile(r"\d")
_distance = OSA.distance


def similarity(query: str, name: str) -> Match:
    """A score from 0 to 1, and one of `REASONS`. Unrelated names give `(0.0, "")`.

    It is 1 only for names that are equal after `fold`. A query that is part of a name scores
    higher than a query of which the name is a part.

    >>> similarity("Zdołbunów", "Здолбунів")[1]
    'same name in another language'
    """
    if (folded := fold(query)) and folded == fold(name):
        return 1.0, EXACT
    return Comparison(read_name(query)).against(read_name(name))


def allowed_cost(length: int) -> float:
    """How far a word of so many sounds may be from another that it is meant for."""
    return _ALLOWED_COSTS[length if length < len(_ALLOWED_COSTS) else -1]


def edit_costs(word: Word) -> tuple[float, float, float]:
    return _ABJAD_EDIT_COSTS if "\u05d0" <= word.folded < "\u0700" else EDIT_COSTS


def weight(word: Word) -> float:
    """How much of a name's identity lies in this word."""
    return _WEIGHTS.get(word.role) or min(len(word.sound), 8)


class Comparison:
    """One query, to be set against many names. With `prefix` its last word may be unfinished."""

    def __init__(self, query: Name, prefix: bool = False) -> None:
        self._query = query
        self._prefix = prefix
        self._weights = [weight(word) for word in query.words]
        self._has_proper_word = any(word.role == PLAIN for word in query.words)
        last = len(query.words) - 1
        self._matchers = [
            _WordComparison(w, prefix and n == last).against for n, w in enumerate(query.words)
        ]
        self._match_joined = query.joined and _WordComparison(query.joined, prefix).against

    def against(self, name: Name) -> Match:
        mine, theirs = self._query.words, name.words
        if len(mine) == 1 == len(theirs):
            score, reason = self._matchers[0](theirs[0])
        else:
            score, reason = self._word_by_word(theirs)
            if score < _SAME_SOUND and self._match_joined and name.joined:
                whole, why = self._match_joined(name.joined)
                if whole >= SAME_NAME:
                    whole, why = max(SAME_NAME, whole - 0.01), JOINED
                elif why != BEGINS:
                    # Words that differ must not hide in a long name that is otherwise equal.
                    whole = 2 * whole - _NEAR if len(mine) != len(theirs) else 0
                if whole > score:
                    score, reason = whole, why
        return (round(min(score, _NOT_EXACT), 4), reason) if score >= RELATED else UNRELATED

    def _word_by_word(self, theirs: Sequence[Word]) -> Match:
        pairs = self._paired(theirs)
        mine, weights = self._query.words, self._weights
        total = matched = covered = 0.0
        anchored = False
        for (score, _), i, j in pairs:
            total += score * weights[i]
            matched += weights[i]
            covered += weight(theirs[j])
            roles = mine[i].role, theirs[j].role
            anchored |= roles == (PLAIN, PLAIN) or (PLAIN in roles and QUALIFIER in roles)
        # Two names are not alike for sharing "Нова" or an initial.
        if not pairs or (self._has_proper_word and not (anchored or self._prefix)):
            return UNRELATED
        (weakest, reason), score = pairs[-1][0], total / matched
        if weakest < SAME_NAME:
            score = min(score, _NEAR - (_NEAR - weakest) / 4, _NEAR) - (1 - score) / 20
        if [j for _, _, j in sorted(pairs, key=_query_order)] != sorted(j for _, _, j in pairs):
            score, reason = score - 0.002, reason if reason != EXACT else WORD_ORDER
        asked, offered = sum(weights), sum(map(weight, theirs))
        if offered - covered > 0.9:
            score *= 0.78 + 0.1 * covered / offered
            reason = reason if reason == BEGINS else PART
        if asked - matched > 0.9:
            score *= 0.6 + 0.27 * matched / asked
            reason = SHARED_WORD
        if reason == EXACT:
            same = [word.folded for word in mine] == [word.folded for word in theirs]
            reason = SAME_SOUND if same else TYPE_WORD_APART
        return score, reason

    def _paired(self, theirs: Sequence[Word]) -> list[tuple[Match, int, int]]:
        """Each word with its best partner, the best pairs first."""
        options = [
            (found, i, j)
            for i, match in enumerate(self._matchers)
            for j, word in enumerate(theirs)
            if (found := match(word))[0]
        ]
        if len(options) < 2:
            return options
        options.sort(key=lambda option: -option[0][0])
        pairs: list[tuple[Match, int, int]] = []
        for option in options:
            if all(option[1] != i and option[2] != j for _, i, j in pairs):
                pairs.append(option)
        return pairs


def _query_order(pair: tuple[Match, int, int]) -> int:
    return pair[1]


class _WordComparison:
    """One word of a query. It remembers, as the same words recur in many names."""

    def __init__(self, word: Word, unfinished: bool) -> None:
        self._word = word
        self._unfinished = unfinished
        self._gibberish = is_gibberish(word.folded)
        self._costs = edit_costs(word)
        self._broad, self._last_broad = word.readings[0][2], word.readings[-1][2]
        # "-івська" is no reason to allow more slips in what comes before it.
        self._common = phonology().common_ending(word.readings[0][1]) // 2
        # A word is kept with its match, so that no other takes its id.
        self._known: dict[int, tuple[Match, Word]] = {}

    def against(self, theirs: Word) -> Match:
        if (entry := self._known.get(id(theirs))) is None:
            found = self._whole(theirs)
            if self._unfinished and found[0] < SAME_NAME:
                found = max(found, _begins(self._word, theirs, self._gibberish))
            entry = self._known[id(theirs)] = found, theirs
        return entry[0]

    def _whole(self, theirs: Word) -> Match:
        mine = self._word
        if mine.folded == theirs.folded:
            return 1.0, EXACT
        if ABBREVIATION in (mine.role, theirs.role) and (found := _abbreviated(mine, theirs))[0]:
            return found
        if mine.role == QUALIFIER == theirs.role:
            same = mine.meanings == theirs.meanings
            return max(self._by_sound(theirs), (_TRANSLATED, CORRESPONDS)) if same else UNRELATED
        # Most words are so far apart that a look at two readings is enough.
        far = len(self._broad) // 2 + 1
        if (
            _distance(self._broad, theirs.readings[0][2]) > far
            and _distance(self._last_broad, theirs.readings[-1][2]) > far
        ):
            return UNRELATED
        found = self._by_sound(theirs)
        if self._gibberish and anyascii(mine.folded).lower() != anyascii(theirs.folded).lower():
            return UNRELATED
        if _DIGIT.search(mine.folded + theirs.folded):
            return found if found[1] == SAME_SOUND else UNRELATED
        # A slip inside "sz" or "kh" changes two sounds, but is still one slip.
        length = max(len(mine.folded), len(theirs.folded))
        if length > 3 and _distance(mine.folded, theirs.folded) == 1:
            return max(found, (_near(1.0, length - self._common) - 0.01, SIMILAR))
        return found

    def _by_sound(self, theirs: Word) -> Match:
        per_regular, per_broad, per_skeleton = min(self._costs, edit_costs(theirs))
        best, reason = UNRELATED
        unlikely = 0.0
        for sound, regular, broad, skeleton in self._word.readings:
            for their_sound, their_regular, their_broad, their_skeleton in theirs.readings:
                doubt, unlikely = unlikely, _UNLIKELY_READING
                edits = _distance(sound, their_sound)
                if not edits:
                    score, why = _SAME_SOUND, SAME_SOUND
                elif regular == their_regular:
                    score, why = _CORRESPONDS, CORRESPONDS
                elif best >= SAME_NAME:
                    continue
                else:
                    consonants = _distance(skeleton, their_skeleton)
                    cost = per_regular * _distance(regular, their_regular)
                    cost += per_skeleton * consonants + per_broad * _distance(broad, their_broad)
                    if not consonants and regular.rstrip(_VOWELS) == their_regular.rstrip(_VOWELS):
                        cost = min(cost, _OTHER_ENDING)
                    length = (len(sound) + len(their_sound) + 1) // 2 - self._common
                    if (cost := edits if edits < cost else cost) > allowed_cost(length):
                        continue
                    score, why = _near(cost, length), SIMILAR if consonants else SOUNDS_ALIKE
                score -= doubt + _PER_SOUND * (edits if edits < _MOST_COUNTED else _MOST_COUNTED)
                if score > best:
                    best, reason = score, why
        if not best:
            return UNRELATED
        letters = _distance(self._word.folded, theirs.folded)
        return best - _PER_LETTER * min(letters, _MOST_COUNTED), reason


def _abbreviated(mine: Word, theirs: Word) -> Match:
    short, full = (mine, theirs) if mine.role == ABBREVIATION else (theirs, mine)
    if full.role != TYPE_WORD and _starts(short, full):
        both = full.role == ABBREVIATION and short.sound == full.sound
        return (_SAME_SOUND, SAME_SOUND) if both else (_ABBREVIATED, ABBREVIATED)
    if full.role == QUALIFIER and full.meanings[0] in short.meanings:
        return _ABBREVIATED_IN_TRANSLATION, ABBREVIATED
    return UNRELATED


def _near(cost: float, length: int) -> float:
    return _NEAR * (1 - cost / (length + 3))


def _starts(short: Word, full: Word) -> bool:
    if full.folded.startswith(short.folded):
        return True
    starts = tuple(reading[0] for reading in short.readings)
    return any(reading[0].startswith(starts) for reading in full.readings)


def _begins(typed: Word, full: Word, gibberish: bool) -> Match:
    """A word that is still being typed, against one that it may become."""
    share = min(1, len(typed.folded) / len(full.folded))
    if full.folded.startswith(typed.folded):
        return 0.85 + 0.04 * share, BEGINS
    if gibberish:
        return UNRELATED
    if _starts(typed, full):
        return 0.83 + 0.04 * share, BEGINS
    if len(typed.sound) > 3:
        if full.readings[0][2].startswith(typed.readings[0][2]):
            return 0.72 + 0.04 * share, BEGINS
        if any(part in sound for part in typed.sounds for sound in full.sounds):
            return 0.68 + 0.08 * share, PART
    return UNRELATED

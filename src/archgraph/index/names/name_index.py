"""Finds the owners of a name, however it is spelled: pick candidates, then score them."""

from collections.abc import Iterable
from functools import cached_property, lru_cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from archgraph.index.arrays.bundle import Array, Blobs, integers
from archgraph.index.arrays.tables import read_file, write_file
from archgraph.index.names.building import names_file
from archgraph.index.names.candidates import Candidates
from archgraph.index.names.hashing import positions_with
from archgraph.index.names.keys import FuzzyKeys
from archgraph.index.names.names_file import FILE, NO_WORD, NamesFile
from archgraph.limits import NAME_CHARACTERS
from archgraph.names.folding import fold_name, tidy, without_accents
from archgraph.names.scoring import EXACT, SAME_NAME, Comparison, Match
from archgraph.names.words import Name, Word, likeliest_regular_form, read_name, unpack_word

# With a match this good the typed name is explained, and its German or Slavic forms are not sought.
_EXPLAINED = 0.8
# Common words recur in query after query. So many unpacked ones take about 4 MB.
_WORDS_KEPT = 8_192
# One for each thread of a server. Each holds on to the words that it was compared with.
_QUERIES_KEPT = 12
# Enough to hold the few names that are offered where nothing is found.
_ROUGH_WORDS, _ROUGH_NAMES = 30, 300


class NameHit(NamedTuple):
    owner: int
    name: str
    lang: str
    score: float
    reason: str


class _Query:
    """A name that is searched for. Each dataset has an index, and they all share this."""

    def __init__(self, text: str, prefix: bool) -> None:
        self.text = text
        self.tidied = tidy(text)
        self.folded = without_accents(self.tidied)
        self._prefix = prefix

    @cached_property
    def name(self) -> Name:
        return read_name(self.text)

    @cached_property
    def comparison(self) -> Comparison:
        return Comparison(self.name, self._prefix)


_query = lru_cache(_QUERIES_KEPT)(_Query)


def build_names(folder: Path, names: Iterable[tuple[int, str, str]]) -> None:
    """Index rows of owner number, text and language."""
    content = names_file(names)
    folder.mkdir(parents=True, exist_ok=True)
    write_file(folder / FILE, content)


class NameIndex:
    """The names of places or of persons. Safe between threads."""

    def __init__(self, folder: Path) -> None:
        self._file = file = read_file(folder / FILE, NamesFile)
        self._candidates = Candidates(file)
        self._fuzzy = FuzzyKeys(file.regular)
        self._word = lru_cache(_WORDS_KEPT)(partial(_word_at, file.words))
        # These columns are read one item at a time.
        self._parts = integers(file.parts.rows.word)
        self._part_offsets = integers(file.parts.offsets)
        self._joined = integers(file.names.as_one_word)
        self._word_counts = integers(file.names.word_count)
        self._owners = integers(file.uses.rows.owner)
        self._use_offsets = integers(file.uses.offsets)
        self._languages = integers(file.uses.rows.language)

    def exact(self, query: str) -> list[NameHit]:
        """The owners of a name that equals the query after `fold`."""
        asked = _query(query, False)
        return self._hits(asked, self._equal(asked), None)

    def same(self, query: str) -> list[NameHit]:
        """Those hits of a search that score at least `SAME_NAME`. It is far quicker."""
        asked = _query(query[:NAME_CHARACTERS], False)
        if not asked.name.words:
            return []
        scored = self._equal(asked)
        self._score(asked, self._candidates.same(asked.name), scored)
        return self._hits(asked, {n: m for n, m in scored.items() if m[0] >= SAME_NAME}, None)

    def with_skeletons(self, query: str, skeletons: frozenset[bytes]) -> list[NameHit]:
        """As a search, but only among the names with a word that has one of these skeletons."""
        asked = _query(query[:NAME_CHARACTERS], False)
        scored: dict[int, Match] = {}
        if asked.name.words:
            self._score(asked, self._fuzzy.names_of_skeletons(skeletons), scored)
        return self._hits(asked, {n: match for n, match in scored.items() if match[0]}, None)

    def search(self, query: str, limit: int = 200, prefix: bool = False) -> list[NameHit]:
        """Best first, one hit for each owner. Hits as good as the last may exceed `limit`.

        With `prefix`, the last word may be the beginning or a part of a word.
        """
        asked = _query(query[:NAME_CHARACTERS], prefix)
        if not asked.name.words or limit < 1:
            return []
        scored = self._equal(asked)
        self._score(asked, self._candidates.like(asked.name, limit, prefix), scored)
        if not prefix and all(match[0] < _EXPLAINED for match in scored.values()):
            self._score(asked, self._candidates.akin(asked.name, limit), scored)
        return self._hits(asked, {n: match for n, match in scored.items() if match[0]}, limit)

    def _score(self, asked: _Query, numbers: Array, scored: dict[int, Match]) -> None:
        """Add those names that are not among the `scored` yet."""
        against = asked.comparison.against
        for number in numbers.tolist():
            if number not in scored:
                scored[number] = against(self._name(number))

    def roughly_like(self, query: str) -> list[tuple[int, str]]:
        """Owners and names that have something of the query's longest word, for want of a match."""
        asked = read_name(query[:NAME_CHARACTERS])
        if not asked.words:
            return []
        numbers = self._candidates.nearest(asked, _ROUGH_WORDS)[:_ROUGH_NAMES]
        return [(self._owners[self._use_offsets[n]], self._text(n)) for n in numbers.tolist()]

    def sounding_like(self, regulars: list[bytes]) -> list[tuple[int, str]]:
        """Owners and names with a word of nearly one of these regular forms.

        It is far quicker than a search, since it allows for no wrong consonant and scores nothing.
        """
        numbers = set(self._fuzzy.names_sounding(regulars).tolist())
        return [
            (self._owners[use], self._text(number))
            for number in sorted(numbers)
            for use in range(self._use_offsets[number], self._use_offsets[number + 1])
        ]

    def names_of(self, is_wanted: Array) -> list[tuple[int, str, bytes]]:
        """Each name of the owners that are flagged, with the regular form of its joined words."""
        uses = self._file.uses
        rows = np.flatnonzero(is_wanted[uses.rows.owner])
        numbers = (uses.offsets.searchsorted(rows, "right") - 1).tolist()
        return [
            (owner, self._text(number), likeliest_regular_form(bytes(self._file.words[word])))
            for owner, number in zip(uses.rows.owner[rows].tolist(), numbers, strict=True)
            if (word := self._joined[number]) != NO_WORD
        ]

    def _equal(self, asked: _Query) -> dict[int, Match]:
        folded = asked.folded
        numbers = positions_with(self._file.by_fold, folded.encode()).tolist()
        return {n: (1.0, EXACT) for n in numbers if folded and fold_name(self._text(n)) == folded}

    def _hits(self, asked: _Query, matches: dict[int, Match], limit: int | None) -> list[NameHit]:
        """The best name of each owner, best first. Those that tie at the limit are all kept."""
        if not matches:
            return []

        def standing(number: int) -> tuple[float, bool, bool, int]:
            if (score := matches[number][0]) < 1:
                return -score, True, True, number
            # Among exact names, one with the very letters that were typed comes first.
            text = self._text(number)
            differs = text != asked.text
            return -score, differs and tidy(text) != asked.tidied, differs, number

        hits: dict[int, NameHit] = {}
        last = 1.0
        for number in sorted(matches, key=standing):
            score, reason = matches[number]
            if limit and len(hits) >= limit and score < last:
                break
            text, last = self._text(number), score
            for use in range(self._use_offsets[number], self._use_offsets[number + 1]):
                if (owner := self._owners[use]) not in hits:
                    lang = self._file.languages[self._languages[use]]
                    hits[owner] = NameHit(owner, text, lang, score, reason)
        return list(hits.values())

    def _text(self, number: int) -> str:
        return self._file.texts.text(number)

    def _name(self, number: int) -> Name:
        start, end = self._part_offsets[number], self._part_offsets[number + 1]
        joined = self._joined[number]
        if end - start == 1 and joined == self._parts[start]:
            # Most names are one word.
            only = self._word(joined)
            return Name((only,), only)
        parts, count = tuple(map(self._word, self._parts[start:end])), self._word_counts[number]
        return Name(parts[:count], None if joined == NO_WORD else self._word(joined), parts[count:])


def _word_at(words: Blobs, number: int) -> Word:
    return unpack_word(words[number].tobytes())

"""Full-text search: where each word occurs, and which words are forms of one another.

All texts are laid end to end and their words numbered, so a phrase is a run of numbers.
"""

from array import array
from collections.abc import Callable, Iterable
from functools import lru_cache, partial
from pathlib import Path

import numpy as np

from archgraph.index.arrays.bundle import Array, Blobs
from archgraph.index.arrays.columns import EntityNumbers, Flags, Positions, Weights
from archgraph.index.arrays.rows import distinct, expand, offsets_of, order_by
from archgraph.index.arrays.tables import Columns, Grouped, Table, read_file, write_file
from archgraph.index.records.kind_queries import with_kinds
from archgraph.index.records.scripts import in_other_scripts
from archgraph.index.records.stems import spellings_of, stems_of, takes_prefixes
from archgraph.index.records.text_query import OfKind, Operation, Phrase, Query, read_query
from archgraph.index.records.words import is_compound, pieces_of

_FILE = "text.bin"
# Relevance is BM25 with its usual constants. A title counts more than a note, and the form that
# was typed more than another form of the word.
_SATURATION, _LENGTH_SHARE = 1.2, 0.75
_TITLE_WEIGHT, _OTHER_FORM_WEIGHT = 4.0, 0.6
# The same word in another script is likelier to be a chance hit.
_OTHER_SCRIPT_WEIGHT = 0.3
# A record that is only of the kind that a word names comes after those that have the word.
_KIND_SCORE = 0.001
# A question and its hints search for the same few words.
_WORDS_KEPT = 512
# Word 0 stands between texts, so that no phrase runs from one into the next.
_BREAK = b"\0\0\0\0"

_stems_of = lru_cache(_WORDS_KEPT)(stems_of)


class _Occurrences(Table):
    # Among the words of all texts.
    position: Positions
    # Text 2n is the title of row n, and 2n + 1 its other text.
    text: Positions


class _Forms(Columns):
    """Spellings and stems in order, each with what it is a form of."""

    keys: Blobs
    of: Positions
    # Whether it is a spelling of the whole word, and no mere stem.
    whole: Flags


class _TextFile(Columns):
    # By word.
    occurrences: Grouped[_Occurrences]
    word_forms: _Forms
    # Words that some text joins by hyphens, with spaces between; and their forms as one word.
    compounds: Blobs
    compound_forms: _Forms
    # For each row, its record, and how far its length counts against it.
    owners: EntityNumbers
    damping: Weights


def build_text(folder: Path, rows: Iterable[tuple[int, str, str]]) -> None:
    """Index rows of owner number, title and other text. An owner has one row."""
    numbers = {"": 0}
    compounds: dict[tuple[str, ...], None] = {}

    @lru_cache(maxsize=500_000)
    def numbered(chunk: str) -> bytes:
        pieces = pieces_of(chunk)
        compounds.update(dict.fromkeys(filter(is_compound, pieces)))
        words = [numbers.setdefault(word, len(numbers)) for piece in pieces for word in piece]
        return array("i", words).tobytes()

    stream, owners, starts = bytearray(), array("i"), array("q", [0])
    for owner, title, other in rows:
        owners.append(owner)
        for text in (title, other):
            stream += b"".join(map(numbered, text.split()))
            stream += _BREAK
            starts.append(len(stream) // len(_BREAK))

    words, lengths = np.frombuffer(stream, np.int32), np.diff(starts)
    positions = order_by(words)[len(lengths) :].astype(np.int32)
    texts = np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)[positions]
    sizes = lengths[::2] + lengths[1::2]
    relative = sizes / sizes.mean() if len(sizes) else sizes
    content = _TextFile(
        Grouped(offsets_of(words[positions], len(numbers)), _Occurrences(positions, texts)),
        word_forms=_forms(numbers),
        compounds=Blobs.of(" ".join(parts).encode() for parts in compounds),
        compound_forms=_forms(map("".join, compounds)),
        owners=np.array(owners),
        damping=_SATURATION * (1 - _LENGTH_SHARE + _LENGTH_SHARE * relative),
    )
    folder.mkdir(parents=True, exist_ok=True)
    write_file(folder / _FILE, content)


def _forms(words: Iterable[str]) -> _Forms:
    rows = sorted(
        (stem.encode(), number, stem in spellings)
        for number, word in enumerate(words)
        for spellings in [spellings_of(word)]
        for stem in stems_of(word)
    )
    return _Forms(
        keys=Blobs.of(key for key, _, _ in rows),
        of=np.array([number for _, number, _ in rows], np.int32),
        whole=np.array([whole for _, _, whole in rows], bool),
    )


class _Hits(Table):
    """Where some words were found, one after another."""

    first: Positions
    last: Positions
    text: Positions
    weight: Weights


class TextIndex:
    """Finds owners by the words of their texts. Safe between threads."""

    def __init__(self, folder: Path, across_scripts: bool = True) -> None:
        self._file = read_file(folder / _FILE, _TextFile)
        self._across_scripts = across_scripts
        self._compounds_like = lru_cache(_WORDS_KEPT)(
            partial(_matching, self._file.compound_forms, open_ended=False)
        )
        self._kept_forms = lru_cache(_WORDS_KEPT)(self._look_up)
        self._in_one_script = TextIndex(folder, False) if across_scripts else None

    def search(
        self, text: str, of_kind: Callable[[str], Flags] | None = None
    ) -> tuple[EntityNumbers, Array]:
        """The owners that a query finds, in rising order, and their relevance.

        `of_kind` says for each owner whether it is of a confession or a genre.
        Raises InvalidValueError; see `text_query`.
        """
        if (query := read_query(text)) is None:
            return self._file.owners[:0], np.zeros(0)
        if of_kind:
            query = with_kinds(query)
        if isinstance(query, Phrase):
            # A rare word then costs the same in a store of any size.
            rows, relevance = self._scores(query)
        else:
            found, scores = self._evaluate(query, of_kind)
            if self._in_one_script and _negates(query):
                # Other scripts only add results, so they exclude none that is found without them.
                also, more = self._in_one_script._evaluate(query, of_kind)
                found, scores = found | also, np.maximum(scores, more)
            rows = np.flatnonzero(found)
            relevance = scores[rows]
        owners = self._file.owners[rows]
        if len(owners) < 2:
            return owners, relevance
        order = order_by(owners)
        return owners[order], relevance[order]

    def _evaluate(
        self, query: Query, of_kind: Callable[[str], Flags] | None
    ) -> tuple[Array, Array]:
        """For each row, whether it is found, and its score if so."""
        if isinstance(query, OfKind):
            assert of_kind
            found = of_kind(query.kind)[self._file.owners]
            return found, found * np.float32(_KIND_SCORE)
        if isinstance(query, Phrase):
            rows, relevance = self._scores(query)
            scores = np.zeros(len(self._file.damping), np.float32)
            scores[rows] = relevance
            return scores > 0, scores
        found, scores = self._evaluate(query.parts[0], of_kind)
        if query.operator == "NOT":
            return ~found, np.zeros_like(scores)
        for part in query.parts[1:]:
            if query.operator == "AND" and not found.any():
                break
            also, more = self._evaluate(part, of_kind)
            found = found & also if query.operator == "AND" else found | also
            scores += more
        return found, scores * found

    def _scores(self, phrase: Phrase) -> tuple[Array, Array]:
        """The rows that have it, and the score of each."""
        last = len(phrase.pieces) - 1
        hits = _in_a_row(
            self._piece(piece, phrase.open_ended and position == last)
            for position, piece in enumerate(phrase.pieces)
        )
        if not len(hits):
            return hits.text, hits.weight
        damping = self._file.damping
        weights = np.where(hits.text & 1, hits.weight, hits.weight * _TITLE_WEIGHT)
        rows = distinct(hits.text >> 1, len(damping))
        frequency = np.bincount(rows.searchsorted(hits.text >> 1), weights)
        rarity = np.log1p((len(damping) - len(rows) + 0.5) / (len(rows) + 0.5))
        scores = rarity * frequency * (_SATURATION + 1) / (frequency + damping[rows])
        return rows, scores.astype(np.float32)

    def _piece(self, piece: tuple[str, ...], open_ended: bool) -> _Hits:
        """As it was typed, and as one word or several if some text has it so."""
        spellings = {piece: None}
        if len(piece) == 1 or is_compound(piece):
            joined = "".join(piece)
            spellings[joined,] = None
            for number in self._compounds_like(joined):
                spellings[tuple(self._file.compounds.text(number).split())] = None
        found = [self._words(words, open_ended) for words in spellings]
        return found[0] if len(found) == 1 else _Hits.joined(found)

    def _words(self, words: tuple[str, ...], open_ended: bool) -> _Hits:
        last = len(words) - 1
        return _in_a_row(self._word(w, open_ended and n == last) for n, w in enumerate(words))

    def _word(self, word: str, open_ended: bool) -> _Hits:
        forms = self._forms_of(word, open_ended)
        if not forms:
            return _Hits.empty()
        occurrences = self._file.occurrences
        form, rows = expand(occurrences.offsets, np.fromiter(forms, np.int64, len(forms)))
        found = occurrences.rows[rows]
        weights = np.fromiter(forms.values(), np.float32, len(forms))[form]
        return _Hits(found.position, found.position, found.text, weights)

    def _look_up(self, word: str, open_ended: bool) -> dict[int, float]:
        """The words of the texts that a typed one finds, each with its weight."""
        forms = _matching(self._file.word_forms, word, open_ended)
        if self._across_scripts:
            forms = _in_other_scripts(self._file.word_forms, word, open_ended) | forms
        return forms

    def _forms_of(self, word: str, open_ended: bool) -> dict[int, float]:
        # The start of a word may find thousands, which are too many to keep.
        return self._look_up(word, True) if open_ended else self._kept_forms(word, False)


def _in_a_row(parts: Iterable[_Hits]) -> _Hits:
    """The places where each part follows the one before it."""
    parts = iter(parts)
    hits = next(parts)
    while len(hits) and (after := next(parts, None)) is not None:
        hits = hits[order_by(hits.last)]
        before = hits.last.searchsorted(after.first - 1).clip(max=len(hits) - 1)
        longer = _Hits(hits.first[before], after.last, after.text, after.weight)
        hits = longer[hits.last[before] == after.first - 1]
    return hits


def _negates(query: Query) -> bool:
    if not isinstance(query, Operation):
        return False
    return query.operator == "NOT" or any(map(_negates, query.parts))


def _in_other_scripts(forms: _Forms, word: str, open_ended: bool) -> dict[int, float]:
    def begins_a_word(start: str) -> bool:
        return forms.keys.any_begins_with(start.encode())

    return {
        number: weight * _OTHER_SCRIPT_WEIGHT
        for typed in sorted(spellings_of(word))
        for spelled in in_other_scripts(typed, begins_a_word)
        for number, weight in _matching(forms, spelled, open_ended).items()
    }


def _matching(forms: _Forms, word: str, open_ended: bool) -> dict[int, float]:
    """What the word is a form of, or if it is `open_ended` the start of, each with its weight."""
    if not len(forms.keys):
        return {}
    spellings, prefixed = spellings_of(word), takes_prefixes(word)
    found: dict[int, float] = {}
    for key in sorted(spellings if open_ended else _stems_of(word)):
        rows = forms.keys.equal_to(key.encode(), or_longer=open_ended)
        if rows.start == rows.stop:
            continue
        for number, whole in zip(forms.of[rows].tolist(), forms.whole[rows].tolist(), strict=True):
            if whole and key in spellings:
                found[number] = 1
            # Two words that differ only in what might be their prefixes are seldom one word.
            elif (whole or key in spellings) if prefixed else not open_ended:
                found.setdefault(number, _OTHER_FORM_WEIGHT)
    return found

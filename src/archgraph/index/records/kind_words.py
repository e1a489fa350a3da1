"""Finds in a text the words of `names/tables/record_kinds.toml`."""

import re
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple

from archgraph.index.records.words import pieces_of, words_of
from archgraph.names.record_kinds import SCHEMES, Scheme, record_kinds
from archgraph.names.rules import table

# What a word does, besides the roles that the table names.
OTHER, BREAK = "other", "break"
# These end a clause. A full stop does not, since it mostly ends an abbreviation.
_CHUNK = re.compile(r"[,;:|()\[\]/–—_]|(?<!\S)-|[^\s,;:|()\[\]/–—_.]+")
_CHUNKS_KEPT = 200_000
# Shorter joining words begin too many others.
_GLUED_LETTERS = 3


class Phrase(NamedTuple):
    """Some words of a text that belong together, or one that is not in the table."""

    # The name of its list in the table, or OTHER, or BREAK.
    role: str
    # The id of the confession or genre that it speaks of, or "".
    kind: str
    # The positions of its first and last chunk, unless it is OTHER or BREAK.
    first: int = -1
    last: int = -1


_OTHER, _BREAK = Phrase(OTHER, ""), Phrase(BREAK, "")


class _Entry(NamedTuple):
    # Folded. One that ends in * stands for all that begin so.
    words: tuple[str, ...]
    role: str
    kind: str
    in_capitals: bool


class _Word(NamedTuple):
    folded: str
    # Those that may begin with it, the longest first.
    entries: tuple[_Entry, ...]


def chunks_of(text: str) -> list[re.Match[str]]:
    """What stands between spaces and full stops, with each mark that ends a clause on its own."""
    return list(_CHUNK.finditer(text))


def phrases_of(text: str) -> list[Phrase]:
    """The whole text, in order. Numbers count as breaks."""
    words, chunks = [], []
    for position, chunk in enumerate(_CHUNK.findall(text)):
        for word in _words_in(chunk):
            words.append(word)
            chunks.append(position)
    phrases, taken = [], 0
    for start, word in enumerate(words):
        if start < taken:
            continue
        for entry in word.entries:
            end = start + len(entry.words)
            if end == start + 1 or _fits(entry.words, words[start:end]):
                phrases.append(Phrase(entry.role, entry.kind, chunks[start], chunks[end - 1]))
                taken = end
                break
        else:
            phrases.append(_OTHER if word.folded else _BREAK)
    return phrases


def outline_of(text: str) -> str:
    """A text of the same phrases, with x for each other word. Many titles have one outline."""
    return " ".join(map(_outline_of_chunk, _CHUNK.findall(text)))


@lru_cache(maxsize=_CHUNKS_KEPT)
def _outline_of_chunk(chunk: str) -> str:
    words = _words_in(chunk)
    if any(word.entries or not _later_words().isdisjoint(_starts(word.folded)) for word in words):
        return chunk.lstrip("-")
    return " ".join("x" if word.folded else "," for word in words)


@cache
def _later_words() -> frozenset[str]:
    entries = (entry for listed in _entries().values() for entry in listed)
    return frozenset(word for entry in entries for word in entry.words[1:])


def _fits(wanted: Sequence[str], words: Sequence[_Word]) -> bool:
    return len(words) == len(wanted) and all(
        word.folded.startswith(each[:-1]) if each.endswith("*") else word.folded == each
        for each, word in zip(wanted, words, strict=True)
    )


@lru_cache(maxsize=_CHUNKS_KEPT)
def _words_in(chunk: str) -> tuple[_Word, ...]:
    words: list[str] = []
    for piece in pieces_of(chunk):
        # A scan breaks words at the ends of its lines: "Сина-гога", "римсько-като-лицький".
        joined = "".join(piece)
        stems = (entry.words[0].rstrip("*") for entry in _entries_from(joined))
        if any(len(stem) > len(piece[0]) for stem in stems):
            words.append(joined)
        else:
            words += [part for word in piece for part in _unglued(word)]

    def entries(word: str) -> tuple[_Entry, ...]:
        return tuple(e for e in _entries_from(word) if chunk.isupper() or not e.in_capitals)

    folded = ["" if word.isdecimal() else word for word in words] or [""]
    return tuple(_Word(word, entries(word)) for word in folded)


def _unglued(word: str) -> tuple[str, ...]:
    """A joining word that has lost the space before an event: "пронародження"."""
    start, rest = word[:_GLUED_LETTERS], word[_GLUED_LETTERS:]
    is_joining = any(entry.role == "joining" for entry in _entries().get(start, ()))
    if is_joining and any(entry.role == "events" for entry in _entries_from(rest)):
        return start, rest
    return (word,)


def _starts(word: str) -> list[str]:
    """All that the table might have for a word, the longest first."""
    return [word, *(f"{word[:length]}*" for length in range(len(word), 0, -1))]


@lru_cache(maxsize=_CHUNKS_KEPT)
def _entries_from(word: str) -> tuple[_Entry, ...]:
    found = [entry for start in _starts(word) for entry in _entries().get(start, ())]
    return tuple(sorted(found, key=lambda entry: -len(entry.words)))


@cache
def _entries() -> dict[str, list[_Entry]]:
    """By their first word."""
    by_start: dict[str, list[_Entry]] = {}
    for role, kind, listed in _lists():
        for text in _items(listed):
            words = tuple(map(_folded_with_its_star, text.split()))
            spellings = [words]
            if len(words) == 2 and not words[0].endswith("*") and role != "nothing":
                spellings.append(("".join(words),))
            for spelling in spellings:
                entry = _Entry(spelling, role, kind, text.isupper())
                by_start.setdefault(spelling[0], []).append(entry)
    return by_start


def _folded_with_its_star(word: str) -> str:
    folded = words_of(word)[0]
    return f"{folded}*" if word.endswith("*") else folded


def _lists() -> Iterator[tuple[str, str, str]]:
    words: dict[str, Any] = table("record_kinds")
    for role in ("nothing", "registers", "about", "keepers", "ditto", "joining"):
        yield role, "", words[role]
    for scheme in SCHEMES:
        for kind, by_role in words[scheme].items():
            yield from ((role, kind, listed) for role, listed in by_role.items())


def _items(listed: str) -> list[str]:
    return [item.strip() for item in listed.split(",")]


@lru_cache(maxsize=256)
def is_heading_of(scheme: Scheme, heading: str) -> bool:
    """Whether a column of confessions, or of genres, is called so."""
    return words_of(heading) in map(words_of, _items(table("record_kinds")["headings"][scheme]))


@lru_cache(maxsize=4_096)
def kind_called(text: str) -> str | None:
    """The id of the kind that this very text names: by its id, its URI, a label, or our words."""
    if named := _labels().get(tuple(words_of(text))):
        return named
    phrases = phrases_of(text)
    return (phrases[0].kind or None) if len(phrases) == 1 else None


@cache
def _labels() -> dict[tuple[str, ...], str]:
    return {
        tuple(words_of(label)): kind.id
        for kind in record_kinds().values()
        for label in (kind.id, kind.uri, *kind.labels.values(), *kind.other_labels)
    }

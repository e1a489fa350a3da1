"""A place's records as rows: one for each parish or series, and kind of record."""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from archgraph import answers
from archgraph.dates.days import calendar_day, is_open
from archgraph.dates.spans import union
from archgraph.index.arrays.columns import Rank, Ranks
from archgraph.index.records.catalogue_file import STATED_BY_RECORD
from archgraph.index.records.kind_words import chunks_of, phrases_of
from archgraph.index.records.taggings import INHERITED, MENTIONED
from archgraph.index.records.words import words_of
from archgraph.index.store_index import Index
from archgraph.names.record_kinds import record_kinds
from archgraph.search.kinds import KindFilter
from archgraph.search.labels import place_summary
from archgraph.search.match_ways import Grounds
from archgraph.search.record_matches import Hits

# Each record is read, in about a fifth of a millisecond. `records` has the rest.
_MOST_RECORDS = 2_000
# A church's name is inflected: "Покровська церква" and "Покровської церкви" agree in so many.
_LETTERS_COMPARED = 5
_CLAUSE_END = re.compile(r"[,;:|()\[\]/–—_-]|[\d-]+")
# After a longer word, a full stop ends a sentence and no abbreviation.
_LONGEST_ABBREVIATION = 4


class _Row(NamedTuple):
    """What the records of one row share."""

    mentions_only: bool
    # The place that they are of, unless that is the one that was asked for.
    place: int | None
    # The stems of the parish's name, or else the fonds.
    keeper: tuple[str, ...]
    confessions: tuple[str, ...]
    genres: tuple[str, ...]


class _Book(NamedTuple):
    answer: answers.Book
    keeper: str | None
    repository: str | None
    fonds: str


def series_of(
    index: Index,
    place: int,
    ranks: Ranks,
    kinds: KindFilter,
    fonds_of: Callable[[Rank], str],
    lang: str,
) -> list[answers.Series]:
    """The place's own rows first, and among those the ones with a genre and a parish."""
    catalogue = index.catalogue
    facet = catalogue.file.facets.kinds
    lacks_genre = np.array([not value.genres for value in facet.values], bool)[facet.coded[ranks]]
    describe = Hits(index, Grounds(place, lang=lang), kinds).summary
    rows: dict[_Row, list[_Book]] = {}
    for rank in ranks[np.argsort(lacks_genre, kind="stable")[:_MOST_RECORDS]].tolist():
        record, fonds = describe(rank), fonds_of(rank)
        keeper = (
            keeper_in(record.title or "", _address_words(index, rank)) if record.genre else None
        )
        stems = sorted(word[:_LETTERS_COMPARED] for word in words_of(keeper or ""))
        row = _Row(
            *_whose(index, rank, place),
            keeper=tuple(stems) or (record.repository or "", fonds),
            confessions=tuple(record.confession),
            genres=tuple(record.genre),
        )
        book = _Book(_book(index, rank, record), keeper, record.repository, fonds)
        rows.setdefault(row, []).append(book)
    in_order = sorted(rows, key=lambda row: _order(row, rows[row][0].keeper))
    return [_series(index, row, rows[row], lang) for row in in_order]


def _order(row: _Row, keeper: str | None) -> tuple[object, ...]:
    ids = list(record_kinds())
    genres = [ids.index(genre) for genre in row.genres]
    whose = row.mentions_only, -1 if row.place is None else row.place
    return *whose, not genres, not keeper, row.confessions, row.keeper, genres


def _whose(index: Index, rank: Rank, place: int) -> tuple[bool, int | None]:
    """Whether a record only mentions the place, and the other place that it is of."""
    tags = index.catalogue.tags(rank)
    roles = {role for tagged, role, _, _ in tags if tagged == place}
    if roles - {MENTIONED}:
        return False, None
    main = next((tagged for tagged, role, _, _ in tags if role <= INHERITED), None)
    return bool(roles), main


def _address_words(index: Index, rank: Rank) -> tuple[str, ...]:
    catalogue = index.catalogue
    _, role, _, origin = catalogue.tags(rank)[0]
    is_linked = origin != STATED_BY_RECORD and role != MENTIONED
    return (catalogue.linking(origin).words,) if is_linked else ()


def years_of(index: Index, ranks: Iterable[Rank]) -> list[list[int]]:
    """The first and last year of each unbroken run that some records cover."""
    spans = (span for rank in ranks for span in index.catalogue.days(rank))
    closed = (span for span in spans if not any(map(is_open, span)))
    years = union((calendar_day(first)[0], calendar_day(last)[0]) for first, last in closed)
    return [list(run) for run in years]


def _book(index: Index, rank: Rank, record: answers.Record) -> answers.Book:
    return answers.Book(
        {name: record[name] for name in ("uri", "key", "full_code", "title", "dates")},
        years=years_of(index, [rank]),
        doubtful=all(match.role == "possible" for match in record.matches),
    )


def _series(index: Index, row: _Row, books: list[_Book], lang: str) -> answers.Series:
    in_time = sorted((book.answer for book in books), key=lambda b: (not b.years, b.years))
    years = union((first, last) for book in in_time for first, last in book.years)
    return answers.Series(
        keeper=books[0].keeper,
        place=None if row.place is None else place_summary(index, row.place, None, lang),
        mentions_only=row.mentions_only,
        confession=list(row.confessions),
        genre=list(row.genres),
        repositories=_each_once(book.repository for book in books),
        fonds=_each_once(book.fonds for book in books),
        years=[list(run) for run in years],
        books=in_time,
    )


def _each_once(texts: Iterable[str | None]) -> list[str]:
    return list(dict.fromkeys(filter(None, texts)))


@lru_cache(maxsize=4_096)
def keeper_in(title: str, address: tuple[str, ...] = ()) -> str | None:
    """The church, community or office that a title names, if it names just one.

    >>> keeper_in("Метрична книга про шлюб. Покровська церква, с. Липки, 1901")
    'Покровська церква'
    """
    for words in filter(None, address):
        title = title.replace(words, ",")
    chunks, kinds = chunks_of(title), record_kinds()
    telling: set[int] = set()
    joining: set[int] = set()
    ends = {n for n, chunk in enumerate(chunks) if _CLAUSE_END.fullmatch(chunk[0])}
    for phrase in phrases_of(title):
        positions = range(phrase.first, phrase.last + 1)
        if phrase.role == "joining":
            joining.update(positions)
        elif phrase.role == "keepers" or (phrase.kind and kinds[phrase.kind].scheme != "genre"):
            telling.update(positions)
        elif phrase.kind or phrase.role in ("registers", "ditto"):
            ends.update(positions)
    clauses: list[list[int]] = [[]]
    for position, chunk in enumerate(chunks):
        if position not in ends and (clauses[-1] or position not in joining):
            clauses[-1].append(position)
        ends_sentence = title.startswith(".", chunk.end()) and len(chunk[0]) > _LONGEST_ABBREVIATION
        if position in ends or ends_sentence:
            clauses.append([])
    named = set()
    for clause in (clause for clause in clauses if telling.intersection(clause)):
        last = max(position for position in clause if position not in joining)
        text = title[chunks[clause[0]].start() : chunks[last].end()]
        named.add(text[0].upper() + text[1:])
    return named.pop() if len(named) == 1 else None

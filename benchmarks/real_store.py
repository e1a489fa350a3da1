"""The questions on the atlas of Ukraine with a real catalogue linked, beside SQLite.

The benchmark `linking` leaves that store in the folder. For any other store with records:
`python -m benchmarks.real_store STORE`.
"""

import random
import statistics
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from anyascii import anyascii

import archgraph
from archgraph.dates.days import day_number
from archgraph.graph.stores import open_store
from archgraph.index.places.views import DISTRICT_LEVEL, GEOGRAPHIC, PROVINCE_LEVEL
from archgraph.index.records.catalogue_file import NO_DESCRIPTION
from archgraph.index.records.listings import read_listing
from archgraph.index.records.taggings import INHERITED
from archgraph.index.store_index import Index
from archgraph.search.counts import record_total
from archgraph.search.name_hits import CANDIDATES, retrieve
from benchmarks import peers, traffic
from benchmarks.main_question import questions_of
from benchmarks.measuring import Row, in_turns, percentile, row, show
from benchmarks.names import misspelled

_QUESTIONS, _PAGE, _FIRST = 300, 50, 10


def run(store: Path, folder: Path) -> Iterator[Row]:
    if not open_store(store).exists():
        yield row("Questions on the real catalogue", "not run: it needs `atlas` and `linking`")
        return
    yield from main_question(store, folder)
    yield from names(store)
    yield from traffic.serving(store)


def main_question(store: Path, folder: Path) -> Iterator[Row]:
    """SQLite follows every link, also one that a record's own description outranks."""
    index = open_store(store).current().index
    numbers = {index.gazetteer.view(n).keys[0]: n for n in range(index.gazetteer.size)}
    with peers.sqlite(numbers, _tables(index), folder / "real-peer.sqlite") as peer:
        for unit, level in (("province", PROVINCE_LEVEL), ("district", DISTRICT_LEVEL)):
            if not (asked := _with_a_full_page(index, level)):
                continue
            for brief in (False, True):
                work = f"A {unit}'s records in the real catalogue" + (", brief" if brief else "")
                yield row(work, *_beside(store, peer, asked, brief))


def _beside(store: Path, peer: peers.Peer, asked: list[peers.Question], brief: bool) -> list[str]:
    graph, totals, matches = archgraph.open(store), {}, []

    def ours(question: peers.Question) -> None:
        place, first, last = question
        found = graph.records(place=place, when=f"{first}/{last}", brief=brief)
        totals["ours", question] = found["total"]

    def theirs(question: peers.Question) -> None:
        totals["peer", question] = peer((question[0], *_days(question)))[0]

    own, other = map(statistics.median, in_turns(asked, ours, theirs))
    figures = f"{own:.2f} ms, {other / own:.1f} times as fast"
    if not brief:
        for place, first, last in asked:
            page = graph.records(place=place, when=f"{first}/{last}").results
            matches.append(sum(len(record.matches) for record in page))
        figures += f"; {statistics.median(matches):.0f} matches explained"
    more = sum(totals["peer", each] for each in asked) / sum(totals["ours", each] for each in asked)
    return [figures, f"SQLite, recursive query: {other:.1f} ms; it finds {more - 1:+.1%}"]


def _days(question: peers.Question) -> tuple[int, int]:
    return day_number(question[1]), day_number(question[2] + 1) - 1


def _with_a_full_page(index: Index, level: int) -> list[peers.Question]:
    units = (index.gazetteer.file.places.level == level).nonzero()[0].tolist()
    numbers = {
        index.gazetteer.view(unit).keys[0]: unit
        for unit in units
        if record_total(index, unit, None) >= _PAGE
    }
    drawn = questions_of(sorted(numbers), 10 * _QUESTIONS, 1)
    full = [
        each for each in drawn if record_total(index, numbers[each[0]], (_days(each),)) >= _PAGE
    ]
    return full[:_QUESTIONS]


def _tables(index: Index) -> peers.Tables:
    """The units that a record's description names count as its places, as they do for us."""
    catalogue, links = index.catalogue, index.gazetteer.file.parents
    tables: peers.Tables = {"link": [], "tag": [], "record": []}
    for child, link in zip(links.groups().tolist(), links.rows.tuples(), strict=True):
        parent, relation, _, first, last = link
        if relation <= GEOGRAPHIC:
            tables["link"].append((parent, child, first, last))
    for rank in range(catalogue.size):
        places = set()
        for place, role, description, _ in catalogue.tags(rank):
            if role <= INHERITED:
                places.add(place)
            if description != NO_DESCRIPTION:
                places.update(catalogue.units(description))
        tables["tag"] += [(place, rank, *days) for place in places for days in catalogue.days(rank)]
        listing = read_listing(catalogue.listing(rank))
        code = listing.full_code or listing.code
        tables["record"].append((rank, code, listing.title, listing.dates, listing.repository))
    return tables


def names(store: Path) -> Iterator[Row]:
    """Each is one of a settlement's names with a typing mistake. Half are in Latin letters.

    A search is right if it gives a place with that name, since a name has many namesakes.
    """
    index, chance = open_store(store).current().index, random.Random(1)
    views = [index.gazetteer.view(number) for number in range(index.gazetteer.size)]
    owners: dict[str, set[int]] = {}
    for number, view in enumerate(views):
        for name in view.names:
            owners.setdefault(name.text, set()).add(number)
    texts = sorted(owners)
    meant: dict[str, set[int]] = {}
    for view in chance.sample(views, min(len(views), 2 * _QUESTIONS)):
        if view.level == 0 and view.names and len(text := chance.choice(view.names).text) > 4:
            meant[misspelled(chance.choice((text, anyascii(text))), chance)] = owners[text]
    numbers = {view.keys[0]: number for number, view in enumerate(views)}
    del views

    # A store that is opened anew has kept nothing of the reading above.
    graph, index = archgraph.open(store), open_store(store).current().index
    trigrams = peers.TrigramSearch(texts)

    def bare(typed: str) -> list[set[int]]:
        hits = sorted(retrieve(index, typed, CANDIDATES).values(), key=lambda hit: -hit.similarity)
        return _by_name((hit.matched, hit.place) for hit in hits)

    def whole(typed: str) -> list[set[int]]:
        found = graph.places(typed, limit=_PAGE).results
        return _by_name((place["matched"], numbers[place["key"]]) for place in found)

    def peer(typed: str) -> list[set[int]]:
        return [owners[texts[at]] for at in trigrams.nearest(typed, _FIRST)]

    # Each gets other names, since a name that was just searched for is still read.
    for work, ours, asked in (
        (f"A misspelt name among the atlas's {len(texts):,}", bare, list(meant)[::2]),
        ("The whole answer, with 50 places and their units", whole, list(meant)[1::2]),
    ):
        own, other = _compared(asked, meant, ours, peer)
        yield row(work, own, f"{peers.TrigramSearch.NAME}: {other}")


def _by_name(found: Iterator[tuple[str, int]]) -> list[set[int]]:
    """The places of the first few distinct names."""
    places: dict[str, set[int]] = {}
    for name, place in found:
        places.setdefault(name, set()).add(place)
    return list(places.values())[:_FIRST]


def _compared(
    asked: list[str], meant: dict[str, set[int]], *searches: Callable[[str], list[set[int]]]
) -> Iterator[str]:
    answers: list[dict[str, Any]] = [{} for _ in searches]

    def noting(at: int) -> Callable[[str], None]:
        return lambda typed: answers[at].update({typed: searches[at](typed)})

    times = in_turns(asked, *map(noting, range(len(searches))))
    for own, found in zip(times, answers, strict=True):
        rights = [[bool(places & meant[typed]) for places in found[typed]] for typed in asked]
        first = sum(any(each[:1]) for each in rights) / len(asked)
        in_ten = sum(map(any, rights)) / len(asked)
        yield (
            f"{100 * first:.1f} % first, {100 * in_ten:.1f} % in ten; "
            f"{statistics.median(own):.1f} ms, 95 % under {percentile(own, 0.95):.0f} ms"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        show(run(Path(sys.argv[1]), Path(scratch)))

"""Where to look: a place's records by archive, fonds and year, and who else has some."""

from collections.abc import Iterator
from functools import cache, partial
from itertools import islice
from typing import Any

import numpy as np

from archgraph import answers
from archgraph.dates.days import AFTER_ALL, BEFORE_ALL, calendar_day
from archgraph.dates.spans import Spans, union
from archgraph.index.arrays.bundle import Array
from archgraph.index.arrays.columns import Node, Rank, Ranks
from archgraph.index.arrays.rows import during, found_in, once
from archgraph.index.places.views import PROVINCE_LEVEL
from archgraph.index.records.listings import code_in_use
from archgraph.index.records.taggings import INHERITED, MENTIONED
from archgraph.index.store_index import Index
from archgraph.model import Record
from archgraph.names.record_kinds import VITAL_RECORDS
from archgraph.search.chains import likeliest_chain
from archgraph.search.counts import counted_place, settlements_near
from archgraph.search.kinds import KindFilter
from archgraph.search.labels import place_summary
from archgraph.search.match_ways import Grounds
from archgraph.search.question_parts import Page
from archgraph.search.record_matches import Hits
from archgraph.search.records_of_place import PlaceQuestion, records_of_place
from archgraph.search.series import series_of, years_of
from archgraph.search.shelves import node_summary

_MOST_FONDS = 20
# A district has too many parishes for one table.
_LOCAL_UNIT = 1
# A fonds that only other codes name is found by reading each record, which takes some 20 µs.
_MOST_READ, _NAMES_KEPT = 5_000, 100_000
_TOP_LEVELS = ("fonds", "collection")
# People went to church, and to register a birth, within a few hours' walk.
_NEIGHBOURS_KM, _MOST_NEIGHBOURS = 15, 6
# A Lutheran or a Catholic parish could take in a whole district.
_PARISH_KM = 50
# The nearest is not always the right one: a river or a border may lie between.
_PARISHES_OF_A_CONFESSION = 2


def place_coverage(
    index: Index,
    place: int,
    days: Spans | None,
    as_of: Spans | None,
    kinds: KindFilter,
    page: Page,
    lang: str,
) -> answers.Coverage:
    file = index.catalogue.file
    ranks = records_of_place(index, PlaceQuestion(place, None, as_of, None, certain=False))
    ranks = kinds.applied(index, ranks)
    tagged = file.tagged.of(place)
    indirect: Array = np.setdiff1d(tagged.record, tagged.record[tagged.role <= INHERITED])
    mentioning = np.intersect1d(indirect, tagged.record[tagged.role == MENTIONED])
    mentioning = kinds.applied(index, mentioning)
    tally = _Tally(index, indirect)
    describe = Hits(index, Grounds(place, lang=lang), kinds).summary
    coverage = answers.Coverage(
        tally.years(ranks),
        place=place_summary(index, place, days, lang),
        archives=list(tally.archives(ranks)),
        mentions=answers.RecordPage(page.listing(mentioning, describe)),
        series=[],
        parishes=[],
        neighbours=[],
        units=[],
    )
    level = coverage.place.level or 0
    if level <= _LOCAL_UNIT:
        coverage["series"] = series_of(index, place, ranks, kinds, tally.fonds_label, lang)
    then = records_of_place(index, PlaceQuestion(place, days, as_of, None, certain=False))
    own = kinds.applied(index, then[~found_in(then, indirect)])
    if not level and not len(_registers(kinds).applied(index, own)):
        coverage["parishes"] = _nearest_parishes(index, place, days, kinds, lang)
    if not len(own):
        if not level:
            coverage["neighbours"] = _neighbours_with_records(index, place, days, kinds, lang)
        chain = likeliest_chain(index.gazetteer, place, days)
        units = (counted_place(index, unit, days, lang) for unit in (chain.places if chain else ()))
        coverage["units"] = [
            unit for unit in units if unit.all_records and (unit.level or 0) <= PROVINCE_LEVEL
        ]
    return coverage


class _Tally:
    """Sorts records by where they are kept. The `indirect` ones are not the place's own."""

    def __init__(self, index: Index, indirect: Ranks) -> None:
        self._index, self._file, self._indirect = index, index.catalogue.file, indirect
        self._unit = cache(partial(node_summary, index))
        self._with_title = cache(partial(_with_title, index))

    def fonds_label(self, rank: Rank) -> str:
        """The code and title of a record's fonds, or "" if it has none."""
        if (code := self._named_fonds(rank)) is not None:
            return code and self._with_title(code, self._repository(rank))
        facet = self._file.facets.fonds
        node = facet.values[facet.coded.item(rank)]
        return self._unit(Node(node)).label if node else ""

    def _repository(self, rank: Rank) -> str:
        facet = self._file.facets.repository
        name: str = facet.values[facet.coded.item(rank)]
        return name

    def archives(self, ranks: Ranks) -> Iterator[answers.ArchiveCoverage]:
        facet = self._file.facets.repository
        for position, kept in _largest_groups(ranks, facet.coded.take(ranks)):
            fonds = sorted(self._fonds(kept), key=lambda each: -each.records)[:_MOST_FONDS]
            name = facet.values[position] or None
            yield answers.ArchiveCoverage(self.years(kept), repository=name, fonds=fonds)

    def _fonds(self, ranks: Ranks) -> Iterator[answers.FondsCoverage]:
        """A record that stands under nothing is at the top of its archive, but is no fonds."""
        facet = self._file.facets.fonds
        values = facet.coded.take(ranks)
        is_alone = np.bincount(values)[values] == 1
        if is_alone.sum() <= _MOST_READ:
            loose = {rank: self._named_fonds(rank) for rank in ranks[is_alone].tolist()}
            yield from self._fonds_by_other_codes(loose)
            is_alone[is_alone] = [name is not None for name in loose.values()]
        groups = _largest_groups(ranks[~is_alone], values[~is_alone])
        for position, kept in islice(groups, _MOST_FONDS):
            if node := facet.values[position]:
                unit = self._unit(Node(node))
                yield answers.FondsCoverage(
                    self.years(kept), label=unit.label, code=unit.code, node=unit.node
                )

    def _named_fonds(self, rank: Rank) -> str | None:
        """The fonds that begins a loose record's other code, or "". None if it is not loose.

        A catalogue of books that are bound together gives each the code of their file in that way.
        """
        known: dict[int, str | None] = self._index.memo.setdefault("named fonds", {})
        if rank not in known:
            catalogue, facets = self._index.catalogue, self._file.facets
            segment, number = catalogue.locate(rank)
            top, level = (f.values[f.coded.item(rank)] for f in (facets.fonds, facets.level))
            name = None
            if top == segment.shelves.node.item(number) and level not in _TOP_LEVELS:
                start, comma, _ = code_in_use(segment.entities(Record)[number]).partition(",")
                name = start if comma else ""
            if len(known) > _NAMES_KEPT:
                known.clear()
            known[rank] = name
            return name
        return known.get(rank)

    def _fonds_by_other_codes(
        self, named: dict[int, str | None]
    ) -> Iterator[answers.FondsCoverage]:
        by_fonds: dict[str, list[int]] = {}
        for rank, fonds in named.items():
            if fonds:
                by_fonds.setdefault(fonds, []).append(rank)
        for fonds, kept in by_fonds.items():
            label = self._with_title(fonds, self._repository(Rank(kept[0])))
            yield answers.FondsCoverage(
                self.years(np.array(kept)), label=label, code=fonds, node=None
            )

    def years(self, ranks: Ranks) -> dict[str, Any]:
        """The fields of `CoveredYears`."""
        periods = self._file.periods.join(ranks)[1]
        dated = periods[(periods.first > BEFORE_ALL + 1) & (periods.last < AFTER_ALL - 1)]
        indirect = found_in(dated.record, self._indirect)
        return {
            "records": len(ranks),
            "years": _runs_of_years(dated.first[~indirect], dated.last[~indirect]),
            "other_years": _runs_of_years(dated.first[indirect], dated.last[indirect]),
            "undated": len(ranks) - len(once(dated.record)),
        }


def _with_title(index: Index, code: str, repository: str) -> str:
    """A fonds's code, and its title if any dataset describes that fonds."""
    for segment in index.segments.having(Record):
        for number in segment.codes.exact(code).tolist():
            record = segment.entities(Record)[number]
            if record.repository == repository and record.title:
                return f"{code} {record.title}"
    return code


def _largest_groups(ranks: Ranks, values: Array) -> Iterator[tuple[int, Ranks]]:
    """Each value with the records that have it, the commonest first."""
    counts = np.bincount(values)
    for value in np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)].tolist():
        yield value, ranks[values == value]


def _runs_of_years(first: Array, last: Array) -> list[list[int]]:
    if not len(first):
        return []
    # Days are joined first, so that only a few of a country's periods are turned into years.
    order = np.argsort(first)
    first, reach = first[order], np.maximum.accumulate(last[order])
    starts = np.flatnonzero(np.concatenate(([True], first[1:] > reach[:-1] + 1)))
    ends = np.append(starts[1:], len(first)) - 1
    days = zip(first[starts].tolist(), reach[ends].tolist(), strict=True)
    return [list(run) for run in union((calendar_day(a)[0], calendar_day(b)[0]) for a, b in days)]


def _registers(kinds: KindFilter) -> KindFilter:
    """The kinds that were asked for, and vital records if no genre was."""
    return KindFilter(kinds.confession, kinds.genre or (VITAL_RECORDS,))


def _neighbours_with_records(
    index: Index, place: int, days: Spans | None, kinds: KindFilter, lang: str
) -> list[answers.CountedPlace]:
    def total(other: int, days: Spans | None) -> int:
        return len(kinds.applied(index, index.catalogue.written_under(other, days, None)))

    summary = place_summary(index, place, days, lang)
    near: Iterator[tuple[int, float | None]]
    if summary.lat is None or summary.lon is None:
        # How far away they lay is not known.
        near = ((other, None) for other in index.gazetteer.view(place).neighbours)
    else:
        near = settlements_near(index, summary.lat, summary.lon, _NEIGHBOURS_KM)
    having = ((other, km) for other, km in near if other != place and total(other, days))
    found = []
    for other, km in islice(having, _MOST_NEIGHBOURS):
        counted = counted_place(index, other, days, lang)
        counted.update(records=total(other, days), all_records=total(other, None))
        found.append(counted if km is None else answers.CountedPlace(counted, km=km))
    return found


def _nearest_parishes(
    index: Index, place: int, days: Spans | None, kinds: KindFilter, lang: str
) -> list[answers.NearbyParish]:
    """By confession, the one with the nearest parish first."""
    around = (place, *index.gazetteer.view(place).neighbours)
    summaries = (place_summary(index, each, days, lang) for each in around)
    centre = next(((n, each) for n, each in enumerate(summaries) if each.lat is not None), None)
    if centre is None:
        return []
    is_own_position, lat, lon = centre[0] == 0, centre[1]["lat"], centre[1]["lon"]
    near = [each for each in settlements_near(index, lat, lon, _PARISH_KM) if each[0] != place]
    by_confession: dict[str | None, list[answers.NearbyParish]] = {}
    for position, confession, ranks in _registers_of(index, near, days, _registers(kinds)):
        found = by_confession.setdefault(confession, [])
        if len(found) < _PARISHES_OF_A_CONFESSION:
            other, km = near[position]
            parish = answers.NearbyParish(
                place=place_summary(index, other, days, lang),
                km=km if is_own_position else None,
                confession=confession,
                records=len(ranks),
                years=years_of(index, ranks.tolist()),
            )
            found.append(parish)
    return [parish for found in by_confession.values() for parish in found]


def _registers_of(
    index: Index, near: list[tuple[int, float]], days: Spans | None, kinds: KindFilter
) -> Iterator[tuple[int, str | None, Ranks]]:
    """A position in `near`, a confession, and that place's own records of it."""
    file = index.catalogue.file
    facet = file.facets.kinds
    positions, tagged = file.tagged.join(np.array([place for place, _ in near], np.int64))
    wanted = (tagged.role <= INHERITED) & kinds.flags(facet)[facet.coded[tagged.record]]
    if days is not None:
        wanted &= during(tagged.first, tagged.last, days)
    grouped: dict[tuple[int, str | None], list[int]] = {}
    for position, rank in zip(
        positions[wanted].tolist(), tagged.record[wanted].tolist(), strict=True
    ):
        for confession in index.catalogue.kinds(rank).confessions or (None,):
            grouped.setdefault((position, confession), []).append(rank)
    for (position, confession), ranks in grouped.items():
        yield position, confession, np.unique(ranks)

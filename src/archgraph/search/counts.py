"""Places with the totals that `records` would give for them, worked out without describing any."""

from collections.abc import Callable, Iterator
from functools import lru_cache, partial

from archgraph import answers
from archgraph.dates.spans import ALL_TIME, Spans
from archgraph.index.store_index import Index
from archgraph.search.labels import place_summary
from archgraph.search.records_of_place import PlaceQuestion, records_of_place

# A shaded map has a thousand units, and visitors go back and forth among its years.
_TOTALS_KEPT = 65_536


def record_total(index: Index, place: int, days: Spans | None, as_of: Spans | None = None) -> int:
    return index.kept(_totals)(place, days, as_of)


def _totals(index: Index) -> Callable[[int, Spans | None, Spans | None], int]:
    return lru_cache(_TOTALS_KEPT)(partial(_total, index))


def _total(index: Index, place: int, days: Spans | None, as_of: Spans | None) -> int:
    return len(records_of_place(index, PlaceQuestion(place, days, as_of, None, certain=False)))


def record_counts(index: Index, place: int, days: Spans | None) -> dict[str, int]:
    """The fields `records` and `all_records`."""
    as_of = days if index.gazetteer.view(place).level else None
    return {
        "records": record_total(index, place, days),
        "all_records": record_total(index, place, None, as_of),
    }


def counted_place(index: Index, place: int, days: Spans | None, lang: str) -> answers.CountedPlace:
    summary = place_summary(index, place, days, lang)
    return answers.CountedPlace(summary, **record_counts(index, place, days))


def settlements_near(
    index: Index, lat: float, lon: float, km: float
) -> Iterator[tuple[int, float]]:
    """Each with its distance, the nearest first. A position holds good for any year."""
    levels = index.gazetteer.file.places.level
    for hit in index.gazetteer.spatial.points_near(lat, lon, km, ALL_TIME):
        if levels[hit.place] <= 0:
            yield hit.place, round(hit.km, 3)

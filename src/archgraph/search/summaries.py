"""Each place in a few fields, as it was on some days. What has been worded once is kept."""

from bisect import bisect
from collections.abc import Iterable
from functools import cache
from typing import TypeVar

from archgraph import answers
from archgraph.dates.days import AFTER_ALL, BEFORE_ALL, today
from archgraph.dates.spans import Spans, intersection, meet
from archgraph.index.places.naming import days_of_change
from archgraph.index.places.summaries import (
    Ready,
    Shown,
    Summary,
    never_changes,
    read_ready,
    read_summary,
    shown_at,
    summary_of,
)
from archgraph.index.places.views import PlaceView
from archgraph.index.store_index import Index
from archgraph.search.chains import Chain
from archgraph.settings import Settings

Fields = dict[str, object]
F = TypeVar("F", bound=Fields)

_PLACES_KEPT, _LANGUAGES_KEPT = 20_000, 4
# Of one place, for periods within which something about it changed.
_PERIODS_KEPT = 200

# A `Summary`, then the first and the last day of a run. It is right for any days in that run.
_Dated = tuple[Fields, Spans | None, int, int]
_NO_RUN = AFTER_ALL, BEFORE_ALL


class Summaries:
    """The places of one index in one language."""

    def __init__(self, index: Index, lang: str) -> None:
        self._view = index.gazetteer.view
        self._lang, self._default_lang = lang, index.language
        file = index.gazetteer.file
        self._has_ready = not lang and index.language == Settings.language
        self._ready, self._ready_offsets = file.summaries.views
        self._common = cache(lambda number: read_summary(file.common_summaries[number]))
        # Each place as it was last asked for. Most never change, and the rest seldom do.
        self._latest: dict[int, _Dated] = {}
        self._changing: dict[int, _ChangingPlace] = {}

    def of(self, numbers: Iterable[int], days: Spans | None) -> list[answers.Place]:
        """`certain` says whether a place certainly had this name on one of the days."""
        first, last = (days[0][0], days[-1][1]) if days else (BEFORE_ALL, AFTER_ALL)
        places = []
        for number in numbers:
            dated = self._latest.get(number)
            if dated is None or first < dated[2] or last > dated[3]:
                dated = self._latest[number] = self._on(number, days)
            place, certain = answers.Place(dated[0]), dated[1]
            if certain is not None and days is not None and not meet(certain, days):
                place["certain"] = False
            places.append(place)
        return places

    def one(self, number: int, days: Spans) -> answers.Place:
        """For one of very many villages, which are not worth keeping: reading is as quick."""
        ready = self._ready_on(number, days[0][0], days[-1][1])
        if ready is None:
            return self.of((number,), days)[0]
        common, certain = self._common(ready.common)
        place = _with_own_fields(answers.Place(common), ready)
        if certain is not None and not meet(certain, days):
            place["certain"] = False
        return place

    def _ready_on(self, number: int, first: int, last: int) -> Ready | None:
        start, end = self._ready_offsets[number], self._ready_offsets[number + 1]
        if start == end or not self._has_ready:
            return None
        ready: Ready | None = read_ready(self._ready[start:end])
        while ready is not None and (first < ready.first or last > ready.last):
            ready = ready.otherwise
        return ready

    def along(self, chain: Chain) -> list[Fields] | None:
        """The fields of a chain's places, if they read the same whenever the chain is certain."""
        found = []
        for number in chain.places:
            dated = self._latest.get(number)
            if dated is None or chain.first < dated[2] or chain.last > dated[3]:
                dated = self._latest[number] = self._on(number, ((chain.first, chain.last),))
            fields, certain, first, last = dated
            if first > last:
                return None
            if certain and certain != chain.certain:
                if intersection(certain, chain.certain) != chain.certain:
                    return None
            elif certain == ():
                fields = fields | {"certain": False}
            found.append(fields)
        return found

    def _on(self, number: int, days: Spans | None) -> _Dated:
        if changing := self._changing.get(number):
            return changing.on(days)
        if len(self._latest) > _PLACES_KEPT:
            self._latest.clear()
            self._changing.clear()
        first, last = (days[0][0], days[-1][1]) if days else (BEFORE_ALL, AFTER_ALL)
        if ready := self._ready_on(number, first, last):
            common, certain = self._common(ready.common)
            return _with_own_fields(common.copy(), ready), certain, ready.first, ready.last
        view = self._view(number)
        if never_changes(view):
            shown = shown_at(view, None, self._lang, self._default_lang)
            return *summary_of(view, shown, self._lang), BEFORE_ALL, AFTER_ALL
        changing = self._changing[number] = _ChangingPlace(view, self._lang, self._default_lang)
        return changing.on(days)


def _with_own_fields(fields: F, ready: Ready) -> F:
    fields["uri"] = ready.uri
    fields["key"] = ready.key
    fields["name"] = ready.name
    fields["label"] = ready.label
    fields["lat"] = ready.lat
    fields["lon"] = ready.lon
    return fields


class _ChangingPlace:
    """A place with several names, types or locations, of which the days choose one."""

    def __init__(self, view: PlaceView, lang: str, default_lang: str) -> None:
        self._view, self._lang, self._default_lang = view, lang, default_lang
        self._summaries: dict[Shown, Summary] = {}
        self._changes: list[int] = []
        # By the position of the change that ends the run. None if it has no one summary.
        self._by_run: dict[int, _Dated | None] = {}
        self._by_days: dict[Spans | None, _Dated] = {}

    def on(self, days: Spans | None) -> _Dated:
        # A place that is asked for only once is not worth dividing into runs.
        if days and self._by_days and (dated := self._between_changes(days)):
            return dated
        if (dated := self._by_days.get(days)) is None:
            if len(self._by_days) > _PERIODS_KEPT:
                self._by_days.clear()
            dated = self._by_days[days] = *self._summary(days), *_NO_RUN
        return dated

    def _between_changes(self, days: Spans) -> _Dated | None:
        """The summary for the whole run between two changes, if the days lie within one."""
        changes = self._changes = self._changes or days_of_change(self._view)
        at = bisect(changes, days[0][0])
        first, last = changes[at - 1], changes[at] - 1
        if days[-1][1] > last:
            return None
        if at not in self._by_run:
            # In a gap the nearest statement is shown, and that may be another at either end.
            summary = self._summary(((first, first),))
            is_steady = summary is self._summary(((last, last),))
            self._by_run[at] = (*summary, first, last) if is_steady else None
        return self._by_run[at]

    def _summary(self, days: Spans | None) -> Summary:
        shown = shown_at(self._view, days, self._lang, self._default_lang)
        if (summary := self._summaries.get(shown)) is None:
            summary = self._summaries[shown] = summary_of(self._view, shown, self._lang)
        return summary


def summaries_in(index: Index, lang: str) -> Summaries:
    """They are kept only for the day, since a place with no date asked is shown as it is today."""
    kept: dict[tuple[str, int], Summaries] = index.memo.setdefault("summaries", {})
    key = lang, today()
    if (found := kept.get(key)) is None:
        if len(kept) >= _LANGUAGES_KEPT:
            kept.clear()
        found = kept[key] = Summaries(index, lang)
    return found

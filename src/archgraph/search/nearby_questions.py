"""The changes to a question that may find what it missed. `hints` counts and words them."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from archgraph import answers
from archgraph.dates.days import calendar_day, is_open, today
from archgraph.dates.printing import print_years
from archgraph.dates.spans import ALL_TIME, Spans, difference
from archgraph.index.places.naming import OFFICIAL_KINDS
from archgraph.index.store_index import Index
from archgraph.model import Person, Place
from archgraph.names.place_types import split_type_word
from archgraph.names.record_kinds import UNSTATED
from archgraph.search.areas import DEFAULT_KM
from archgraph.search.chains import NO_CHAIN, likeliest_chain
from archgraph.search.history import connected_places
from archgraph.search.labels import place_in_context, place_summary
from archgraph.search.lives import existed, known_life
from archgraph.search.name_hits import add_units_called_after, retrieve_same
from archgraph.search.nearest_names import nearest_names
from archgraph.search.question_parts import days_of
from archgraph.search.understanding import days_meant

# How far a remembered year is often out.
_NEARBY_YEARS = 10
# Of each kind, so that the hints can be read at a glance and are quickly counted.
_MOST_PLACES, _MOST_NAMES = 5, 8
# More of these are counted, since few of a city's namesakes have any records.
_MOST_NAMESAKES = 30
# A word this short is in too many titles for other reasons.
_SHORTEST_NAME = 3
# The parameters that only narrow a list.
_CONDITIONS = (
    *("certain", "relation", "dataset", "repository", "fonds", "level", "decade", "type"),
    *("direct", "kind", "event", "century", "letter", "text", "code", "person"),
    *("confession", "genre"),
)


class Proposal(NamedTuple):
    # A key of `HINT_TEXTS`, and the words that complete that text.
    kind: str
    about: str
    # The parameters that differ. None takes one away.
    change: Mapping[str, Any]
    # It is worth offering only if it has more results than this, and than hints of these kinds.
    more_than: int = 0
    wider_than: tuple[str, ...] = ()


class NearbyQuestions:
    """Each method proposes one kind of change, or nothing where that kind makes no sense."""

    def __init__(
        self,
        index: Index,
        question: str,
        given: Mapping[str, Any],
        answer: answers.Listing,
        count: Callable[[Mapping[str, Any]], int],
        lang: str,
    ) -> None:
        """`given` are the parameters that got the `answer`; `count` gives the total for others."""
        asked = answer.asked
        self._index, self._gazetteer = index, index.gazetteer
        self._question, self._asked, self._given = question, asked, given
        self.total, self.count, self._lang = answer.total, count, lang
        self._when = days_of(asked.when.text) if asked.when else None
        self._days = days_meant(self._when, days_of(asked.as_of.text) if asked.as_of else None)
        # The place that the list is of, and the parameter that names it.
        self._parameter = "place" if asked.place else "within"
        place = asked.place or asked.within
        self._place = self._gazetteer.find(place.key) if place else None

    def changed(self, change: Mapping[str, Any]) -> dict[str, Any]:
        """The parameters of the question after a change."""
        return {
            name: value for name, value in {**self._given, **change}.items() if value is not None
        }

    def outlasts_its_place(self) -> bool:
        """Whether its place did not exist for most of the days that the question covers."""
        if self._place is None:
            return False
        outside = difference(self._days or ALL_TIME, [known_life(self._gazetteer, self._place)])
        return bool(outside) and (not self._days or 2 * _length(outside) > _length(self._days))

    def is_of_one_place(self) -> bool:
        """Whether its place has none under it, so that titles would name that very place."""
        return self._place is not None and not len(self._gazetteer.children(self._place, None))

    def other_places(self) -> Iterator[Proposal]:
        """Those that the name fits too, and that were passed over."""
        for parameter in ("place", "within", "near"):
            place = self._asked.get(parameter)
            if place:
                for key in place.others[:_MOST_NAMESAKES]:
                    number = self._gazetteer.find(key)
                    if number is not None and self.count(self.changed({parameter: key})):
                        yield self._instead("other_place", number, parameter)

    def namesakes(self) -> Iterator[Proposal]:
        """The uyezd for the raion: a unit of the same name and level, when that one was none."""
        if self._place is None or (view := self._gazetteer.view(self._place)).level == 0:
            return
        days = self._when or self._days
        if not days or not difference(days, [known_life(self._gazetteer, self._place)]):
            return
        official = (name.text for name in view.names if name.kind in OFFICIAL_KINDS)
        found = set()
        for text in list(dict.fromkeys(official))[:2]:
            name = split_type_word(text)[0]
            hits = retrieve_same(self._index, name)
            add_units_called_after(self._index, hits, name)
            found |= {hit.place for hit in hits.values() if hit.has_the_name}
        fitting = [
            number
            for number in sorted(found - {self._place})
            if self._gazetteer.view(number).level == view.level
            and existed(self._gazetteer, number, days)
        ]
        for number in fitting[:_MOST_PLACES]:
            yield self._instead("namesake", number, self._parameter)

    def other_borders(self) -> Iterator[Proposal]:
        if self._place is None or self._question not in ("records", "persons"):
            return
        if self._asked.as_of:
            yield Proposal("own_borders", "", {"as_of": None}, self.total)
        life = self._gazetteer.view(self._place).life
        # The present, or the last whole year of a unit that has ended.
        last_day = today() if life.last >= today() else max(life.first, life.last - 366)
        if (year := calendar_day(last_day)[0]) >= 1000:
            yield Proposal("borders", str(year), {"as_of": str(year)}, self.total)
        yield Proposal("any_borders", "", {"as_of": "any"}, self.total, ("borders",))

    def predecessors_and_successors(self) -> Iterator[Proposal]:
        if self._place is None:
            return
        for role, numbers in connected_places(self._index, self._place).items():
            for number in numbers[:_MOST_PLACES]:
                proposal = self._instead(role, number, self._parameter)
                if self._asked.as_of and not self.count(self.changed(proposal.change)):
                    # It had no borders in the year that was asked for.
                    proposal = proposal._replace(change={**proposal.change, "as_of": None})
                yield proposal

    def unlinked_titles(self) -> Iterator[Proposal]:
        """Records that have a name of the place in their text, but that nobody has tied to it."""
        if self._place is None or self._question != "records":
            return
        names = sorted(
            self._gazetteer.view(self._place).names, key=lambda n: n.kind not in OFFICIAL_KINDS
        )
        phrases = dict.fromkeys(
            f'"{name.text.replace(chr(34), " ")}"'
            for name in names
            if len(name.text) >= _SHORTEST_NAME or not name.text.isascii()
        )
        anywhere = dict.fromkeys(("place", "as_of", "relation", "km", "certain"))
        typed = self._given.get("text", "")
        unlinked: dict[str, int] = {}
        for phrase in list(phrases)[:_MOST_NAMES]:
            text = {"text": f"{typed} {phrase}".strip()}
            if found := self.count(self.changed(anywhere | text)):
                # A phrase only narrows an empty answer, unless an OR of the asker's takes it in.
                linked = self.count(self.changed(text)) if self.total or typed else 0
                unlinked[phrase] = found - linked
        if useful := sorted((p for p in unlinked if unlinked[p] > 0), key=lambda p: -unlinked[p]):
            # Beside the asker's own words, an OR would change what those mean.
            useful = useful[:1] if typed else useful
            words = f"{typed} {' OR '.join(useful)}".strip()
            yield Proposal("titles", ", ".join(useful), anywhere | {"text": words})

    def other_years(self) -> Iterator[Proposal]:
        if not self._when or self._when == ALL_TIME:
            return
        first, last = self._when[0][0], self._when[-1][1]
        if not is_open(first) and not is_open(last):
            start, end = (
                calendar_day(first)[0] - _NEARBY_YEARS,
                calendar_day(last)[0] + _NEARBY_YEARS,
            )
            if start > 0:
                change = {"when": f"{start:04d}/{end:04d}", "decade": None}
                yield Proposal("years", f"{start}–{end}", change, self.total)
        yield Proposal("any_years", "", {"when": None, "decade": None}, self.total, ("years",))

    def unstated_confession(self) -> Iterator[Proposal]:
        """Most catalogues say only "church" of the commonest confession of their region."""
        if self._given.get("confession", UNSTATED) != UNSTATED:
            yield Proposal("unstated", "", {"confession": UNSTATED})

    def without_conditions(self) -> Iterator[Proposal]:
        for name in _CONDITIONS:
            # With its only condition gone, a question would just list the whole store.
            if name in self._given and len(self._given) > 1:
                yield Proposal("without", name, {name: None}, self.total)

    def neighbours(self) -> Iterator[Proposal]:
        around_place = self._question == "records" and self._asked.place
        if "near" in self._given:
            km = max(DEFAULT_KM, 2 * self._given.get("km", DEFAULT_KM))
        elif around_place and around_place.lat is not None:
            km = max(DEFAULT_KM, 2 * self._given.get("km", 0))
        else:
            return
        yield Proposal("neighbours", f"{km:g}", {"km": km}, self.total)

    def parent(self) -> Iterator[Proposal]:
        """The lowest unit above the place that has more."""
        if self._place is None:
            return
        chain = likeliest_chain(self._gazetteer, self._place, self._days)
        for number in (chain or NO_CHAIN).places:
            change: dict[str, Any] = {self._parameter: self._gazetteer.view(number).keys[0]}
            if "near" not in self._given:
                change["km"] = None
            if self.count(self.changed(change)) > self.total:
                above = place_summary(self._index, number, self._days, self._lang)
                yield Proposal("parent", above.label, change)
                return

    def other_names(self) -> Iterator[Proposal]:
        if not (name := self._given.get("name")):
            return
        narrowing = {"within": None, "direct": None, "place": None, "as_of": None, "event": None}
        if self._place is not None:
            yield Proposal("without", self._parameter, narrowing)
        yield Proposal("prefix", name, {"prefix": True})
        kind = Place if self._question == "places" else Person
        for near in nearest_names(self._index, name, kind):
            yield Proposal("name", near, {"name": near, "prefix": None})

    def _instead(self, kind: str, number: int, parameter: str) -> Proposal:
        """The same question about another place, which is told from its namesakes."""
        place = place_in_context(self._index, number, self._days, self._lang)
        life = self._gazetteer.view(number).life
        about = ", ".join([place.label, *(above.label for above in place.chain[:2])])
        if years := print_years(life.first, life.last):
            about += f" ({years})"
        return Proposal(kind, about, {parameter: place.key})


def _length(days: Spans) -> int:
    return sum(last - first + 1 for first, last in days)

"""The ways in which one of a record's places can answer a question, and which of them to give."""

from collections.abc import Iterator

from msgspec import Struct, field
from msgspec.structs import replace

from archgraph.dates.days import AFTER_ALL, BEFORE_ALL
from archgraph.dates.spans import Spans, intersection
from archgraph.index.places.succession import heirs_of
from archgraph.index.records.catalogue import Tag
from archgraph.index.records.catalogue_file import NO_DESCRIPTION
from archgraph.index.records.taggings import INHERITED, POSSIBLE
from archgraph.index.store_index import Index
from archgraph.search.areas import Found
from archgraph.search.chains import NO_CHAIN, Chain, chain_to


class Grounds(Struct):
    """What a list of records was asked by."""

    place: int | None = None
    days: Spans | None = None
    as_of: Spans | None = None
    relation: int | None = None
    # The places around `place`, and those in the area that was asked for.
    nearby: Found = field(default_factory=dict)
    in_area: Found | None = None
    lang: str = ""


class Way(Struct, gc=False):
    via: str
    certain: bool
    # From the first place after the record's own up to the one that was asked for.
    chain: Chain = NO_CHAIN
    km: float | None = None
    successor: int | None = None


class Ways:
    """`days` are those of the record that were asked about, and `sure` those beyond doubt."""

    def __init__(self, index: Index, grounds: Grounds) -> None:
        self._gazetteer, self._catalogue, self._grounds = index.gazetteer, index.catalogue, grounds

    def best(self, tag: Tag, days: Spans, sure: Spans) -> Way | None:
        """The first way that is certain, or else the first."""
        place, role, _, _ = tag
        grounds = self._grounds
        if role == INHERITED:
            sure = ()
        itself_certain = bool(sure) and role != POSSIBLE
        if grounds.place is None and grounds.in_area is not None:
            if place not in grounds.in_area:
                return None
            return Way("area", itself_certain, km=grounds.in_area[place])
        if grounds.place is None or grounds.place == place:
            return Way("tag", itself_certain)
        doubtful = None
        for way in self._each(tag, grounds.place, days, sure, itself_certain):
            if way.certain or not sure:
                return way
            doubtful = doubtful or way
        return doubtful

    def _each(
        self, tag: Tag, target: int, days: Spans, sure: Spans, itself_certain: bool
    ) -> Iterator[Way]:
        """What the sources state comes before what a map or a distance suggests."""
        place, role, description, _ = tag
        grounds = self._grounds
        as_of, carried = grounds.as_of, role <= INHERITED
        if as_of:
            days, sure = as_of, as_of if sure else ()
        allowed = None
        if description != NO_DESCRIPTION:
            allowed = self._catalogue.reach(description, as_of is not None)
        own = None
        if carried:
            own = chain_to(self._gazetteer, place, target, days, sure, grounds.relation, allowed)
        if own and own[1]:
            yield Way("chain", True, own[0])
        units = self._catalogue.units(description) if allowed and target in allowed else ()
        if target in units:
            yield Way("description", bool(sure), replace(NO_CHAIN, places=(target,)))
        if not as_of:
            yield from self._through_units(units, target, days, sure, allowed)
        if place in grounds.nearby:
            yield Way("distance", itself_certain, km=grounds.nearby[place])
        if own:
            yield Way("chain", False, own[0])
        if as_of and carried:
            yield from self._through_successors(place, target, days, sure)
        if as_of:
            # The units only stand in for a place that is not known to have lain anywhere then.
            yield from self._through_units(units, target, days, (), allowed)

    def _through_units(
        self,
        units: tuple[int, ...],
        target: int,
        days: Spans,
        sure: Spans,
        allowed: dict[int, Spans] | None,
    ) -> Iterator[Way]:
        relation = self._grounds.relation
        for unit in units:
            if found := chain_to(self._gazetteer, unit, target, days, sure, relation, allowed):
                chain, certain = found
                yield Way("description", certain, replace(chain, places=(unit, *chain.places)))

    def _through_successors(
        self, place: int, target: int, days: Spans, sure: Spans
    ) -> Iterator[Way]:
        """The ways by which a place that had ended leads to the target through its heirs."""
        gazetteer, relation = self._gazetteer, self._grounds.relation
        for path, since, surely_since in heirs_of(gazetteer.file.successions, place):
            ended = intersection(days, ((since, AFTER_ALL),))
            surely_ended = intersection(sure, ((surely_since, AFTER_ALL),))
            if not ended:
                continue
            if path[-1] == target:
                found: tuple[Chain, bool] | None = NO_CHAIN, bool(surely_ended)
            else:
                found = chain_to(gazetteer, path[-1], target, ended, surely_ended, relation)
            if found:
                chain, certain = found
                # Where the end is unknown, so is the first day.
                first = chain.first if since <= BEFORE_ALL + 1 else max(chain.first, since)
                chain = replace(chain, places=(*path, *chain.places), first=first)
                yield Way("successor", certain, chain, successor=path[-1])

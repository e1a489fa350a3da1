"""From what somebody typed to places: retrieve by name, then rank by all else that is known."""

from copy import copy
from dataclasses import dataclass
from itertools import chain

from archgraph.dates.spans import Spans, overlaps
from archgraph.index.arrays.bundle import Array
from archgraph.index.places.histories import type_id
from archgraph.index.places.naming import OFFICIAL_KINDS, present
from archgraph.index.places.views import Name, PlaceView
from archgraph.index.store_index import Index
from archgraph.limits import NAME_CHARACTERS
from archgraph.names.address_words import NEAR, is_site, loose_type_word
from archgraph.names.addresses import Address, part_of, readings, run_on_readings, split_addition
from archgraph.names.folding import fold_name
from archgraph.names.matches import PART, SHARED_WORD
from archgraph.names.place_types import find_types, is_unit_word, split_type_word
from archgraph.search.address_parts import AddressParts, address_parts, is_settlement
from archgraph.search.importance import prominence
from archgraph.search.lives import existed
from archgraph.search.name_hits import (
    CANDIDATES,
    IDENTIFIER,
    STANDS_IN,
    Hit,
    add_units_called_after,
    retrieve,
    retrieve_same,
)
from archgraph.search.type_fit import Fit, type_fit

# With a filter, the right place may lie far down among its namesakes elsewhere.
_CANDIDATES_TO_FILTER = 3_000

# A name that is not the very text keeps this much of its likeness.
_NEAR = 0.9
# What each doubt takes from a score. Together they are less than `_NEAR` leaves, so that an exact
# name always beats a near one.
_NOT_YET_OR_GONE, _NAME_OF_OTHER_YEARS, _UNOFFICIAL = 0.03, 0.01, 0.005
# What each fit of the type word leaves of a score. Another kind of thing falls behind every place
# of the right type whose name is fairly close; a town for a village stays ahead of those.
_BY_TYPE = {Fit.SAME: 1.0, Fit.AKIN: 0.998, Fit.OTHER_SETTLEMENT: 0.96, Fit.OTHER_THING: 0.75}
# The most that is left where a unit above has only a like name, or is of another type.
_UNTRUE_UNIT = 0.8
# A name this like the typed one differs by a typing mistake at most.
_CLOSE_NAME = 0.78
# The district that stands in for an unknown village comes after a place of that name with one
# untrue part, and before all that are worse.
_STAND_IN = 0.45
# What is left of a reading's worth if it leaves words unread, or takes the last part for the place.
_WORDS_LEFT_OVER, _TURNED = 0.2, 0.7
# What a reading is worth that finds no place, but knows one of the parts.
_ONLY_A_PART_KNOWN = 0.2
# A reading is judged by the best of so many of its hits.
_COMPARED = 5
# A hit is weak if it has less than this share of the best score. Among names that are all only
# near, it is if it lies this far behind.
_FAR_BEHIND, _LESS_ALIKE = 0.7, 0.06


def find_places(
    index: Index,
    typed: str,
    days: Spans | None,
    allowed: Array | None = None,
    prefix: bool = False,
    of_unit: bool = False,
) -> list[Hit]:
    """Best first. `typed` may hold a type word, and the other parts of an address.

    `of_unit` says that a unit is meant, so that "Dubno" also finds the districts called after it.
    """
    typed = " ".join(typed.split())[:NAME_CHARACTERS]
    if ":" in typed and (number := index.gazetteer.lookup.find(typed)) is not None:
        hit = Hit(number, typed, IDENTIFIER, 1, exact=True, score=1)
        return [hit] if allowed is None or allowed[number] else []
    hits = _Search(index, address_parts(index), days, allowed, prefix, of_unit).read(typed)
    _mark_the_weak(hits)
    return hits


@dataclass
class _Search:
    """The places that a text may mean, by whichever reading of it explains most."""

    _index: Index
    _parts: AddressParts
    _days: Spans | None
    _allowed: Array | None
    _prefix: bool
    _of_unit: bool

    def read(self, typed: str) -> list[Hit]:
        tried: dict[Address, list[Hit]] = {}
        for address in chain(readings(typed, self._parts), run_on_readings(typed, self._parts)):
            if address not in tried:
                hits = tried[address] = self._ranked(address)
                if any(hit.fits for hit in hits):
                    return hits
                if hits and self._explains_all(hits[0]) and not _may_hold_more(address):
                    return hits
        if not tried:
            return []
        best = max(tried, key=lambda address: self._worth(address, tried[address]))
        return self._with_stand_in(best, tried[best])

    def _worth(self, address: Address, hits: list[Hit]) -> float:
        """How well a reading explains the text, where no place fits any reading whole."""
        worths = [
            hit.score * (_WORDS_LEFT_OVER if hit.reason == SHARED_WORD else 1)
            for hit in hits[:_COMPARED]
        ]
        if any(self._parts.meaning(part).is_known for part in address.parts):
            worths.append(_ONLY_A_PART_KNOWN if address.head else 1)
        return max(worths, default=0) * (_TURNED if address.is_turned else 1)

    def _explains_all(self, hit: Hit) -> bool:
        """Whether only the spelling stands between the text and this place."""
        is_close = hit.similarity >= _CLOSE_NAME or self._prefix
        return (
            is_close
            and hit.reason != SHARED_WORD
            and hit.type_fit > Fit.OTHER_THING
            and all(verdict.likeness for verdict in hit.verdicts)
        )

    def _ranked(self, address: Address) -> list[Hit]:
        """The places that one reading of the typed text may mean, the likeliest first."""
        limit = CANDIDATES if self._allowed is None else _CANDIDATES_TO_FILTER
        name, hits = self._named(address.head, limit)
        found = self._weighed(hits, name, address)
        if address.parts and not any(map(self._explains_all, found)):
            # Look harder for a place that lies where the address says.
            if limit == CANDIDATES <= len(hits):
                name, hits = self._named(address.head, _CANDIDATES_TO_FILTER)
            for place, hit in self._parts.mistyped_in(name, address.parts).items():
                if place not in hits or hits[place].similarity < hit.similarity:
                    hits[place] = hit
            found = self._weighed(hits, name, address)
        return _in_order(self._index, found, name, self._days)

    def _named(self, head: str, limit: int) -> tuple[str, dict[int, Hit]]:
        """The name without its type word, and the places that have one like it."""
        index = self._index
        name, word = split_type_word(head)
        hits = retrieve(index, name, limit, self._prefix)
        if word:
            _weigh_type(index, hits, name, word)
            # "Нове Місто" may be a name, and not a town called "Нове".
            hits |= retrieve(index, head, 0)
        elif self._of_unit:
            add_units_called_after(index, hits, name)
        elif not any(hit.has_the_name for hit in hits.values()):
            _add_by_loose_type_word(index, hits, name)
        return name, hits

    def _weighed(self, hits: dict[int, Hit], name: str, address: Address) -> list[Hit]:
        allowed = self._allowed
        found = [hit for hit in hits.values() if allowed is None or allowed[hit.place]]
        if address.parts:
            # Weighing changes a hit, and these may be weighed again among others.
            found = list(map(copy, found))
        for part in address.parts:
            self._parts.weigh(found, name, part)
        return found

    def _with_stand_in(self, address: Address, hits: list[Hit]) -> list[Hit]:
        """If the place is not known where the address puts it, offer that district or town."""
        if any(map(self._explains_all, hits)) or not (found := self._stand_in(address)):
            return hits
        position, unit = found
        close = [hit for hit in hits if hit.similarity >= _CLOSE_NAME]
        if any(verdict.likeness for hit in close for verdict in hit.verdicts[: position + 1]):
            return hits
        unknown = [address.head, *(part.written for part in address.parts[:position])]
        # "Jewish cemetery, Brody" is Brody. But Bila Tserkva is no church, and a county has many.
        may_be_a_site = all(hit.reason == SHARED_WORD for hit in close) and is_settlement(
            self._index.gazetteer.view(unit.place)
        )
        unknown = [text for text in unknown if text and not (may_be_a_site and is_site(text))]
        if unknown or address.parts[position].role == NEAR:
            # It is not the place that was asked for, however like its own name is.
            unit.unmatched = (*unknown, *unit.unmatched)
            unit.reason, unit.similarity, unit.exact = STANDS_IN, 0, False
            unit.score = _STAND_IN
        others = [hit for hit in hits if hit.place != unit.place]
        return sorted([unit, *others], key=lambda hit: -hit.score)

    def _stand_in(self, address: Address) -> tuple[int, Hit] | None:
        """The first part that names a place below a country, and that place."""
        for position, part in enumerate(address.parts):
            if self._parts.is_country(part):
                return None
            if self._parts.meaning(part).is_known:
                rest = Address(part.text, address.parts[position + 1 :])
                for hit in self._ranked(rest)[:1]:
                    is_elsewhere = any(
                        not verdict.likeness and self._parts.meaning(verdict.part).is_known
                        for verdict in hit.verdicts[:1]
                    )
                    if hit.similarity >= _CLOSE_NAME and not is_elsewhere:
                        return position, hit
        return None


def _may_hold_more(address: Address) -> bool:
    """Whether the name has a word such as "near" or "on", which a near name can pass over."""
    return bool(split_addition(address.head)[1]) or part_of(address.head).text != address.head


def _mark_the_weak(hits: list[Hit]) -> None:
    """Those after the last one that the best hit does not outdo in name or in units."""
    best = next((hit for hit in hits if hit.reason != STANDS_IN), None)
    if best is None:
        return
    stands_behind = hits[0] is not best
    for hit in reversed(hits):
        if hit is hits[0] or hit.reason == STANDS_IN:
            return
        if not stands_behind and not _is_outdone(hit, best):
            return
        hit.weak = True


def _is_outdone(hit: Hit, best: Hit) -> bool:
    more_untrue = len(hit.unmatched) - len(best.unmatched)
    if hit.has_the_name:
        return best.has_the_name and (more_untrue > 0 or hit.score < best.score * _FAR_BEHIND)
    # Mali Kolky may well be what somebody remembers as Kolky.
    is_longer_name = hit.reason == PART and hit.similarity >= _CLOSE_NAME
    if best.has_the_name:
        return more_untrue >= 0 and not (is_longer_name and not more_untrue)
    return more_untrue > 0 or hit.score < best.score - _LESS_ALIKE


def type_ids(word: str) -> set[str]:
    """Every type that a word may mean."""
    return {each.id for each in find_types(word)} or {type_id(word)}


def _in_order(index: Index, found: list[Hit], name: str, days: Spans | None) -> list[Hit]:
    """Score the hits, and put the likeliest first."""
    view = index.gazetteer.view
    folded = fold_name(name)
    for hit in found:
        hit.typed = name
        _score(view(hit.place), hit, days, folded)
    _put_other_units_behind(index, found, days)

    def order(hit: Hit) -> tuple[float, int, bool, int, int]:
        place = view(hit.place)
        # With no population, a place with many names is likelier to be the well-known one.
        worth = hit.score + prominence(place)
        return -worth, -place.population, hit.matched != name, -len(place.names), hit.place

    found.sort(key=order)
    # Callers merge lists by score, so no place keeps a higher one than the city that passed it.
    for at in range(1, len(found)):
        found[at].score = min(found[at].score, found[at - 1].score)
    return found


def _put_other_units_behind(index: Index, hits: list[Hit], days: Spans | None) -> None:
    """The uyezd comes before the later powiat in 1890, or if "uyezd" was typed.

    So it does even if only the powiat has the very spelling.
    """
    by_level: dict[int, list[tuple[tuple[bool, Fit], Hit]]] = {}
    for hit in hits:
        if hit.fits and (level := index.gazetteer.view(hit.place).level):
            standing = existed(index.gazetteer, hit.place, days), hit.type_fit
            by_level.setdefault(level, []).append((standing, hit))
    for units in by_level.values():
        best, score = max((standing, hit.score) for standing, hit in units)
        for standing, hit in units:
            if standing < best:
                hit.score = min(hit.score, round(score - _NOT_YET_OR_GONE, 4))


def _weigh_type(index: Index, hits: dict[int, Hit], name: str, word: str) -> None:
    if is_unit_word(word):
        add_units_called_after(index, hits, name)
    for hit in hits.values():
        hit.typed_word = word
        hit.type_fit = type_fit(index.gazetteer, hit.place, hit.matched, word)
        if not hit.fits_type:
            hit.unmatched += (word,)


def _add_by_loose_type_word(index: Index, hits: dict[int, Hit], text: str) -> None:
    """No place has the whole text as its name, so a word at its edge may be a type word."""
    name, word = loose_type_word(text)
    if word:
        typed = retrieve_same(index, name)
        _weigh_type(index, typed, name, word)
        hits |= {place: hit for place, hit in typed.items() if hit.fits}


def _romanised_as(view: PlaceView, folded: str) -> list[Name]:
    """The official names whose generated Latin label is the very text that was typed."""
    from archgraph.names.romanisation import romanise

    official = (name for name in view.names if name.kind in OFFICIAL_KINDS)
    return [name for name in official if fold_name(romanise(name.text, name.lang)) == folded]


def _score(view: PlaceView, hit: Hit, days: Spans | None, folded: str) -> None:
    """Set the hit's `exact`, `official` and `score`."""
    hit.exact = hit.similarity == 1
    if hit.exact:
        names = [name for name in view.names if fold_name(name.text) == fold_name(hit.matched)]
    else:
        names = [name for name in view.names if name.text == hit.matched]
    if hit.has_the_name and folded.isascii() and (romanised := _romanised_as(view, folded)):
        names = romanised + names if hit.exact else romanised
        hit.exact = True
    hit.official = any(name.kind in OFFICIAL_KINDS for name in names)
    doubt = 0.0
    # A city whose founding is dated must not fall behind a hamlet that has no dates at all.
    if days and not overlaps(view.life.first, view.life.last, days) and not prominence(view):
        doubt += _NOT_YET_OR_GONE
    if days and not any(overlaps(name.first, name.last, days) for name in names):
        doubt += _NAME_OF_OTHER_YEARS
    if not hit.official:
        doubt += _UNOFFICIAL
    elif not days and not any(overlaps(name.first, name.last, present()) for name in names):
        # A former name stands between today's and a variant.
        doubt += _UNOFFICIAL / 2
    likeness = 1 if hit.exact else hit.similarity * _NEAR
    kept = hit.in_district * _BY_TYPE[hit.type_fit]
    if hit.unmatched and hit.fits_type:
        kept = min(kept, _UNTRUE_UNIT)
    hit.score = round((likeness - doubt) * kept, 4)

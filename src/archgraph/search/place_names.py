"""From what somebody typed to places: retrieve by name, then rank by all else that is known."""

import re
from dataclasses import dataclass

import numpy as np

from archgraph.dates.printing import print_years
from archgraph.dates.spans import Spans, overlaps
from archgraph.errors import AmbiguousError, NotFoundError
from archgraph.index.bundle import Array
from archgraph.index.histories import type_id
from archgraph.index.naming import OFFICIAL_KINDS, present
from archgraph.index.whole import Index
from archgraph.limits import NAME_CHARACTERS
from archgraph.model import Place
from archgraph.model.uris import is_uri
from archgraph.names.place_types import find_types, split_type_word
from archgraph.search.labels import place_in_context

_CANDIDATES = 200
# With a filter, the right place may lie far down among its namesakes elsewhere.
_CANDIDATES_TO_FILTER = 3_000
_CANDIDATES_SHOWN = 50

# What each thing that does not fit takes from a score. Together they are less than `_NEAR` leaves,
# so that an exact name always beats a near one.
_WRONG_TYPE, _NOT_YET_OR_GONE, _NAME_OF_OTHER_YEARS, _UNOFFICIAL = 0.04, 0.03, 0.01, 0.005
_NEAR = 0.9
# A place outside the district that was typed falls behind every fair match inside it.
_ELSEWHERE = 0.6
_FAIR_DISTRICT = 0.7


@dataclass(slots=True)
class Hit:
    place: int
    matched: str
    reason: str
    similarity: float
    fits_type: bool = True
    in_district: float = 1.0
    score: float = 0.0


def find_places(
    index: Index, typed: str, days: Spans | None, allowed: Array | None = None, prefix: bool = False
) -> list[Hit]:
    """Best first. `typed` may hold a type word, and districts after commas or in brackets."""
    typed = " ".join(typed.split())[:NAME_CHARACTERS]
    name, word, districts = _parts(index, typed)
    limit = _CANDIDATES_TO_FILTER if allowed is not None or districts else _CANDIDATES
    hits = _retrieve(index, name, limit, prefix)
    if word:
        # "Нове Місто" may be a name, and not a town called "Нове".
        whole = _retrieve(index, typed.partition(",")[0], 0)
        wanted = type_ids(word)
        for hit in hits.values():
            types = index.gazetteer.view(hit.place).types
            hit.fits_type = any(type_id(each.word) in wanted for each in types)
        hits |= whole
    found = [hit for hit in hits.values() if allowed is None or allowed[hit.place]]
    for district in districts:
        _prefer_district(index, found, district)
    for hit in found:
        hit.score = _score(index, hit, days)
    # Among equals, a place with many names is likelier to be the well-known one.
    view = index.gazetteer.view
    found.sort(key=lambda h: (-h.score, h.matched != name, -len(view(h.place).names), h.place))
    return found


def type_ids(word: str) -> set[str]:
    """Every type that a word may mean."""
    return {each.id for each in find_types(word)} or {type_id(word)}


def _parts(index: Index, typed: str) -> tuple[str, str, list[str]]:
    pieces = [piece.strip() for piece in re.split(r"[,;()]", typed) if piece.strip()]
    if len(pieces) > 1 and _retrieve(index, typed, 0):
        return typed, "", []
    name, word = split_type_word(pieces[0]) if pieces else ("", "")
    districts = []
    for piece in pieces[1:]:
        if not word and find_types(piece):
            word = piece
        else:
            districts.append(piece)
    return name, word, districts


def _retrieve(index: Index, name: str, limit: int, prefix: bool = False) -> dict[int, Hit]:
    """The best-matching name of each place. With no `limit`, only exact names."""
    hits: dict[int, Hit] = {}
    for segment in index.segments.having(Place) if name else ():
        numbers = index.gazetteer.of_dataset(segment.name)
        names = segment.place_names
        for found in names.search(name, limit, prefix) if limit else names.exact(name):
            place = int(numbers[found.owner])
            if place not in hits or found.score > hits[place].similarity:
                hits[place] = Hit(place, found.name, found.reason, found.score)
    return hits


def _prefer_district(index: Index, hits: list[Hit], typed: str) -> None:
    from archgraph.names.folding import fold

    gazetteer = index.gazetteer
    name, word = split_type_word(typed)
    wanted = type_ids(word) if word else None
    fit = np.zeros(gazetteer.size)
    for unit in _retrieve(index, name, _CANDIDATES).values():
        if unit.similarity >= _FAIR_DISTRICT:
            types = {type_id(each.word) for each in gazetteer.view(unit.place).types}
            similarity = unit.similarity - (_WRONG_TYPE if wanted and not wanted & types else 0)
            under = gazetteer.under(unit.place, None)
            fit[under] = np.maximum(fit[under], similarity)
    for hit in hits:
        if fold(name) in fold(gazetteer.view(hit.place).qualifier):
            fit[hit.place] = 1
    best = max((fit[hit.place] for hit in hits), default=0)
    for hit in hits:
        own = fit[hit.place]
        hit.in_district *= float(1 - (best - own)) if own else _ELSEWHERE


def _score(index: Index, hit: Hit, days: Spans | None) -> float:
    view = index.gazetteer.view(hit.place)
    names = [name for name in view.names if name.text == hit.matched]
    doubt = 0 if hit.fits_type else _WRONG_TYPE
    if days and not overlaps(view.life.first, view.life.last, days):
        doubt += _NOT_YET_OR_GONE
    if days and not any(overlaps(name.first, name.last, days) for name in names):
        doubt += _NAME_OF_OTHER_YEARS
    if not any(name.kind in OFFICIAL_KINDS for name in names):
        doubt += _UNOFFICIAL
    elif not days and not any(overlaps(name.first, name.last, present()) for name in names):
        doubt += _UNOFFICIAL / 2
    similarity = 1 if hit.similarity == 1 else hit.similarity * _NEAR
    return round((similarity - doubt) * hit.in_district, 4)


def resolve_place(index: Index, text: str, lang: str = "", parameter: str = "place") -> int:
    """The one place that a URI, a key, an identifier or a name means. It never guesses."""
    gazetteer = index.gazetteer
    if (number := gazetteer.lookup.find(text)) is not None:
        return number
    if is_uri(text) or (":" in text and text.partition(":")[0] in index.segments.by_name):
        raise NotFoundError(f"{parameter}: no place has the key or URI “{text}”")
    hits = find_places(index, text, None)
    if not any(hit.similarity == 1 for hit in hits):
        by_id = {gazetteer.lookup.find(f"{name}:{text}") for name in index.segments.by_name}
        hits = [Hit(n, text, "", 1) for n in sorted(n for n in by_id if n is not None)] or hits
    equals = _equally_good(hits)
    if len(equals) == 1:
        return equals[0].place
    shown = (equals or hits)[:_CANDIDATES_SHOWN]
    candidates = [place_in_context(index, hit.place, None, lang) for hit in shown]
    for hit, candidate in zip(shown, candidates, strict=True):
        life = gazetteer.view(hit.place).life
        candidate["years"] = print_years(life.first, life.last)
    if equals:
        message = f"“{text}” fits {len(equals)} places equally well; choose one by its key"
        raise AmbiguousError(f"{parameter}: {message}", candidates)
    if candidates:
        message = f"no place is called “{text}”, but these are alike; choose one by its key"
        raise AmbiguousError(f"{parameter}: {message}", candidates)
    raise NotFoundError(f"{parameter}: no place is called “{text}”")


def _equally_good(hits: list[Hit]) -> list[Hit]:
    from archgraph.names.scoring import SAME_NAME

    def standing(hit: Hit) -> tuple[float, bool, bool]:
        return round(hit.in_district, 2), hit.fits_type, hit.similarity == 1

    same = [hit for hit in hits if hit.similarity >= SAME_NAME and hit.in_district > _ELSEWHERE]
    best = max(map(standing, same), default=None)
    return [hit for hit in same if standing(hit) == best]

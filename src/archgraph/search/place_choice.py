"""The one place that a key or a name means. Where that is in doubt, the asker gets the choice."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, NoReturn

from archgraph import answers
from archgraph.dates.printing import print_years
from archgraph.dates.spans import Spans
from archgraph.errors import AmbiguousError, NotFoundError
from archgraph.index.store_index import Index
from archgraph.model import Place
from archgraph.model.uris import is_uri
from archgraph.search.importance import dominant
from archgraph.search.labels import place_in_context
from archgraph.search.lives import existed
from archgraph.search.name_hits import Hit
from archgraph.search.nearest_names import nearest_names
from archgraph.search.place_names import find_places

_CANDIDATES_SHOWN = 50

# The values of `chosen_by` in an answer.
KEY, NAME, UNIT, YEARS, TYPE, SIZE = "key", "name", "unit", "years", "type", "size"
OFFICIAL, CHILDREN = "official name", "places under it"


class Choice(NamedTuple):
    place: int
    # What settled it.
    chosen_by: str
    # The other places that every typed word fits as well, the likeliest first.
    others: tuple[int, ...] = ()


def resolve_place(index: Index, text: str, lang: str = "", parameter: str = "place") -> int:
    """The number of the place that a URI, a key, an identifier or a name means at any time."""
    return choose_place(index, text, None, lang, parameter).place


def choose_place(
    index: Index, text: str, days: Spans | None, lang: str = "", parameter: str = "place"
) -> Choice:
    """`days` only choose among places that every word fits. `parameter` is named in errors."""
    gazetteer = index.gazetteer
    if (number := gazetteer.find(text)) is not None:
        return Choice(number, KEY)
    if is_uri(text) or (":" in text and text.partition(":")[0] in index.segments.by_name):
        raise NotFoundError(f"{parameter}: no place has the key or URI “{text}”")
    hits = find_places(index, text, days)
    if not any(hit.similarity == 1 and hit.fits for hit in hits):
        # A bare id, without its dataset.
        by_id = {gazetteer.find(f"{name}:{text}") for name in index.segments.by_name}
        hits = [Hit(n, text, "", 1) for n in sorted(n for n in by_id if n is not None)] or hits
    equals = _equally_named(index, hits)
    if not equals:
        _refuse(index, text, hits, days, lang, parameter)
    left, chosen_by = equals, NAME
    for reason, rule in _rules(index, days, parameter):
        if 0 < len(kept := rule(left)) < len(left):
            left, chosen_by = kept, reason
    if len(left) > 1:
        shown = left + [hit for hit in equals if hit not in left]
        message = f"“{text}” fits {len(shown)} places; choose one by its key"
        if not any(_is_alive(index, hit, days) for hit in shown):
            message = f"“{text}” fits {len(shown)} places, none of those years; choose by key"
            # The uyezd is likely to be wanted by one who asks for its raions in 1880.
            shown += [h for h in hits if _is_unit_of_those_years(index, h, days) and h not in shown]
        raise AmbiguousError(f"{parameter}: {message}", _candidates(index, shown, days, lang))
    return Choice(left[0].place, chosen_by, tuple(h.place for h in equals if h is not left[0]))


def _is_alive(index: Index, hit: Hit, days: Spans | None) -> bool:
    return existed(index.gazetteer, hit.place, days)


def _is_unit_of_those_years(index: Index, hit: Hit, days: Spans | None) -> bool:
    is_unit = index.gazetteer.view(hit.place).level != 0
    return hit.has_the_name and is_unit and _is_alive(index, hit, days)


def _equally_named(index: Index, hits: Sequence[Hit]) -> list[Hit]:
    """Of the places that every word fits, those with the very spelling, if there are any."""
    fitting = [hit for hit in hits if hit.fits]
    # "Kolki, Dubno" means one that only lies close to the town if none lay in its district.
    fitting = [hit for hit in fitting if not hit.is_only_close] or fitting
    exact = any(hit.exact for hit in fitting)
    equals = [hit for hit in fitting if hit.exact == exact]
    # Each state wrote a unit's name in its own language. So "powiat dubieński" in 1890 is the
    # uyezd, although only the later Polish unit has that very spelling.
    levels = {index.gazetteer.view(hit.place).level for hit in equals} - {0, None}
    return [
        hit
        for hit in fitting
        if hit.exact == exact or index.gazetteer.view(hit.place).level in levels
    ]


_Rule = Callable[[list[Hit]], list[Hit]]


def _rules(index: Index, days: Spans | None, parameter: str) -> list[tuple[str, _Rule]]:
    """What settles a tie, in order. Each rule keeps some places; one that keeps none is passed."""
    gazetteer = index.gazetteer

    def having_children(hits: list[Hit]) -> list[Hit]:
        return [hit for hit in hits if len(gazetteer.children(hit.place, None))]

    def the_city(hits: list[Hit]) -> list[Hit]:
        position = dominant([gazetteer.view(hit.place) for hit in hits])
        return [] if position is None else [hits[position]]

    def of_the_very_type(hits: list[Hit]) -> list[Hit]:
        best = max(hit.type_fit for hit in hits)
        return [hit for hit in hits if hit.type_fit == best]

    def in_the_very_unit(hits: list[Hit]) -> list[Hit]:
        """After a comma, "Рівненський" fits the raion better than the oblast "Рівненська"."""
        best = max(round(hit.in_district, 2) for hit in hits)
        return [hit for hit in hits if round(hit.in_district, 2) == best]

    rules: list[tuple[str, _Rule]] = [
        (UNIT, in_the_very_unit),
        # Before the years: a city whose founding is dated must not lose to an undated hamlet.
        (SIZE, the_city),
        (YEARS, lambda hits: [hit for hit in hits if _is_alive(index, hit, days)]),
        (SIZE, the_city),
        (TYPE, of_the_very_type),
        (NAME, lambda hits: [hit for hit in hits if hit.exact]),
        (OFFICIAL, lambda hits: [hit for hit in hits if hit.exact and hit.official]),
    ]
    return [(CHILDREN, having_children), *rules] if parameter == "within" else rules


def _refuse(
    index: Index, text: str, hits: list[Hit], days: Spans | None, lang: str, parameter: str
) -> NoReturn:
    """Say why no place fits, and which come closest."""
    if not hits:
        message = f"{parameter}: no place is called “{text}”"
        if nearest := nearest_names(index, text, Place):
            message += f"; the nearest names are {', '.join(nearest)}"
        raise NotFoundError(message)
    if named := next((hit for hit in hits if hit.has_the_name), None):
        words = " and ".join(f"“{word}”" for word in named.unmatched)
        fault = f"no place fits all of “{text}”: {words} is not known of {named.matched}"
    else:
        fault = f"no place is called “{text}”, but these are alike"
    message = f"{parameter}: {fault}; choose one by its key"
    raise AmbiguousError(message, _candidates(index, hits, days, lang))


def _candidates(
    index: Index, hits: Sequence[Hit], days: Spans | None, lang: str
) -> list[answers.PlaceInContext]:
    candidates = []
    for hit in hits[:_CANDIDATES_SHOWN]:
        candidate = place_in_context(index, hit.place, days, lang)
        life = index.gazetteer.view(hit.place).life
        candidate["years"] = print_years(life.first, life.last)
        candidates.append(candidate)
    return candidates

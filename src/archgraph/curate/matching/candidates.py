"""The places that a settlement's name may mean, by its spelling alone."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, lru_cache, partial
from typing import Literal, NamedTuple

from archgraph.curate.descriptions.dictionaries import look_up
from archgraph.curate.descriptions.forms import dictionary_forms, nominative
from archgraph.curate.descriptions.lexicon import (
    adjective_in,
    is_cyrillic,
    language_rules,
    main_parts,
    meaning_of,
)
from archgraph.curate.descriptions.named import Named, letters_of
from archgraph.curate.descriptions.tokens import only_qualifies
from archgraph.curate.matching.grounds import Point
from archgraph.curate.matching.known import Known, KnownPlaces
from archgraph.curate.matching.spellings import Shortlist, likeliest_names, likeness, regular_forms
from archgraph.names.derivation import derivation_likeness, sounds_of_seats
from archgraph.names.scoring import SAME_NAME

# Which form of the written words fits the place's name.
Form = Literal[
    "as written",
    "fuller",  # the name together with its qualifier: "Ростов на Дону"
    "present",  # the name that the description calls today's
    "nominative",  # by the dictionary, or by an ending that leaves little doubt
    "guessed",  # with another ending that it may have
    "derived",  # the words are an adjective that is made from the name
    "in brackets",
    "first words",  # "Kraków" of "Kraków Podgórze"
    "before a hyphen",  # "Kątna" of "Kątna-Süßwinkel"
    "without its adjective",  # "Писарівка" of "Писарівка Вінницька"
    "last words",
    "main part",  # the village was divided, and "Bebelno-Wieś" carries on Bebelno
]
# Those that leave out the end of what is written.
STARTS: tuple[Form, ...] = ("first words", "before a hyphen", "without its adjective")
# Where several forms fit one place, the likest counts, after so much is taken from each.
_BEHIND: dict[Form, float] = {
    "as written": 0,
    "fuller": -0.1,
    "present": -0.1,
    "nominative": 0.01,
    "guessed": 0.04,
    "derived": 0.03,
    "in brackets": 0.08,
    "first words": 0.1,
    "before a hyphen": 0.1,
    "without its adjective": 0.1,
    "last words": 0.11,
    "main part": 0.11,
}
_LEAST_ALIKE, _LEAST_IF_DERIVED, _NEARLY_THE_SAME = 0.66, 0.76, 0.85
# Places around a point are gathered once for each square of so many degrees, out to so many km.
_SQUARE, _AROUND_KM = 0.25, 40
# The name index gives the best first, and those behind are only chance.
_MOST_FORMS_SEARCHED = 2
# A name that is so many letters shorter than another lacks a word of it.
_A_WORD = 4
# The parts of a divided village lie this near each other.
_PARTS_KM = 7
_LARGE_VILLAGE = 1_000
_BETWEEN_NAMES = re.compile(r"\s*-\s*|\s+")


class Candidate(NamedTuple):
    place: Known
    similarity: float
    # The place's own name that fits.
    matched: str
    # One name is only a part of the other, which is worth a look but never a link.
    is_part: bool = False
    form: Form = "as written"
    # Both of two names that are written together fit it: "Kątna-Süßwinkel".
    by_both_names: bool = False


_Found = Iterable[tuple[str, Form, Iterable[tuple[Known, str]]]]


class CandidateFinder:
    """Each method gives at most one candidate for a place."""

    def __init__(self, known: KnownPlaces) -> None:
        self._known = known
        self._of_unit = cache(
            lambda unit, cyrillic: Shortlist(
                known, known.grounds.in_and_around(unit.number), cyrillic
            )
        )
        self._of_square = cache(
            lambda point, km, cyrillic: Shortlist(known, known.grounds.around(point, km), cyrillic)
        )
        self._sounding_like = cache(self._with_the_same_name)
        self.called_after = cache(self._called_after)

    def exact(self, named: Named) -> list[Candidate]:
        """Anywhere, with the very name."""
        found = ((text, form, self._known.named(text)) for text, form in _forms(named))
        return self._judged(named, found)

    def same_name(self, named: Named) -> list[Candidate]:
        """Anywhere, also in another language or script. It is almost as quick as `exact`."""
        found = ((text, form, self._alike(named, text, form)) for text, form in _forms(named))
        return self._judged(named, found)

    def _alike(self, named: Named, text: str, form: Form) -> Iterable[tuple[Known, str]]:
        if form == "derived":
            # Any name before an English noun may be a body's, so only a large place bears it.
            is_loose = named.cue == "body" and language_rules(named.lang).names_as_adjectives
            return self.called_after(text, _LARGE_VILLAGE) if is_loose else self.called_after(text)
        # A capital alone does not bear another spelling and a guessed ending as well. In English
        # it bears neither, since no dictionary tells its many surnames.
        is_strict = named.cue == "bare" and (form == "guessed" or named.lang == "en")
        if is_strict or named.is_derived:
            return self._known.named(text)
        return (*self._known.named(text), *self._sounding_like(text))

    def _with_the_same_name(self, text: str) -> list[tuple[Known, str]]:
        def how_alike(name: str) -> float:
            similarity, is_part = likeness(text, name)
            return 0 if is_part else similarity

        forms = regular_forms(text)
        # "Вища Погоріла" is also Погоріла-Вища.
        words = _BETWEEN_NAMES.split(text)
        if len(words) == 2 and any(map(only_qualifies, words)):
            forms += regular_forms(" ".join(reversed(words)))
        found = self._known.sounding_like(forms, is_cyrillic(text))
        return self._the_same(found, text, how_alike)

    def _called_after(self, derived: str, fewest_inhabitants: int = 0) -> list[tuple[Known, str]]:
        """The settlements anywhere that a unit or a body with this name may be called after."""
        found = self._known.sounding_like(sounds_of_seats(derived), is_cyrillic(derived))
        settlements = [
            (number, name)
            for number, name in found
            if (place := self._known.place(number))
            and place.may_be_a_settlement
            and (place.is_town or not 0 < place.population < fewest_inhabitants)
        ]
        return self._the_same(settlements, derived, partial(derivation_likeness, derived))

    def _the_same(
        self, found: Iterable[tuple[int, str]], text: str, how_alike: Callable[[str], float]
    ) -> list[tuple[Known, str]]:
        return [
            (place, name)
            for number, name in likeliest_names(found, text)
            if how_alike(name) >= SAME_NAME and (place := self._known.place(number))
        ]

    def in_units(self, named: Named, units: Sequence[Known]) -> list[Candidate]:
        return self._listed(named, [self.places_in(unit, named.text) for unit in units])

    def around(self, named: Named, point: Point) -> list[Candidate]:
        return self._listed(named, [self.places_around(point, named.text)])

    def places_around(self, point: Point, text: str, km: float = _AROUND_KM) -> Shortlist:
        """With the names that are worth comparing with a text in this script."""
        square = round(point[0] / _SQUARE) * _SQUARE, round(point[1] / _SQUARE) * _SQUARE
        return self._of_square(square, km, is_cyrillic(text))

    def places_in(self, unit: Known, text: str) -> Shortlist:
        return self._of_unit(unit, is_cyrillic(text))

    def anywhere(self, named: Named) -> list[Candidate]:
        """Also with a slip. It is slow, so it is only for words that surely name a place."""
        forms = [each for each in _forms(named) if each[1] not in ("derived", "guessed")]
        searched = forms[:_MOST_FORMS_SEARCHED]
        return self._judged(named, ((t, f, self._known.spelled_like(t)) for t, f in searched))

    def _listed(self, named: Named, lists: Sequence[Shortlist]) -> list[Candidate]:
        found = (
            (text, form, each.called_after(text) if form == "derived" else each.like(text))
            for text, form in _forms(named)
            for each in lists
        )
        return [each for each in self._judged(named, found) if each.place.may_be_a_settlement]

    def _judged(self, named: Named, found: _Found) -> list[Candidate]:
        only_settlements = named.level == 0 or named.is_derived
        candidates = [
            candidate
            for text, form, entries in found
            for place, name in entries
            if (place.may_be_a_settlement or not only_settlements)
            and (candidate := _compared(text, form, place, name))
            and self._known.is_allowed(place)
        ]
        if named.cue != "heading":
            candidates = _without_units_of_a_seat(candidates)
        # The longest name that is loaded is the one that is meant.
        candidates = [each for each in candidates if each.form == "fuller"] or candidates
        longest = max((len(c.matched) for c in candidates if c.form in STARTS), default=0)
        candidates = [
            c for c in candidates if c.form not in STARTS or len(c.matched) > longest - _A_WORD
        ]
        by_the_first = {each.place for each in candidates if each.form in STARTS}
        by_both = {c.place for c in candidates if c.form == "last words"} & by_the_first
        best = best_of(each._replace(by_both_names=each.place in by_both) for each in candidates)
        main = {each.place: each for each in self._main_parts(named, best)}
        return [main.get(each.place, each) for each in best]

    def _main_parts(self, named: Named, candidates: Sequence[Candidate]) -> Iterator[Candidate]:
        """Of each group of neighbours that all have the name and one more word, the chief one."""
        own = letters_of(named.text)
        parts = [each for each in candidates if own in _without_one_word(each.matched)]
        wholes = [each for each in candidates if letters_of(each.matched) == own]

        def standing(part: Candidate) -> tuple[bool, bool, int, str]:
            is_marked = _without_one_word(part.matched)[own] in main_parts()
            is_a_seat = self._known.level_of_seat(part.place) > 0
            return is_a_seat, is_marked, part.place.population, part.place.key

        for part in parts:
            beside = [each for each in parts if _are_beside(part.place, each.place)]
            if len(beside) < 2 or any(_are_beside(part.place, each.place) for each in wholes):
                continue
            if max(beside, key=standing) is part and any(standing(part)[:2]):
                yield Candidate(part.place, 1.0, part.matched, form="main part")


def _without_units_of_a_seat(candidates: list[Candidate]) -> list[Candidate]:
    """A unit may have the very name of its seat, but "we Lwowie" is in the town."""
    seats = [c.place for c in candidates if c.place.level == 0 and c.similarity >= SAME_NAME]
    if any(each.place.is_town and each.similarity >= SAME_NAME for each in candidates):
        return [each for each in candidates if each.place.may_be_a_settlement]
    return [each for each in candidates if each.place.level not in (1, 2) or not seats]


@lru_cache(maxsize=65_536)
def _without_one_word(name: str) -> dict[str, str]:
    """By the letters that are left, its first or its last word, in lower case."""
    words = _BETWEEN_NAMES.split(name.lower())
    if len(words) < 2:
        return {}
    return {letters_of(" ".join(words[1:])): words[0], letters_of(" ".join(words[:-1])): words[-1]}


def _are_beside(one: Known, other: Known) -> bool:
    return bool(one.point and other.point and math.dist(one.point, other.point) < _PARTS_KM)


def _compared(text: str, form: Form, place: Known, name: str) -> Candidate | None:
    if form == "derived":
        similarity = derivation_likeness(text, name)
        is_alike = similarity >= _LEAST_IF_DERIVED
        return Candidate(place, similarity, name, False, form) if is_alike else None
    similarity, is_part = likeness(text, name)
    # In "Dąbrowa-Las" the last word is a type word too, but here it belongs to the name.
    is_part = is_part or (name.istitle() and letters_of(text) in _without_one_word(name))
    is_the_same = similarity >= SAME_NAME and not is_part
    if form in ("fuller", "last words", *STARTS) and not is_the_same:
        return None
    if form == "guessed" and (is_part or similarity < _NEARLY_THE_SAME):
        # A guessed form that also needs a near match is two guesses.
        return None
    if form == "present" and not is_the_same:
        form = "in brackets"
    return Candidate(place, similarity, name, is_part, form) if similarity >= _LEAST_ALIKE else None


def best_of(candidates: Iterable[Candidate]) -> list[Candidate]:
    """For each place the candidate that fits best, the best first."""
    ranked = sorted(
        candidates,
        key=lambda c: (c.is_part, _BEHIND[c.form] - c.similarity, c.place.key, c.matched),
    )
    return list({each.place: each for each in reversed(ranked)}.values())[::-1]


def _forms(named: Named) -> tuple[tuple[str, Form], ...]:
    """The same for all wordings that differ only in their units."""
    return _forms_of(named.without_units())


@lru_cache(maxsize=65_536)
def _forms_of(named: Named) -> tuple[tuple[str, Form], ...]:
    forms: dict[str, Form] = {}
    for text, form in _every_form(named):
        forms.setdefault(text, form)
    # A machine's translation also has "the village. Borovsky" for Борівське.
    is_translated = named.cue == "announced" and language_rules(named.lang).names_as_adjectives
    if named.is_derived or is_translated:
        return (*forms.items(), (named.text, "derived"))
    return tuple(forms.items())


def _every_form(named: Named) -> Iterator[tuple[str, Form]]:
    yield from ((name, "present") for name in named.present_names)
    if named.is_derived and not language_rules(named.lang).names_as_adjectives:
        if not look_up(named.text, named.lang).is_adjective:
            yield named.text, "as written"
        yield from ((name, "in brackets") for name in named.other_names)
        return
    inflected = dictionary_forms(named.text, named.lang) if named.inflected else ()
    for qualifier in (*named.qualifiers[:1], *named.near[:1]):
        yield from ((f"{text} {qualifier}", "fuller") for text in (named.text, *inflected))
    yield named.text, "as written"
    # Titles also inflect a name where the grammar does not ask for it.
    yield nominative(named.text, named.lang), "nominative" if named.inflected else "guessed"
    for text in inflected:
        is_in_the_dictionary = text.lower() in look_up(named.text, named.lang).places
        yield text, "nominative" if is_in_the_dictionary else "guessed"
    yield from ((name, "in brackets") for name in named.other_names)
    if named.cue == "leading" or (named.cue in ("located", "bare") and "-" in named.text):
        yield from _parts(named.text)
        # "Truskawca-Zdroju"
        if named.inflected:
            first = named.text.partition("-")[0]
            yield from ((each, "before a hyphen") for each in dictionary_forms(first, named.lang))
    elif start := _without_its_end(named.text, named.lang):
        yield start
        if named.inflected:
            yield from ((each, start[1]) for each in dictionary_forms(start[0], named.lang))


def _without_its_end(text: str, lang: str) -> tuple[str, Form] | None:
    """The last words may only say where it lies: "Skala am Zbrucz", "Писарівка Вінницька"."""
    first, _, rest = text.partition(" ")
    if not rest or only_qualifies(first) or first.endswith("."):
        return None
    if "joiners" in meaning_of(rest.partition(" ")[0], lang).roles:
        return first, "first words"
    # In "Слобода Рафалівська" and "Боратин Чеський" the adjective is what makes the name.
    is_plain = not (meaning_of(first.lower(), lang) or meaning_of(rest.lower(), lang))
    return (first, "without its adjective") if is_plain and adjective_in(rest) else None


def _parts(text: str) -> Iterator[tuple[str, Form]]:
    """A list of parishes may run two names together, or a town and its quarter."""
    for between in _BETWEEN_NAMES.finditer(text):
        first, last = text[: between.start()], text[between.end() :]
        if not only_qualifies(first) and not only_qualifies(last):
            if "-" in between[0]:
                yield first, "before a hyphen"
            else:
                yield first, "without its adjective" if adjective_in(last) else "first words"
            yield last, "last words"

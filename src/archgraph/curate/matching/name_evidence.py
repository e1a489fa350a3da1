"""What a candidate's names say for or against it, wherever it lies. See also `evidence`."""

from rapidfuzz.fuzz import ratio

from archgraph.curate.descriptions.dictionaries import look_up
from archgraph.curate.descriptions.lexicon import is_cyrillic, language_rules
from archgraph.curate.descriptions.named import Named, letters_of
from archgraph.curate.matching.candidates import Candidate
from archgraph.curate.matching.known import Known, KnownPlaces
from archgraph.curate.matching.spellings import rough_sound
from archgraph.curate.matching.weights import Observed, by_ratio, ramp
from archgraph.dates.spans import Spans, overlaps
from archgraph.index.places.naming import OFFICIAL_KINDS
from archgraph.names.scoring import SAME_NAME

_FORMS = {
    "fuller": "it has the fuller name",
    "present": "it has the name that is said to be today's",
    "guessed": "its ending is guessed",
    "in brackets": "only the name in brackets fits",
    "first words": "only the first words fit",
    "before a hyphen": "only the words before a hyphen fit",
    "without its adjective": "only the name without its adjective fits",
    "main part": "it is the main part of a divided village",
    "last words": "only the last words fit",
}
_LARGE_VILLAGE, _CITY = 3_000, 100_000
# So many namesakes make a name as common as any. Sounds that are less alike, of 100, are two names.
_COMMON, _UNLIKE = 40, 60


def largeness(place: Known) -> float:
    """From 0 for a village to 1 for a city."""
    return by_ratio(place.population, _LARGE_VILLAGE, _CITY)


def of_the_names(known: KnownPlaces, named: Named, candidate: Candidate) -> Observed:
    yield from _of_spelling(named, candidate)
    yield from _of_the_word(named)
    # Where many places have a name, many more had it that are gone.
    namesakes = len(known.named(candidate.matched))
    smallness = 1 - largeness(candidate.place)
    yield "the name is a common one", by_ratio(namesakes, 1, _COMMON) * smallness
    if namesakes == 1 and named.surely_a_place:
        yield "no other place has the name", ramp(candidate.similarity, SAME_NAME, 1)
    official = {name.text for name in candidate.place.names if name.kind in OFFICIAL_KINDS}
    if not any(_sound_alike(candidate.matched, each) for each in official):
        if _is_in_another_language(named, candidate.place) and not _is_translated(named):
            yield "it is its name in another language", 1
        else:
            yield "it is nothing like its official names", 1


def _sound_alike(one: str, other: str) -> bool:
    return one == other or ratio(rough_sound(one), rough_sound(other)) >= _UNLIKE


def _is_in_another_language(named: Named, place: Known) -> bool:
    own = {name.lang for name in place.names if name.kind in OFFICIAL_KINDS}
    return bool(named.lang) and any(own) and named.lang not in own


def _is_translated(named: Named) -> bool:
    """English only spells a place's name out, where Polish and German have names of their own."""
    return language_rules(named.lang).names_as_adjectives


def _of_spelling(named: Named, candidate: Candidate) -> Observed:
    similarity = candidate.similarity
    if candidate.form == "derived":
        yield "it is plainly a body's adjective", named.cue == "body" and is_cyrillic(named.text)
        yield "adjective, 1 to 0.95", ramp(similarity, 1, 0.95)
        yield "adjective, 0.95 to 0.76", ramp(similarity, 0.95, 0.76)
        return
    if candidate.form in _FORMS:
        yield _FORMS[candidate.form], 1
    yield "it has both names", candidate.by_both_names
    if similarity == 1:
        return
    if is_cyrillic(named.text) != is_cyrillic(candidate.matched) and not _is_translated(named):
        # Even the regular Polish form of a Ukrainian name is not quite the same.
        yield "another script, 1 to 0.9", ramp(similarity, 1, 0.9)
        yield "another script, 0.9 to 0.66", ramp(similarity, 0.9, 0.66)
        return
    yield "spelling, 1 to 0.9", ramp(similarity, 1, 0.9)
    yield "spelling, 0.9 to 0.8", ramp(similarity, 0.9, 0.8)
    yield "spelling, 0.8 to 0.66", ramp(similarity, 0.8, 0.66)
    # Between languages most names differ a little, so there a difference says less.
    if _is_in_another_language(named, candidate.place):
        yield "the text is in another language", ramp(similarity, 1, 0.85)
    yield "another spelling, and no type word", not named.surely_a_place
    yield "another spelling of a short name", ramp(len(letters_of(named.text)), 8, 4)


def is_a_famous_namesake(named: Named, place: Known) -> bool:
    """An English dictionary has Paris, but not the village that was called after it."""
    if named.surely_a_place or named.cue == "council" or not language_rules(named.lang).title_case:
        return False
    is_small = place.level == 0 and not place.is_town and 0 < place.population < _LARGE_VILLAGE
    return is_small and bool(look_up(named.text, named.lang).places)


def _of_the_word(named: Named) -> Observed:
    """What the dictionaries say of words that no type word vouches for."""
    if named.surely_a_place or named.is_derived or " " in named.text:
        return
    entry = look_up(named.text, named.lang)
    yield "the word is an ordinary one", entry.is_ordinary
    yield "the word may be a person's name", entry.is_personal


def of_years(named: Named, candidate: Candidate, days: Spans) -> Observed:
    place = candidate.place
    yield "it is not known in those years", not overlaps(place.life.first, place.life.last, days)
    then = [name.text for name in place.names if overlaps(name.first, name.last, days)]
    # A catalogue may well write Września for the Wreschen of 1901.
    is_alike = candidate.matched in then or any(_sound_alike(candidate.matched, n) for n in then)
    yield "it had another name then", not is_alike
    if named.cue == "body":
        # A body bears the name of its own day: no "Donetsk committee" of 1918 was in Yuzivka.
        official = (name for name in place.names if name.kind in OFFICIAL_KINDS)
        alike = [name for name in official if _sound_alike(candidate.matched, name.text)]
        is_too_early = bool(alike) and all(name.first > days[-1][1] for name in alike)
        yield "a body is older than the name", is_too_early

"""Whether a name that fits no loaded place is that of another, and not a garble or a stray word.

Junk in the gazetteer costs more than a miss, and a second copy of a place is junk.
"""

from statistics import median

from archgraph.curate.descriptions.dictionaries import look_up
from archgraph.curate.descriptions.lexicon import (
    adjective_in,
    is_cyrillic,
    language_of_text,
    language_rules,
    meaning_of,
    pattern,
)
from archgraph.curate.descriptions.named import Named, letters_of
from archgraph.curate.descriptions.tokens import only_qualifies, tokens_of
from archgraph.curate.matching.candidates import STARTS
from archgraph.curate.matching.known import Known
from archgraph.curate.matching.matcher import Match
from archgraph.curate.matching.scales import Option
from archgraph.curate.matching.surroundings import centre_of
from archgraph.curate.matching.traditions import was_often_redrawn
from archgraph.curate.matching.units import UnitMatcher
from archgraph.index.places.histories import type_id
from archgraph.index.places.views import PROVINCE_LEVEL
from archgraph.names.derivation import root_of
from archgraph.names.scoring import SAME_NAME

# A spelling that so many records have is no slip of the pen.
_SEVERAL_RECORDS = 3
# So many show a province or an uyezd that an atlas lacks, even in a translation.
_OFTEN = 5
# A gazetteer of so many places has the seat of nearly every unit.
_WHOLE_COUNTRY = 5_000
_SHORTEST_NAME, _SHORT_LIST = 3, 3
# From so many letters on, a name may have one wrong letter and still be plain; and two.
_ONE_WRONG_LETTER, _TWO_WRONG_LETTERS = 5, 9
# From this likeness a name in the same neighbourhood may be the same one with a slip.
_A_SLIP = 0.8
# A place that has only the first words of the name may be meant from this probability.
_LIKELY_ENOUGH = 0.1
# A unit is a stray if most of its type are named so many times as often.
_MUCH_OFTENER = 10
_PLACED = (
    "it lay in the district",
    "it lay in the presumed district",
    "it is near the other places of its volost or parish",
    "it is near the other places of its list",
)
# Each runs from 0 to 1 at 100 km or more. The bounds below are about 10, 25 and 80 km.
_DISTANCES = (
    "outside the district",
    "outside the province",
    "outside the presumed district",
    "away from its volost or parish",
    "away from the rest of its district",
    "away from the rest of its list",
    "away from the archive's region",
    "the named unit is not loaded",
)
_BESIDE, _NEARBY, _WITHIN_REACH = 0.35, 0.55, 0.8


def deserves_a_place(match: Match) -> bool:
    """For a settlement. It may still be a slip, which takes longer to find out."""
    named = match.named
    if not named.surely_a_place or _is_no_name(named):
        return False
    # A name in translation may be too garbled to find, so only a district's whole list can tell.
    if match.is_translated and (not named.within or named.lang == "en"):
        return False
    if match.records < _SEVERAL_RECORDS and pattern("garbled").search(named.text.lower()):
        return False
    if match.is_well_covered and match.records == 1 and not _is_vouched_for(match):
        return False
    return not (_runs_on(match) or any(_may_be_the_same(named, each) for each in match.options))


def _is_vouched_for(match: Match) -> bool:
    """Where nearly every name is loaded, one that a single record has is as likely a garble.

    It counts if a dictionary has it, or if it has its own district and stands in no long list.
    """
    named, company = match.named, match.company
    if named.text.lower() in look_up(named.text, named.lang).places:
        return True
    is_in_a_list = len(company.near) + len(company.listed) > _SHORT_LIST
    return any(u.level == 1 or (u.level == 2 and not is_in_a_list) for u in named.units())


def slips_for(match: Match) -> list[Known]:
    """The loaded places nearby whose names differ from a rare spelling by a letter or two."""
    named, company = match.named, match.company
    length = len(letters_of(named.text))
    if match.records >= _SEVERAL_RECORDS or length < _ONE_WRONG_LETTER:
        return []
    finder = match.units.seats.settlements
    units = match.units.districts_of(named) or match.units.home
    lists = [finder.places_in(unit, named.text) for unit in units if (unit.level or 0) <= 2]
    if centre := centre_of((*company.near, *company.listed)):
        lists.append(finder.places_around(centre, named.text))
    most = 2 if lists and length >= _TWO_WRONG_LETTERS else 1
    lists = lists or [finder.places_in(u, named.text) for u in units if u.level == PROVINCE_LEVEL]
    found = (place for each in lists for place in each.within_letters(named.text, most))
    # A namesake has been weighed already, and lies too far off.
    namesakes = {each.place for each in match.options if each.candidate.similarity == 1}
    return [place for place in dict.fromkeys(found) if place not in namesakes]


def _may_be_the_same(named: Named, option: Option) -> bool:
    """Whether a candidate is too like the name, and too near, to make a second place of it."""
    candidate = option.candidate
    if candidate.form in (*STARTS, "last words", "in brackets"):
        return False
    evidence = option.evidence
    distance = max(evidence.get(name, 0) for name in _DISTANCES)
    is_placed = any(name in evidence for name in _PLACED)
    if candidate.is_part:
        # Кривин may be Старий Кривин, but Слобідка Вербська is not Вербка.
        is_shorter = len(candidate.matched) < len(named.text)
        return is_placed and distance < _BESIDE and not (is_shorter and _is_described(named))
    if candidate.similarity == 1 and "the name is a common one" not in evidence:
        return distance < _WITHIN_REACH
    return distance < _NEARBY and candidate.similarity >= (_A_SLIP if is_placed else SAME_NAME)


def _is_described(named: Named) -> bool:
    """Whether a word of it is an adjective. If not, it may be two names that have run together."""
    words = named.text.replace("-", " ").split()
    return not is_cyrillic(named.text) or any(
        only_qualifies(word) or word.isdigit() or look_up(word, named.lang).is_adjective
        for word in words
    )


def _runs_on(match: Match) -> bool:
    """Whether it is a name and then a scrap, as "Калинівка Проску" is, or says where that lies."""
    named = match.named
    starts = (each for each in match.options if each.candidate.form in STARTS)
    if any(each.probability >= _LIKELY_ENOUGH for each in starts):
        return True
    if " " not in named.text or not is_cyrillic(named.text) or match.records >= _SEVERAL_RECORDS:
        return False
    last_word = named.text.rpartition(" ")[2]
    is_a_word = look_up(last_word, named.lang).is_known or adjective_in(last_word)
    return not (is_a_word or _is_described(named))


def _is_half_a_name(text: str) -> bool:
    """As "Великі" is, and "С. Гутин". But "Нове" is a whole one."""
    if "." in text or "first_parts" in meaning_of(text.lower(), "").roles:
        return True
    return only_qualifies(text) and text.lower() not in look_up(text, "").places


def _is_no_name(named: Named) -> bool:
    """A column for places may hold a subject, a list may run into the next sentence, and any
    text may have a few stray letters."""
    if len(letters_of(named.text)) < _SHORTEST_NAME or _is_half_a_name(named.text):
        return True
    if named.cue == "heading":
        if named.word or named.within or named.qualifiers:
            return False
    elif named.word and named.cue != "listed":
        return False
    elif named.inflected and not named.word:
        return True
    tokens = tokens_of(named.text, named.lang or language_of_text(named.text))
    return all(token.entry.is_only_ordinary for token in tokens if token.is_word)


def is_a_missing_unit(unit: Named, match: Match) -> bool:
    """Where the gazetteer has most units of its type, the name needs a seat to vouch for it, or
    else several records and no loaded unit that is like it."""
    units = match.units
    is_often_named = units.records_naming(unit) >= _SEVERAL_RECORDS
    is_english = language_rules(unit.lang).names_as_adjectives
    if is_english and units.named_exactly and _is_a_stray_in_english(unit, units):
        return False
    if unit.level == 1 or not units.has_most_of(type_id(unit.word)):
        return True
    rivals, seat = units.match(unit).rivals, units.seats.of(unit)
    possible = units.seats.possible(unit)
    if possible and not (was_often_redrawn(unit) or any(units.stood(p, unit) for p in possible)):
        return False
    if seat is None or units.known.is_within(seat, rivals, 0):
        return is_often_named and not rivals
    # Some village is called like almost any garble, but only towns were the seats of uyezds.
    is_plain = not is_english and not rivals and units.known.was_a_town(seat)
    return is_often_named or is_plain or was_often_redrawn(unit)


def _is_a_stray_in_english(unit: Named, units: UnitMatcher) -> bool:
    """A translator garbles names, makes "Mining district" of an ordinary word, and calls one
    unit a district, a region and a province."""
    records, seats = units.records_naming(unit), units.seats.possible(unit)
    if not units.is_translated or units.known.size < _WHOLE_COUNTRY:
        return not (unit.level == 1 or seats or unit.within or records >= _SEVERAL_RECORDS)
    if unit.level == 1:
        return not seats and records < _SEVERAL_RECORDS
    if any((place.level or 0) > PROVINCE_LEVEL for place, _ in units.known.named(unit.text)):
        return True
    counts = units.records_by_name(type_id(unit.word))
    of_this_type = counts[root_of(unit.text)]
    if not was_often_redrawn(unit) and (of_this_type < _OFTEN or units.has_namesake(unit)):
        return True
    if unit.within and unit.level == 2:
        return not seats and records < _SEVERAL_RECORDS
    if of_this_type * _MUCH_OFTENER <= median(counts.values()):
        return True
    return not any(map(units.known.was_a_town, seats)) and records < _MUCH_OFTENER

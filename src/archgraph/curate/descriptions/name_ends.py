"""How far a settlement's name reaches."""

import re
from collections.abc import Sequence

from archgraph.curate.descriptions.bodies import bodies_at
from archgraph.curate.descriptions.lexicon import adjective_in, is_cyrillic, pattern
from archgraph.curate.descriptions.passage import Passage
from archgraph.curate.descriptions.persons import end_of_person
from archgraph.curate.descriptions.tokens import Token, only_qualifies
from archgraph.curate.descriptions.unit_phrases import units_at
from archgraph.names.inflection import with_other_endings

_MOST_WORDS = 4
# The part of the alphabet that a volume holds: "Села А-Д", "Orte A-Ko".
_RANGE_OF_LETTERS = re.compile(r"\w-\w{1,2}|\w{2}-\w")
# Words that are never in a name, and words that are in one only after a type word: "с. Собор".
_NEVER_A_NAME = (
    *("no_name", "and", "of", "locatives", "now", "also", "joiners", "loose_joiners"),
    *("articles", "councils", "town_halls"),
)
_SELDOM_A_NAME = ("parishes", "persons", "of_persons", "about_places", "churches")


def end_of_name(text: Passage, start: int, announced: bool, in_a_list: bool = False) -> int:
    """The position after the name that starts here; `start` itself if none does."""
    end = start
    while end - start < _MOST_WORDS and _may_be_in_a_name(text, end, end == start, announced):
        end += 1
    # "Села А–К" is a range of letters, and a village's name does not end in an initial.
    while end > start and len(text[end - 1].text.rstrip(".")) == 1:
        end -= 1
    if text.caseless:
        return end
    # A word that mostly ends a name may be a part of it: "Złaków Kościelny".
    if (
        end > start
        and text[end].capitalised
        and text[end].meaning
        and text.is_loaded(start, end + 1)
    ):
        return end + 1
    # A list that has lost its commas is one long run of capitals.
    is_alone = announced and not (in_a_list and end - start > 2)
    for position in range(start + 1, end):
        if not _belongs(text, start, position, is_alone):
            longer = range(end, position, -1)
            return next((each for each in longer if text.is_loaded(start, each)), position)
    return end


def _may_be_in_a_name(text: Passage, position: int, is_first: bool, announced: bool) -> bool:
    token = text[position]
    if not token.is_word or _RANGE_OF_LETTERS.fullmatch(token.text):
        return False
    if not is_first and _starts_another_phrase(text, position):
        return False
    if token.is_initial and token.capitalised and text[position + 1].is_word:
        return is_first or not (announced and token.meaning.settlement)
    if token.meaning.unit or token.text.endswith((".", "/")) or token.has(*_NEVER_A_NAME):
        return False
    if not (announced if text.caseless else token.capitalised):
        # "Великі" alone is no name, so in "с. Великі озера" a capital was forgotten.
        before = text[position - 1]
        if is_first or not announced or not only_qualifies(before.text):
            return False
        is_a_name_too = before.text.lower() in before.entry.places
        return (token.is_plain and not is_a_name_too) or text.is_loaded(position - 1, position + 1)
    if text.caseless and token.meaning.settlement and not is_first:
        # "нове місто" is one name, and in "гута хутір рудка" another starts.
        is_last = not text[position + 1].is_word or bool(units_at(text, position + 1))
        return is_last and not token.meaning.settlement.abbreviated
    if not token.has(*_SELDOM_A_NAME):
        return True
    if is_first:
        return announced and bool(text[position - 1].meaning.settlement)
    return text[position - 1].has("before_churches")


def _starts_another_phrase(text: Passage, position: int) -> bool:
    if is_cyrillic(text[position].text) and (bodies := bodies_at(text, position)):
        return bodies.seats[0][0].cue == "council" or not text.caseless
    goes_with_the_last = text.rules.names_as_adjectives and only_qualifies(text[position - 1].text)
    return not goes_with_the_last and units_at(text, position) is not None


def _belongs(text: Passage, start: int, position: int, is_alone: bool) -> bool:
    """Whether this word goes on with the name. `is_alone` if a type word has just announced it."""
    before, token = text[position - 1], text[position]
    if before.is_initial or _qualifies_in_any_case(before.text):
        return token.entry.agrees_with(before.entry) or is_alone
    if token.is_acronym:
        return False
    if not is_cyrillic(token.text):
        return _belongs_in_latin_letters(text, start, position)
    is_adjective = token.entry.is_adjective or adjective_in(token.text) is not None
    agrees = before.entry.agrees_with(token.entry)
    if person := end_of_person(text.__getitem__, position):
        # "Слобода Рафалівська" is no person, although its second word is a surname too.
        return person == position + 1 and is_adjective and agrees
    if is_alone and units_at(text, position + 1):
        return True
    if is_alone and not before.entry.is_known and pattern("any_adjective").search(before.text):
        return True
    if token.entry.is_only_ordinary and text[position + 1].is_plain and not agrees:
        return False
    if is_adjective or before.entry.is_adjective:
        is_made_from_a_name = adjective_in(token.text) is not None
        return agrees if is_alone else agrees and (is_made_from_a_name or not before.entry.places)
    return is_alone and not token.entry.is_only_ordinary


def _qualifies_in_any_case(word: str) -> bool:
    return any(map(only_qualifies, (word, *with_other_endings(word))))


def _belongs_in_latin_letters(text: Passage, start: int, position: int) -> bool:
    token = text[position]
    if token.is_initial or token.has("of_a_town", "of_a_village", "kinds", "sacred"):
        return False
    if not (text.rules.title_case or text.rules.nouns_have_capitals):
        # A sentence's first word has a capital in any case: "Regulacja Dniestru".
        return not (text.opens_a_sentence(start) and text[start].entry.is_only_ordinary)
    if text[position - 1].has("sacred") or token.has("name_words"):
        return True
    return not token.entry.is_ordinary and not text[start].entry.is_only_ordinary


def with_joined_words(text: Passage, end: int) -> tuple[int, Sequence[Token]]:
    """The end of "Frankfurt am Main"; or that of "Halle", with "in Westfalen" to qualify it."""
    joiner = text[end]
    if not joiner.has("joiners", "loose_joiners"):
        return end, ()
    start = end + 1
    while text[start].has("articles"):
        start += 1
    stop = start + 1 if joiner.text.endswith("/") and text[start].is_word else start
    while (
        stop - start < 2
        and text[stop].capitalised
        and not text[stop].meaning
        and not units_at(text, stop)
    ):
        stop += 1
    if stop == start:
        return end, ()
    if joiner.has("joiners"):
        return stop, ()
    is_a_subject = text.rules.title_case and text[start].entry.is_only_ordinary
    return end, () if is_a_subject else text.tokens[end:stop]

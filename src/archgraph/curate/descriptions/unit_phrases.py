"""Finds a unit's name beside its type word: "Луцького пов.", "pow. łucki", "Lake County"."""

from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from msgspec.structs import replace

from archgraph.curate.descriptions.dictionaries import look_up
from archgraph.curate.descriptions.forms import nominative
from archgraph.curate.descriptions.lexicon import (
    TypeWord,
    adjective_in,
    adjective_of_a_land,
    is_cyrillic,
    may_hold_its_like,
)
from archgraph.curate.descriptions.named import Cue, Named
from archgraph.curate.descriptions.passage import Passage
from archgraph.curate.descriptions.persons import end_of_person
from archgraph.curate.descriptions.tokens import LOST_BREAK, Token, only_qualifies
from archgraph.index.places.views import DISTRICT_LEVEL
from archgraph.names.inflection import with_other_endings

_MOST_WORDS = 4
# Longer lists than this are not written with one type word.
_MOST_LISTED = 40
_NO_NAME = (
    *("no_name", "about_places", "persons", "of_persons", "churches", "parishes", "peoples"),
    *("of", "articles", "locatives", "and", "of_a_town", "of_a_village", "courts", "military"),
)
_Name = Sequence[Token]


class UnitPhrase(NamedTuple):
    """One or more units that share a type word, and the position of the token after them."""

    units: list[Named]
    end: int
    # They are named in the title of a body: "Луцького повітового суду".
    of_a_body: bool


def units_at(text: Passage, position: int) -> UnitPhrase | None:
    """The units whose phrase starts at this token."""
    if text[position].capitalised and (land := _land_at(text, position)):
        return land
    if not text.has_unit_words or not text[position].is_word:
        return None
    return _word_then_names(text, position) or _names_then_word(text, position)


def _land_at(text: Passage, position: int) -> UnitPhrase | None:
    """Полтавщина is the highest unit that is called after Полтава. But Козельщина is a village."""
    adjective = adjective_of_a_land(text[position].text)
    if not adjective or text[position - 1].meaning.settlement:
        return None
    level = text.names.level_of_unit(adjective)
    is_a_village = text.names.has_exact_name(nominative(text[position].text, text.lang))
    if level < DISTRICT_LEVEL or (is_a_village and level == DISTRICT_LEVEL):
        return None
    unit = Named(adjective, "located", "", text.lang, level, is_unit=True)
    return UnitPhrase([unit], position + 1, False)


def _word_then_names(text: Passage, position: int) -> UnitPhrase | None:
    """As in "powiatów łuckiego i kowelskiego", "Kreis Aberg" and "county of Kent"."""
    kind = text[position].meaning.unit
    if kind is None or text[position - 1].text[:1].isdigit() or kind.word == "parish":
        return None
    if kind.of_a_body:
        return _seat_of_a_body(text, position, kind) if kind.leads else None
    start = position + 1
    while text[start].has("of", "articles") or text[start].text == ":":
        start += 1
    is_set_off = start > position + 1
    # "gminy katastralnej Zimna Woda"
    if kind.leads and text[start].has("kinds") and not text[start].capitalised:
        start += 1
    # In English only "County Cork" leads without "of"; "District Court" names no district.
    if kind.lang == "en" and not is_set_off and kind.word != "county":
        return None
    cyrillic = is_cyrillic(kind.word)
    names, end = _listed(text, start, kind.plural, only_adjectives=cyrillic and is_set_off)
    if names and not kind.plural and not names[0][0].capitalised and not cyrillic:
        # "w pow. zbaraskim i skałackim"
        listed, after_them = _listed(text, start, may_be_many=True, only_adjectives=True)
        if not any(name[0].capitalised for name in listed) and len(listed) > 1:
            names, end = listed, after_them
    if not names or names[0][0].has("kinds") or (text[end].meaning.unit and not kind.leads):
        return None
    is_an_adjective = adjective_in(names[0][-1].text) is not None
    if not kind.leads and not is_an_adjective and _is_something_else(text, start, names, kind):
        return None
    sure = not kind.doubtful and (kind.leads or is_set_off or kind.level == 1)
    # "Kreis der Freunde" is a circle of friends, and "a district of Ukraine" is any.
    if is_set_off and (kind.lang == "de" or may_hold_its_like(kind.word)):
        sure = text[start - 1].text == ":"
    return UnitPhrase([_unit(text, name, kind, sure) for name in names], end, False)


def _is_something_else(text: Passage, start: int, names: list[_Name], kind: TypeWord) -> bool:
    """Where the word mostly follows the name, what comes after it is seldom the unit's name."""
    first = names[0][0]
    if kind.plural and len(names) == 1:
        return True
    if is_cyrillic(first.text) and first.entry.is_known:
        return first.text.lower() not in first.entry.places
    return first.entry.is_only_ordinary or bool(end_of_person(text.__getitem__, start))


def _seat_of_a_body(text: Passage, position: int, kind: TypeWord) -> UnitPhrase | None:
    """As in "Starostwo Powiatowe w Łucku", whose powiat is called after that town."""
    start = text.past(position + 1, "locatives")
    name = _name_at(text, start, only_adjectives=False)
    if not name or (name[0].entry.is_only_ordinary and not adjective_in(name[0].text)):
        return None
    if start > position + 1:
        seat = nominative(text.spelled(name), text.lang)
        unit = Named(seat, "located", kind.word, kind.lang, kind.level, is_unit=True)
        # The town is left to be read too.
        return UnitPhrase([unit], position + 1, True)
    return UnitPhrase([_unit(text, name, kind, sure=True)], start + len(name), True)


def _names_then_word(text: Passage, position: int) -> UnitPhrase | None:
    """As in "Ковельського і Луцького повітів", "Lutsk uyezd"."""
    cyrillic = is_cyrillic(text[position].text)
    names, end = _listed(text, position, may_be_many=True, only_adjectives=cyrillic)
    if not names or names[-1][-1].has("kinds"):
        return None
    word_at = text.past_brackets(end) if cyrillic else end
    # One word may stand between: "Ратинського уніатського деканату", "Pulin German raion".
    after = text[word_at + 1].meaning.unit
    is_of_a_church = after and after.level is None and text[word_at].entry.is_adjective
    if is_of_a_church or (after and text[word_at].has("peoples")):
        word_at += 1
    kind = text[word_at].meaning.unit
    if kind is None or not _is_a_territory(text, position, word_at, kind):
        return None
    if len(names) > 1 and not kind.plural and not _share_a_singular(text, names, word_at):
        return None
    if kind.leads and not _is_an_adjective_before(text, names[-1][-1], word_at):
        return None
    is_ordinary = not cyrillic and all(token.entry.is_ordinary for name in names for token in name)
    if (
        is_ordinary
        and not kind.leads
        and kind.word != "county"
        and not text.is_loaded(position, end)
    ):
        return None
    may_be_a_firm = text[word_at].has("firms") and not (
        _is_set_off(text, position) or text[word_at + 1].text in (",", "(", "")
    )
    # "Lemberger" is in the dictionary as a noun, and so is "Lehrer".
    may_be_a_noun = bool(text.rules.adjective_ending) and names[-1][-1].entry.is_noun
    sure = not (kind.doubtful or may_be_a_firm or may_be_a_noun)
    following = text[word_at + 1]
    of_a_body = kind.of_a_body or (
        text.rules.names_as_adjectives and following.capitalised and following.entry.is_ordinary
    )
    units = [_unit(text, name, kind, sure) for name in names]
    if ending := text.rules.adjective_ending:
        units = [replace(unit, text=unit.text.removesuffix(ending)) for unit in units]
    return UnitPhrase(units, word_at + 1, of_a_body)


def _is_a_territory(text: Passage, position: int, word_at: int, kind: TypeWord) -> bool:
    """A circuit court has none that a gazetteer knows, and nor has a regiment of soldiers."""
    if may_hold_its_like(kind.word) and text[word_at + 1].has("courts", "kinds"):
        return not text[word_at + 1].has("courts") and not kind.of_a_body
    before = text[position - 1]
    is_of_soldiers = before.has("military") or before.text[:1].isdigit()
    return not (text[word_at].has("regiments") and is_of_soldiers)


def _is_an_adjective_before(text: Passage, last: Token, word_at: int) -> bool:
    """Where the word mostly leads, only an adjective stands before it: "Tarnopoler Kreis"."""
    ending = text.rules.adjective_ending
    is_derived = bool(ending) and last.text.endswith(ending)
    return (is_derived or bool(adjective_in(last.text))) and not _word_then_names(text, word_at)


def _is_set_off(text: Passage, position: int) -> bool:
    """Whether a phrase stands as an address does: "Easton, Lake Co.", "in Lake Co."."""
    before = text[position - 1]
    return before.text in (",", "(") or before.has("locatives")


def _share_a_singular(text: Passage, names: list[_Name], word_at: int) -> bool:
    """Adjectives in one case do, and so do the names in "Lake and Cook county boards"."""
    last_words = [name[-1].text for name in names]
    if text.rules.names_as_adjectives:
        following = (text[word_at + step] for step in range(1, _MOST_WORDS))
        nouns = takewhile(lambda token: token.entry.is_ordinary and not token.has("of"), following)
        is_plural = any(noun.text.endswith("s") for noun in nouns)
        return is_plural and text[word_at - len(names[-1]) - 1].has("and")
    endings = {word[-2:].lower() for word in last_words}
    return len(endings) == 1 and all(map(adjective_in, last_words))


def _listed(
    text: Passage, position: int, may_be_many: bool, only_adjectives: bool
) -> tuple[list[_Name], int]:
    """The names from here on, and the position after the last. An "and" comes before the last."""
    names: list[_Name] = []
    end, is_last = position, False
    while len(names) < _MOST_LISTED and (name := _name_at(text, position, only_adjectives)):
        names.append(name)
        position = end = position + len(name)
        if is_last or not may_be_many:
            break
        if text[position].text in (",", LOST_BREAK):
            position += 1
        is_last = text[position].has("and")
        position = _past_a_year(text, position + 1 if is_last else position)
        if position == end:
            break
    return names, end


def _past_a_year(text: Passage, position: int) -> int:
    """As in "Сімферопольського, з 1838 р. Ялтинського пов."."""
    if text[position].has("since") and text[position + 1].text.isdigit():
        return position + (3 if text[position + 2].has("years") else 2)
    return position


def _name_at(text: Passage, position: int, only_adjectives: bool) -> _Name:
    last = text.past_initial(position) if only_adjectives else position
    token = text[last]
    if not token.is_word or token.meaning.unit or token.has(*_NO_NAME):
        return ()
    if last > position and text[position].meaning.settlement:
        return ()
    if adjective_in(token.text.replace("-", "")) and (only_adjectives or not token.capitalised):
        # Only Polish writes them in lower case, unless the capitals are lost.
        is_ordinary = is_cyrillic(token.text) and not (token.capitalised or text.caseless)
        is_ordinary = is_ordinary and token.entry.is_known and not text.names.has_unit(token.text)
        return () if is_ordinary or token.has("communities") else text.tokens[position : last + 1]
    if only_adjectives:
        return _other_adjective(text, position) if last == position else ()
    end = position
    while end - position < _MOST_WORDS and _is_part_of_name(text[end]):
        if end > position and is_cyrillic(text[end].text) and text[end + 1].meaning.unit:
            break
        end += 1
    return _without_ordinary_words(text, position, end)


def _other_adjective(text: Passage, position: int) -> _Name:
    """One that is cut short, as in "Бердич. пов.", or is made from no name: "Південного округу"."""
    token, after = text[position], text[position + 1]
    if not token.capitalised or text.caseless:
        return ()
    unit = text[position + 2].meaning.unit
    if after.text == "." and unit and unit.abbreviated and not text[position + 2].capitalised:
        return text.tokens[position : position + 2]
    is_adjective = token.entry.is_adjective and not token.entry.places
    return (token,) if is_adjective and not text.opens_a_sentence(position) else ()


def _is_part_of_name(token: Token) -> bool:
    meaning = token.meaning
    return token.capitalised and not (meaning.unit or meaning.settlement or token.has(*_NO_NAME))


def _without_ordinary_words(text: Passage, start: int, end: int) -> _Name:
    """A title may give any word a capital: "Kreis Aberg Landratsamt", "Kyiv School District"."""
    name = text.tokens[start:end]
    if not name or name[0].is_initial or (name[0].is_acronym and not text.caseless):
        return ()
    if len(name) == 1 or not (text.rules.title_case or text.rules.nouns_have_capitals):
        return name
    if text.is_loaded(start, end) or only_qualifies(name[0].text):
        return name
    if name[0].entry.is_only_ordinary and not text[start - 1].meaning.unit:
        return ()
    # In "Kolodysty Posukhiv Volost" the first is a village. English names have known words.
    if text.rules.names_as_adjectives and not any(token.entry.is_known for token in name):
        return name if text[start - 1].has("of") and not text[end].meaning.unit else ()
    ordinary = (n for n, t in enumerate(name) if n and t.entry.is_ordinary)
    return name[: next((n for n in ordinary if not name[n].has("name_words")), len(name))]


def _unit(text: Passage, name: _Name, kind: TypeWord, sure: bool) -> Named:
    if name[-1].text == ".":
        # Nobody can make a unit of half its name.
        return Named(
            text.spelled(name[:-1]) + ".", "located", kind.word, kind.lang, kind.level, True
        )
    spelled, lang = text.spelled(name), kind.lang
    is_one_word = len(name) == 1 or name[0].is_initial
    adjective = adjective_in(spelled) if is_one_word else None
    # "gmina Wólka Wielkopolska" is called by a name, and only lower case marks an adjective.
    if adjective and kind.gender and (is_cyrillic(spelled) or not name[0].capitalised):
        spelled = adjective.form(kind.gender)
        lang = adjective.lang
        spelled = spelled if is_cyrillic(spelled) else spelled.lower()
    elif kind.gender and name[0].entry.is_adjective and not name[0].entry.places:
        spelled = _in_gender(spelled, kind)
    cue: Cue = "announced" if sure else "located"
    return Named(spelled, cue, kind.word, lang, kind.level, is_unit=True)


def _in_gender(adjective: str, kind: TypeWord) -> str:
    """The nominative of an ordinary adjective, to agree with the type word."""
    wanted = ("nomn", {"m": "masc", "f": "femn", "n": "neut"}[kind.gender])
    forms = (adjective, *with_other_endings(adjective))
    return next((form for form in forms if wanted in look_up(form, kind.lang).grammar), adjective)

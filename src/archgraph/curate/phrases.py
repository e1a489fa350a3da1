"""The phrases of a title that may name a place, and the dictionary forms that they may have."""

import re
import unicodedata
from functools import lru_cache
from itertools import islice, product
from typing import Literal, NamedTuple

from archgraph.names.inflection import has_stem, unit_word, with_other_endings
from archgraph.names.place_types import find_types
from archgraph.names.rules import table

_MOST_WORDS = 4
_MOST_FORMS = 12
_MOST_PHRASES = 40
# A word, with its dot; an initial and its name are two. Anything else stands alone.
_TOKEN = re.compile(r"[^\W\d_]+(?:(?:[-'’ʼ`\"]|(?<=\w{3})\.-)[^\W\d_]+)*\.?|\S")
# Latin letters that typists put in Cyrillic abbreviations.
_LOOK_ALIKES = str.maketrans("cpoxaemCHBMKPTX", "срохаемСНВМКРТХ")
_CYRILLIC = re.compile("[а-яіїєґ]", re.IGNORECASE)
_LISTING = frozenset({",", "і", "й", "та", "и", "i", "and", "und"})

_QUOTES = frozenset('"«»„“”')
_ADJECTIVE = re.compile(r"[сцзж]ь?к[а-яії]{1,3}$|[sczż]k[aiąejgmo]{1,4}$")

Role = Literal["settlement", "located", "unit", "community", "plain"]
# What a word says of the name beside it, and for a unit, its type.
Meaning = tuple[str, str]
_NONE: Meaning = ("", "")


class Phrase(NamedTuple):
    text: str
    role: Role
    # Of a unit: its type word.
    word: str = ""
    # Whether it opens the title, where any word has a capital.
    opening: bool = False
    town: bool = False

    @property
    def levels(self) -> set[int]:
        """Those that its type word usually means."""
        return {each.level for each in find_types(self.word) if each.level}


def _is_among(token: str, words: str) -> bool:
    return token.lower().rstrip(".") in table("wording")[words].split()


@lru_cache(maxsize=65_536)
def _meaning(token: str) -> Meaning:
    word, communities = token.lower().rstrip("."), table("wording")["communities"]
    if _is_among(word, "settlement_words"):
        return "settlement", ""
    if _is_among(word, "locative_words") and not token.endswith("."):
        return "locative", ""
    if unit := unit_word(word):
        return "unit", unit
    if has_stem(word, communities["stems"]):
        return "community", ""
    if has_stem(word, communities["dedicated"]):
        return "dedicated", ""
    return ("settlement", "") if any(each.is_settlement for each in find_types(word)) else _NONE


def _tokens(title: str) -> list[str]:
    text = re.sub("[\u0300\u0301]", "", unicodedata.normalize("NFC", title))
    tokens = [token for token in _TOKEN.findall(text) if token not in _QUOTES]
    if _CYRILLIC.search(text):
        tokens = [t.translate(_LOOK_ALIKES) if len(t.rstrip(".")) == 1 else t for t in tokens]
    if text.isupper() or text[1:].islower():
        tokens = _with_capitals(tokens, text.isupper())
    # Polish writes a unit's adjective in lower case, after the word: "pow. dubieński".
    for position, token in enumerate(tokens[1:], 1):
        if _meaning(tokens[position - 1])[0] == "unit" and _ADJECTIVE.search(token):
            tokens[position] = token if _meaning(token)[0] else token[0].upper() + token[1:]
    return tokens


def _with_capitals(tokens: list[str], shouted: bool) -> list[str]:
    """Where case says nothing, a name is what stands beside a word that announces one."""
    words = [token.lower() for token in tokens]
    meanings = ["", *(_meaning(word)[0] for word in words), ""]
    found, room = [], 0
    for position, word in enumerate(words):
        before, own, after = meanings[position : position + 3]
        # In lower case, "села" as often has a common word after it as a name.
        announced = before == "settlement" and (shouted or words[position - 1].endswith("."))
        room = 3 if announced or (shouted and before == "locative") else room - 1
        if not word[0].isalpha() or (own and not (len(word) == 2 and room == 3)):
            room = 0
        is_name = room > 0 or (
            not own and after in ("unit", "community") and _ADJECTIVE.search(word)
        )
        found.append(word.title() if is_name or (position == 0 and not own) else word)
    return found


def _before(tokens: list[str], position: int) -> Meaning:
    if position > 1 and tokens[position - 1] in ("of", ":"):
        position -= 1
    word = tokens[position - 1] if position else ""
    # "1950 г." is a year, and a Russian "с" with no dot is a preposition.
    if word in ("г.", "г") and position > 1 and tokens[position - 2].isdigit():
        return _NONE
    return _NONE if word == "с" else _meaning(word)


def phrases_in(title: str) -> list[Phrase]:
    """In the order of the title."""
    tokens = _tokens(title)
    found: list[Phrase] = []
    position, listing, taken = 0, False, -1
    while position < len(tokens) and len(found) < _MOST_PHRASES:
        # A unit's word serves one name, and the one before it has the first claim.
        before = _NONE if taken == position - 1 else _before(tokens, position)
        end = _end_of_name(tokens, position, before[0] == "settlement")
        if end == position:
            listing = listing and tokens[position] in _LISTING
            position += 1
            continue
        after = _after(tokens, end)
        if before[0] == "unit" and not _CYRILLIC.search(tokens[position]):
            after = _NONE
        marked = before[0] == "settlement" or (listing and not after[0])
        if not (marked or after[0]) and _describes(tokens[end - 1 : end + 1]):
            after = "community", ""
        if position == 0 and _is_heading(tokens[end : end + 2]):
            before = "locative", ""
        town = marked and _is_among(tokens[position - 1], "town_words")
        for phrase in _phrases(tokens[position:end], marked, before, after):
            found.append(phrase._replace(town=town, opening=position == 0))
            taken = end if phrase.role == "unit" and after[0] == "unit" else taken
        position, listing = end, marked
    return list(dict.fromkeys(found))


def _end_of_name(tokens: list[str], start: int, announced: bool) -> int:
    end = start
    while end < len(tokens) and end - start < _MOST_WORDS and tokens[end][0].isupper():
        word = tokens[end]
        # "Село Бакорин" and "Dubno County" hold a type word; "М. Житин" and "Нове Село" do not.
        meaning = _meaning(word)[0] if len(word) > 2 and not (announced and end == start) else ""
        # German gives every noun a capital: "die Stadt Rowno".
        leads = end == 0 or (word.isascii() and "".join(tokens[end + 1 : end + 2]).istitle())
        if meaning and (leads or meaning != "settlement"):
            break
        end += 1
        if word.endswith(".") and len(word) > 5:
            break
    return end


def _is_heading(following: list[str]) -> bool:
    """An index puts the type word last: "Горбаків, с."."""
    return (
        len(following) == 2 and following[0] in ",(" and _meaning(following[1])[0] == "settlement"
    )


def _describes(words: list[str]) -> bool:
    """Whether they are an adjective and its noun, as in "Дубенської гімназії"."""
    return bool(_ADJECTIVE.search(words[0])) and words[-1].islower() and len(words[-1]) > 3


def _after(tokens: list[str], end: int) -> Meaning:
    """The next word that says something, past adjectives: "Осовська єврейська громада"."""
    for position, token in enumerate(tokens[end : end + 3]):
        if (meaning := _meaning(token))[0] not in ("", "settlement", "locative"):
            return ("community", "") if position and meaning[0] == "unit" else meaning
        if not token[0].islower() or meaning[0] or len(token) < 6:
            break
    return _NONE


def _phrases(words: list[str], marked: bool, before: Meaning, after: Meaning) -> list[Phrase]:
    def text(part: list[str]) -> str:
        return " ".join(part).rstrip(".")

    found = []
    if after[0] == "unit" and not (marked and len(words) == 1):
        # In "с. Бакорин Дубенського повіту" the last word is the unit's.
        split = len(words) - 1 if marked or _CYRILLIC.search(words[-1]) else 0
        found.append(Phrase(text(words[split:]), "unit", after[1]))
        words = words[:split]
    elif before[0] == "unit" and not marked and not after[0]:
        return [Phrase(text(words), "unit", before[1])]
    elif after[0] and not marked and _ADJECTIVE.search(words[-1]):
        return [Phrase(text(words[-1:]), "community")] if after[0] == "community" else []
    if words:
        role: Role = "settlement" if marked else "located" if before[0] == "locative" else "plain"
        found.insert(0, Phrase(text(words), role))
    return found


def dictionary_forms(phrase: Phrase) -> list[str]:
    """What the name may be when it is not inflected. The phrase as typed is not among them."""
    words = phrase.text.split()
    forms = [[*with_other_endings(word), word] for word in words]
    found = [" ".join(form) for form in islice(product(*forms), _MOST_FORMS)]
    if phrase.role == "community":
        stem = re.sub("(?<=[кk])[аеиіїйоуыюягмхaeiojgm]{1,4}$", "", words[-1])
        found = with_other_endings(stem, "adjectives") or found
    return [form for form in dict.fromkeys(found) if form != phrase.text]

"""The phrases of a title that may name a place, and the dictionary forms that they may have."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from itertools import islice, product
from pathlib import Path
from typing import Any, Literal, NamedTuple

from archgraph.names.place_types import find_types

_MOST_WORDS = 4
_MOST_FORMS = 12
_MOST_PHRASES = 40
# A word, with its dot; an initial and its name are two. Anything else stands alone.
_TOKEN = re.compile(r"[^\W\d_]+(?:[-'’ʼ`\"][^\W\d_]+)*\.?|\S")
# Latin letters that typists put in Cyrillic abbreviations.
_LOOK_ALIKES = str.maketrans("cpoxaemCHBMKPTX", "срохаемСНВМКРТХ")
_CYRILLIC = re.compile("[а-яіїєґ]", re.IGNORECASE)
_LISTING = frozenset({",", "і", "й", "та", "и", "i", "and", "und"})

Role = Literal["settlement", "unit", "community", "plain"]


class Phrase(NamedTuple):
    text: str
    role: Role
    # Of a unit: the level that its type word means.
    level: int | None = None
    # Whether it opens the title, where any word has a capital.
    opening: bool = False
    town: bool = False


@cache
def _wording() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("wording.toml").read_text(encoding="utf-8"))


def _begins_with(word: str, stems: str) -> bool:
    """A short stem is an abbreviation, and must be the whole word."""
    return any(
        word == stem or (len(stem) > 3 and word.startswith(stem) and len(word) <= len(stem) + 4)
        for stem in stems.split()
    )


@lru_cache(maxsize=65_536)
def _meaning(token: str) -> tuple[str, int | None]:
    """What a word says of the name beside it."""
    word, wording = token.lower().rstrip("."), _wording()
    for level, stems in wording["unit_stems"].items():
        if _begins_with(word, stems):
            return "unit", int(level)
    if _begins_with(word, wording["communities"]["stems"]):
        return "community", None
    if _begins_with(word, wording["communities"]["dedicated"]):
        return "dedicated", None
    types = find_types(word)
    if word in wording["settlement_words"].split() or any(each.is_settlement for each in types):
        return "settlement", None
    if types and types[0].level and len(word) > 2:
        return "unit", types[0].level
    return "", None


def phrases_in(title: str) -> list[Phrase]:
    """In the order of the title."""
    text = re.sub("[\u0300\u0301]", "", unicodedata.normalize("NFC", title))
    tokens = _TOKEN.findall(text)
    if _CYRILLIC.search(text):
        tokens = [t.translate(_LOOK_ALIKES) if len(t.rstrip(".")) == 1 else t for t in tokens]
    found: list[Phrase] = []
    position, listing = 0, False
    while position < len(tokens) and len(found) < _MOST_PHRASES:
        before = _meaning(tokens[position - 1]) if position else ("", None)
        end = _end_of_name(tokens, position, before[0] == "settlement")
        if end == position:
            listing = listing and tokens[position] in _LISTING
            position += 1
            continue
        if position > 1 and tokens[position - 1] in ("of", ":", ","):
            before = _meaning(tokens[position - 2]) if tokens[position - 1] != "," else before
        after = _after(tokens, end)
        marked = before[0] == "settlement" or (listing and not after[0])
        town = tokens[position - 1].lower().rstrip(".") in _wording()["town_words"].split()
        phrases = _phrases(tokens[position:end], marked, before, after, opening=position == 0)
        found += [phrase._replace(town=town and marked) for phrase in phrases]
        position, listing = end, marked
    return list(dict.fromkeys(found))


def _end_of_name(tokens: list[str], start: int, announced: bool) -> int:
    end = start
    while end < len(tokens) and end - start < _MOST_WORDS and tokens[end][0].isupper():
        word = tokens[end]
        # "Село Бакорин" and "Dubno County" hold a type word; "М. Житин" and "Нове Село" do not.
        meaning = _meaning(word)[0] if len(word) > 2 and not (announced and end == start) else ""
        if meaning and (end == 0 or meaning != "settlement"):
            break
        end += 1
        if word.endswith(".") and len(word) > 5:
            break
    return end


def _after(tokens: list[str], end: int) -> tuple[str, int | None]:
    """The next word that says something, past adjectives: "Осовська єврейська громада"."""
    for token in tokens[end : end + 3]:
        if (meaning := _meaning(token))[0] not in ("", "settlement"):
            return meaning if token is tokens[end] or meaning[0] != "unit" else ("community", None)
        if not token[0].islower() or meaning[0] or len(token) < 6:
            break
    return "", None


def _phrases(
    words: list[str],
    marked: bool,
    before: tuple[str, int | None],
    after: tuple[str, int | None],
    opening: bool,
) -> list[Phrase]:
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
    elif after[0] and not marked:
        return (
            [Phrase(text(words[-1:]), "community", None, opening)]
            if after[0] == "community"
            else []
        )
    if words:
        found.insert(0, Phrase(text(words), "settlement" if marked else "plain", None, opening))
    return found


def _replaced(word: str, table: dict[str, list[str]]) -> list[str]:
    lower = word.lower()
    endings = sorted((e for e in table if lower.endswith(e) and len(word) > len(e) + 2), key=len)
    return [word[: -len(ending)] + new for ending in reversed(endings) for new in table[ending]]


def dictionary_forms(phrase: Phrase) -> list[str]:
    """What the name may be when it is not inflected. The phrase as typed is not among them."""
    words = phrase.text.split()
    forms = [[*_replaced(word, _wording()["endings"]), word] for word in words]
    found = [" ".join(form) for form in islice(product(*forms), _MOST_FORMS)]
    if phrase.role == "community":
        stem = re.sub("(?<=[кk])[аеиіїйоуягмaeiojgm]{1,4}$", "", words[-1])
        found = _replaced(stem, _wording()["adjectives"]) or found
    return [form for form in dict.fromkeys(found) if form != phrase.text]

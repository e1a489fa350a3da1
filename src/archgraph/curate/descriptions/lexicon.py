"""What each word of a description means, from `words.toml`."""

import re
import tomllib
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any, NamedTuple

from archgraph.names.place_types import find_types

# An ending adds at most this many letters to a word that the table ends with a star.
_LONGEST_ENDING = 5
_UNIT_ENTRY = re.compile(r"(\()?([\d-])\)? ?([mfn])?: (.*)")
_LATIN = re.compile("[a-z]", re.IGNORECASE)
_CYRILLIC = re.compile("[\u0400-\u052f]")
# So many signs of the expected language leave no need to look for others.
_PLAIN_SIGNS = 2
_WORD = re.compile(r"[^\W\d_]+")
_CAPITALISED = re.compile(r"\b[A-ZÄÖÜÉŁŚŻŹĆČŠŽŘ]\w*")
# The lists that hold phrases, and not single words.
_PHRASES = ("blanks", "ditto")
# The sections of `words.toml` that are no language.
_SHARED_SECTIONS = (
    "adjectives",
    "lands",
    "patterns",
    "look_alikes",
    "nominatives",
    "traditions",
)


class TypeWord(NamedTuple):
    """A word for a kind of settlement or unit, in one of its forms."""

    # The dictionary form.
    word: str
    lang: str
    level: int | None
    is_unit: bool
    plural: bool
    abbreviated: bool
    gender: str = ""
    # The word has other common senses, so it proves nothing by itself.
    doubtful: bool = False
    # It stands before the name, as "Kreis" does.
    leads: bool = False
    # It is the adjective in the title of a unit's body: "повітовий", "provincial".
    of_a_body: bool = False


class LanguageRules(NamedTuple):
    """How a language writes, as far as reading names depends on it."""

    # A unit's word stands before its name, as in "Kreis Aberg".
    units_lead: bool = False
    # Its addresses have type words, so two bare names with a comma are no "Easton, Kent".
    commas_make_lists: bool = False
    nouns_have_capitals: bool = False
    # Where nouns are joined freely: the last parts that make a compound a place's name.
    name_endings: str = ""
    # Titles of bodies and of papers may give every word a capital.
    title_case: bool = False
    # A name stands before a noun as it is, where others use an adjective: "Uman court".
    names_as_adjectives: bool = False
    # What makes an adjective of any name, whatever its case: "Tarnopoler Kreis".
    adjective_ending: str = ""


@dataclass(frozen=True, slots=True)
class Meaning:
    """`roles` are the names of the lists in `words.toml` that hold the word."""

    roles: frozenset[str] = frozenset()
    settlement: TypeWord | None = None
    unit: TypeWord | None = None

    def __bool__(self) -> bool:
        return bool(self.roles or self.settlement or self.unit)


def language_of_text(text: str, usual: str = "") -> str:
    """The language of which it shows the most signs, or `usual` if it shows none."""
    cyrillic = is_mostly_cyrillic(text)
    signs = _signs(cyrillic)
    if cyrillic:
        counts = {lang: len(sign.findall(text.lower())) for lang, sign in signs.items()}
    else:
        small_words = _CAPITALISED.sub("", text)
        if usual in signs and len(signs[usual].findall(small_words)) >= _PLAIN_SIGNS:
            return usual
        counts = _signs_in_latin_letters(text, small_words)
    best = max(counts, key=lambda lang: (counts[lang], lang == usual))
    return best if counts[best] else usual


def _signs_in_latin_letters(text: str, small_words: str) -> dict[str, int]:
    """A name may be of any language, so all the capitalised words together give one sign.

    Any other sign counts twice, and so does a word of `words.toml`, such as "Kreis".
    """
    words = [word for word in _WORD.findall(text.lower()) if len(word) > 1]
    in_the_table = Counter(lang for word in words for lang in _languages_of(word))
    counts = {}
    for lang, sign in _signs(cyrillic=False).items():
        counts[lang] = 2 * (len(sign.findall(small_words)) + in_the_table[lang])
        if sign.search(text.lower()):
            counts[lang] += 1
    return counts


@lru_cache(maxsize=65_536)
def _languages_of(word: str) -> frozenset[str]:
    """Without the words that may stand within a name."""
    within_names = ("joiners", "articles", "name_words", "sacred")
    return frozenset(lang for lang, sense in _senses(word) if sense not in within_names)


@cache
def _signs(cyrillic: bool) -> dict[str, re.Pattern[str]]:
    patterns = {lang: lists["language"]["signs"] for lang, lists in _languages().items()}
    return {
        lang: re.compile(signs)
        for lang, signs in patterns.items()
        if is_cyrillic(signs) == cyrillic
    }


@cache
def language_rules(lang: str) -> LanguageRules:
    rules = _languages().get(lang, {}).get("language", {})
    return LanguageRules(**{name: rules[name] for name in LanguageRules._fields if name in rules})


def modern_spelling(word: str, lang: str) -> str:
    """Of a word in lower case, for a dictionary that has only today's spelling."""
    for old, new in _old_spellings(lang):
        word = old.sub(new, word)
    return word


@cache
def _old_spellings(lang: str) -> list[tuple[re.Pattern[str], str]]:
    rules = _languages()[lang]["language"].get("old_spelling", {})
    return [(re.compile(old), new) for old, new in rules.items()]


def is_mostly_cyrillic(text: str) -> bool:
    """Of a whole text. An English one may still have a stray numeral, as in "Table ІІ"."""
    return is_cyrillic(text) and 2 * len(_CYRILLIC.findall(text)) >= len(_LATIN.findall(text))


def is_cyrillic(text: str) -> bool:
    return not text.isascii() and _CYRILLIC.search(text) is not None


@lru_cache(maxsize=131_072)
def meaning_of(word: str, lang: str) -> Meaning:
    """Of a word in lower case, with its dot if it has one.

    If the text's language knows the word, only its senses count: "м." is a town in Ukrainian,
    and "M." a gentleman in French.
    """
    found = _senses(word)
    senses = [sense for language, sense in found if language == lang]
    # A short word of one language is too often something else in another.
    if not senses and (len(word) > 3 or not lang or is_cyrillic(word) or word.endswith(".")):
        senses = [sense for _, sense in found]
    # A foreign name brings its joining word along: "Register of Frankfurt am Main".
    senses += [
        sense for _, sense in found if sense in ("joiners", "articles") and sense not in senses
    ]
    types = [sense for sense in senses if isinstance(sense, TypeWord)]
    return Meaning(
        frozenset(sense for sense in senses if isinstance(sense, str)),
        next((each for each in types if not each.is_unit), None),
        next((each for each in types if each.is_unit), None),
    )


def _senses(word: str) -> list[tuple[str, str | TypeWord]]:
    """In every language that has the word."""
    exact, stems = _entries()
    found = list(exact.get(word, ()))
    if not word.endswith("."):
        shortest = max(3, len(word) - _LONGEST_ENDING)
        for length in range(len(word), shortest - 1, -1):
            found += stems.get(word[:length], ())
        for length in range(3, len(word) - 2):
            found += exact.get(f"*{word[-length:]}", ())
    return found


@cache
def genders_of(type_id: str, lang: str) -> list[str]:
    """Those of the words that a language has for a type of unit."""
    found = (
        _UNIT_ENTRY.fullmatch(entry)
        for word, entry in _languages()[lang]["units"].items()
        if any(each.id == type_id for each in find_types(word))
    )
    return sorted({entry[3] for entry in found if entry and entry[3]})


@cache
def may_hold_its_like(word: str) -> bool:
    """Whether a unit's word serves two levels, as in "Sharhorod district of Mohyliv district"."""
    rows = (row for each in word_table()["traditions"] for row in each.get(word, ()))
    return any(row.get("large") for row in rows)


def says_ditto(title: str) -> bool:
    """Whether a title begins by saying that it repeats the one before it."""
    return _ditto().match(title) is not None


@cache
def _ditto() -> re.Pattern[str]:
    listed = " ".join(lists.get("ditto", "") for lists in _languages().values()).split()
    phrases = "|".join(re.escape(each).replace("_", r"\s+") for each in listed)
    return re.compile(rf"\W*(?:{phrases})(?!\w)", re.IGNORECASE)


def is_blank(cell: str) -> bool:
    """Whether a whole cell only says that the place is not known."""
    return "_".join(cell.lower().split()).strip("[]()?.") in _blanks()


@cache
def _blanks() -> frozenset[str]:
    listed = " ".join(lists.get("blanks", "") for lists in _languages().values())
    return frozenset(word.rstrip(".") for word in listed.split())


class Adjective(NamedTuple):
    """An adjective that is made from a place's name, without its ending."""

    stem: str
    lang: str

    def form(self, gender: str) -> str:
        """As a dictionary has it, beside a noun of this gender."""
        ending: str = word_table()["adjectives"][self.lang][gender or "m"]
        return self.stem + ending

    def with_model_stem(self, word: str) -> str:
        """The word's ending on the stem of an adjective that every dictionary has."""
        model: str = word_table()["adjectives"][self.lang]["model"]
        return model + word[len(self.stem) :].lower()


@lru_cache(maxsize=131_072)
def adjective_in(word: str) -> Adjective | None:
    """
    >>> adjective_in("Луцького").form("m"), adjective_in("łuckiej").form("f"), adjective_in("Луцьк")
    ('Луцький', 'łucka', None)
    """
    for lang, shape in _adjective_patterns().items():
        if found := shape.fullmatch(word):
            return Adjective(found[1], lang)
    return None


@lru_cache(maxsize=131_072)
def adjective_of_a_land(word: str) -> str:
    """
    >>> adjective_of_a_land("Гадяччині"), adjective_of_a_land("Гадяч")
    ('Гадяцький', '')
    """
    for ending, suffix in word_table()["lands"].items():
        if found := re.search(ending, word):
            return word[: found.start()] + str(suffix)
    return ""


@cache
def _adjective_patterns() -> dict[str, re.Pattern[str]]:
    return {
        lang: re.compile(f"(.+{rules['stem']})(?:{'|'.join(rules['endings'].split())})", re.I)
        for lang, rules in word_table()["adjectives"].items()
    }


@cache
def word_table() -> dict[str, Any]:
    return tomllib.loads((files(__package__) / "words.toml").read_text("utf-8"))


@cache
def pattern(name: str) -> re.Pattern[str]:
    """One of the table's `patterns`."""
    return re.compile(word_table()["patterns"][name])


@cache
def main_parts() -> frozenset[str]:
    """The words that mark the part of a divided village which carries it on, in any language."""
    listed = (lists["language"].get("main_parts", "") for lists in _languages().values())
    return frozenset(" ".join(listed).split())


def letters_of_a_province(archive: str) -> str:
    """What an archive's acronym has of its province's name, if it has such a name.

    >>> letters_of_a_province("ДАХмО"), letters_of_a_province("ЦДІАК")
    ('хм', '')
    """
    acronyms = (lists["language"].get("acronyms") for lists in _languages().values())
    found = (re.search(each, archive) for each in acronyms if each)
    return next((each[1].lower() for each in found if each), "")


@cache
def _languages() -> dict[str, Any]:
    return {name: lists for name, lists in word_table().items() if name not in _SHARED_SECTIONS}


_Entries = dict[str, list[tuple[str, str | TypeWord]]]


@cache
def _entries() -> tuple[_Entries, _Entries]:
    """The senses of each whole word, and of each stem, with their languages."""
    exact: _Entries = defaultdict(list)
    stems: _Entries = defaultdict(list)

    def add(form: str, lang: str, sense: str | TypeWord) -> None:
        (stems if form.endswith("*") else exact)[form.rstrip("*")].append((lang, sense))

    def add_forms(forms: str, model: TypeWord) -> None:
        singular, plural, of_a_body = (*forms.split("|"), "", "")[:3]
        for group, word in (
            (singular, model),
            (plural, model._replace(plural=True)),
            (of_a_body, model._replace(of_a_body=True)),
        ):
            for form in group.split():
                short = form.endswith(".") or "-" in form or len(form) < 4
                add(form, model.lang, word._replace(abbreviated=short))

    for lang, lists in _languages().items():
        for word, forms in lists["settlements"].items():
            add_forms(forms, TypeWord(word, lang, 0, False, False, False))
        for word, entry in lists["units"].items():
            found = _UNIT_ENTRY.fullmatch(entry)
            assert found, f"words.toml: the unit “{word}” needs a level and a colon"
            level = int(found[2]) if found[2].isdigit() else None
            unit = TypeWord(word, lang, level, True, False, False, found[3] or "", bool(found[1]))
            add_forms(found[4], unit._replace(leads=language_rules(lang).units_lead))
        for role, words in lists.items():
            if isinstance(words, str) and role not in _PHRASES:
                for form in words.split():
                    add(form, lang, role)
    return dict(exact), dict(stems)

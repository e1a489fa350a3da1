"""Cuts a description into words and marks, each with its meaning and its place in the text."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache

from msgspec import Struct

from archgraph.curate.descriptions.dictionaries import UNKNOWN, Entry, look_up
from archgraph.curate.descriptions.lexicon import (
    Meaning,
    adjective_in,
    is_cyrillic,
    is_mostly_cyrillic,
    meaning_of,
    pattern,
    word_table,
)
from archgraph.names.folding import fold
from archgraph.names.vocabulary import vocabulary

_LETTERS = r"(?:[^\W\d_]+[\u0300-\u036f\u00ad]*)+"
_SMALL, _CAPITAL = pattern("small_cyrillic").pattern, pattern("capital_cyrillic").pattern
# A hyphen or an apostrophe. A scanner may have put a space on one side of it.
_INNER_MARK = rf"""(?:
    [-‐‑'’ʼ`"/]
  | (?:[-‐‑]\s+|\s[-‐‑])(?={_SMALL}|[a-z])
  | \s[’ʼ](?={pattern("after_an_apostrophe").pattern})
    # The first part of a compound ends in its linking vowel: Майдано- Олександрівська
  | (?<=\w{{3}}{pattern("linking_vowel").pattern})[-‐‑]\s
    (?={_CAPITAL}\w+{pattern("suffix").pattern})
)"""
_TOKEN = re.compile(
    rf"""
    (?P<word>
        [dlDL]['’](?=[A-ZÉÈÎ])                  # French: d'Orvaux
      | {pattern("glued_type_word").pattern}(?={_CAPITAL}{_SMALL}{{3}})
      | [^\W\d_]/(?={_CAPITAL}|[A-ZŁŚŻ])         # Ростов н/Д
      | (?>{_LETTERS})(?:(?:{_INNER_MARK}|(?<=\b\w)/\s)(?>{_LETTERS}))*
    )(?P<dot>\.)?
    | \d+(?:-[^\W\d_]{{1,3}}\b|(?:[./]\d+)+)?     # 1906, 135-го, 02.01.1935
    | [^\s"«»„“”]
    """,
    re.VERBOSE,
)
_TIDY = str.maketrans({"\u00ad": "", "\u0300": "", "\u0301": "", "‐": "-", "‑": "-"})
_APOSTROPHES = re.compile('[’ʼ`"]')
# Latin letters that typists put in Cyrillic words.
_LOOK_ALIKES = str.maketrans(*word_table()["look_alikes"].values())
_NOTHING = Meaning()
# Where two words may have run together: at a capital, a hyphen or a slash.
_AT_A_CAPITAL = re.compile(f"(?<={_SMALL})(?={_CAPITAL}(?:(?:{_SMALL}|['’ʼ]){{2}}|$))")
_AT_A_MARK = re.compile(r"\s*[-‐‑/]\s*")
# A shorter word that no dictionary has is more likely a name than two words.
_SHORTEST_GLUED = 9
# Stands between two names that have lost the line break between them.
LOST_BREAK = "•"


class Token(Struct, frozen=True, gc=False):
    """A word keeps its dot only if it is an abbreviation or an initial."""

    text: str
    start: int
    end: int
    meaning: Meaning = _NOTHING
    is_word: bool = False
    capitalised: bool = False
    # It is in lower case and in no list of `words.toml`, as most words are.
    is_plain: bool = False
    lang: str = ""

    @property
    def entry(self) -> Entry:
        """What the dictionaries say of it."""
        return look_up(self.text, self.lang) if self.is_word else UNKNOWN

    @property
    def is_initial(self) -> bool:
        return (
            self.is_word
            and self.text.endswith(".")
            and (len(self.text) <= 3 or "initials" in self.meaning.roles)
        )

    @property
    def is_acronym(self) -> bool:
        return self.capitalised and len(self.text.rstrip(".")) > 1 and self.text.isupper()

    def has(self, *roles: str) -> bool:
        """Whether any of these lists of `words.toml` holds it."""
        own = self.meaning.roles
        return bool(own) and not own.isdisjoint(roles)


# Stands before the first token and after the last, so that looking around needs no checks.
EDGE = Token("", 0, 0)


def tokens_of(text: str, lang: str) -> list[Token]:
    cyrillic = is_mostly_cyrillic(text)
    tokens: list[Token] = []
    for found in _TOKEN.finditer(text):
        start = found.start()
        for t in _tokens_in(found[0], bool(found["word"]), lang, cyrillic):
            tokens.append(
                Token(
                    t.text,
                    start + t.start,
                    start + t.end,
                    t.meaning,
                    t.is_word,
                    t.capitalised,
                    t.is_plain,
                    lang,
                )
            )
    return tokens


def word_token(word: str, start: int, end: int, lang: str) -> Token:
    return _token(word, start, end, _meaning(word, lang), lang)


def _token(word: str, start: int, end: int, meaning: Meaning, lang: str) -> Token:
    capitalised = word[0].isupper()
    return Token(word, start, end, meaning, True, capitalised, not (capitalised or meaning), lang)


@lru_cache(maxsize=262_144)
def _tokens_in(written: str, is_word: bool, lang: str, cyrillic: bool) -> tuple[Token, ...]:
    """Of one mark, or one word with its dot. Positions are within it."""
    if not is_word:
        return (Token(written, 0, len(written), meaning_of(written, lang)),)
    *tokens, last = _pieces(written.removesuffix("."), 0, lang, cyrillic)
    if not written.endswith("."):
        return (*tokens, last)
    if _ends_in_an_abbreviation(last, lang):
        name = word_token(last.text[:-1], last.start, last.end - 1, lang)
        short = last.text[-1] + "."
        return (*tokens, name, _token(short, name.end, len(written), meaning_of(short, lang), lang))
    meaning = meaning_of(last.text.lower() + ".", lang)
    is_initial = len(last.text) == 1 or (len(last.text) == 2 and last.text.istitle())
    if meaning or is_initial:
        return (*tokens, _token(last.text + ".", last.start, len(written), meaning, lang))
    return (*tokens, last, Token(".", last.end, len(written)))


def _ends_in_an_abbreviation(word: Token, lang: str) -> bool:
    """As in "с. Дубіївкас. Заморочення", where the next item's type word is glued on."""
    if not (word.capitalised and is_cyrillic(word.text)) or len(word.text) < _SHORTEST_GLUED - 2:
        return False
    is_a_type_word = bool(meaning_of(word.text[-1] + ".", lang).settlement)
    rest = word.text[:-1]
    return is_a_type_word and not word.entry.is_known and rest.lower() in look_up(rest, lang).places


def _pieces(written: str, start: int, lang: str, cyrillic: bool) -> Iterator[Token]:
    """Mostly one word. Text that was pasted from a table has often lost spaces and line breaks."""
    whole = word_token(_tidied(written, cyrillic), start, start + len(written), lang)
    cut = None if whole.meaning else _cut(written, lang)
    if cut is None:
        yield whole
        return
    head_end, tail_start, mark = cut
    yield from _pieces(written[:head_end], start, lang, cyrillic)
    if mark:
        yield Token(mark, start + head_end, start + tail_start)
    yield from _pieces(written[tail_start:], start + tail_start, lang, cyrillic)


def _cut(word: str, lang: str) -> tuple[int, int, str] | None:
    """Where its first word ends and the next starts, and the mark that stands between them."""
    for found in _AT_A_CAPITAL.finditer(word):
        head = _AT_A_MARK.split(word[: found.start()])[-1]
        if _meaning(head, lang).roles == {"first_parts"}:
            continue
        if len(head) > 3 or _meaning(head, lang) or (head.istitle() and len(head) == 3):
            is_a_name = head.istitle() and not only_qualifies(head)
            return found.start(), found.start(), LOST_BREAK if is_a_name else ""
    if not is_cyrillic(word):
        slash = word.find("/")
        return (slash, slash + 1, "/") if 0 < slash < len(word) - 1 else None
    for found in _AT_A_MARK.finditer(word):
        head, tail = word[: found.start()], word[found.end() :]
        if head and tail and _is_a_bullet(head, found[0], tail, lang):
            return found.start(), found.end(), "-"
    return _cut_by_the_dictionary(word, lang)


def _is_a_bullet(head: str, mark: str, tail: str, lang: str) -> bool:
    """Whether a hyphen starts the next item of a list: "рада-Ленковецька", "Вербка -с. Чапля"."""
    if mark == "/":
        return len(head) > 2 and head[-2].isalpha() and tail[0].isupper()
    first_of_tail = _AT_A_MARK.split(tail)[0]
    if _is_a_type_word(head, lang) and head.islower() and len(head) > 2:
        return tail[0].isupper() or _is_a_type_word(first_of_tail, lang)
    if head[0].isupper() or (len(mark) > 1 and look_up(head, lang).is_known and len(head) > 3):
        return first_of_tail.islower() and (
            _is_a_type_word(first_of_tail, lang) or bool(meaning_of(f"{tail}.", lang).settlement)
        )
    return head.islower() and tail[0].isupper() and look_up(head, lang).is_ordinary


def _is_a_type_word(word: str, lang: str) -> bool:
    meaning = _meaning(word, lang)
    of_a_body = meaning.roles & {"governments", "councils", "of_a_village", "of_a_town"}
    return bool(meaning.settlement or meaning.unit or of_a_body)


def _cut_by_the_dictionary(word: str, lang: str) -> tuple[int, int, str] | None:
    """A type word that is glued to another word: "Сивківськасільська", "Фащіївкасело"."""
    if len(word) < _SHORTEST_GLUED or word.isupper() or look_up(word, lang).is_known:
        return None
    for position in range(4, len(word) - 2):
        head, tail = word[:position], word[position:]
        if not (head[-1].isalpha() and tail[0].isalpha() and _is_a_type_word(tail, lang)):
            continue
        is_whole = "/" in tail or look_up(tail, lang).is_known
        is_a_name = head.istitle() and head.lower() in look_up(head, lang).places
        if is_whole and (adjective_in(head) or _is_a_type_word(head, lang) or is_a_name):
            return position, position, ""
    return None


@lru_cache(maxsize=131_072)
def only_qualifies(word: str) -> bool:
    """Whether it is like "Великі" or "Nowa", which are seldom a name by themselves."""
    return fold(word) in vocabulary().qualifiers


def _tidied(word: str, cyrillic: bool) -> str:
    word = "".join(unicodedata.normalize("NFC", word).translate(_TIDY).split())
    word = word.replace('"', "’").replace("`", "’")
    return (
        word.translate(_LOOK_ALIKES) if cyrillic and (len(word) == 1 or is_cyrillic(word)) else word
    )


@lru_cache(maxsize=131_072)
def _meaning(word: str, lang: str) -> Meaning:
    lower = _APOSTROPHES.sub("'", word.lower())
    # The Oder is a river, and only "oder" means "or".
    if word.istitle() and meaning_of(lower, lang).roles == {"also"}:
        return _NOTHING
    if (meaning := meaning_of(lower, lang)) or "-" not in lower:
        return meaning
    # "Свято-Покровська" is as sacred as its first part, and "цер-ква" is a church all the same.
    if "sacred" in meaning_of(lower.partition("-")[0], lang).roles and is_cyrillic(lower):
        return Meaning(frozenset({"sacred"}))
    has_two_names = word.rpartition("-")[2].istitle()
    if len(lower) <= 5 or has_two_names:
        return _NOTHING
    return meaning_of(lower.replace("-", ""), lang)

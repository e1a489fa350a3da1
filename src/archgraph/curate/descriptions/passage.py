"""A text as tokens, with what every finder of phrases asks of it."""

from collections.abc import Sequence
from itertools import pairwise

from archgraph.curate.descriptions.lexicon import adjective_in, is_cyrillic, language_rules, pattern
from archgraph.curate.descriptions.named import Names
from archgraph.curate.descriptions.scanning import Mender
from archgraph.curate.descriptions.tokens import EDGE, Token
from archgraph.names.alphabets import as_roman_numeral

_ORDINAL = pattern("ordinal")
_ROMAN = {"I": "1", "II": "2", "III": "3"}
# Brackets that stand in the middle of a phrase are passed over if they close within so many tokens.
_LONGEST_ASIDE = 10


def has_lost_capitals(tokens: Sequence[Token]) -> bool:
    """Whether capitals say nothing in this text: all letters are capitals, or names lack them."""
    # "с." keeps its lower case even among capitals.
    long_words = [token.text for token in tokens if token.is_word and len(token.text) > 4]
    if len(long_words) > 1 and all(map(str.isupper, long_words)):
        return True
    return any(
        (_is_before_a_small_name(token, after) or _is_small_unit(token, after))
        and is_cyrillic(token.text)
        for token, after in pairwise(tokens)
        if token.meaning.settlement or after.meaning.unit
    )


def _is_before_a_small_name(token: Token, after: Token) -> bool:
    word = token.meaning.settlement
    announces = bool(word and word.abbreviated and not token.has("after_numbers"))
    return announces and after.is_plain and len(after.text) > 2 and not after.entry.is_only_ordinary


def _is_small_unit(token: Token, after: Token) -> bool:
    is_adjective = token.is_plain and adjective_in(token.text.replace("-", ""))
    return bool(is_adjective and after.meaning.unit and after.meaning.unit.abbreviated)


class Passage:
    """A whole text, or what stands in one pair of brackets. `caseless` if its capitals are lost."""

    def __init__(
        self, tokens: Sequence[Token], mender: Mender, names: Names, lang: str, caseless: bool
    ) -> None:
        self.tokens = tokens
        self.mender = mender
        self.names = names
        self.lang = lang
        self.rules = language_rules(lang)
        self.caseless = caseless
        self.has_unit_words = any(token.meaning.unit for token in tokens)

    def __getitem__(self, position: int) -> Token:
        return self.tokens[position] if 0 <= position < len(self.tokens) else EDGE

    def part(self, start: int, end: int) -> "Passage":
        return Passage(self.tokens[start:end], self.mender, self.names, self.lang, self.caseless)

    def spelled(self, tokens: Sequence[Token]) -> str:
        """The name that these tokens make, with its capitals restored."""
        words = [_ORDINAL.sub(r"\1", token.text) for token in tokens if token.text != "-"]
        if len(words) > 1:
            words[-1] = _ROMAN.get(as_roman_numeral(words[-1]), words[-1])
        words = [self.mender.without_stray_hyphens(word) for word in words]
        if self.caseless and (is_cyrillic(words[0]) or words[0].isupper()):
            words = [_with_capitals(word) for word in words]
        return " ".join(words).replace("/ ", "/")

    def is_loaded(self, start: int, end: int) -> bool:
        """Whether a gazetteer has a place with the very name that these tokens make."""
        return self.names.has_exact_name(self.spelled(self.tokens[start:end]))

    def past_ordinal(self, position: int) -> int:
        """After the number that tells a village from its namesake: "Іванівка 2-га", "Хотень I"."""
        has_a_hyphen = self[position].text == "-" and self[position - 1].end == self[position].start
        start = position + 1 if has_a_hyphen else position
        number, after = self[start], self[start + 1]
        # In "с. Руда 2 книги" it counts something else.
        stands_alone = not after.is_word or (after.capitalised and number.text.isdigit())
        is_small = as_roman_numeral(number.text) in _ROMAN or number.text in _ROMAN.values()
        is_ordinal = (is_small and stands_alone) or _ORDINAL.fullmatch(number.text)
        return start + 1 if is_ordinal else position

    def opens_a_sentence(self, position: int) -> bool:
        before = self[position - 1]
        return before is EDGE or before.text in (".", "!", "?", "|")

    def past_brackets(self, position: int) -> int:
        """The position after a short aside that opens here; or else this very position."""
        if self[position].text == "(":
            for close in range(position + 1, position + _LONGEST_ASIDE):
                if self[close].text == ")":
                    return close + 1
        return position

    def past(self, position: int, *roles: str) -> int:
        """The position after a word with one of these roles; or else this very position."""
        return position + 1 if self[position].has(*roles) else position

    def past_initial(self, position: int) -> int:
        """The position after the short first part of "В. Любаша" or "Нов.-Волинський"."""
        token = self[position]
        if not (token.is_initial and token.capitalised):
            return position
        return position + (2 if self[position + 1].text == "-" else 1)


def _with_capitals(word: str) -> str:
    """Each part of "кам’янець-подільський" gets a capital, but not the "на" of "ростов-на-дону"."""
    parts = word.lower().split("-")
    inner = range(1, len(parts) - 1)
    return "-".join(
        part if number in inner and len(part) < 4 else part[:1].upper() + part[1:]
        for number, part in enumerate(parts)
    )

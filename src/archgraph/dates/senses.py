"""What a word means beside its neighbours: "c." is a century in "19th c.", but not in "c. 1850".

Each function here settles one kind of token. It gives the kind that is meant, or `FILLER` if the
token adds nothing. A token that stays unsettled fits no rule, so its date is refused.
"""

from collections.abc import Callable
from typing import NamedTuple

from archgraph.dates import words
from archgraph.dates.calendars import FIRST_BYZANTINE_YEAR, FIRST_WORLD_YEAR, LAST_HIJRI_YEAR
from archgraph.dates.kinds import DASHES, ERAS, LIMITS, NUMERALS, QUALIFIERS, Kind, Token
from archgraph.dates.words import listed

_SMALL_NUMBERS = (Kind.NUMBER, Kind.ROMAN)
_CENTURY_WORDS = (Kind.CENTURY, Kind.CENTURY_OR_FILLER, Kind.CENTURY_OR_ABOUT)
_FRACTIONS = (Kind.FRACTION, Kind.HALF_OR_HIJRI)
_COMPARISONS = (Kind.AFTER, Kind.BEFORE, Kind.SINCE, Kind.LATER, Kind.EARLIER)
_DATE_PARTS = NUMERALS | {Kind.MONTH, Kind.SEASON, Kind.STRETCH, Kind.ORDINAL, Kind.LETTER}
_EDGE = Token(Kind.COMMA)


class _Position(NamedTuple):
    """A token among the others. Those before it are settled already."""

    tokens: list[Token]
    at: int

    def token(self, offset: int = 0) -> Token:
        """Its neighbour so many steps away. Beyond the ends of the text there are commas."""
        at = self.at + offset
        return self.tokens[at] if 0 <= at < len(self.tokens) else _EDGE

    def kind(self, offset: int) -> Kind:
        return self.token(offset).kind

    def date_follows(self, offset: int = 1) -> bool:
        while self.kind(offset) in QUALIFIERS or self.kind(offset) is Kind.CENTURY_OR_ABOUT:
            offset += 1
        return self.kind(offset) in _DATE_PARTS


def with_senses_settled(tokens: list[Token]) -> list[Token]:
    """Settles the tokens in place, from left to right, and drops those that add nothing."""
    at = 0
    while at < len(tokens):
        token = tokens[at]
        kind = _SENSES[token.kind](_Position(tokens, at)) if token.kind in _SENSES else None
        if kind is Kind.FILLER:
            del tokens[at]
        elif kind is None or kind is token.kind:
            at += 1
        else:
            # The new kind may have senses of its own, so the token is looked at again.
            value = words.months()[token.text] if kind is Kind.MONTH else token.value
            tokens[at] = Token(kind, value, token.text)
    return tokens


def _letter(here: _Position) -> Kind | None:
    """A Roman number in “12.x.1850” and “v век”; “and” in “1850 і 1860”; Hijri in “1317 х.”."""
    letter, before, after = here.token(), here.kind(-1), here.kind(1)
    day_ends_date = after is Kind.NUMBER and here.kind(2) in (Kind.COMMA, *DASHES, *QUALIFIERS)
    if (before, after) == (Kind.NUMBER, Kind.YEAR) or (before is Kind.YEAR and day_ends_date):
        return Kind.ROMAN
    if after in _CENTURY_WORDS or after in _FRACTIONS:
        return Kind.ROMAN
    if before is Kind.CENTURY and here.kind(-2) not in _SMALL_NUMBERS:
        return Kind.ROMAN
    in_range = after in (*DASHES, Kind.SLASH) and here.kind(2) in (Kind.ROMAN, Kind.LETTER)
    if in_range or (before in (*DASHES, Kind.SLASH) and here.kind(-2) is not Kind.YEAR):
        return Kind.ROMAN
    after_hijri_year = before is Kind.YEAR and here.token(-1).value <= LAST_HIJRI_YEAR
    if after_hijri_year and letter.text in words.listed("hijri_or_roman_ten"):
        return Kind.HIJRI
    leads_to_a_date = before is not Kind.YEAR and after in (Kind.MONTH, Kind.NUMBER)
    if leads_to_a_date and letter.text in words.listed("in_or_roman_five"):
        return Kind.FILLER
    if letter.value != 1 or here.at == 0:
        return None
    if before in LIMITS or before in (Kind.ABOUT, Kind.COMMA, Kind.OPEN, Kind.AND, Kind.OR):
        return Kind.ROMAN
    return None if after is Kind.COMMA else Kind.AND


def _and_or_filler(here: _Position) -> Kind:
    """Dutch “en” and Slovenian “in” join two dates. Elsewhere both only lead to one."""
    before, after = here.kind(-1), here.kind(1)
    ends_a_date = before in (Kind.YEAR, Kind.ROMAN, Kind.CENTURY, Kind.SEVERAL_YEARS)
    if ends_a_date and (after in _COMPARISONS or (here.date_follows() and after is not Kind.MONTH)):
        return Kind.AND
    return Kind.AND if before is after and before in (Kind.NUMBER, Kind.MONTH) else Kind.FILLER


def _and(here: _Position) -> Kind | None:
    """It parts a list, unless it belongs to “between”, to a turn, or to “and later”."""
    if _or(here):
        return Kind.FILLER
    for token in reversed(here.tokens[: here.at]):
        if token.kind in (Kind.BETWEEN, Kind.TURN):
            return Kind.PAIRED_AND
        if token.kind in (Kind.PAIRED_AND, Kind.DASH, Kind.UNTIL, Kind.AND):
            break
    # Hungarian puts "between" last: "1850 és 1860 között".
    for offset in range(1, len(here.tokens) - here.at):
        if here.kind(offset) in (Kind.COMMA, Kind.AND):
            break
        if here.kind(offset) is Kind.BETWEEN and not here.date_follows(offset + 1):
            return Kind.PAIRED_AND
    return None


def _or(here: _Position) -> Kind | None:
    """“1956 or later” and “on or after 1956” say no more than “after”, which includes 1956."""
    if here.kind(1) in _COMPARISONS and (here.at == 0 or not here.date_follows(2)):
        return Kind.FILLER
    # "Або 1731, або 1734".
    repeated = here.at == 0 and sum(token.kind is Kind.OR for token in here.tokens) > 1
    return Kind.EITHER if repeated and here.token().kind is Kind.OR else None


def _later_or_earlier(here: _Position) -> Kind | None:
    """Only after its date: “the later 1850s” are not after the 1850s."""
    if here.at == 0 or here.date_follows():
        return None
    return Kind.AFTER if here.token().kind is Kind.LATER else Kind.BEFORE


def _limit(here: _Position) -> Kind | None:
    """“Before”, “after”, “since” and “until”, where they are only a part of a phrase."""
    kind, before, after = here.token().kind, here.kind(-1), here.kind(1)
    leads = here.token().text not in words.listed("only_after_a_date")
    if leads and after is Kind.CE and not here.date_follows(2):
        # "1812 по Р.Х.", "44 before our era".
        if kind is Kind.BEFORE:
            here.tokens[here.at + 1] = here.token(1)._replace(kind=Kind.BCE)
        return Kind.FILLER
    if kind not in (Kind.BEFORE, Kind.UNTIL):
        return None
    doubled = before in (Kind.BEFORE, Kind.UNTIL)  # až do 1850
    to_present = before in DASHES and after is Kind.PRESENT  # 1850 – по теперішній час
    article = (before, kind, after) == (Kind.CENTURY, Kind.UNTIL, Kind.ROMAN)  # secolele al XIX-lea
    ordinal_article = article and here.kind(-2) not in _SMALL_NUMBERS
    return Kind.FILLER if doubled or to_present or ordinal_article else None


def _century_or_filler(here: _Position) -> Kind:
    """“XIX w.” is a century, and “w 1850” is “in 1850”."""
    return Kind.CENTURY if here.kind(-1) in _SMALL_NUMBERS else Kind.FILLER


def _century_or_about(here: _Position) -> Kind:
    """“19th c.” and “19th-c.” are centuries; “c. 1850” and “5-c. 1850” are not."""
    if here.kind(-1) is Kind.HYPHEN and here.kind(-2) in _SMALL_NUMBERS:
        if here.kind(1) in (Kind.YEAR, Kind.NUMBER):
            return Kind.ABOUT
        here.tokens[here.at - 1] = here.token()._replace(kind=Kind.CENTURY)
        return Kind.FILLER
    return Kind.CENTURY if here.kind(-1) in _SMALL_NUMBERS else Kind.ABOUT


def _old_style(here: _Position) -> Kind | None:
    """“ст. ст.” is also the plural of “ст.”, century: “XVIII–XIX ст. ст.”."""
    dated = any(token.kind in (Kind.YEAR, Kind.MONTH) for token in here.tokens)
    plural = (
        here.token().text in listed("old_style_or_centuries") and here.kind(-1) in _SMALL_NUMBERS
    )
    return Kind.CENTURY if plural and not dated else None


def _decade_or_filler(here: _Position) -> Kind:
    """“Années 1880” is a decade, and “années 1880-1885” only years."""
    joined = here.kind(2) in (*DASHES, Kind.SLASH, Kind.UNTIL, Kind.AND)
    listed = here.kind(2) is Kind.COMMA and here.at + 2 < len(here.tokens)
    alone = here.kind(1) in (Kind.YEAR, Kind.NUMBER) and not joined and not listed
    return Kind.DECADE if alone else Kind.FILLER


def _decade(here: _Position) -> Kind | None:
    """The ending of a decade may be that of a day or a century: “10-е мая”, “20e siècle”."""
    if here.kind(-1) is Kind.DECADE:
        return Kind.FILLER
    if here.kind(-1) is not Kind.NUMBER:
        return None
    of_day = here.kind(1) is Kind.MONTH or (here.kind(1), here.kind(2)) == (Kind.ROMAN, Kind.YEAR)
    in_range = here.kind(1) in (*DASHES, Kind.SLASH) and here.kind(2) in _SMALL_NUMBERS
    word_at = 1
    if in_range:
        word_at = 4 if here.kind(3) is Kind.DECADE else 3
    return Kind.FILLER if of_day or here.kind(word_at) in _CENTURY_WORDS else None


def _hyphen(here: _Position) -> Kind | None:
    """It joins words in “pre-1917”, “mid-1850s” and “19th-century”, but not in “early-mid”."""
    before, after = here.kind(-1), here.kind(1)
    prefixed = before in (Kind.BEFORE, Kind.AFTER, Kind.ABOUT) and here.kind(-2) not in NUMERALS
    of_stretch = before is Kind.STRETCH and after not in (Kind.STRETCH, Kind.ORDINAL)
    of_century = after is Kind.CENTURY and before in _SMALL_NUMBERS and here.kind(2) not in NUMERALS
    return Kind.FILLER if prefixed or of_stretch or of_century else None


def _stretch(here: _Position) -> Kind | None:
    """“сер.” is the middle of something, but after a day it is August."""
    is_month = here.kind(-1) is Kind.NUMBER and here.token().text in words.months()
    return Kind.MONTH if is_month else None


def _month_or_word(here: _Position) -> Kind | None:
    """“12 лист 1850” is in November, but “лист 1850” may be a letter of 1850."""
    return Kind.MONTH if Kind.NUMBER in map(here.kind, (-2, -1, 1)) else None


def _half_or_hijri(here: _Position) -> Kind | None:
    """“2. H. 19. Jh.” is a half, and “1300 H.” a year of the Hijra."""
    which = here.token(-1)
    if which.kind in (*_SMALL_NUMBERS, Kind.ORDINAL) and which.value <= 2 and which.text[0] != "0":
        return Kind.FRACTION
    return Kind.HIJRI if here.kind(-1) in (Kind.YEAR, Kind.NUMBER) else None


def _creation_or_filler(here: _Position) -> Kind:
    """“5650 AM” is a year of the world, and German “am 3. Mai” only leads to a day."""
    beside = (here.token(-1), here.token(1))
    of_world = any(each.kind is Kind.YEAR and each.value >= FIRST_WORLD_YEAR for each in beside)
    return Kind.CREATION if of_world else Kind.FILLER


def _bce_or_corrected(here: _Position) -> Kind:
    """Hungarian “i. e. 500” is before the era, and “1850 [i.e. 1851]” is a correction."""
    before = -2 if here.kind(-1) in (Kind.OPEN, Kind.COMMA) else -1
    opens_clause = before == -2 and here.kind(-1) is Kind.COMMA
    if opens_clause and any(token.kind is Kind.BCE for token in here.tokens):
        return Kind.BCE
    follows_date = here.kind(before) in _DATE_PARTS or here.kind(before) in (Kind.DOUBT, Kind.HIJRI)
    return Kind.CORRECTED if follows_date and here.date_follows() else Kind.BCE


def _or_or_filler(here: _Position) -> Kind:
    """Dutch “1731 of 1734” is either year. English “the 1st of May” is one date."""
    return Kind.OR if here.kind(-1) is here.kind(1) is Kind.YEAR else Kind.FILLER


def _season(here: _Position) -> Kind | None:
    """“Лето” is summer, but in “лета 7150” and “лета 1812 от Р.Х.” it is a year."""
    if here.token().text not in words.listed("summers_or_years"):
        return None
    if any(token.kind in ERAS for token in here.tokens):
        return Kind.FILLER
    of_world = here.kind(1) is Kind.YEAR and here.token(1).value >= FIRST_BYZANTINE_YEAR
    return Kind.CREATION if of_world else None


def _present(here: _Position) -> Kind | None:
    """“To date” is the present, and “date 1850” only leads to one."""
    labels = here.date_follows() or here.kind(-1) is Kind.YEAR
    may_be_label = here.token().text in words.listed("present_or_label")
    return Kind.FILLER if may_be_label and labels else None


_SENSES: dict[Kind, Callable[[_Position], Kind | None]] = {
    Kind.LETTER: _letter,
    Kind.AND_OR_FILLER: _and_or_filler,
    Kind.AND: _and,
    Kind.OR: _or,
    Kind.LATER: _later_or_earlier,
    Kind.EARLIER: _later_or_earlier,
    Kind.CENTURY_OR_FILLER: _century_or_filler,
    Kind.CENTURY_OR_ABOUT: _century_or_about,
    Kind.OLD_STYLE: _old_style,
    Kind.DECADE_OR_FILLER: _decade_or_filler,
    Kind.DECADE: _decade,
    Kind.HYPHEN: _hyphen,
    Kind.STRETCH: _stretch,
    Kind.MONTH_OR_WORD: _month_or_word,
    Kind.HALF_OR_HIJRI: _half_or_hijri,
    Kind.CREATION_OR_FILLER: _creation_or_filler,
    Kind.BCE_OR_CORRECTED: _bce_or_corrected,
    Kind.OR_OR_FILLER: _or_or_filler,
    Kind.SEASON: _season,
    Kind.PRESENT: _present,
    **dict.fromkeys(LIMITS, _limit),
}

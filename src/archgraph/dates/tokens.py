"""From the text of a date to its tokens. A word that is not known is refused by name."""

import re
from collections.abc import Iterator

from archgraph.dates import words
from archgraph.dates.calendars import LAST_HIJRI_YEAR, LAST_REPUBLICAN_YEAR
from archgraph.dates.kinds import Kind, Token
from archgraph.dates.notations import in_usual_notation, with_hebrew_numbers_in_figures
from archgraph.dates.senses import with_senses_settled
from archgraph.errors import InvalidValueError

_MARKS = {
    mark: Token(kind, 0, mark)
    for kind, marks in {
        Kind.ABOUT: "~ % ≈",
        Kind.DOUBT: "?",
        Kind.BEFORE: "<",
        Kind.AFTER: ">",
        Kind.HYPHEN: "-",
        Kind.DASH: "–",
        Kind.SLASH: "/",
        Kind.DOTS: "..",
        Kind.OPEN: "(",
        Kind.CLOSE: ")",
        Kind.COMMA: ", ; |",
        Kind.GLOSS: "=",
        Kind.FILLER: "[ ] { } '",
    }.items()
    for mark in marks.split()
}
_PIECE = re.compile(
    r"(?P<masked>\d{3}[xuх]|\d\d[xuх]{2}|\d[xuх]{3})(?![^\W\d])"
    r"|(?P<signed>(?:(?<![^\[/,;– ])|(?<=\.\.))(?:-\d{1,4}|y-\d{5,6}))(?!\.?\d)"
    r"|(?P<number>\d+)|(?P<word>[^\W\d_]+)|\.\.|[^\s.]"
)
_ENDING = re.compile(r"([-']?)([^\W\d_]+)")
# Day numbers have room for years of six digits before the era, but not of seven.
_LONGEST_YEAR = 6


def tokenise(typed: str) -> list[Token]:
    """The tokens that bear on the date, each with one meaning."""
    text = typed.strip()
    if not text.isascii():
        text = with_hebrew_numbers_in_figures(text)
    tokens: list[Token] = []
    previous = _MARKS[","]
    for token in _tokens(in_usual_notation(words.plain(text))):
        if _may_be_republican_year(token) and previous.text in words.listed("republican_year"):
            written = f"{previous.text} {token.text}"
            tokens.append(Token(Kind.YEAR, token.value, written, "republican"))
        elif token.kind is Kind.ROMAN and _may_be_a_word(token, previous, tokens, typed):
            tokens.append(token._replace(kind=Kind.LETTER))
        elif token.text in words.listed("hijri_or_christ") and _is_ukrainian_hijri(
            token, previous, typed
        ):
            tokens.append(token._replace(kind=Kind.HIJRI))
        elif token.kind is not Kind.FILLER:
            tokens.append(token)
        previous = token
    return with_senses_settled(tokens)


def _tokens(text: str) -> Iterator[Token]:
    pieces = list(_PIECE.finditer(text))
    texts = [piece[0] for piece in pieces]
    read_up_to = square_brackets = 0
    for position, piece in enumerate(pieces):
        if piece.start() < read_up_to:
            continue
        written = piece[0]
        square_brackets += {"[": 1, "]": -1}.get(written, 0)
        if piece.lastgroup == "masked":
            yield Token(Kind.MASKED_YEAR, int(written.rstrip("xuх")), written)
        elif piece.lastgroup == "signed":
            yield Token(Kind.YEAR, int(written.lstrip("y")), written)
        elif written == ".." and square_brackets > 0:
            yield Token(Kind.SOMETIME, 0, written)
        elif phrase := _phrase_at(texts, position):
            length, token = phrase
            read_up_to = pieces[position + length - 1].end()
            yield token
        elif written in _MARKS:
            yield _MARKS[written]
        else:
            dotted = text.startswith(".", piece.end())
            token = _number(written) if piece["number"] else _word(written, dotted)
            yield token
            ending = _ENDING.match(text, piece.end())
            if ending and _is_ending_of(token, ending):
                read_up_to = ending.end()
                if _makes_a_decade(token, ending[2]):
                    yield Token(Kind.DECADE, 0, ending[2])


def _phrase_at(texts: list[str], start: int) -> tuple[int, Token] | None:
    """The longest listed phrase that starts here: how many pieces it has, and its token."""
    for pieces, token in words.phrases().get(texts[start], ()):
        if texts[start : start + len(pieces)] == pieces:
            return len(pieces), token
    return None


def _number(digits: str) -> Token:
    if len(digits) > _LONGEST_YEAR:
        raise InvalidValueError(f"{digits[:20]} is neither a year nor a day")
    return Token(Kind.YEAR if len(digits) > 2 else Kind.NUMBER, int(digits), digits)


def _word(word: str, dotted: bool) -> Token:
    if value := words.roman_number(word):
        return Token(Kind.ROMAN, value, word)
    if month := words.months().get(word):
        doubtful = not dotted and word in words.listed("months_or_words")
        return Token(Kind.MONTH_OR_WORD if doubtful else Kind.MONTH, month, word)
    raise InvalidValueError(f"“{word[:40]}” is not known as a part of a date")


def _is_ending_of(token: Token, ending: re.Match[str]) -> bool:
    """Whether the letters belong to the number, as in "19th", "1850-го" and "1880s"."""
    joint, letters = ending.groups()
    if token.kind is Kind.YEAR:
        if letters in words.listed("decade_endings"):
            # "1850-1855-х рр." is usual, but "1855s" means nothing.
            fits_any_year = joint == "-" or letters in words.listed("endings_of_any_year")
            return fits_any_year or token.value % 10 == 0
        return letters in words.listed("year_endings")
    lists = ("decade_endings", "year_endings", "ordinal_endings")
    is_number = token.kind in (Kind.NUMBER, Kind.ROMAN)
    return is_number and any(letters in words.listed(name) for name in lists)


def _makes_a_decade(token: Token, ending: str) -> bool:
    is_round = token.kind is not Kind.ROMAN and token.value % 10 == 0
    return is_round and ending in words.listed("decade_endings")


def _may_be_republican_year(token: Token) -> bool:
    return token.kind in (Kind.ROMAN, Kind.NUMBER) and 0 < token.value <= LAST_REPUBLICAN_YEAR


def _is_ukrainian_hijri(token: Token, previous: Token, typed: str) -> bool:
    """“Р.Х.” is the birth of Christ. In small letters, right after its year, it is “рік хіджри”."""
    is_year = previous.kind is Kind.YEAR and previous.value <= LAST_HIJRI_YEAR
    return is_year and not any(letter in typed for letter in token.text.upper().split())


def _may_be_a_word(roman: Token, previous: Token, earlier: list[Token], typed: str) -> bool:
    """One letter may be a word or an abbreviation: "1850 і 1860", "v. 1850", "1317 г. Х."."""
    if len(roman.text) > 1:
        return False
    after_year = bool(earlier) and earlier[-1].kind is Kind.YEAR
    may_mean_hijra = roman.text in words.listed("hijri_or_roman_ten")
    if after_year and (previous.kind is Kind.FILLER or may_mean_hijra):
        return True
    # A capital is a number, except in a text that is all capitals: "1850 І 1860 РР.".
    shouted_and = roman.value == 1 and after_year and not typed.rstrip(". ").endswith("I")
    return shouted_and or roman.text in words.words_in(typed)

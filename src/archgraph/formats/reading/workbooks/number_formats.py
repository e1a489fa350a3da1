"""What a cell's number format adds to its meaning: 7 as `0007`, a day as its year alone.

This is not what a spreadsheet prints. That would round a latitude, put commas into a population,
and drop the century from `Mar-21`. Nothing is rounded here, and dates are written as in ISO 8601.
"""

import operator
import re
from dataclasses import dataclass
from datetime import date, datetime, time
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"?|\\(?P<escaped>.)|[_*].|\[(?P<bracket>[^\]]*)\]'
    r"|(?P<sign>general|am/pm|a/p|e[+-]|.)",
    re.IGNORECASE | re.DOTALL,
)
_CONDITION = re.compile(r"(<=|>=|<>|<|>|=) *(-?\d+(?:\.\d+)?)")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_DIGIT_PLACES = ("0", "#", "?")
_MINUTES = re.compile(r"(?<=h)m{1,2}|m{1,2}(?=s)")
_FRACTION = re.compile(r"[0#?]/([0#?]+|\d+)")
# Excel allows no longer one.
_LONGEST_CODE = 255


class _Token(NamedTuple):
    """Either a sign that stands for something, or text to be shown as it is."""

    sign: str = ""
    text: str = ""


@dataclass(frozen=True)
class _Section:
    """One of the parts of a format that semicolons separate."""

    tokens: tuple[_Token, ...]
    condition: tuple[str, float] | None
    signs: str

    @property
    def is_blank(self) -> bool:
        return not any(token.sign or token.text.strip() for token in self.tokens)

    def holds_for(self, number: float) -> bool:
        if self.condition is None:
            return True
        comparison, bound = self.condition
        return bool(_COMPARISONS[comparison](number, bound))


class NumberFormat:
    """A format code of Excel, such as `"A-"000` or `mmm-yy`. Get one from `number_format`."""

    def __init__(self, code: str) -> None:
        sections = _sections(code[:_LONGEST_CODE])
        has_text = len(sections) > 3 or "@" in sections[-1].signs
        self._text = sections[-1] if has_text else None
        self._numbers = sections[:-1] if has_text else sections
        signs = self._numbers[0].signs if self._numbers else ""
        letters = _MINUTES.sub("", re.sub(r"general|am/pm|a/p|e[+-]|[^a-z]", "", signs))
        # Which of "y", "m" and "d" it shows.
        self._date_parts = {part for part in "ymd" if part in letters}
        self._shows_time = "h" in letters or "s" in letters
        # The commonest format of codes, which is worth a short cut.
        self._zeros = len(code) if set(code) == {"0"} else 0
        self.is_date = bool(self._date_parts) or self._shows_time
        self.is_yearless = bool(self._date_parts) and "y" not in self._date_parts
        # `;;;` is the usual way to hide a single cell.
        self.hides_numbers = bool(code and self._numbers) and all(
            section.is_blank for section in self._numbers
        )
        self.hides_text = self._text is not None and self._text.is_blank

    @property
    def matters(self) -> bool:
        """Whether any cell reads otherwise than it would with no format."""
        if self.hides_numbers or self.hides_text or self.show_text("x") != "x":
            return True
        if self.is_date:
            return len(self._date_parts) in (1, 2)
        return any(self.show_number(each) != plain(each) for each in (0.5, 1.0, 1e12))

    def show_text(self, text: str) -> str:
        if self._text is None or "@" not in self._text.signs:
            return text
        return "".join(text if t.sign == "@" else t.text for t in self._text.tokens).strip()

    def show_date(self, day: date) -> str:
        if self._date_parts == {"y"}:
            return f"{day.year:04}"
        if self._date_parts == {"y", "m"}:
            return f"{day.year:04}-{day.month:02}"
        return plain(day)

    def show_number(self, number: float) -> str:
        written = plain(number)
        if self._zeros and written.isdecimal():
            return written.zfill(self._zeros)
        section = next((each for each in self._numbers if each.holds_for(number)), None)
        if section is None or self.is_date or number < 0 or not written[-1].isdigit():
            return written
        if "e" in written or "e+" in section.signs or "e-" in section.signs:
            return written
        if "%" in section.signs:
            written = plain(float(f"{number * 100:.15g}"))
        if fraction := _FRACTION.search(section.signs):
            return _as_fraction(number, fraction[1], mixed=" " in section.signs.strip())
        return _filled(section.tokens, written)


@lru_cache(maxsize=1024)
def number_format(code: str) -> NumberFormat:
    return NumberFormat(code)


def plain(value: object) -> str:
    """A cell's value where it has no format."""
    if isinstance(value, float):
        # Spreadsheets show fifteen digits; the rest is the noise of their arithmetic.
        return str(int(value)) if value.is_integer() else f"{value:.15g}"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, datetime) and value.time() == time():
        value = value.date()
    return value.isoformat() if isinstance(value, (date, time)) else str(value)


def _sections(code: str) -> list[_Section]:
    sections = []
    tokens: list[_Token] = []
    condition = None
    for found in (*_TOKEN.finditer(code), None):
        if found is None or found["sign"] == ";":
            signs = "".join(t.sign or " " for t in tokens if t.sign or t.text.isspace())
            sections.append(_Section(tuple(tokens), condition, signs))
            tokens, condition = [], None
        elif (bracket := found["bracket"]) is not None:
            if compared := _CONDITION.fullmatch(bracket):
                condition = compared[1], float(compared[2])
            elif bracket.startswith("$"):
                # A currency, and after the dash a locale.
                tokens.append(_Token(text=bracket[1:].partition("-")[0]))
            elif re.fullmatch("(?i)h+|m+|s+", bracket):
                # Elapsed time.
                tokens.append(_Token("h"))
        elif sign := found["sign"]:
            stands_for_something = sign.isascii() and (sign[0].isalnum() or sign in "#?@.,")
            if stands_for_something:
                tokens.append(_Token(sign.lower()))
            else:
                tokens.append(_Token(sign if sign in "%/" else "", sign))
        else:
            tokens.append(_Token(text=found["quoted"] or found["escaped"] or ""))
    return sections


def _filled(tokens: tuple[_Token, ...], written: str) -> str:
    """The number's digits in their places. A whole number gets no decimals, so 1880 is a year."""
    signs = [token.sign for token in tokens]
    if "general" in signs:
        return "".join(written if t.sign == "general" else t.text for t in tokens).strip()
    point = signs.index(".") if "." in signs else len(signs)
    places = [n for n, sign in enumerate(signs[:point]) if sign in _DIGIT_PLACES]
    if not places:
        return written
    whole, _, decimals = written.partition(".")
    texts = [token.text for token in tokens]
    if _groups_thousands(tokens, places):
        texts[places[0] : places[-1]] = [""] * (places[-1] - places[0])
    for place in reversed(places):
        digits = whole if place == places[0] else whole[-1:]
        whole = whole.removesuffix(digits)
        texts[place] = digits or ("0" if signs[place] == "0" else "")
    if decimals:
        texts[places[-1]] += "." + decimals.ljust(signs[point:].count("0"), "0")
    return "".join(texts).strip()


def _groups_thousands(tokens: tuple[_Token, ...], places: list[int]) -> bool:
    """As `# ##0` does, which is how `#,##0` is written where a space separates thousands."""
    between = {token.text for token in tokens[places[0] : places[-1]]}
    return tokens[places[0]].sign == "#" and between <= {"", " ", "\xa0"}


def _as_fraction(number: float, denominator: str, mixed: bool) -> str:
    """File "12 1/2" is kept as 12.5, with a format that shows it as it was typed."""
    largest = int(denominator) if denominator.strip("0#?") else 10 ** len(denominator) - 1
    fraction = Fraction(number).limit_denominator(max(largest, 1))
    if fraction.denominator == 1 or abs(fraction - number) > 1e-9:
        return plain(number)
    whole, rest = divmod(fraction, 1)
    return f"{whole} {rest}" if whole and mixed else str(fraction)

"""The text of one cell or heading."""

import re
from collections.abc import Iterable
from functools import lru_cache
from unicodedata import is_normalized, normalize

from archgraph.errors import InvalidValueError

# Joiners stay inside a word, where Persian and the Indic scripts need them.
_UNSEEN = re.compile(
    "\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]"
    "|(?<![\u0600-\u0dff\u2600-\u27bf\ufe0f\U0001f000-\U0001faff])[\u200c\u200d]"
)
_LINE_END = re.compile("(?:_x000D_|\r)\n?|[\x0b\x0c\x85\u2028\u2029]")
_SPACES = re.compile(r"[^\S\n]+")
# What a spreadsheet would take for a formula, or for the escape of one.
_FORMULA = re.compile(r"[\s']*[=+\-@]")
_PLAIN_NUMBER = re.compile(r"-\d+(?:\.\d+)?")
_FORCED_TEXT = re.compile(r'="([^"]*)"')
_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,2})?")


def escaped(text: str) -> str:
    """The text with an apostrophe before it, if a spreadsheet would run it as a formula."""
    return f"'{text}" if _FORMULA.match(text) and not _PLAIN_NUMBER.fullmatch(text) else text


def clean(text: str) -> str:
    """NFC, without stray spaces, invisible characters, or the escape of a formula."""
    text = _SPACES.sub(" ", _UNSEEN.sub("", _LINE_END.sub("\n", text))).strip()
    if text.startswith("'") and _FORMULA.match(text):
        text = text[1:].lstrip()
    elif forced := _FORCED_TEXT.fullmatch(text):
        text = forced[1].strip()
    return normalize("NFC", text)


def looks_clean(joined: str) -> bool:
    """Whether `clean` would change none of these cells, joined by spaces. Far quicker than it."""
    return (
        joined.isprintable()
        and not joined.startswith((" ", "'"))
        and not joined.endswith(" ")
        and "  " not in joined
        and " '" not in joined
        and '="' not in joined
        and is_normalized("NFC", joined)
    )


@lru_cache(maxsize=4096)
def column_name(heading: str) -> str:
    """“Name Kind” is `name_kind`, and “name: UK” is `name:uk`."""
    name, _, qualifier = clean(heading).lower().strip("*#: ").partition(":")
    name = re.sub(r"[\s_-]+", "_", name.strip())
    return f"{name}:{qualifier.strip()}" if qualifier else name


def split_values(text: str, separator: str = "|") -> list[str]:
    """The values in a cell. A backslash before the separator makes it part of a value."""
    if separator not in text:
        return [text] if text else []
    if "\\" not in text:
        return [value for part in text.split(separator) if (value := part.strip())]
    parts = re.split(rf"(?<!\\){re.escape(separator)}", text)
    return [v for part in parts if (v := part.replace(f"\\{separator}", separator).strip())]


def join_values(values: Iterable[str], separator: str = "|") -> str:
    """The cell that `split_values` reads as these values."""
    parts = (value.replace(separator, f"\\{separator}") for value in values)
    return separator.join(f"{part} " if part.endswith("\\") else part for part in parts)


def parse_number(text: str) -> float:
    """A number with a decimal point or a decimal comma."""
    plain = text.replace(",", ".").replace("\uff0e", ".").replace("\u2212", "-").replace(" ", "")
    if len(plain) > 100 or not _NUMBER.fullmatch(plain):
        raise InvalidValueError(f"“{text}” is not a number")
    return float(plain)


def parse_whole_number(text: str) -> int:
    """Spreadsheets also write 3 as “3.0” and “3,00”."""
    if not (number := parse_number(text)).is_integer():
        raise InvalidValueError(f"“{text}” is not a whole number")
    return int(number)

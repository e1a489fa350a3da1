"""Notations that are simpler to turn into others than to teach to the grammar."""

import re
from collections.abc import Callable

from archgraph.dates.days import day_number, iso_day
from archgraph.errors import InvalidValueError

_TIME = (
    r"(?<=\d)(?:t|,? )\d\d?:\d\d(?::\d\d(?:[.,]\d{1,9})?)?(?: ?[ap]m)?"
    r"(?:z| utc|[+-]\d\d:\d\d(?!:)|\+\d\d(?:\d\d)?)?"
)
# After a day or a month's name, “1 988” is no year with a thousands separator.
_THOUSANDS = r"(?<![\d.])(?<!\d )(?<![^\W\d]{3} )(?<![^\W\d]{3}\. )([12])[.,' ](\d{3})(?!\d)"

_REPUBLICAN_MONTHS = (
    *("vendemiaire", "brumaire", "frimaire", "nivose", "pluviose", "ventose"),
    *("germinal", "floreal", "prairial", "messidor", "thermidor", "fructidor"),
)
_REPUBLICAN_YEARS = (
    *("i", "ii", "iii", "iv", "v", "vi", "vii"),
    *("viii", "ix", "x", "xi", "xii", "xiii", "xiv"),
)
_YEAR = rf"(?:{'|'.join(_REPUBLICAN_YEARS)}|1[0-4]|[1-9])\b"
_REPUBLICAN = (
    rf"(?:(?:(?<!\d)(\d\d?)(?:er)? )?({'|'.join(_REPUBLICAN_MONTHS)}) (?:de l')?)?\ban ({_YEAR})"
)
_REPUBLIC = day_number(1792, 9, 22)


def _republican(found: re.Match[str]) -> str:
    """A day, month or year of the French Republic. Its years III, VII and XI were leap years."""
    day, month, number = found.groups()
    year = int(number) if number.isdigit() else _REPUBLICAN_YEARS.index(number) + 1
    first, end = (_REPUBLIC + 365 * (each - 1) + each // 4 for each in (year, year + 1))
    if month:
        first += 30 * _REPUBLICAN_MONTHS.index(month)
        end = first + 30
    if not day:
        return f"[{iso_day(first)}..{iso_day(end - 1)}]"
    if not 1 <= int(day) <= 30:
        raise InvalidValueError(f"that month has no day {day}")
    return f"{iso_day(first + int(day) - 1)}"


def _double_year(found: re.Match[str]) -> str:
    """Until 1752 the English year began on 25 March: “12 Feb 1745/6” is Old Style, in 1746."""
    following = str(int(found[2]) + 1)
    return f"{found[1]}{following} os" if following.endswith(found[3]) else found[0]


_RULES: tuple[tuple[str, str | Callable[[re.Match[str]], str]], ...] = (
    (r"[^\S\n]+", " "),
    (_TIME, ""),
    (_THOUSANDS, r"\1\2"),
    (r"(?<![\d.])(\d{3,4})[.,]0{1,2}(?!\.?\d)", r"\1"),
    (r"(?<!\d)(\d{4})(\d\d)(\d\d)(?!\d)", r"\1-\2-\3"),
    (r"0000-00-00|00\.00\.0000|\?{4}", "undated"),
    (r"(?<=\d\d99)-(?=00(?![\d-]))", "–"),
    (r"(\d{4}(?:-(?!00)\d\d)?)(?:-(?:xx|uu|\?\?|00)){1,2}(?!\w|-\d\d(?!\d))", r"\1"),
    (r"(?<![\w.])(?:(?:xx|\?\?|00|__)[./]){1,2}(?=\d)", ""),
    (r"(?<![\d./-])(1\d|20)(?:\?\?|--|__|\.\.(?![\d.]))", r"\1xx"),
    (r"(?<![\d./-])(1\d\d|20\d)(?:[?_]|-(?! ?\w))", r"\1x"),
    # The years of earlier and later papers in a file: “(1920–) 1933–1945 [1950]”.
    (r"[(\[](\d{4}) ?[-–] ?[)\]] ?(\d{4})", r"\1–\2, \2"),
    (r"(\d{4}) ?[(\[] ?[-–] ?(\d{4})[)\]]", r"\1, \1–\2"),
    (r"(?<=\d{4}\]) ?(?=\d{4})|(?<=\d{4}) ?(?=\[\d{4})", ", "),
    (r"(\d{4}) ?x ?(\d{4})", r"[\1..\2]"),
    (r"(?<!\d)(\d\d)(\d0[-–])(?=\d0-?(?:ті|ти|х|е|s|er)\b)", r"\1\2\1"),
    (r"\bc(1\d|2[01])(?:th|st)?(?=$|[,;]| ?[-–/] ?[a-z])", r"\1 century"),
    # Dutch. In Polish and Czech “na” only leads to a date.
    (r"\bna (?=\d{4}(?! ?r))", "after "),
    (r"(\b(?:jan|feb|mar)[a-z]*\.?(?: \d\d?)?,? )(1[5-7]\d\d)/(\d\d?)(?![\d/])", _double_year),
    (rf"(\ban {_YEAR} ?[-–] ?)(?={_YEAR}(?![ .]?\w))", r"\1an "),
    (r"(?<=[^\s,;/–-]) -|- |--", "–"),
    (rf"-(?=(?:\d\d?(?:er)? )?(?:[a-z]+ )?an {_YEAR})", "–"),
    (rf"(\ban {_YEAR})-", r"\1–"),
    (_REPUBLICAN, _republican),
    (r"\.{3,}", ".."),
)
_COMPILED = [(re.compile(pattern), replacement) for pattern, replacement in _RULES]


def respelled(text: str) -> str:
    """`text` is in lower case and has no accents."""
    for pattern, replacement in _COMPILED:
        text = pattern.sub(replacement, text)
    return text

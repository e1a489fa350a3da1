"""Names in the headings of persons."""

import re
from typing import Literal

from archgraph.formats.library.marc.records import (
    MARC21,
    Family,
    Field,
    Subfield,
    field,
    without_filing_marks,
)
from archgraph.model import PersonName
from archgraph.model.person import PersonNameKind

# Each kind's code in UNIMARC $5, and its phrase in MARC 21 $i.
_KINDS: dict[PersonNameKind, tuple[str, str]] = {
    "pseudonym": ("e", "Pseudonym:"),
    "real": ("f", "Real name:"),
    "monastic": ("i", "Name in religion:"),
    "married": ("j", "Married name:"),
    "maiden": ("k", "Name before marriage:"),
    "secular": ("m", "Secular name:"),
}
_KIND_BY_SIGN: dict[str, PersonNameKind] = {
    sign.lower().rstrip(":"): kind for kind, signs in _KINDS.items() for sign in signs
} | {"pseu": "pseudonym", "nawi": "real", "l": "pseudonym", "maiden name": "maiden"}
# A full stop after a whole word is a cataloguer's; after an initial it is part of the name.
_FINAL_MARK = re.compile(r"[\s,;:]+$|(?:(?<=\w{3})|(?<=\)))\.$")


def name_in(each: Field, family: Family) -> str:
    """The name as one text. A comma stays where only it shows the end of the surname."""
    entry = _bare(each.first("a"))
    numeral = _bare(each.first("b" if family is MARC21 else "d"))
    if family is not MARC21 and (rest := _bare(each.first("g") or each.first("b"))):
        entry = f"{entry}, {rest}" if " " in entry else f"{entry} {rest}"
    elif not numeral and " " not in entry and entered_under(each, family) == "forename":
        # A forename alone names nobody: "Joan, of Arc".
        entry = ", ".join(filter(None, (entry, *map(_bare, each.every("c")))))
    return f"{entry} {numeral}".strip()


def fuller_name(each: Field, family: Family) -> str:
    """With the forenames that MARC 21 spells out in $q: `Eliot, T. S. (Thomas Stearns)`."""
    surname, comma, _ = _bare(each.first("a")).partition(", ")
    fuller = _bare(each.first("q")) if family is MARC21 and comma else ""
    return fuller and f"{surname}, {fuller}"


def _bare(subfield: str) -> str:
    text = _FINAL_MARK.sub("", without_filing_marks(subfield))
    # The brackets may be around several subfields.
    enclosed = text.startswith("(") or ("(" not in text and text.endswith(")"))
    return text.strip("()") if enclosed else text


def kind_in(each: Field, family: Family) -> PersonNameKind:
    signs = [*each.every("i"), *each.relators()] if family is MARC21 else [each.first("5")[:1]]
    kinds = (_KIND_BY_SIGN.get(sign.lower().rstrip(": ")) for sign in signs)
    return next(filter(None, kinds), "variant")


def entered_under(each: Field, family: Family) -> Literal["", "surname", "forename"]:
    sign = each.indicators[0 if family is MARC21 else 1]
    inverted = sign in "12" or (family is not MARC21 and each.first("b"))
    if sign == "0":
        return "forename"
    if inverted:
        return "surname"
    return ""


def name_field(tag: str, name: PersonName, under: str, family: Family, years: str = "") -> Field:
    by_forename = under == "forename" or name.name_part == "forename"
    entry, rest = name.text, ""
    if not by_forename:
        entry, _, rest = name.text.partition(", " if ", " in name.text else " ")
    sign = "0" if by_forename else "1"
    code, phrase = _KINDS.get(name.name_kind, ("", ""))
    subfields: tuple[Subfield, ...]
    if family is MARC21:
        text = (f"{entry}, {rest}" if rest else entry) + ("," if years else "")
        subfields = (("w", "r" if phrase else ""), ("i", phrase), ("a", text), ("d", years))
        return field(tag, *subfields, indicators=f"{sign} ")
    subfields = (("5", code), ("a", entry), ("b", rest), ("f", years))
    return field(tag, *subfields, indicators=f" {sign}")

"""The next free code under a parent, and the full form of a code."""

import re
from collections.abc import Iterable

from archgraph.codes.code import Code, Part, print_code
from archgraph.codes.parsing import parse_code, read_in, schemes
from archgraph.codes.schemes import Level
from archgraph.codes.spelling import fold, tidy
from archgraph.errors import InvalidValueError

_COUNTRY = re.compile("[A-Z]{2}")
_LAST_NUMBER = re.compile(r"(.*?)(\d{1,18})[^\W\d_]{0,3}")


def next_code(parent: str, existing: Iterable[str], kind: str = "", scheme: str = "") -> str:
    """The code after the highest one under a parent. A hole is not filled: it may have been cited.

    The parent may be an archive alone. `kind` defaults to that of the parent's present children.
    Where each type or year is numbered apart, it follows the kind: `document DP`, `accession 2010`.
    """
    codes = [parse_code(text, scheme) for text in existing]
    above = _as_parent(parent, codes, scheme)
    if above.grammar is None:
        return _next_natural(above, codes)
    under = {
        each.key: each.last
        for code in codes
        for each in (*code.ancestors, code)
        if each.above and each.above.key == above.key and each.grammar is above.grammar
    }
    siblings = [part for part in under.values() if part and part.level]
    kind, _, series = kind.strip().partition(" ")
    level = _level_below(above, kind.lower(), siblings)
    pieces = {"prefix": "", "suffix": ""}
    pieces["prefix" if "prefix" in level.pattern.groupindex else "suffix"] = series.strip().upper()
    numbers = [
        part.number
        for part in siblings
        if part.level is level
        and part.number.isdecimal()
        and (fold(part.prefix), part.suffix) == (fold(pieces["prefix"]), pieces["suffix"])
    ]
    last = max(numbers, key=int, default="0")
    number = str(int(last) + 1).zfill(len(last))
    part = Part(level.rules.kind, pieces["prefix"], number, "", pieces["suffix"], level)
    text = print_code(above, (*above.parts, part), above.country, above.archive)
    made = read_in(text, above.grammar)
    if made.last and made.last.level is level and made.key not in under:
        return text
    if numbers:
        raise InvalidValueError(f"no {level.rules.kind} number is left under {parent}")
    raise InvalidValueError(
        f"cannot number a {level.rules.kind} under {parent}: give its year or type after the "
        "kind, as in “accession 2010”, “document DP” or “dossier UST”"
    )


def _as_parent(text: str, codes: list[Code], scheme: str) -> Code:
    """The parent as `codes` spell it. It may be typed without its archive, or be only one."""
    if not tidy(text):
        raise InvalidValueError("give the code of the parent")
    parent = parse_code(text, scheme)
    used = {code.scheme for code in codes} | {scheme}
    if parent.grammar is None and not any(c.isdigit() for c in text):
        # An archive alone shows its scheme only when a number follows it.
        likely = parse_code(f"{text}/0001", scheme).grammar
        for grammar in [likely] if likely else [s for s in schemes().values() if s.name in used]:
            if (top := read_in(f"{text}/0001", grammar)).kind and top.above:
                return top.above
    if parent.grammar and not parent.archive:
        fuller = {
            each.key: each
            for code in codes
            for each in (*code.ancestors, code)
            if each.grammar is parent.grammar and each.local_key == parent.key
        }
        if len(fuller) > 1 and parent.key not in fuller:
            raise InvalidValueError(f"several archives have {text}: name the archive")
        return fuller.get(parent.key) or next(iter(fuller.values()), parent)
    return parent


def _level_below(above: Code, kind: str, siblings: list[Part]) -> Level:
    """The level to number: that of `kind`, or else the one that the parent's children have."""
    assert above.grammar is not None
    below = above.grammar.below[above.kind] if above.kind or not above.last else []
    numbered = [level for level in below if "number" in level.pattern.groupindex]
    if kind:
        fitting = [level for level in numbered if level.rules.kind == kind]
        fitting += [level for level in numbered if kind in level.rules.may_be]
    else:
        used = {part.level for part in siblings}
        units = [level for level in numbered if level.rules.group == "record"] or numbered
        fitting = [level for level in units if level in used] or units
    if not fitting:
        possible = ", ".join(dict.fromkeys(level.rules.kind for level in numbered)) or "nothing"
        wanted = f"a {kind}" if kind else "anything"
        raise InvalidValueError(f"cannot number {wanted} under {above.text}; it takes {possible}")
    return fitting[0]


def _next_natural(parent: Code, codes: list[Code]) -> str:
    """For a code of no scheme: the highest child's number plus one, in that child's spelling."""
    children = (
        _LAST_NUMBER.fullmatch(tidy(each.text))
        for code in codes
        if code.extends(parent)
        for each in (*code.ancestors, code)
        if each.extends(parent) and not any(above.extends(parent) for above in each.ancestors)
    )
    last = max(filter(None, children), key=lambda found: int(found[2]), default=None)
    if last is None:
        return f"{parent.printed}/1"
    return last[1] + str(int(last[2]) + 1).zfill(len(last[2]))


def normalise(code: str, country: str = "", archive: str = "", scheme: str = "") -> str:
    """The ISAD(G) form: country, archive, and the local code in its scheme's normal spelling.

    `country` and `archive` fill in what the code itself does not say.
    """
    country, archive = tidy(country).upper(), tidy(archive)
    if not tidy(code):
        raise InvalidValueError("give a reference code")
    if country and not _COUNTRY.fullmatch(country):
        raise InvalidValueError(f"“{country}” is not a two-letter country code, such as UA or SI")
    parsed = parse_code(code, scheme)
    if parsed.grammar is None and archive:
        for grammar in schemes().values():
            whole = grammar.rules.prints_country.format(country=country, archive=archive)
            tried = parse_code(f"{whole}/{tidy(code)}", scheme)
            if tried.grammar is grammar and tried.kind:
                parsed = tried
                break
    if parsed.grammar:
        country = parsed.country or country or parsed.grammar.rules.country
        archive = parsed.archive or archive
    if lacking := [
        name for name, given in (("country", country), ("archive", archive)) if not given
    ]:
        raise InvalidValueError(f"“{code}” does not say its {' and '.join(lacking)}: give that too")
    if parsed.grammar:
        return print_code(parsed, parsed.parts, country, archive)
    local = re.sub(rf"(?i)^(?:{country}[ _/-]+)?{re.escape(archive)}[ _/,-]+", "", parsed.printed)
    return f"{country} {archive} {local}"

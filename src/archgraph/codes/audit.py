"""What is wrong with an archive's reference codes, and how to mend it."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from msgspec.structs import replace

from archgraph.codes.code import Code, print_code
from archgraph.codes.natural import numeral_value, roman_value
from archgraph.codes.numbering import next_code, normalise
from archgraph.codes.parsing import parse_code, schemes
from archgraph.codes.spelling import fold, tidy
from archgraph.errors import InvalidValueError

# What CQL, Lucene, SQL patterns and URLs give a meaning of their own.
_RESERVED = re.compile(r"""[+*?"'()\[\]{}^~\\&|!<>=%#$]+""")
_WORD = re.compile(r"(?<![^\W_])[^\W\d_]+(?![^\W_])")
_FULL_FORM = re.compile(r"[A-Z]{2}[ _/-]\w{2,}[ _/-].")
_SHOWN_HOLES = 10


class CodeRow(NamedTuple):
    """One unit or holding. `owner` is whatever names it to the caller, such as its key."""

    code: str
    parent: str = ""
    kind: str = ""
    scheme: str = ""
    repository: str = ""
    owner: str = ""


class CodeProblem(NamedTuple):
    """`docs/archivists/codes.md` lists the kinds. With no `correction`, a person must decide."""

    kind: str
    code: str
    message: str
    correction: str = ""
    owner: str = ""


# A problem's kind, message and correction.
_Fault = tuple[str, str, str]


def check(rows: Iterable[CodeRow], country: str = "", archive: str = "") -> list[CodeProblem]:
    """Audit the codes. `country` and `archive` complete the corrections of those that lack them."""
    coded = [(row, parse_code(row.code, row.scheme)) for row in rows if row.code.strip()]
    coded.sort(key=lambda pair: pair[1].sort_key)
    lettered = {_parent_key(code) for _, code in coded if _ends_in_series_letter(code)}
    widths = _usual_widths(code for _, code in coded)
    first: dict[tuple[str, str], CodeRow] = {}
    problems: list[CodeProblem] = []
    for row, code in coded:
        parent = parse_code(row.parent, row.scheme) if row.parent.strip() else None
        faults = [
            *(_spelling(code, widths) if code.grammar else _natural_spelling(code, lettered)),
            *_standing(code, parent, row.kind),
        ]
        if parent is None or code.extends(parent):
            faults += _fullness(code, country, archive)
        # A running accession number looks like a fonds, and is no duplicate of it.
        identity = row.repository, code.key + ("\0" if row.kind == "accession" else "")
        if earlier := first.get(identity):
            message = f"is also the code of {earlier.owner or 'another unit'} ({earlier.code})"
            faults.append(("duplicate", message, ""))
        first.setdefault(identity, row)
        problems += [
            CodeProblem(kind, row.code, text, fix, row.owner) for kind, text, fix in faults
        ]
    return _with_free_codes(problems, coded) + list(_numbering(coded))


def _parent_key(code: Code) -> str:
    return code.key.rpartition(" ")[0]


def _ends_in_series_letter(code: Code) -> bool:
    last = code.key.rpartition(" ")[2]
    return code.grammar is None and len(last) == 1 and last.isalpha() and not numeral_value(last)


def _usual_widths(codes: Iterable[Code]) -> dict[tuple[str, str], int]:
    """Where a level allows several widths, the one that each archive mostly uses."""
    counts = Counter(
        (code.archive_key, part.kind, len(part.number))
        for code in codes
        if (part := code.last) and part.level and len(part.level.rules.digits) > 1
        if len(part.number) in part.level.rules.digits
    )
    return {
        (archive, kind): width for archive, kind, width in sorted(counts, key=counts.__getitem__)
    }


def _spelling(code: Code, widths: dict[tuple[str, str], int]) -> Iterator[_Fault]:
    """Faults in how a code of a known scheme is written, each with the whole code mended."""
    assert code.grammar is not None
    faults: dict[str, str] = {}
    mended = []
    for part in code.parts:
        if part.level is None:
            if reserved := _RESERVED.search(part.suffix):
                faults["reserved-character"] = _reserved(reserved[0])
            else:
                faults["malformed"] = f"“{part.suffix.strip(' ,')}” fits no level of {code.scheme}"
            continue
        number, digits = part.number, part.level.rules.digits
        if number.isalpha():
            faults["roman-numeral"] = _roman(number)
            number = str(roman_value(number))
        if digits and number:
            width = widths.get((code.archive_key, part.kind), digits[0])
            number = number.lstrip("0").zfill(width)
            if part.number.isdigit() and number != part.number:
                faults["unpadded"] = f"the number of a {part.kind} has {width} digits here"
        mended.append(replace(part, number=number))
    rules = code.grammar.rules
    correction = print_code(code, tuple(mended), code.country or rules.country, code.archive)
    if rules.strict and not faults and tidy(code.text).replace("_:_", " : ") != code.printed:
        faults["malformed"] = f"is not spelled as {code.scheme} prescribes"
    for kind, message in faults.items():
        # Cutting off what cannot be read would give the code of another unit.
        yield kind, message, "" if kind == "malformed" and not code.kind else correction


def _natural_spelling(code: Code, lettered: set[str]) -> Iterator[_Fault]:
    """The same for a code of no scheme. `lettered` are the parents whose children go by letter."""
    text = tidy(code.text)
    for scheme in schemes().values():
        if scheme.rules.strict and scheme.rules.country and scheme.archives:
            found = scheme.archives[0].match(text)
            if found and text.startswith(f"{scheme.rules.country}_"):
                yield "malformed", f"begins like a code of {scheme.name}, but has no fonds", ""
                return
    if reserved := _RESERVED.search(text):
        yield "reserved-character", _reserved(reserved[0]), _RESERVED.sub("-", text).strip("- ")

    def in_figures(word: re.Match[str]) -> str:
        # A lone I, V or X is a letter at the start of a code, or beside an A or a B.
        beside_letters = parse_code(text[: word.start()], "natural").key in lettered
        if len(word[0]) == 1 and (not word.start() or beside_letters):
            return word[0]
        return str(numeral_value(word[0]) or word[0]) if word[0].isupper() else word[0]

    if (figures := _WORD.sub(in_figures, text)) != text:
        yield "roman-numeral", "has a Roman numeral, which most systems misplace", figures


def _reserved(characters: str) -> str:
    return f"has “{characters}”, which search syntaxes reserve"


def _roman(numeral: str) -> str:
    return f"has the Roman numeral {numeral}"


def _standing(code: Code, parent: Code | None, kind: str) -> Iterator[_Fault]:
    """Whether the code fits the kind of its unit, and the code of its parent."""
    if kind and code.grammar and code.kinds and kind not in code.kinds:
        known = {k for d in code.grammar.rules.level for k in (d.kind, *d.may_be)}
        if kind in known:
            yield "wrong-kind", f"is the code of a {code.kind}, but the unit is a {kind}", ""
    if parent and not code.extends(parent) and code.group != "document":
        correction = ""
        if parent.grammar is None and code.grammar is None and len(code.parts) == 1:
            correction = f"{parent.printed}/{code.printed}"
        elif code.last and code.last.level and parent.kind in code.last.level.rules.under:
            if code.grammar is parent.grammar:
                parts = (*parent.parts, code.last)
                correction = print_code(parent, parts, parent.country, parent.archive)
        elif parent.grammar and code.key.isdecimal():
            joined = parse_code(f"{parent.printed}/{code.printed}", parent.scheme)
            correction = joined.printed if joined.kind else ""
        yield "not-under-parent", f"does not extend its parent's code, {parent.text}", correction


def _fullness(code: Code, country: str, archive: str) -> Iterator[_Fault]:
    """Whether the code names its country and its archive, as ISAD(G) asks."""
    if code.grammar:
        has_country, has_archive = bool(code.country), bool(code.archive)
    else:
        text = tidy(code.text)
        has_country = bool(_FULL_FORM.match(text)) and text.startswith(country.upper())
        has_archive = has_country or bool(archive and fold(text).startswith(fold(archive)))
    if has_country and has_archive:
        return
    correction = ""
    with suppress(InvalidValueError):
        correction = normalise(
            code.text, country, archive, code.grammar.name if code.grammar else ""
        )
    if not has_country:
        yield "no-country", "has no country part", correction
    if not has_archive:
        yield "no-archive", "has no archive part", correction


def _with_free_codes(
    problems: list[CodeProblem], coded: list[tuple[CodeRow, Code]]
) -> list[CodeProblem]:
    """Each duplicate is offered a free code of its own."""
    if not (wanted := {each.code for each in problems if each.kind == "duplicate"}):
        return problems
    repeated = {row.code: code for row, code in coded if row.code in wanted and code.ancestors}
    # Sorted as they are, the last code of each kind under a parent is the highest.
    highest: dict[str, dict[str, str]] = {c.ancestors[-1].key: {} for c in repeated.values()}
    for _, code in coded:
        for above, each in pairwise((*code.ancestors, code)):
            if above.key in highest:
                highest[above.key][_run_name(each)] = each.text
    for number, problem in enumerate(problems):
        if problem.kind == "duplicate" and (twin := repeated.get(problem.code)):
            above, run = twin.ancestors[-1], _run_name(twin)
            taken = highest[above.key]
            with suppress(InvalidValueError):
                taken[run] = next_code(above.text, taken.values(), run, twin.scheme)
                problems[number] = problem._replace(correction=taken[run])
    return problems


def _run_name(code: Code) -> str:
    """The kind, with the type or year that is numbered apart."""
    return f"{code.kind} {code.last.prefix}{code.last.suffix}".strip() if code.last else ""


def _numbering(coded: list[tuple[CodeRow, Code]]) -> Iterator[CodeProblem]:
    """Fonds are left out, since an import seldom holds all that an archive has."""
    runs: dict[tuple[str, str, str], dict[int, Code]] = defaultdict(dict)
    for row, code in coded:
        for each in (*code.ancestors, code)[0 if code.group == "accession" else 1 :]:
            above, _, own = each.key.rpartition(" ")
            digits = each.last.number if each.last else own.rstrip("abcdefghijklmnopqrstuvwxyz")
            if digits.isdecimal() and len(digits) < 10 and "+" not in above:
                runs[row.repository, above, _run_name(each)].setdefault(int(digits), each)
    for run in runs.values():
        numbers = sorted(run)
        if numbers[0] != 1:
            lowest = run[numbers[0]]
            message = f"numbering starts here, at {numbers[0]}, and not at 1"
            yield CodeProblem("not-from-one", lowest.text, message, _renumbered(lowest, run, 1))
        if holes := [(a + 1, b - 1) for a, b in pairwise(numbers) if b - a > 1]:
            shown = ", ".join(str(a) if a == b else f"{a}–{b}" for a, b in holes[:_SHOWN_HOLES])
            more = f" and {len(holes) - _SHOWN_HOLES} more" if len(holes) > _SHOWN_HOLES else ""
            after = run[holes[0][1] + 1]
            correction = _renumbered(after, run, holes[0][0]) if len(holes) == 1 else ""
            yield CodeProblem("hole", after.text, f"numbering skips {shown}{more}", correction)


def _renumbered(code: Code, run: dict[int, Code], number: int) -> str:
    """The code with another number, unless that would only move the hole."""
    if code.last is None or code is not run[max(run)] or number in run:
        return ""
    last = replace(code.last, number=str(number).zfill(len(code.last.number)))
    return print_code(code, (*code.parts[:-1], last), code.country, code.archive)

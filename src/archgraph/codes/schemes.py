"""Schemes of reference codes, read from their TOML definitions. See `docs/archivists/codes.md`."""

import re
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

import msgspec

from archgraph.errors import RequestError

FALLBACK = "natural"
PIECES = ("prefix", "number", "letter", "suffix")

_BUILT_IN = Path(__file__).parent / "definitions"
_TERM = re.compile(r"(?<!\?P)<([a-z_]+)>")
_Filled = Annotated[str, msgspec.Meta(min_length=1)]


class LevelDefinition(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """One `[[level]]` of a definition."""

    kind: _Filled
    reads: _Filled
    prints: _Filled
    prints_latin: str = ""
    under: tuple[str, ...] = ()
    may_be: tuple[str, ...] = ()
    group: Literal["record", "container", "accession", "dossier", "document"] = "record"
    # The widths that are right, the usual one first.
    digits: tuple[Annotated[int, msgspec.Meta(ge=1, le=20)], ...] = ()
    # A place within a unit, which citations add to its code.
    cited: bool = False
    title: str = ""
    titles: dict[str, str] = {}
    confidential: tuple[str, ...] = ()


class Definition(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """One TOML file."""

    name: _Filled
    level: Annotated[tuple[LevelDefinition, ...], msgspec.Meta(min_length=1, max_length=200)]
    recognises: tuple[str, ...] = ()
    archive: tuple[str, ...] = ()
    country: str = ""
    prints_country: str = "{country} {archive}"
    archive_spacing: str = " "
    separator: str = ""
    prefix_mark: str = ""
    cyrillic: bool = False
    # What the code of a fonds adds to name the dossier about it.
    fonds_dossier: str = ""
    # Any spelling but the normal one is a fault.
    strict: bool = False
    terms: dict[str, str] = {}


@dataclass(frozen=True, eq=False, slots=True)
class Level:
    """A level with its pattern compiled. `rank` orders the levels that share a parent."""

    rules: LevelDefinition
    pattern: re.Pattern[str]
    rank: bytes


class Scheme:
    """A definition that has been checked and compiled."""

    def __init__(self, rules: Definition) -> None:
        self.rules = rules
        self.name = rules.name
        self._signs = [self._compile(p, "recognises") for p in rules.recognises]
        self.archives = [self._compile(p, "archive", "country", "archive") for p in rules.archive]
        _check_template(rules.prints_country, "prints_country", "country", "archive")
        self.levels = [self._level(level, n) for n, level in enumerate(rules.level)]
        # By the kind above; "" is the top.
        self.below: dict[str, list[Level]] = {k: [] for k in ("", *(d.kind for d in rules.level))}
        for level in self.levels:
            for kind in level.rules.under or ("",):
                if kind not in self.below:
                    raise ValueError(f"level “{level.rules.kind}” is under “{kind}”: no such level")
                self.below[kind].append(level)
        if not self.below[""]:
            raise ValueError("every level has `under`, so none can come first")

    def recognises(self, text: str) -> bool:
        return any(sign.search(text) for sign in self._signs)

    def _level(self, rules: LevelDefinition, number: int) -> Level:
        where = f"level “{rules.kind}”"
        pattern = self._compile(rules.reads, where, *PIECES)
        if not pattern.groupindex or pattern.fullmatch(""):
            raise ValueError(f"{where} must read something, in a group such as (?P<number>\\d+)")
        for template in filter(None, (rules.prints, rules.prints_latin)):
            _check_template(template, where, *PIECES)
            if lost := [name for name in pattern.groupindex if f"{{{name}}}" not in template]:
                raise ValueError(f"{where} reads a {lost[0]} but does not print {{{lost[0]}}}")
        _check_template(rules.title, where, "subject", *PIECES)
        return Level(rules, pattern, bytes((number + 4,)))

    def _compile(self, source: str, where: str, *groups: str) -> re.Pattern[str]:
        for _ in range(10):
            if unknown := set(_TERM.findall(source)) - set(self.rules.terms):
                raise ValueError(f"{where} uses <{min(unknown)}>, which is not among the terms")
            source = _TERM.sub(lambda term: f"(?:{self.rules.terms[term[1]]})", source)
            if len(source) > 100_000:
                break
        if _TERM.search(source):
            raise ValueError(f"{where} uses a term that is defined by itself")
        try:
            pattern = re.compile(source, re.IGNORECASE)
        except re.error as error:
            raise ValueError(f"{where} is not a valid pattern: {error.msg}") from None
        if unknown := set(pattern.groupindex) - set(groups):
            allowed = ", ".join(groups) or "none"
            raise ValueError(f"{where} names a group “{min(unknown)}”; allowed: {allowed}")
        return pattern


def _check_template(template: str, where: str, *names: str) -> None:
    try:
        template.format(**dict.fromkeys(names, ""))
    except (LookupError, ValueError, AttributeError):
        allowed = ", ".join(f"{{{name}}}" for name in names)
        raise ValueError(f"{where} cannot print “{template}”; it may use {allowed}") from None


def _read_scheme(path: Path) -> Scheme:
    try:
        rules = msgspec.convert(tomllib.loads(path.read_text("utf-8-sig")), Definition)
        if rules.name == FALLBACK:
            raise ValueError(f"the name “{FALLBACK}” is taken")
        return Scheme(rules)
    except (OSError, ValueError, msgspec.ValidationError) as error:
        raise RequestError(f"{path}: not a usable code scheme: {error}") from None


def load_schemes(folder: str = "") -> dict[str, Scheme]:
    """An archive's own schemes, then the built-in ones that they do not replace."""
    if folder and not Path(folder).is_dir():
        raise RequestError(f"ARCHGRAPH_CODE_SCHEMES must be a folder, and {folder} is not")
    schemes: dict[str, Scheme] = {}
    if folder:
        for path in sorted(Path(folder).glob("*.toml")):
            scheme = _read_scheme(path)
            if schemes.setdefault(scheme.name, scheme) is not scheme:
                raise RequestError(
                    f"{path}: another file already defines the scheme “{scheme.name}”"
                )
    for scheme in map(_read_scheme, sorted(_BUILT_IN.glob("*.toml"))):
        schemes.setdefault(scheme.name, scheme)
    return schemes

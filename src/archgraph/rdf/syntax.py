"""Single terms as N-Quads text. Whatever users typed stays inside its term."""

import math
import re
from functools import cache, lru_cache
from urllib.parse import quote

import pyoxigraph

from archgraph.dates.days import iso_day
from archgraph.rdf.vocabulary import expand

# With the characters at which Python's `splitlines` breaks, so that a line is always one quad.
_UNSAFE = re.compile('["\\\\\x00-\x1f\x7f\x85\u2028\u2029\ud800-\udfff]')
_ESCAPES = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t"}
_NOT_IN_AN_IRI = re.compile(r'[\x00-\x20<>"{}|\\^`\[\]\x7f-\xa0]|%(?![0-9a-fA-F]{2})')


@cache
def term(name: str) -> str:
    """A prefixed name of one of our vocabularies, in full."""
    return f"<{expand(name)}>"


TRUE = f'"true"^^{term("xsd:boolean")}'
FALSE = f'"false"^^{term("xsd:boolean")}'
_INTEGER = term("xsd:integer")
_DATE_TIME = term("xsd:dateTime")


def _escaped(found: re.Match[str]) -> str:
    # Half of a surrogate pair is no character, and cannot be stored.
    character = "\ufffd" if found[0] >= "\ud800" else found[0]
    return _ESCAPES.get(character) or f"\\u{ord(character):04X}"


def literal(text: str) -> str:
    if text.isprintable() and '"' not in text and "\\" not in text:
        return f'"{text}"'
    return f'"{_UNSAFE.sub(_escaped, text)}"'


@lru_cache(maxsize=1024)
def language_suffix(lang: str) -> str:
    """`@lang`, or nothing if RDF would refuse the tag."""
    try:
        return f"@{pyoxigraph.Literal('', language=lang).language}"
    except ValueError:
        return ""


def boolean(value: bool) -> str:
    return TRUE if value else FALSE


def integer(value: int) -> str:
    return f'"{value}"^^{_INTEGER}'


def double(value: float) -> str:
    text = "NaN" if math.isnan(value) else repr(float(value)).replace("inf", "INF")
    return f'"{text}"^^{term("xsd:double")}'


def moment(day: int, time: str = "00:00:00") -> str | None:
    """A day as `xsd:dateTime`, or None for an open side."""
    return f'"{iso}T{time}"^^{_DATE_TIME}' if (iso := iso_day(day)) else None


def valid_iri(text: str) -> str | None:
    """The text as an IRI, with spaces and the like percent-encoded, or None if it cannot be one."""
    if _is_iri(text):
        return text
    mended = _NOT_IN_AN_IRI.sub(lambda found: quote(found[0], safe=""), text)
    return mended if _is_iri(mended) else None


def _is_iri(text: str) -> bool:
    try:
        pyoxigraph.NamedNode(text)
    except ValueError:
        return False
    return True

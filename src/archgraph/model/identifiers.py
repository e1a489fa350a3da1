"""One spelling for an identifier that is written both as a URI and as `authority:code`."""

import re

# Authority, its other prefixes, and its URIs without the scheme.
_AUTHORITIES = (
    ("geonames", ("gn",), r"(?:www\.|sws\.)?geonames\.org/(\d+)(?:/.*)?"),
    ("wikidata", ("wd",), r"(?:www\.)?wikidata\.org/(?:entity|wiki)/(Q\d+)"),
    ("viaf", (), r"(?:www\.)?viaf\.org/(?:\w\w/)?viaf/(\d+)/?"),
    ("gnd", (), r"d-nb\.info/gnd/([\dX-]+)"),
    ("tgn", (), r"vocab\.getty\.edu/(?:page/)?tgn/(\d+)"),
    ("pleiades", ("pl",), r"pleiades\.stoa\.org/places/(\d+)/?"),
    ("lcnaf", ("naf",), r"id\.loc\.gov/authorities/names/(\w+)(?:\.html)?"),
    ("katottg", (), r"(?!)"),
)
_URIS = [(name, re.compile(f"https?://{uri}")) for name, _, uri in _AUTHORITIES]
_PREFIXES = {prefix: name for name, others, _ in _AUTHORITIES for prefix in (name, *others)}


def usual_spelling(identifier: str) -> str:
    """`https://www.geonames.org/703448/` and `gn:703448` are both `geonames:703448`."""
    prefix, _, code = identifier.partition(":")
    if prefix in ("http", "https"):
        for name, pattern in _URIS:
            if found := pattern.fullmatch(identifier):
                return f"{name}:{found[1]}"
    elif authority := _PREFIXES.get(prefix.lower()):
        return f"{authority}:{code.strip()}"
    return identifier


def is_authority(identifier: str) -> bool:
    """Whether it is the code of a known authority, which means the same in every store."""
    return identifier.partition(":")[0].lower() in _PREFIXES

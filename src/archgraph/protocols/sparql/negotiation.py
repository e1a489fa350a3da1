"""Which media types a client takes, best first."""

from collections.abc import Sequence

from werkzeug.datastructures import MIMEAccept

from archgraph.graph.sparql import GRAPH_TYPES, RESULT_TYPES, NotAcceptableError

_JSON, _XML, _CSV, _TSV = RESULT_TYPES
_TURTLE, _NTRIPLES, _RDF_XML, _JSON_LD = GRAPH_TYPES
_OFFERED = RESULT_TYPES + GRAPH_TYPES

# Other media types that clients ask for, and the words that they give as `format`.
_ALIASES = {
    ("json", "application/json", "srj"): (_JSON, _JSON_LD),
    ("xml", "application/xml", "text/xml", "srx"): (_XML, _RDF_XML),
    ("csv",): (_CSV,),
    ("tsv",): (_TSV,),
    ("turtle", "ttl", "n3", "application/x-turtle", "application/turtle", "text/n3"): (_TURTLE,),
    ("nt", "ntriples", "n-triples", "text/plain"): (_NTRIPLES,),
    ("rdf", "rdf+xml", "rdfxml"): (_RDF_XML,),
    ("json-ld", "jsonld", "application/x-json+ld"): (_JSON_LD,),
}
_MEANING: dict[str, tuple[str, ...]] = {media_type: (media_type,) for media_type in _OFFERED}
_MEANING |= {alias: types for aliases, types in _ALIASES.items() for alias in aliases}


def acceptable(accept: MIMEAccept, formats: Sequence[str]) -> tuple[str, ...]:
    """The types that `format` parameters name, and then those of the Accept header."""
    # An unescaped plus sign in a URL arrives as a space.
    words = [word.strip().lower().replace(" ", "+") for word in formats if word.strip()]
    named = [media_type for word in words for media_type in _MEANING.get(word, ())]
    if words and not named:
        known = ", ".join(aliases[0] for aliases in _ALIASES)
        raise NotAcceptableError(f"There is no format {words[0][:50]!r}. Choose from {known}.")
    ranks = {media_type: _rank(media_type, accept) for media_type in _OFFERED}
    taken = [media_type for media_type in _OFFERED if ranks[media_type][0] > 0]
    return tuple(dict.fromkeys(named + sorted(taken, key=ranks.__getitem__, reverse=True)))


def prefers_html(accept: MIMEAccept) -> bool:
    best = max(_rank(media_type, accept) for media_type in GRAPH_TYPES)
    return _rank("text/html", accept) > max(best, (0, 9, 0))


def _rank(media_type: str, accept: MIMEAccept) -> tuple[float, int, int]:
    """The quality of the most specific range that matches, how specific it is, and how early."""
    matches = [(-1, 0.0, 0)]
    for position, (value, quality) in enumerate(accept or [("*/*", 1)]):
        name = value.partition(";")[0].strip().lower()
        fits = (
            name in ("*/*", "*"),
            name == media_type.partition("/")[0] + "/*",
            "/" in name and media_type in _MEANING.get(name, ()),
            name == media_type,
        )
        matches += [(level, quality, -position) for level, fit in enumerate(fits) if fit]
    specificity, quality, earliness = max(matches)
    return quality, specificity, earliness

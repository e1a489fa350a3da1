"""The endpoint's SPARQL 1.1 Service Description."""

from collections.abc import Sequence

from pyoxigraph import NamedNode, RdfFormat, parse, serialize

from archgraph.graph.sparql import GRAPH_TYPES, NotAcceptableError, SparqlAnswer, SparqlError

_PREFIXES = {
    "sd": "http://www.w3.org/ns/sparql-service-description#",
    "formats": "http://www.w3.org/ns/formats/",
    "geof": "http://www.opengis.net/def/function/geosparql/",
}
_TURTLE = """
{endpoint} a sd:Service ;
    sd:endpoint {endpoint} ;
    sd:supportedLanguage sd:SPARQL11Query ;
    sd:feature sd:UnionDefaultGraph ;
    sd:defaultEntailmentRegime <http://www.w3.org/ns/entailment/Simple> ;
    sd:resultFormat formats:SPARQL_Results_JSON, formats:SPARQL_Results_XML,
        formats:SPARQL_Results_CSV, formats:SPARQL_Results_TSV,
        formats:Turtle, formats:N-Triples, formats:RDF_XML, formats:JSON-LD ;
    sd:extensionFunction geof:distance, geof:metricDistance, geof:buffer, geof:metricBuffer,
        geof:sfEquals, geof:sfDisjoint, geof:sfIntersects, geof:sfTouches, geof:sfCrosses,
        geof:sfWithin, geof:sfContains, geof:sfOverlaps, geof:relate, geof:boundary,
        geof:envelope, geof:centroid, geof:convexHull, geof:intersection, geof:union,
        geof:difference, geof:symDifference, geof:minX, geof:minY, geof:maxX, geof:maxY .
"""


def service_description(url: str, accept: Sequence[str]) -> SparqlAnswer:
    media_type = next((wanted for wanted in accept if wanted in GRAPH_TYPES), None)
    if media_type is None:
        raise NotAcceptableError(
            f"Give a query, or take the service description as one of {', '.join(GRAPH_TYPES)}."
        )
    try:
        endpoint = NamedNode(url)
    except ValueError:
        raise SparqlError("The request's Host header is not valid.") from None
    head = "".join(f"PREFIX {name}: <{iri}>\n" for name, iri in _PREFIXES.items())
    triples = parse(head + _TURTLE.format(endpoint=endpoint), RdfFormat.TURTLE)
    body = serialize(triples, format=RdfFormat.from_media_type(media_type), prefixes=_PREFIXES)
    return SparqlAnswer(media_type, body or b"")

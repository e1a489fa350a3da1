"""From a query tree to places, and from a place to its record as XML."""

from collections.abc import Callable

from lxml import etree

from archgraph.errors import RequestError
from archgraph.formats.library.zthes import NAMESPACE
from archgraph.formats.reading.languages import tag_of_marc_code
from archgraph.formats.writing.xml_elements import add
from archgraph.graph.stores import Generation
from archgraph.protocols.elements import DC
from archgraph.protocols.library.diagnostics import DiagnosticError, Fault
from archgraph.publishing import thesaurus
from archgraph.publishing.thesaurus import ACCESS_POINTS, Clause, Query, Term

LONGEST_QUERY = 50_000


def clause(point: str, relation: str, term: str, masked: bool) -> Clause:
    """`=` stands for whichever relation is the access point's default."""
    relations = ACCESS_POINTS[point]
    if relation != "=" and relation not in relations:
        raise DiagnosticError(Fault.RELATION, relation)
    if not term.strip() and point != "all":
        raise DiagnosticError(Fault.EMPTY_TERM)
    if masked and point in ("start", "end", "when", "area", "point", "id", "category"):
        raise DiagnosticError(Fault.MASKING, term)
    if point == "language":
        # Catalogues use MARC's codes of three letters.
        term = " ".join(tag_of_marc_code(code.lower()) or code for code in term.split())
    return Clause(point, relations[0] if relation == "=" else relation, term.strip(), masked)


def found(generation: Generation, query: Query) -> thesaurus.EarlierResult:
    try:
        return thesaurus.EarlierResult(thesaurus.search(generation, query))
    except RequestError as error:
        raise DiagnosticError(Fault.TERM, error) from None


def _marcxml(family: str) -> Callable[[Term], etree._Element]:
    def element(term: Term) -> etree._Element:
        from archgraph.formats.library.marc import record_element

        return record_element(term.marc(family))

    return element


def _dublin_core(term: Term) -> etree._Element:
    namespace = "info:srw/schema/1/dc-schema"
    root = etree.Element(f"{{{namespace}}}dc", nsmap={"srw_dc": namespace, "dc": DC})
    for name, text in term.dublin_core():
        add(root, f"{{{DC}}}{name}", text)
    return root


# Each schema's short name, its identifier, and how a record is made. The first is the default.
SCHEMAS: dict[str, tuple[str, Callable[[Term], etree._Element]]] = {
    "zthes": ("http://zthes.z3950.org/xml/1.0/", lambda term: term.zthes(False)),
    "rgeothes": (NAMESPACE, lambda term: term.zthes(True)),
    "marcxml": ("info:srw/schema/1/marcxml-v1.1", _marcxml("marc21")),
    "unimarcxml": ("info:srw/schema/8/unimarcxml-v0.1", _marcxml("unimarc")),
    "dc": ("info:srw/schema/1/dc-v1.1", _dublin_core),
}


def schema_called(name: str) -> str:
    for short, (identifier, _) in SCHEMAS.items():
        if name.lower() in (short, identifier):
            return short
    raise DiagnosticError(Fault.SCHEMA, name)

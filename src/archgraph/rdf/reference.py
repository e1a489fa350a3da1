"""Validation by pySHACL, the reference: slow, but with every shape and the standard report."""

import re
from collections.abc import Iterator

from pyoxigraph import Literal, NamedNode, Quad, RdfFormat, Store, parse

from archgraph.rdf.scratch import scratch_store
from archgraph.rdf.vocabulary import expand, ontology_turtle, shapes_turtle

_DATE_TIME = NamedNode(expand("xsd:dateTime"))
# pySHACL refuses years before 1, so it sees every date this much later. The calendar repeats
# every 400 years. Years that are still out of its range are moved to the nearest end.
_SHIFT_YEARS = 6_000
_YEAR = re.compile(r"-?\d{4,}(?=-\d\d-\d\dT)")
_SHIFTED = re.compile(r'(?<=")\d{4}(?=-\d\d-\d\dT[\d:]{8}"\^\^xsd:dateTime)')


def reference_report(store: Store) -> tuple[bool, str]:
    """Whether the union of the graphs has no violation, and the report as Turtle.

    Warnings are in the report, but do not count against the data.
    """
    import pyshacl
    import rdflib

    shapes = rdflib.Graph().parse(data=shapes_turtle(), format="turtle")
    with scratch_store(_union(store)) as union:
        conforms, report, _ = pyshacl.validate(
            union, shacl_graph=shapes, allow_warnings=True, inplace=True
        )
    assert isinstance(report, rdflib.Graph), report
    return conforms, _SHIFTED.sub(_shifted_back, report.serialize(format="turtle"))


def _union(store: Store) -> Iterator[Quad]:
    yield from parse(ontology_turtle(), RdfFormat.TURTLE)
    for quad in store:
        value = quad.object
        if isinstance(value, Literal) and value.datatype == _DATE_TIME:
            value = Literal(_YEAR.sub(_shifted, value.value), datatype=_DATE_TIME)
        yield Quad(quad.subject, quad.predicate, value)


def _shifted(year: re.Match[str]) -> str:
    # Both ends are leap years, so that any day exists in them.
    return f"{min(max(int(year[0]) + _SHIFT_YEARS, 4), 9_996):04d}"


def _shifted_back(shifted: re.Match[str]) -> str:
    year = int(shifted[0]) - _SHIFT_YEARS
    return f"{'-' if year < 0 else ''}{abs(year):04d}"

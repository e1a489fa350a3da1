from collections import defaultdict

import pytest
from pyoxigraph import BlankNode, Literal, RdfFormat, Store, parse

from archgraph.rdf.patterns import FOREIGN_PROPERTIES
from archgraph.rdf.vocabulary import AG, PREFIXES, expand, ontology_turtle, shorten, terms

VOCABULARIES = {
    "crm": "CIDOC_CRM_v7.1.3.rdf",
    "rico": "RiC-O_1-1.rdf",
    "ricset": "RiC_RecordSetTypes_vocabulary.rdf",
    "geo": "geosparql-1.1.ttl",
    "skos": "skos.nq",
}
TYPE = expand("rdf:type")


def pairs(store, pattern):
    found = defaultdict(set)
    query = f"SELECT ?a ?b {{ {pattern} }}"
    for a, b in store.query(query, prefixes=PREFIXES, use_default_graph_as_union=True):
        if not isinstance(a, BlankNode) and not isinstance(b, BlankNode):
            found[a.value].add(b.value)
    return found


@pytest.fixture(scope="module")
def ontology():
    store = Store()
    store.load(ontology_turtle(), RdfFormat.TURTLE)
    return store


@pytest.fixture(scope="module")
def standards(specs):
    store = Store()
    store.load(ontology_turtle(), RdfFormat.TURTLE)
    for name in VOCABULARIES.values():
        store.load(path=specs / "vocab" / name)
    return store


@pytest.fixture(scope="module")
def quads(full_quads):
    return list(parse(full_quads, RdfFormat.N_QUADS))


def used(quads):
    return {q.predicate.value for q in quads} | {
        q.object.value for q in quads if not isinstance(q.object, Literal)
    }


def test_every_term_has_a_definition_and_labels_in_english_and_ukrainian():
    for term in terms():
        assert term.definition, term.name
        assert {"en", "uk"} <= set(term.labels), term.name


def test_every_property_has_a_domain_and_a_range():
    assert [t.name for t in terms() if t.kind == "property" and not (t.domain and t.range)] == []


def test_no_node_is_of_two_disjoint_classes(quads, standards):
    above = pairs(standards, "?a rdfs:subClassOf+ ?b")
    disjoint = pairs(standards, "?a owl:disjointWith ?b")
    classes = defaultdict(set)
    for quad in quads:
        if quad.predicate.value == TYPE:
            classes[quad.subject] |= {quad.object.value, *above[quad.object.value]}
    assert [node for node, has in classes.items() if any(disjoint[c] & has for c in has)] == []


def test_every_term_that_is_written_is_defined(quads):
    assert {uri for uri in used(quads) if uri.startswith(AG)} <= {term.uri for term in terms()}
    foreign = {shorten(q.predicate.value) for q in quads if not q.predicate.value.startswith(AG)}
    assert foreign <= FOREIGN_PROPERTIES


def test_every_property_that_is_defined_is_used(quads, ontology):
    defined = {term.uri for term in terms() if term.kind == "property"}
    assert defined <= used(quads) | used(list(ontology))


def test_every_class_is_under_the_crm(ontology):
    above = pairs(ontology, "?a rdfs:subClassOf+ ?b")
    for term in terms():
        if term.kind == "class":
            assert any(uri.startswith(PREFIXES["crm"]) for uri in above[term.uri]), term.name


def test_the_standards_define_what_we_take_from_them(quads, ontology, standards):
    defined = pairs(standards, "?a a ?b")
    taken = used(quads) | used(list(ontology)) | set(map(expand, FOREIGN_PROPERTIES))
    assert not [u for u in taken if shorten(u).partition(":")[0] in VOCABULARIES and not defined[u]]


def test_the_data_meets_the_domains_and_ranges_of_every_vocabulary(quads, ontology, standards):
    above = pairs(standards, "?a rdfs:subClassOf+ ?b")
    inherited = pairs(standards, "?a rdfs:subPropertyOf+ ?b")
    domains, ranges = (
        pairs(standards, f"?a rdfs:{side}/(owl:unionOf/rdf:rest*/rdf:first)? ?b")
        for side in ("domain", "range")
    )
    classes = defaultdict(set)
    for quad in [*quads, *ontology]:
        if quad.predicate.value == TYPE:
            classes[quad.subject] |= {quad.object.value, *above[quad.object.value]}
    wrong = set()
    for quad in quads:
        for name in (quad.predicate.value, *inherited[quad.predicate.value]):
            if name.startswith(PREFIXES["rico"]) and name != quad.predicate.value:
                continue
            for node, allowed in ((quad.subject, domains[name]), (quad.object, ranges[name])):
                has = classes[node]
                if isinstance(node, Literal):
                    has = {expand("rdfs:Literal"), node.datatype.value}
                # What is not loaded has no classes to judge by.
                if allowed and has and not has & allowed:
                    wrong.add((shorten(name), str(node)))
    assert not wrong

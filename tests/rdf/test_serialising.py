import json

import pytest
import rdflib
from pyoxigraph import RdfFormat, parse

from archgraph import model as m
from archgraph.model.uris import mint
from archgraph.rdf.decoding import decode
from archgraph.rdf.encoding import Encoder
from archgraph.rdf.framing import context, framed
from archgraph.rdf.serialising import SYNTAXES, serialise

BASE = "https://example.org"


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_every_syntax_holds_the_entities(syntax, full, full_quads):
    assert set(decode(parse(serialise(full_quads, syntax), SYNTAXES[syntax]))) == set(full)


def test_turtle_uses_our_prefixes(full_quads):
    assert b"crm:E53_Place" in serialise(full_quads, "turtle")


def test_control_characters_do_not_break_rdf_xml():
    text = Encoder(BASE, "x").quads(m.Record(id="1", dataset="x", title="a\x00<b>&"))
    graph = rdflib.Graph().parse(data=serialise(text, "rdfxml"), format="xml")
    assert rdflib.Literal("a\ufffd<b>&") in set(graph.objects())


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_framed_json_holds_the_same_triples(full_quads):
    document = json.dumps(framed(full_quads, mint(BASE, "place", "x:some id"), ""))
    expected = rdflib.Graph().parse(data=serialise(full_quads, "ntriples"), format="nt")
    assert set(rdflib.Graph().parse(data=document, format="json-ld")) == set(expected)
    assert {quad.triple for quad in parse(document, RdfFormat.JSON_LD) if quad} >= {
        quad.triple for quad in parse(full_quads, RdfFormat.N_QUADS) if "double" not in str(quad)
    }


def test_framed_json_reads_as_plain_json(years):
    name = m.Appellation("Олешки", "uk", period=years(1784, 1928))
    text = Encoder(BASE, "x").quads(m.Place(id="16", dataset="x", level=0, names=(name,)))
    document = framed(text, mint(BASE, "place", "x:16"), f"{BASE}/context.jsonld")
    assert document["@context"] == f"{BASE}/context.jsonld"
    assert (document["key"], document["level"]) == ("x:16", 0)
    assert "Place" in document["type"]
    assert document["name"][0]["text"] == "Олешки"
    assert document["name"][0]["period"]["lastDay"] == "1928-12-31T00:00:00"
    assert context()["@context"]["name"]["@container"] == "@set"

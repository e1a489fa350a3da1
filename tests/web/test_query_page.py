"""The SPARQL page's map and download, and what the endpoint tells and allows its clients."""

import json
import os
import re
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from html import unescape
from pathlib import Path

import pytest
import rdflib
import requests
from lxml import etree
from rdflib.plugins.sparql import prepareQuery

from archgraph.examples.cookbook import cookbook

SH = rdflib.Namespace("http://www.w3.org/ns/shacl#")
JAVA = "text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2"


def page_and_map(store, query):
    page = store.client.get("/query", query_string={"query": query}).text
    source = re.search('data-source="(.*?)"', page)
    return page, source and etree.fromstring(store.client.get(unescape(source[1])).data)


def marked(picture):
    spots = picture.iterfind(".//{*}circle[@data-places]")
    return [place for spot in spots for place in json.loads(spot.get("data-places"))]


@pytest.mark.parametrize(
    "pattern",
    [
        "SERVICE ask:places { ?p ask:label ?label ; ask:lat ?lat ; ask:lon ?lon }",
        "?p skos:prefLabel ?n ; crm:P168_place_is_defined_by ?wkt FILTER (LANG(?n) = 'uk')",
    ],
)
def test_points_are_drawn_and_lead_to_their_places(demo, pattern):
    page, picture = page_and_map(demo, f"SELECT * {{ {pattern} ?p ag:key 'demo:oleshky' }}")
    (place,) = marked(picture)
    assert "Олешки" in place["label"]
    assert demo.graph.history("demo:oleshky").uri.endswith(place["address"])
    download = unescape(re.search('href="([^"]*format=csv)"', page)[1])
    assert "Олешки" in demo.client.get(download).text


def test_an_outline_is_drawn_and_a_faulty_shape_or_a_foreign_link_does_no_harm(demo):
    query = """SELECT * { VALUES (?link ?label ?wkt) {
        (UNDEF "Area" "POLYGON((30 46, 33 46, 33 48, 30 46))"^^geo:wktLiteral)
        (<javascript:alert(1)> "<b>" "POINT(31 47)") (UNDEF "Off" "POINT(999 999)")
        (UNDEF "Cut" "POLYGON((1 2") (UNDEF "Empty" "GEOMETRYCOLLECTION(POINT EMPTY)") } }"""
    page, picture = page_and_map(demo, query)
    assert len(picture.findall(".//{*}path[@stroke='#b0351f']")) == 1
    assert [(each["label"], each["address"]) for each in marked(picture)] == [("<b>", "#row-2")]
    assert 'id="row-2"' in page and "POINT(999 999)" in page


def test_a_result_with_no_geometry_has_no_map(demo):
    assert page_and_map(demo, "SELECT ('POINT of order' AS ?text) {}")[1] is None


def test_the_service_description_has_the_examples_and_links_to_them(demo):
    described = rdflib.Graph().parse(data=demo.client.get("/sparql").text, format="turtle")
    document = described.value(rdflib.URIRef("http://localhost/sparql"), rdflib.RDFS.seeAlso)
    published = rdflib.Graph().parse(data=demo.client.get(str(document)).text, format="turtle")
    assert set(published) < set(described)
    examples = sorted(published.subjects(rdflib.RDF.type, SH.SPARQLExecutable))
    for example, recipe in zip(examples, cookbook(demo.graph), strict=True):
        assert str(published.value(example, rdflib.RDFS.comment)) == recipe.question
        query = str(published.value(example, SH.select))
        assert query.endswith(recipe.query) and re.search("(?m)^SELECT", query)
        # It knows no prefix of ours.
        assert prepareQuery(query)


def test_javas_default_accept_header_is_understood(demo):
    reply = demo.client.get("/sparql?query=ASK{}", headers={"Accept": JAVA})
    assert (reply.status_code, reply.json["boolean"]) == (200, True)


def has_a_worker(group):
    """Whether a SPARQL worker of this process group has started and confined itself."""
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            is_ours = os.getpgid(int(process.name)) == group
            if is_ours and (process / "oom_score_adj").read_text().strip() == "1000":
                return True
    return False


@pytest.mark.skipif(not Path("/proc").is_dir(), reason="needs Linux")
def test_a_server_that_is_told_to_stop_lets_a_query_have_its_time(demo):
    endless = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }"
    settings = os.environ | {"ARCHGRAPH_SPARQL_SECONDS": "6", "ARCHGRAPH_WORKERS": "1"}
    command = demo.command("serve", "--port", "0")
    with (
        subprocess.Popen(
            command, stdout=subprocess.PIPE, text=True, env=settings, start_new_session=True
        ) as server,
        ThreadPoolExecutor(1) as client,
    ):
        try:
            site = next(m[0] for line in server.stdout if (m := re.search("http://[^/]+", line)))
            reply = client.submit(requests.get, f"{site}/sparql", {"query": endless}, timeout=60)
            while not (reply.done() or has_a_worker(server.pid)):
                time.sleep(0.05)
        finally:
            # As systemd does, to every process of the service.
            os.killpg(server.pid, signal.SIGTERM)
        assert reply.result().json()["code"] == "time"

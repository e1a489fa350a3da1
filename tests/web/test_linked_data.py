import gzip
import hashlib
import json
import os
import re
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import urlopen

import jsonschema
import pytest
import rdflib
from pyoxigraph import RdfFormat, parse

from archgraph.examples.cookbook import cookbook
from archgraph.graph.stores import open_store
from archgraph.model.base import uuid_of
from archgraph.settings import Settings
from archgraph.web.app import create_app
from tests.helpers.servers import oxigraph_server, serving  # noqa: F401
from tests.helpers.stores import TriedStore

OLESHKY = f"/place/{uuid_of('demo:oleshky')}"
BASE = "http://localhost:8000"


@pytest.mark.parametrize(
    ("accept", "given"),
    [
        ("*/*", "text/html"),
        ("text/html;q=0.5, text/turtle", "text/turtle"),
        ('application/ld+json;profile="x", */*;q=0.1', "application/ld+json"),
        ("text/html;q=0, */*", "text/turtle"),
        ("image/png", "application/problem+json"),
    ],
)
def test_a_uri_is_negotiated(demo, accept, given):
    assert demo.client.get(OLESHKY, headers={"Accept": accept}).mimetype == given


@pytest.mark.parametrize("syntax", [RdfFormat.N_QUADS, RdfFormat.TRIG])
def test_a_negotiated_reply_is_in_the_default_graph_and_a_suffix_names_the_dataset(demo, syntax):
    negotiated = demo.client.get(OLESHKY, headers={"Accept": syntax.media_type})
    named = demo.client.get(f"{OLESHKY}.{syntax.file_extension}")
    graphs = [{str(q.graph_name) for q in parse(r.data, syntax)} for r in (negotiated, named)]
    assert graphs == [{"DEFAULT"}, {f"<{BASE}/dataset/demo>"}]


def test_a_reply_names_its_alternates_and_can_be_revalidated(demo):
    reply = demo.client.get(OLESHKY, headers={"Accept": "text/turtle"})
    assert "Accept" in reply.vary and f"<{OLESHKY}.jsonld>" in reply.headers["Link"]
    assert (
        demo.client.get(
            f"{OLESHKY}.ttl", headers={"If-None-Match": reply.headers["ETag"]}
        ).status_code
        == 304
    )


def test_every_minted_node_resolves_to_what_the_store_says_of_it(demo):
    stored = {
        quad.triple for quad in parse(demo.ok("export", "--format", "nquads"), RdfFormat.N_QUADS)
    }
    served = set()
    for address in {triple.subject.value.partition("#")[0] for triple in stored}:
        reply = demo.client.get(
            address.removeprefix(BASE), headers={"Accept": "application/n-triples"}
        )
        assert reply.status_code == 200, address
        served |= {quad.triple for quad in parse(reply.data, RdfFormat.N_TRIPLES)}
    # The store spells numbers in its own way.
    assert {(t.subject, t.predicate) for t in stored} <= {(t.subject, t.predicate) for t in served}
    assert {t for t in stored if "XMLSchema" not in str(t.object)} <= served


@pytest.mark.parametrize(
    "path",
    [OLESHKY, f"{OLESHKY}.jsonld", "/ontology", "/ontology/Place", "/shapes", "/.well-known/void"],
)
def test_rdflib_reads_a_uri_with_no_help(demo, path):
    with serving(create_app(demo.opened)) as server:
        assert len(rdflib.Graph().parse(server + path)) > 3


def test_a_removed_entity_is_gone_and_an_unknown_one_is_not_found(store):
    store.load("t", places="id,name\na,A\nb,B")
    store.load("t", places="id,name\na,A")
    statuses = [store.client.get(f"/place/{uuid_of(f't:{id_}')}").status_code for id_ in "abc"]
    assert statuses == [200, 410, 404]


def test_the_site_works_under_a_path_and_behind_a_proxy(store):
    store.load("t", "--base", "https://archive.example/graph", places="id,name\na,A")
    client = create_app(open_store(store.folder, Settings(proxies=1))).test_client()
    forwarded = {"X-Forwarded-Host": "archive.example", "X-Forwarded-Proto": "https"}
    for prefix in ("/graph", ""):
        assert (
            'href="/graph/static/site.css"' in client.get(f"{prefix}/place/{uuid_of('t:a')}").text
        )
        assert (
            "https://archive.example/graph/dumps/all.nq.gz"
            in client.get(f"{prefix}/.well-known/void", headers=forwarded).text
        )


def test_a_dump_has_its_checksum_resumes_and_imports_again(demo, store, tmp_path):
    whole = demo.client.get("/dumps/all.nq.gz").data
    checksum = hashlib.sha256(whole).hexdigest()
    assert demo.client.get("/dumps/all.nq.gz.sha256").text == f"{checksum}  all.nq.gz\n"
    assert demo.client.get("/dumps/all.nq.gz", headers={"Range": "bytes=100-"}).data == whole[100:]
    void = rdflib.Graph().parse(data=demo.client.get("/.well-known/void").text)
    assert void.value(
        rdflib.URIRef(f"{BASE}/dataset/demo"), rdflib.VOID.triples
    ).value == gzip.decompress(whole).count(b"\n")
    assert checksum in void.serialize()
    (tmp_path / "all.nq.gz").write_bytes(whole)
    store.ok("import", tmp_path / "all.nq.gz")
    assert store.graph.records(limit=1000) == demo.graph.records(limit=1000)


def test_the_sitemap_leads_to_every_place(demo):
    maps = re.findall("<loc>(.*?)</loc>", demo.client.get("/sitemap.xml").text)
    assert (
        sum(demo.client.get(each).text.count("/place/") for each in maps)
        == demo.graph.places().total
    )


@pytest.mark.parametrize("recipe", cookbook(), ids=lambda recipe: recipe.name)
def test_each_query_of_the_cookbook_finds_something(demo, recipe):
    reply = demo.client.post("/sparql", data={"query": recipe.query})
    assert reply.json["results"]["bindings"]


@pytest.mark.parametrize(
    "question",
    [
        "places?name=Олешки",
        "history?place=demo:oleshky",
        "records?place=demo:ukraine&as_of=any",
        "persons",
        "browse",
        "sources",
        "datasets",
    ],
)
def test_an_answer_fits_the_openapi_description_and_equals_the_commands(demo, question):
    api, answer = (
        demo.client.get("/api/openapi.json").json,
        demo.client.get(f"/api/{question}").json,
    )
    name, _, query = question.partition("?")
    schema = api["paths"][f"/api/{name}"]["get"]["responses"]["200"]["content"]["application/json"][
        "schema"
    ]
    jsonschema.validate(answer, schema | {"components": api["components"]})
    pairs = [pair.split("=") for pair in filter(None, query.split("&"))]
    words = [
        w for k, v in pairs for w in ([v] if name != "records" else [f"--{k.replace('_', '-')}", v])
    ]
    assert demo.json(name, *words) == answer


def test_an_ambiguous_name_is_a_problem_document_with_candidates(demo):
    reply = demo.client.get("/api/records?place=Бобринецький")
    assert (reply.status_code, reply.mimetype, len(reply.json["candidates"])) == (
        400,
        "application/problem+json",
        2,
    )


def test_a_cross_join_is_stopped_and_the_next_query_is_answered(demo):
    def status(query):
        try:
            return urlopen(
                f"{server}/sparql", urlencode({"query": query}).encode(), timeout=60
            ).status
        except HTTPError as refusal:
            return refusal.code

    with demo.serving(env=os.environ | {"ARCHGRAPH_SPARQL_SECONDS": "2"}) as server:
        assert status("SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }") == 503
        assert status("SELECT * " + "{" * 9000) == 400
        assert status("ASK { ?place a crm:E53_Place }") == 200
        assert demo.run("serve", "--port", server.rpartition(":")[2]).exit_code == 2


def test_a_replica_follows_its_source_and_no_other_store_is_overwritten(store, tmp_path):
    replica = TriedStore(tmp_path / "replica")
    for count, table in enumerate(("id,name\na,A", "id,name\na,A\nb,B"), 1):
        store.load("t", places=table)
        store.ok("replicate", replica.folder)
        assert replica.graph.places().total == count
    assert replica.client.get("/dumps/all.nq.gz").data == store.client.get("/dumps/all.nq.gz").data
    assert replica.run("replicate", store.folder).exit_code == 2
    replica.ok("reindex")
    store.ok("rollback")
    store.ok("replicate", replica.folder)
    replica.load("own", places="id,name\nc,C")
    assert store.run("replicate", replica.folder).exit_code == 2
    assert replica.graph.places().total == 2


def test_every_change_is_published_to_an_external_server(store, oxigraph_server, monkeypatch):  # noqa: F811
    def published():
        query = urlencode(
            {
                "query": (
                    "SELECT ?k { GRAPH ?g { ?p a <https://w3id.org/archgraph/ontology#Place> "
                    "; <https://w3id.org/archgraph/ontology#key> ?k } }"
                )
            }
        )
        with urlopen(f"{oxigraph_server.external_sparql}?{query}") as reply:
            return sorted(row["k"]["value"] for row in json.load(reply)["results"]["bindings"])

    monkeypatch.setenv("ARCHGRAPH_EXTERNAL_GRAPH_STORE", oxigraph_server.external_graph_store)
    monkeypatch.setenv("ARCHGRAPH_EXTERNAL_SPARQL", oxigraph_server.external_sparql)
    store.load("one", places="id,name\na,A")
    store.load("two", places="id,name\nb,B")
    store.ok("remove", "one")
    assert published() == ["two:b"]
    store.ok("rollback")
    assert published() == ["one:a", "two:b"]
    assert store.ok("sparql", "SELECT * { ?place a ag:Place }").endswith("2 found\n")


@pytest.mark.parametrize("path", ["/place/1", "/dumps/all.nq.gz.sha256", "/context.jsonld"])
def test_any_origin_may_read_errors_and_dumps(demo, path):
    assert demo.client.get(path).headers["Access-Control-Allow-Origin"] == "*"

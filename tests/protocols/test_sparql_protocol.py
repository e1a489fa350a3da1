import io
from contextlib import closing
from functools import partial

import pytest
import rdflib
import SPARQLWrapper
from flask import Flask
from rdflib.collection import Collection
from rdflib.plugins.stores.sparqlstore import SPARQLStore
from rdflib.query import Result

from archgraph.graph.sparql import GRAPH_TYPES, RESULT_TYPES, Endpoint
from archgraph.protocols.sparql import blueprint
from archgraph.settings import Settings
from archgraph.sparql.pool import slot
from archgraph.web.app import open_to_any_origin
from tests.helpers.servers import serving
from tests.helpers.sparql_graphs import make_folder

EX = rdflib.Namespace("http://example.org/")
SELECT = f"SELECT ?x {{ <{EX.village}> <{EX.name}> ?x }}"
CONSTRUCT = f"CONSTRUCT WHERE {{ <{EX.village}> <{EX.name}> ?x }}"
NAME = rdflib.Literal("Олешки", lang="uk")
BROWSER = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"
JSON, XML, CSV, TSV = RESULT_TYPES


def make_app(endpoint, folder):
    app = Flask(__name__)
    app.register_blueprint(blueprint(partial(endpoint.query, folder), lambda: "<p>page"))
    app.after_request(open_to_any_origin)
    return app


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return make_folder(tmp_path_factory.mktemp("graph"))


@pytest.fixture(scope="module")
def app(folder):
    with closing(Endpoint(Settings())) as endpoint:
        yield make_app(endpoint, folder)


@pytest.fixture(scope="module")
def url(app):
    with serving(app) as root:
        yield f"{root}/sparql"


def get(app, accept=None, **parameters):
    headers = {"Accept": accept} if accept else {}
    return app.test_client().get("/sparql", query_string=parameters, headers=headers)


@pytest.mark.parametrize(
    ("query", "accept", "parameters", "media_type"),
    [
        (SELECT, None, {}, JSON),
        (SELECT, "application/json", {}, JSON),
        (SELECT, f"{JSON};q=0.5, {CSV};charset=utf-8;q=0.9", {}, CSV),
        (SELECT, f"{TSV}, {CSV}", {}, TSV),
        (SELECT, f"*/*, {JSON};q=0", {}, XML),
        (SELECT, "text/*", {}, CSV),
        (SELECT, BROWSER, {"format": "tsv"}, TSV),
        (SELECT, BROWSER, {}, XML),
        (CONSTRUCT, "*/*", {}, "text/turtle"),
        (CONSTRUCT, f"{JSON}, application/n-triples;q=0.1", {}, "application/n-triples"),
        (CONSTRUCT, None, {"output": "application/ld json"}, "application/ld+json"),
    ],
)
def test_the_type_is_negotiated(app, query, accept, parameters, media_type):
    reply = get(app, accept, query=query, **parameters)
    assert (reply.status_code, reply.mimetype) == (200, media_type)
    assert "Олешки" in reply.text
    assert "Accept" in reply.vary


@pytest.mark.parametrize(
    ("sent", "status", "code"),
    [
        ({"query_string": {"query": SELECT}, "headers": {"Accept": "image/png"}}, 406, None),
        ({"query_string": {"query": SELECT, "format": "pdf"}}, 406, "not-acceptable"),
        ({"query_string": "query=ASK{}%23%FF"}, 400, "bad-query"),
        ({"method": "POST", "data": {"update": "CLEAR ALL"}}, 403, "update"),
        ({"method": "POST", "data": {"other": "1"}}, 400, "bad-query"),
        ({"method": "POST", "data": {"query": "#" * 100_001}}, 413, "query-size"),
        ({"method": "POST", "data": {"query": "ASK {}", "x": "x" * 10**6}}, 413, "query-size"),
        ({"method": "POST", "data": {"query": "ASK" + "{" * 9000}}, 400, "too-complex"),
        ({"method": "POST", "json": {}}, 415, "media-type"),
        ({"method": "DELETE"}, 405, None),
    ],
)
def test_a_refusal_is_a_problem_document_that_any_origin_may_read(app, sent, status, code):
    reply = app.test_client().open("/sparql", **sent)
    assert (reply.status_code, reply.mimetype) == (status, "application/problem+json")
    assert reply.json["status"] == status
    assert code in (None, reply.json.get("code"))
    assert reply.access_control_allow_origin == "*"


def test_a_syntax_error_has_its_line_and_column_as_members(app):
    problem = get(app, query="SELECT *\n{ ?s ?p }").json
    assert (problem["line"], problem["column"]) == (2, 9)


def test_a_busy_server_says_when_to_come_back(app, folder, monkeypatch):
    monkeypatch.setattr("archgraph.sparql.pool.WAIT_SECONDS", 0.05)
    with slot(str(folder.resolve()), 2), slot(str(folder.resolve()), 2):
        reply = get(app, query=SELECT)
    assert (reply.status_code, reply.headers["Retry-After"]) == (503, "5")


def test_a_preflight_allows_posting_a_query(app):
    reply = app.test_client().options("/sparql", headers={"Origin": "http://example.org"})
    assert reply.access_control_allow_origin == "*"
    assert "POST" in reply.access_control_allow_methods
    assert "Content-Type" in reply.access_control_allow_headers


@pytest.mark.parametrize("accept", [None, "*/*", *GRAPH_TYPES])
def test_a_bare_get_describes_the_service(app, accept):
    reply = get(app, accept)
    graph = rdflib.Graph().parse(data=reply.data, format=reply.mimetype)
    sd = rdflib.Namespace("http://www.w3.org/ns/sparql-service-description#")
    assert (None, sd.endpoint, rdflib.URIRef("http://localhost/sparql")) in graph
    assert (None, sd.feature, sd.UnionDefaultGraph) in graph


def test_a_browser_gets_the_page(app):
    assert get(app, BROWSER).text == get(app, "text/html").text == "<p>page"


@pytest.mark.parametrize(
    ("method", "encoding"),
    [("GET", "urlencoded"), ("POST", "urlencoded"), ("POST", "postdirectly")],
)
def test_sparqlwrapper_works(url, method, encoding):
    def fetch(query, form):
        client = SPARQLWrapper.SPARQLWrapper(url, returnFormat=form)
        client.setMethod(method)
        client.setRequestMethod(encoding)
        client.setQuery(query)
        return client.queryAndConvert()

    assert fetch(SELECT, "json")["results"]["bindings"][0]["x"]["value"] == "Олешки"
    assert fetch(SELECT, "xml").getElementsByTagName("literal")[0].firstChild.data == "Олешки"
    assert fetch(SELECT, "csv").decode() == "x\r\nОлешки\r\n"
    assert "Олешки" in fetch(CONSTRUCT, "turtle").decode()
    assert list(fetch(CONSTRUCT, "xml").objects()) == [NAME]
    assert list(fetch(CONSTRUCT, "json-ld").objects()) == [NAME]


@pytest.mark.parametrize("method", ["GET", "POST", "POST_FORM"])
def test_rdflibs_store_works(url, method):
    store = SPARQLStore(url, method=method)
    graph = rdflib.Graph(store, identifier=EX.one)
    assert list(graph.objects(None, EX.name)) == [NAME]
    assert list(graph.query(CONSTRUCT).graph.objects()) == [NAME]
    assert len(rdflib.Graph(store, identifier=EX.two)) == 1


MF = rdflib.Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#")
HT = rdflib.Namespace("http://www.w3.org/2011/http#")
CNT = rdflib.Namespace("http://www.w3.org/2011/content#")
UT = rdflib.Namespace("http://www.w3.org/2009/sparql/tests/test-update#")
EXEMPT = dict.fromkeys(
    [
        "update_dataset_default_graph",
        "update_dataset_default_graphs",
        "update_dataset_named_graphs",
        "update_dataset_full",
        "update_post_form",
        "update_post_direct",
        "update_base_uri",
    ],
    "expects an update to succeed, and the endpoint is read-only",
)


def replay(client, manifest, step):
    body = manifest.value(step, HT.body)
    headers = {
        str(manifest.value(header, HT.fieldName)): str(manifest.value(header, HT.fieldValue))
        for header in manifest.items(manifest.value(step, HT.headers))
    }
    return client.open(
        str(manifest.value(step, HT.absolutePath)),
        method=str(manifest.value(step, HT.methodName)),
        headers=headers,
        data=body
        and manifest.value(body, CNT.chars).encode(manifest.value(body, CNT.characterEncoding)),
    )


def check(reply, manifest, expected, name):
    classes = {status[-3] for status in manifest.objects(expected, MF.expectedStatus)}
    assert str(reply.status_code)[0] in classes, name
    form = str(manifest.value(expected, MF.expectedFormat))
    if form == "RDF":
        assert reply.mimetype in GRAPH_TYPES, name
        rdflib.Graph().parse(data=reply.data, format=reply.mimetype)
    elif form in ("boolean", "tabular"):
        result = Result.parse(io.BytesIO(reply.data), content_type=reply.mimetype)
        assert result.type == {"boolean": "ASK", "tabular": "SELECT"}[form], name
        if (truth := manifest.value(expected, MF.expectedBoolean)) is not None:
            assert result.askAnswer is truth.value, name


def test_the_w3c_protocol_cases_pass(specs, tmp_path):
    home = specs / "sparql11-tests" / "protocol"
    manifest = rdflib.Graph().parse(home / "manifest.ttl")
    graphs = {
        manifest.value(data, rdflib.RDFS.label): home / file.rpartition("/")[2]
        for data, file in manifest.subject_objects(UT.graph)
    }
    trig = "".join(f"<{name}> {{ {file.read_text()} }}\n" for name, file in graphs.items())
    cases = Collection(manifest, next(manifest.objects(None, MF.entries)))
    with closing(Endpoint(Settings())) as endpoint:
        client = make_app(endpoint, make_folder(tmp_path / "graph", trig)).test_client()
        for case in cases:
            steps = list(
                manifest.items(manifest.value(manifest.value(case, MF.action), HT.requests))
            )
            if case.fragment in EXEMPT:
                assert replay(client, manifest, steps[0]).status_code == 403, case.fragment
                continue
            for step in steps:
                reply = replay(client, manifest, step)
                check(reply, manifest, manifest.value(step, HT.resp), case.fragment)
    assert len(cases) - len(EXEMPT) == 27

"""`SERVICE ask:`, through the endpoint of a real store."""

import json
import random
import time
from collections import Counter
from contextlib import closing
from dataclasses import replace

import pytest
from pyoxigraph import Literal, NamedNode, RdfFormat, Store

from archgraph.ask.rows import fields_of_results
from archgraph.errors import RequestError
from archgraph.graph.parameters import MOST_RESULTS
from archgraph.graph.questions import QUESTIONS
from archgraph.graph.sparql import Endpoint, SparqlRequest
from archgraph.model.base import uuid_of
from archgraph.sparql import tables
from archgraph.sparql.direct import direct_solutions
from archgraph.sparql.syntax import Query
from tests.helpers.servers import listener, oxigraph_server, virtuoso_server  # noqa: F401
from tests.helpers.stores import TriedStore

ASK = "https://w3id.org/archgraph/ask#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
KHERSON = 'SERVICE ask:records { ?r ask:place "demo:kherson-province" ; ask:when "1880/1900" }'
AWKWARD_TITLE = "Tab\tquote\" ''' \\u0041 } SERVICE <http://127.0.0.1:1/> {"


def post(store, query):
    return store.client.post("/sparql", data={"query": query})


def rows(store, query):
    reply = post(store, query)
    assert reply.status_code == 200, reply.text
    return [
        {name: term["value"] for name, term in row.items()}
        for row in reply.json["results"]["bindings"]
    ]


def column(store, query, name="r"):
    return [row.get(name) for row in rows(store, query)]


@pytest.fixture(scope="module")
def in_kherson(demo):
    found = demo.graph.records(place="demo:kherson-province", when="1880/1900").results
    assert len(found) > 1
    return [record.uri for record in found]


@pytest.fixture(scope="module")
def many(tmp_path_factory):
    """More records than a page can hold, one with no title and one with an awkward one."""
    store = TriedStore(tmp_path_factory.mktemp("many") / "store")
    quoted = '"' + AWKWARD_TITLE.replace('"', '""') + '"'
    titles = [quoted, "", *["File"] * (MOST_RESULTS - 1)]
    lines = (f"{number},{title}" for number, title in enumerate(titles))
    store.load("m", records="\n".join(["code,title", *lines]))
    return store


def test_the_main_question_gives_rivnes_files_with_their_titles(rivne):
    query = """SELECT ?record ?title WHERE {
      SERVICE ask:records { ?record ask:place "Дубенський повіт" ; ask:when "1880/1900" }
      ?record rdfs:label ?title
    }"""
    assert len(rows(rivne, query)) == 193


PLACES = ["demo:ukraine", "demo:kherson-province", "Олешки", "Єлисаветград", "Бобринецький", "Qxz"]
YEARS = ["1880/1900", "1921", "2020", "1700/1850", "never"]
VALUES = {
    "records": {
        "place": PLACES,
        "when": YEARS,
        "as_of": [*YEARS, "any"],
        "km": [30, 200],
        "text": ["книга", "метрична"],
        "level": ["file", "fonds"],
        "bbox": ["30,45,35,50"],
        "offset": [1],
    },
    "places": {
        "name": ["Oleshki", "Цюрупинск", "Бобринець"],
        "within": PLACES,
        "when": YEARS,
        "level": [0, 2],
        "near": ["46.6,32.7"],
        "direct": [True],
        "limit": [2],
    },
    "persons": {"name": ["Винниченко", "Tobilevych"], "place": PLACES, "century": [19, "XX"]},
}


@pytest.mark.parametrize("question", VALUES)
def test_any_question_gives_what_the_api_gives(demo, question):
    chance, outcomes = random.Random(question), Counter()
    for _ in range(25):
        names = chance.sample(sorted(VALUES[question]), chance.randint(1, 3))
        given = {name: chance.choice(VALUES[question][name]) for name in names}
        said = " ; ".join(f"ask:{name} {json.dumps(value)}" for name, value in given.items())
        query = f"SELECT ?r {{ SERVICE ask:{question} {{ ?r {said} }} }}"
        try:
            found = QUESTIONS[question](demo.graph, **{"limit": MOST_RESULTS} | given).results
        except RequestError as error:
            outcomes["refused"] += 1
            refusal = post(demo, query)
            assert (refusal.status_code, refusal.json["code"]) == (400, "ask"), given
            assert str(error) in refusal.json["detail"]
            continue
        outcomes["found" if found else "empty"] += 1
        assert column(demo, query) == [result.uri for result in found], given
        through_oxigraph = query.removesuffix("}") + "FILTER (true) }"
        assert sorted(column(demo, through_oxigraph)) == sorted(r.uri for r in found), given
    assert outcomes["found"] and outcomes["refused"]


@pytest.mark.parametrize(
    ("question", "given"),
    [("records", "Олешки"), ("places", "Oleshki"), ("persons", "Єлисаветград")],
)
def test_a_variable_gets_any_field_of_the_answer(demo, question, given):
    parameter = "name" if question == "places" else "place"
    found = QUESTIONS[question](demo.graph, **{parameter: given}).results
    assert found
    for field in fields_of_results(question):
        said = f'ask:{parameter} "{given}" ; ask:{field} ?value'
        bound = rows(demo, f"SELECT * {{ SERVICE ask:{question} {{ ?r {said} }} }}")
        assert {row["r"] for row in bound} == {result.uri for result in found}
        for result in found:
            values = [row.get("value") for row in bound if row["r"] == result.uri]
            if isinstance(value := result.get(field), list):
                assert (values == [None]) == (value == []), field
            elif isinstance(value, bool | int | float):
                assert [json.loads(each) for each in values] == [value], field
            elif not isinstance(value, dict):
                assert values == [value], field


def test_fields_are_typed_so_that_they_filter_and_join(demo):
    query = """SELECT ?above { SERVICE ask:places {
        ?p ask:name "Oleshki" ; ask:score ?score ; ask:certain ?certain ; ask:chain ?unit }
        FILTER (?score > 0.8 && ?certain) ?unit ag:key ?above }"""
    assert "demo:ukraine" in column(demo, query, "above")


@pytest.mark.parametrize(
    "query",
    [
        f"SELECT ?r {{ {{ SELECT DISTINCT ?r {{ {KHERSON} }} }} ?r a ag:Record }}",
        f"SELECT ?r {{ ?r a ag:Record OPTIONAL {{ {KHERSON} BIND (1 AS ?x) }} FILTER BOUND(?x) }}",
        f"SELECT DISTINCT ?r {{ {{ {KHERSON} }} UNION {{ {KHERSON} }} }}",
        f"SELECT ?r {{ ?r a ag:Record FILTER EXISTS {{ {KHERSON} }} }}",
        f"SELECT ?r {{ GRAPH ?g {{ ?r a ag:Record . {KHERSON} . }} }}",
        f"SELECT ?r {{ {KHERSON} SERVICE ask:records {{ ?r ask:dataset 'demo' }} }}",
        "SELECT ?r { " + KHERSON.replace("SERVICE", "service silent # } \n") + " }",
        "PREFIX : <" + ASK + "> SELECT ?r { " + KHERSON.replace("ask:", ":") + " }",
        "BASE <https://w3id.org/archgraph/> SELECT $r { SERVICE<ask#r\\u0065cords>{ $r"
        f" <{ASK}place> <http://localhost:8000/place/{uuid_of('demo:kherson-province')}> ."
        " ?r <./ask#when> '''1880/1900'''@en . } }",
        f"SELECT ?r {{ {KHERSON.replace('?r', '[] ask:uri ?r ;')} }}",
    ],
)
def test_it_works_wherever_a_group_may_stand_and_however_it_is_spelt(demo, in_kherson, query):
    assert sorted(column(demo, query)) == sorted(in_kherson)


def test_it_works_in_the_other_forms_of_query(demo, in_kherson):
    for uri, expected in ((in_kherson[0], True), ("urn:example:other", False)):
        about_one = KHERSON.replace("?r", f"<{uri}>")
        assert post(demo, f"ASK {{ {about_one} }}").json["boolean"] is expected
    for query in (f"DESCRIBE ?r {{ {KHERSON} }}", f"CONSTRUCT {{ ?r a <x:y> }} {{ {KHERSON} }}"):
        assert all(uri in post(demo, query).text for uri in in_kherson)


@pytest.mark.parametrize(
    ("inside", "words"),
    [
        ('?r ask:plaice "Олешки"', "no parameter “plaice”"),
        ("?r ask:titel ?t", "ask:titel is not known"),
        ("?r ask:place ?p", "ask:place needs a value"),
        ('?r ask:km "far"', "“far” is not a number"),
        ("?r ask:when 1900, 1901", "given twice"),
        ("?r ask:when 1900 . ?s ask:level 'file'", "same subject"),
        ("?r ask:when 1900 ; rdfs:label ?t", "not an ask: term"),
        ("?r ask:when 1900 FILTER (true)", "only triples"),
        ("?r ask:when 1900 OPTIONAL { ?r ask:title ?t }", "only triples"),
        ("?r ask:title ?t ; ask:code ?t", "bound twice"),
        ("", "only triples"),
    ],
)
def test_a_wrong_block_is_a_400_that_says_why(demo, inside, words):
    reply = post(demo, f"SELECT * {{ SERVICE ask:records {{ {inside} }} }}")
    assert (reply.status_code, reply.json["code"]) == (400, "ask")
    assert words in reply.json["detail"]


def test_an_ambiguous_name_is_refused_with_the_keys_to_choose_from(demo):
    reply = post(demo, 'SELECT * { SERVICE ask:records { ?r ask:place "Бобринецький" } }')
    assert reply.status_code == 400
    assert "demo:bobrynets-uyezd" in {each["key"] for each in reply.json["candidates"]}
    assert "demo:bobrynets-uyezd" in reply.json["detail"]


@pytest.mark.parametrize(
    "query",
    [
        f"SELECT * {{ {KHERSON} SERVICE <URL> {{ ?r ?p ?o }} }}",
        "SELECT * { SERVICE ask:records { SERVICE <URL> { ?r ?p ?o } } }",
        f"SELECT * {{ {KHERSON} VALUES ?s {{ <URL> }} SERVICE ?s {{ ?r ?p ?o }} }}",
        f"PREFIX ask: <URL> SELECT * {{ {KHERSON} }}",
        "SELECT * { SERVICE ask:history { ?r ask:place 'Олешки' } }",
        # To the parser, the block stands inside a string.
        f"SELECT * {{ {KHERSON} FILTER (1<'x> {KHERSON} ') }}",
    ],
)
def test_any_other_service_is_still_refused(demo, listener, query):  # noqa: F811
    reply = post(demo, query.replace("URL", listener.url))
    assert reply.status_code == 400
    assert not listener.was_called()


@pytest.mark.parametrize(
    "query",
    [
        "SELECT ?r ?t WHERE { ALL ?r rdfs:label ?t }",
        "SELECT * { ALL . ?r ag:title ?t ; rico:identifier ?c ; ag:key ?k . }",
        "SELECT DISTINCT ?t { ALL ?r rico:title ?t }",
        "SELECT ?c ?sure { SERVICE ask:records { ?r ask:certain ?sure } ?r ag:code ?c }",
        "SELECT ?r { ALL ?r ag:dates ?d }",
        "select ?r { ALL } offset 999 limit 5",
        "SELECT ?r { ALL } LIMIT 0",
    ],
)
def test_the_index_alone_gives_every_result_just_as_oxigraph_would(many, query):
    query = query.replace("ALL", "SERVICE ask:records { ?r ask:dataset 'm' }")
    opening, _, closing_ = query.rpartition("}")
    direct, joined = (post(many, text).json for text in (query, f"{opening} {{}} }}{closing_}"))
    assert direct["head"] == joined["head"]
    as_text = [sorted(map(str, each["results"]["bindings"])) for each in (direct, joined)]
    assert as_text[0] == as_text[1]


def test_results_are_not_paged_and_a_title_stays_text(many):
    query = "SELECT ?t { SERVICE ask:records { ?r ask:title ?t } FILTER (true) }"
    titles = column(many, query, "t")
    assert len(titles) == MOST_RESULTS + 1
    assert many.graph.record("m:0").title in titles


def test_a_worker_follows_imports_and_does_not_keep_an_old_generation(store):
    query = "SELECT ?t { SERVICE ask:records { ?r ask:title ?t } }"
    store.load("s", records="code,title\n1,First")
    first = store.opened.current().folder
    assert column(store, query, "t") == ["First"]
    # An idle worker looks only now and then whether its generation is still live.
    for number in range(200):
        store.load("s", records=f"code,title\n1,Title {number}")
        assert store.opened.current().folder != first
        if not first.exists():
            break
        time.sleep(0.1)
    assert not first.exists()
    assert column(store, query, "t") == [f"Title {number}"]


class Canned:
    """Answers every call with the same rows."""

    def __init__(self, count):
        self.count = count

    def rows(self, call):
        return [("<urn:example:r>",) * len(call.variables)] * self.count


def parsed(query):
    return Query(SparqlRequest(query, prefixes={"ask": ASK, "rdfs": RDFS}))


def test_only_a_plain_join_is_answered_directly():
    assert direct_solutions(parsed(f"SELECT * {{ {KHERSON} ?r rdfs:label ?t }}"), Canned(1))
    for query in (
        f"SELECT * FROM <urn:example:g> {{ {KHERSON} ?r rdfs:label ?t }}",
        f"SELECT * {{ {KHERSON} ?r rdfs:label 'File' }}",
        f"SELECT * {{ {KHERSON} ?other rdfs:label ?t }}",
        f"SELECT * {{ {KHERSON} ?r rdfs:label ?t }} ORDER BY ?t",
        f"SELECT * {{ {KHERSON} ?r rdfs:label ?t }} VALUES ?t {{ 'File' }}",
        f"SELECT (COUNT(*) AS ?n) {{ {KHERSON} }}",
    ):
        assert direct_solutions(parsed(query), Canned(1)) is None, query


def test_the_join_starts_from_the_results_however_many_they_are():
    store, looked_at = Store(), []
    others = (f"<urn:example:{n}> a <urn:example:Record> ." for n in range(50))
    store.load("<urn:example:r> a <urn:example:Record> ." + "".join(others), RdfFormat.TURTLE)

    def look(record):
        looked_at.append(record.value)
        return Literal(True)

    query = parsed(
        f"SELECT * {{ {{ ?r a <urn:example:Record> FILTER <urn:look>(?r) }} {KHERSON} }}"
    )
    text = tables.answered(query, [tables.Table(["r"], Canned(2_000).rows(query.calls[0]))])
    assert len(list(store.query(text, custom_functions={NamedNode("urn:look"): look}))) == 2_000
    assert set(looked_at) == {"urn:example:r"}


@pytest.mark.parametrize("server", ["oxigraph_server", "virtuoso_server"])
def test_an_external_server_joins_with_the_results(demo, in_kherson, request, server, tmp_path):
    from archgraph.store.external import put_graph

    settings = replace(request.getfixturevalue(server), sparql_queries=8)
    remote = tmp_path / "remote.nt"
    remote.write_text("".join(f'<{uri}> <{RDFS}label> "remote" .\n' for uri in in_kherson))
    put_graph(settings, "http://localhost:8000/dataset/demo", remote)
    nothing = "SERVICE ask:records { ?r ask:text 'qxzqxz' }"
    query = f"SELECT ?r ?t {{ {{ {KHERSON} }} UNION {{ {nothing} }} ?r rdfs:label ?t }}"
    with closing(Endpoint(settings)) as endpoint:
        answer = endpoint.query(demo.opened.current().graph_folder, SparqlRequest(query))
    found = json.loads(answer.body)["results"]["bindings"]
    assert sorted((row["r"]["value"], row["t"]["value"]) for row in found) == [
        (uri, "remote") for uri in sorted(in_kherson)
    ]


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ('CONCAT ("a", "b")', "ab"),
        ('concat # both\n ("a", COALESCE (?none, " TRUE"))', "a TRUE"),
        ("TRUE && !False && isBlank(BNODE ())", "true"),
    ],
)
def test_valid_sparql_that_oxigraph_refuses_is_taken(demo, expression, value):
    assert column(demo, f"SELECT ({expression} AS ?r) {{}}") == [value]

"""The published queries: about whatever is loaded, and right to any depth."""

import re
from html import unescape
from pathlib import Path

from archgraph.examples.cookbook import cookbook
from tests.helpers.plain_query import by_sparql

# These look for something that a store may well not have.
MAY_FIND_NOTHING = {
    "doubtful-parents",
    "renamed-and-back",
    "villages-that-became-towns",
    "what-acts-changed",
    "without-a-parent",
}


def first_query(store):
    return unescape(
        re.search("<textarea.*?>(.*?)</textarea>", store.client.get("/query").text, re.S)[1]
    )


def found_by(store, query):
    return store.client.post("/sparql", data={"query": query}).json["results"]["bindings"]


def test_the_examples_are_about_the_loaded_data(store):
    store.load(
        "fr",
        places="""
            id,name:fr,type,level,parent,from,to,lat,lon
            d,"L""Orée",district,2,,1600,1790,,
            v,Aubiers,village,0,d,1600,1700,47.1,2.4
            v,Sainte-Aude,,,,1700,,,
        """,
        records="code,title,level,dates,places,repository\nE 1,Baptêmes,file,1675,v,Archives",
        persons="id,name,born,birth_place\np,Jeanne Roux,1690,v",
    )
    recipes = cookbook(store.graph)
    assert {r.name for r in recipes if not found_by(store, r.query)} <= MAY_FIND_NOTHING
    assert first_query(store) == recipes[0].query
    assert 'ask:when "1670/1690"' in recipes[0].query and "Orée" in recipes[0].query


def test_with_no_gazetteer_the_page_starts_with_a_search_for_words(store):
    store.load("plain", records="code,title\n1,Registers of births")
    assert [row["title"]["value"] for row in found_by(store, first_query(store))] == [
        "Registers of births"
    ]


def test_the_plain_query_follows_a_chain_of_any_length_on_one_day(store):
    chain = [f"p{n},Place {n},p{n + 1},{1800 + n},{1900 + n}" for n in range(9)]
    store.load(
        "deep",
        places="\n".join(["id,name,parent,from,to", *chain[:8], "p8,Unit,upper:p8,,"]),
        records="id,title,dates,places\nearly,A,1807,p0\nwithin,B,1808,p0\nlate,C,1901,p0",
    )
    # The head of the chain arrives later, in another dataset.
    store.load("upper", places=f"id,name,parent,from,to\n{chain[8]}\np9,Top,,,")
    uris = {record.key: record.uri for record in store.graph.records().results}
    assert by_sparql(store, "upper:p9") == {uris["deep:within"]}
    assert by_sparql(store, "upper:p9", as_of="1850-01-01/1850-01-01") == set(uris.values())
    assert by_sparql(store, "upper:p9", as_of="1901-01-01/1950-01-01") == set()


def test_the_queries_of_the_manual_find_something(demo):
    page = (Path(__file__).parents[2] / "docs/programmers/sparql.md").read_text("utf-8")
    queries = re.findall(r"```sparql\n(.*?)```", page, re.DOTALL)
    assert queries[0] == cookbook()[0].query
    assert all(found_by(demo, query) for query in queries)


def test_the_plain_query_gives_rivnes_files(rivne):
    district = rivne.graph.history("Дубенський повіт", when=1890).key
    assert len(by_sparql(rivne, district, "1880-01-01/1900-12-31")) == 193

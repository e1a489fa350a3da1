"""One place in many datasets: shared identifiers, proposals, judgements and inference."""

import pytest

from archgraph.model.base import uuid_of
from tests.helpers.maps import square, write_map
from tests.helpers.stores import TriedStore, keys

OLD = """
id,name,type,level,parent,from,to,lat,lon,same_as
west,Західний,повіт,2,,1800,1920,,,
east,Східний,повіт,2,,1800,1920,,,
a,Берізки,село,0,,,,50.5,20.5,geonames:1
a,,,,west,1800,1920,,,
b,Калинівка,село,0,,,,50.5,21.5,
b,,,,west,1800,1920,,,
c,Озеряни,село,0,,,,50.4,20.999,
d,Лісове,село,0,,,,50.6,20.4,
d,,,,west,1800,1850,,,
"""
NEW = """
id,name,type,level,parent,from,lat,lon,same_as
raion,Новий,район,2,,2020,,,
a,Берізки,село,0,,,,,https://www.geonames.org/1/
a,,,,raion,2020,,,
b,Калиновка,село,0,,,50.501,21.501,
far,Озеряни,село,0,,,48,30,
"""
FILES = (
    "code,title,dates,places\n1,A,1880,old:a\n2,B,1880,old:b\n"
    "3,C,1880,old:c\n4,D,1880,new:b\n5,E,1880,geonames:1"
)


@pytest.fixture(scope="module")
def _both(tmp_path_factory):
    tried = TriedStore(tmp_path_factory.mktemp("both") / "store")
    tried.load("old", places=OLD, records=FILES)
    tried.load("new", places=NEW)
    return tried


@pytest.fixture
def both(_both, tmp_path):
    return _both.copy_to(tmp_path / "store")


def test_places_that_share_an_identifier_are_one_in_every_search(both):
    (found,) = both.graph.places("Берізки").results
    assert found["keys"] == ["new:a", "old:a"]
    assert {name.dataset for name in both.graph.history("old:a").names} == {"old", "new"}
    assert keys(both.graph.records(place="new:raion", as_of=2024)) == ["1", "5"]
    query = (
        '{ ?link ag:parent/ag:key "new:raion" ; ag:child ?place . '
        "?record ag:place ?place ; ag:code ?code }"
    )
    assert sorted(both.select(f"SELECT DISTINCT ?code {query}")) == [("1",), ("5",)]


def test_duplicates_need_more_than_a_name(both):
    (pair,) = both.json("duplicates")["results"]
    assert {pair["first"]["key"], pair["second"]["key"]} == {"old:b", "new:b"}
    both.ok("merge", "old:b", "new:b", "--not-same")
    assert both.json("duplicates")["total"] == 0


def test_accepting_by_score_does_not_join_two_places_through_a_third(store):
    rows = "id,name,parent\nw,West,\ne,East,\none,Twin,w\ntwo,Twin,e\nlost,Twin,w|e"
    store.load("t", places=rows.replace("w|e", "w\nlost,,e"))
    assert [pair["score"] for pair in store.json("duplicates")["results"]] == [0.5, 0.5]
    assert store.json("merge", "--proposed", 0.7)["total"] == 0


def test_a_units_successor_of_the_same_name_is_no_duplicate(store):
    header = "id,name,type,parent,from,to\nup,Верхня,область,,,\nr,Лісовий,район,,,\n"
    store.load("old", places=f"{header}r,,,up,1966,2019")
    store.load("new", places=f"{header}r,,,up,2020,")
    assert [pair["first"]["name"] for pair in store.json("duplicates")["results"]] == ["Верхня"]


def test_a_merged_map_neither_renames_a_unit_nor_is_certain_beyond_its_year(store, tmp_path):
    store.load("t", places="id,name:uk,type,from,to\nu,Заславський,повіт,1800,1920")
    path = write_map(tmp_path / "m_1897.geojson", ({"name": "Ізяславський повіт"}, square(20, 50)))
    store.ok("import", path, "--from", 1800, "--to", 1920)
    store.ok("merge", "t:u", "m_1897:Ізяславський повіт")
    assert store.graph.history("t:u").name == "Заславський"
    found = (store.graph.places(at="50.5,20.5", when=year).results[0] for year in (1850, 1897))
    assert [place.certain for place in found] == [False, True]


def test_a_merge_redirects_rewrites_no_source_and_can_be_undone(both):
    before = both.ok("export", "--format", "places", "--dataset", "new")
    both.ok("merge", "old:b", "new:b")
    assert keys(both.graph.records(place="new:b")) == ["2", "4"]
    reply = both.client.get(f"/place/{uuid_of('new:b')}.ttl")
    assert (reply.status_code, reply.location) == (302, f"/place/{uuid_of('old:b')}.ttl")
    assert both.ok("export", "--format", "places", "--dataset", "new") == before
    both.ok("merge", "new:b", "old:b", "--undo")
    assert keys(both.graph.records(place="new:b")) == ["4"]
    assert both.run("merge", "new:b", "old:b", "--undo").exit_code == 2


def test_not_the_same_outweighs_a_shared_identifier(both):
    both.ok("merge", "old:a", "new:a", "--not-same")
    assert both.graph.places("Берізки").total == 2


def test_a_merge_that_another_judgement_forbids_says_so(both):
    both.ok("merge", "old:a", "old:b", "--not-same")
    assert "has no effect" in both.run("merge", "old:a", "old:c", "old:c", "old:b").stderr
    assert [each["in_effect"] for each in both.json("merge")["results"]].count(False) == 1


def test_parents_are_inferred_only_where_none_is_stated(both, tmp_path):
    drawn = [
        ({"name": f"{name} повіт"}, square(west, 50))
        for name, west in (("Західний", 20), ("Східний", 21))
    ]
    both.ok(
        "import", write_map(tmp_path / "map_1897.geojson", *drawn), "--from", 1800, "--to", 1920
    )
    assert both.json("merge", "--proposed", 0.7)["total"] == 3
    answer = both.json("infer")
    assert (answer["agreed"], answer["disagreed"]) == (2, 1)
    assert [(r["reason"], r["place"]["name"][:5]) for r in answer["review"]] == [
        ("disagrees", "Калин"),
        ("near-border", "Озеря"),
    ]
    (found,) = [r for r in both.graph.records(place="old:west").results if r.code == "3"]
    assert (found.certain, found.matches[0].inferred) == (False, True)
    assert both.graph.places(within="old:east").total == 0
    chains = both.graph.history("old:d").chains
    assert [(c["from"][:4], c.inferred) for c in chains] == [("1800", False), ("1851", True)]
    both.load("later", places="id,same_as,parent,from,to\nx,old:c,old:east,1800,1920")
    assert "3" not in keys(both.graph.records(place="old:west"))
    assert both.run("infer", "--dataset", "old").exit_code == 2


def test_a_position_far_from_its_parent_or_its_siblings_is_a_warning(store):
    rows = [
        'id,name,level,parent,lat,lon,geometry\ndrawn,D,2,,,,"BOX(20 50, 21 51)"\nplain,P,2,,,,',
        "out,O,0,drawn,53,20,",
    ]
    rows += [f"v{n},V,0,plain,{lat},20," for n, lat in enumerate((50, 50.1, 50.2, 5.1))]
    problems = store.load("t", places="\n".join(rows))["problems"]
    assert [p["line"] for p in problems if p["kind"] == "far-position"] == [4, 8]


def test_a_district_listed_under_each_of_its_provinces_pairs_with_the_one_that_is_drawn(store):
    drawn = (
        'id,name,type,level,from,to,geometry\nd,Сарненський,повіт,2,1921,1939,"BOX(20 50, 21 51)"'
    )
    store.load("map", places=drawn)
    store.load(
        "listed",
        places="""
        id,name,type,level,parent,from,to,lat,lon
        north,Сарненський,повіт,2,polesie,1921,1939,,
        south,Сарненський,повіт,2,wolyn,1921,1939,,
        a,Берізки,село,0,north,,,50.7,20.5
        b,Лісове,село,0,south,,,50.2,20.5
        """,
    )
    store.ok("merge", "--proposed", 0.9)
    assert sorted(store.graph.history("map:d")["keys"]) == ["listed:north", "listed:south", "map:d"]

"""GeoJSON, Linked Places and LP-TSV, through a real store."""

import json

import jsonschema
import pytest

from tests.maps import square, write_map
from tests.stores import TriedStore, keys

DISTRICTS = (
    ({"unit": "Західний повіт", "province": "Лісова губернія"}, square(20, 50)),
    ({"unit": "Східний повіт", "province": "Лісова губернія"}, square(21, 50)),
)
OPTIONS = ("--name-property", "unit", "--parent-property", "province")


def test_a_map_asks_for_the_options_that_it_lacks(store, tmp_path):
    path = write_map(tmp_path / "districts_1897.geojson", *DISTRICTS)
    assert "--name-property unit --parent-property province" in store.run("import", path).stderr
    assert "--from YEAR and --to YEAR" in store.run("import", path, *OPTIONS).stderr


def test_a_map_is_certain_in_its_year_and_possible_in_its_stretch(store, tmp_path):
    store.ok(
        "import",
        write_map(tmp_path / "m_1897.geojson", *DISTRICTS),
        *OPTIONS,
        "--from",
        1796,
        "--to",
        1920,
    )
    found = {
        year: store.graph.places(at="50.5,21.5", when=year).results
        for year in (1897, 1800, 1930, "")
    }
    assert {year: [(p.label, p.certain) for p in places] for year, places in found.items()} == {
        1897: [("Східний повіт", True)],
        1800: [("Східний повіт", False)],
        1930: [],
        "": [],
    }
    assert (found[1897][0].level, found[1897][0].chain[0].label) == (2, "Лісова губернія")
    listed = store.json("places", "--bbox", "19,49,21.2,52", "--spatial", "within", "--when", 1897)
    assert keys(listed) == ["Західний повіт"]


def test_snapshots_of_a_unit_are_one_place_with_the_outline_of_each_date(store, tmp_path):
    maps = [
        write_map(tmp_path / f"m_{y}.geojson", ({"name": "Land"}, square(20, 50, s)))
        for y, s in ((1900, 1), (1930, 2))
    ]
    assert store.json("import", *maps)["places"] == 1
    assert [store.graph.places(at="51.5,21.5", when=year).total for year in (1900, 1930)] == [0, 1]
    shapes = [
        store.client.get(f"/api/places?format=geojson&when={year}").json for year in (1900, 1930)
    ]
    assert [max(s["features"][0]["geometry"]["coordinates"][0]) for s in shapes] == [
        [21, 51],
        [22, 52],
    ]


def test_namesakes_under_different_parents_stay_apart(store, tmp_path):
    twins = [({"name": "Twin", "parent": parent}, square(n, 0)) for n, parent in enumerate("AB")]
    store.ok("import", write_map(tmp_path / "twins.geojson", *twins))
    assert keys(store.graph.places("Twin")) == ["Twin, A", "Twin, B"]


@pytest.mark.parametrize(
    ("geometry", "cause"),
    [(square(200, 0), "out of range"), ({"type": "Polygon", "coordinates": "x"}, "numbers")],
)
def test_a_bad_feature_is_named_with_its_line(store, tmp_path, geometry, cause):
    path = write_map(
        tmp_path / "m.geojson", ({"name": "Good"}, square(0, 0)), ({"name": "Bad"}, geometry)
    )
    message = store.run("import", path).stderr
    assert "line 3" in message and cause in message
    assert store.json("import", path, "--skip-invalid")["places"] == 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"type": "FeatureCollection", "features": [{"type": "Feature",', "not JSON"),
        ('{"type": "Feature", "properties": ' + "[" * 9000, "nested"),
        ('{"type": "FeatureCollection", "crs": {"properties": {"name": "EPSG:3857"}}}', "WGS 84"),
    ],
    ids=lambda text: text[-12:],
)
def test_a_broken_map_is_refused_with_its_cause(store, tmp_path, text, cause):
    (tmp_path / "m.geojson").write_text(text)
    result = store.run("import", tmp_path / "m.geojson")
    assert (result.exit_code, cause in result.stderr) == (1, True)


def test_the_real_maps_answer_for_their_years(store, corpus):
    maps = corpus / "boundaries"
    named = ("--name-property", "admin_level_3", "--parent-property", "admin_level_2")
    store.ok("import", maps / "states_1897.geojson", *named, "--from", 1796, "--to", 1920)
    store.ok("import", maps / "countries_1930.geojson", "--from", 1921, "--to", 1939)
    found = [
        [p.label for p in store.graph.places(at=(50.62, 26.25), when=y).results]
        for y in (1897, 1930)
    ]
    assert found == [["Рівненський повіт"], ["Польща"]]


def histories(store):
    """All that Linked Places is to keep. A source is the same by its title, whatever its id."""

    def plain(value):
        if isinstance(value, list):
            return sorted(map(plain, value), key=str)
        if isinstance(value, dict):
            is_source = "description" in value
            return (
                value["title"]
                if is_source
                else {k: plain(v) for k, v in value.items() if k != "uri"}
            )
        return value

    return [
        plain(store.graph.history(place.key)) for place in store.graph.places(limit=1000).results
    ]


def exported_again(store, tmp_path, dataset, kind):
    path, again = tmp_path / f"out.{kind}", TriedStore(tmp_path / "again")
    store.ok("export", "--format", kind, "--dataset", dataset, "-o", path)
    again.ok("import", path, "--dataset", dataset)
    return path, again


def test_linked_places_imports_again_to_the_same_histories(demo, tmp_path):
    assert histories(exported_again(demo, tmp_path, "demo", "lpf")[1]) == histories(demo)


def test_linked_places_is_valid_against_its_schema(demo, tmp_path, specs):
    schema = json.loads((specs / "lpf/schema_lpf_v1.2.2.json").read_text("utf-8"))
    features = json.loads(demo.ok("export", "--format", "lpf"))["features"]
    assert len(features) == demo.graph.places().total
    assert [
        e.message for f in features for e in jsonschema.Draft7Validator(schema).iter_errors(f)
    ] == []


@pytest.mark.parametrize("kind", ["lp-tsv", "geojson"])
def test_flat_formats_keep_each_places_latest_name_and_position(demo, tmp_path, kind):
    def flat(store):
        return {(p.key, p.name, p.lat) for p in store.graph.places(limit=1000).results}

    assert flat(exported_again(demo, tmp_path, "demo", kind)[1]) == flat(demo)


@pytest.mark.parametrize(
    ("name", "places"),
    [("lugares_20.jsonld", 20), ("lugares_60_2.jsonld", 58), ("territorios_05.jsonld", 5)],
)
def test_real_linked_places_lose_no_statement(store, corpus, tmp_path, name, places):
    report = store.json("import", corpus / "linked-places" / name, "--dataset", "lp")
    assert report["places"] == places
    assert ("shared-id" in [p["kind"] for p in report["problems"]]) == (places == 58)
    for feature in json.loads((corpus / "linked-places" / name).read_text("utf-8"))["features"]:
        history = store.graph.history(f"lp:{feature['@id']}")
        assert {n["toponym"].strip() for n in feature["names"]} <= {n.name for n in history.names}
        assert {t["sourceLabel"] for t in feature["types"]} <= {t.type for t in history.types}
        assert {r["relationTo"] for r in feature.get("relations", ())} <= {
            s.parent.key for s in history.subordinations
        }
        assert len(history.locations) >= len(
            {json.dumps(g) for g in feature["geometry"]["geometries"]}
        )
    assert histories(exported_again(store, tmp_path, "lp", "lpf")[1]) == histories(store)


@pytest.mark.parametrize(
    ("name", "places"), [("crimea94", 94), ("diamonds135", 135), ("lp7_100", 100)]
)
def test_real_lp_tsv_loads_and_round_trips(store, corpus, tmp_path, name, places):
    assert (
        store.json("import", corpus / f"linked-places/{name}.tsv", "--dataset", "lp")["places"]
        == places
    )
    assert histories(exported_again(store, tmp_path, "lp", "lp-tsv")[1]) == histories(store)


def test_a_missing_end_means_the_start_in_json_and_ever_after_in_a_table(store, tmp_path):
    feature = {
        "@id": "a",
        "type": "Feature",
        "properties": {"title": "A"},
        "names": [{"toponym": "A"}],
    }
    (tmp_path / "j.json").write_text(
        json.dumps(feature | {"when": {"timespans": [{"start": {"in": -320}}]}})
    )
    (tmp_path / "t.tsv").write_text("id\ttitle\ttitle_source\tstart\nb\tB\tA book\t-0320\n")
    store.ok("import", tmp_path / "j.json", tmp_path / "t.tsv")
    assert [(p["from"], p.to) for p in store.graph.places().results] == [
        ("-0320-01-01", "-0320-12-31"),
        ("-0319-01-01", None),
    ]

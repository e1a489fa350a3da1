"""Importing a dataset again writes only what changed, and gives what a fresh import would."""

import random

import pytest
from msgspec.structs import replace

from archgraph import model as m
from archgraph.dates.parsing import parse_period
from archgraph.graph.importing import ImportRequest, import_datasets
from archgraph.model.schema import fields_of
from archgraph.store import checking, differences, incoming
from archgraph.store.triples import open_graph
from tests.helpers.stores import TriedStore

YEARS = [parse_period(text) for text in ("1800/1850", "1840/1900", "1880", "1900/1950")]
PLACES = [f"p{n}" for n in range(8)]
RECORDS = [f"r{n}" for n in range(6)]


def invented(chance):
    """Entities of every kind, which share periods, archives and acts, and refer to each other."""
    pick = chance.choice

    def some(make, most=2):
        return tuple(make() for _ in range(chance.randint(0, most)))

    def place_ref(below=8):
        number = chance.randrange(max(below, 1))
        return pick([f"a:p{number}", f"a:p{number}", f"code:{number}", "a:nowhere"])

    def record_ref():
        return pick([f"a:{pick(RECORDS)}", "a:old-code"])

    def dated():
        return {
            "period": pick([None, None, *YEARS]),
            "began_by": pick(["", "", "a:act0", "a:act1"]),
            "citations": some(lambda: m.Citation(pick(["a:act0", "a:act1"]), pick(["", "2"])), 1),
        }

    def parents(number):
        return some(lambda: m.Subordination(place_ref(number), **dated())) if number else ()

    for n, id_ in enumerate(PLACES):
        yield m.Place(
            id=id_,
            own_uri=pick(["", "", f"https://example.net/places#{n}"]),
            same_as=pick([(), (f"code:{n}",), (f"code:{n}",), (f"code:{n // 2}",)]),
            names=some(lambda: m.Appellation(pick(["Аа", "Bb", "Cc"]), **dated())),
            types=some(lambda: m.Classification(pick(["село", "повіт", "odd"])), 1),
            subordinations=parents(n),
            connections=some(lambda: m.Connection("successor", place_ref()), 1),
        )
    for n, id_ in enumerate(RECORDS):
        yield m.Record(
            id=id_,
            code=f"ф. {pick('12')}, оп. 1, спр. {n + 1}",
            title=pick(["Births", "Deaths, 1870", "Line\u2028break"]),
            periods=some(lambda: pick(YEARS)),
            places=some(place_ref),
            repository=pick(["", "North", "South"]),
            part_of=pick(["", f"a:{RECORDS[chance.randrange(n)]}"]) if n else "",
            other_codes=(m.OtherCode("old-code", former=True),) if chance.random() < 0.3 else (),
        )
    for n in range(2):
        yield m.Source(id=f"act{n}", source_kind="act", title="An act", issued=pick(YEARS))
        wrong = some(lambda: m.PersonName(pick(["Wrong", "Worse"]), name_kind="erroneous"), 1)
        name = m.PersonName(pick(["Ann", "Bob"]))
        yield m.Person(id=f"who{n}", person_names=(name, *wrong), birth_places=some(place_ref))
        yield m.Holding(id=f"box{n}", title=pick(["", "Box"]), confidential=pick([True, False]))
        yield m.Inference(id=f"guess{n}", place="a:p7", subordinations=parents(3))
    for n in range(5):
        role = pick(["main", "main", "mentioned"])
        yield m.Tagging(id=f"tag{n}", record=record_ref(), place=place_ref(2), role=role)


def edited(entities, chance):
    """A few are deleted, brought back, or given another value in one field."""
    result = {(entity.KIND, entity.id): entity for entity in entities}
    for other in chance.sample(list(invented(chance)), chance.randint(1, 8)):
        name = other.KIND, other.id
        old = result.pop(name, other)
        if chance.random() > 0.25:
            names = [field.name for field in fields_of(type(other))]
            differing = [n for n in names if getattr(old, n) != getattr(other, n)] or names
            field = chance.choice(differing)
            result[name] = replace(old, **{field: getattr(other, field)})
    return list(result.values())


def load(store, **datasets):
    items = {
        name: [m.Entry(entity, "file", line) for line, entity in enumerate(entities)]
        for name, entities in datasets.items()
    }
    return import_datasets(store.opened, items, ImportRequest(skip_invalid=True))


def contents(store):
    live = store.opened.current()
    files = [*live.folder.glob("index/**/*"), *live.folder.glob("private/*")]
    return {
        "quads": set(map(str, open_graph(live.graph_folder))),
        "files": {p.relative_to(live.folder): p.read_bytes() for p in files if p.is_file()},
        "journals": [list(live.journal(name).lines()) for name in live.manifest.datasets],
        "datasets": [
            (each.digest, each.counts, each.quads) for each in live.manifest.datasets.values()
        ],
    }


@pytest.mark.parametrize("seed", range(3))
def test_after_random_edits_a_store_equals_a_fresh_import(store, tmp_path, monkeypatch, seed):
    monkeypatch.setattr(incoming, "_MOST_TO_CORRECT", 1)
    chance = random.Random(seed)
    # The second dataset refers to the first, so what follows for it changes too.
    datasets = {"a": list(invented(chance)), "b": list(invented(chance))}
    load(store, **datasets)
    for turn in range(4):
        datasets["a"] = edited(datasets["a"], chance)
        datasets["b"] = edited(datasets["b"], chance) if turn % 2 else datasets["b"]
        report = load(store, **datasets)
    fresh = TriedStore(tmp_path / "fresh")
    assert report.problems == load(fresh, **datasets).problems
    corrected, expected = contents(store), contents(fresh)
    assert corrected["quads"] ^ expected["quads"] == set()
    assert corrected == expected


@pytest.fixture
def checked(monkeypatch):
    """The ids of the entities that were checked against the shapes."""
    ids, check = [], checking.check

    def noting(entities, *rest):
        ids.extend(entity.id for entity in entities)
        return check(entities, *rest)

    monkeypatch.setattr(checking, "check", noting)
    return ids


def test_only_the_corrected_row_is_checked_and_every_warning_is_repeated(
    store, checked, monkeypatch
):
    table = "id,name,type\n" + "".join(f"v{n},Village,odd\n" for n in range(9))
    first = store.load("v", table=table)
    checked.clear()
    second = store.load("v", table=table.replace("v3,Village", "v3,Hamlet"))
    assert checked == ["v3"]
    assert [p["line"] for p in second["problems"]] == [p["line"] for p in first["problems"]]
    live = store.opened.current()
    assert live.journal("v").edited_in(1) == [("place", "v3")]
    assert [
        e["line"] for e in store.refusal("v", table=table.replace("3,V", "3," + "V" * 999))
    ] == [5]

    # Another release may write other triples for the same row, and warn of other things.
    checked.clear()
    monkeypatch.setattr(incoming, "program_digest", lambda: differences.program_digest() + "x")
    store.load("v", table=table)
    assert len(checked) == 10

"""The copy for `rollback` stays small, can be given up, and a full disk is foretold."""

import gc
import shutil
from types import SimpleNamespace

import pytest

from archgraph.store import rollback_copy
from archgraph.store.triples import open_graph

PLACES = """
    id,name,type,parent
    land,Land,province,
    d,Dale,district,land
    v,Ville,village,d
"""
PERSONS = "id,name,name_kind\nann,Ann Smith,\nann,Ann Smyth,erroneous\n"


def books(count, title="Book"):
    return "id,title,places\n" + "".join(f"r{n},{title} {n},places:v\n" for n in range(count))


def databases(store):
    """The generations that have one, once this process has let go of the old ones."""
    store.opened.let_go()
    gc.collect()
    return [path.parent.name for path in sorted(store.folder.glob("generations/*/graph"))]


def state(store):
    live = store.opened.current()
    quads = set(map(str, open_graph(live.graph_folder)))
    return quads, {name: set(live.read_back(name)) for name in live.manifest.datasets}


@pytest.fixture
def small_is_large(monkeypatch):
    monkeypatch.setattr(rollback_copy, "_BYTES_WORTH_FREEING", 0)


@pytest.mark.parametrize("damaged", [False, True])
def test_rollback_needs_no_second_database(store, small_is_large, damaged):
    store.load("places", places=PLACES)
    store.load("people", persons=PERSONS)
    store.load("books", records=books(3))
    before = state(store)
    store.load("books", records=books(40, "Register"))
    after = state(store)

    assert databases(store) == ["000004"]
    kept = store.folder / "generations" / "000003"
    # Of the three datasets, only the replaced one has to be saved.
    assert len(list((kept / "saved").iterdir())) == 1
    if damaged:
        shutil.rmtree(kept / "index" / "gazetteer")
    store.ok("rollback")
    assert state(store) == before
    store.ok("rollback")
    assert state(store) == after
    assert databases(store) == ["000006"]


def test_a_reader_keeps_the_old_database_until_it_lets_go(store, small_is_large):
    store.load("places", places=PLACES)
    reader = store.opened.current()
    store.load("books", records=books(40))
    assert databases(store) == ["000001", "000002"]
    assert {place.id for place in reader.read_back("places")} >= {"land", "d", "v"}
    del reader
    assert databases(store) == ["000002"]


def test_a_small_write_leaves_a_copy_that_shares_the_database(store, small_is_large):
    store.load("books", records=books(300))
    store.load("people", persons=PERSONS)
    assert databases(store) == ["000001", "000002"]


def test_prune_gives_up_the_copy_and_keeps_the_data(store):
    store.load("places", places=PLACES)
    store.load("books", records=books(3))
    before = state(store)
    databases(store)
    answer = store.json("prune")
    assert answer["bytes_freed"] > 10_000
    assert not answer["in_use"]
    assert [path.name for path in (store.folder / "generations").iterdir()] == ["000002"]
    assert "no earlier state" in store.run("rollback").stderr
    assert state(store) == before
    assert store.ok("prune").startswith("Freed 0.0 MB")


def test_prune_says_when_a_reader_holds_the_copy(store):
    store.load("places", places=PLACES)
    reader = store.opened.current()
    store.load("books", records=books(3))
    assert "still reads an old copy" in store.ok("prune")
    assert "no earlier state" in store.run("rollback").stderr
    del reader
    databases(store)
    assert not store.json("prune")["in_use"]


def with_free_bytes(monkeypatch, free):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=free))


def test_a_write_that_cannot_fit_is_refused_beforehand(store, monkeypatch):
    store.load("places", places=PLACES)
    with_free_bytes(monkeypatch, 100_000)
    result = store.run("import", *store.write("books", records=books(400)), "--dataset", "books")
    assert result.exit_code == 1
    assert "0.1 MB is free; nothing was changed" in result.stderr
    assert "archgraph prune" in result.stderr
    assert list(store.opened.current().manifest.datasets) == ["places"]


def test_a_write_that_may_not_fit_is_tried_with_a_warning(store, monkeypatch):
    with_free_bytes(monkeypatch, 1_500_000)
    result = store.run("import", *store.write("books", records=books(400)), "--dataset", "books")
    assert result.exit_code == 0
    assert "The disk may be too small" in result.stderr

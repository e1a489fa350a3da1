"""Each `format-N.tar.gz` was written by the first version of that format. None is made anew."""

import json
import re
import tarfile
from pathlib import Path

import pytest

import archgraph
from archgraph.graph.importing import remembered
from archgraph.model.base import uuid_of
from archgraph.store import rollback_copy
from archgraph.version import VERSION
from tests.conftest import ROOT
from tests.helpers.stores import TriedStore, keys

LABELLED_RECORDS = "SELECT ?label { ?record a ag:Record ; rdfs:label ?label }"


def unpack(store, format_):
    with tarfile.open(Path(__file__).with_name(f"format-{format_}.tar.gz")) as archive:
        archive.extractall(store.folder, filter="data")
    return store


def dump(store, *options):
    return set(store.ok("export", "--format", "nquads", *options).splitlines())


@pytest.mark.parametrize("reindexed", [False, True])
def test_a_store_of_format_1_opens_whole_and_takes_an_import(store, reindexed):
    unpack(store, 1)
    if reindexed:
        store.ok("reindex")
    (record,) = store.graph.records(place="Taurida", when=1880).results
    assert record.uri == f"https://archive.example/record/{uuid_of('old:ф. 1, оп. 1, спр. 1')}"
    assert store.graph.history("Алешки", when=1950).name == "Цюрупинськ"
    assert keys(store.graph.persons("Mistaken")) == ["p"]
    assert store.client.get(f"/place/{uuid_of('old:gone')}").status_code == 410
    store.load("new", records="code,title,places\n1,New,old:town")
    assert store.graph.records(place="Taurida", as_of="any").total == 2
    assert store.json("validate")["conforms"]
    assert len(store.select(LABELLED_RECORDS)) == 2
    store.ok("rollback")
    assert len(store.select(LABELLED_RECORDS)) == 1


def with_citations_by_content(lines):
    """Equal citations now share one node, where each entity used to have its own."""
    return {re.sub("<[^>]*#citation-", "<citation-", line) for line in lines}


def test_upgrade_gives_an_old_store_the_triples_of_a_fresh_import(store, tmp_path):
    before = dump(unpack(store, 1))
    old = store.opened.current()
    assert (old.manifest.format, store.select(LABELLED_RECORDS)) == (1, [])
    edits = old.journal("old").edited_in(0)
    store.ok("export", "--format", "nquads", "--private", "-o", tmp_path / "old.nq")
    fresh = TriedStore(tmp_path / "fresh")
    fresh.ok("import", tmp_path / "old.nq")

    assert [store.json("upgrade")["changed"] for _ in range(2)] == [True, False]
    assert dump(store, "--private") == dump(fresh, "--private")
    assert with_citations_by_content(before) < with_citations_by_content(dump(store))
    new = store.opened.current()
    assert new.manifest.format == 3
    assert new.journal("old").edited_in(0) == edits != []
    assert "no earlier state" in store.run("rollback").stderr


def test_only_a_write_of_this_version_slims_an_old_copy_for_rollback(store, monkeypatch):
    monkeypatch.setattr(rollback_copy, "_BYTES_WORTH_FREEING", 0)
    monkeypatch.setattr(rollback_copy, "_SHARE_WORTH_FREEING", 0)
    before = unpack(store, 2).json("datasets")
    assert store.opened.current().manifest.previous
    assert not list(store.folder.glob("generations/*/saved"))
    store.load("new", records="code,title,places\n3,New,old:town")
    assert list(store.folder.glob("generations/*/saved"))
    store.ok("rollback")
    assert store.json("datasets")["total"] == before["total"]


def test_a_store_of_format_2_opens_whole_and_takes_an_import(store):
    unpack(store, 2).load("new", records="code,title,places\n3,New,old:town")
    found = store.graph.records(place="old:town").results
    assert {each.dataset: each.matches[0].role for each in found} == {
        "old": "main",
        "books": "mentioned",
        "new": "main",
    }
    assert keys(store.graph.records(place="Зникле", when=1880)) == ["1"]
    assert keys(store.graph.persons("Mistaken")) == ["p"]
    assert remembered(store.opened, "books") == {"note": "kept"}
    assert len(store.select(LABELLED_RECORDS)) == 3
    assert store.json("validate")["conforms"]


@pytest.mark.parametrize(("format_", "version"), [(1, "0.1"), (2, "0.2")])
def test_a_store_says_which_version_wrote_it(store, format_, version):
    assert unpack(store, format_).json("upgrade")["was_written_by"] == version
    store.load("new", records="code,title\n1,New")
    manifest = store.opened.current().folder / "manifest.json"
    assert json.loads(manifest.read_bytes())["written_by"] == VERSION


@pytest.mark.parametrize("format_", [1, 2])
def test_only_asking_leaves_a_store_in_the_format_that_its_own_version_reads(store, format_):
    assert unpack(store, format_).graph.datasets().total
    assert store.opened.current().manifest.format == format_


def test_the_changelog_starts_with_this_version():
    changelog = (ROOT / "CHANGELOG.md").read_text("utf-8")
    assert re.search("(?m)^## (.*)", changelog)[1] == VERSION == archgraph.__version__


def test_uris_stay_as_released():
    assert uuid_of("a:б") == "094e40c9-e4ea-5f49-bc7c-bbcd8b4b2bbe"

"""What Windows, macOS, other file systems and other locales do differently, tried on Linux."""

import errno
import json
import multiprocessing
import os
import re
import socket
import subprocess
import sys
import time
from urllib.parse import quote
from urllib.request import urlopen

import pytest
from PIL import Image

from tests.helpers.stores import TriedStore
from tests.helpers.windows import impose_rules

PLACES = "id,name\n" + "".join(f"p{n},Село {n}\n" for n in range(8))
RENAMED = PLACES.replace("Село 3", "Хутір")
COUNT = quote('SELECT * { ?place skos:prefLabel "Хутір" }')

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="looks into /proc")


def generations(store):
    return len(list((store.folder / "generations").iterdir()))


def ask(address):
    with urlopen(address, timeout=30) as reply:
        return json.load(reply)


def hamlets(store):
    """By the index and by the RDF, with nothing left open."""
    tried = TriedStore(store.folder)
    by_rdf = tried.select('SELECT ?place { ?place skos:prefLabel "Хутір" }')
    return tried.json("places", "Хутір")["total"], len(by_rdf)


@on_linux
def test_under_windows_rules_every_write_works_and_is_swept_up(store, tmp_path, monkeypatch):
    refused = impose_rules(monkeypatch)
    store.refusal("t", table="id,name,parent\na,A,a")
    assert not store.folder.exists()
    Image.new("RGB", (8, 8)).save(store.write("t", table=PLACES)[0].with_name("scan.png"))
    store.load("t", table=PLACES, images="file,title\nscan.png,A scan")
    store.load("t", "--skip-invalid", table=RENAMED + "q,Q\nq,Q,surplus\n")
    store.refusal("u", table="id,name,parent\na,A,a")
    for words in (["rollback"], ["replicate", tmp_path / "copy"], ["rollback"], ["publish"]):
        store.ok(*words)
    store.ok("replicate", tmp_path / "copy")
    assert (hamlets(store), hamlets(TriedStore(tmp_path / "copy"))) == ((1, 1), (1, 1))
    store.ok("remove", "t")
    assert generations(store) == 2
    # To be refused these two is how a writer learns that another process is there.
    # An index that is still mapped is deleted at the second try.
    others = {path.name for path in refused if "index" not in path.parts}
    assert others <= {"manifest.json", "write.lock"}


@on_linux
def test_under_windows_rules_a_server_keeps_its_generation_until_it_moves_on(
    store, tmp_path, monkeypatch
):
    store.load("t", table=PLACES)
    replica = TriedStore(tmp_path / "replica")
    store.ok("replicate", replica.folder)
    first = replica.folder / "generations" / "000001"
    with replica.serving(env=os.environ | {"ARCHGRAPH_WORKERS": "1"}) as server:
        assert ask(f"{server}/sparql?query={COUNT}")["results"]["bindings"] == []
        files = set(first.rglob("*"))
        refused = impose_rules(monkeypatch)
        store.load("t", table=RENAMED)
        store.ok("replicate", replica.folder)
        replica.ok("rollback")
        replica.load("t", table=RENAMED)
        assert set(first.rglob("*")) == files
        assert ask(f"{server}/api/places?name={quote('Хутір')}")["total"] == 1
        assert len(ask(f"{server}/sparql?query={COUNT}")["results"]["bindings"]) == 1
        replica.ok("reindex")
        assert not first.exists()
    assert {path.name for path in refused} <= {"manifest.json", "current"}


def test_without_hard_links_files_are_copied(store, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError(errno.EPERM, "not on this file system")

    monkeypatch.setattr(os, "link", refuse)
    store.load("t", table=PLACES)
    store.load("t", table=RENAMED)
    assert hamlets(store) == (1, 1)
    assert {path.stat().st_nlink for path in store.folder.rglob("*") if path.is_file()} == {1}
    assert store.opened.current().index_is_sound(thorough=True)


def test_no_text_depends_on_the_locale(store, tmp_path):
    """Python itself is told to fail wherever a file is opened in the locale's encoding."""
    plain = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    strict = ["-X", "warn_default_encoding", "-W", "error::EncodingWarning"]
    (table,) = store.write("t", table=RENAMED)
    commands = [
        ["import", table],
        ["publish"],
        ["export", "--format", "places", "-o", tmp_path / "out.csv"],
        ["places"],
    ]
    script = (
        "import json, sys; from archgraph.cli import main\n"
        "for sys.argv[1:] in json.loads(sys.argv[1]):\n"
        "    try: main()\n"
        "    except SystemExit as end: assert not end.code"
    )
    words = json.dumps([store.command(*each)[3:] for each in commands])
    result = subprocess.run(
        [sys.executable, *strict, "-c", script, words],
        env=os.environ | plain | {"PYTHONIOENCODING": "cp1252"},
        capture_output=True,
    )
    assert result.returncode == 0, result.stderr.decode()
    assert "Хутір" in result.stdout.decode("utf-8")
    assert "Хутір" in (tmp_path / "out.csv").read_text("utf-8")


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_the_server_runs_under_every_start_method_and_ends_with_its_parent(demo, method):
    script = (
        f"import multiprocessing; multiprocessing.set_start_method('{method}')\n"
        "from archgraph.cli import main; main()"
    )
    words = demo.command("serve", "--port", "0", "--z3950-port", "0")[3:]
    with subprocess.Popen(
        [sys.executable, "-c", script, *words],
        stdout=subprocess.PIPE,
        env=os.environ | {"ARCHGRAPH_WORKERS": "1"},
    ) as server:
        try:
            lines = [server.stdout.readline().decode() for _ in range(2)]
            ports = [int(re.search(r":(\d+)/", line)[1]) for line in lines]
            assert ask(f"http://127.0.0.1:{ports[1]}/api/places")["total"] > 0
            assert is_listening(ports[0])
        finally:
            server.kill()
    deadline = time.monotonic() + 20
    while any(map(is_listening, ports)):
        assert time.monotonic() < deadline, "a child of the killed server still listens"
        time.sleep(0.05)

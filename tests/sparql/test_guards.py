import os
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path

import pytest

from archgraph.errors import StoreError
from archgraph.settings import Settings
from archgraph.sparql import SparqlPool, SparqlRequest, refusals
from tests.helpers.servers import listener  # noqa: F401
from tests.helpers.sparql_graphs import CROSS_JOIN, PREFIXES, column, make_folder

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")

QUICK = SparqlRequest("SELECT ?x { :district :name ?x }", prefixes=PREFIXES)
ENDLESS = SparqlRequest(f"SELECT (COUNT(*) AS ?x) {CROSS_JOIN}", prefixes=PREFIXES)
DOUBLING = " ".join(f"BIND(CONCAT(?v{n}, ?v{n}) AS ?v{n + 1})" for n in range(28))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return make_folder(tmp_path_factory.mktemp("graph"))


@pytest.fixture
def pool_with():
    with ExitStack() as stack:
        yield lambda **given: stack.enter_context(closing(SparqlPool(Settings(**given))))


def until(condition):
    deadline = time.monotonic() + 15
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def state(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return ["Z"]


def until_it_works(pid):
    ticks = int(state(pid)[11])
    until(lambda: int(state(pid)[11]) > ticks + 3)


@pytest.mark.parametrize(
    ("settings", "query", "refusal"),
    [
        ({"sparql_seconds": 2}, ENDLESS.query, refusals.TimeLimitError),
        ({"sparql_result_mb": 1}, f"SELECT * {CROSS_JOIN}", refusals.ResultTooLargeError),
        (
            {"sparql_result_mb": 1},
            f"CONSTRUCT {{ [] :p ?a }} {CROSS_JOIN}",
            refusals.ResultTooLargeError,
        ),
        ({"sparql_query_bytes": 100}, "ASK {} #" + "я" * 50, refusals.QueryTooLongError),
        ({}, "ASK " + "{" * 9000 + "}" * 9000, refusals.TooComplexError),
        ({}, "ASK { FILTER(" + "1+" * 45_000 + "1) }", refusals.TooComplexError),
        pytest.param(
            {"sparql_memory_mb": 32, "sparql_result_mb": 1},
            f"SELECT (STRLEN(?v28) AS ?x) {{ BIND(STR(RAND()) AS ?v0) {DOUBLING} }}",
            refusals.MemoryLimitError,
            marks=on_linux,
        ),
    ],
    ids=["time", "rows", "triples", "query size", "braces", "long sum", "memory"],
)
def test_a_guard_refuses_and_the_next_query_is_answered(
    pool_with, folder, settings, query, refusal
):
    pool = pool_with(**settings)
    with pytest.raises(refusal):
        pool.run(folder, SparqlRequest(query, prefixes=PREFIXES))
    assert column(pool.run(folder, QUICK)) == ["Дубенський"]


def test_a_burst_of_quick_queries_succeeds_on_few_workers(pool_with, folder, monkeypatch):
    # A busy machine may take longer than a visitor would wait to start the second worker.
    monkeypatch.setattr("archgraph.sparql.pool.WAIT_SECONDS", 60)
    pool = pool_with()
    assert pool.process_ids() == []
    pool.run(folder, QUICK)
    with ThreadPoolExecutor(12) as threads:
        answers = list(threads.map(lambda _: column(pool.run(folder, QUICK)), range(60)))
    assert answers == [["Дубенський"]] * 60
    assert len(pool.process_ids()) <= 2


def test_no_queries_at_once_switches_the_endpoint_off(pool_with, folder):
    with pytest.raises(refusals.SwitchedOffError):
        pool_with(sparql_queries=0).run(folder, QUICK)


@on_linux
def test_a_killed_worker_is_replaced_whether_idle_or_busy(pool_with, folder):
    pool = pool_with()
    pool.run(folder, QUICK)
    [pid] = pool.process_ids()
    assert os.getpriority(os.PRIO_PROCESS, pid) >= 10
    assert "Seccomp:\t2" in Path(f"/proc/{pid}/status").read_text()
    os.kill(pid, signal.SIGKILL)
    until(lambda: state(pid)[0] == "Z")
    pool.run(folder, QUICK)
    [pid] = pool.process_ids()
    with ThreadPoolExecutor() as threads:
        running = threads.submit(pool.run, folder, ENDLESS)
        until_it_works(pid)
        os.kill(pid, signal.SIGKILL)
    assert isinstance(running.exception(), refusals.WorkerLostError)
    assert column(pool.run(folder, QUICK)) == ["Дубенський"]


SERVER = """
import sys
from pathlib import Path
from archgraph.settings import Settings
from archgraph.sparql import SparqlPool, SparqlRequest
pool, folder = SparqlPool(Settings(sparql_queries=1)), Path(sys.argv[1])
pool.run(folder, SparqlRequest("ASK {}"))
print(*pool.process_ids(), flush=True)
pool.run(folder, SparqlRequest(sys.argv[2], prefixes={"": "http://example.org/"}))
"""


@on_linux
def test_servers_share_slots_and_a_killed_one_leaves_nothing(pool_with, folder, monkeypatch):
    pool = pool_with(sparql_queries=1)
    command = [sys.executable, "-c", SERVER, folder, ENDLESS.query]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as server:
        try:
            worker = int(server.stdout.readline())
            until_it_works(worker)
            with monkeypatch.context() as patch, pytest.raises(refusals.BusyError):
                patch.setattr("archgraph.sparql.pool.WAIT_SECONDS", 0.05)
                pool.run(folder, QUICK)
        finally:
            server.kill()
    until(lambda: state(worker)[0] == "Z")
    assert column(pool.run(folder, QUICK)) == ["Дубенський"]


@on_linux
def test_workers_move_to_a_new_generation_and_let_go_of_a_removed_one(pool_with, folder, tmp_path):
    pool = pool_with()
    pool.run(folder, QUICK)
    newer = make_folder(tmp_path / "newer", ':g { :district :name "new" }')
    assert column(pool.run(newer, QUICK)) == ["new"]
    [pid] = pool.process_ids()
    shutil.rmtree(newer)
    until(lambda: state(pid)[0] == "Z")
    with pytest.raises(StoreError, match="cannot be opened"):
        pool.run(newer, QUICK)


CONFINED = """
import sys, pyoxigraph
from archgraph.sparql import worker
assert not {"numpy", "shapely", "rdflib", "flask", "filelock"} & set(sys.modules)
assert worker.confinement.deny_connections()
pyoxigraph.Store().query(f"ASK {{ SERVICE <{sys.argv[1]}> {{}} }}")
"""


@on_linux
def test_a_worker_is_light_and_could_not_connect_if_service_got_through(listener):  # noqa: F811
    command = [sys.executable, "-c", CONFINED, listener.url]
    done = subprocess.run(command, capture_output=True, text=True, timeout=30)
    assert "not permitted" in done.stderr
    assert not listener.was_called()

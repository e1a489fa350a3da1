"""Real servers for tests, each on a free port of loopback. Import the fixtures that you need."""

import os
import shutil
import socket
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
from werkzeug.serving import make_server

from archgraph.settings import Settings

VIRTUOSO_ROWS = 100

_VIRTUOSO_INI = """
[Database]
DatabaseFile = virtuoso.db
ErrorLogFile = virtuoso.log
LockFile = virtuoso.lck
TransactionFile = virtuoso.trx
xa_persistent_file = virtuoso.pxa
TempStorage = TempDatabase
[TempDatabase]
DatabaseFile = temp.db
TransactionFile = temp.trx
[Parameters]
ServerPort = 127.0.0.1:{sql_port}
DisableUnixSocket = 1
CaseMode = 2
DirsAllowed = .
NumberOfBuffers = 10000
[HTTPServer]
ServerPort = 127.0.0.1:{http_port}
ServerRoot = .
ServerThreads = 5
Charset = UTF-8
[SPARQL]
ResultSetMaxRows = {rows}
MaxQueryExecutionTime = 2
"""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def serving(app):
    """Serve a WSGI application in a thread, and give its URL."""
    server = make_server("127.0.0.1", 0, app, threaded=True)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    try:
        yield f"http://127.0.0.1:{server.server_port}"
    finally:
        server.shutdown()
        server.server_close()


@contextmanager
def running(command, folder, ready):
    """Run a server in `folder` for the length of the block, once it has printed `ready`."""
    log = folder / "output.log"
    with log.open("wb") as out:
        process = subprocess.Popen(command, cwd=folder, stdout=out, stderr=out)
    try:
        deadline = time.monotonic() + 120
        while ready not in log.read_text():
            assert process.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.02)
        yield
    finally:
        process.kill()
        process.wait()


@pytest.fixture(scope="module")
def oxigraph_server(tmp_path_factory):
    """Settings that point to an empty `oxigraph serve`."""
    program = shutil.which("oxigraph", path=Path(sys.executable).parent) or "oxigraph"
    address = f"127.0.0.1:{free_port()}"
    command = [program, "serve", "--bind", address, "--timeout-s", "3"]
    with running(command, tmp_path_factory.mktemp("oxigraph"), "Listening"):
        yield Settings(
            external_graph_store=f"http://{address}/store",
            external_sparql=f"http://{address}/query",
        )


@pytest.fixture(scope="module")
def virtuoso_server(tmp_path_factory):
    """Settings that point to a new Virtuoso, with a low row cap and time limit."""
    if os.environ.get("ARCHGRAPH_TEST_VIRTUOSO") != "1":
        pytest.skip("set ARCHGRAPH_TEST_VIRTUOSO=1, with virtuoso-opensource-7 installed")
    folder, port = tmp_path_factory.mktemp("virtuoso"), free_port()
    ini = _VIRTUOSO_INI.format(sql_port=free_port(), http_port=port, rows=VIRTUOSO_ROWS)
    (folder / "virtuoso.ini").write_text(ini)
    with running(
        ["virtuoso-t", "+foreground", "+configfile", "virtuoso.ini"], folder, "Server online"
    ):
        yield Settings(
            external_graph_store=f"http://127.0.0.1:{port}/sparql-graph-crud-auth",
            external_sparql=f"http://127.0.0.1:{port}/sparql",
            # The documented account of a newly made database.
            external_user="dba",
            external_password="dba",
        )


@pytest.fixture
def listener():
    """A socket that nothing should call: `.url`, and `.was_called()`."""

    class Listener:
        def __init__(self, server):
            self.server = server
            self.url = f"http://127.0.0.1:{server.getsockname()[1]}/"

        def was_called(self):
            try:
                self.server.accept()[0].close()
            except BlockingIOError:
                return False
            return True

    with socket.create_server(("127.0.0.1", 0)) as server:
        server.setblocking(False)
        yield Listener(server)

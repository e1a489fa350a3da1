"""Other people's servers, started on loopback for the benchmarks and the tests."""

import socket
import subprocess
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

# The documented account of a newly made database.
VIRTUOSO_ACCOUNT = ("dba", "dba")

_SECONDS_TO_START = 120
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
DirsAllowed = ., {folder}
NumberOfBuffers = {buffers}
MaxDirtyBuffers = {dirty_buffers}
[HTTPServer]
ServerPort = 127.0.0.1:{http_port}
ServerRoot = .
ServerThreads = 5
Charset = UTF-8
[SPARQL]
ResultSetMaxRows = {rows}
MaxQueryExecutionTime = {seconds}
"""


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def running(
    words: Sequence[str], folder: Path, ready: str, user: str | None = None
) -> Iterator[None]:
    """Run a server in `folder` for the length of the block, once it has printed `ready`."""
    log, deadline = folder / "output.log", time.monotonic() + _SECONDS_TO_START
    with (
        log.open("wb") as out,
        subprocess.Popen(words, cwd=folder, stdout=out, stderr=out, user=user) as server,
    ):
        try:
            while ready not in log.read_text():
                if server.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(log.read_text())
                time.sleep(0.02)
            yield
        finally:
            server.terminate()


@contextmanager
def virtuoso_in(folder: Path, buffers: int, rows: int, seconds: int) -> Iterator[tuple[str, str]]:
    """A new Virtuoso with these limits. Gives its SQL address and its URL."""
    sql_port, http_port = free_port(), free_port()
    (folder / "virtuoso.ini").write_text(
        _VIRTUOSO_INI.format(
            sql_port=sql_port,
            http_port=http_port,
            folder=folder,
            buffers=buffers,
            dirty_buffers=buffers * 3 // 4,
            rows=rows,
            seconds=seconds,
        )
    )
    words = ["virtuoso-t", "+foreground", "+configfile", "virtuoso.ini"]
    with running(words, folder, "Server online"):
        yield f"127.0.0.1:{sql_port}", f"http://127.0.0.1:{http_port}"

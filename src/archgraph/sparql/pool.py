"""The workers of one server process."""

import hashlib
import os
import tempfile
import threading
import time
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from archgraph.errors import StoreError
from archgraph.settings import Settings
from archgraph.sparql import refusals
from archgraph.sparql.messages import Header, SparqlAnswer, SparqlRequest
from archgraph.sparql.process import GoneError, WorkerProcess
from archgraph.sparql.refusals import BusyError, SwitchedOffError

# Long enough for a burst of quick queries to drain.
WAIT_SECONDS = 3.0
_POLL_SECONDS = 0.005


class SparqlPool:
    """Runs queries under the guards of the settings. Thread-safe; workers start on demand.

    All pools with the same `store`, in any process, share the limit on queries at once.
    Without one, the limit holds for each folder that is queried. `worker` names the module that
    workers run; the one of this package knows no questions, and so refuses `SERVICE ask:`.
    """

    def __init__(
        self, settings: Settings, store: Path | None = None, worker: str = "archgraph.sparql.worker"
    ) -> None:
        self._module = worker
        self._settings = settings
        self._store = store
        self._lock = threading.Lock()
        self._owner = os.getpid()
        self._generation: Hashable = None
        self._idle: list[WorkerProcess] = []
        self._busy: set[WorkerProcess] = set()

    def run(self, folder: Path, request: SparqlRequest) -> SparqlAnswer:
        """The whole answer from an immutable Oxigraph folder, or a SparqlError."""
        with self.admit(folder, request):
            reply, body = self.ask(folder, "run", request, self._settings.sparql_seconds)
        return SparqlAnswer(reply["media_type"], body)

    @contextmanager
    def admit(self, folder: Path | None, request: SparqlRequest) -> Iterator[None]:
        """Check a query's size and hold a slot for it."""
        settings = self._settings
        try:
            size = len(request.query.encode())
        except UnicodeEncodeError:
            raise refusals.SparqlError("The query is not valid Unicode text.") from None
        if size > settings.sparql_query_bytes:
            raise refusals.QueryTooLongError(
                f"The query has {size:,} bytes; the limit is {settings.sparql_query_bytes:,}."
            )
        home = self._store or folder
        scope = str(home.resolve()) if home else settings.external_sparql
        with slot(scope, settings.sparql_queries):
            yield

    def ask(
        self,
        folder: Path | None,
        task: str,
        request: SparqlRequest,
        seconds: float,
        body: bytes = b"",
        **arguments: str,
    ) -> tuple[Header, bytes]:
        """Have a worker do one of the tasks in `worker.py` for an admitted request."""
        fields = vars(replace(request, prefixes=dict(request.prefixes)))
        job = {"task": task, "request": fields, **arguments}
        while True:
            worker, fresh = self._take(folder)
            reusable = False
            try:
                reply, result = worker.ask(job, body, seconds)
                reusable = not reply["leaving"]
                break
            except GoneError as error:
                # An old worker may have left, or been killed, while it was idle.
                if fresh:
                    cause = str(error).rpartition("\n")[2] or "it was killed"
                    raise StoreError(f"A SPARQL worker could not start: {cause}") from None
            finally:
                self._give_back(worker, reusable)
        if "refusal" in reply:
            raise refusals.BY_CODE[reply["refusal"]](reply["message"], **reply["details"])
        return reply, result

    def process_ids(self) -> list[int]:
        with self._lock:
            return [worker.pid for worker in (*self._idle, *self._busy)]

    def close(self) -> None:
        """End all workers. A later query starts new ones."""
        with self._lock:
            self._forget_inherited()
            for worker in self._busy:
                worker.kill()
            self._retire()

    def _take(self, folder: Path | None) -> tuple[WorkerProcess, bool]:
        generation = _identity(folder)
        with self._lock:
            self._forget_inherited()
            if generation != self._generation:
                self._retire()
                self._generation = generation
            fresh = not self._idle
            worker = (
                WorkerProcess(self._settings, folder, self._module) if fresh else self._idle.pop()
            )
            self._busy.add(worker)
        return worker, fresh

    def _give_back(self, worker: WorkerProcess, reusable: bool) -> None:
        with self._lock:
            if reusable and worker in self._busy:
                self._idle.append(worker)
            else:
                worker.close()
            self._busy.discard(worker)

    def _retire(self) -> None:
        """Close the idle workers now, and the busy ones when they are given back."""
        for worker in self._idle:
            worker.close()
        self._idle, self._busy = [], set()

    def _forget_inherited(self) -> None:
        """After a fork, the workers still belong to the parent."""
        if self._owner != os.getpid():
            self._owner, self._idle, self._busy = os.getpid(), [], set()


def _identity(folder: Path | None) -> Hashable:
    """What tells generations apart, even where a new one takes the path of a removed one."""
    if folder is None:
        return None
    try:
        status = (folder / "CURRENT").stat()
    except OSError as error:
        raise StoreError(f"The graph in {folder} cannot be opened: {error.strerror}") from None
    return folder.absolute(), status.st_ino, status.st_mtime_ns


@contextmanager
def slot(scope: str, count: int) -> Iterator[None]:
    """Hold one of `count` lock files, which all the processes that serve one store share.

    The system frees it if this process dies.
    """
    from filelock import FileLock, Timeout  # Workers import this package and have no use for it.

    if not count:
        raise SwitchedOffError("SPARQL queries are switched off on this server.")
    folder = _lock_folder()
    name = hashlib.sha256(os.fsencode(scope)).hexdigest()[:16]
    locks = [FileLock(folder / f"{name}-{number}.lock") for number in range(count)]
    deadline = time.monotonic() + WAIT_SECONDS
    while time.monotonic() < deadline:
        for lock in locks:
            try:
                lock.acquire(blocking=False)
            except Timeout:
                continue
            try:
                yield
            finally:
                lock.release()
            return
        time.sleep(_POLL_SECONDS)
    raise BusyError(
        f"The server is busy: it runs at most {count} at a time of such queries. Try again soon.",
        retry_after=5,
    )


def _lock_folder() -> Path:
    # Not in the store, which a replica may mount read-only.
    user = os.getuid() if hasattr(os, "getuid") else 0
    folder = Path(tempfile.gettempdir()) / f"archgraph-sparql-{user}"
    try:
        folder.mkdir(mode=0o700, exist_ok=True)
    except OSError as error:
        raise StoreError(f"Cannot make {folder}: {error.strerror}. Set TMPDIR.") from None
    if folder.lstat().st_uid != user:
        raise StoreError(f"{folder} belongs to another user. Remove it, or set TMPDIR.")
    return folder

"""Running the application on Granian, in several processes."""

import logging
import math
import multiprocessing
import os
import signal
import socket
import threading
import time
from collections.abc import Callable
from functools import partial
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any

from granian import Granian
from granian.constants import Interfaces
from granian.log import LogLevels

from archgraph.collector import collect_seldom
from archgraph.errors import RequestError
from archgraph.graph.stores import Store, open_store

# Enough that slow SPARQL queries and downloads leave threads for look-ups.
_THREADS_PER_WORKER = 12
# On a signal to stop, a request has so long beyond the time of a query: to wait for its slot, and
# to be sent.
_SECONDS_TO_STOP = 5


def free_address(host: str, port: int) -> tuple[str, int]:
    """The numeric address, and the port that 0 stands for.

    Granian shares a port with whoever else allows it, so a second server would start in silence.
    """
    try:
        family, _, _, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        with socket.create_server(address[:2], family=family) as probe:
            return probe.getsockname()[:2]  # type: ignore[no-any-return]
    except OSError as error:
        raise RequestError(f"cannot listen on {host}, port {port}: {error.strerror}") from None


def serve(store: Store, host: str, port: int, announce: Callable[[], None]) -> None:
    """Until interrupted. `host` and `port` come from `free_address`."""
    server = Granian(
        "archgraph",
        address=host,
        port=port,
        interface=Interfaces.WSGI,
        workers=store.settings.workers,
        blocking_threads=_THREADS_PER_WORKER,
        websockets=False,
        respawn_failed_workers=True,
        workers_kill_timeout=math.ceil(store.settings.sparql_seconds) + _SECONDS_TO_STOP,
        log_level=LogLevels.error,
    )
    server.on_startup(partial(_announce_when_listening, host, port, announce))
    server.serve(target_loader=partial(_application, store.folder), wrap_loader=False)


def _announce_when_listening(host: str, port: int, announce: Callable[[], None]) -> None:
    def wait() -> None:
        own = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
        while True:
            try:
                socket.create_connection((own, port), timeout=1).close()
            except OSError:
                time.sleep(0.05)
            else:
                return announce()

    threading.Thread(target=wait, daemon=True).start()


def start_z3950(store: Store, host: str, port: int) -> None:
    """In a process of its own, which ends with this one. Returns once it listens."""
    listening = multiprocessing.Event()
    arguments = store.folder, host, port, listening
    process = multiprocessing.Process(target=_serve_z3950, args=arguments, daemon=True)
    process.start()
    while not listening.wait(0.05):
        if not process.is_alive():
            raise RequestError(f"cannot serve Z39.50 on {host}, port {port}")


def _serve_z3950(folder: Path, host: str, port: int, listening: Any) -> None:
    from archgraph.protocols.z3950.server import Server

    _exit_with_parent()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    server = Server(open_store(folder), host, port)
    listening.set()
    server.serve_forever()


def _application(folder: Path) -> Any:
    from archgraph.web.app import create_app
    from archgraph.web.direct import DirectAnswers

    _exit_with_parent()
    logging.getLogger("archgraph").setLevel(logging.WARNING)
    store = open_store(folder)
    application = DirectAnswers(create_app(store), store)
    collect_seldom()
    return application


def _exit_with_parent() -> None:
    """End this process when the server is gone, so that a killed server frees its port.

    `os.getppid` cannot tell: under `forkserver` it names a go-between, and on Windows it stays the
    same after the parent has ended.
    """

    def watch(server: BaseProcess) -> None:
        server.join()
        os._exit(0)

    if parent := multiprocessing.parent_process():
        threading.Thread(target=watch, args=(parent,), daemon=True).start()

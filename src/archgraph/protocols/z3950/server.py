"""The listening socket: a thread for each client, within the limits of the settings."""

import logging
import socket
import socketserver
import threading
import time
from contextlib import suppress
from typing import Any

from archgraph.graph.stores import Store
from archgraph.protocols.z3950 import association
from archgraph.protocols.z3950.framing import MalformedError, read_message

_log = logging.getLogger("archgraph")


class Server(socketserver.ThreadingTCPServer):
    allow_reuse_address = True
    daemon_threads = True
    request_queue_size = 64

    def __init__(self, store: Store, host: str, port: int) -> None:
        self.address_family = socket.AF_INET6 if ":" in host else socket.AF_INET
        self._store = store
        self._seats = threading.Semaphore(store.settings.z3950_connections)
        super().__init__((host, port), socketserver.BaseRequestHandler)

    def verify_request(self, request: Any, client_address: object) -> bool:
        if not (seated := self._seats.acquire(blocking=False)):
            with suppress(OSError):
                request.sendall(association.closing(association.RESOURCES, "too many connections"))
        return seated

    def finish_request(self, request: Any, client_address: object) -> None:
        try:
            with suppress(OSError, EOFError):
                request.sendall(self._converse(request))
        finally:
            self._seats.release()

    def _converse(self, client: socket.socket) -> bytes:
        """Answer until the conversation ends, and give the last message to send."""
        settings, talk = self._store.settings, association.Association(self._store.current)
        received = bytearray()

        def read(count: int) -> bytes:
            # One deadline for a whole message, so that a trickle cannot hold a seat.
            while len(received) < count:
                client.settimeout(max(deadline - time.monotonic(), 0.001))
                if not (block := client.recv(2**16)):
                    raise EOFError
                received.extend(block)
            taken = bytes(received[:count])
            del received[:count]
            return taken

        while True:
            deadline = time.monotonic() + settings.z3950_idle_seconds
            try:
                reply = talk.reply_to(read_message(read, settings.z3950_message_bytes))
            except MalformedError as error:
                return association.closing(association.PROTOCOL_ERROR, str(error))
            except TimeoutError:
                return association.closing(association.LACK_OF_ACTIVITY)
            except (ConnectionError, EOFError):
                raise
            except Exception:
                _log.exception("a Z39.50 request failed")
                return association.closing(association.SYSTEM_PROBLEM)
            if talk.ended:
                return reply
            client.settimeout(settings.z3950_idle_seconds)
            client.sendall(reply)

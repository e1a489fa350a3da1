"""Answers the plain look-ups of `/api/` before Flask sees them, and one at a time.

Most take a millisecond, so Flask's own work would be a large share of it. And threads that work
at once only take the interpreter from each other, each time that NumPy lets go of it.
"""

import threading
import time
from collections.abc import Callable, Iterable
from typing import Any
from urllib.parse import parse_qsl, urlsplit

import msgspec

from archgraph.errors import ArchgraphError, RequestError
from archgraph.graph.questions import QUESTIONS, Graph
from archgraph.graph.stores import Generation, Store
from archgraph.protocols.problems import problem
from archgraph.web.app import FOR_ANY_ORIGIN

Application = Callable[[dict[str, Any], Any], Iterable[bytes]]

# A question that has taken so long holds up no other.
_SLOW_SECONDS = 0.05
_HEADERS = [
    ("Content-Type", "application/json"),
    ("X-Content-Type-Options", "nosniff"),
    *FOR_ANY_ORIGIN.items(),
]


class DirectAnswers:
    """A WSGI application. Whatever is not plain, it leaves to the one that it stands before."""

    def __init__(self, application: Application, store: Store) -> None:
        self._application, self._store = application, store
        self._turn = threading.Lock()
        self._turn_began = 0.0

    def __call__(self, environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        before, _, name = environ["PATH_INFO"].rpartition("/api/")
        if name not in QUESTIONS or environ["REQUEST_METHOD"] != "GET":
            return self._application(environ, start_response)
        has_turn = self._wait_for_turn()
        try:
            body = self._answer(before, name, environ["QUERY_STRING"])
        except RequestError as error:
            refusal = problem(**error.document())
            refusal.headers.update(FOR_ANY_ORIGIN)
            return refusal(environ, start_response)
        except Exception:
            # The application meets the same failure, logs it and words it.
            body = None
        finally:
            if has_turn:
                self._turn.release()
        if body is None:
            return self._application(environ, start_response)
        start_response("200 OK", [*_HEADERS, ("Content-Length", str(len(body)))])
        return [body]

    def _wait_for_turn(self) -> bool:
        """False if the question whose turn it is has proved slow."""
        while not self._turn.acquire(timeout=self._patience()):
            if not self._patience():
                return False
        self._turn_began = time.monotonic()
        return True

    def _patience(self) -> float:
        return max(self._turn_began + _SLOW_SECONDS - time.monotonic(), 0)

    def _answer(self, before: str, name: str, query: str) -> bytes | None:
        """The JSON, or None if the request is not plain. `before` is the path before `/api/`."""
        values, generation = _plain_values(query), self._generation()
        if values is None or generation is None:
            return None
        if before and before != urlsplit(generation.base).path:
            return None
        return msgspec.json.encode(QUESTIONS[name](Graph(self._store, generation), **values))

    def _generation(self) -> Generation | None:
        try:
            return self._store.current()
        except ArchgraphError:
            return None


def _plain_values(query: str) -> dict[str, str] | None:
    """None for a query that is badly encoded, repeats a parameter, or asks for a file."""
    if not query.isascii():
        return None
    pairs = parse_qsl(query, keep_blank_values=True, errors="strict")
    values = dict(pairs)
    if len(values) < len(pairs) or values.pop("format", "json") != "json":
        return None
    values.pop("_", None)
    return values

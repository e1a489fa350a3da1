"""Errors as problem documents, or as pages for a browser."""

import logging
from collections.abc import Callable
from typing import Any

from flask import Flask, Response, request
from werkzeug.exceptions import HTTPException

from archgraph.errors import ArchgraphError, RequestError
from archgraph.protocols.problems import problem

_log = logging.getLogger("archgraph")

# From a problem document to a page, which has the document's status.
ErrorPage = Callable[[dict[str, Any]], Response]


def wants_page() -> bool:
    """A browser names HTML; a program that takes anything gets the document."""
    return not request.path.startswith("/api/") and "text/html" in request.accept_mimetypes.values()


def register_errors(app: Flask, page: ErrorPage | None) -> None:
    def reply(status: int, detail: str, **extra: Any) -> Response:
        if page and wants_page():
            return page({**extra, "status": status, "detail": detail})
        return problem(status, detail, **extra)

    @app.errorhandler(RequestError)
    def wrong_request(error: RequestError) -> Response:
        return reply(**error.document())

    @app.errorhandler(HTTPException)
    def refused(error: HTTPException) -> Response:
        response = reply(error.code or 500, error.description or error.name)
        response.headers.extend(h for h in error.get_headers() if h[0] != "Content-Type")
        return response

    @app.errorhandler(Exception)
    def failed(error: Exception) -> Response:
        # The cause names this machine's files, so it goes to the log alone.
        if isinstance(error, ArchgraphError):
            _log.error("%s", error)
            return reply(503, "The store cannot be read just now.")
        _log.exception("%s failed", request.path)
        return reply(500, "The server failed to answer. Its log has the cause.")

"""Errors as RFC 9457 problem documents."""

import json
from http import HTTPStatus
from typing import Any

from flask import Response


def problem(status: int, detail: str, **extra: Any) -> Response:
    """A reply whose `detail` says what is wrong; `extra` holds members for programs to read."""
    document = {
        "type": "about:blank",
        "title": HTTPStatus(status).phrase,
        "status": int(status),
        "detail": detail,
        **extra,
    }
    # A detail may quote a user's text, and that may hold half of a surrogate pair.
    body = json.dumps(document, ensure_ascii=False).encode(errors="replace")
    headers = {"X-Content-Type-Options": "nosniff"}
    return Response(body, status, headers, content_type="application/problem+json")

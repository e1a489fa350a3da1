"""One resource in several forms, chosen by a suffix or by the Accept header."""

from collections.abc import Callable
from urllib.parse import quote

from flask import Response, abort, make_response, request, url_for
from flask.typing import ResponseReturnValue

from archgraph.formats.registry import FORMATS
from archgraph.web.api import json_response

# The suffix and the name of each RDF syntax. Turtle is what a client that takes any of them gets.
SYNTAXES = {
    FORMATS[name].extension: name
    for name in ("turtle", "jsonld", "rdfxml", "ntriples", "nquads", "trig")
}
_MEDIA_TYPES = {
    "html": "text/html",
    **{suffix: FORMATS[name].media_type for suffix, name in SYNTAXES.items()},
    "json": "application/json",
}


def split_suffix(name: str) -> tuple[str, str]:
    stem, _, suffix = name.rpartition(".")
    return (stem, suffix) if stem and suffix in _MEDIA_TYPES else (name, "")


def open_to_any_origin(response: Response) -> Response:
    """Redirects and errors too, or a script in a browser could neither follow nor read them."""
    response.headers["Access-Control-Allow-Origin"] = "*"
    response.headers["Access-Control-Expose-Headers"] = "Content-Range, ETag, Link, Repr-Digest"
    if request.method == "OPTIONS":
        response.headers["Access-Control-Allow-Headers"] = "Accept, If-None-Match, If-Range, Range"
    return response


def negotiated(
    suffix: str,
    subject: str,
    quads: Callable[[], str],
    page: Callable[[], ResponseReturnValue] | None = None,
    answer: Callable[[], object] | None = None,
) -> Response:
    """`answer` is the body that `/api/` gives. Without one, JSON means JSON-LD."""
    offered = {s: media_type for s, media_type in _MEDIA_TYPES.items() if page or s != "html"}
    if suffix and suffix not in offered:
        abort(404)
    chosen = suffix or _preferred(offered)
    if chosen == "html" and page:
        response = make_response(page())
    elif chosen == "json" and answer:
        response = json_response(answer())
    else:
        response = _rdf(quads(), subject, chosen, offered[chosen])
    address = quote(request.script_root + request.path.removesuffix(f".{suffix}" if suffix else ""))
    response.headers["Link"] = ", ".join(
        f'<{address}.{other}>; rel="alternate"; type="{media_type}"'
        for other, media_type in offered.items()
        if other != chosen
    )
    if not suffix:
        response.vary.add("Accept")
        response.headers["Content-Location"] = f"{address}.{chosen}"
    response.add_etag()
    response.make_conditional(request)
    return response


def _preferred(offered: dict[str, str]) -> str:
    accepted = request.accept_mimetypes
    if not accepted:
        return next(iter(offered))
    # A parameter such as charset or profile does not make a type another one.
    bare = type(accepted)(
        [(value.partition(";")[0].strip(), quality) for value, quality in accepted]
    )
    best = bare.best_match(offered.values())
    if best is None:
        abort(406, f"This is available as: {', '.join(offered.values())}.")
    return next(suffix for suffix, media_type in offered.items() if media_type == best)


def _rdf(quads: str, subject: str, suffix: str, media_type: str) -> Response:
    from archgraph.rdf.framing import framed
    from archgraph.rdf.serialising import serialise

    if suffix in ("jsonld", "json"):
        return json_response(
            framed(quads, subject, url_for("linked.context", _external=True)), media_type
        )
    return Response(serialise(quads, SYNTAXES[suffix]), mimetype=media_type)

"""The WSGI application."""

import re
from collections.abc import Iterable
from typing import Any
from urllib.parse import urlsplit

from flask import Flask, Request, Response, request
from werkzeug.datastructures import MIMEAccept
from werkzeug.http import parse_accept_header
from werkzeug.middleware.proxy_fix import ProxyFix
from werkzeug.utils import cached_property

from archgraph.errors import ArchgraphError
from archgraph.examples.cookbook import cookbook
from archgraph.graph.sparql import Endpoint
from archgraph.graph.stores import Store
from archgraph.protocols import oai, reconciliation, sparql, sru
from archgraph.web import api, dumps, linked
from archgraph.web.context import generation, graph, run_sparql
from archgraph.web.errors import register_errors
from archgraph.web.pages.reference import query_page
from archgraph.web.pages.registration import register_pages
from archgraph.web.pages.rendering import error_page

_LARGEST_REQUEST_BYTES = 4 * 2**20

_EXPOSED = "Content-Disposition, Content-Range, ETag, Link, Repr-Digest, Retry-After"
FOR_ANY_ORIGIN = {"Access-Control-Allow-Origin": "*", "Access-Control-Expose-Headers": _EXPOSED}
# The wildcard does not cover Authorization, which a proxy in front may ask for.
_ALLOWED = "Accept, Authorization, Content-Type, If-None-Match, If-Range, Range, *"
_A_DAY = 86_400


class _Request(Request):
    @cached_property
    def accept_mimetypes(self) -> MIMEAccept:
        """Java sends `*/*; q=.2`. Werkzeug would drop that type, for the nought that it lacks."""
        header = re.sub(r"(;\s*[qQ]=)\.", r"\g<1>0.", self.headers.get("Accept", ""))
        return parse_accept_header(header, MIMEAccept)


def create_app(store: Store) -> Flask:
    """It only ever reads the store, apart from rebuilding a damaged index and caching dumps."""
    app, settings = Flask(__name__), store.settings
    app.request_class = _Request
    app.extensions.update(archgraph=store, sparql=Endpoint(settings, store.folder))
    app.config["MAX_CONTENT_LENGTH"] = app.config["MAX_FORM_MEMORY_SIZE"] = _LARGEST_REQUEST_BYTES
    for routes in (
        api.blueprint,
        linked.blueprint,
        dumps.blueprint,
        oai.blueprint(generation, store.complete_until),
        sru.blueprint(generation),
        reconciliation.blueprint(graph, generation),
        sparql.blueprint(
            run_sparql, query_page, settings.sparql_query_bytes, lambda: cookbook(graph())
        ),
    ):
        app.register_blueprint(routes)
    app.after_request(open_to_any_origin)
    register_pages(app)
    register_errors(app, error_page)
    application: Any = _under_the_base(app.wsgi_app, store)
    if proxies := settings.proxies:
        application = ProxyFix(application, proxies, proxies, proxies, x_prefix=proxies)
    app.wsgi_app = application  # type: ignore[method-assign]
    return app


def _under_the_base(application: Any, store: Store) -> Any:
    """If the base has a path, the site lives there, whether or not a proxy strips that path."""

    def call(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        try:
            prefix = urlsplit(store.current().base).path.encode().decode("latin-1")
        except ArchgraphError:
            # The application meets the same error, and words it.
            prefix = ""
        if prefix and not environ.get("SCRIPT_NAME"):
            environ["SCRIPT_NAME"], path = prefix, environ["PATH_INFO"]
            if path == prefix or path.startswith(f"{prefix}/"):
                environ["PATH_INFO"] = path.removeprefix(prefix) or "/"
        return application(environ, start_response)  # type: ignore[no-any-return]

    return call


def open_to_any_origin(response: Response) -> Response:
    """Let scripts of any origin read the reply: all is public, and no request changes anything.

    That holds for redirects and errors too, or a script could neither follow nor read them.
    """
    response.headers.update(FOR_ANY_ORIGIN)
    if request.method == "OPTIONS":
        response.headers["Access-Control-Allow-Methods"] = response.headers.get("Allow", "GET")
        response.headers["Access-Control-Allow-Headers"] = _ALLOWED
        response.access_control_max_age = _A_DAY
    return response

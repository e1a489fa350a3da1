"""What aggregators and crawlers fetch: dumps, VoID and the sitemap."""

import base64

from flask import Blueprint, Response, request, send_file, url_for
from lxml import etree

from archgraph.formats.writing.xml_elements import add
from archgraph.protocols.elements import document
from archgraph.publishing import dumps, linked_data
from archgraph.web.api import json_response
from archgraph.web.context import generation
from archgraph.web.errors import wants_page
from archgraph.web.negotiation import negotiated
from archgraph.web.pages import reference

blueprint = Blueprint("dumps", __name__)

_SITEMAP = "http://www.sitemaps.org/schemas/sitemap/0.9"
_IN_A_SITEMAP = 50_000
_MAPPED_KINDS = ("place", "record", "person", "source")


@blueprint.get("/dumps/")
def listing() -> Response:
    found = dumps.list_dumps(generation())
    as_json = request.accept_mimetypes.best == "application/json" and not wants_page()
    response = json_response(found) if as_json else Response(reference.dumps_page(found))
    response.vary.add("Accept")
    return response


@blueprint.get("/dumps/index.json")
def index() -> Response:
    return json_response(dumps.list_dumps(generation(), make=False))


@blueprint.get("/dumps/<path:name>")
def file(name: str) -> Response:
    """A dump, which may be asked for by ranges, or its checksum as `sha256sum` reads it."""
    dump = dumps.dump_called(generation(), name.removesuffix(".sha256"))
    file_name = name.removesuffix(".sha256").rpartition("/")[2]
    if name.endswith(".sha256"):
        return Response(f"{dump.sha256}  {file_name}\n", mimetype="text/plain")
    response = send_file(dump.path, "application/gzip", True, file_name, etag=dump.sha256)
    response.headers["Repr-Digest"] = (
        f"sha-256=:{base64.b64encode(bytes.fromhex(dump.sha256)).decode()}:"
    )
    response.headers["Accept-Ranges"] = "bytes"
    return response


@blueprint.get("/.well-known/void")
@blueprint.get("/.well-known/void.<suffix>")
def void(suffix: str = "") -> Response:
    subject = f"{generation().base}/.well-known/void"
    return negotiated(suffix, subject, lambda: dumps.void_quads(generation(), request.url_root))


@blueprint.get("/sitemap.xml")
def sitemaps() -> Response:
    root = etree.Element(f"{{{_SITEMAP}}}sitemapindex", nsmap={None: _SITEMAP})
    manifest = generation().manifest
    for name, entry in manifest.datasets.items():
        for kind in _MAPPED_KINDS:
            for part, _ in enumerate(range(0, entry.counts.get(kind, 0), _IN_A_SITEMAP)):
                each = add(root, "sitemap")
                add(
                    each,
                    "loc",
                    url_for(".sitemap", dataset=name, kind=kind, part=part, _external=True),
                )
                add(each, "lastmod", manifest.revisions[entry.revision])
    return document(root, media_type="application/xml")


# At the top, because a sitemap may list only addresses that lie beside or below it.
@blueprint.get(f"/sitemap-<any({', '.join(_MAPPED_KINDS)}):kind>-<int:part>-<dataset>.xml")
def sitemap(dataset: str, kind: str, part: int) -> Response:
    root = etree.Element(f"{{{_SITEMAP}}}urlset", nsmap={None: _SITEMAP})
    for uuid in linked_data.uuids(generation(), dataset, kind, part * _IN_A_SITEMAP, _IN_A_SITEMAP):
        add(add(root, "url"), "loc", f"{request.url_root}{kind}/{uuid}")
    return document(root, media_type="application/xml")


@blueprint.get("/robots.txt")
def robots() -> Response:
    """The results of searches are endless, and the sitemap leads to all that they would."""
    closed = "".join(
        f"Disallow: {request.script_root}/{path}\n"
        for path in ("records?", "search", "query", "sparql?", "api/")
    )
    return Response(
        f"User-agent: *\n{closed}Sitemap: {url_for('.sitemaps', _external=True)}\n",
        mimetype="text/plain",
    )

"""`/reconcile`: the manifest, batches of queries, suggestions and previews."""

import re
from collections.abc import Callable
from typing import Any, TypeVar

import msgspec
from flask import Blueprint, Response, render_template, request, url_for

from archgraph.answers import Answer
from archgraph.errors import AmbiguousError, NotFoundError, RequestError
from archgraph.graph.questions import Graph
from archgraph.graph.stores import Generation
from archgraph.names.place_types import all_types
from archgraph.protocols.reconciliation.matching import Query, candidates
from archgraph.protocols.reconciliation.properties import (
    GENERAL_TYPE,
    PROPERTIES,
    UNITS,
    Json,
    as_entity,
    reference,
)
from archgraph.version import VERSION

T = TypeVar("T")

_MOST_QUERIES, _PAGE = 200, 20

_MOST_IDS = 1_000


def blueprint(graph: Callable[[], Graph], generation: Callable[[], Generation]) -> Blueprint:
    routes = Blueprint("reconcile", __name__, url_prefix="/reconcile")

    @routes.route("", methods=["GET", "POST"], strict_slashes=False)
    def service() -> Response:
        if "queries" in request.values:
            queries = _parsed("queries", dict[str, Query])
            if len(queries) > _MOST_QUERIES:
                raise RequestError(f"queries: at most {_MOST_QUERIES} at once")
            base = generation().base
            return _reply(
                {name: {"result": candidates(graph(), base, q)} for name, q in queries.items()}
            )
        if "extend" in request.values:
            return _reply(_extended(graph(), generation().base, _parsed("extend", _Extension)))
        return _reply(_manifest(generation()))

    @routes.get("/suggest/<any(entity, type, property):kind>")
    def suggest(kind: str) -> Response:
        prefix, cursor = (
            request.args.get("prefix", ""),
            max(0, request.args.get("cursor", 0, type=int)),
        )
        if kind == "entity":
            found = (
                graph().places(prefix, prefix=True, hints=False, limit=_PAGE, offset=cursor).results
                if prefix.strip()
                else []
            )
            return _reply({"result": [as_entity(place) for place in found]})
        rows = [(id_, each.label, [each.label]) for id_, each in PROPERTIES.items()]
        if kind == "type":
            rows = [(t.id, t.labels.get("en", t.id), [*t.labels.values()]) for t in all_types()]
        fits = [
            {"id": i, "name": n}
            for i, n, words in rows
            if any(prefix.casefold() in w.casefold() for w in (i, *words))
        ]
        return _reply({"result": fits[cursor : cursor + _PAGE]})

    @routes.get("/properties")
    def properties() -> Response:
        offered = [{"id": id_, "name": each.label} for id_, each in PROPERTIES.items()]
        limit = max(0, request.args.get("limit", len(offered), type=int))
        return _reply(
            {
                "type": request.args.get("type", GENERAL_TYPE["id"]),
                "limit": limit,
                "properties": offered[:limit],
            }
        )

    @routes.get("/preview")
    def preview() -> Response:
        place = graph().history(reference(generation().base, request.args.get("id", "")))
        # OpenRefine shows it in a frame, which the other pages forbid.
        policy = {
            "Content-Security-Policy": "default-src 'none'; style-src 'self'; base-uri 'none'"
        }
        return Response(render_template("preview.html", place=place), headers=policy)

    return routes


def _parsed(name: str, kind: type[T]) -> T:
    try:
        return msgspec.json.decode(request.values[name], type=kind)
    except (msgspec.DecodeError, RecursionError) as error:
        raise RequestError(f"{name}: {error}") from None


def _reply(body: Json) -> Response:
    """Older versions of OpenRefine ask for JSONP."""
    text, callback = msgspec.json.encode(body), request.args.get("callback")
    if callback is None:
        return Response(text, mimetype="application/json")
    if not re.fullmatch(r"[\w$.]{1,100}", callback, re.ASCII):
        raise RequestError("callback: not the name of a function")
    return Response(b"/**/%s(%s)" % (callback.encode(), text), mimetype="text/javascript")


def _manifest(generation: Generation) -> Json:
    service = url_for(".service", _external=True)
    year = {
        "name": "year",
        "label": "Year",
        "type": "text",
        "default": "",
        "help_text": "As in this year; blank for today",
    }
    return {
        "versions": ["0.2"],
        "name": f"{generation.settings.title}: places",
        "serviceVersion": VERSION,
        "identifierSpace": f"{generation.base}/place/",
        "schemaSpace": f"{generation.base}/ontology",
        "defaultTypes": [GENERAL_TYPE],
        "view": {"url": f"{request.url_root}place/{{{{id}}}}"},
        "preview": {"url": f"{service}/preview?id={{{{id}}}}", "width": 420, "height": 220},
        "suggest": {
            kind: {"service_url": service, "service_path": f"/suggest/{kind}"}
            for kind in ("entity", "type", "property")
        },
        "extend": {
            "propose_properties": {"service_url": service, "service_path": "/properties"},
            "property_settings": [year],
        },
    }


class _Wanted(msgspec.Struct):
    id: str
    settings: Json = {}

    @property
    def year(self) -> str:
        return str(self.settings.get("year") or "")


class _Extension(msgspec.Struct):
    ids: list[str]
    properties: list[_Wanted]


def _extended(graph: Graph, base: str, asked: _Extension) -> Json:
    if len(asked.ids) > _MOST_IDS or len(asked.properties) > len(PROPERTIES):
        raise RequestError(f"extend: at most {_MOST_IDS} ids, and each property once")
    if unknown := [each.id for each in asked.properties if each.id not in PROPERTIES]:
        raise RequestError(
            f"extend: there is no property “{unknown[0]}”; there are: {', '.join(PROPERTIES)}"
        )
    meta = [
        {"id": each.id, "name": PROPERTIES[each.id].label}
        | ({"type": GENERAL_TYPE} if each.id in UNITS else {})
        for each in asked.properties
    ]
    rows = {id_: _row(graph, reference(base, id_), asked.properties) for id_ in asked.ids}
    return {"meta": meta, "rows": rows}


def _row(graph: Graph, place: str, wanted: list[_Wanted]) -> Json:
    try:
        histories = {year: graph.history(place, when=year) for year in {w.year for w in wanted}}
    except (AmbiguousError, NotFoundError):
        return {each.id: [] for each in wanted}
    row = {}
    for each in wanted:
        values = PROPERTIES[each.id].values(histories[each.year])
        cells = [_cell(value) for value in values if value not in (None, "")]
        row[each.id] = [cell for n, cell in enumerate(cells) if cell not in cells[:n]]
    return row


def _cell(value: Any) -> Json:
    return as_entity(value) if isinstance(value, Answer) else {type(value).__name__: value}

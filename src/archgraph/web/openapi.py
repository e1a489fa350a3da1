"""The OpenAPI description of `/api/`, generated from the questions' signatures."""

from importlib.metadata import version
from typing import Any

from archgraph.graph.parameters import FILE_FORMATS, parameters_of
from archgraph.graph.questions import QUESTIONS

Json = dict[str, Any]

_TYPES = {str: "string", int: "integer", float: "number", bool: "boolean"}


def _ref(name: str) -> Json:
    return {"$ref": f"#/components/schemas/{name}"}


def _list(name: str) -> Json:
    return {"type": "array", "items": _ref(name)}


def _object(**fields: str | Json) -> Json:
    """A type that ends in `?` may be null. Answers have further fields, and may gain more."""

    def schema(kind: str | Json) -> Json:
        if isinstance(kind, dict):
            return kind
        return {"type": [kind[:-1], "null"] if kind.endswith("?") else kind}

    properties = {name.rstrip("_"): schema(kind) for name, kind in fields.items()}
    return {"type": "object", "required": list(properties), "properties": properties}


_BOUNDS = {"from_": "string?", "to": "string?"}
_SCHEMAS = {
    "Place": _object(
        uri="string",
        key="string",
        name="string",
        label="string",
        type="string?",
        level="integer?",
        lat="number?",
        lon="number?",
        certain="boolean",
        **_BOUNDS,
    ),
    "Name": _object(name="string", lang="string?", kind="string", **_BOUNDS),
    "Chain": _object(
        relation="string", certain="boolean", inferred="boolean", places=_list("Place"), **_BOUNDS
    ),
    "History": {
        "allOf": [
            _ref("Place"),
            _object(names=_list("Name"), chains=_list("Chain"), geometry="object?"),
        ]
    },
    "Match": _object(
        place=_ref("Place"), chain=_list("Place"), via="string", certain="boolean", **_BOUNDS
    ),
    "Record": _object(
        uri="string",
        key="string",
        code="string?",
        title="string?",
        dates="string?",
        dataset="string",
        citation="string",
        certain="boolean",
        matches=_list("Match"),
        **_BOUNDS,
    ),
    "Person": _object(uri="string", key="string", name="string", names="array", centuries="array"),
    "Source": _object(
        uri="string", key="string", kind="string", description="string", url="string?"
    ),
    "Unit": _object(
        node="string", key="string?", code="string?", label="string", implied="boolean"
    ),
    "Holding": _object(
        uri="string", key="string", code="string?", kind="string?", records="object"
    ),
    "Image": _object(
        uri="string", key="string", title="string?", web="string?", persons=_list("Person")
    ),
    "Dataset": _object(
        name="string", uri="string", places="integer", records="integer", persons="integer"
    ),
    "Problem": _object(title="string", status="integer", detail="string"),
}
_ITEMS = {
    "places": "Place",
    "records": "Record",
    "persons": "Person",
    "sources": "Source",
    "browse": "Unit",
    "datasets": "Dataset",
}


def _operation(name: str) -> Json:
    parameters = [
        {
            "name": each.name,
            "in": "query",
            "required": each.required,
            "description": each.help,
            "schema": {"type": _TYPES[each.type]},
        }
        for each in parameters_of(QUESTIONS[name]).values()
    ]
    schema = (
        _object(total="integer", results=_list(_ITEMS[name]))
        if name in _ITEMS
        else _ref(name.title())
    )
    content: Json = {"application/json": {"schema": schema}}
    if formats := FILE_FORMATS.get(name):
        choices = {"type": "string", "enum": ["json", *formats]}
        parameters.append(
            {
                "name": "format",
                "in": "query",
                "description": "Give the answer as a file.",
                "schema": choices,
            }
        )
        content |= {media_type: {} for media_type in formats.values()}
    problem = {"application/problem+json": {"schema": _ref("Problem")}}
    return {
        "operationId": name,
        "summary": QUESTIONS[name].__doc__,
        "parameters": parameters,
        "responses": {
            "200": {"description": "The answer.", "content": content},
            "400": {
                "description": "A wrong request, or an ambiguous name with its `candidates`.",
                "content": problem,
            },
            "404": {"description": "What was named is not loaded.", "content": problem},
        },
    }


def description(root: str) -> Json:
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "archgraph",
            "version": version("archgraph"),
            "license": {"name": "MIT", "identifier": "MIT"},
        },
        "servers": [{"url": root.rstrip("/")}],
        "paths": {f"/api/{name}": {"get": _operation(name)} for name in QUESTIONS},
        "components": {"schemas": _SCHEMAS},
    }

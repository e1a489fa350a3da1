"""What a graph that archgraph wrote says of many nodes, fetched with few queries.

Oxigraph stores hashes, and looks up the text of every term that it hands over. Reading a node's
quads costs four look-ups each, and two thirds of them only repeat ours in other vocabularies. A
query can leave those out, and name the node and the property by number, so that only the values
that are wanted have to be looked up.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any

from pyoxigraph import NamedNode, Store

from archgraph.model import Value
from archgraph.rdf.mapping import properties_of
from archgraph.rdf.vocabulary import AG

# The objects of a node, by the URI of their predicate.
Said = dict[str, list[Any]]

# With a plain join in place of OPTIONAL, Oxigraph would seek once for each node and property.
_QUERY = """SELECT ?node_number ?property_number ?value {{
    VALUES (?node ?node_number) {{ {nodes} }}
    LATERAL {{ ?node ?property ?value }}
    OPTIONAL {{ VALUES (?property ?property_number) {{ {properties} }} }}
    FILTER (BOUND(?property_number))
}}"""


def read_ahead(
    store: Store, graph: NamedNode, cls: type[Value], nodes: Sequence[Any]
) -> dict[Any, Said]:
    """The `ag:` statements that hold the fields of these values, and of all their parts.

    A node that has none, or has no URI, is left out.
    """
    named = [node for node in dict.fromkeys(nodes) if isinstance(node, NamedNode)]
    if not named:
        return {}
    properties = _properties(cls)
    query = _QUERY.format(
        nodes=_numbered(named), properties=_numbered([NamedNode(uri) for uri in properties])
    )
    rows: Any = store.query(query, default_graph=graph)
    said_by_number: list[Said] = [{} for _ in named]
    for node_number, property_number, value in rows:
        said = said_by_number[int(node_number.value)]
        said.setdefault(properties[int(property_number.value)], []).append(value)

    found = {node: said for node, said in zip(named, said_by_number, strict=True) if said}
    for each in properties_of(cls):
        if each.field.nested:
            parts = [part for said in said_by_number for part in said.get(AG + each.name, ())]
            found |= read_ahead(store, graph, each.field.type, parts)
    return found


@cache
def _properties(cls: type[Value]) -> tuple[str, ...]:
    names = [name for each in properties_of(cls) for name in (each.name, each.text_name)]
    return tuple(AG + name for name in dict.fromkeys(["key", "order", *names]))


def _numbered(nodes: Sequence[NamedNode]) -> str:
    return " ".join([f"({node} {number})" for number, node in enumerate(nodes)])

"""The store behind the application, and the one generation that answers a request."""

from flask import current_app, g

from archgraph.errors import RequestError, StoreError
from archgraph.graph.questions import Graph
from archgraph.graph.sparql import Endpoint, SparqlAnswer, SparqlRequest
from archgraph.graph.stores import Generation, Store


def store() -> Store:
    found: Store = current_app.extensions["archgraph"]
    return found


def generation() -> Generation:
    """The same throughout a request, even if an import lands meanwhile."""
    if "generation" not in g:
        try:
            g.generation = store().current()
        except RequestError as error:
            # A vanished store is no fault of the request, and its path is not for visitors.
            raise StoreError(str(error)) from None
    found: Generation = g.generation
    return found


def graph() -> Graph:
    return Graph(store(), generation())


def run_sparql(request: SparqlRequest) -> SparqlAnswer:
    endpoint: Endpoint = current_app.extensions["sparql"]
    return endpoint.query(generation().graph_folder, request)

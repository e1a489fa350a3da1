"""SPARQL for the front ends: from the store's own graph, or from an external server."""

from dataclasses import replace
from pathlib import Path

from archgraph.settings import Settings
from archgraph.sparql import SparqlAnswer, SparqlPool, SparqlRequest
from archgraph.sparql.messages import ASK, GRAPH_TYPES, RESULT_TYPES
from archgraph.sparql.refusals import (
    NotAcceptableError,
    QueryTooLongError,
    SparqlError,
    UpdateRefusedError,
)

__all__ = [
    "GRAPH_TYPES",
    "RESULT_TYPES",
    "Endpoint",
    "NotAcceptableError",
    "QueryTooLongError",
    "SparqlAnswer",
    "SparqlError",
    "SparqlRequest",
    "UpdateRefusedError",
    "declared_prefixes",
]

_QUERY_PREFIXES = {
    "ask": ASK,
    "geof": "http://www.opengis.net/def/function/geosparql/",
    "uom": "http://www.opengis.net/def/uom/OGC/1.0/",
}


def declared_prefixes() -> dict[str, str]:
    """Those that a query may use without declaring them."""
    from archgraph.rdf.vocabulary import PREFIXES

    return {**PREFIXES, **_QUERY_PREFIXES}


class Endpoint:
    """Answers queries under the guards. Endpoints of one `store` share its queries at once."""

    def __init__(self, settings: Settings, store: Path | None = None) -> None:
        self._settings = settings
        self._pool = SparqlPool(settings, store, worker="archgraph.ask.worker")

    def query(self, folder: Path, request: SparqlRequest) -> SparqlAnswer:
        """The whole answer for the generation whose graph is in `folder`, or a SparqlError."""
        request = replace(request, prefixes={**declared_prefixes(), **request.prefixes})
        if self._settings.external_sparql:
            from archgraph.store.external import forward

            return forward(self._settings, request, self._pool, folder)
        return self._pool.run(folder, request)

    def close(self) -> None:
        self._pool.close()

"""SPARQL queries from strangers, parsed and run only in processes that can be killed."""

from archgraph.store.sparql.messages import SparqlAnswer, SparqlRequest
from archgraph.store.sparql.pool import SparqlPool
from archgraph.store.sparql.refusals import SparqlError

__all__ = ["SparqlAnswer", "SparqlError", "SparqlPool", "SparqlRequest"]

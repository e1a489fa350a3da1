"""The SPARQL 1.1 Protocol, for queries."""

from archgraph.protocols.sparql.routes import blueprint

__all__ = ["blueprint"]

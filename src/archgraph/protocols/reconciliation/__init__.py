"""The Reconciliation Service API 0.2, by which OpenRefine matches a column of names to places.

`routes` speaks the protocol, and adds columns to matched cells. `matching` finds and scores the
candidates for one cell. Both know the same `properties`.
"""

from archgraph.protocols.reconciliation.routes import blueprint

__all__ = ["blueprint"]

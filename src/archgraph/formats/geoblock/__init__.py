"""The six-table "geographical block" that some archives keep in SQL."""

from archgraph.formats.geoblock.reader import read
from archgraph.formats.geoblock.schema import recognises
from archgraph.formats.geoblock.writer import write

__all__ = ["read", "recognises", "write"]

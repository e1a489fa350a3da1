"""The command line."""

from archgraph.cli.program import main

__all__ = ["main"]

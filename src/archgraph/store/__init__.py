"""Immutable generations of the graph on disk."""

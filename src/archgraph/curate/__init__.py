"""Proposals for an archivist to review: tags, inferred parents, duplicates."""

"""Archival reference codes: schemes, spellings and shelf order."""

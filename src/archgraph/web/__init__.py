"""The HTTP server: pages, JSON and linked data."""

"""Look-up structures derived from the RDF."""

"""The model as RDF, and its validation."""

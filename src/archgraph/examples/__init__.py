"""Questions worth showing a newcomer, fitted to the loaded data.

`searches` has those of the first page. `cookbook` has the SPARQL queries of `queries/`, into which
it puts the names and years that `samples` finds.
"""

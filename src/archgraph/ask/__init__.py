"""`SERVICE ask:`, by which a SPARQL query asks the questions of `Graph`.

`worker` is the program of the processes that run queries, and `rows` gives it the answers.
"""

"""SPARQL queries from strangers, parsed and run only in processes that can be killed.

In the server, `pool` holds a slot and hands the query to a worker (`process`), as a message
(`messages`). The `worker` has given up sockets and limited its memory (`confinement`).
It reads the query (`tokens`, `syntax`) and finds its `SERVICE ask:` blocks (`calls`).
The index answers those, and their results take their place in the text (`tables`). A block's
parameters may come from the patterns around it (`joining`, `groups`), and its dates and names are
written as the query needs them (`literal_forms`). Then Oxigraph
runs the query (`evaluation`), unless the index has said all that it asks for (`direct`), or it is
restated for an external server (`canonical_text`). `results` writes the answer, and whatever goes
wrong is one of the `refusals`.

This package lies below the questions, so `archgraph.ask` lends it an `Asker` for them.
"""

from archgraph.sparql.messages import SparqlAnswer, SparqlRequest
from archgraph.sparql.pool import SparqlPool
from archgraph.sparql.refusals import SparqlError

__all__ = ["SparqlAnswer", "SparqlError", "SparqlPool", "SparqlRequest"]

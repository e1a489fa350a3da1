"""The HTTP server: pages, JSON and linked data.

`app` puts the routes together, and `serving` runs them. Each request gets its `Graph` from
`context`. `api` has a route for each question, which `openapi` describes. `linked` answers an
entity's URI as RDF, JSON or a page, as `negotiation` chooses, and `dumps` gives whole datasets.
`pages` fills the `templates`, in the words of `translations`. `errors` words every failure.
`direct` stands before all this in the server, and answers the plain look-ups of `api` sooner.
"""

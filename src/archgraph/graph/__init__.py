"""The facade: one function for each thing that a user does. The work is in the packages below.

Front ends call these, and never the packages that search or store. A front end gets its store from
`stores`. Heavy packages are imported inside functions wherever the command line needs a module to
start. What the protocols give out is not here, but in `archgraph.publishing`.

- Asking: `questions` has the class `Graph`, and `place_questions` its questions about places.
  `question_base`, `parameters` and `answering` have what happens around each question.
  `downloads` gives a whole answer as a file, `geocoding` answers for a whole file, and `sparql`
  runs a query.
- Writing: `importing`, `atlas` and `harvesting`; and `upkeep` for every other change to a store.
- Curating: `linking` and `curation`, and `codes` for reference codes.
- Checking and exporting: `validating` and `exporting`.
"""

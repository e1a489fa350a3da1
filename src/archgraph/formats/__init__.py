"""Readers and writers of the model. They never touch a store.

`registry` has a row for each format, and says what the row's module must offer.
`detection` finds the format of each file of an import and calls its reader, which yields entries
and located problems. `options` and `mapping` carry what the user says about the files.

The formats are grouped by what their files hold: `tables`, `maps`, `gazetteers`, `finding_aids`,
`library` and `rdf`. What they share is in `reading` and `writing`.
"""

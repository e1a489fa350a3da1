"""Readers and writers of the model. They never touch a store.

`registry` has a row for each format, and says what the row's module must offer.
`detection` finds the format of each file of an import and calls its reader, which yields entries
and located problems. For a table, it asks `table_files` and `table_detection`.

- What the user says of the files is in `options` and `mapping`. `file_reading` and `ignored` add
  what earlier imports said, and `preview` shows the result.
- `headings` says which column is which, and `marked_cells` what a cell's link or format means.
- `privacy` leaves out what is not for the public.

The formats are grouped by what their files hold: `tables`, `maps`, `gazetteers`, `finding_aids`,
`library`, `events` and `rdf`. What they share is in `reading` and `writing`.
"""

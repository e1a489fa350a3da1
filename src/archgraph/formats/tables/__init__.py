"""Our own tables: places, records, persons, sources, images, holdings and reviewed tags.

Each has a module with `recognises`, `read` and `write`. It is given `reading.tables.Table`s whose
mapping has been applied, so it sees only our fields. The two large ones are split:

- `places` reads a row, with `place_columns` for the header, `place_names` for the names and
  `units_above` for the `in:` columns. `place_links` then settles what needs all the rows.
- `records` reads a row, with `record_columns` for the header, and `title_rows` and `inventories`
  for what a row takes from those above it. `record_identities` then gives ids and parents.

`formats/headings.py` knows the headings that other people use, and `proposals` guesses at the rest.
`plain_columns` reads and writes every plain field, and `shared_columns` the other columns that
several tables have. `dating` reads dates, and `namesakes` keeps apart rows that have no id.
Writers share `spreadsheets` and `references`.
"""

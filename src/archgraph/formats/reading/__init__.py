"""What the readers share, from bytes to rows. Nothing here knows what a column means.

`files` opens a file, through `unpacking`, `encodings` and `code_pages`. `delimited`,
`workbooks`, `documents` and `json_lists` each give rows of text, and `marks` has what a sheet says
besides. `headers` offers every row that might be the header as a `tables.Table`, and
`formats.table_detection` chooses among those. `xml` is the one way to parse XML, and `problems`
turns a file's failure into a located problem.

Within a table, `cells` cleans a cell's text, `remarks` finds totals, and `row_faults` broken rows.
`features` reads GeoJSON, `pictures` images, `markup` HTML and `languages` the names of languages.
"""

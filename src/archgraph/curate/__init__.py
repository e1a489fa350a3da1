"""Work that a program proposes and an archivist may review. Each result is a dataset of its own.

Tying records to places takes three packages in turn. `descriptions` reads the places that a record
names, `matching` finds them in the gazetteer, and `linking` makes links of the result. `links` runs
them on a dataset of the store. `tagging` uses the first two to propose a place for each record.

`inference` gives positions their parents from maps, and `neighbours` gives parents to places with
no position. `place_duplicates` and `person_duplicates` propose `pairs` that are probably one, and
`merging` records which of them are.

`review` writes the tables that archivists fill in, `decisions` keeps what they have answered, and
`continuity` keeps the keys of corrected rows. `safeguards` applies the last two to every write, and
`relinking` renews the links that a write has outdated. Only `relinking` writes to a store.
"""

"""The questions, answered from the index. Nothing here reads RDF or writes anything.

A question passes through three steps, which `graph/questions.py` joins.

1. `understanding` reads its dates and finds its place and person. For a place, `names.addresses`
   takes the text apart, `name_hits` retrieves by name, `type_fit` and `address_parts` test the
   other words, and `place_names` ranks. `place_choice` then takes one place or refuses with
   candidates.
2. `places`, `records`, `persons`, `sources` and `shelves` find the numbers of all results, and
   describe only those of one page. `history`, `record_entry` and `person_entry` tell all about one
   thing. They share `summaries` and `labels` (a place as it was called then), `chains` (walks up
   the hierarchy), `areas` and `citations`. `record_matches` says why a record is in a list, by
   `usual_matches` or else `match_ways`. The answers' fields are declared in `archgraph.answers`.
3. If little was found, `nearby_questions` proposes changes and `hints` keeps those with results.

`coverage` sums up where a place's records are kept, `map_views` gives what a map shows, from the
outlines that `borders` simplifies, and both take their totals from `counts`.

`thesaurus` answers the library protocols, whose queries have a grammar of their own.
"""

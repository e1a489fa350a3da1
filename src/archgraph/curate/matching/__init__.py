"""Finds the places that descriptions name among those of the gazetteer. `tag` and `link` share it.

`matcher` is the module to call. It works from the top down, one `archive` at a time:

1. `traditions` tells what a vague word such as "district" meant in a record's years.
2. `units` chooses the districts and provinces, among those that `unit_candidates` finds. `seats`
   finds the settlements that they are called after, and `homes` the archive's own province.
3. `candidates` looks for each settlement in and around them, by spelling.
4. `name_evidence` and `evidence` say what speaks for each candidate, with the help of `companies`
   and `surroundings`: where the other villages of its volost, its parish and its fonds lie.
   `scales` adds that up by the `weights`.

`known` is the gazetteer as all of them see it, `grounds` its map. `spellings` compares names.
"""

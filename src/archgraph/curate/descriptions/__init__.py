"""Reads the places that a description names. It asks a gazetteer only whether it has a name.

"с. Навіз Рожищенської вол. Луцького пов." becomes one `Named`: the village Навіз, within the
volost Рожищенська, within the uyezd Луцький. The steps, which `texts` runs:

1. `tokens` cuts a text into words. `lexicon` says which are words of the trade, such as "с.", from
   `words.toml`. `dictionaries` says which are ordinary words, surnames or forms of places' names.
2. `scanning` mends words that a scanner broke.
3. `phrases` goes through the `passage` from left to right. It finds units with `unit_phrases`, the
   seats of bodies with `bodies`, and other names with `announcers`, `name_ends` and `cues`. It
   passes over what `persons` finds, and `brackets` tells what stands in them.
4. `chains` works out which settlements lie in which units.

`headings` reads access points and `in:` columns, which are not sentences. `records` puts a whole
description together, with what its `levels_above` say, and is the module to call. `forms` undoes
inflection.
"""

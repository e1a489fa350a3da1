"""What is known about names: pure functions, with their linguistic knowledge in `tables/`.

A name is compared in four steps. `folding` drops what nobody means, such as case. `tokens` divides
it into words and gives each a role, with the help of `vocabulary` and `place_types`. `words` adds
the ways that each may sound, from `sounds`. `scoring` then pairs the words of two names, and asks
`word_scoring` and `german_forms` about each pair. The scale of scores is in `matches`.

The other modules stand alone: `collation` sorts, `romanisation` writes in Latin letters,
`alphabets` finds mixed scripts, `inflection` undoes case endings, `derivation` tells which place an
adjective is made from, and `headings` reads and writes the headings of persons. `addresses` is the
one reader of "village, district, country", with `address_words`. `record_kinds` has the confessions
and genres of records.
"""

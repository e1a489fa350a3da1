"""Geocoding a whole table or family tree. `search.geocoding` weighs each of its spellings.

`rows` finds the place of each row, `keys` reads those that a person has filled in, and `tables`
writes the result. The store and the file are only read.
"""

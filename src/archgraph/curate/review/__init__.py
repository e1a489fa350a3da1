"""The tables that a person reviews, and then imports.

`wordings` is the table of `link`, and `tags` that of `tag`. Both show the one ledger of
`curate.decisions`, and write into it. `files` sees that no unsaved review is written over.
"""

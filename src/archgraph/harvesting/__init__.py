"""Fetching another catalogue as entries, which `graph/harvesting.py` then imports.

`dumps` harvests another archgraph, and `oai` any OAI-PMH repository. Both ask through `fetching`,
and learn from `earlier` what the last harvest left, so that only changes need to be fetched.
`address` reads the address that a person gave.
"""
